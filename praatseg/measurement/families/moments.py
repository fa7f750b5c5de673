"""Spectral moments (Forrest et al., 1988), computed by Praat.

Praat's steps are Extract part (Hamming window), To Spectrum (fast), zero below the floor, and the
queries with a power of 2.
"""

from __future__ import annotations

from typing import Any

from praatseg.core.messages import warn
from praatseg.measurement.family import Family, Option, Reading, Take

#: Hz. The energy of [s] reaches this far, and a lower band shifts all its moments.
_SIBILANT_BAND = 10_000
_SHORTEST = 0.005


def _measure(take: Take) -> dict[int, Reading]:
    from praatseg.measurement import acoustics

    rate, floor = take.source.sample_rate, take.settings["moments_floor"]
    if rate / 2 < _SIBILANT_BAND:
        warn(
            f"Sounds sampled at {rate:g} Hz end at {rate / 2:g} Hz, which cuts off part of [s]. Compare "
            "their moments only with those of sounds at the same rate."
        )

    def analyse(sound: Any, step: float) -> acoustics.Query:
        mono = sound.convert_to_mono()
        return lambda start, end: _moments(mono, start, end, take.settings["moments_window"], floor)

    return acoustics.query_intervals(take, analyse, window=_SHORTEST, step=_SHORTEST, is_mixed=True)


def _moments(sound: Any, start: float, end: float, window: float, floor: float) -> Reading:
    import numpy as np

    from praatseg.measurement.acoustics import DIGITAL_SILENCE

    middle, half = (start + end) / 2, min(window, end - start) / 2
    if 2 * half < _SHORTEST - 1e-9:
        return Reading(reason=f"shorter than {_SHORTEST * 1000:g} ms")
    part = sound.extract_part(middle - half, middle + half)
    # The old Praat inside Parselmouth puts its window half a sample off centre.
    part.values *= 0.54 - 0.46 * np.cos(2 * np.pi * (np.arange(part.n_samples) + 0.5) / part.n_samples)
    spectrum = part.to_spectrum()
    if floor >= spectrum.fmax:
        return Reading(reason="the sound ends below the moments' floor")
    spectrum.values[:, spectrum.xs() < floor] = 0
    power = (spectrum.values**2).sum(axis=0)
    if not power.any():
        return Reading(reason=DIGITAL_SILENCE)
    return Reading(
        {
            "cog": spectrum.get_centre_of_gravity(2),
            "sd": spectrum.get_standard_deviation(2),
            "skewness": spectrum.get_skewness(2),
            "kurtosis": spectrum.get_kurtosis(2),
            "peak": float(spectrum.xs()[power.argmax()]),
        }
    )


MOMENTS = Family(
    name="moments",
    title="Spectral moments",
    help="Add Praat's spectral moments and peak about the midpoint, for fricatives.",
    columns=lambda settings: ("cog", "sd", "skewness", "kurtosis", "peak"),
    options=(
        Option(
            name="moments_window",
            default=0.04,
            low=0.005,
            high=1,
            unit="s",
            help="The length of the Hamming window. A shorter interval is taken whole.",
        ),
        Option(
            name="moments_floor",
            default=500.0,
            low=0,
            high=5000,
            unit="Hz",
            help="Lower frequencies, which hold voicing and hum, are left out of the moments.",
        ),
    ),
    measure=_measure,
)
