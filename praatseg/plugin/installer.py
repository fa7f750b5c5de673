"""Installs and removes the plugin. A record in its folder says which files are ours."""

from __future__ import annotations

import contextlib
import json
import re
import sys
from pathlib import Path
from typing import NamedTuple

from praatseg import __version__
from praatseg.core import resources
from praatseg.core.files import write_atomically
from praatseg.errors import PraatsegError
from praatseg.plugin import memory
from praatseg.plugin.commands.dashboard import LEASE
from praatseg.plugin.forms import generated_scripts
from praatseg.plugin.places import Place
from praatseg.plugin.request import JOB_FILES, praat_text

RECORD = "installed.json"
RECORD_VERSION = 1
PYTHON_FILE = "parts/python.txt"
SETUP = "setup.praat"
WORK = "work"
_SIGNATURE = b"# praatseg:"
_OUR_PATH = re.compile(r"(parts/)?\w+\.\w+")
_WORK_FILES = (JOB_FILES, LEASE, *memory.FILES)


class Record(NamedTuple):
    praatseg: str
    files: list[str]


def plugin_files() -> dict[str, bytes]:
    """What an installation by this Python holds, by path."""
    source = resources.folder("praat_scripts")
    scripts = (path for pattern in ("*.praat", "*.txt") for path in sorted(source.rglob(pattern)))
    files = {path.relative_to(source).as_posix(): path.read_bytes() for path in scripts}
    for path, text in generated_scripts().items():
        files[path] = text.encode() if text.isascii() else praat_text(text)
    # Not resolved: a virtual environment's Python is a link to one that has no praatseg.
    files[PYTHON_FILE] = praat_text(sys.executable)
    return files


def read_record(place: Place) -> Record | None:
    """None if it is missing or damaged."""
    try:
        content = json.loads((place.plugin / RECORD).read_bytes())
        if content["version"] > RECORD_VERSION:
            raise PraatsegError(
                f"{place.plugin}: a later version of praatseg installed this. Upgrade, or delete the folder."
            )
        return Record(
            str(content["praatseg"]), [name for name in content["files"] if _OUR_PATH.fullmatch(name)]
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None


def is_ours(place: Place) -> bool:
    with contextlib.suppress(OSError):
        if (place.plugin / SETUP).read_bytes().startswith(_SIGNATURE):
            return True
    return read_record(place) is not None


def install(place: Place) -> None:
    folder, files, before = place.plugin, plugin_files(), read_record(place)
    if place.preferences.exists() and not place.preferences.is_dir():
        raise PraatsegError(f"{place.preferences}: this is a file. Name Praat's preferences folder.")
    if not is_ours(place) and any((folder / name).exists() for name in files):
        raise PraatsegError(f"{folder}: praatseg did not install what is here. Move it away, and try again.")
    for name in set(before.files if before else ()) - files.keys():
        (folder / name).unlink(missing_ok=True)
    # The record comes first and setup.praat last: half an installation can be removed, and adds no commands.
    record = {"version": RECORD_VERSION, "praatseg": __version__, "files": sorted(files)}
    write_atomically(folder / RECORD, json.dumps(record, indent=1).encode())
    for name in sorted(files, key=lambda name: name == SETUP):
        write_atomically(folder / name, files[name])
    # Recordings pass through it.
    (folder / WORK).mkdir(mode=0o700, exist_ok=True)


def uninstall(place: Place) -> list[Path]:
    """Remove our files from a plugin that `is_ours`, and return those that are not ours."""
    folder, record = place.plugin, read_record(place)
    ours = [folder / name for name in (record.files if record else plugin_files())]
    ours += [path for pattern in _WORK_FILES for path in (folder / WORK).glob(pattern)]
    for path in (*ours, folder / RECORD):
        path.unlink(missing_ok=True)
    for emptied in (folder / WORK, folder / "parts", folder):
        with contextlib.suppress(OSError):
            emptied.rmdir()
    return sorted(path for path in folder.rglob("*") if not path.is_dir())
