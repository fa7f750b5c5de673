"""Units of time: their names, and the inference of one that a file does not state.

A unit is given as its count per second. SAMPLES stands for the sample rate.
"""

from __future__ import annotations

import contextlib
import re
import statistics
from collections.abc import Sequence

from praatseg.errors import UsageError
from praatseg.labels.reading.raw import Row
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.sound_info import TIMIT_RATE

SECONDS, FRAMES, MILLISECONDS, HTK_TICKS, SAMPLES = 1.0, 100.0, 1000.0, 1e7, 0.0
UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), SECONDS),
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), MILLISECONDS),
    **dict.fromkeys(("sample", "samples"), SAMPLES),
    **dict.fromkeys(("frame", "frames"), FRAMES),
}
_LONG_FRAMES = 50.0  # 20 ms, as wav2vec 2.0 and its kin have them
_TITLES = {
    SECONDS: "seconds",
    _LONG_FRAMES: "frames of 20 ms",
    FRAMES: "frames of 10 ms",
    MILLISECONDS: "milliseconds",
    HTK_TICKS: "HTK's units of 100 ns",
    SAMPLES: "samples",
}
_ADVICE = "If that is wrong, convert with `time_unit=s`, ms, samples or frames."
#: Seconds. No tier of speech has a median interval as short as the first, and few as long as the second.
_SHORTEST_MEDIAN, _LONGEST_MEDIAN = 0.015, 20.0
#: Whole numbers that differ by this much are likelier to count frames than seconds.
_FEWEST_FRAMES = 3


def parse_time_unit(name: str | None) -> float | None:
    """The unit for a name such as "ms", "samples" or "frames", or for a step such as "20ms"."""
    if name is None:
        return None
    key = name.strip().lower()
    if key in UNITS:
        return UNITS[key]
    if step := re.fullmatch(r"([0-9.,]+) *(s|ms|ns)", key):
        with contextlib.suppress(ValueError, ZeroDivisionError):
            per_second = {"s": 1, "ms": 1e3, "ns": 1e9}[step[2]] / float(step[1].replace(",", "."))
            if 1e-3 <= per_second <= 1e9:
                return per_second
    raise UsageError(
        f"unknown time unit '{name}'. Give s, ms, samples, frames (10 ms) or a step such as 20ms."
    )


def median_duration(rows: Sequence[Row]) -> float:
    """In the rows' own unit. For points it is their mean distance."""
    durations = [row.end - row.start for row in rows if row.end > row.start]
    return statistics.median(durations) if durations else abs(rows[-1].end) / len(rows)


def infer_unit(rows: Sequence[Row], source: LabelSource, usual: float, *, is_sure: bool = False) -> float:
    """The count per second of the rows' unit. A note tells of any doubt, and of any unit but the usual.

    Args:
        rows: The labels of one recording.
        source: Its file. The user's unit comes first, and then the one that fits the sound's length.
        usual: The unit that such files have.
        is_sure: Whether the format or the extension prescribes `usual`, so that a better fit is no reason
            to doubt it.
    """
    unit = source.per_second
    if unit is None:
        unit, is_doubtful = _weigh_evidence(rows, source, usual, is_sure) if rows else (usual, False)
        if unit != usual:
            source.notes.tell(f"times were read as {_TITLES[unit]}, to fit the sound's length. {_ADVICE}")
        elif is_doubtful:
            source.notes.tell(f"times were read as {_TITLES[unit]}, but the file does not say. {_ADVICE}")
    return source.rate if unit == SAMPLES else unit


def _weigh_evidence(
    rows: Sequence[Row], source: LabelSource, usual: float, is_sure: bool
) -> tuple[float, bool]:
    sound = source.sound
    rate = source.sample_rate or (sound.sample_rate if sound else TIMIT_RATE)
    median, last = median_duration(rows), max(row.end for row in rows)
    are_whole = not any(row.start % 1 or row.end % 1 for row in rows)
    if usual == SECONDS:
        is_odd = not is_sure and median >= (_FEWEST_FRAMES if are_whole and rows[1:] else _LONGEST_MEDIAN)
    else:
        is_odd = median / (usual or rate) < _SHORTEST_MEDIAN
    if sound is None:
        return usual, is_odd or not (is_sure or usual in (SECONDS, SAMPLES, HTK_TICKS))

    def coverage(unit: float) -> float:
        return last / (unit or rate) / sound.duration

    def fits(unit: float) -> bool:
        return coverage(unit) <= 1.02 + 0.05 / sound.duration and median / (unit or rate) >= _SHORTEST_MEDIAN

    candidates = [FRAMES, MILLISECONDS, SAMPLES, HTK_TICKS] if are_whole else [MILLISECONDS]
    if are_whole and abs(last / _LONG_FRAMES - sound.duration) <= 0.05:
        candidates.append(_LONG_FRAMES)
    best = max(filter(fits, candidates), key=coverage, default=usual)
    if fits(usual):
        is_outdone = not is_sure and usual != SECONDS and coverage(best) > 0.5 >= coverage(usual)
        return (best if is_outdone else usual), not (is_sure or usual == SECONDS or coverage(usual) > 0.25)
    # Labels that merely overshoot a trimmed sound keep their unit.
    is_supported = coverage(best) > 0.25 or (is_odd and (usual != SECONDS or median >= _LONGEST_MEDIAN))
    return (best if is_supported else usual), is_odd
