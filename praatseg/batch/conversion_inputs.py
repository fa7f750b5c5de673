"""What `convert` reads: label files and timed transcripts, grouped by the output that they would write."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from praatseg.core.namesakes import folded
from praatseg.core.tiers import TextGrid
from praatseg.corpus.finding import Found, find_labels, labels_beside
from praatseg.errors import LabelError, PraatsegError
from praatseg.labels.formats import LABEL_EXTENSIONS, SHARED_EXTENSIONS
from praatseg.labels.io import LabelFile, ReadOptions, load, stack_grids
from praatseg.labels.notes import Note, NotLabels
from praatseg.transcripts.as_labels import load_transcript
from praatseg.transcripts.finding import preference
from praatseg.transcripts.formats import TRANSCRIPT_EXTENSIONS
from praatseg.transcripts.sheets import WORKBOOKS

#: Files of one recording that each hold a tier, in the order of their tiers.
_TIER_FILES = ((".phn", ".wrd", ".txt"), (".phones", ".segs", ".words"))
#: All inputs are read once to find collisions. Past this many bytes, they are read again and not cached.
_CACHE_BYTES = 32 << 20
#: Documents are converted only when they are named, as a folder's are mostly about something else.
_SEARCHED = LABEL_EXTENSIONS.union(TRANSCRIPT_EXTENSIONS).difference((".docx", *WORKBOOKS))


class Entry(NamedTuple):
    """One recording in one file. `place` is its output, without the folder and the extension."""

    path: Path
    name: str
    place: Path
    shares_file: bool

    def __str__(self) -> str:
        return f"{self.path} ({self.name})" if self.shares_file else str(self.path)


@dataclass
class Inputs:
    """Reads the inputs. It adds to the lists `failed` and `notes` of the result."""

    options: ReadOptions
    #: The user has named a format of transcripts, so no file is tried as labels.
    are_transcripts: bool
    failed: list[str]
    notes: list[Note]
    #: The `identity` of every input.
    originals: set[str] = field(default_factory=set)
    _cache: dict[Path, LabelFile] = field(default_factory=dict)
    _transcripts: set[Path] = field(default_factory=set)

    def plan(self, paths: list[Path], output: Path, progress: Callable[[float], None]) -> list[list[Entry]]:
        """Reads every input, and groups the recordings by the output that they would write."""
        paths = [*paths, *_timit_word_files(paths)]
        found = find_labels(paths, skip=output, extensions=_SEARCHED)
        self.originals = {identity(each.path) for each in found}
        named = set(paths)
        groups: dict[str, list[Entry]] = defaultdict(list)
        room = _CACHE_BYTES
        for count, each in enumerate(found, 1):
            if file := self._read_input(each, is_named=each.path in named):
                shares_file = len(file.recordings) + len(file.failures) > 1
                for name in file.recordings:
                    entry = Entry(each.path, name, each.relative.parent / name, shares_file)
                    groups[folded(entry.place.as_posix())].append(entry)
                room -= file.size
                if room > 0 or shares_file or count == 1:  # the first is wanted again at once
                    self._cache[each.path] = file
            progress(count / len(found))
        searched = {parent for each in found for parent in each.path.parents}
        for folder in [path for path in paths if path.is_dir()]:
            if not (groups or self.failed) or not (folder in searched or find_labels(folder)):
                self.failed.append(f"{folder}: holds no label files. Check the path.")
        return [self._without_spare_transcripts(entries, named) for entries in groups.values()]

    def grid(self, entries: list[Entry]) -> TextGrid:
        grids = []
        for entry in entries:
            cached = self._cache.get(entry.path) if entry.shares_file else self._cache.pop(entry.path, None)
            file = cached or self._load(entry.path)
            if entry.name not in file.recordings:
                raise LabelError(f"{entry}: it changed while it was being converted. Run the command again.")
            grids.append(file.recordings[entry.name])
        return stack_grids(grids)

    def _load(self, path: Path) -> LabelFile:
        """Labels if the file can be read as such, else a timed transcript."""
        suffix = path.suffix.lower()
        if self.options.format or suffix == ".eaf" or suffix not in TRANSCRIPT_EXTENSIONS:
            return load(path, self.options)
        as_labels = None
        if suffix in LABEL_EXTENSIONS and not self.are_transcripts:
            try:
                return load(path, self.options)
            except NotLabels as error:
                as_labels = error
        try:
            file = load_transcript(path, self.options.encoding)
        except NotLabels as error:
            raise as_labels or error from None
        self._transcripts.add(path)
        return file

    def _without_spare_transcripts(self, entries: list[Entry], named: set[Path]) -> list[Entry]:
        """In a folder, a transcript gives way to the labels of its name, and to a preferred transcript."""
        spare = [one for one in entries if one.path in self._transcripts and one.path not in named]
        kept = [one for one in entries if one not in spare] or [
            min(spare, key=lambda one: preference(one.path))
        ]
        for entry in (one for one in spare if one not in kept):
            self.notes.append(
                Note(str(entry.path), f"passed over for the {kept[0].path.suffix} file of its name.")
            )
        return kept

    def _read_input(self, found: Found, *, is_named: bool) -> LabelFile | None:
        path = found.path
        may_pass = not is_named and path.suffix.lower() in (*SHARED_EXTENSIONS, *TRANSCRIPT_EXTENSIONS)
        try:
            file = self._load(path)
        except PraatsegError as error:
            if may_pass and isinstance(error, NotLabels):
                cause = str(error).removeprefix(f"{path}: ")
                self.notes.append(Note(str(path), f"passed over: {cause}"))
            else:
                self.failed.append(str(error))
            return None
        is_prompt = file.flavour.format == "timit" and path.suffix.lower() == ".txt"
        if may_pass and is_prompt and beside(path, ".phn"):
            text = "passed over: TIMIT's sentence. Name the file as an input to get it as a tier."
            self.notes.append(Note(str(path), text))
            return None
        self.failed += map(str, file.failures)
        self.notes += file.notes
        return file


def identity(path: Path) -> str:
    return folded(os.path.realpath(path))


def beside(path: Path, extension: str) -> list[Path]:
    return [other for other in labels_beside(path) if other.suffix.lower() == extension.lower()]


def _timit_word_files(paths: list[Path]) -> list[Path]:
    """Naming SA1.PHN brings SA1.WRD along."""
    return [other for path in paths if path.suffix.lower() == ".phn" for other in beside(path, ".wrd")]


def in_tier_order(entries: list[Entry]) -> list[Entry] | None:
    """None unless the entries are one recording's, as SA1.PHN and SA1.WRD are."""
    by_suffix = {entry.path.suffix.lower(): entry for entry in entries}
    if len(by_suffix) == len(entries) and len({identity(entry.path.parent) for entry in entries}) == 1:
        for suffixes in _TIER_FILES:
            if by_suffix.keys() <= set(suffixes):
                return [by_suffix[suffix] for suffix in suffixes if suffix in by_suffix]
    return None
