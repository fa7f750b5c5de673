"""What a review keeps beside a TextGrid, so that no version of it is lost.

- "NAME (conflict N).TextGrid" is a version that clashed with the file. It stays until the user settles that.
- The hidden folder HISTORY holds "NAME.TextGrid.last", the file as the review last saw it, and
  "NAME.TextGrid.edits", its journal. Folders in it, named by date and time, hold replaced versions.

Earlier releases kept no journal, but "NAME.TextGrid.first": the file before its first edit.
"""

from __future__ import annotations

import contextlib
import itertools
import re
from collections.abc import Iterable
from pathlib import Path

from praatseg.core.files import write_atomically
from praatseg.errors import LabelError
from praatseg.labels.backups import review_record
from praatseg.review.journal import Journal
from praatseg.review.versions import read_bytes, read_version

_CONFLICT_COPY = re.compile(r"(?P<stem>.*) \(conflict (?P<number>\d+)\)(?P<suffix>\.textgrid)", re.I | re.S)


def last_seen(path: Path) -> Path:
    """The copy of the TextGrid as the review last saw it. It exists from the first edit on."""
    return review_record(path, "last")


def read_journal(path: Path) -> Journal | None:
    """The journal of a TextGrid: empty if it was never edited, and None if it is damaged or missing."""
    journal, first, last = review_record(path, "edits"), review_record(path, "first"), last_seen(path)
    if not last.is_file():
        return Journal()
    with contextlib.suppress(LabelError, ValueError):
        if first.is_file():
            return Journal().extended(read_version(first).grid, read_version(last).grid)
        return Journal.parse(read_bytes(journal))
    return None


def write_journal(path: Path, journal: Journal) -> None:
    write_atomically(review_record(path, "edits"), journal.render())
    review_record(path, "first").unlink(missing_ok=True)


def conflict_copies(path: Path) -> list[Path]:
    """The versions of a TextGrid that clashed with it and are not settled yet, oldest first."""
    return conflict_copies_of([path]).get(path, [])


def conflict_copies_of(paths: Iterable[Path]) -> dict[Path, list[Path]]:
    """The conflict copies of those TextGrids that have any. Each folder is listed only once."""
    wanted, found = set(paths), []
    for folder in {path.parent for path in wanted}:
        for copy in folder.glob("* (conflict *).*"):
            if parts := _CONFLICT_COPY.fullmatch(copy.name):
                found.append((int(parts["number"]), folder / (parts["stem"] + parts["suffix"]), copy))
    copies: dict[Path, list[Path]] = {}
    for _, path, copy in sorted(found):
        if path in wanted:
            copies.setdefault(path, []).append(copy)
    return copies


def write_conflict_copy(path: Path, content: bytes) -> Path:
    """Keep `content` beside the TextGrid, unless a conflict copy holds it already. Gives the copy."""
    for copy in conflict_copies(path):
        if read_bytes(copy) == content:
            return copy
    names = (f"{path.stem} (conflict {number}){path.suffix}" for number in itertools.count(1))
    copy = next(one for one in map(path.with_name, names) if not one.exists())
    write_atomically(copy, content)
    return copy
