"""Praat's To Pitch (autocorrelation; Boersma, 1993), with its standard settings."""

from __future__ import annotations

from typing import Any

from praatseg.errors import UsageError
from praatseg.measurement.family import Family, Option, Reading, Settings, Take

#: A frame is unvoiced under this share of the whole sound's peak.
_SILENCE_THRESHOLD = 0.03


def _measure(take: Take) -> dict[int, Reading]:
    from parselmouth.praat import call

    from praatseg.measurement import acoustics

    floor, ceiling = take.settings["pitch_floor"], take.settings["pitch_ceiling"]
    whole_peak = acoustics.peak_of_long_sound(take.source)

    def analyse(sound: Any, step: float) -> acoustics.Query:
        own_peak = abs(sound.values - sound.values.mean(axis=1, keepdims=True)).max()
        pitch = sound.to_pitch_ac(
            time_step=step,
            pitch_floor=floor,
            pitch_ceiling=ceiling,
            silence_threshold=_SILENCE_THRESHOLD * (whole_peak / own_peak if whole_peak and own_peak else 1),
        )
        # To be voiceless is no failure, so an undefined pitch has no reason to count.
        return lambda start, end: Reading(
            {
                "f0_mean": call(pitch, "Get mean", start, end, "Hertz"),
                "f0_mid": pitch.get_value_at_time((start + end) / 2),
            }
        )

    return acoustics.query_intervals(take, analyse, window=3 / floor, step=3 / floor / 4)


def _check(settings: Settings) -> None:
    if settings["pitch_floor"] >= settings["pitch_ceiling"]:
        raise UsageError("The pitch floor must be under the pitch ceiling.")


PITCH = Family(
    name="pitch",
    title="Pitch",
    help="Add Praat's pitch: mean and midpoint.",
    columns=lambda settings: ("f0_mean", "f0_mid"),
    options=(
        Option(name="pitch_floor", default=75.0, low=20, high=5000, unit="Hz", help="The lowest pitch."),
        Option(name="pitch_ceiling", default=600.0, low=20, high=5000, unit="Hz", help="The highest pitch."),
    ),
    measure=_measure,
    check=_check,
)
