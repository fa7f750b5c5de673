"""Chooses among each vowel's candidates, with the help of the user's other vowels.

Two things are learned from the corpus itself: each speaker's usual ceiling, and where each label's formants
lie once the speakers' sizes are taken out. Both only decide between analyses of the vowel's own sound, and
the second costs no more than a fixed amount, so a speaker who really has another vowel there keeps it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from praatseg.measurement.vowels.candidates import CEILINGS, Candidates, tracks_at

#: Fewer tokens than this say nothing of a speaker or a label.
LEAST_TOKENS = 5
_ROUNDS = 3
_COMPARED_AT = (0.2, 0.5, 0.8)
#: In log Hz: how far a vowel's ceiling strays from its speaker's, and the least spread of a label's formants.
_CEILING_SPREAD, _LEAST_SPREAD = 0.15, 0.04
_LABEL_WEIGHT, _DEGREES_OF_FREEDOM = 1.0, 4
#: The squared Mahalanobis distance from which a candidate is another vowel altogether, however far it lies.
_UNRELATED = 16.0
#: In log Hz. Candidates further than this from the best one track other resonances, and are not mixed in.
_AGREEMENT = 0.15


class Vowel(NamedTuple):
    candidates: Candidates
    speaker: str
    #: Blank if tokens with this label need not be alike, as with a broad class or a consonant.
    label: str
    #: The ceiling that a person chose.
    ceiling: float | None = None


class Chosen(NamedTuple):
    """A row for each vowel."""

    #: As `Candidates.terms`, without the axis of candidates.
    terms: np.ndarray
    ceilings: np.ndarray


def choose(vowels: Sequence[Vowel]) -> Chosen:
    terms = np.stack([vowel.candidates.terms for vowel in vowels])
    own_costs = np.stack([vowel.candidates.costs for vowel in vowels])
    for costs, vowel in zip(own_costs, vowels, strict=True):
        if vowel.ceiling:
            costs[np.arange(len(costs)) != abs(np.array(CEILINGS) - vowel.ceiling).argmin()] = np.inf
    speakers = groups(vowel.speaker for vowel in vowels)
    labels = groups(vowel.label for vowel in vowels)
    log_ceilings = np.log(CEILINGS)
    costs = own_costs
    for _ in range(_ROUNDS):
        weights = _weights(terms, costs)
        found = tracks_at(np.einsum("vc,vcft->vft", weights, terms), _COMPARED_AT)
        costs = own_costs.copy()
        for members in speakers:
            usual = np.median(weights[members] @ log_ceilings)
            costs[members] += 0.5 * ((log_ceilings - usual) / _CEILING_SPREAD) ** 2
        sizes = speaker_sizes(found[..., 1], speakers, labels)[:, None, None]
        for members in labels:
            for point, share in enumerate(_COMPARED_AT):
                centre, precision = robust_normal((found[members] - sizes[members])[..., point])
                away = tracks_at(terms[members], [share])[..., 0] - sizes[members] - centre
                distances = np.minimum(((away @ precision) * away).sum(axis=-1), _UNRELATED)
                surprise = (_DEGREES_OF_FREEDOM + 3) / 2 * np.log1p(distances / _DEGREES_OF_FREEDOM)
                costs[members] += _LABEL_WEIGHT / len(_COMPARED_AT) * surprise
    mixed = np.einsum("vc,vcft->vft", _weights(terms, costs), terms)
    return Chosen(mixed, np.array(CEILINGS)[costs.argmin(axis=1)])


def groups(keys: Iterable[Hashable]) -> list[np.ndarray]:
    """The indices of each key that is not blank and comes often enough."""
    members = defaultdict(list)
    for index, key in enumerate(keys):
        members[key].append(index)
    return [np.array(found) for key, found in members.items() if key and len(found) >= LEAST_TOKENS]


def speaker_sizes(
    formants: np.ndarray, speakers: Sequence[np.ndarray], labels: Sequence[np.ndarray]
) -> np.ndarray:
    """For each token, how much higher than the corpus's its speaker's formants are, in log Hz.

    Each token is compared with its own label, so that speakers may have said different vowels.
    """
    sizes = np.zeros(len(formants), formants.dtype)
    for _ in range(2):
        # F3 changes least from vowel to vowel, so it serves where the label is rare.
        excess = formants[:, -1] - np.median(formants[:, -1] - sizes)
        for members in labels:
            centre = np.median(formants[members] - sizes[members, None], axis=0)
            excess[members] = (formants[members] - centre).mean(axis=1)
        for members in speakers:
            sizes[members] = np.median(excess[members])
    return sizes


def robust_normal(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The centre of the rows of `points` and their inverse covariance, which wrong rows hardly move."""
    centre = np.median(points, axis=0)
    limit = 2.5 * np.maximum(1.48 * np.median(abs(points - centre), axis=0), _LEAST_SPREAD)
    away = np.clip(points - centre, -limit, limit)
    covariance = away.T @ away / len(points) + _LEAST_SPREAD**2 * np.eye(points.shape[1])
    return centre, np.linalg.inv(covariance).astype(points.dtype)


def _weights(terms: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """Each candidate's share in the result. A mix of those that agree varies less than the best one does."""
    means = terms[..., 0]
    best = means[np.arange(len(costs)), costs.argmin(axis=1)]
    disagreement = 0.5 * (((means - best[:, None]) / _AGREEMENT) ** 2).sum(axis=-1)
    weights = np.exp(costs.min(axis=1, keepdims=True) - costs - disagreement)
    return weights / weights.sum(axis=1, keepdims=True)
