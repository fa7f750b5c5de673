"""Log-mel input features of the BLSTM, at a 10 ms hop.

48 mel bands from a 24 ms window show formants; 8 bands from each of two 8 ms windows show bursts.
Bands end at 7.6 kHz, below where resamplers differ, and levels count from the chunk's own peak, so
neither the sample rate nor the gain matters. Models depend on every number here: to change one, add
a new kind of input beside this one.
"""

from functools import cache

import numpy as np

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


def band_powers(samples: np.ndarray, centres: np.ndarray | None = None) -> np.ndarray:
    """Powers, frames by `WIDTH`. Frame `i` is centred `(i + 0.5) * HOP` samples in, or at `centres[i]`."""
    chosen = slice(HOP // 2, None, HOP) if centres is None else centres
    frames = _every_window(samples)[chosen]
    window, fine_bank = _filters(_LONG, FINE_BANDS)
    # Only with this norm does NumPy stay in single precision.
    fine = np.fft.rfft(frames * window, norm="forward").view(np.float32)
    early, late = ((_LONG - _SHORT) // 2 + shift for shift in (-HOP // 4, HOP // 4))
    pairs = np.concatenate([frames[:, early : early + _SHORT], frames[:, late : late + _SHORT]], axis=1)
    bursts = pairs.reshape(-1, _SHORT) @ _short_transform()
    bursts = np.square(bursts, out=bursts) @ _filters(_SHORT, BURST_BANDS)[1]
    return np.concatenate(
        [np.square(fine, out=fine) @ fine_bank, bursts.reshape(-1, 2 * BURST_BANDS)], axis=1
    )


def _every_window(samples: np.ndarray) -> np.ndarray:
    """A long window centred on each sample, of the sound scaled to a peak of 1 and mirrored at its ends."""
    centred = samples - samples.mean()
    scaled = (centred / max(float(centred.max()), -float(centred.min()), 1e-30)).astype(
        np.float32, copy=False
    )
    half = _LONG // 2
    # On a single word, `np.pad` and `sliding_window_view` would take a fifth of the time.
    if len(scaled) > half:
        padded = np.concatenate([scaled[half:0:-1], scaled, scaled[-2 : -half - 2 : -1]])
    else:
        padded = np.pad(scaled, half, mode="reflect")
    return np.ndarray((len(scaled) + 1, _LONG), np.float32, padded.data, strides=2 * padded.strides)


def levels(powers: np.ndarray, gain: float = 1.0) -> np.ndarray:
    """Log powers from 70 dB under the loudest frame, scaled to about -2 .. 2."""
    peak = max(float(powers[:, :FINE_BANDS].sum(axis=1).max()), 1e-20)
    return (np.log(powers * np.float32(gain / peak) + np.float32(_FLOOR)) + 10) / 3
