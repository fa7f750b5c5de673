"""A WAV copy, beside the labels, of a recording that Praat cannot open."""

from __future__ import annotations

import struct
from pathlib import Path

from praatseg.audio.signatures import needs_ffmpeg, read_head
from praatseg.core.files import PathLike, open_atomically
from praatseg.core.messages import warn
from praatseg.core.namesakes import namesakes
from praatseg.errors import AudioError

# A comment in the header. The original's size tells whether it has been replaced since.
_TAG = b"praatseg WAV copy, version 1, of "
MAX_DATA_BYTES = 2**32 - 1024


def needs_wav_copy(sound: PathLike) -> bool:
    """Whether the recording is of a kind that only FFmpeg decodes."""
    try:
        return needs_ffmpeg(Path(sound), read_head(Path(sound)))
    except AudioError:
        return False


def is_wav_copy(path: PathLike, *, of: PathLike | None = None) -> bool:
    """Whether `write_wav_copy` made this file and, with `of`, made it from that recording."""
    try:
        return (_TAG if of is None else _comment(Path(of))) in read_head(Path(path))
    except (AudioError, OSError):
        return False


def write_wav_copy(sound: PathLike, labels: PathLike) -> Path | None:
    """Writes a 16-bit WAV named after `labels`, on the time axis of `sound`, if Praat needs one.

    No file is ever replaced. Returns the new file, if there is one.
    """
    if not needs_wav_copy(sound):
        return None
    target = Path(labels).with_suffix(".wav")
    present = next(iter(namesakes(target, (".wav",))), target)
    if present.exists() or present.is_symlink():
        if not is_wav_copy(present, of=sound):
            warn(f"{sound}: Praat cannot open it, and no WAV copy was written, as {present} exists.")
        return None
    from praatseg.audio.ffmpeg import FfmpegSource

    # With every track, a channel has the same number in the copy as in the original.
    source = FfmpegSource(Path(sound), None, every_track=True)
    size = source.frames * source.channels * 2
    if size > MAX_DATA_BYTES:
        warn(f"{sound}: Praat cannot open it, and it is too long for a WAV copy (4 GB). Convert it to FLAC.")
        return None
    with open_atomically(target) as stream:
        stream.write(wav_header(int(source.sample_rate), source.channels, size, _comment(Path(sound))))
        for block in source.raw_blocks(0, source.frames):
            stream.write((block * 2**15).round().clip(-(2**15), 2**15 - 1).astype("<i2").tobytes())
    warn(f"{sound}: Praat cannot open this kind of file, so a WAV copy was written beside the labels.")
    return target


def _comment(original: Path) -> bytes:
    return _TAG + b"%d bytes\0" % original.stat().st_size


def wav_header(
    rate: int, channels: int, size: int, comment: bytes = b"", *, bits: int = 16, is_float: bool = False
) -> bytes:
    """All of a WAV file that comes before its `size` bytes of samples."""

    def chunk(name: bytes, content: bytes) -> bytes:
        content += b"\0" * (len(content) % 2)
        return name + struct.pack("<I", len(content)) + content

    frame = channels * bits // 8
    layout = struct.pack("<HHIIHH", 3 if is_float else 1, channels, rate, rate * frame, frame, bits)
    if is_float:
        chunks = chunk(b"fmt ", layout + b"\0\0") + chunk(b"fact", struct.pack("<I", size // frame))
    else:
        chunks = chunk(b"fmt ", layout)
    if comment:
        chunks += chunk(b"LIST", b"INFO" + chunk(b"ICMT", comment))
    body = b"WAVE" + chunks + b"data" + struct.pack("<I", size)
    return b"RIFF" + struct.pack("<I", len(body) + size + size % 2) + body
