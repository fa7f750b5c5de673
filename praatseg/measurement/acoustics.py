"""Gives a recording to the families in pieces, at its own sample rate, to bound the memory used."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from praatseg.audio.polarity import find_polarities
from praatseg.audio.sound import Audio
from praatseg.audio.source import Source
from praatseg.core.messages import warn
from praatseg.core.tiers import Interval
from praatseg.errors import AudioError
from praatseg.measurement.family import Reading, Take

#: Seconds. A longer sound is analysed in chunks, each with some context.
CHUNK_SECONDS, _CONTEXT = 120.0, 1.0
#: Seconds: a multiple of Praat's standard time steps and of the sample period, at any whole number of Hz.
_COMMON_STEP = 3
DIGITAL_SILENCE = "digital silence"

Query = Callable[[float, float], Reading]


def query_intervals(
    take: Take,
    analyse: Callable[[Any, float], Query],
    *,
    window: float,
    step: float,
    rate: float | None = None,
    is_mixed: bool = False,
) -> dict[int, Reading]:
    """A reading for each interval, as Praat would give it after analysing the whole sound.

    Args:
        take: What to measure.
        analyse: Takes a `parselmouth.Sound` and a time step, and returns what reads an interval's values.
        window, step: Praat's window length and time step for that analysis, in seconds.
        rate: The sample rate that Praat analyses at, if it is not the sound's.
        is_mixed: Whether Praat adds the channels up first, so that they could cancel.
    """
    source, intervals = take.source, take.intervals
    rate = rate or source.sample_rate
    is_long = source.duration > CHUNK_SECONDS
    readings: dict[int, Reading] = {}
    for chunk in _chunks(intervals) if is_long else [range(len(intervals))]:
        span = intervals[chunk[0]].start, intervals[chunk[-1]].end
        first, last = _frames_around(source, *span) if is_long else (0, source.frames)
        sound = praat_sound(source, first, last, is_mixed=is_mixed)
        if sound.duration <= window:
            readings |= {index: Reading(reason="the sound is too short") for index in chunk}
            continue
        nudge = 0.0
        if sound.n_samples < source.frames:
            # Where the steps fit a sound exactly, rounding decides their number. Tip it as in the whole.
            steps = (1 / rate * round(source.duration * rate) - window) / step
            nudge = math.copysign(1e-12, steps % 1 - 0.5)
        query = analyse(sound, step * (1 + nudge))
        readings |= {index: query(intervals[index].start, intervals[index].end) for index in chunk}
        take.progress(chunk.stop / len(intervals))
    return readings


def read_chunks(
    source: Source, intervals: Sequence[Interval], margin: float
) -> Iterator[tuple[Audio, range]]:
    """Runs of the rising `intervals`, by index, each with its sound, `margin` seconds wider, at 16 kHz."""
    for chunk in _chunks(intervals):
        yield source.read(intervals[chunk[0]].start - margin, intervals[chunk[-1]].end + margin), chunk


def peak_of_long_sound(source: Source) -> float | None:
    """The greatest amplitude of a sound that is analysed in chunks. None for a shorter one."""
    if source.duration <= CHUNK_SECONDS:
        return None
    blocks = _blocks(source, 0, source.frames)
    return max((float(np.abs(block - block.mean(axis=0)).max()) for block in blocks), default=0.0)


def praat_sound(source: Source, first: int, last: int, *, is_mixed: bool = False) -> Any:
    """Frames `first` up to `last` as a `parselmouth.Sound`. See `query_intervals` for `is_mixed`."""
    from parselmouth import Sound

    samples = _samples(source, first, last)
    if is_mixed:
        samples = _in_phase(samples, source)
    return Sound(samples.T.astype(float), source.sample_rate, source.start + first / source.sample_rate)


def _chunks(intervals: Sequence[Interval]) -> Iterator[range]:
    first = 0
    for index in range(1, len(intervals) + 1):
        if index == len(intervals) or intervals[index].end - intervals[first].start > CHUNK_SECONDS:
            yield range(first, index)
            first = index


def _blocks(source: Source, first: int, last: int) -> Iterator[np.ndarray]:
    """Frames by channels: all of them, as Praat analyses them, or the chosen one."""
    for block in source.raw_blocks(first, last):
        if not np.isfinite(block).all():
            raise AudioError(f"{source.name}: a sample is NaN or infinite. Export the sound again.")
        yield block if source.channel is None else block[:, source.channel - 1 : source.channel]


def _samples(source: Source, first: int, last: int) -> np.ndarray:
    blocks = list(_blocks(source, first, last))
    if not blocks:
        raise AudioError(f"{source.name}: it ends before its labels do.")
    return np.concatenate(blocks)


def _in_phase(samples: np.ndarray, source: Source) -> np.ndarray:
    polarities = find_polarities(samples, source.sample_rate) if samples.shape[1] > 1 else None
    if polarities is None:
        return samples
    warn(f"{source.name}: its channels cancel each other, so they were mixed with their phase put right.")
    return samples * polarities


def _frames_around(source: Source, start: float, end: float) -> tuple[int, int]:
    """Praat centres its windows in a sound, so whole steps are cut from either end and the rest stay put."""
    first, cut = (
        round(max((seconds - _CONTEXT) // _COMMON_STEP, 0) * _COMMON_STEP * source.sample_rate)
        for seconds in (start - source.start, source.end - end)
    )
    return first, source.frames - cut
