"""Praat's own pitch, intensity and formants of intervals, through Parselmouth.

The commands and their settings are Praat's standard ones: To Pitch (autocorrelation; Boersma, 1993),
To Intensity, and To Formant (burg). They run on the sound at its own sample rate.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from praatseg.audio.source import Source
from praatseg.core.tiers import Interval
from praatseg.errors import AudioError, UsageError, suggest

COLUMNS = {
    "pitch": ("f0_mean", "f0_mid"),
    "intensity": ("intensity_mean", "intensity_mid"),
    "formants": ("f1_mid", "f2_mid", "f3_mid"),
}
PITCH_FLOOR, PITCH_CEILING, FORMANT_CEILING = 75.0, 600.0, 5500.0
#: Seconds. A longer sound is analysed in chunks, each with some context, to bound the memory.
CHUNK_SECONDS, _CONTEXT = 120.0, 1.0
#: Seconds: a multiple of the three time steps and of the sample period, at any whole number of Hz.
_COMMON_STEP = 3
_INTENSITY_PITCH_FLOOR = 100.0
#: A frame is unvoiced under this share of the whole sound's peak.
_SILENCE_THRESHOLD = 0.03

Query = Callable[[float, float], Sequence[float]]


@dataclass(frozen=True)
class Acoustics:
    """Which of `COLUMNS` to measure, with Praat's settings in Hz."""

    kinds: tuple[str, ...] = ()
    pitch_floor: float = PITCH_FLOOR
    pitch_ceiling: float = PITCH_CEILING
    formant_ceiling: float = FORMANT_CEILING

    def __post_init__(self) -> None:
        for kind in self.kinds:
            if kind not in COLUMNS:
                raise UsageError(f"Unknown acoustic measure '{kind}'. {suggest(kind, COLUMNS)}")
        if not 20 <= self.pitch_floor < self.pitch_ceiling <= 5000:
            raise UsageError("The pitch floor must be under the pitch ceiling, and both from 20 to 5000 Hz.")
        if not 1000 <= self.formant_ceiling <= 12_000:
            raise UsageError("The formant ceiling must be from 1000 to 12000 Hz, such as 5000 for men.")

    @property
    def columns(self) -> list[str]:
        return [column for kind, columns in COLUMNS.items() if kind in self.kinds for column in columns]

    def measure(self, source: Source, intervals: Sequence[Interval]) -> list[list[float]]:
        """For each of the rising `intervals`, the values of `columns` in Hz and dB; NaN where undefined."""
        is_long = source.duration > CHUNK_SECONDS
        peak = _peak(source) if is_long and "pitch" in self.kinds else None
        rows = []
        for chunk in _chunks(intervals) if is_long else [intervals]:
            sound = _praat_sound(source, *(_frames_around(source, chunk) if is_long else (0, source.frames)))
            queries = [self._analyse(kind, sound, source, peak) for kind in COLUMNS if kind in self.kinds]
            rows += [[value for query in queries for value in query(start, end)] for start, end, _ in chunk]
        return rows

    def _analyse(self, kind: str, sound: Any, source: Source, peak: float | None) -> Query:
        """`sound` is `source`, or a chunk of it."""
        from parselmouth.praat import call

        # Praat's window and time step, and the sample rate that it analyses at.
        window, step, rate = {
            "pitch": (3 / self.pitch_floor, 3 / self.pitch_floor / 4, source.sample_rate),
            "intensity": (6.4 / _INTENSITY_PITCH_FLOOR, 0.8 / _INTENSITY_PITCH_FLOOR, source.sample_rate),
            "formants": (2 * 0.025, 0.025 / 4, 2 * self.formant_ceiling),
        }[kind]
        if sound.duration <= window:
            return lambda start, end: [math.nan] * len(COLUMNS[kind])
        if sound.n_samples < source.frames:
            # Where the steps fit a sound exactly, rounding decides their number. Tip it as in the whole.
            steps = (1 / rate * round(source.duration * rate) - window) / step
            step *= 1 + math.copysign(1e-12, steps % 1 - 0.5)
        if kind == "pitch":
            own_peak = np.abs(sound.values - sound.values.mean(axis=1, keepdims=True)).max()
            pitch = sound.to_pitch_ac(
                time_step=step,
                pitch_floor=self.pitch_floor,
                pitch_ceiling=self.pitch_ceiling,
                silence_threshold=_SILENCE_THRESHOLD * (peak / own_peak if peak and own_peak else 1),
            )
            return lambda start, end: (
                call(pitch, "Get mean", start, end, "Hertz"),
                pitch.get_value_at_time((start + end) / 2),
            )
        if kind == "intensity":
            intensity = sound.to_intensity(_INTENSITY_PITCH_FLOOR, step)
            return lambda start, end: (
                call(intensity, "Get mean", start, end, "energy"),
                intensity.get_value((start + end) / 2),
            )
        formant = sound.to_formant_burg(step, maximum_formant=self.formant_ceiling)
        return lambda start, end: [
            formant.get_value_at_time(number, (start + end) / 2) for number in (1, 2, 3)
        ]


def _chunks(intervals: Sequence[Interval]) -> Iterator[Sequence[Interval]]:
    first = 0
    for index in range(1, len(intervals) + 1):
        if index == len(intervals) or intervals[index].end - intervals[first].start > CHUNK_SECONDS:
            yield intervals[first:index]
            first = index


def _blocks(source: Source, first: int, last: int) -> Iterator[np.ndarray]:
    """Frames by channels: all of them, as Praat analyses them, or the chosen one."""
    for block in source.raw_blocks(first, last):
        if not np.isfinite(block).all():
            raise AudioError(f"{source.name}: a sample is NaN or infinite. Export the sound again.")
        yield block if source.channel is None else block[:, source.channel - 1 : source.channel]


def _peak(source: Source) -> float:
    blocks = _blocks(source, 0, source.frames)
    return max((float(np.abs(block - block.mean(axis=0)).max()) for block in blocks), default=0.0)


def _frames_around(source: Source, intervals: Sequence[Interval]) -> tuple[int, int]:
    """Praat centres its windows in a sound, so whole steps are cut from either end and the rest stay put."""
    before, after = intervals[0].start - source.start, source.end - intervals[-1].end
    first, cut = (
        round(max((seconds - _CONTEXT) // _COMMON_STEP, 0) * _COMMON_STEP * source.sample_rate)
        for seconds in (before, after)
    )
    return first, source.frames - cut


def _praat_sound(source: Source, first: int, last: int) -> Any:
    from parselmouth import Sound

    blocks = list(_blocks(source, first, last))
    if not blocks:
        raise AudioError(f"{source.name}: it ends before its labels do.")
    return Sound(
        np.concatenate(blocks).T.astype(float), source.sample_rate, source.start + first / source.sample_rate
    )
