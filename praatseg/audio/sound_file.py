"""Sound files that libsndfile reads: WAV, FLAC, AIFF, SPHERE, Ogg, Opus and their kin."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile

from praatseg.audio.source import BLOCK_VALUES, Source
from praatseg.audio.wav_header import PatchedFile, mend_header
from praatseg.errors import AudioError

# libsndfile mends a header that promises too much, and says so only in its log.
_SHORT_CHUNK = re.compile(
    r"^\s*(?:data|SSND|Data Size|riff|Riff size)\s*: (\d+) \(should be (\d+)\)", re.MULTILINE
)
_SPHERE_COUNT = re.compile(rb"sample_count -i (\d{1,18})")
_UNSET_SIZES = (0xFFFFFFFF, 0x7FFFFFFF)
_UNKNOWN_LENGTH = 2**62
_SALVAGE_FRAMES = 1024
#: The bits that hold each of libsndfile's kinds of whole-number samples.
_WHOLE_BITS = {
    **dict.fromkeys(("PCM_S8", "PCM_U8", "PCM_16", "ULAW", "ALAW", "ALAC_16"), 16),
    **{"PCM_24": 24, "ALAC_20": 24, "ALAC_24": 24, "PCM_32": 32, "ALAC_32": 32},
}


class _Stream(soundfile.SoundFile):
    def seekable(self) -> bool:
        # Else soundfile seeks after each read, which fails near the end of a damaged FLAC file.
        return False


class FileSource(Source):
    def __init__(self, path: Path, head: bytes, channel: int | None, *, read_ahead: bool = False) -> None:
        """With `read_ahead`, a short sound is decoded now: opening a file costs as much as reading a word."""
        self.path = path
        self._ahead: np.ndarray | None = None
        self._mended = mend_header(path) if head.startswith((b"RIFF", b"RF64")) else None
        try:
            with self._open() as file:
                rate, frames, channels = file.samplerate, file.frames, file.channels
                log = file.extra_info
                self.is_float = file.subtype not in _WHOLE_BITS
                self.sample_bits = _WHOLE_BITS.get(file.subtype, 64 if file.subtype == "DOUBLE" else 32)
                if frames >= _UNKNOWN_LENGTH:
                    frames = sum(len(block) for block in _decoded(file, frames, _SALVAGE_FRAMES))
                elif read_ahead and frames * channels <= BLOCK_VALUES:
                    self._ahead = next(_decoded(file, frames, frames), None)
        except soundfile.SoundFileError as error:
            raise AudioError(
                f"{path}: not a sound that can be read ({_cause(error)}). Save it as WAV or FLAC."
            ) from error
        super().__init__(str(path), sample_rate=rate, frames=frames, channels=channels, channel=channel)
        self._cut_short = _promises_more(head, log, frames) or (
            head.startswith(b"OggS") and _ogg_is_cut(path)
        )

    @contextlib.contextmanager
    def _open(self) -> Iterator[soundfile.SoundFile]:
        if self._mended:
            with PatchedFile(self.path, self._mended.patches) as patched, _Stream(patched) as file:
                yield file
        else:
            # As bytes, a name that is not valid in the system's encoding still opens.
            with _Stream(str(self.path) if os.name == "nt" else os.fsencode(self.path)) as file:
                yield file

    def decoded(self, first: int, last: int, dtype: str = "float32") -> Iterator[np.ndarray]:
        """Frames `first` up to `last`, or up to the damage in a damaged file."""
        ahead, self._ahead = self._ahead, None
        if ahead is not None and dtype == "float32" and first < last <= len(ahead):
            yield ahead[first:last]
            return
        # A failed read gives nothing, so a second pass in small steps saves what lies before the damage.
        for step in (max(BLOCK_VALUES // self.channels, 1), _SALVAGE_FRAMES):
            try:
                with self._open() as file:
                    _go_to(file, first)
                    for block in _decoded(file, last - first, step, dtype):
                        first += len(block)
                        yield block
                    if first == last or file.tell() >= file.frames:
                        return
            except soundfile.SoundFileError as error:
                if step == _SALVAGE_FRAMES and not self.path.is_file():
                    raise AudioError(f"{self.path}: the file was moved while it was being read.") from error

    def exact_blocks(self, first: int, last: int) -> Iterator[np.ndarray]:
        return self.raw_blocks(first, last, "float64")

    def raw_blocks(self, first: int, last: int, dtype: str = "float32") -> Iterator[np.ndarray]:
        for block in self.decoded(first, last, dtype):
            first += len(block)
            yield block
        if first == 0:
            raise AudioError(f"{self.path}: the sound is damaged from its start. Copy or export it again.")
        if first < last:
            self.frames, self._cut_short = first, True
        if self._mended:
            seen = self._mended.declared_share * self.duration
            self._warn(
                f"its header was never finished. All {self.duration:.2f} s are used, but Praat will see "
                f"fewer samples ({seen:.2f} s). Mend a copy with: ffmpeg -ignore_length 1 -i OLD.wav NEW.wav"
            )
        elif self._cut_short:
            self._warn(f"the file is truncated or damaged; only its first {self.duration:.2f} s are used.")


def _decoded(
    file: soundfile.SoundFile, frames: int, step: int, dtype: str = "float32"
) -> Iterator[np.ndarray]:
    """Up to `frames` frames; fewer where the file ends or stops making sense."""
    # libsndfile converts in steps of a few kilobytes, with a system call for each.
    stored = "int16" if file.subtype == "PCM_16" else dtype
    while frames > 0:
        try:
            block = file.read(min(step, frames), dtype=stored, always_2d=True)
        except soundfile.SoundFileError:
            return
        if not len(block):
            return
        frames -= len(block)
        yield np.multiply(block, 2.0**-15, dtype=np.float32) if stored == "int16" else block


def _go_to(file: soundfile.SoundFile, frame: int) -> None:
    # Only in plain samples does a seek always succeed and land exactly.
    if (
        frame
        and file.format != "FLAC"
        and file.subtype.startswith(("PCM", "FLOAT", "DOUBLE", "ULAW", "ALAW"))
    ):
        file.seek(frame)
    else:
        for _ in _decoded(file, frame, 1 << 16):
            pass


def _cause(error: Exception) -> str:
    return str(getattr(error, "error_string", error)).strip().rstrip(".")


def _promises_more(head: bytes, log: str, frames: int) -> bool:
    if head.startswith(b"NIST_1A"):
        declared = _SPHERE_COUNT.search(head)
        return declared is not None and int(declared[1]) > frames
    return any(
        int(declared) not in _UNSET_SIZES and int(declared) > int(found) + 8
        for declared, found in _SHORT_CHUNK.findall(log)
    )


def _ogg_is_cut(path: Path) -> bool:
    with path.open("rb") as stream:
        tail = _tail(stream, 1 << 17)
    page = tail[tail.rfind(b"OggS\0") :]
    if len(page) < 27:
        return True
    ends_stream, segments = page[5] & 4, page[26]
    return not ends_stream or len(page) < 27 + segments + sum(page[27 : 27 + segments])


def _tail(stream: BinaryIO, size: int) -> bytes:
    stream.seek(max(stream.seek(0, 2) - size, 0))
    return stream.read()
