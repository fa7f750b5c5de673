"""What the plugin remembers between runs of Praat, in its work folder. Losing any of it loses no labels."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from praatseg.core.files import write_atomically
from praatseg.errors import UsageError
from praatseg.plugin.request import Request, write_for_praat

#: The editor's settings. praat_scripts/parts/editor.praat reads them.
SEGMENT_SETTINGS, ALIGN_SETTINGS = "remembered.txt", "remembered_align.txt"
SETTINGS_VERSION = 1
#: The last folder worked on, and for each folder its output folder and where its review stopped.
FOLDERS = "folders.json"
FOLDERS_VERSION = 1
FILES = (SEGMENT_SETTINGS, ALIGN_SETTINGS, FOLDERS)
#: What the forms' folder fields start with, since Praat turns a blank one into its current folder.
_NO_FOLDER = "(click Browse)"


def remember_settings(job: Request, name: str, settings: Mapping[str, object]) -> None:
    values = {"version": SETTINGS_VERSION, **settings}
    lines = [f"{key}={value or ''}" for key, value in values.items()]
    heading = "praatseg: the settings of the editor's command"
    write_for_praat(job.work_folder / name, "\n".join([heading, *lines, ""]))


def existing_folder(given: str) -> Path:
    folder = Path(given.strip())
    if not folder.is_dir():
        cause = "No folder is given" if folder.name == _NO_FOLDER else f"{folder}: no such folder"
        raise UsageError(f"{cause}. Choose a folder with Browse.")
    return folder


def chosen_folders(job: Request) -> list[Path]:
    """The job's folder, or the last one if none was chosen; then its output folder, if that is elsewhere."""
    stored, given = _read(job), job["folder"].strip()
    folder = existing_folder(stored.get("last", given) if Path(given).name == _NO_FOLDER else given)
    output = Path(stored["folders"].get(str(folder), {}).get("output", folder))
    remember_folder(job, folder)
    return [folder, output] if output.is_dir() and not output.is_relative_to(folder) else [folder]


def remember_folder(job: Request, folder: Path, **facts: object) -> None:
    stored = _read(job)
    stored["last"] = str(folder)
    stored["folders"].setdefault(str(folder), {}).update(facts)
    write_atomically(job.work_folder / FOLDERS, json.dumps(stored, indent=1).encode())


def stopping_place(job: Request, folder: str) -> tuple[str, float | None]:
    """The TextGrid at which the folder's review goes on, and the cursor's time in it, in seconds."""
    facts = _read(job)["folders"].get(folder, {})
    return facts.get("textgrid", ""), facts.get("cursor")


def remember_stopping_place(job: Request, folder: str, textgrid: str, cursor: float | None) -> None:
    remember_folder(job, Path(folder), textgrid=textgrid, cursor=cursor)


def _read(job: Request) -> dict[str, Any]:
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
        stored: dict[str, Any] = json.loads((job.work_folder / FOLDERS).read_bytes())
        if stored["version"] == FOLDERS_VERSION and isinstance(stored["folders"], dict):
            return stored
    return {"version": FOLDERS_VERSION, "folders": {}}
