"""Speech as it is recorded outside a studio: in a room, in noise, with others talking, on a phone."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from praatseg.network.inputs import HOP
from praatseg.training.brnn.augment import Augmenter, Recordings, convolve
from recipes.brnn.rooms import clarity

#: So many clips in a row share their surroundings, as the sentences of one recording do.
_CLIPS_IN_ONE_PLACE = 3
_CODEC_BLOCK = 320


class Field(NamedTuple):
    """The shares of the clips that are put in a room, and in loud noise if they are not."""

    rooms: float
    noise: float


class FieldAugmenter(Augmenter):
    """`recordings.rooms` are used as they are. `talkers` are heard from further off, and have no labels."""

    def __init__(
        self,
        random: np.random.Generator,
        strength: float,
        recordings: Recordings,
        field: Field,
        talkers: Sequence[np.ndarray],
    ) -> None:
        super().__init__(random, strength, recordings)
        self.field, self.talkers = field, talkers
        self.clips_heard = 0
        self.room: np.ndarray | None = None
        #: Of the last clip, in dB, as `Conditions` defines them.
        self.clarity = self.signal_to_noise = np.inf

    def _record(self, samples: np.ndarray) -> np.ndarray:
        random = self.random
        if self.clips_heard % _CLIPS_IN_ONE_PLACE == 0:
            self.room = self._pick(self.recordings.rooms) if random.random() < self.field.rooms else None
        self.clips_heard += 1
        self.clarity = np.inf
        if self.room is not None:
            samples, self.clarity = convolve(samples, self.room), clarity(self.room)
        level = float(samples.std())
        is_noisy = random.random() < (self.field.noise if self.room is None else 0.2)
        if not is_noisy:
            loudness = self._decibels(-65, -30)
        else:
            loudness = self._decibels(-22, -3) if self.room is None else self._decibels(-30, -8)
        noise = self._excerpt(self.backgrounds, len(samples)) * (level * loudness)
        self.signal_to_noise = _speech_decibels(samples) - _noise_decibels(noise)
        samples = samples + noise
        if random.random() < 0.06:
            talker = convolve(self._excerpt(self.talkers, len(samples)), self._pick(self.recordings.rooms))
            samples += talker * (level / (talker.std() + 1e-9) * self._decibels(-32, -16))
        self._add_hum_and_knocks(samples, level)
        if random.random() < 0.08:
            samples = self._with_automatic_gain(samples)
        if random.random() < 0.05:
            limit = float(np.abs(samples).max()) * self._decibels(-18, -2)
            samples = samples.clip(-limit, limit)
        if random.random() < 0.08:
            samples = self._compressed(samples)
        return samples

    def _with_automatic_gain(self, samples: np.ndarray) -> np.ndarray:
        """The recorder turns loud stretches down, and so turns pauses and echoes up."""
        power = uniform_filter1d(samples.astype(float) ** 2, int(self.random.integers(1500, 8000)))
        gain = (power / power.max() + self._decibels(-60, -30)) ** -self.random.uniform(0.1, 0.35)
        return (samples * gain).astype(np.float32)

    def _compressed(self, samples: np.ndarray) -> np.ndarray:
        """As a lossy codec does, rounds each short spectrum so coarsely that its weak parts are lost."""
        hop = _CODEC_BLOCK // 2
        window = np.sin(np.pi * (np.arange(_CODEC_BLOCK) + 0.5) / _CODEC_BLOCK).astype(np.float32)
        halves = np.pad(samples, (hop, hop + -len(samples) % hop)).reshape(-1, hop)
        spectra = fft.dct(np.hstack([halves[:-1], halves[1:]]) * window, norm="ortho")
        masking = uniform_filter1d(np.abs(spectra), 24, axis=1) + 0.05 * np.abs(spectra).mean(axis=1)[:, None]
        steps = masking * self.random.uniform(0.5, 2.5) + 1e-9
        blocks = fft.idct(np.round(spectra / steps) * steps, norm="ortho") * window
        return (blocks[:-1, hop:] + blocks[1:, :hop]).ravel()[: len(samples)].astype(np.float32)


def _frame_powers(samples: np.ndarray) -> np.ndarray:
    """Above about 200 Hz, since rumble hides no speech."""
    kept = samples - uniform_filter1d(samples, 50)
    return np.square(kept[: len(kept) // HOP * HOP]).reshape(-1, HOP).mean(axis=1) + 1e-20


def _speech_decibels(samples: np.ndarray) -> float:
    powers = _frame_powers(samples)
    return float(10 * np.log10(powers[powers > powers.max() / 1000].mean()))


def _noise_decibels(noise: np.ndarray) -> float:
    return float(10 * np.log10(np.median(_frame_powers(noise))))
