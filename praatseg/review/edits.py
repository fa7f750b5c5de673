"""Saves a reviewer's edits to a TextGrid that Praat or another window may be changing too.

Nothing is given up. Edits in different places are merged. Where two clash, the file stays as the other
program left it, and the reviewer's version is written beside it as "NAME (conflict N).TextGrid".

An editor that had the file open may also save over edits made here. So the hidden folder HISTORY holds two
plain copies of each edited TextGrid: as it was before the first edit, and after the last.
"""

from __future__ import annotations

import contextlib
import hashlib
import itertools
import threading
import time
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from praatseg.core.files import write_atomically
from praatseg.core.messages import collect_warnings, explain_os_error
from praatseg.core.tiers import TextGrid
from praatseg.errors import LabelError
from praatseg.labels.io import Flavour, read_flavoured, render_labels
from praatseg.review.tiers import (
    Change,
    apply_changes,
    changed_tiers,
    changes_between,
    keeps_edits,
    with_mark,
)

HISTORY = ".praatseg-history"
_VERSIONS_CACHED = 4

_lock = threading.RLock()
_versions: dict[str, Version] = {}


class Version(NamedTuple):
    """A TextGrid as it was read or written."""

    grid: TextGrid
    #: A digest of the file's content.
    revision: str
    flavour: Flavour
    #: Why it must not be written back: it could be read only with repairs. Else blank.
    damage: str = ""


class Saved(NamedTuple):
    """The file as it is now, and what to tell the reviewer, who may have to look at it again."""

    version: Version
    messages: tuple[str, ...] = ()
    #: Someone else had changed it, so it holds more than the reviewer has seen.
    was_outdated: bool = False


def revision_of(path: Path) -> str:
    return _digest(_read(path))


def read_version(path: Path) -> Version:
    """Read a TextGrid for editing. Its `revision` tells later whether it has changed."""
    with _lock:
        while (revision := revision_of(path)) not in _versions:
            damage = ""
            with collect_warnings():
                try:
                    grid, flavour = read_flavoured(path, strict=True)
                except LabelError as error:
                    (grid, flavour), damage = read_flavoured(path), str(error)
            if revision_of(path) == revision:
                version = Version(grid, revision, flavour, damage)
                # The message names the path, which a copy of the same content does not share.
                return version if damage else _remember(version)
        return _versions[revision]


def save_changes(
    path: Path, changes: Iterable[Change], revision: str | None = None, *, checked: bool | None = None
) -> Saved:
    """Apply edits to the file as it is now, atomically. Repeating a call that succeeded does no harm.

    Args:
        path: The TextGrid.
        changes: The edits.
        revision: That of the version on which they were made, if it is known.
        checked: True or False sets the file's checked mark, and None leaves it.
    """
    with _lock:
        messages = rescue_edits(path)
        current = _read_editable(path)
        grid, fits = apply_changes(current.grid, changes)
        if not fits:
            return Saved(current, (*messages, _keep_both(path, _render(grid, current))), True)
        is_outdated = revision not in (None, current.revision)
        if is_outdated and grid != current.grid and not messages:
            messages = (f"{path.name} had been changed in another window or program. Both changes are kept.",)
        return Saved(_write(path, current, grid, checked), messages, is_outdated)


def save_edited(
    path: Path, opened: TextGrid, edited: TextGrid, revision: str, *, checked: bool | None = None
) -> Saved:
    """Save a whole TextGrid that was `opened` at `revision`: as changes, where only intervals differ."""
    changes = changes_between(opened, edited)
    if apply_changes(opened, changes) == (edited, True):
        return save_changes(path, changes, revision, checked=checked)
    with _lock:
        messages = rescue_edits(path)
        current = _read_editable(path)
        if current.revision != revision and edited != current.grid:
            return Saved(current, (*messages, _keep_both(path, _render(edited, current))), True)
        return Saved(_write(path, current, edited, checked), messages)


def rescue_edits(path: Path) -> tuple[str, ...]:
    """If another program has saved over edits made here, write them out beside the file, and say so."""
    first, last = _history(path)
    with _lock:
        if not (first.is_file() and last.is_file()) or revision_of(last) == revision_of(path):
            return ()
        with contextlib.suppress(LabelError):
            if keeps_edits(*(read_version(each).grid for each in (first, last, path))):
                return ()
        message = _keep_both(path, _read(last))
        _forget_history(path)
        return (message,)


def keep_as_conflict(path: Path) -> Path:
    """Copy a TextGrid that another is about to replace, and give the copy's path."""
    with _lock:
        rescue_edits(path)
        copy = _write_conflict_copy(path, _read(path))
        _forget_history(path)
        return copy


def back_up(paths: Iterable[Path]) -> None:
    """Copy TextGrids into the HISTORY beside them, under the present time."""
    moment = time.strftime("%Y-%m-%d %H.%M.%S")
    for path in paths:
        write_atomically(path.parent / HISTORY / moment / f"{path.name}.bak", _read(path))


def edited_tiers(path: Path) -> list[str]:
    """The names of the tiers that have been edited in a review."""
    first, last = _history(path)
    if not (first.is_file() and last.is_file()):
        return []
    return changed_tiers(read_version(first).grid, read_version(last).grid)


def conflict_copies(path: Path) -> list[Path]:
    copies = (_conflict_copy(path, number) for number in itertools.count(1))
    return list(itertools.takewhile(Path.exists, copies))


def _conflict_copy(path: Path, number: int) -> Path:
    return path.with_name(f"{path.stem} (conflict {number}){path.suffix}")


def _write_conflict_copy(path: Path, content: bytes) -> Path:
    copies = conflict_copies(path)
    copy = next((one for one in copies if _read(one) == content), _conflict_copy(path, len(copies) + 1))
    write_atomically(copy, content)
    return copy


def _keep_both(path: Path, content: bytes) -> str:
    copy = _write_conflict_copy(path, content)
    return (
        f"{path.name} was changed in another window or program, in a way that clashes with the edits "
        f"made here. Both are kept: the file has the other version, and yours is beside it as {copy.name}."
    )


def _history(path: Path) -> tuple[Path, Path]:
    return path.parent / HISTORY / f"{path.name}.first", path.parent / HISTORY / f"{path.name}.last"


def _forget_history(path: Path) -> None:
    for copy in _history(path):
        copy.unlink(missing_ok=True)


def _write(path: Path, current: Version, grid: TextGrid, checked: bool | None) -> Version:
    edited = changed_tiers(current.grid, grid)
    if checked is not None:
        grid = with_mark(grid, checked, [*edited, *edited_tiers(path)])
    if grid == current.grid:
        return current
    first, last = _history(path)
    content = _render(grid, current)
    if edited and not last.is_file():
        write_atomically(first, _read(path))
    write_atomically(path, content)
    if edited or last.is_file():
        write_atomically(last, content)
    return _remember(current._replace(grid=grid, revision=_digest(content)))


def _read_editable(path: Path) -> Version:
    version = read_version(path)
    if version.damage:
        raise LabelError(version.damage)
    return version


def _render(grid: TextGrid, like: Version) -> bytes:
    return render_labels(grid, like.flavour)


def _remember(version: Version) -> Version:
    """Parsing the tiers of an hour's recording takes longer than all the rest of a save."""
    _versions[version.revision] = version
    if len(_versions) > _VERSIONS_CACHED:
        del _versions[next(iter(_versions))]
    return version


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise LabelError(f"{path}: cannot be read: {explain_os_error(error)}") from None
