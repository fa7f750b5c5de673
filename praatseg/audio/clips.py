"""Parts of a recording as WAV files, with its own samples, sample rate and channels."""

from __future__ import annotations

import contextlib
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import BinaryIO

import numpy as np

from praatseg.audio.source import Source
from praatseg.audio.wav_copy import MAX_DATA_BYTES, wav_header
from praatseg.core.files import scratch_folder
from praatseg.errors import AudioError

_CHUNK_BYTES = 1 << 22


class ClipReader:
    """Gives the content of a WAV file for any of the ranges of frames that it was opened for."""

    def __init__(self, source: Source, spool: BinaryIO, origin: int) -> None:
        self._source, self._spool, self._origin = source, spool, origin
        self._channels = source.channels if source.channel is None else 1
        self.frame_bytes = self._channels * source.sample_bits // 8

    def wav(self, first: int, last: int) -> Iterator[bytes]:
        source, size = self._source, (last - first) * self.frame_bytes
        if last > source.frames:
            raise AudioError(f"{source.name}: it is damaged after {source.duration:.2f} s. Copy it again.")
        if size > MAX_DATA_BYTES:
            raise AudioError(f"{source.name}: an interval is too long for a WAV file (4 GB). Divide it.")
        rate = round(source.sample_rate)
        yield wav_header(rate, self._channels, size, bits=source.sample_bits, is_float=source.is_float)
        self._spool.seek((first - self._origin) * self.frame_bytes)
        for done in range(0, size, _CHUNK_BYTES):
            yield self._spool.read(min(_CHUNK_BYTES, size - done))
        yield b"\0" * (size % 2)


@contextlib.contextmanager
def open_clips(source: Source, ranges: Sequence[tuple[int, int]]) -> Iterator[ClipReader]:
    """Decodes the sound once, to a scratch file: a seek in a compressed sound is slow, and may be inexact.

    Args:
        source: The sound. If it has a `channel`, the clips have that one alone.
        ranges: Each clip's first frame and the one after its last. Both rise from clip to clip.
    """
    ends = [last for _, last in ranges]
    with scratch_folder() as folder, (folder / "samples").open("w+b") as spool:
        reader, position = ClipReader(source, spool, ranges[0][0]), ranges[0][0]
        for block in source.exact_blocks(position, ends[-1]):
            if ranges[bisect_right(ends, position)][0] < position + len(block):
                spool.seek((position - ranges[0][0]) * reader.frame_bytes)
                spool.write(
                    _encoded(block if source.channel is None else block[:, source.channel - 1], source)
                )
            position += len(block)
        yield reader


def _encoded(samples: np.ndarray, source: Source) -> bytes:
    width = source.sample_bits // 8
    if source.is_float:
        return samples.astype(f"<f{width}").tobytes()
    # The samples were whole numbers, divided by a power of two, so this gives them back exactly.
    whole = np.ascontiguousarray(samples * 2.0 ** (source.sample_bits - 1), "<i4")
    return whole.view(np.uint8).reshape(-1, 4)[:, :width].tobytes()
