"""Writes the clips of `cut`, and leaves alone those that are there."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from praatseg.audio.clips import open_clips
from praatseg.audio.source import Source
from praatseg.core.files import open_atomically, write_atomically
from praatseg.core.messages import collect_warnings
from praatseg.core.spans import Span
from praatseg.core.tiers import Interval, IntervalTier, TextGrid, Tier
from praatseg.errors import LabelError
from praatseg.labels.checked import checked_names
from praatseg.labels.excerpts import excerpt
from praatseg.labels.io import read_labels, render_labels


class Clip(NamedTuple):
    """One interval's files, and where it is in its recording, in seconds and without the margins."""

    sound: Path
    labels: Path
    source: Path
    start: float
    end: float
    label: str


@dataclass
class ClipWriter:
    margin: float
    overwrite: bool
    #: The real paths of the inputs, which are never replaced.
    originals: set[str] = field(default_factory=set)
    #: Those that are up to date.
    clips: list[Clip] = field(default_factory=list)

    def write(
        self, clips: Sequence[Clip], source: Source, tier: IntervalTier, tiers: Sequence[Tier]
    ) -> tuple[int, list[Path]]:
        """How many clips were written, and those in whose place something else was left."""
        rate, written, kept = source.sample_rate, 0, []
        firsts = [min(max(round((clip.start - self.margin) * rate), 0), source.frames - 1) for clip in clips]
        ranges = [
            (first, max(min(round((clip.end + self.margin) * rate), source.frames), first + 1))
            for first, clip in zip(firsts, clips, strict=True)
        ]
        with open_clips(source, ranges) as reader:
            for clip, (first, last) in zip(clips, ranges, strict=True):
                grid = render_labels(
                    _clip_grid(clip, tier, tiers, (first / rate, last / rate), rate), "textgrid"
                )
                has_sound, has_labels = (
                    _holds(clip.sound, reader.wav(first, last)),
                    _holds(clip.labels, [grid]),
                )
                in_the_way = [
                    path
                    for path, is_there in ((clip.sound, has_sound), (clip.labels, has_labels))
                    if not is_there and path.exists()
                ]
                if in_the_way and not self._may_replace(clip):
                    kept.append(in_the_way[-1])
                    continue
                if not has_sound:
                    with open_atomically(clip.sound) as stream:
                        stream.writelines(reader.wav(first, last))
                if not has_labels:
                    write_atomically(clip.labels, grid)
                written += not (has_sound and has_labels)
                self.clips.append(clip)
        return written, kept

    def _may_replace(self, clip: Clip) -> bool:
        if not self.overwrite or self.originals.intersection(map(os.path.realpath, clip[:2])):
            return False
        with contextlib.suppress(LabelError), collect_warnings():
            return not checked_names(read_labels(clip.labels))
        return True


def _clip_grid(clip: Clip, own: IntervalTier, tiers: Sequence[Tier], part: Span, rate: float) -> TextGrid:
    """On its own tier the interval stands alone, so that each clip holds one token."""
    alone = replace(own, intervals=(Interval(clip.start, clip.end, clip.label),))
    # A clip's ends are rounded to whole samples.
    cut = tuple(
        excerpt(alone if tier.name == own.name else tier, part, (clip.start, clip.end), snap=0.51 / rate)
        for tier in tiers
    )
    return TextGrid(0.0, cut[0].end, cut)


def _holds(path: Path, content: Iterable[bytes]) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return all(stream.read(len(chunk)) == chunk for chunk in content) and not stream.read(1)
