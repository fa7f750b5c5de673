"""A recording that stays open while Praat or an editor changes its label files."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass, field, replace
from pathlib import Path

from praatseg.core.messages import Message, as_warnings, collect_warnings
from praatseg.core.tiers import TextGrid
from praatseg.corpus.label_files import LabelFiles
from praatseg.corpus.recordings import Recording
from praatseg.labels.formats import MULTI_RECORDING_EXTENSIONS
from praatseg.labels.io import NotLabels


def stamp(path: Path) -> tuple[str, int, int]:
    """Changes when the file does."""
    try:
        status = path.stat()
    except OSError:
        return str(path), 0, 0
    return str(path), status.st_mtime_ns, status.st_size


@dataclass(eq=False)
class WatchedRecording:
    #: For showing.
    name: str
    sound: Path
    #: The sound's place in a download.
    relative: Path
    #: Its label files: those beside it, and those in an output folder.
    files: tuple[LabelFiles, ...]
    #: What reading the labels had to say.
    notes: list[Message] = field(default_factory=list)
    _read_at: object = None

    def stamp(self) -> tuple[object, ...]:
        paths = (path for files in self.files for group in files.groups for path in group)
        return stamp(self.sound), *map(stamp, paths)

    def labels(self) -> Recording:
        """Read again if they have changed, as they do in a review or in Praat."""
        if self._read_at != (now := self.stamp()):
            self.files = tuple(
                one if one.path.suffix.lower() in MULTI_RECORDING_EXTENSIONS else replace(one, grids={})
                for one in self.files
            )
            with collect_warnings() as notes:
                self._first_grid()
            self.notes, self._read_at = as_warnings(notes), now
        return Recording(self.name, self.sound, self.files)

    def grid(self) -> TextGrid | None:
        """The tiers of its main label file; None if it has none, or only a transcription."""
        self.labels()
        return self._first_grid()

    def textgrid(self) -> TextGrid | None:
        """The tiers that `praatseg segment` would put before its own."""
        return self.grid() if self.files and self.files[0].path.suffix.lower() == ".textgrid" else None

    def _first_grid(self) -> TextGrid | None:
        for files in self.files:
            with contextlib.suppress(NotLabels):
                return files.choose(lambda grid: grid)
        return None
