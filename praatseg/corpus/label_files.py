"""The label files of each recording in a folder, read only as far as they are needed."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from praatseg.core.files import PathLike
from praatseg.core.messages import collect_warnings, explain, is_expected
from praatseg.core.tiers import IntervalTier, TextGrid
from praatseg.corpus.finding import find_labels, labels_beside
from praatseg.errors import LabelError, UsageError
from praatseg.labels.formats import MULTI_RECORDING_EXTENSIONS, SHARED_EXTENSIONS
from praatseg.labels.groups import TierGroup, file_groups
from praatseg.labels.io import NotLabels, read_labels, read_recordings

T = TypeVar("T")

#: Files that each hold one tier of a recording: TIMIT's, and Buckeye's.
_PARTS = (".phn", ".wrd", ".phones", ".words")
#: Surest first. These last ones, and .lab, are as often transcripts or notes as they are labels.
_SURE, _DOUBTFUL = (".textgrid", ".eaf", *_PARTS), (".json", ".csv", ".tsv", ".txt")


def _rank(path: Path) -> int:
    order, suffix = (*_SURE, "", *_DOUBTFUL), path.suffix.lower()
    return order.index(suffix if suffix in order else "")


@dataclass(eq=False)
class LabelFiles:
    """The label files that share a recording's name, the main one first."""

    name: str
    encoding: str | None = None
    #: Files that are read together (SA1.PHN with SA1.WRD), and what they hold once that is known.
    groups: list[tuple[Path, ...]] = field(default_factory=list)
    grids: dict[tuple[Path, ...], TextGrid] = field(default_factory=dict)
    groups_found: dict[Path, tuple[TextGrid, list[TierGroup]]] = field(default_factory=dict, repr=False)

    @classmethod
    def beside(cls, sound: Path, encoding: str | None = None) -> LabelFiles | None:
        files = cls(sound.stem, encoding)
        for path in labels_beside(sound):
            files.add(path)
        return files if files.groups else None

    def add(self, path: Path, grid: TextGrid | None = None) -> None:
        group: tuple[Path, ...] = (path,)
        if grid is not None:
            self.grids[group] = grid
        elif path.suffix.lower() in _PARTS:
            for other in [other for other in self.groups if other[0].suffix.lower() in _PARTS]:
                self.groups.remove(other)
                group = tuple(sorted((*other, *group), key=_rank))
        self.groups = sorted([*self.groups, group], key=lambda paths: _rank(paths[0]))

    @property
    def path(self) -> Path:
        return self.groups[0][0]

    @property
    def place(self) -> str:
        """For messages: the main file, and the recording if that file holds many."""
        is_shared = self.path.suffix.lower() in MULTI_RECORDING_EXTENSIONS
        return f"{self.path} ({self.name})" if is_shared else str(self.path)

    @property
    def doubtful(self) -> bool:
        return self.path.suffix.lower() in _DOUBTFUL

    def read(self) -> Iterator[tuple[Path, TextGrid]]:
        """Each file's tiers, lazily. Only the main file raises if it cannot be read."""
        yield self.path, self._grid(self.groups[0])
        for group in self.groups[1:]:
            if group[0].suffix.lower() != ".txt":  # beside other labels it is a transcript
                with contextlib.suppress(LabelError):
                    yield group[0], self._grid(group)

    def _grid(self, group: tuple[Path, ...]) -> TextGrid:
        if group not in self.grids:
            self.grids[group] = read_labels(group if len(group) > 1 else group[0], encoding=self.encoding)
        return self.grids[group]

    def choose(self, pick: Callable[[TextGrid], T]) -> T:
        """What `pick` takes from the first file for which it raises no LabelError."""
        errors = []
        for _, grid in self.read():
            try:
                return pick(grid)
            except LabelError as error:
                errors.append(error)
        raise LabelError(f"{self.place}: {errors[0]}")

    def tier_groups(self) -> list[TierGroup]:
        """Those of all its files. They are worked out once for each reading of a file."""
        found = []
        for path, grid in self.read():
            if path not in self.groups_found or self.groups_found[path][0] is not grid:
                self.groups_found[path] = grid, file_groups(grid, path)
            found += self.groups_found[path][1]
        return found

    def within(self, name: str, option: str = "`within=`") -> IntervalTier:
        return self.choose(lambda grid: interval_tier(grid, name, option))

    def holds_labels(self) -> bool:
        """False for a transcript or a read-me. A damaged label file is a label file."""
        if self.path.suffix.lower() in SHARED_EXTENSIONS:
            with contextlib.suppress(LabelError), collect_warnings():
                try:
                    next(self.read())
                except NotLabels:
                    return False
        return True


def interval_tier(grid: TextGrid, name: str, option: str = "`within=`") -> IntervalTier:
    tier = grid.tier(name)
    if not isinstance(tier, IntervalTier):
        raise LabelError(f"'{tier.name}' is a point tier, and {option} needs an interval tier.")
    return tier


def find_interval_tier(labels: Sequence[LabelFiles], name: str, option: str = "`within=`") -> IntervalTier:
    """The tier that `option` names, from the first of `labels` that has it."""
    errors = []
    for files in labels:
        try:
            return files.within(name, option)
        except LabelError as error:
            errors.append(error)
    raise errors[0]


def label_files(
    place: PathLike, problems: list[str], *, skip: PathLike | None = None, encoding: str | None = None
) -> list[LabelFiles]:
    """The recordings that a file or folder has labels for. What cannot be read is added to `problems`."""
    place = Path(place)
    if not place.exists():
        raise LabelError(f"{place}: no such file or folder. Check the path.")
    found: dict[str, LabelFiles] = {}

    def add(name: Path, path: Path, grid: TextGrid | None = None) -> None:
        found.setdefault(name.as_posix(), LabelFiles(name.as_posix(), encoding)).add(path, grid)

    for path, relative in find_labels(place, skip=skip):
        # A table may list many recordings too. In a folder it is more likely the output of `measure`.
        if path.suffix.lower() in (*MULTI_RECORDING_EXTENSIONS, *(".csv", ".tsv") * (path == place)):
            with noting_failure(problems, path):
                for name, grid in read_recordings(path, problems=problems, encoding=encoding).items():
                    add(relative.parent / name, path, grid)
            continue
        add(relative.with_suffix(""), path)
        if path == place and path.suffix.lower() == ".phn":
            for words in (other for other in labels_beside(path) if other.suffix.lower() == ".wrd"):
                add(relative.with_suffix(""), words)
    return list(found.values())


@contextlib.contextmanager
def noting_failure(problems: list[str], file: object) -> Iterator[None]:
    """Add a fault of one file to `problems`, so that the others go on. Lack of memory is such a fault."""
    try:
        yield
    except Exception as error:
        if isinstance(error, UsageError) or not is_expected(error):
            raise
        problems.append(explain(error, file))


def nothing_usable(problems: Sequence[str]) -> LabelError:
    """One error for a corpus in which every file failed, as they mostly do for one reason."""
    others = len(problems) - 1
    return LabelError(problems[0] + (f" No other file ({others}) could be used either." if others else ""))
