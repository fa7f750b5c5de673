"""One convention for the edges of pauses, on which the corpora and the synthesisers disagree most."""

from dataclasses import replace

import numpy as np

from praatseg.network.inputs import FINE_BANDS, STEP, band_powers
from praatseg.network.outputs import FRICATIVE, NASAL, SILENCE, VOCALIC
from recipes.brnn.utterance import PAUSE, Labelled, targets_of

#: Seconds of a silent closure that count as part of a whole stop after a pause.
CLOSURE_LEAD = 0.016
#: A phone before a pause ends when its level, in so many of the lowest bands, has fallen so many dB under its
#: own peak or under the utterance's, or nearly to the noise.
_FADE = {VOCALIC: (20, 23.0, 33.0), NASAL: (FINE_BANDS, 25.0, 33.0), FRICATIVE: (FINE_BANDS, 20.0, 36.0)}
_LEAST_FADE, _OVER_NOISE = 7.0, 5.0
_LATEST_END = 0.1


def with_faded_ends(utterance: Labelled) -> Labelled:
    """Ends each phone before a pause by its level."""
    powers = band_powers(utterance.samples)
    edges, classes, masked = utterance.edges.copy(), utterance.classes(), list(utterance.masked)
    for number in range(1, len(edges)):
        if classes[number + 1] != SILENCE or classes[number] not in _FADE:
            continue
        bands, under_own, under_loudest = _FADE[classes[number]]
        level = 10 * np.log10(powers[:, :bands].sum(axis=1) + 1e-15)
        following = min([len(level) * STEP, *(edges[number + 1 : number + 2] - 0.02)])
        first, end = int(edges[number - 1] / STEP) + 2, int(edges[number] / STEP)
        own, pause = level[first:end], level[end : int(following / STEP)][:40]
        if not len(own) or not len(pause):
            continue
        floor = max(level.max() - under_loudest, own.max() - under_own, np.median(pause) + _OVER_NOISE)
        floor = min(floor, own.max() - _LEAST_FADE)
        # The last fall counts: a creaky or trilled phone dips and returns.
        top = first + int(np.flatnonzero(own >= floor + _LEAST_FADE / 2)[-1])
        fallen = np.flatnonzero(level[top : end + min(len(pause), round(_LATEST_END / STEP))] < floor)
        if len(fallen):
            masked = [(start, stop) for start, stop in masked if not start <= edges[number] <= stop]
            edges[number] = (top + fallen[0]) * STEP
    return replace(utterance, edges=edges, masked=masked)


def after_pauses(utterance: Labelled) -> list[int]:
    """The numbers of the edges at which a voiceless stop follows a pause."""
    phones = utterance.phones
    firsts = ((n, targets_of(phones[n + 1])[0]) for n in range(len(phones) - 2) if phones[n] == PAUSE)
    stops = ((n, first) for n, first in firsts if first.manner in ("stop", "affricate"))
    return [n for n, first in stops if first.voicing == "voiceless" and first.place != "glottal"]


def with_closures(utterance: Labelled, bursts: dict[int, float]) -> Labelled:
    """Starts the stop at each of those edges a little before its burst, which becomes its release."""
    edges, releases, masked = utterance.edges.copy(), utterance.releases, utterance.masked
    for number, burst in bursts.items():
        earliest = min(edges[number], burst - CLOSURE_LEAD)
        releases = np.append(releases[(releases < earliest) | (releases > edges[number + 1])], burst)
        masked = [(start, end) for start, end in masked if not start <= edges[number] <= end]
        edges[number] = max([burst - CLOSURE_LEAD, *edges[:number]])
    return replace(utterance, edges=edges, releases=np.sort(releases), masked=masked)
