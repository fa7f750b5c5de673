"""Room responses to train on: the measured ones, varied, and simulated ones."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import soxr
from scipy import fft

from praatseg.audio.io import read_audio
from praatseg.audio.sound import RATE

#: The buildings that training never hears. Settings are chosen on the first, and the others only scored.
DEVELOPMENT_BUILDINGS = ("ranch_house",)
TEST_BUILDINGS = ("arroyo_house", "colonial_bedroom", "old_home")
_LENGTH = RATE * 8 // 10
#: Samples. What arrives later than this is a reflection.
_DIRECT = 48
#: Hz. A simulated room has a reverberation time for each, with smooth changes between them.
_BANDS = (150, 600, 2000, 7000)


def measured(folder: Path) -> list[np.ndarray]:
    held_out = DEVELOPMENT_BUILDINGS + TEST_BUILDINGS
    paths = sorted(path for path in folder.glob("*.flac") if not path.name.startswith(held_out))
    return [read_audio(path).samples for path in paths]


def responses(real: Sequence[np.ndarray], count: int, random: np.random.Generator) -> list[np.ndarray]:
    """Half are simulated. Each has unit energy, and its direct sound first, so labels keep their times."""
    made = (_simulated(random) if n % 2 else _varied(real[n // 2 % len(real)], random) for n in range(count))
    return [_trimmed(response) for response in made]


def clarity(response: np.ndarray) -> float:
    """C20 in dB: the energy of the first 20 ms, against that of the rest."""
    early, late = np.split(response.astype(float) ** 2, [RATE * 21 // 1000])
    return float(10 * np.log10(early.sum() / (late.sum() + 1e-9)))


def _reverberation_time(random: np.random.Generator) -> float:
    """Seconds in which the sound falls by 60 dB. Most furnished rooms take 0.3 to 0.8."""
    return float(random.lognormal(np.log(0.55), 0.4))


def _varied(response: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The room made larger or smaller, damped if it is a great hall, and the microphone moved."""
    response = soxr.resample(response, RATE * random.uniform(0.8, 1.25), RATE)[:_LENGTH].copy()
    left = np.cumsum(response[::-1] ** 2)[::-1]
    own = 3 * (np.argmax(left < left[0] * 10**-2.5) - np.argmax(left < left[0] * 10**-0.5)) / RATE
    damping = max(1 / (1.3 * _reverberation_time(random)) - 1 / max(own, 0.05), 0)
    response *= 10 ** (-3 * damping * np.arange(len(response)) / RATE)
    if random.random() < 0.5:
        response[_DIRECT:] *= 10 ** (random.uniform(-14, 3) / 20)
    return response


def _simulated(random: np.random.Generator) -> np.ndarray:
    """Reflections that grow denser with time, as those of image sources do, and decay band by band."""
    times = np.arange(_LENGTH) / RATE
    density = np.minimum(((times + 0.005) / random.uniform(0.02, 0.12)) ** 2, 1)
    reflections = random.standard_normal(_LENGTH) * (random.random(_LENGTH) < density) / np.sqrt(density)
    reflections *= 1 - np.exp(-times / random.uniform(0.0005, 0.012))
    spectrum, pitch = fft.rfft(reflections), np.log(fft.rfftfreq(_LENGTH, 1 / RATE) + 1)
    slope = np.linspace(1, -1, len(_BANDS)) * random.uniform(-0.15, 0.4)
    lengths = _reverberation_time(random) * np.exp(slope + random.normal(0, 0.12, len(_BANDS)))
    response = np.zeros(_LENGTH)
    for weights, seconds in zip(np.eye(len(_BANDS)), lengths, strict=True):
        band = fft.irfft(spectrum * np.interp(pitch, np.log(_BANDS), weights))
        response += band * 10 ** (random.normal(0, 2.5) / 20 - 3 * times / seconds)
    # The ratio of direct to reverberant energy, from across a room to an arm's length.
    response *= 10 ** (-random.uniform(-20, 8) / 20) / np.linalg.norm(response)
    response[random.integers(4, 20)] += 1
    return response


def _trimmed(response: np.ndarray) -> np.ndarray:
    """Without the tail that is 55 dB down, which only costs time."""
    left = np.cumsum(response[::-1].astype(float) ** 2)[::-1]
    return (response[left > left[0] * 10**-5.5] / np.sqrt(left[0])).astype(np.float32)
