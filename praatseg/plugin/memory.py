"""What the plugin remembers between runs of Praat, in its work folder. Losing any of it loses no labels."""

from __future__ import annotations

import contextlib
import json
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from praatseg.core.files import write_atomically
from praatseg.errors import UsageError
from praatseg.plugin.request import Request, write_for_praat

if TYPE_CHECKING:
    from praatseg.api.editing import TierGroup

#: The editor's settings. praat_scripts/parts/editor.praat reads them.
SEGMENT_SETTINGS, ALIGN_SETTINGS = "remembered.txt", "remembered_align.txt"
SETTINGS_VERSION = 1
#: The last folder worked on, and the last jump. For each folder: its output folder, how it was aligned, and
#: where its review stopped. Any of these may be missing.
FOLDERS = "folders.json"
FOLDERS_VERSION = 1
FILES = (SEGMENT_SETTINGS, ALIGN_SETTINGS, FOLDERS)
#: What the forms' folder fields start with, since Praat turns a blank one into its current folder.
_NO_FOLDER = "(click Browse)"
_JUMPS_KEPT_SECONDS = 3600


class Progress(NamedTuple):
    """The `kind` and `rank` of the last `Visit` that a jump made. Before the first, both are empty."""

    kind: str = ""
    rank: Sequence[float] = ()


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
    output = output_folder(job, folder)
    remember_folder(job, folder)
    return [folder, output] if output.is_dir() and not output.is_relative_to(folder) else [folder]


def output_folder(job: Request, folder: Path) -> Path:
    """Where the folder's tiers were last written."""
    # A review does without this import at every step but its first.
    from praatseg.api.files import DEFAULT_OUTPUT

    return Path(_read(job)["folders"].get(str(folder), {}).get("output", folder / DEFAULT_OUTPUT))


def remember_folder(job: Request, folder: Path, **facts: object) -> None:
    stored = _read(job)
    stored["last"] = str(folder)
    stored["folders"].setdefault(str(folder), {}).update(facts)
    _write(job, stored)


def remember_alignment(job: Request, folder: Path, output: Path) -> None:
    """Keep the fields of Align folder, for Align folder again."""
    remember_folder(job, folder, output=str(output), align=dict(reversed(job.entries)))


def last_alignment(job: Request, folder: Path) -> dict[str, str]:
    return dict(_read(job)["folders"].get(str(folder), {}).get("align", {}))


class StoppingPlace(NamedTuple):
    """Where a folder's review goes on."""

    textgrid: str = ""
    tier: str = ""
    #: In seconds. None if that file has not been begun.
    cursor: float | None = None
    progress: Progress = Progress()


def stopping_place(job: Request, folder: str) -> StoppingPlace:
    facts = _read(job)["folders"].get(folder, {})
    progress = Progress(*facts.get("progress", ()))
    return StoppingPlace(facts.get("textgrid", ""), facts.get("tier", ""), facts.get("cursor"), progress)


def remember_stopping_place(job: Request, folder: str, place: StoppingPlace) -> None:
    remember_folder(job, Path(folder), **place._asdict())


def last_progress(job: Request, group: TierGroup) -> Progress:
    """How far the jumps have come in these tiers of the job's TextGrid object."""
    last = _read(job).get("jump", {})
    # A review jumps once before Praat has given the object a number.
    is_same = last.get("tiers") == [group.name, group.grid.end] and last["object"] in ("", job["object"])
    # A later Praat gives out the same numbers again.
    is_recent = job["opened"] or time.time() - last.get("time", 0) < _JUMPS_KEPT_SECONDS
    return Progress(*last["progress"]) if is_same and is_recent else Progress()


def remember_progress(job: Request, group: TierGroup, progress: Progress) -> None:
    place = {"object": job["object"], "tiers": [group.name, group.grid.end]}
    _write(job, _read(job) | {"jump": {**place, "time": time.time(), "progress": progress}})


def _write(job: Request, stored: Mapping[str, Any]) -> None:
    write_atomically(job.work_folder / FOLDERS, json.dumps(stored, indent=1).encode())


def _read(job: Request) -> dict[str, Any]:
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
        stored: dict[str, Any] = json.loads((job.work_folder / FOLDERS).read_bytes())
        if stored["version"] == FOLDERS_VERSION and isinstance(stored["folders"], dict):
            return stored
    return {"version": FOLDERS_VERSION, "folders": {}}
