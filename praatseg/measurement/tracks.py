"""What an editor draws on a spectrogram: pitch, formants, and one vowel's candidate analyses."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from praatseg.audio.sound import RATE
from praatseg.audio.source import Source
from praatseg.core.tiers import Interval, IntervalTier, TextGrid
from praatseg.errors import UsageError
from praatseg.measurement.families.pitch import PITCH
from praatseg.measurement.vowels.candidates import FRAMES, Candidates, find_candidates, tracks_at
from praatseg.measurement.vowels.choosing import Vowel, choose
from praatseg.measurement.vowels.corrections import CEILINGS, Correction, read_corrections
from praatseg.measurement.vowels.measuring import prior_label, vowel_segments

#: Seconds. Tracks are of no use in a longer view.
LONGEST_STRETCH = 30.0
#: The vowels on either side of a stretch that help to choose its ceilings.
_NEIGHBOURS = 25
_PITCH_FLOOR, _PITCH_CEILING = (float(option.default) for option in PITCH.options)

#: F1, F2 and F3 in Hz, each with a value for each time. None is above the recording's band.
Formants = list[list[float | None]]


@dataclass(frozen=True)
class VowelTracks:
    """One vowel. `dataclasses.asdict` makes it ready for JSON."""

    start: float
    end: float
    label: str
    times: list[float]
    #: The tracks at each ceiling that a person can choose.
    candidates: dict[int, Formants]
    #: The ceiling that praatseg chooses from the vowels near by. A table also learns from the other
    #: recordings, so its `ceiling` can differ.
    automatic: int
    #: A person's ceiling, "excluded", or None.
    correction: Correction | None


def pitch_track(source: Source, start: float, end: float) -> list[tuple[float, float | None]]:
    """Praat's pitch from `start` to `end` seconds, as times and Hz. None is voiceless."""
    from parselmouth import Sound

    _check_stretch(start, end)
    window = 3 / _PITCH_FLOOR
    audio = source.read(start - window, end + window)
    if len(audio.samples) <= window * RATE:
        return []
    pitch = Sound(audio.samples.astype(float), RATE, audio.start).to_pitch_ac(
        pitch_floor=_PITCH_FLOOR, pitch_ceiling=_PITCH_CEILING
    )
    pairs = zip(pitch.xs().tolist(), pitch.selected_array["frequency"].tolist(), strict=True)
    return [(round(time, 4), round(value, 1) or None) for time, value in pairs if start <= time <= end]


def vowel_tracks(
    source: Source, grid: TextGrid, tier: IntervalTier, start: float, end: float
) -> list[VowelTracks]:
    """The vowels of `tier` that lie, at least in part, between `start` and `end`, and can be measured."""
    _check_stretch(start, end)
    pairs = zip(tier.labelled, vowel_segments(tier), strict=True)
    vowels = [(interval, prior_label(segment)) for interval, segment in pairs if segment.kind == "vowel"]
    first = bisect_left(vowels, start, key=lambda vowel: vowel[0].end)
    last = bisect_left(vowels, end, key=lambda vowel: vowel[0].start)
    if first >= last:
        return []
    near = vowels[max(first - _NEIGHBOURS, 0) : last + _NEIGHBOURS]
    found = zip(near, find_candidates(source, [interval for interval, _ in near]), strict=True)
    usable = {
        interval: Vowel(candidates, tier.name or "speaker", label)
        for (interval, label), candidates in found
        if not isinstance(candidates, str)
    }
    if not usable:
        return []
    corrections = read_corrections(grid, tier)
    return [
        _tracks(interval, vowel.candidates, int(ceiling), corrections)
        for (interval, vowel), ceiling in zip(
            usable.items(), choose(list(usable.values())).ceilings, strict=True
        )
        if interval.end > start and interval.start < end
    ]


def _tracks(
    interval: Interval,
    candidates: Candidates,
    automatic: int,
    corrections: Sequence[tuple[float, Correction]],
) -> VowelTracks:
    start, end, label = interval
    tracks = np.exp(tracks_at(candidates.terms, FRAMES)).tolist()
    return VowelTracks(
        start,
        end,
        label,
        (start + FRAMES * (end - start)).round(4).tolist(),
        {
            ceiling: [
                [round(value, 1) if value < candidates.highest else None for value in one] for one in formants
            ]
            for ceiling, formants in zip(CEILINGS, tracks, strict=True)
        },
        automatic,
        next((correction for time, correction in reversed(corrections) if start <= time < end), None),
    )


def _check_stretch(start: float, end: float) -> None:
    if not 0 < end - start <= LONGEST_STRETCH:
        raise UsageError(f"Tracks are drawn for up to {LONGEST_STRETCH:g} s. Zoom in.")
