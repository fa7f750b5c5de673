"""Reads and writes the TextGrids of a review, each with a digest that tells when it has changed."""

from __future__ import annotations

import hashlib
import threading
from pathlib import Path
from typing import NamedTuple

from praatseg.core.messages import collect_warnings, explain_os_error
from praatseg.core.tiers import TextGrid
from praatseg.errors import LabelError
from praatseg.labels.io import Flavour, read_flavoured, render_labels

_VERSIONS_CACHED = 6

#: Held while a TextGrid and the files beside it are read or written. Each browser tab has its own thread.
lock = threading.RLock()
_versions: dict[str, Version] = {}


class Version(NamedTuple):
    """A TextGrid as it was read or written."""

    grid: TextGrid
    #: A digest of the file's content.
    revision: str
    flavour: Flavour
    #: Why it must not be written back: it could be read only with repairs. Else blank.
    damage: str = ""


def revision_of(path: Path) -> str:
    return _digest(read_bytes(path))


def read_version(path: Path) -> Version:
    """Read a TextGrid for editing. Its `revision` tells later whether it has changed."""
    with lock:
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
        return _remember(_versions[revision])


def read_editable(path: Path) -> Version:
    """As `read_version`, but a TextGrid that needs repairs is an error."""
    version = read_version(path)
    if version.damage:
        raise LabelError(version.damage)
    return version


def render_version(grid: TextGrid, like: Version) -> tuple[Version, bytes]:
    """`grid` as a new version, and as the content of a file in the format and encoding of `like`."""
    content = render_labels(grid, like.flavour)
    with lock:
        return _remember(Version(grid, _digest(content), like.flavour)), content


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise LabelError(f"{path}: cannot be read: {explain_os_error(error)}") from None


def _remember(version: Version) -> Version:
    """Parsing the tiers of an hour's recording takes longer than all the rest of a save."""
    _versions.pop(version.revision, None)
    _versions[version.revision] = version
    if len(_versions) > _VERSIONS_CACHED:
        del _versions[next(iter(_versions))]
    return version


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]
