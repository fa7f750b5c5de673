"""A small network that reads the sound round a stop in steps of 1 ms. `recipes/stops.py` trains it.

It is a stack of dilated convolutions with residual connections, run here in NumPy.
"""

from __future__ import annotations

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view

from praatseg.audio.sound import RATE
from praatseg.models.store import load_model

MODEL = "stops"
#: Samples from one frame to the next: 1 ms. The sound has MARGIN more frames at either end than the inputs.
HOP, MARGIN = RATE // 1000, 32
#: The outputs. The first three score each frame as that event, and the last is the logit of being voiced.
CLOSURE, BURST, ONSET, VOICED = range(4)
DILATIONS = (1, 2, 4, 8, 16, 32, 48)
#: Hz. A 4 ms window places a burst, and a 16 ms window tells a voice bar from rumble.
_SHORT_BANDS = (0, 400, 800, 1300, 2000, 2800, 3700, 5000, 6400, 7600)
_LONG_BANDS = (0, 70, 130, 200, 300, 450, 700, 1200)
_LOW_RATE = 4000
#: In samples at that rate: the periods from 500 down to 70 Hz, and the 10 ms that are compared.
_PERIODS, _COMPARED = np.arange(8, 58), 40
_FLOOR = 1e-8
INPUTS = len(_SHORT_BANDS) + len(_LONG_BANDS) + 2


def network_inputs(samples: np.ndarray, start: float, end: float) -> np.ndarray:
    """Frames by INPUTS. `start` and `end` are the stop's edges in its phone tier, counted in frames."""
    low = soxr.resample(samples, RATE, _LOW_RATE)
    frames = np.arange(MARGIN, len(samples) // HOP - MARGIN)
    short = _band_powers(samples, RATE, frames, 4, _SHORT_BANDS)
    long = _band_powers(low, _LOW_RATE, frames, 16, _LONG_BANDS)
    powers = np.hstack([short, long]) / (short.sum(axis=1).max() + 1e-30)
    edges = np.tanh((frames[:, None] - MARGIN - np.array([start, end])) / 40)
    return np.hstack([np.log10(powers + _FLOOR) / 2 + 2, periodicity(low, frames), edges]).astype(np.float32)


def formant_levels(inputs: np.ndarray) -> np.ndarray:
    """Each frame's level in its loudest band from 400 to 3700 Hz, in dB."""
    return 20 * inputs[:, 1:6].max(axis=1)


def periodicity_ahead(inputs: np.ndarray) -> np.ndarray:
    return inputs[:, -4]


def predict(inputs: np.ndarray) -> np.ndarray:
    """Frames by outputs."""
    model = load_model(None, MODEL)
    hidden = inputs @ model.array("first", INPUTS, None) + model.array("first_bias", None)
    for number, dilation in enumerate(DILATIONS):
        padded = np.pad(hidden, [(dilation, dilation), (0, 0)])
        taps = np.hstack([padded[: len(hidden)], hidden, padded[2 * dilation :]])
        change = taps @ model.array(f"layer_{number}", None, None) + model.array(f"layer_{number}_bias", None)
        hidden = hidden + np.maximum(change, 0)
    return hidden @ model.array("last", None, 4) + model.array("last_bias", 4)


def periodicity(low: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """How well a sound at 4 kHz repeats at its best period, just after each frame and just before it."""
    low = low.astype(float) - np.convolve(low, np.ones(_COMPARED) / _COMPARED, "same")  # takes out rumble
    later = sliding_window_view(np.pad(low, (0, _PERIODS[-1])), len(low))[_PERIODS]
    products, energy = np.cumsum(later * low, axis=1), np.cumsum(low**2)
    rows, periods, places = np.arange(len(_PERIODS))[:, None], _PERIODS[:, None], frames * (_LOW_RATE // 1000)
    best = []
    for first in (places + 0 * periods, places - periods - _COMPARED):
        own, other = (energy[at + _COMPARED] - energy[at] for at in (first, first + periods))
        shared = products[rows, first + _COMPARED] - products[rows, first]
        best.append((shared / np.sqrt(abs(own * other) + (_FLOOR * energy[-1]) ** 2 + 1e-60)).max(axis=0))
    return np.stack(best, axis=1)


def _band_powers(
    samples: np.ndarray, rate: int, frames: np.ndarray, width: int, edges: tuple[int, ...]
) -> np.ndarray:
    """The power between each pair of `edges`, in windows of `width` ms."""
    size = width * rate // 1000
    window = np.hanning(size + 2)[1:-1].astype(np.float32)
    spectra = np.fft.rfft(
        sliding_window_view(samples, size)[frames * (rate // 1000) - size // 2] * window, 2 * size
    )
    bins = [round(edge * 2 * size / rate) for edge in edges]
    return np.add.reduceat((spectra.real**2 + spectra.imag**2)[:, : bins[-1]], bins[:-1], axis=1)
