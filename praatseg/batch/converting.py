"""What `convert` writes, and what it leaves alone."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from praatseg.batch.conversion_inputs import Entry, Inputs, beside, identity, in_tier_order
from praatseg.core.files import remove_partial_files, write_atomically
from praatseg.core.messages import explain
from praatseg.core.namesakes import sound_beside
from praatseg.core.tiers import TextGrid
from praatseg.errors import LabelError, PraatsegError
from praatseg.labels.checked import checked_names
from praatseg.labels.formats import Format, timit
from praatseg.labels.io import ReadOptions, load, render
from praatseg.labels.merge import Existing, add_tiers
from praatseg.labels.notes import Note, Notes, NotLabels
from praatseg.labels.sound_info import find_sound_info
from praatseg.labels.writing import LabelTarget


class Written(NamedTuple):
    """The files that one recording's labels were read from and written to."""

    sources: tuple[Path, ...]
    targets: tuple[Path, ...]


@dataclass
class Conversion:
    """What became of each recording.

    Attributes:
        output: The output folder.
        done: For each converted recording, its `sources` and `targets`.
        skipped: A message for each output that was there, and was left alone.
        failed: A message for each failure, with the file and the cause.
        notes: What was repaired, assumed, left out or passed over, each with its `file` and `text`.
    """

    output: Path
    done: list[Written] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    @property
    def summary(self) -> str:
        """The counts, and where the labels are."""
        counts = f"{len(self.done)} done, {len(self.skipped)} skipped, {len(self.failed)} failed."
        return counts + (f" The labels are in {self.output}." if self.done else "")


class _Skip(Exception):
    pass


@dataclass
class Converter:
    result: Conversion
    inputs: Inputs
    format: Format
    tiers: list[str]
    overwrite: bool

    def run(self, paths: list[Path], progress: Callable[[float], None]) -> Conversion:
        groups = self.inputs.plan(paths, self.result.output, lambda fraction: progress(fraction / 2))
        for count, entries in enumerate(groups, 1):
            self._convert(entries)
            progress(0.5 + count / len(groups) / 2)
        remove_partial_files({target.parent for written in self.result.done for target in written.targets})
        return self.result

    def _convert(self, entries: list[Entry]) -> None:
        """Converts the entries that share one output, and records the outcome."""
        # An input that lies where its own output would go is no rival to the others.
        own = [entry for entry in entries if self._is_own_output(entry)]
        entries = [entry for entry in entries if entry not in own] or own
        ordered = entries if len(entries) == 1 else in_tier_order(entries)
        if ordered is None:
            path = self._output_path(entries[0], self.format.extension)
            for entry in entries:
                rivals = [str(other) for other in entries[:4] if other is not entry]
                self.result.failed.append(
                    f"{entry}: {path} would also be written from {' and '.join(rivals)}. "
                    "Rename one, or convert them into different folders."
                )
            return
        try:
            self._write(ordered)
        except _Skip as skip:
            self.result.skipped.append(str(skip))
        except (PraatsegError, OSError, MemoryError) as error:
            self.result.failed.append(explain(error, ordered[0]))

    def _output_path(self, entry: Entry, extension: str) -> Path:
        return self.result.output / entry.place.parent / f"{entry.place.name}{extension}"

    def _is_own_output(self, entry: Entry) -> bool:
        extensions = (".phn", ".wrd") if self.format.name == "timit" else (self.format.extension,)
        suffix = entry.path.suffix
        return suffix.lower() in map(str.lower, extensions) and (
            identity(self._output_path(entry, suffix)) == identity(entry.path)
        )

    def _read_grid(self, entries: list[Entry]) -> TextGrid:
        grid = self.inputs.grid(entries)
        if not self.tiers:
            return grid
        try:
            names = dict.fromkeys(grid.tier(name).name for name in self.tiers)
        except LabelError as error:
            raise LabelError(f"{entries[0]}: {error}") from None
        chosen = tuple(tier for name in names for tier in grid.tiers if tier.name == name)
        return TextGrid(grid.start, grid.end, chosen)

    def _write(self, entries: list[Entry]) -> None:
        first, grid = entries[0], self._read_grid(entries)
        target = LabelTarget(first.place.name, Notes(str(first)), self.inputs.options.sample_rate)
        if self.format.uses_sound:
            target.sound = find_sound_info(first.path.parent / f"{first.name}.lab", target.notes)
            target.folder = self.result.output / first.place.parent
        pieces = timit.split(grid) if self.format.name == "timit" else {self.format.extension: grid}
        # Nothing is written until it is clear that every piece can be.
        contents = {}
        for extension, piece in pieces.items():
            path = self._output_path(first, extension)
            if (content := self._new_content(piece, path, first, target)) is not None:
                contents[path] = content
        if not contents:
            path = self._output_path(first, next(iter(pieces)))
            raise _Skip(f"{path}: it is there already, with these labels.")
        for path, content in contents.items():
            write_atomically(path, content)
        self.result.done.append(Written(tuple(entry.path for entry in entries), tuple(contents)))
        self.result.notes += dict.fromkeys(target.notes.gathered)

    def _new_content(self, grid: TextGrid, path: Path, entry: Entry, target: LabelTarget) -> bytes | None:
        """What to write to `path`, or None if it is there."""
        content = render(grid, self.format.name, target)
        is_original = identity(path) in self.inputs.originals
        # A.LAB and a.lab would be one file on Windows and macOS.
        if not path.exists() and not (is_original and beside(path, path.suffix)):
            return content
        if path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content:
            return None
        is_textgrid = self.format.extension == ".TextGrid"
        is_beside = identity(path.parent) == identity(entry.path.parent) or sound_beside(path)
        if is_original or (is_beside and (is_textgrid or _is_transcript(path))):
            message = (
                f"{path}: it is an original, which convert never changes. Give another folder with `output=`."
            )
            raise LabelError(message) if self.overwrite else _Skip(message)
        if is_textgrid:
            return self._merge_textgrid(grid, path, target) or content
        if not self.overwrite:
            raise _Skip(f"{path}: it exists, and may hold corrections. Replace it with `overwrite=True`.")
        return content

    def _merge_textgrid(self, grid: TextGrid, path: Path, target: LabelTarget) -> bytes | None:
        """The TextGrid at `path` with the tiers of `grid`, or None if nothing of it is to be kept."""
        try:
            existing = Existing.read(path, self.format)
        except LabelError:
            if self.overwrite:
                return None
            raise _Skip(
                f"{path}: it exists, and is damaged or no TextGrid. Replace it with `overwrite=True`."
            ) from None
        merged = add_tiers(existing.grid, grid.tiers, clash="replace" if self.overwrite else "keep")
        if merged.kept and merged.kept[0] in checked_names(merged.grid):
            reason = f"its tier '{merged.kept[0]}' is marked as checked, and was kept."
        elif merged.kept:
            reason = f"its tier '{merged.kept[0]}' may hold corrections. Replace it with `overwrite=True`."
        else:
            reason = "it has these tiers. Replace it with `overwrite=True`."
        if merged.grid == existing.grid and (merged.kept or not self.overwrite):
            raise _Skip(f"{path}: {reason}")
        if merged.kept:
            self.result.notes.append(Note(str(path), reason))
        if self.overwrite and merged.grid.tiers == grid.tiers:
            return None
        return render(merged.grid, self.format.name if self.overwrite else existing.flavour, target)


def _is_transcript(path: Path) -> bool:
    """Whether the file holds something other than labels, and so cannot be an earlier output."""
    try:
        load(path, ReadOptions())
    except LabelError as error:
        return isinstance(error, NotLabels)
    return False
