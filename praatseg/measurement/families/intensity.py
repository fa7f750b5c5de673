"""Praat's To Intensity, with its standard settings."""

from __future__ import annotations

from typing import Any

from praatseg.measurement.family import Cell, Family, Reading, Take

_PITCH_FLOOR = 100.0
#: dB. Praat gives -300 for digital silence, and interpolates towards that. No recording is this quiet.
_QUIETEST = -100.0


def _measure(take: Take) -> dict[int, Reading]:
    from parselmouth.praat import call

    from praatseg.measurement import acoustics

    def analyse(sound: Any, step: float) -> acoustics.Query:
        intensity = sound.to_intensity(_PITCH_FLOOR, step)

        def query(start: float, end: float) -> Reading:
            found = {
                "intensity_mean": call(intensity, "Get mean", start, end, "energy"),
                "intensity_mid": intensity.get_value((start + end) / 2),
            }
            heard: dict[str, Cell] = {name: value for name, value in found.items() if not value < _QUIETEST}
            return Reading(heard, acoustics.DIGITAL_SILENCE if len(heard) < len(found) else "")

        return query

    return acoustics.query_intervals(take, analyse, window=6.4 / _PITCH_FLOOR, step=0.8 / _PITCH_FLOOR)


INTENSITY = Family(
    name="intensity",
    title="Intensity",
    help="Add Praat's intensity: mean and midpoint.",
    columns=lambda settings: ("intensity_mean", "intensity_mid"),
    measure=_measure,
)
