"""Peak picking and Viterbi decoding of the network's boundary and class posteriors."""

from typing import NamedTuple

import numpy as np

from praatseg.core.curve import Curve
from praatseg.methods.peaks import interpolate_peaks
from praatseg.network.outputs import SILENCE

#: The weakest peak that a change of class can make a boundary.
FAINTEST_PEAK = 0.01
# Weights of a frame's log class posterior and log speech posterior, against a peak's log height.
_CLASS_WEIGHT, _SPEECH_WEIGHT = 0.08, 0.15
_LEAST_PROBABILITY = 0.02
# Seconds: a release this near to a boundary is that boundary; and a closure after a pause that is
# shorter than this was not heard, but allowed for.
_SHORTEST_PART, _SHORTEST_HEARD_CLOSURE = 0.006, 0.03
#: Seconds from the centre of the first or last frame.
_EDGE = 0.015


class Events(NamedTuple):
    times: np.ndarray
    heights: np.ndarray

    def take(self, chosen: np.ndarray) -> "Events":
        return Events(self.times[chosen], self.heights[chosen])

    def strongest(self, start: float, end: float, least: float) -> float | None:
        """The time of the highest event from `start` to `end`, if it reaches `least`."""
        inside = np.flatnonzero((self.times >= start) & (self.times <= end) & (self.heights >= least))
        return float(self.times[inside[self.heights[inside].argmax()]]) if len(inside) else None


def peaks(curve: Curve, threshold: float, *, refine: bool = True) -> Events:
    """The local maxima that reach the threshold (the chapter's equation 3.1)."""
    values, inner = curve.values, curve.values[1:-1]
    frames = 1 + np.flatnonzero((inner >= threshold) & (inner > values[:-2]) & (inner >= values[2:]))
    # Targets are Gaussian, so interpolate the log posterior with a parabola.
    places = interpolate_peaks(np.log(values), frames) if refine else frames
    return Events(curve.time_at(places), values[frames].astype(float))


def clear_of_edges(events: Events, curve: Curve) -> Events:
    """The network can take the edge of a sound, where its windows run out, for a boundary."""
    return events.take((events.times - curve.times[0] > _EDGE) & (curve.times[-1] - events.times > _EDGE))


def likeliest_classes(probabilities: Curve, times: np.ndarray) -> np.ndarray:
    """For each segment between `times`, the class with the most probability over its frames."""
    return _summed(probabilities.values, probabilities, times).argmax(axis=1)


def _summed(values: np.ndarray, frames: Curve, times: np.ndarray) -> np.ndarray:
    return np.add.reduceat(values, np.searchsorted(frames.times, np.append(0.0, times)))


def class_fit(probabilities: np.ndarray) -> np.ndarray:
    """Frames by classes: the weighted log posteriors that a path collects."""
    logs = np.log(probabilities.T + _LEAST_PROBABILITY)
    fit = _CLASS_WEIGHT * logs + _SPEECH_WEIGHT * np.log(1 + _LEAST_PROBABILITY - probabilities[:, SILENCE])
    fit[SILENCE] = (_CLASS_WEIGHT + _SPEECH_WEIGHT) * logs[SILENCE]
    return fit.T


def best_path(candidates: Events, probabilities: Curve, threshold: float) -> tuple[Events, np.ndarray]:
    """Chooses boundaries and the classes between them together, by Viterbi's algorithm.

    Each boundary adds log(posterior / threshold) to the path score. Speech that fades into a pause still
    ends at its best peak, however weak, and no boundary has silence on both sides.
    """
    best, *fits = _summed(class_fit(probabilities.values), probabilities, candidates.times).tolist()
    # For each candidate and class, the class before the boundary, or None to pass the candidate by.
    origins: list[list[int | None]] = []
    for gain, added in zip(np.log(candidates.heights / threshold).tolist(), fits, strict=True):
        spoken = best.index(max(best[1:]), 1)
        either = spoken if best[spoken] > best[SILENCE] else SILENCE
        closing, opening = best[spoken] + gain, best[either] + gain
        origins.append([spoken if closing > best[0] else None])
        origins[-1] += [either if opening > score else None for score in best[1:]]
        best = [max(best[0], closing) + added[0]] + [
            (opening if opening > score else score) + more
            for score, more in zip(best[1:], added[1:], strict=True)
        ]
    classes, kept = [best.index(max(best))], []
    for number in reversed(range(len(origins))):
        if (origin := origins[number][classes[-1]]) is not None:
            classes.append(origin)
            kept.append(number)
    return candidates.take(np.array(kept[::-1], int)), np.array(classes[::-1])


def with_releases(found: Events, classes: np.ndarray, releases: Events) -> tuple[Events, np.ndarray]:
    """Splits segments at the releases. Both parts keep the segment's class."""
    edges = np.concatenate(([-np.inf], found.times, [np.inf]))
    segments = np.searchsorted(found.times, releases.times)
    before, after = releases.times - edges[segments], edges[segments + 1] - releases.times
    spoken = (classes[segments] != SILENCE) & (after >= _SHORTEST_PART)
    opening = spoken & (classes[segments - 1] == SILENCE) & (before < _SHORTEST_HEARD_CLOSURE)
    times = found.times.copy()
    times[segments[opening] - 1] = releases.times[opening]
    inner = spoken & ~opening & (before >= _SHORTEST_PART)
    at, added = segments[inner], releases.take(inner)
    split = Events(np.insert(times, at, added.times), np.insert(found.heights, at, added.heights))
    return split, np.insert(classes, at, classes[at])
