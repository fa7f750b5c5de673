"""On-the-fly augmentation: speed, tempo, reverberation, noise and channel."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np
import soxr
from scipy import fft

from praatseg.audio.sound import RATE
from praatseg.network.inputs import HOP, band_frequencies, band_powers, levels
from praatseg.network.outputs import SILENCE
from praatseg.training.brnn.clips import LABEL_TARGETS, Clip

T = TypeVar("T")
_NOISE_LENGTH = 2**18
_BACKGROUND_SHARE = 0.03


class Recordings(NamedTuple):
    """Real sound to mix in, at 16 kHz: noises of unit variance, short events of unit peak, room responses."""

    noises: Sequence[np.ndarray] = ()
    events: Sequence[np.ndarray] = ()
    rooms: Sequence[np.ndarray] = ()


class Augmenter:
    """`strength` from 0 to 1 scales how often and how far a clip is changed.

    `noisiness` takes its place for how often a clip gets a room or loud noise.
    """

    def __init__(
        self,
        random: np.random.Generator,
        strength: float = 1.0,
        recordings: Recordings | None = None,
        noisiness: float | None = None,
    ) -> None:
        self.random, self.strength = random, strength
        self.noisiness = strength if noisiness is None else noisiness
        self.recordings = recordings or Recordings()
        self.hertz = band_frequencies()
        self.noises = [self._coloured_noise() for _ in range(24)]
        self.backgrounds = [*self.noises, *self.recordings.noises]
        self.hums = [self._hum() for _ in range(32)]

    def __call__(self, clip: Clip) -> tuple[np.ndarray, np.ndarray]:
        """The network's inputs and targets for one variant of the clip."""
        speed = round(float(np.exp(self.strength * self.random.uniform(-0.17, 0.17))), 2)
        samples = soxr.resample(clip.samples, RATE * speed, RATE, quality="LQ")
        samples /= max(float(np.abs(samples).max()), 1e-30)
        # Padding is silence, which is true to the labels only where the clip ends in silence.
        before, after = (
            int(self.random.uniform(0, 0.4) * RATE) if edge == SILENCE and self._chance(0.5) else 0
            for edge in clip.labels[[0, -1], 0]
        )
        samples = np.pad(samples, (before, after))
        for pause in (samples[:before], samples[len(samples) - after :]):
            if len(pause) > RATE // 10 and self._chance(0.4):
                self._add_breath(pause)
            elif len(pause) > RATE // 5 and self._chance(0.3):
                self._add_event(pause, self._decibels(-30, -3))
        samples = self._record(samples)
        centres = self._uneven_centres(len(samples))
        return self._inputs(samples, centres), clip.targets((centres - before) * speed / RATE)

    def any_of(self, clips: Sequence[Clip]) -> tuple[np.ndarray, np.ndarray]:
        """A variant of one of the clips, or now and then no speech at all."""
        if self.random.random() < _BACKGROUND_SHARE:
            return self._background()
        return self(self._pick(clips))

    def _background(self) -> tuple[np.ndarray, np.ndarray]:
        """Noise or hum with no speech, which is as loud as speech once scaled to its own peak."""
        length = int(self.random.uniform(1, 3) * RATE)
        samples = self._excerpt(self.backgrounds, length) * self._decibels(-50, 0)
        if self.random.random() < 0.4:
            self._add_event(samples, self._decibels(0, 30))
        if self.random.random() < 0.65:
            samples += self._excerpt(self.hums, length) * self._decibels(-30, 20)
        inputs = self._inputs(samples, None)
        return inputs, np.zeros((len(inputs), LABEL_TARGETS.stop), np.float32)

    def _pick(self, items: Sequence[T]) -> T:
        return items[int(self.random.integers(len(items)))]

    def _chance(self, probability: float) -> bool:
        return self.random.random() < probability * self.strength

    def _decibels(self, low: float, high: float) -> float:
        return float(10 ** (self.random.uniform(low, high) / 20))

    def _uneven_centres(self, length: int) -> np.ndarray:
        """Frames closer together slow the speech down, without changing its pitch."""
        count = 4 * length // HOP + 2
        knots = self.random.normal(self.random.normal(0, 0.24), 0.17, count // 15 + 2)
        tempo = np.interp(np.arange(count) / 15, np.arange(len(knots)), self.strength * knots)
        centres = np.cumsum(HOP * np.exp(tempo)) - self.random.uniform(0, HOP / 2)
        return np.clip(centres[: max(np.searchsorted(centres, length), 1)], 0, length).astype(int)

    def _add_event(self, pause: np.ndarray, peak: float) -> None:
        """Adds a recorded knock, tick or bark, which the targets call silence."""
        if self.recordings.events:
            event = self._pick(self.recordings.events)[: len(pause) - HOP]
            start = self.random.integers(len(pause) - len(event))
            pause[start : start + len(event)] += peak * event * np.linspace(4, 0, len(event)).clip(0, 1)

    def _add_breath(self, pause: np.ndarray) -> None:
        """Adds a faint swell of noise, like a breath or a rustle."""
        length = int(self.random.integers(RATE // 20, len(pause)))
        start = self.random.integers(len(pause) - length)
        swell = np.interp(np.arange(length), [0, self.random.uniform(0.05, 0.7) * length, length], [0, 1, 0])
        pause[start : start + length] += self._excerpt(self.noises, length) * swell * self._decibels(-55, -32)

    def _record(self, samples: np.ndarray) -> np.ndarray:
        if self.random.random() < 0.4 * self.noisiness:
            samples = convolve(samples, self._room())
        if self._chance(0.06):
            # Old tape prints each turn faintly through on the next.
            samples = samples + np.roll(samples, self.random.integers(-RATE, RATE)) * self._decibels(-48, -32)
        if self._chance(0.1):
            samples = np.tanh(samples * self.random.uniform(1, 4))
        level = float(np.sqrt(np.mean(samples**2)))
        is_noisy = self.random.random() < 0.6 * self.noisiness
        loudness = self._decibels(-32, -3) if is_noisy else self._decibels(-65, -35)
        samples += self._excerpt(self.backgrounds, len(samples)) * (level * loudness)
        self._add_hum_and_knocks(samples, level)
        return samples

    def _add_hum_and_knocks(self, samples: np.ndarray, level: float) -> None:
        if self._chance(0.15):
            samples += self._excerpt(self.hums, len(samples)) * (level * self._decibels(-40, -12))
        if self._chance(0.2):
            for place in self.random.integers(0, len(samples), self.random.integers(1, 4)):
                knock = samples[place : place + int(self.random.integers(16, 500))]
                decay = np.exp(np.linspace(0, -6, len(knock)))
                knock += self._excerpt(self.noises, len(knock)) * decay * level * self._decibels(-25, 0)

    def _room(self) -> np.ndarray:
        """An impulse response whose direct sound comes first, so that labels keep their times."""
        if self.recordings.rooms and self.random.random() < 0.4:
            response = self._pick(self.recordings.rooms).copy()
            # From the measured position to one near the talker.
            response[HOP // 4 :] *= self._decibels(-11, 1)
            return response
        length = int(self.random.uniform(0.08, 0.7) * RATE)
        response = self.random.standard_normal(length) * np.exp(np.linspace(0, -6.9, length))
        # Rooms ring longest at low frequencies.
        late = np.linspace(0, 1, length) ** 0.5 * self.random.random()
        response += late * (np.convolve(response, np.hanning(9) / 2, "same") - response)
        response[: self.random.integers(20, 200)] = 0
        response *= self._decibels(-18, 7) / np.linalg.norm(response)
        response[0] = 1
        return response.astype(np.float32)

    def _inputs(self, samples: np.ndarray, centres: np.ndarray | None) -> np.ndarray:
        gains = self.strength * self._equaliser(self.hertz, 4.0)
        if self._chance(0.25):
            corner, steepness = self.random.uniform(3000, 7500), self.random.uniform(6, 60)
            gains -= 10 * np.log10(1 + (self.hertz / corner) ** steepness)
        if self._chance(0.2):
            gains -= 10 * np.log10(1 + (self.random.uniform(80, 350) / self.hertz) ** 4)
        powers = band_powers(samples, centres) * (10 ** (gains / 10)).astype(np.float32)
        # Now and then a louder sound elsewhere in the chunk sets the peak.
        inputs = levels(powers, self._decibels(-16, 0) if self._chance(0.25) else self._decibels(-3, 3))
        # Voices and recorders differ in how far their peaks stand out.
        inputs += (inputs - 1) * np.float32(self.strength * self.random.uniform(-0.12, 0.12))
        if self._chance(0.3):
            low = self.random.integers(0, 44)
            hidden = inputs[:, low : low + self.random.integers(2, 5)]
            hidden[:] = hidden.mean()
        return inputs

    def _equaliser(self, hertz: np.ndarray, depth: float) -> np.ndarray:
        """A smooth random curve, in dB."""
        place = np.log1p(hertz / 700) / np.log1p(8000 / 700)
        ripple = np.interp(place, np.linspace(0, 1, 8), self.random.normal(0, depth, 8))
        return ripple + self.random.normal(0, 2.5 * depth) * (place - 0.5)

    def _coloured_noise(self) -> np.ndarray:
        hertz = np.fft.rfftfreq(_NOISE_LENGTH, 1 / RATE)
        shape = 10 ** (self._equaliser(hertz, 4.0) / 20) * (hertz + 60) ** -self.random.uniform(0, 1.1)
        noise = fft.irfft(fft.rfft(self.random.standard_normal(_NOISE_LENGTH)) * shape)
        drift = self.random.normal(0, self.random.uniform(0, 0.25), 60)
        noise *= np.exp(np.interp(np.linspace(0, 59, _NOISE_LENGTH), np.arange(60), drift))
        return (noise / noise.std()).astype(np.float32)

    def _hum(self) -> np.ndarray:
        pitch = self.random.choice([50, 60, 100, 120]) + self.random.normal(0, 0.2)
        # From a pure tone to the buzz of a dimmer.
        harmonics = np.arange(1, 1 + int(60 ** self.random.random()))
        decibels = self.random.normal(0, self.random.uniform(0, 8), len(harmonics))
        phases = self.random.uniform(0, 7) * harmonics ** self.random.integers(1, 3)
        spectrum = np.zeros(_NOISE_LENGTH // 2 + 1, complex)
        spectrum[harmonics * round(pitch * _NOISE_LENGTH / RATE)] = (
            10 ** (decibels / 20) * harmonics ** -self.random.uniform(0.3, 1.5) * np.exp(1j * phases)
        )
        hum = fft.irfft(spectrum)
        return (hum / hum.std()).astype(np.float32)

    def _excerpt(self, sounds: Sequence[np.ndarray], length: int) -> np.ndarray:
        sound = self._pick(sounds)
        if length > len(sound):
            return np.resize(sound, length)
        start = self.random.integers(len(sound) - length + 1)
        return sound[start : start + length]


def convolve(samples: np.ndarray, response: np.ndarray) -> np.ndarray:
    size = fft.next_fast_len(len(samples) + len(response), real=True)
    return fft.irfft(fft.rfft(samples, size) * fft.rfft(response, size), size)[: len(samples)]
