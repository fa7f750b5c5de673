"""Saves a reviewer's edits to a TextGrid that Praat or another window may be changing too.

Edits in different places are merged. Where two clash, or where the other program saves over edits made here,
the file stays as that program left it, and the reviewer's version becomes a conflict copy beside it.
"""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from praatseg.core.files import write_atomically
from praatseg.core.tiers import TextGrid
from praatseg.errors import LabelError
from praatseg.labels.backups import forget_edits, write_backup
from praatseg.review import history
from praatseg.review.changes import Change, apply_changes, changed_tiers, changes_between
from praatseg.review.journal import Journal
from praatseg.review.marks import with_mark
from praatseg.review.versions import (
    Version,
    lock,
    read_bytes,
    read_editable,
    read_version,
    render_version,
    revision_of,
)

#: Seconds. Praat writes a file in place, so one that cannot be read may still be on its way to the disk.
_LONGEST_WRITE = 5.0


class Saved(NamedTuple):
    """The file as it is now, and what to tell the reviewer, who may have to look at it again."""

    version: Version
    messages: tuple[str, ...] = ()
    #: Someone else had changed it, so it holds more than the reviewer has seen.
    was_outdated: bool = False


def save_changes(
    path: Path,
    changes: Iterable[Change],
    revision: str | None = None,
    *,
    checked: bool | None = None,
    tier: str | None = None,
) -> Saved:
    """Apply edits to the file as it is now, atomically. Repeating a call that succeeded does no harm.

    Args:
        path: The TextGrid.
        changes: The edits.
        revision: That of the version on which they were made, if it is known.
        checked: True or False sets a speaker's checked mark, and None leaves it.
        tier: Any tier of that speaker's; by default the first speaker who is not checked.
    """
    edits = list(changes)

    def edit(grid: TextGrid) -> tuple[TextGrid, bool]:
        edited, fits = apply_changes(grid, edits)
        return _marked(path, grid, edited, checked, tier), fits

    return save(path, edit, revision)


def save_edited(
    path: Path,
    opened: TextGrid,
    edited: TextGrid,
    revision: str,
    *,
    checked: bool | None = None,
    tier: str | None = None,
) -> Saved:
    """Save a whole TextGrid that was `opened` at `revision`: as changes, where only intervals differ."""
    changes = changes_between(opened, edited)
    if apply_changes(opened, changes) == (edited, True):
        return save_changes(path, changes, revision, checked=checked, tier=tier)

    def edit(grid: TextGrid) -> tuple[TextGrid, bool]:
        fits = grid in (opened, edited) or (revision_of(path) == revision and grid == read_version(path).grid)
        return _marked(path, grid, edited, checked, tier), fits

    return save(path, edit, revision)


def save(path: Path, edit: Callable[[TextGrid], tuple[TextGrid, bool]], revision: str | None = None) -> Saved:
    """Save what `edit` makes of the file as it is now.

    Args:
        path: The TextGrid.
        edit: Gives the edited grid, and whether the edit fits. One that does not goes to a conflict copy.
        revision: That of the version which the reviewer has seen, if it is known.
    """
    with lock:
        messages: tuple[str, ...] = ()
        while True:
            messages += rescue_edits(path)
            current = read_editable(path)
            grid, fits = edit(current.grid)
            if not fits:
                return Saved(current, (*messages, _both_kept(path, _save_aside(path, current, edit))), True)
            # If another program saves in the meantime, the edit is made again on its version.
            if written := current if grid == current.grid else _write(path, current, grid):
                break
    is_outdated = revision not in (None, current.revision)
    if is_outdated and written is not current and not messages:
        messages = (f"{path.name} had been changed in another window or program. Both changes are kept.",)
    return Saved(written, messages, is_outdated)


def rescue_edits(path: Path) -> tuple[str, ...]:
    """If another program has saved over edits made here, write them to a conflict copy, and say so."""
    last = history.last_seen(path)
    with lock:
        if not last.is_file() or revision_of(last) == revision_of(path):
            return ()
        journal, content, is_lost = history.read_journal(path), read_bytes(path), True
        try:
            ours, theirs = read_editable(last).grid, read_editable(path).grid
            is_lost = ours != theirs and (journal is None or journal.is_overwritten(ours, theirs))
            if journal and not is_lost and journal.touches(changes_between(ours, theirs)):
                write_backup(path, read_bytes(last))
        except LabelError:
            if abs(time.time() - path.stat().st_mtime) < _LONGEST_WRITE:
                return ()
        if read_bytes(path) != content:
            return rescue_edits(path)
        copy = history.write_conflict_copy(path, read_bytes(last)) if is_lost else None
        history.write_journal(path, journal or Journal())
        write_atomically(last, content)
        return (_both_kept(path, copy),) if copy else ()


def keep_as_conflict(path: Path) -> Path:
    """Copy a TextGrid that another is about to replace, and give the copy's path."""
    with lock:
        rescue_edits(path)
        copy = history.write_conflict_copy(path, read_bytes(path))
        forget_edits(path)
        return copy


def edited_tiers(path: Path) -> list[str]:
    """The names of the tiers that have been edited in a review. If the journal is damaged, all count."""
    journal = history.read_journal(path)
    if journal == Journal():
        return []
    grid = read_version(path).grid
    return list(grid.names) if journal is None else journal.edited_tiers(grid)


def _marked(
    path: Path, before: TextGrid, after: TextGrid, checked: bool | None, tier: str | None
) -> TextGrid:
    if checked is None:
        return after
    return with_mark(
        after, path, checked, tier=tier, edited=[*changed_tiers(before, after), *edited_tiers(path)]
    )


def _write(path: Path, current: Version, grid: TextGrid) -> Version | None:
    """Write `grid` in the place of `current`. Gives None if the file no longer holds that version."""
    version, content = render_version(grid, current)
    _add_to_journal(path, current.grid, grid)
    if revision_of(path) != current.revision:
        return None
    write_atomically(path, content)
    write_atomically(history.last_seen(path), content)
    return version


def _save_aside(path: Path, current: Version, edit: Callable[[TextGrid], tuple[TextGrid, bool]]) -> Path:
    """Save an edit that clashes with the file. If it follows on from a conflict copy, it goes there."""
    for copy in reversed(history.conflict_copies(path)):
        with contextlib.suppress(LabelError):
            earlier = read_editable(copy)
            grid, fits = edit(earlier.grid)
            if fits:
                write_atomically(copy, render_version(grid, earlier)[1])
                _add_to_journal(path, earlier.grid, grid)
                return copy
    grid, _ = edit(current.grid)
    copy = history.write_conflict_copy(path, render_version(grid, current)[1])
    _add_to_journal(path, current.grid, grid)
    if not history.last_seen(path).is_file():
        write_atomically(history.last_seen(path), read_bytes(path))
    return copy


def _add_to_journal(path: Path, before: TextGrid, after: TextGrid) -> None:
    history.write_journal(path, (history.read_journal(path) or Journal()).extended(before, after))


def _both_kept(path: Path, copy: Path) -> str:
    return (
        f"{path.name} was changed in another window or program, in a way that clashes with the edits "
        f"made here. Both are kept: the file has the other version, and yours is beside it as {copy.name}."
    )
