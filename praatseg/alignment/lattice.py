"""Forward-backward over the times near a path's boundaries (Rabiner 1989, with explicit durations)."""

from collections.abc import Sequence

import numpy as np

from praatseg.alignment.durations import duration_scores

#: Frames on each side of a boundary in which it may move.
RADIUS = 20
#: A boundary's confidence is its posterior probability of lying within so many frames of where it is put.
CONFIDENCE_RADIUS = 1.0
_SMALLEST = 1e-100


def boundary_posteriors(
    edges: np.ndarray,
    cumulatives: Sequence[np.ndarray],
    endings: Sequence[np.ndarray],
    log_durations: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The posterior median of each edge, in frames, and its confidence. The outer two edges stay.

    Segment `i` lies between `edges[i]` and `edges[i + 1]`, which must be at least a frame apart. It has its
    cumulative frame scores, its scores for ending at each frame, and its mean log duration, which is NaN if
    any will do.
    """
    offsets = np.arange(-RADIUS, RADIUS + 1)
    places = (edges[:, None] + offsets).clip(edges[0], edges[-1])
    allowed = places == edges[:, None] + offsets
    allowed[[0, -1]] = offsets == 0
    # All that depends on one edge alone: its own score, and the frames that it gives to each side.
    scores = np.zeros(places.shape)
    for number, (cumulative, ending) in enumerate(zip(cumulatives, endings, strict=True)):
        scores[number] -= cumulative[places[number]]
        scores[number + 1] += cumulative[places[number + 1]] + ending[places[number + 1]]
    scores = np.where(allowed, scores, -np.inf)
    own = np.exp(scores - scores.max(axis=1, keepdims=True)) + _SMALLEST * allowed

    lengths = np.diff(edges)[:, None] + np.arange(-2 * RADIUS, 2 * RADIUS + 1)
    durations = duration_scores(np.maximum(lengths, 1), log_durations[:, None])
    durations[np.isnan(log_durations)] = 0
    kernels = (np.exp(durations) + 1e-30) * (lengths > 0)

    forward, backward = own.copy(), np.ones_like(own)
    # Correlating is convolving with one side reversed, and is the quicker of the two.
    for number, kernel in enumerate(kernels):
        reached = (np.correlate(kernel, forward[number, ::-1]) + _SMALLEST) * own[number + 1]
        forward[number + 1] = reached / np.add.reduce(reached)
    for number in reversed(range(len(kernels))):
        reached = np.correlate(kernels[number], backward[number + 1] * own[number + 1])[::-1]
        backward[number] = reached / (np.maximum.reduce(reached) + _SMALLEST**3) + _SMALLEST
    posteriors = forward * backward
    distribution = np.zeros((len(edges), len(offsets) + 1))
    np.add.accumulate(posteriors / posteriors.sum(axis=1, keepdims=True), axis=1, out=distribution[:, 1:])

    rows = np.arange(len(edges))
    bins = (distribution < 0.5).sum(axis=1) - 1
    below, above = distribution[rows, bins], distribution[rows, bins + 1]
    medians = bins + (0.5 - below) / (above - below)

    sides = np.add.outer((-CONFIDENCE_RADIUS, CONFIDENCE_RADIUS), medians).clip(0, len(offsets) - 1e-9)
    low, part = sides.astype(int), sides % 1
    before, after = (1 - part) * distribution[rows, low] + part * distribution[rows, low + 1]
    return edges + medians - 0.5 - RADIUS, after - before
