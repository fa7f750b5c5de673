"""A log-normal model of phone durations, in frames."""

from collections.abc import Iterable
from functools import lru_cache
from math import exp, log

import numpy as np

from praatseg.phonetics.features import ANY, articulations, is_long

DURATION_WEIGHT = 2.6
# In read speech at an ordinary rate.
USUAL_FRAMES = {
    "vowel": 9.0,
    "glide": 6.5,
    "lateral": 6.0,
    "rhotic": 6.0,
    "tap": 4.0,
    "nasal": 6.5,
    "fricative": 7.5,
    "sibilant": 10.0,
    "affricate": 11.0,
    "stop": 8.0,
    ANY: 7.5,
}
LONG_FACTOR, DIPHTHONG_FACTOR, FINAL_FACTOR, INITIAL_STOP_FACTOR = 1.5, 1.4, 1.4, 0.6
_RATE_PRIOR, _FASTEST, _SLOWEST = 1.0, 0.5, 3.0


@lru_cache(maxsize=4096)
def usual_log_duration(ipa: str) -> float:
    parts = articulations(ipa)
    factor = LONG_FACTOR if is_long(ipa) else DIPHTHONG_FACTOR if len(parts) > 1 else 1.0
    return log(USUAL_FRAMES[parts[0].manner] * factor)


def usual_frames(phones: Iterable[str]) -> float:
    return sum(exp(usual_log_duration(ipa)) for ipa in phones)


def edge_effect(ipa: str, *, after_silence: bool, before_pause: bool) -> float:
    """The log of final lengthening, and of the shortening of a stop whose closure is not part of it."""
    unheard = after_silence and articulations(ipa)[0].manner in ("stop", "affricate")
    return log(FINAL_FACTOR) * before_pause + log(INITIAL_STOP_FACTOR) * unheard


def duration_scores(frames: np.ndarray, log_mean: np.ndarray | float) -> np.ndarray:
    return -DURATION_WEIGHT * (np.log(frames) - log_mean) ** 2


def speaking_rate(frames: np.ndarray, log_means: np.ndarray) -> float:
    """The log of how much longer the phones are than usual. NaN means are left out."""
    known = np.isfinite(log_means)
    ratio = (frames[known].sum() + _RATE_PRIOR) / (np.exp(log_means[known]).sum() + _RATE_PRIOR)
    return log(min(max(ratio, _FASTEST), _SLOWEST))
