"""MP3 on Praat's time axis, which lies 37 to 66 ms later than other decoders'.

Praat decodes only whole files: its LongSound seeks up to two frames astray. So a long file is streamed
through libsndfile, and moved by the delay that the two decoders show on its first part.
"""

from __future__ import annotations

import contextlib
import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import parselmouth
from parselmouth.praat import call

from praatseg.audio.sound_file import FileSource
from praatseg.audio.source import BLOCK_VALUES, Source
from praatseg.core.files import scratch_folder
from praatseg.core.messages import collect_warnings
from praatseg.errors import AudioError

DECODED_WHOLE = 16_000_000  # values; Praat takes 8 bytes for each
_PROBE_BYTES = 400_000
_MAX_DELAY = 4 * 1152  # samples, four frames


class Mp3Source(Source):
    def __init__(self, path: Path, tag_size: int, channel: int | None) -> None:
        self.path = path
        self._tag = tag_size
        self._decoded: np.ndarray | None = None
        self._stream: tuple[FileSource, int] | None = None
        with self._for_praat() as name:
            sound = call("Open long sound file", name)
            rate, frames = call(sound, "Get sampling frequency"), call(sound, "Get number of samples")
            channels = call(sound, "Extract part", 0, 0.01, True).n_channels if frames else 1
        super().__init__(str(path), sample_rate=rate, frames=frames, channels=channels, channel=channel)

    @contextlib.contextmanager
    def _for_praat(self, size: int | None = None) -> Iterator[str]:
        """A name under which Praat opens the file, or its first `size` bytes; it goes by the extension."""
        try:
            with collect_warnings(), contextlib.ExitStack() as stack:
                path = self.path.absolute()
                if size is not None or path.suffix != ".mp3":
                    folder = stack.enter_context(scratch_folder())
                    path = Path(folder, "sound.mp3")
                    with self.path.open("rb") as original, path.open("wb") as copy:
                        if size is None:
                            shutil.copyfileobj(original, copy)
                        else:
                            copy.write(original.read(size))
                yield str(path)
        except (parselmouth.PraatError, parselmouth.PraatFatal) as error:
            raise AudioError(
                f"{self.path}: a damaged MP3 that Praat cannot open. Export it again."
            ) from error

    def raw_blocks(self, first: int, last: int) -> Iterator[np.ndarray]:
        truncated = self._is_truncated()
        if truncated:
            self._warn(f"the file is truncated; only its first {self.duration:.2f} s are used.")
        if self._decoded is None and self._stream is None:
            if self.frames * self.channels > DECODED_WHOLE:
                self._stream = self._aligned_stream(truncated)
            if self._stream is None:
                with self._for_praat() as name:
                    self._decoded = parselmouth.Sound(name).values.T
        if self._stream is not None:
            yield from self._streamed(*self._stream, first, last)
        elif self._decoded is not None:
            step = BLOCK_VALUES // self.channels
            for begin in range(first, last, step):
                yield self._decoded[begin : min(begin + step, last)].astype(np.float32)

    def _streamed(self, stream: FileSource, delay: int, first: int, last: int) -> Iterator[np.ndarray]:
        position = min(max(first, delay), last)
        if position > first:
            yield np.zeros((position - first, self.channels), np.float32)
        if position < last:
            for block in stream.decoded(position - delay, last - delay):
                position += len(block)
                yield block
        if position < last:
            yield np.zeros((last - position, self.channels), np.float32)

    def _aligned_stream(self, truncated: bool) -> tuple[FileSource, int] | None:
        """None unless libsndfile gives Praat's samples: without a length header it may stop early."""
        try:
            stream = FileSource(self.path, b"", None)
        except AudioError:
            return None
        missing = self.frames - stream.frames
        if missing > _MAX_DELAY or (missing < -0.01 * self.frames and not truncated):
            return None
        with self._for_praat(self._tag + _PROBE_BYTES) as name:
            praats = parselmouth.Sound(name).values[0]
        ours = np.concatenate([block[:, 0] for block in stream.decoded(0, len(praats))])
        size, margin = 4096, 3 * _MAX_DELAY
        if len(ours) < 3 * margin or not ours[margin:-margin].any():
            return None
        begin = margin + int(np.abs(ours[margin:-margin]).argmax()) - size // 2
        part, around = ours[begin : begin + size].astype(float), praats[begin : begin + size + _MAX_DELAY]
        misfit = np.correlate(around**2, np.ones(size)) - 2 * np.correlate(around, part) + part @ part
        return (stream, int(misfit.argmin())) if misfit.min() < 0.01 * (part @ part) else None

    def _is_truncated(self) -> bool:
        """Whether the encoder's own header counts more bytes than there are."""
        with self.path.open("rb") as file:
            file.seek(self._tag)
            frame = file.read(64)
            size = file.seek(0, 2) - self._tag
        at = max(frame.find(b"Xing"), frame.find(b"Info"))
        has_counts = at >= 0 and len(frame) >= at + 16 and frame[at + 7] & 3 == 3
        return has_counts and int.from_bytes(frame[at + 12 : at + 16], "big") > 1.01 * size + 2000
