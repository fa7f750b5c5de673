"""`praatseg.convert`: label files, and trees of them, to another format."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from praatseg.batch.running import output_folder
from praatseg.core.files import PathLike, as_paths, remove_partial_files, write_atomically
from praatseg.core.messages import explain
from praatseg.core.namesakes import folded, sound_beside
from praatseg.core.tiers import TextGrid
from praatseg.corpus.finding import Found, find_labels, labels_beside
from praatseg.errors import LabelError, PraatsegError
from praatseg.labels.checked import checked_names
from praatseg.labels.formats import SHARED_EXTENSIONS, Format, format_named, timit
from praatseg.labels.io import LabelFile, ReadOptions, load, render, stack_grids
from praatseg.labels.merge import Existing, add_tiers
from praatseg.labels.notes import Note, Notes, NotLabels
from praatseg.labels.sound_info import find_sound_info
from praatseg.labels.writing import LabelTarget

#: Files of one recording that each hold a tier, in the order of their tiers.
_TIER_FILES = ((".phn", ".wrd", ".txt"), (".phones", ".segs", ".words"))
#: All inputs are read once to find collisions. Past this many bytes, they are read again and not cached.
_CACHE_BYTES = 32 << 20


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


def convert(
    inputs: Iterable[PathLike] | PathLike,
    to: str,
    *,
    output: PathLike | None = None,
    source_format: str | None = None,
    tier: str | Sequence[str] | None = None,
    sample_rate: float | None = None,
    encoding: str | None = None,
    time_unit: str | None = None,
    overwrite: bool = False,
    progress: Callable[[float], None] | None = None,
) -> Conversion:
    """Convert label files. A bad file is listed as failed and stops nothing, and no input is changed.

    Args:
        inputs: Label files, or folders, which are searched in depth.
        to: The format to write, such as "textgrid", "csv" or "eaf".
        output: The folder to write to, which mirrors the inputs' tree. By default "praatseg-out".
        source_format: The inputs' format. By default the content tells it.
        tier: The name of the only tier to convert, or several names.
        sample_rate: In Hz, for times that count samples. By default that of the sound beside each file,
            else 16000.
        encoding: Of the inputs that are not Unicode, such as "cp1251". Detected by default.
        time_unit: Of times whose unit the file does not state: "s", "ms", "samples", "frames" (10 ms)
            or a step such as "20ms". By default it is inferred from the times and the sound.
        overwrite: Replace outputs that exist; in a TextGrid, the unchecked tiers of the same name.
        progress: Called with the fraction done, from 0 to 1.

    Raises:
        UsageError: A format, encoding, unit, rate or output folder cannot be right.
    """
    format, options = format_named(to), ReadOptions(source_format, sample_rate, encoding, time_unit)
    tiers = [tier] if isinstance(tier, str) else list(tier or ())
    converter = _Converter(Conversion(output_folder(output)), format, options, tiers, overwrite)
    report = progress or (lambda fraction: None)
    groups = converter.plan(as_paths(inputs), lambda fraction: report(fraction / 2))
    for count, entries in enumerate(groups, 1):
        converter.convert(entries)
        report(0.5 + count / len(groups) / 2)
    remove_partial_files({target.parent for written in converter.result.done for target in written.targets})
    return converter.result


class _Entry(NamedTuple):
    """One recording in one file. `place` is its output, without the folder and the extension."""

    path: Path
    name: str
    place: Path
    shares_file: bool

    def __str__(self) -> str:
        return f"{self.path} ({self.name})" if self.shares_file else str(self.path)


class _Skip(Exception):
    pass


@dataclass
class _Converter:
    result: Conversion
    format: Format
    options: ReadOptions
    tiers: list[str]
    overwrite: bool
    originals: set[str] = field(default_factory=set)
    cache: dict[Path, LabelFile] = field(default_factory=dict)

    def plan(self, paths: list[Path], progress: Callable[[float], None]) -> list[list[_Entry]]:
        """Reads every input, and groups the recordings by the output that they would write."""
        paths = [*paths, *_timit_word_files(paths)]
        found = find_labels(paths, skip=self.result.output)
        self.originals = {_identity(each.path) for each in found}
        named = set(paths)
        groups: dict[str, list[_Entry]] = defaultdict(list)
        room = _CACHE_BYTES
        for count, each in enumerate(found, 1):
            if file := self._read_input(each, is_named=each.path in named):
                shares_file = len(file.recordings) + len(file.failures) > 1
                for name in file.recordings:
                    entry = _Entry(each.path, name, each.relative.parent / name, shares_file)
                    groups[folded(entry.place.as_posix())].append(entry)
                room -= file.size
                if room > 0 or shares_file or count == 1:  # the first is wanted again at once
                    self.cache[each.path] = file
            progress(count / len(found))
        searched = {parent for each in found for parent in each.path.parents}
        for folder in [path for path in paths if path.is_dir()]:
            if not (groups or self.result.failed) or not (folder in searched or find_labels(folder)):
                self.result.failed.append(f"{folder}: holds no label files. Check the path.")
        return list(groups.values())

    def _read_input(self, found: Found, *, is_named: bool) -> LabelFile | None:
        path = found.path
        may_pass = not is_named and path.suffix.lower() in SHARED_EXTENSIONS
        try:
            file = load(path, self.options)
        except PraatsegError as error:
            if may_pass and isinstance(error, NotLabels):
                cause = str(error).removeprefix(f"{path}: ")
                self.result.notes.append(Note(str(path), f"passed over: {cause}"))
            else:
                self.result.failed.append(str(error))
            return None
        is_prompt = file.flavour.format == "timit" and path.suffix.lower() == ".txt"
        if may_pass and is_prompt and _beside(path, ".phn"):
            text = "passed over: TIMIT's sentence. Name the file as an input to get it as a tier."
            self.result.notes.append(Note(str(path), text))
            return None
        self.result.failed += map(str, file.failures)
        self.result.notes += file.notes
        return file

    def convert(self, entries: list[_Entry]) -> None:
        """Converts the entries that share one output, and records the outcome."""
        # An input that lies where its own output would go is no rival to the others.
        own = [entry for entry in entries if self._is_own_output(entry)]
        entries = [entry for entry in entries if entry not in own] or own
        ordered = entries if len(entries) == 1 else _in_tier_order(entries)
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

    def _output_path(self, entry: _Entry, extension: str) -> Path:
        return self.result.output / entry.place.parent / f"{entry.place.name}{extension}"

    def _is_own_output(self, entry: _Entry) -> bool:
        extensions = (".phn", ".wrd") if self.format.name == "timit" else (self.format.extension,)
        suffix = entry.path.suffix
        return suffix.lower() in map(str.lower, extensions) and (
            _identity(self._output_path(entry, suffix)) == _identity(entry.path)
        )

    def _read_grid(self, entries: list[_Entry]) -> TextGrid:
        grids = []
        for entry in entries:
            cached = self.cache.get(entry.path) if entry.shares_file else self.cache.pop(entry.path, None)
            file = cached or load(entry.path, self.options)
            if entry.name not in file.recordings:
                raise LabelError(f"{entry}: it changed while it was being converted. Run the command again.")
            grids.append(file.recordings[entry.name])
        grid = stack_grids(grids)
        if not self.tiers:
            return grid
        try:
            names = dict.fromkeys(grid.tier(name).name for name in self.tiers)
        except LabelError as error:
            raise LabelError(f"{entries[0]}: {error}") from None
        chosen = tuple(tier for name in names for tier in grid.tiers if tier.name == name)
        return TextGrid(grid.start, grid.end, chosen)

    def _write(self, entries: list[_Entry]) -> None:
        first, grid = entries[0], self._read_grid(entries)
        target = LabelTarget(first.place.name, Notes(str(first)), self.options.sample_rate)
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

    def _new_content(self, grid: TextGrid, path: Path, entry: _Entry, target: LabelTarget) -> bytes | None:
        """What to write to `path`, or None if it is there."""
        content = render(grid, self.format.name, target)
        is_original = _identity(path) in self.originals
        # A.LAB and a.lab would be one file on Windows and macOS.
        if not path.exists() and not (is_original and _beside(path, path.suffix)):
            return content
        if path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content:
            return None
        is_textgrid = self.format.extension == ".TextGrid"
        is_beside = _identity(path.parent) == _identity(entry.path.parent) or sound_beside(path)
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


def _identity(path: Path) -> str:
    return folded(os.path.realpath(path))


def _beside(path: Path, extension: str) -> list[Path]:
    return [other for other in labels_beside(path) if other.suffix.lower() == extension.lower()]


def _is_transcript(path: Path) -> bool:
    """Whether the file holds something other than labels, and so cannot be an earlier output."""
    try:
        load(path, ReadOptions())
    except LabelError as error:
        return isinstance(error, NotLabels)
    return False


def _timit_word_files(paths: list[Path]) -> list[Path]:
    """Naming SA1.PHN brings SA1.WRD along."""
    return [other for path in paths if path.suffix.lower() == ".phn" for other in _beside(path, ".wrd")]


def _in_tier_order(entries: list[_Entry]) -> list[_Entry] | None:
    """None unless the entries are one recording's, as SA1.PHN and SA1.WRD are."""
    by_suffix = {entry.path.suffix.lower(): entry for entry in entries}
    if len(by_suffix) == len(entries) and len({_identity(entry.path.parent) for entry in entries}) == 1:
        for suffixes in _TIER_FILES:
            if by_suffix.keys() <= set(suffixes):
                return [by_suffix[suffix] for suffix in suffixes if suffix in by_suffix]
    return None
