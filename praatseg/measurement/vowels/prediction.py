"""Formants by linear prediction at many ceilings, from one spectrum for each frame.

Praat resamples a sound for each ceiling. Selective linear prediction (Makhoul, 1975) fits the same model to
a part of the power spectrum, which is far cheaper. The window and the pre-emphasis are Praat's.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from praatseg.audio.sound import RATE, Audio

#: Seconds, as Praat states it. The Gaussian window is twice as long.
WINDOW = 0.025
_SIZE = 1024
FREQUENCIES = np.fft.rfftfreq(_SIZE, 1 / RATE)
#: Five formants below the ceiling take ten poles. One more, in a band that is wider to match, takes up the
#: slope of the spectrum, which else pulls at the formants.
_POLES, _BAND_PER_CEILING = 11, 1.1
_EMPHASIS, _EMPHASIS_FROM = 0.98, 50.0
#: Hz. A pole this near to either end of the band is no formant.
_EDGE = 50.0
#: A recording's band ends where the spectrum falls by this many dB within this many Hz, and stays down.
_CLIFF_DEPTH, _CLIFF_WIDTH = 25.0, 500.0
_LOWEST_CLIFF = 3000.0
#: Hz. The stretch below the end of a band whose level stands for the band's.
_TOP_STRETCH = 1000.0
#: The share of half the sample rate that an anti-aliasing filter leaves alone.
_PASSBAND = 0.94


def power_spectra(audio: Audio, times: np.ndarray) -> np.ndarray:
    """Pre-emphasised spectra at `FREQUENCIES`, in one more axis than `times` has."""
    size = round(2 * WINDOW * RATE)
    centres = np.rint((times - audio.start) * RATE).astype(int)
    places = centres[..., None] + np.arange(-size // 2 - 1, size // 2)
    inside = (places >= 0) & (places < len(audio.samples))
    frames = np.zeros(places.shape)
    frames[inside] = audio.samples[places[inside]]
    window = np.exp(-48 * ((np.arange(size) + 0.5) / size - 0.5) ** 2) - np.exp(-12)
    spectra = np.fft.rfft((frames[..., 1:] - _EMPHASIS * frames[..., :-1]) * window, _SIZE)
    return spectra.real**2 + spectra.imag**2


def band_top(spectra: np.ndarray, sample_rate: float) -> float:
    """The frequency at which the speech in these spectra ends: about 3400 Hz on the telephone.

    The sample rate does not tell, since telephone speech is often stored at a higher one.
    """
    highest = min(_PASSBAND * sample_rate / 2, RATE / 2)
    level = 10 * np.log10(spectra.reshape(-1, len(FREQUENCIES)).mean(axis=0) + 1e-30)
    loudest_above = np.maximum.accumulate(level[::-1])[::-1]
    width, stretch = _bins(_CLIFF_WIDTH), _bins(_TOP_STRETCH)
    for edge in range(_bins(_LOWEST_CLIFF), min(_bins(highest), len(level) - width), 4):
        usual = np.median(level[edge - stretch : edge])
        if loudest_above[edge + width] < usual - _CLIFF_DEPTH:
            last = np.flatnonzero(level > usual - _CLIFF_DEPTH / 3)[-1]
            return min(max(float(FREQUENCIES[last]), _LOWEST_CLIFF), highest)
    return highest


def resonances(spectra: np.ndarray, ceilings: Sequence[float], top: float) -> tuple[np.ndarray, np.ndarray]:
    """The frequencies and bandwidths of F1 to F3, in Hz, as (ceilings, frames, 3). NaN for none.

    Above `top` the spectrum is continued level. The poles that belong there then stay there, and do not
    crowd in among the formants below.
    """
    if top < FREQUENCIES[-1]:
        last = spectra[:, (top - _TOP_STRETCH < FREQUENCIES) & (top >= FREQUENCIES)]
        spectra = np.where(top < FREQUENCIES, np.exp(np.log(last + 1e-30).mean(axis=1))[:, None], spectra)
    bands = np.minimum(_BAND_PER_CEILING * np.array(ceilings), RATE / 2)
    lags = spectra @ np.stack([_to_autocorrelation(band) for band in bands])
    lags /= lags[..., :1] + 1e-30
    lags[..., 0] = 1 + 1e-9  # keeps the equations solvable for silence and for a pure tone
    order = np.arange(_POLES)
    companion = np.zeros((*lags.shape[:2], _POLES, _POLES))
    companion[..., 0, :] = np.linalg.solve(lags[..., abs(order[:, None] - order)], lags[..., 1:, None])[
        ..., 0
    ]
    companion[..., order[1:], order[:-1]] = 1
    poles, bands = np.linalg.eigvals(companion), bands[:, None, None]
    frequencies = np.angle(poles) / np.pi * bands
    bandwidths = -np.log(abs(poles) + 1e-12) * 2 * bands / np.pi
    is_formant = (frequencies > _EDGE) & (frequencies < bands - _EDGE)
    lowest = np.argsort(np.where(is_formant, frequencies, np.inf), axis=-1)[..., :3]
    frequencies, bandwidths = np.where(is_formant, [frequencies, bandwidths], np.nan)
    return np.take_along_axis(frequencies, lowest, -1), np.take_along_axis(bandwidths, lowest, -1)


def _bins(frequency: float) -> int:
    return round(frequency / FREQUENCIES[1])


@cache
def _to_autocorrelation(band: float) -> np.ndarray:
    """Takes a spectrum to the autocorrelation of the sound, resampled to end at `band` and pre-emphasised."""
    weights = np.clip((band - FREQUENCIES) / FREQUENCIES[1] + 0.5, 0, 1)
    weights[0] = 0.5

    def gain(factor: float, nyquist: float) -> np.ndarray:
        return 1 + factor**2 - 2 * factor * np.cos(np.pi * FREQUENCIES / nyquist)

    weights *= gain(np.exp(-np.pi * _EMPHASIS_FROM / band), band) / gain(_EMPHASIS, RATE / 2)
    return weights[:, None] * np.cos(np.pi * FREQUENCIES[:, None] / band * np.arange(_POLES + 1))
