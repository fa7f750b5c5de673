"""The candidate analyses of one vowel, and how good each looks by itself.

As in Fast Track (Barreda, 2021), the right ceiling gives smooth tracks. It also gives narrow formants.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from praatseg.audio.sound import RATE
from praatseg.audio.source import Source
from praatseg.core.tiers import Interval
from praatseg.measurement.acoustics import DIGITAL_SILENCE, read_chunks
from praatseg.measurement.vowels.corrections import CEILINGS
from praatseg.measurement.vowels.prediction import WINDOW, band_top, power_spectra, resonances

#: The frames, as shares of the vowel's duration.
FRAMES = np.linspace(0.1, 0.9, 17)
#: The tracks are smoothed by the first terms of a discrete cosine transform.
_BASIS = np.cos(np.pi * (np.arange(len(FRAMES))[:, None] + 0.5) / len(FRAMES) * np.arange(5))
#: A frame this far from the smooth track, in log Hz, counts half.
_STRAY = 0.05
_ROUGHNESS_WEIGHT, _BANDWIDTH_WEIGHT = 0.5, 2.0
#: An F1 or F2 that is broader than this, in Hz, is likely a spare pole in a gap between formants.
_BROAD, _BROAD_WEIGHT = 300.0, 6.0
#: F3 lies near half the right ceiling, and well under that only in r-coloured vowels.
_HIGHEST_F3, _F3_SPREAD = 0.55, 0.1
#: Hz. What a formant that was not found counts as.
_MISSING_FREQUENCY, _MISSING_BANDWIDTH = 5000.0, 2000.0
_VOWELS_FOR_BAND = 200
_TRUSTED_SHARE = 0.93


class Candidates(NamedTuple):
    #: The smooth F1 to F3 at each of `CEILINGS` in log Hz, as (ceilings, 3, terms). See `tracks_at`.
    terms: np.ndarray
    costs: np.ndarray
    #: Hz. The recording has no speech above this.
    top: float

    @property
    def highest(self) -> float:
        """Hz. A formant that is found above this may be just the edge of the band."""
        return _TRUSTED_SHARE * self.top


def tracks_at(terms: np.ndarray, shares: Sequence[float] | np.ndarray) -> np.ndarray:
    """The log frequencies at some of `FRAMES`. They take the place of the last axis of `terms`."""
    return terms @ _BASIS[abs(FRAMES - np.array(shares)[:, None]).argmin(axis=1)].T.astype(terms.dtype)


def find_candidates(
    source: Source, intervals: Sequence[Interval], progress: Callable[[float], None] = lambda part: None
) -> Iterator[Candidates | str]:
    """For each of the rising `intervals`, its candidates, or the reason why it has none."""
    for audio, chunk in read_chunks(source, intervals, margin=2 * WINDOW):
        edges = np.array([intervals[index][:2] for index in chunk])
        times = edges[:, :1] + FRAMES * np.diff(edges)
        sample = times[:: len(times) // _VOWELS_FOR_BAND + 1, ::4]
        top = band_top(power_spectra(audio, sample), source.sample_rate)
        for index, frames in zip(chunk, times, strict=True):
            spectra = power_spectra(audio, frames)
            first, last = np.rint((frames[[0, -1]] - audio.start) * RATE).astype(int).clip(0)
            inside = audio.samples[first:last]
            if intervals[index].end - intervals[index].start < WINDOW - 1e-6:
                yield f"shorter than {WINDOW * 1000:g} ms"
            elif not len(inside) or inside.min() == inside.max():
                yield DIGITAL_SILENCE
            else:
                yield _candidates(spectra, top)
            if index % 50 == 0:
                progress(index / len(intervals))


def _candidates(spectra: np.ndarray, top: float) -> Candidates:
    frequencies, bandwidths = resonances(spectra, CEILINGS, top)
    tracks = np.log(np.nan_to_num(frequencies, nan=_MISSING_FREQUENCY)).swapaxes(1, 2)
    roughness = ((tracks - tracks @ _BASIS @ np.linalg.pinv(_BASIS)) ** 2).mean(axis=(1, 2))
    terms = _smooth(tracks)
    costs = _ROUGHNESS_WEIGHT * np.log(roughness + 1e-5)
    widths = np.log(np.nan_to_num(bandwidths, nan=_MISSING_BANDWIDTH) + 1)
    costs += _BANDWIDTH_WEIGHT * widths.mean(axis=(1, 2))
    costs += _BROAD_WEIGHT * np.maximum(widths[..., :2] - np.log(_BROAD), 0).mean(axis=(1, 2))
    too_high = np.maximum(terms[:, 2, 0] - np.log(_HIGHEST_F3 * np.array(CEILINGS)), 0)
    costs += 0.5 * (too_high / _F3_SPREAD) ** 2
    return Candidates(terms.astype(np.float32), costs.astype(np.float32), top)


def _smooth(tracks: np.ndarray) -> np.ndarray:
    """The terms of a fit that a few stray frames do not move: it starts from a running median."""
    padded = np.pad(tracks, [(0, 0), (0, 0), (2, 2)], mode="symmetric")
    smooth = np.sort(np.lib.stride_tricks.sliding_window_view(padded, 5, axis=-1))[..., 2]
    for _ in range(2):
        weighted = _BASIS.T / (1 + ((tracks - smooth) / _STRAY) ** 2)[..., None, :]
        terms = np.linalg.solve(weighted @ _BASIS, weighted @ tracks[..., None])[..., 0]
        smooth = terms @ _BASIS.T
    return terms
