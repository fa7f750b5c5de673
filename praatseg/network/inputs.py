"""Log-mel input features of the BLSTM, at a 10 ms hop.

48 mel bands from a 24 ms window show formants; 8 bands from each of two 8 ms windows show bursts.
Bands end at 7.6 kHz, below where resamplers differ, and levels count from the chunk's own peak, so
neither the sample rate nor the gain matters. Models depend on every number here: to change one, add
a new kind of input beside this one.
"""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from praatseg.audio.sound import RATE

HOP = 160
STEP = HOP / RATE
FINE_BANDS, BURST_BANDS = 48, 8
WIDTH = FINE_BANDS + 2 * BURST_BANDS
_LONG, _SHORT = 384, 128
_FLOOR = 1e-7


def _knots(bands: int) -> np.ndarray:
    return np.geomspace(700 + 40, 700 + 7600, bands + 2) - 700


def band_frequencies() -> np.ndarray:
    """The centre of each input's band, in Hz."""
    return np.concatenate([_knots(bands)[1:-1] for bands in (FINE_BANDS, BURST_BANDS, BURST_BANDS)])


@cache
def _filters(size: int, bands: int) -> tuple[np.ndarray, np.ndarray]:
    """A window, and the matrix from squared real and imaginary parts to band powers."""
    hertz, knots = np.fft.rfftfreq(size, 1 / RATE), _knots(bands)
    triangles = np.array([np.interp(hertz, knots[i : i + 3], [0, 1, 0]) for i in range(bands)])
    # Rumble must not set the peak, and weak fricatives must stay above the floor.
    emphasis = hertz**2 / (hertz**2 + 150**2) * np.hypot(1, hertz / 1000)
    window = np.sin(np.pi * (np.arange(size) + 0.5) / size) ** 2
    return window.astype(np.float32), np.repeat((triangles * emphasis).T, 2, axis=0).astype(np.float32)


@cache
def _short_transform() -> np.ndarray:
    """The window and the Fourier transform as one matrix, which at this size is quicker than an FFT."""
    return np.fft.rfft(np.diag(_filters(_SHORT, BURST_BANDS)[0]), norm="forward").view(np.float32)


def _powers(frames: np.ndarray, bands: int) -> np.ndarray:
    window, bank = _filters(frames.shape[1], bands)
    if frames.shape[1] == _SHORT:
        parts = np.ascontiguousarray(frames) @ _short_transform()
        return np.square(parts, out=parts) @ bank
    # Only with this norm does NumPy stay in single precision.
    parts = np.fft.rfft(frames * window, norm="forward").view(np.float32)
    return np.square(parts, out=parts) @ bank


def band_powers(samples: np.ndarray, centres: np.ndarray | None = None) -> np.ndarray:
    """Powers, frames by `WIDTH`. Frame `i` is centred `(i + 0.5) * HOP` samples in, or at `centres[i]`."""
    centred = samples - samples.mean()
    scaled = (centred / max(float(np.abs(centred).max()), 1e-30)).astype(np.float32, copy=False)
    padded = np.pad(scaled, _LONG // 2, mode="reflect")
    chosen = slice(HOP // 2, None, HOP) if centres is None else centres
    frames = sliding_window_view(padded, _LONG)[chosen]
    early, late = ((_LONG - _SHORT) // 2 + shift for shift in (-HOP // 4, HOP // 4))
    return np.hstack(
        [
            _powers(frames, FINE_BANDS),
            _powers(frames[:, early : early + _SHORT], BURST_BANDS),
            _powers(frames[:, late : late + _SHORT], BURST_BANDS),
        ]
    )


def levels(powers: np.ndarray, gain: float = 1.0) -> np.ndarray:
    """Log powers from 70 dB under the loudest frame, scaled to about -2 .. 2."""
    peak = max(float(powers[:, :FINE_BANDS].sum(axis=1).max()), 1e-20)
    return (np.log(powers * np.float32(gain / peak) + np.float32(_FLOOR)) + 10) / 3
