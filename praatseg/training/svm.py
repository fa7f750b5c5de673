"""Trains the support vector machine of Ziółko et al. (2011) with scikit-learn.

Its Gaussian kernel is spanned by a few hundred centres (Nyström's method; Williams and Seeger, 2001).
The exact machine would keep most training frames as support vectors, and be slow in proportion.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from praatseg.errors import LabelError
from praatseg.features.band_context import WIDTH, band_levels, context_features
from praatseg.methods.svm import kernel
from praatseg.models.store import Model
from praatseg.scoring.matching import nearest
from praatseg.training.dataset.examples import Example
from praatseg.training.noise import add_noise

_CENTRES = 400
_GAMMA = 0.4 / WIDTH
_COST = 1.0
_MAX_CLASS_FRAMES = 20_000
_MIN_CLASS_FRAMES = 20
# Seconds from a boundary. Frames between the two distances are not trained on.
_POSITIVE_WITHIN, _NEGATIVE_FROM = 0.006, 0.016
_SNR_RANGE_DB = (20.0, 40.0)


def fit(
    examples: Sequence[Example],
    *,
    seed: int = 0,
    preset: str = "default",
    progress: Callable[[float], None] | None = None,
) -> Model:
    """Always from scratch. `paper` leaves out the noisy copy of the speech."""
    from sklearn.cluster import KMeans
    from sklearn.svm import LinearSVC

    report = progress or (lambda fraction: None)
    random = np.random.default_rng(seed)
    rows, is_boundary = _training_frames(examples, preset != "paper", random, lambda done: report(0.3 * done))
    mean, scale = rows.mean(axis=0), np.float32(_GAMMA**0.5) / (rows.std(axis=0) + np.float32(1e-3))
    rows = (rows - mean) * scale
    clusters = KMeans(min(_CENTRES, len(rows) // 4), n_init=1, max_iter=10, random_state=seed)
    centres = clusters.fit(rows).cluster_centers_.astype(np.float32)
    report(0.5)
    whitening = _inverse_root(kernel(centres.astype(float), centres.astype(float)))
    machine = LinearSVC(C=_COST, dual=False, tol=1e-3).fit(kernel(rows, centres) @ whitening, is_boundary)
    report(1.0)
    weights = (whitening @ machine.coef_[0]).astype(np.float32)
    return Model(
        "svm",
        {"threshold": 0.5, "bias": float(machine.intercept_[0])},
        {"mean": mean, "scale": scale, "centres": centres, "weights": weights},
    )


def _training_frames(
    examples: Sequence[Example], noisy: bool, random: np.random.Generator, progress: Callable[[float], None]
) -> tuple[np.ndarray, np.ndarray]:
    """Rows of features from the known spans, and which of them are boundaries."""
    on, off = [], []
    for index, example in enumerate(examples):
        sounds = [example.audio]
        if noisy:
            sounds.append(add_noise(example.audio, random.uniform(*_SNR_RANGE_DB), random))
        for sound in sounds:
            rows = context_features(band_levels(sound))
            on.append(rows.values[nearest(example.boundaries, rows.times)[1] <= _POSITIVE_WITHIN])
            far = nearest(np.array(example.tier.boundaries), rows.times)[1] >= _NEGATIVE_FROM
            off.append(rows.values[far & example.is_known(rows.times)])
        progress((index + 1) / len(examples))
    classes = [random.permutation(np.concatenate(own))[:_MAX_CLASS_FRAMES] for own in (off, on)]
    size = min(map(len, classes))
    if size < _MIN_CLASS_FRAMES:
        raise LabelError(
            "svm needs intervals of the length of phones, and these are too short or too few. "
            "Name the tier of phones with `reference_tier=`."
        )
    return np.concatenate([own[:size] for own in classes]), np.repeat([False, True], size)


def _inverse_root(matrix: np.ndarray) -> np.ndarray:
    """Small eigenvalues are dropped: they would need huge weights, which single precision cannot add up."""
    values, vectors = np.linalg.eigh(matrix)
    kept = values > 1e-6 * values[-1]
    return vectors[:, kept] / np.sqrt(values[kept])
