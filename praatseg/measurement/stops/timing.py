"""Places the closure, the burst and the onset of voicing of stops, from the network's scores.

Durations here are in ms, which are also the network's frames.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from praatseg.audio.sound import RATE, Audio
from praatseg.audio.source import Source
from praatseg.core.tiers import Interval
from praatseg.measurement.acoustics import read_chunks
from praatseg.measurement.stops import network
from praatseg.measurement.stops.finding import Stop
from praatseg.measurement.stops.tier import CLOSURE, LAG, NO_BURST, VOICING, Part

#: The sound that the network hears before and after a stop.
_BEFORE, _BEFORE_AFTER_PAUSE, _AFTER, _LONGEST_STOP = 100, 250, 120, 400
#: How far from the phone tier's edges an event may lie.
_REACH = 50
_SHORTEST_LAG, _LONGEST_LAG, _SHORTEST_PART, _SHORTEST_LEAD = 3, 200, 5, 15
#: A boundary's strength is the network's belief that it lies within this much.
_TOLERANCE = 5
#: How far the belief in one onset of voicing spreads; and the correlation of clear voicing, with its weight.
_ONSET_SPREAD, _PERIODIC, _APERIODIC_WEIGHT = 25, 0.8, 12.0
#: Where in doubt, most labellers wait for clearer voicing than those of the training speech did.
_ONSET_QUANTILE = 0.75
#: Prevoicing often fades just before the burst, so this much silence counts little against it.
_FADING = 30
#: Logits: the most that one frame can say of voicing, and how much more it takes under a voiceless label,
#: where the echo of the vowel before is likelier than voicing.
_SUREST, _VOICELESS_PRIOR = 4.0, 2.0
#: dB under the loudest frame. A blank interval with this much above the voice bar is speech, and no pause.
_SPEECH_LEVEL = 15.0


def mark_stops(
    source: Source, stops: Sequence[Stop], progress: Callable[[float], None] = lambda part: None
) -> list[list[Part]]:
    """The parts of each of the rising `stops`, in order. Those of two stops never overlap."""
    marked, earliest = [], source.start
    spans = [Interval(stop.start, stop.end) for stop in stops]
    for audio, chunk in read_chunks(source, spans, margin=(_BEFORE_AFTER_PAUSE + 2 * network.MARGIN) / 1000):
        for index in chunk:
            marked.append(_parts(audio, stops[index], earliest, source.end))
            earliest = marked[-1][-1].end if marked[-1] else earliest
        progress(chunk.stop / len(stops))
    return marked


def _parts(audio: Audio, stop: Stop, earliest: float, latest: float) -> list[Part]:
    """The parts of one stop, between `earliest` and `latest` seconds."""
    heard_from = max(stop.start, stop.end - _LONGEST_STOP / 1000)
    origin = round(heard_from, 3) - (_BEFORE if stop.pause_start is None else _BEFORE_AFTER_PAUSE) / 1000
    start, end = (round((time - origin) * 1000) for time in (heard_from, stop.end))
    lowest = max(round((max(earliest, stop.pause_start or earliest) - origin) * 1000) + 1, 0)
    highest = min(round((latest - origin) * 1000) - 1, end + _AFTER)
    samples = _padded(
        audio, origin - network.MARGIN / 1000, (end + _AFTER + 2 * network.MARGIN) * network.HOP
    )
    inputs = network.network_inputs(samples, start, end)
    scores = network.predict(inputs).astype(float)

    last_burst = min(end + _REACH, highest - _SHORTEST_LAG)
    bursts = _belief(scores[:, network.BURST], max(start - _REACH, lowest), last_burst, absent=0)
    if bursts.sum() < 0.5 or not samples.any():
        parts = [Part(max(start, lowest), min(end, highest), NO_BURST, (0, 0))]
    else:
        onsets = scores[:, network.ONSET] - _aperiodic_cost(network.periodicity_ahead(inputs))
        lag = _lag(bursts, _belief(onsets, lowest, highest))
        voicing = scores[: int(lag.start), network.VOICED] - _VOICELESS_PRIOR * stop.is_voiceless
        voicing = voicing.clip(-_SUREST, _SUREST)
        levels = network.formant_levels(inputs)
        if (
            stop.pause_start is None
            or np.median(levels[start - 50 : start - 10]) > levels.max() - _SPEECH_LEVEL
        ):
            last_start = min(start + _REACH, int(lag.start) - _SHORTEST_PART)
            starts = _belief(scores[:, network.CLOSURE], max(start - _REACH, lowest), last_start)
            parts = [*_closure(starts, voicing, stop.is_voiceless), lag]
        else:
            parts = [_prevoicing(voicing, lowest), lag]
            # An empty lead has no boundary of its own to carry the doubt.
            parts[1] = lag._replace(
                strengths=(min(parts[0].strengths[0], lag.strengths[0]), lag.strengths[1])
            )
    return [
        Part(round(origin + first / 1000, 6), round(origin + last / 1000, 6), label, strengths)
        for first, last, label, strengths in parts
        if first < last
    ]


def _aperiodic_cost(periodicity: np.ndarray) -> np.ndarray:
    """In loud aspiration the network hears voicing before a person sees it. A creaky vowel lowers the bar."""
    best_ahead = sliding_window_view(np.pad(periodicity, (0, _ONSET_SPREAD), "edge"), _ONSET_SPREAD + 1).max(
        axis=1
    )
    return _APERIODIC_WEIGHT * (np.minimum(best_ahead - 0.1, _PERIODIC) - periodicity).clip(0)


def _lag(bursts: np.ndarray, onsets: np.ndarray) -> Part:
    """The likeliest pair of a burst and a later onset of voicing."""
    frames = np.arange(len(bursts))
    lags = frames - frames[:, None]
    # Of equally hopeless onsets, the first one that is allowed wins.
    pairs = np.outer(_peaks(bursts), _peaks(onsets) + 1e-30) * (
        (lags >= _SHORTEST_LAG) & (lags <= _LONGEST_LAG)
    )
    burst, onset = map(int, np.unravel_index(pairs.argmax(), pairs.shape))
    # The belief often has a peak for each glottal pulse, and a quantile strays less than the highest does.
    first = max(onset - _ONSET_SPREAD, burst + _SHORTEST_LAG)
    totals = np.cumsum(onsets[first : onset + _ONSET_SPREAD])
    onset = first + int(np.searchsorted(totals, _ONSET_QUANTILE * totals[-1]))
    return Part(burst, onset, LAG, (_near(bursts, burst), _near(onsets, onset)))


def _closure(starts: np.ndarray, voicing: np.ndarray, is_voiceless: bool) -> list[Part]:
    """Voicing that dies away, silence, and voicing that starts before the burst. Any of them may be empty."""
    if not starts.any():
        return []
    closed, burst = int(_peaks(starts).argmax()), len(voicing)
    totals = np.concatenate([[0], np.cumsum(voicing[closed:])])
    last = int((totals - np.maximum.accumulate(totals)).argmin())
    first, last = closed + int(totals[: last + 1].argmax()), closed + last
    if last - first < _SHORTEST_PART:
        first = last = burst
    first = first if first - closed >= _SHORTEST_PART else closed
    last = last if burst - last >= _SHORTEST_LEAD else burst
    # What hangs on the inner edges is the sign of VOT, so they are as sure as that is.
    share = 1 - (last - first) / (burst - closed)
    sureness = 0.3 if is_voiceless and share > 0.5 else min(0.4 + 3 * abs(share - 0.5), 1)
    edge = min(_near(starts, closed, 3 * _TOLERANCE), sureness if first == burst else 1)
    return [
        Part(begin, end, label, (edge if begin == closed else sureness, 1))
        for (begin, end), label in zip(
            pairwise((closed, first, last, burst)), (VOICING, CLOSURE, VOICING), strict=True
        )
    ]


def _prevoicing(voicing: np.ndarray, lowest: int) -> Part:
    """The voicing that leads up to the burst after a pause. It is empty if there is none."""
    burst, evidence = len(voicing), voicing[lowest:][::-1].copy()
    evidence[:_FADING] = evidence[:_FADING].clip(-0.5)
    totals = np.cumsum(evidence)
    # Voicing beyond a long silence belongs to some other sound.
    is_cut_off = np.maximum.accumulate(totals) - totals > _FADING * _SUREST
    totals = totals[_SHORTEST_LEAD - 1 : is_cut_off.argmax() if is_cut_off.any() else None]
    margin = float(totals.max(initial=-np.inf)) - _SHORTEST_LEAD
    first = burst - _SHORTEST_LEAD - int(totals.argmax()) if margin > 0 else burst
    return Part(first, burst, VOICING, (min(0.4 + abs(margin) / 40, 1), 1))


def _padded(audio: Audio, start: float, size: int) -> np.ndarray:
    places = round((start - audio.start) * RATE) + np.arange(size)
    inside = (places >= 0) & (places < len(audio.samples))
    samples = np.zeros(size, np.float32)
    samples[inside] = audio.samples[places[inside]]
    return samples


def _belief(scores: np.ndarray, first: int, last: int, absent: float = -np.inf) -> np.ndarray:
    """A softmax over the frames from `first` up to `last`, and over an `absent` event of that score."""
    belief = np.zeros(len(scores))
    if first < last:
        total = np.logaddexp(np.logaddexp.reduce(scores[first:last]), absent)
        belief[first:last] = np.exp(scores[first:last] - total)
    return belief


def _peaks(belief: np.ndarray) -> np.ndarray:
    """Smoothed, so that a broad peak with more belief beats a narrow one."""
    return np.convolve(belief, np.hanning(2 * _TOLERANCE + 1), "same") * (belief > 0)


def _near(belief: np.ndarray, frame: int, tolerance: int = _TOLERANCE) -> float:
    return float(belief[max(frame - tolerance, 0) : frame + tolerance + 1].sum())
