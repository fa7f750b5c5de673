"""The sound of phone recordings and videos, decoded by FFmpeg through PyAV.

Times are those of a player: sound that starts after the picture, or has a gap, is padded with silence.
"""

from __future__ import annotations

import contextlib
import functools
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import av
import numpy as np

from praatseg.audio.source import BLOCK_VALUES, MAX_HOURS, Source
from praatseg.errors import AudioError

#: No playlist formats, which would make FFmpeg open other files or addresses.
_DEMUXERS = "mov,matroska,ogg,avi,asf,mpeg,mpegts,flv,mxf,caf,amr,aac,mp3,ac3,eac3,wv,ape,dss,shn,nistsphere"
#: The encoder's look-ahead in samples, which a bare AMR stream does not declare.
_CODEC_DELAYS = {"amrnb": 40, "amrwb": 95}
# In seconds. A smaller jump of the timestamps is jitter, and a larger one a reset of the clock.
_MIN_GAP, _MAX_GAP = 0.05, 600.0
_MIN_SEEK, _PREROLL = 60.0, 1.0  # seconds
_MAX_PADDING = 4096  # samples with which an encoder fills its last frame


class _Track(NamedTuple):
    stream: int  # its index in the container
    is_default: bool
    sample_rate: int
    layout: str
    channels: int
    origin: float  # the timestamp, in seconds, of time 0
    lead: int  # the position of the first decoded sample; negative for a codec delay
    frames: int = 0
    is_damaged: bool = False


class FfmpegSource(Source):
    """The channels of all sound tracks are counted through, in the file's order, as a camera's inputs are.

    Without a channel, the tracks that a player would play are used, or all of them with `every_track`.
    With one, `channels` and `channel` refer to the track that has it.
    """

    def __init__(self, path: Path, channel: int | None, *, every_track: bool = False) -> None:
        self.path = path
        status = path.stat()
        tracks = _measure(path, status.st_ino, status.st_size, status.st_mtime_ns)
        offered = [(track, number) for track in tracks for number in range(1, track.channels + 1)]
        played = [track for track in tracks if track.is_default] or [tracks[0]]
        self._tracks = list(tracks) if every_track or channel is not None else played
        if channel is not None and channel in range(1, len(offered) + 1):
            track, channel = offered[int(channel) - 1]
            self._tracks = [track]
        super().__init__(
            str(path),
            sample_rate=tracks[0].sample_rate,
            # Every channel has the same time axis, so that the speakers' tiers fit one TextGrid.
            frames=max(track.frames for track in tracks),
            channels=sum(track.channels for track in self._tracks),
            channel=channel,
        )
        self.channels_on_offer = len(offered)
        self._used = [str(n) for n, (track, _) in enumerate(offered, 1) if track in self._tracks]

    def raw_blocks(self, first: int, last: int) -> Iterator[np.ndarray]:
        if any(track.is_damaged for track in self._tracks):
            self._warn(f"the file is truncated or damaged; {self.duration:.2f} s of it are used.")
        if self.channel is None and self.channels < self.channels_on_offer:
            self._warn(
                f"it has several sound tracks, and the one that a player takes is used: channel "
                f"{' and '.join(self._used)} of {self.channels_on_offer}. Choose another with `channel=`."
            )
        for blocks in zip(*(self._track_blocks(track, first, last) for track in self._tracks), strict=True):
            yield blocks[0] if len(blocks) == 1 else np.hstack(blocks)

    def _track_blocks(self, track: _Track, first: int, last: int) -> Iterator[np.ndarray]:
        step = max(BLOCK_VALUES // self.channels, 1)
        with _open(self.path) as container:
            pieces = self._pieces(container, track, first)
            position, samples = 0, np.empty((0, track.channels), np.float32)
            for begin in range(first, last, step):
                block = np.zeros((min(step, last - begin), track.channels), np.float32)
                end = begin + len(block)
                while position < end:
                    low, high = max(position, begin), min(position + len(samples), end)
                    if low < high:
                        block[low - begin : high - begin] = samples[low - position : high - position]
                    if position + len(samples) > end:
                        break
                    position, samples = next(pieces, (last, samples))
                yield block

    def _pieces(self, container: Any, track: _Track, first: int) -> Iterator[tuple[int, np.ndarray]]:
        """The decoded samples from about `first` on, each array with its position."""
        stream, start = container.streams[track.stream], first / self.sample_rate
        seeks = start > _MIN_SEEK and stream.start_time is not None and not track.is_damaged
        if seeks:
            container.seek(int((track.origin + start - _PREROLL) / stream.time_base), stream=stream)
        resamplers: dict[tuple[str, str, int], Any] = {}  # a broadcast may change its format midway
        for position, frame in _place(_decode(container, stream, []), track, after_seek=seeks):
            key = frame.format.name, frame.layout.name, frame.sample_rate
            if key not in resamplers:
                resamplers[key] = av.AudioResampler("flt", track.layout, track.sample_rate)
            for converted in resamplers[key].resample(frame):
                yield position, converted.to_ndarray().reshape(-1, track.channels)
                position += converted.samples


@contextlib.contextmanager
def _open(path: Path) -> Iterator[Any]:
    options = {"format_whitelist": _DEMUXERS}
    try:
        with path.open("rb") as file, av.open(file, "r", options=options, metadata_errors="ignore") as media:
            yield media
    except (av.FFmpegError, ValueError, OSError) as error:
        cause = getattr(error, "strerror", None) or error
        raise AudioError(
            f"{path}: not a recording that can be read ({cause}). "
            "It may be damaged, or copied only in part. Copy or export it again."
        ) from error


def _decode(container: Any, stream: Any, errors: list[Exception]) -> Iterator[Any]:
    """The frames that can be decoded. The errors of the others are added to `errors`."""
    try:
        for packet in container.demux(stream):
            try:
                yield from packet.decode()
            except av.FFmpegError as error:
                errors[:] = [error]
    except (av.FFmpegError, IndexError) as error:  # PyAV's IndexError: a stream appeared midway
        errors[:] = [error]


def _place(frames: Iterator[Any], track: _Track, *, after_seek: bool = False) -> Iterator[tuple[int, Any]]:
    """Each frame with its position in samples. Samples are counted, since timestamps are coarser."""
    position, rate = track.lead, track.sample_rate
    for frame in frames:
        if frame.time is not None:
            gap = frame.time - track.origin - position / rate
            if after_seek or _MIN_GAP < gap < _MAX_GAP:
                position, after_seek = position + round(gap * rate), False
        yield position, frame
        position += round(frame.samples * rate / frame.sample_rate)


@functools.lru_cache(maxsize=64)
def _measure(path: Path, *stamp: int) -> tuple[_Track, ...]:
    """The tracks that can be decoded, in the file's order, all at the sample rate of the default one."""
    with _open(path) as container:
        if not container.streams.audio:
            raise AudioError(f"{path}: it has no sound track.")
        # Phones add a spatial track that FFmpeg may not know.
        known = [stream for stream in container.streams.audio if stream.codec_context is not None]
        if not known:
            raise AudioError(f"{path}: its sound is in an unknown codec. Export it as WAV.")
        indices = [stream.index for stream in sorted(known, key=lambda stream: not _is_default(stream))]
        is_sphere = container.format.name == "nistsphere"
    tracks: list[_Track] = []
    for index in indices:
        if track := _measure_track(path, index, tracks[0].sample_rate if tracks else None):
            tracks.append(track)
    if not tracks:
        advice = "If it is shortened µ-law, use sph2pipe." if is_sphere else "Copy or export it again."
        raise AudioError(f"{path}: none of its sound can be decoded. {advice}")
    return tuple(sorted(tracks))


def _is_default(stream: Any) -> bool:
    return bool(stream.disposition & av.stream.Disposition.default)


def _measure_track(path: Path, index: int, sample_rate: int | None) -> _Track | None:
    """Decodes the whole track to count its samples: declared lengths are often missing or estimated."""
    errors: list[Exception] = []
    with _open(path) as container:
        stream = container.streams[index]
        frames = _decode(container, stream, errors)
        if (first := next(frames, None)) is None:
            return None
        track = _track_of(container, stream, first, sample_rate or first.sample_rate)
        rate, count = track.sample_rate, 0
        for position, frame in _place(itertools.chain([first], frames), track):
            count = position + round(frame.samples * rate / frame.sample_rate)
            if count > (MAX_HOURS + 1) * 3600 * rate:
                break
        declared = count
        if stream.duration and container.format.name.startswith(("mov", "nistsphere")):
            declared = max(track.lead, 0) + round(stream.duration * stream.time_base * rate)
    is_damaged = bool(errors) or declared > count + rate // 2
    return track._replace(
        frames=declared if 0 < count - declared < _MAX_PADDING else count, is_damaged=is_damaged
    )


def _track_of(container: Any, stream: Any, first: Any, rate: int) -> _Track:
    late = 0.0
    if stream.start_time is not None and container.start_time is not None:
        late = max(float(stream.start_time * stream.time_base) - container.start_time / av.time_base, 0.0)
    lead = round(late * rate)
    # A first frame shorter than AMR's 20 ms has had the delay cut off by the container.
    if first.samples == first.sample_rate // 50:
        lead -= _CODEC_DELAYS.get(stream.codec_context.name, 0) * rate // first.sample_rate
    layout, origin = first.layout, (first.time or 0.0) - lead / rate
    return _Track(stream.index, _is_default(stream), rate, layout.name, layout.nb_channels, origin, lead)
