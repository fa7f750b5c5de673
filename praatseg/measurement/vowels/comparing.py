"""A vowel beside the corpus's others: its normalised formants, and whether it is an outlier."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from praatseg.measurement.vowels.choosing import groups, robust_normal, speaker_sizes

#: The squared Mahalanobis distance in F1 and F2 that one in a hundred normal tokens passes.
_OUTLYING = 9.21
#: Hz. No adult's or child's vowel has its F1 or its F2 outside these.
_LOWEST, _HIGHEST = (150, 450), (1500, 3800)


def lobanov(formants: np.ndarray) -> np.ndarray:
    """The z-scores of one speaker's tokens (Lobanov, 1971), as R's `scale` gives them."""
    spread = formants.std(axis=0, ddof=1)
    return (formants - formants.mean(axis=0)) / np.where(spread > 0, spread, np.nan)


def find_outliers(formants: np.ndarray, speakers: Sequence[str], labels: Sequence[str]) -> np.ndarray:
    """Which rows of F1 and F2, in Hz, lie far from the other tokens of their label.

    A speaker who said a vowel often enough is compared with their own tokens, so that their accent is not
    flagged. Else the comparison is with everybody's, with the speakers' sizes taken out.
    """
    logs = np.log(formants)
    by_label = groups(labels)
    logs -= speaker_sizes(logs, groups(speakers), by_label)[:, None]
    is_outlier: np.ndarray = np.array(((formants < _LOWEST) | (formants > _HIGHEST)).any(axis=1))
    for members in by_label:
        away = logs[members] - np.median(logs[members], axis=0)
        for own in groups(speakers[index] for index in members):
            away[own] -= np.median(away[own], axis=0)
        _, precision = robust_normal(away)
        is_outlier[members] |= ((away @ precision) * away).sum(axis=1) > _OUTLYING
    return is_outlier
