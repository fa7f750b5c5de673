"""Turns a user's tiers into clips, with the help of a trained network.

The network says which boundaries are the releases of stops. Labels in a phonetic alphabet give their own
articulatory features; in any other, each label gets those that the network hears in it.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from praatseg.core import spans
from praatseg.core.curve import Curves
from praatseg.methods.brnn.decoding import Events, peaks
from praatseg.models.store import Model
from praatseg.network.outputs import CLASSES, SILENCE, SOFTMAXES
from praatseg.network.runtime import BOUNDARY_CURVE, RELEASE_CURVE, as_curves, predict_logits, softmax
from praatseg.phonetics import features
from praatseg.phonetics.alphabets import ALPHABETS, label_to_phone
from praatseg.training.brnn.clips import UNKNOWN, Clip, frame_centres, label_row, spread_labels
from praatseg.training.dataset.examples import Example

#: Seconds. A boundary this near to a peak may be that peak.
_NEAR = 0.012
_SURE_RELEASE = 0.4
_SURE_LABEL = 0.6
#: The share of clear releases that a tier with split stops marks, at the least.
_SPLIT_SHARE = 0.5
#: Labels are taken to be in an alphabet if, read so, this share of them has the class that the network hears.
_LEAST_AGREEMENT = 0.65
#: The targets of a label: a row for each of its parts.
Rows = list[list[int]]


class Reading(NamedTuple):
    clips: list[Clip]
    stops: str


def read_tiers(examples: Sequence[Example], listener: Model) -> Reading:
    logits = [predict_logits(listener, example.audio) for example in examples]
    heard = [as_curves(own) for own in logits]
    split = _marks_releases(examples, heard)
    middles = [_at_midpoints(example, own) for example, own in zip(examples, logits, strict=True)]
    inventory = _inventory(examples, middles)
    clips = []
    for example, curves, own in zip(examples, heard, middles, strict=True):
        if example.has_labels:
            rows = [inventory[interval.label] for interval in example.tier.intervals]
        else:
            rows = [[_likeliest(interval[None])] for interval in own]
        clips.append(_clip(example, curves, rows, split))
    return Reading(clips, "split" if split else "whole")


def _clip(example: Example, curves: Curves, rows: list[Rows], split: bool) -> Clip:
    edges = np.array(example.tier.boundaries, dtype=float)
    masked = spans.difference([(-np.inf, np.inf)], example.known)
    if split:
        spoken = np.array([own[0][0] != SILENCE for own in rows])
        is_release = spoken[:-1] & spoken[1:] & _sound_like_releases(edges, curves)
        boundaries, releases = edges[~is_release], edges[is_release]
    else:
        # The network keeps the releases that it hears now, so that stops=split still works.
        boundaries, releases = edges, peaks(curves[RELEASE_CURVE], _SURE_RELEASE).times
    changes, labels = spread_labels(edges, example.audio.duration, rows)
    return Clip(example.audio.samples, boundaries, changes, labels, releases, masked, masked)


def _sound_like_releases(edges: np.ndarray, curves: Curves) -> np.ndarray:
    """For each release heard, the nearest edge, unless that is better explained as a boundary."""
    found = np.zeros(len(edges), bool)
    boundary, release = (
        np.interp(edges, curves[n].times, curves[n].values) for n in (BOUNDARY_CURVE, RELEASE_CURVE)
    )
    for time in peaks(curves[RELEASE_CURVE], 0.1).times:
        nearest = int(np.abs(edges - time).argmin())
        crowded = nearest + 1 < len(edges) and edges[nearest + 1] - edges[nearest] < 3 * _NEAR
        if abs(edges[nearest] - time) <= _NEAR and (crowded or release[nearest] > boundary[nearest]):
            found[nearest] = True
    return found


def _marks_releases(examples: Sequence[Example], heard: Sequence[Curves]) -> bool:
    """Whether the tiers have boundaries at the releases that are well clear of any other boundary."""
    marked = []
    for example, curves in zip(examples, heard, strict=True):
        others: Events = peaks(curves[BOUNDARY_CURVE], 0.3)
        releases = peaks(curves[RELEASE_CURVE], _SURE_RELEASE).times
        marked += [
            np.abs(example.boundaries - time).min(initial=np.inf) <= _NEAR
            for time in releases[example.is_known(releases)]
            if others.strongest(time - 2 * _NEAR, time + 2 * _NEAR, 0) is None
        ]
    return bool(sum(marked) > _SPLIT_SHARE * len(marked))


def _at_midpoints(example: Example, logits: np.ndarray) -> np.ndarray:
    middles = [(interval.start + interval.end) / 2 for interval in example.tier.intervals]
    return logits[np.searchsorted(frame_centres(len(logits))[:-1] + 0.005, middles)]


def _likeliest(logits: np.ndarray) -> list[int]:
    """For each softmax, the value that the frames have on average, if the network is sure of it."""
    row = [UNKNOWN] * len(SOFTMAXES)
    for number, columns in enumerate(SOFTMAXES.values()):
        if columns.stop <= logits.shape[1]:
            mean = softmax(logits[:, columns]).mean(axis=0)
            row[number] = int(mean.argmax()) if mean.max() >= _SURE_LABEL else UNKNOWN
    return row


def _inventory(examples: Sequence[Example], middles: Sequence[np.ndarray]) -> dict[str, Rows]:
    """The targets of each label."""
    tokens = defaultdict(list)
    for example, own in zip(examples, middles, strict=True):
        for interval, logits in zip(example.tier.intervals, own, strict=True):
            if interval.label:
                tokens[interval.label].append(logits)
    heard = {label: np.array(own) for label, own in tokens.items()}

    def agreement(written: dict[str, Rows]) -> int:
        classes = {label: own[:, CLASSES].argmax(axis=1) for label, own in heard.items()}
        return sum(int((classes[label] == rows[-1][0]).sum()) for label, rows in written.items())

    written = max((_as_written(list(heard), alphabet) for alphabet in ALPHABETS), key=agreement)
    if agreement(written) < _LEAST_AGREEMENT * sum(map(len, heard.values())):
        written = {}
    guessed = {label: [_likeliest(own)] for label, own in heard.items()}
    # A label names speech, even where the network hears silence, as in a closure.
    spoken = {label: [[UNKNOWN] * len(SOFTMAXES)] for label, (row,) in guessed.items() if row[0] == SILENCE}
    return {**guessed, **spoken, **written, "": [label_row(features.SILENCE)]}


def _as_written(labels: Sequence[str], alphabet: str) -> dict[str, Rows]:
    segments = {label: label_to_phone(label, alphabet).ipa for label in labels}
    known = {label: ipa for label, ipa in segments.items() if features.is_known(ipa)}
    return {label: [label_row(part) for part in features.articulations(ipa)] for label, ipa in known.items()}
