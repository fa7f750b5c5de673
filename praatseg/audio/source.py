"""A recording that can be read block by block, so that its length does not decide the memory used."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from praatseg.audio.polarity import find_polarities
from praatseg.audio.sound import RATE, Audio
from praatseg.core.messages import warn
from praatseg.errors import AudioError

MAX_HOURS = 24
MIN_RATE, MAX_RATE = 4_000, 384_000
BLOCK_VALUES = 1 << 20
# Whole-number samples stored as floats stay below this; squares of larger ones overflow float32.
_MAX_AMPLITUDE = 2.0**32


class ChannelIfSeveral(int):
    """A channel that was chosen for many sounds at once. A mono sound among them is used as it is."""


class Source(ABC):
    """`channel` counts from 1; None mixes them all. A damaged file's `frames` shrink once it is read."""

    #: The kind of WAV file that holds its samples without loss. Decoders of MP3 and AAC give floats.
    sample_bits, is_float = 32, True

    def __init__(
        self,
        name: str,
        *,
        sample_rate: float,
        frames: int,
        channels: int,
        channel: int | None,
        start: float = 0.0,
    ) -> None:
        if channels == 1 and isinstance(channel, ChannelIfSeveral):
            channel = None
        self.name = name
        self.sample_rate = sample_rate
        self.frames = frames
        self.channels = channels
        #: How many channels `open_sound` can choose from. A video's further sound tracks add to `channels`.
        self.channels_on_offer = channels
        self.channel = channel
        self.start = start
        self._warned: set[str] = set()
        if not MIN_RATE <= sample_rate <= MAX_RATE:
            raise AudioError(
                f"{name}: its sample rate of {sample_rate:g} Hz is outside {MIN_RATE} to {MAX_RATE} Hz."
            )
        if frames <= 0:
            raise AudioError(f"{name}: the sound has no samples.")
        if self.duration > MAX_HOURS * 3600:
            raise AudioError(
                f"{name}: it declares {self.duration / 3600:.0f} hours of sound, "
                f"and the limit is {MAX_HOURS}. Cut it into parts."
            )
        if channel is not None and channel not in range(1, channels + 1):
            raise AudioError(f"{name}: there is no channel {channel}; it has {channels}, counted from 1.")

    @property
    def duration(self) -> float:
        return self.frames / self.sample_rate

    @property
    def end(self) -> float:
        return self.start + self.duration

    @abstractmethod
    def raw_blocks(self, first: int, last: int) -> Iterator[np.ndarray]:
        """Frames `first` up to `last`, as float32 arrays of (frames, channels)."""

    def exact_blocks(self, first: int, last: int) -> Iterator[np.ndarray]:
        """As `raw_blocks`, but as float64 if the samples have more digits than float32 holds."""
        return self.raw_blocks(first, last)

    def blocks(self) -> Iterator[np.ndarray]:
        """The whole sound as mono float32 blocks at 16 kHz."""
        return self._resampled(self._mono(0, self.frames))

    def read(self, start: float | None = None, end: float | None = None) -> Audio:
        """The sound from `start` to `end` seconds on its own time axis, in memory."""
        first = 0 if start is None else self._frame_at(start)
        last = self.frames if end is None else self._frame_at(end)
        parts = list(self._resampled(self._mono(first, last))) if first < last else []
        samples = np.concatenate(parts) if parts else np.empty(0, np.float32)
        return Audio(samples, self.start + first / self.sample_rate)

    def _frame_at(self, time: float) -> int:
        return round(min(max((time - self.start) * self.sample_rate, 0), self.frames))

    def _warn(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            warn(f"{self.name}: {message}")

    def _mono(self, first: int, last: int) -> Iterator[np.ndarray]:
        channel = 1 if self.channels == 1 else self.channel
        polarities = None
        for block in self.raw_blocks(first, last):
            if channel is None:
                self._check(block, first)
                if (
                    polarities is None
                    and (polarities := find_polarities(block, self.sample_rate)) is not None
                ):
                    self._warn(
                        "its channels cancel each other, so they were mixed with their phase put right."
                    )
                weights = np.ones(self.channels, np.float32) if polarities is None else polarities
                samples = block @ (weights / self.channels)
            else:
                samples = np.ascontiguousarray(block[:, int(channel) - 1])
                self._check(samples, first)
            first += len(block)
            yield samples

    def _check(self, block: np.ndarray, first: int) -> None:
        if not (block.min() >= -_MAX_AMPLITUDE and block.max() <= _MAX_AMPLITUDE):
            frame = first + np.argwhere(~(np.abs(block) <= _MAX_AMPLITUDE))[0][0]
            raise AudioError(
                f"{self.name}: a sample at {self.start + frame / self.sample_rate:.3f} s is NaN or infinite. "
                "Export the sound again."
            )

    def _resampled(self, blocks: Iterator[np.ndarray]) -> Iterator[np.ndarray]:
        if self.sample_rate == RATE:
            yield from blocks
            return
        import soxr

        stream = soxr.ResampleStream(self.sample_rate, RATE, 1, dtype="float32")
        for block in blocks:
            yield stream.resample_chunk(block)
        yield stream.resample_chunk(np.empty(0, np.float32), last=True)


class SampleSource(Source):
    """Samples in memory, as (frames, channels)."""

    def __init__(
        self,
        samples: np.ndarray,
        sample_rate: float,
        *,
        name: str,
        channel: int | None = None,
        start: float = 0.0,
        end: float | None = None,
    ) -> None:
        self._samples = samples
        self._end = end
        frames, channels = samples.shape
        super().__init__(
            name, sample_rate=sample_rate, frames=frames, channels=channels, channel=channel, start=start
        )

    @property
    def end(self) -> float:
        # A Praat Sound's domain need not be a whole number of samples.
        return super().end if self._end is None else self._end

    def raw_blocks(self, first: int, last: int) -> Iterator[np.ndarray]:
        step = max(BLOCK_VALUES // self.channels, 1)
        for begin in range(first, last, step):
            stored = self._samples[begin : min(begin + step, last)]
            with np.errstate(over="ignore"):
                block = stored.astype(np.float32)
            if stored.dtype.kind in "iu":
                # Wider whole numbers come from plain lists, which hold 16-bit values.
                full_scale = 2.0 ** (8 * stored.dtype.itemsize - 1) if stored.dtype.itemsize < 8 else 2.0**15
                block = block / np.float32(full_scale) - np.float32(stored.dtype.kind == "u")
            yield block
