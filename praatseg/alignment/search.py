"""Segmental Viterbi search: which pronunciations and pauses there are, and roughly where.

The search steps through the phones, each step over all frames at once. A score array has one entry for each
edge between frames: the best score of a path that has come so far in the text and ends there.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import zip_longest
from math import exp
from typing import Literal, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided

from praatseg.alignment.acoustic import COMMENT, GAP, PAUSE, FrameScores
from praatseg.alignment.durations import duration_scores, usual_log_duration
from praatseg.alignment.statistics import Statistics

PAUSE_PENALTY, EDGE_PAUSE_PENALTY = 2.0, 0.0
SHORTEST_PAUSE = 6
#: Entering a gap; each phone of the text that it leaves out.
GAP_PENALTY, SKIP_PENALTY = 12.0, 0.4
# Durations are scored exactly up to so many frames, and along a straight line beyond.
EXACT_FRAMES, EXACT_FRAMES_WHEN_LONG, _LONG = 24, 8, 1000
TAIL_SLOPE = 0.1
Gaps = Literal["ends", "anywhere"] | None


class TextTooLongError(ValueError):
    """There are more phones than frames of 10 ms."""


class Token(NamedTuple):
    """A word, or part of one, after which the speaker may pause. A variant is the keys of its phones."""

    variants: tuple[tuple[str, ...], ...]
    pause_penalty: float = PAUSE_PENALTY
    #: Where another aligner ends each phone of the only variant, in frames.
    priors: tuple[float, ...] = ()


class Segment(NamedTuple):
    """Frames `first` up to `last`. A pause or a gap has `token` -1."""

    key: str
    first: int
    last: int
    token: int = -1
    variant: int = 0
    position: int = 0
    prior: float | None = None


@dataclass(frozen=True, eq=False)
class _Unit:
    """A stretch of one key: `lengths[d - 1]` scores `d` frames, and each further frame costs `slope`."""

    cumulative: np.ndarray
    lengths: np.ndarray
    slope: float


class Search:
    """`rate` is the log of how much slower than usual the speech is."""

    def __init__(self, scores: FrameScores, statistics: Statistics | None, rate: float = 0.0) -> None:
        self.scores, self.statistics, self.rate = scores, statistics, rate
        self.exact = EXACT_FRAMES if scores.frames < _LONG else EXACT_FRAMES_WHEN_LONG
        self.edges = np.arange(scores.frames + 1.0)
        self._units: dict[str, _Unit] = {}
        self._buffer = np.full(self.exact + len(self.edges), -np.inf)
        step = self._buffer.itemsize
        # Row d - 1 is the buffer delayed by d frames.
        self._delayed = as_strided(self._buffer, (self.exact, len(self.edges)), (step, step))[::-1]

    def best_path(
        self, tokens: Sequence[Token], *, edge_pauses: bool, gaps: Gaps = None, open_end: bool = False
    ) -> list[Segment]:
        """Segments that cover all frames, or none if the text cannot fit in them.

        `gaps` says where sound may lack text; if "anywhere", text may lack sound too.
        With `open_end`, the text may go on.
        """
        start = np.where(self.edges == 0, 0.0, -np.inf)
        gap_cost = self.scores.gap_cost() if gaps else self.edges
        # For each join between tokens: paths that arrive there, that are in a gap there, and that go on.
        arrived, leaving, chains = [start], [], []
        in_gap: list[np.ndarray] = []
        pauses = [(1, EDGE_PAUSE_PENALTY if edge_pauses else np.inf)] * (len(tokens) + 1)
        pauses[1:-1] = [(SHORTEST_PAUSE, token.pause_penalty) for token in tokens[:-1]]
        for end in (0, -1):
            if tokens and tokens[end].variants[0][end] == PAUSE:
                pauses[end] = (1, np.inf)
        for number in range(len(tokens) + 1):
            best = np.maximum(arrived[-1], self._after_pause(arrived[-1], *pauses[number]))
            if gaps:
                gap = np.maximum.accumulate(arrived[-1] + gap_cost) - gap_cost - GAP_PENALTY
                if gaps == "ends" and 0 < number < len(tokens):
                    gap.fill(-np.inf)
                elif gaps == "anywhere" and number:
                    np.maximum(gap, in_gap[-1] - _skip_cost(tokens[number - 1]), out=gap)
                in_gap.append(gap.astype(np.float32))
                np.maximum(best, gap, out=best)
            leaving.append(best)
            if number < len(tokens):
                chains.append(
                    [self._chain(best, variant, tokens[number].priors) for variant in tokens[number].variants]
                )
                arrived.append(reduce(np.maximum, (chain[-1] for chain in chains[-1])))
            leaving[-1] = best[-1]

        number = int(np.argmax(leaving)) if open_end else len(tokens)
        if not np.isfinite(leaving[number]):
            return []
        path, edge = [], self.scores.frames
        while True:
            stay, first = self._best_pause(arrived[number], edge, *pauses[number])
            if gaps and in_gap[number][edge] > max(stay, arrived[number][edge]):
                joins = range(number, -1, -1) if gaps == "anywhere" else [number]
                number, first = self._gap_origin(tokens, arrived, gap_cost, joins, edge)
                path += [Segment(GAP, first, edge)] * (first < edge)
                edge = first
            elif stay > arrived[number][edge]:
                path.append(Segment(PAUSE, first, edge))
                edge = first
            if not number:
                return path[::-1]
            number -= 1
            variant = int(np.argmax([chain[-1][edge] for chain in chains[number]]))
            for position, key in reversed(list(enumerate(tokens[number].variants[variant]))):
                first = self._best_start(chains[number][variant][position], key, edge)
                path.append(Segment(key, first, edge, number, variant, position))
                edge = first

    def _unit(self, key: str) -> _Unit:
        if key not in self._units:
            frames, slope = np.arange(1.0, self.exact + 1), TAIL_SLOPE
            if key == PAUSE:
                lengths, slope = np.zeros(self.exact), 0.0
            elif key == COMMENT:
                lengths, slope = duration_scores(frames, np.log(self.exact)), 0.0
            else:
                mean = usual_log_duration(key) + self.rate
                mean += self.statistics.duration_shift(key) if self.statistics else 0.0
                lengths = duration_scores(frames, min(mean, np.log(self.exact)))
                slope *= min(1.0, self.exact / exp(mean))
            self._units[key] = _Unit(self.scores.cumulative(key), lengths, slope)
        return self._units[key]

    def _chain(self, entering: np.ndarray, keys: Sequence[str], priors: Sequence[float]) -> list[np.ndarray]:
        """The scores before each phone and after the last, in single precision to save memory."""
        chain = [entering.astype(np.float32)]
        for key, prior in zip_longest(keys, priors):
            unit, exact = self._unit(key), self.exact
            np.subtract(chain[-1], unit.cumulative, out=self._buffer[exact:])
            best = (self._delayed + unit.lengths[:, None]).max(axis=0)
            ramp = unit.slope * self.edges
            tail = np.maximum.accumulate(self._delayed[-1] + ramp) - ramp + unit.lengths[-1]
            leaving = unit.cumulative + self.scores.boundary_after(key, prior)
            chain.append((np.maximum(best, tail) + leaving).astype(np.float32))
        return chain

    def _best_start(self, entering: np.ndarray, key: str, edge: int) -> int:
        unit, lengths = self._unit(key), np.arange(edge, 0, -1)
        beyond = np.maximum(lengths - self.exact, 0)
        durations = unit.lengths[lengths - beyond - 1] - unit.slope * beyond
        return int((entering[:edge] - unit.cumulative[:edge] + durations).argmax())

    def _after_pause(self, entering: np.ndarray, shortest: int, penalty: float) -> np.ndarray:
        silence, result = self.scores.cumulative(PAUSE), np.full(len(entering), -np.inf)
        result[shortest:] = np.maximum.accumulate(entering - silence)[:-shortest]
        return result + silence + self.scores.boundary - penalty

    def _best_pause(
        self, entering: np.ndarray, edge: int, shortest: int, penalty: float
    ) -> tuple[float, int]:
        """The score and the first frame of the best pause that ends at `edge`."""
        if edge < shortest:
            return -np.inf, edge
        silence = self.scores.cumulative(PAUSE)
        starts = entering[: edge - shortest + 1] - silence[: edge - shortest + 1]
        return starts.max() + silence[edge] + self.scores.boundary[edge] - penalty, int(starts.argmax())

    def _gap_origin(
        self,
        tokens: Sequence[Token],
        arrived: list[np.ndarray],
        cost: np.ndarray,
        joins: Sequence[int],
        edge: int,
    ) -> tuple[int, int]:
        """The join and the frame at which the best gap began, given where it ends."""
        skipped, options = 0.0, []
        for join in joins:
            starts = arrived[join][: edge + 1] + cost[: edge + 1]
            options.append((starts.max() - skipped, join, int(starts.argmax())))
            skipped += _skip_cost(tokens[join - 1]) if join else 0.0
        return max(options)[1:]


def _skip_cost(token: Token) -> float:
    return SKIP_PENALTY * len(token.variants[0])
