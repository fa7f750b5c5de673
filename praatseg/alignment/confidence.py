"""How sure an alignment is: a strength for each boundary, and whether the text fits the sound at all."""

from collections.abc import Sequence

import numpy as np

#: Between the misfits of right and of swapped sentences.
MISFIT_LIMIT = 0.1
#: Frames added to the count, so that one odd phone does not condemn a short word.
_MISFIT_PRIOR_FRAMES = 50
# A logistic regression, fitted on the development half of TIMIT and VoxAngeles: see `_predictors`.
STRENGTH_WEIGHTS = np.array([0.7, 1.6, 0.6, -0.7])
# Another, for a word: see `Alignment.word_predictors`.
# `benchmarks/alignment_scenes.py --fit` prints both lines.
WORD_WEIGHTS = (1.51, -0.37, -6.17, 1.84, -2.63)
WORD_DOUBT_LIMIT = -0.51


def word_doubt(predictors: Sequence[float]) -> float:
    """The log odds that a word is not what was said there, or has taken in a neighbour that has no text."""
    return sum(weight * value for weight, value in zip(WORD_WEIGHTS, predictors, strict=True))


def boundary_strengths(confidence: np.ndarray, fits: np.ndarray, pauses: np.ndarray) -> np.ndarray:
    """For each edge, the probability that a labeller would put it within 20 ms.

    Each edge has its `confidence` from forward-backward. Each segment has its mean frame score in `fits`,
    and says in `pauses` whether it is one.
    """
    return 1 / (1 + np.exp(-_predictors(confidence, fits, pauses) @ STRENGTH_WEIGHTS))


def _predictors(confidence: np.ndarray, fits: np.ndarray, pauses: np.ndarray) -> np.ndarray:
    sure = confidence.clip(0.01, 0.995)
    predictors = np.zeros((len(sure), 4))
    predictors[:, 0], predictors[:, 1] = 1, np.log(sure / (1 - sure))
    # The worse fit of the edge's two segments, and whether a pause follows it.
    predictors[:-1, 2], predictors[:-1, 3] = fits, pauses
    predictors[0, 2] = min(fits[0], 0)
    predictors[1:, 2] = np.minimum(predictors[1:, 2], fits)
    return predictors


def misfit(fits: np.ndarray, frames: np.ndarray, is_phone: np.ndarray) -> float:
    """What the path's frames lose against the best-fitting segments, for each frame of its phones.

    Each argument has one entry for each segment; `fits` are mean frame scores.
    """
    return float(-(fits @ frames) / (frames @ is_phone + _MISFIT_PRIOR_FRAMES))
