"""Unsupervised adaptation: a Gaussian of cepstra and a duration for each symbol, from a first pass."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from praatseg.alignment.evidence import CEPSTRA

#: Frames, and tokens, of the corpus's mean that each symbol starts from.
MEAN_PRIOR, DURATION_PRIOR = 10.0, 3.0
RATIO_FLOOR = -14.0
UNSEEN = -2.0
_VARIANCE_FLOOR = 1e-4
_DRAWS = 1000


@cache
def _standard_draws() -> np.ndarray:
    return np.random.default_rng(0).standard_normal((_DRAWS, CEPSTRA))


@dataclass(eq=False)
class Statistics:
    """Sufficient statistics, which add up over passages with `+`.

    Each symbol's row holds its frames, its tokens, its summed log duration residuals and its summed cepstra.
    """

    rows: dict[str, np.ndarray] = field(default_factory=dict)
    scatter: np.ndarray = field(default_factory=lambda: np.zeros((CEPSTRA, CEPSTRA)))

    def __add__(self, other: "Statistics") -> "Statistics":
        rows = dict(self.rows)
        for symbol, row in other.rows.items():
            rows[symbol] = rows[symbol] + row if symbol in rows else row
        return Statistics(rows, self.scatter + other.scatter)

    def include(self, symbol: str, cepstra: np.ndarray, duration_residual: float) -> None:
        """Adds one token of a symbol, while the statistics are being collected."""
        if len(cepstra):
            frames = cepstra.astype(float)
            row = np.concatenate([[len(frames), 1.0, duration_residual], frames.sum(axis=0)])
            self.rows[symbol] = self.rows.get(symbol, 0.0) + row
            self.scatter += frames.T @ frames

    def __bool__(self) -> bool:
        return bool(self.rows)

    def duration_shift(self, symbol: str) -> float:
        """The log of how much longer the symbol is here than its manner predicts."""
        row = self.rows.get(symbol)
        return 0.0 if row is None else float(row[2] / (row[1] + DURATION_PRIOR))

    @cached_property
    def _gaussians(self) -> tuple[np.ndarray, np.ndarray]:
        """Each symbol's mean, and the covariance that they share."""
        table = np.array(list(self.rows.values()))
        frames, sums = table[:, :1], table[:, 3:]
        within = (self.scatter - (sums / frames).T @ sums) / frames.sum()
        # A little speech cannot fill a covariance matrix, so it is drawn towards its diagonal.
        share = frames.sum() / (frames.sum() + 10 * CEPSTRA)
        covariance = share * within + np.diag((1 - share) * within.diagonal() + _VARIANCE_FLOOR)
        means = (sums + MEAN_PRIOR * sums.sum(axis=0) / frames.sum()) / (frames + MEAN_PRIOR)
        return means, covariance

    @cached_property
    def _discriminants(self) -> tuple[dict[str, int], np.ndarray, np.ndarray]:
        means, covariance = self._gaussians
        weights = np.linalg.solve(covariance, means.T).T
        numbers = {symbol: number for number, symbol in enumerate(self.rows)}
        return numbers, weights.astype(np.float32), (-0.5 * (weights * means).sum(axis=1)).astype(np.float32)

    @cached_property
    def usual_ratio(self) -> float:
        """The mean of `log_ratios` for the symbol that was said, in frames drawn from the Gaussians.

        It is near 0 for one speaker and few symbols, and far lower where voices and languages are mixed.
        """
        _, weights, offsets = self._discriminants
        means, covariance = self._gaussians
        frames = np.cumsum([row[0] for row in self.rows.values()])
        said = np.searchsorted(frames, (np.arange(_DRAWS) + 0.5) * frames[-1] / _DRAWS)
        drawn = means[said] + _standard_draws() @ np.linalg.cholesky(covariance).T
        scores = drawn @ weights.T + offsets
        ratios = np.maximum(scores[np.arange(_DRAWS), said] - scores.max(axis=1), RATIO_FLOOR)
        is_speech = np.array([symbol != " " for symbol in self.rows])[said]
        return float(ratios @ is_speech / max(is_speech.sum(), 1))

    def log_ratios(self, cepstra: np.ndarray) -> Callable[[str], np.ndarray | float]:
        """For a symbol, each frame's log likelihood less that of the likeliest symbol."""
        numbers, weights, offsets = self._discriminants
        scores = weights @ cepstra.T + offsets[:, None]
        best = scores.max(axis=0)

        def ratios(symbol: str) -> np.ndarray | float:
            return np.maximum(scores[numbers[symbol]] - best, RATIO_FLOOR) if symbol in numbers else UNSEEN

        return ratios
