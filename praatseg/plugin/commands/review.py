"""Review folder and Next doubtful boundary. praat_scripts/review_folder.praat holds the loop."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from praatseg.api.editing import (
    doubtful_boundaries,
    is_wav_copy,
    read_version,
    rescue_edits,
    reviewed_group,
    save_edited,
    strength_tier,
    write_wav_copy,
)
from praatseg.core.messages import listed, shown
from praatseg.core.tiers import SAME_TIME, TextGrid
from praatseg.errors import LabelError, UsageError
from praatseg.plugin import memory, objects
from praatseg.plugin.request import Request, write_table

#: A larger file opens as a LongSound, which Praat does not load whole.
_LONG_SOUND_BYTES = 30 << 20


def review_list(job: Request) -> Iterator[str]:
    """Answer with the files to review, starting where the last review of this folder stopped."""
    from praatseg.api.review import review_files  # imports NumPy, which the other steps do without

    places = memory.chosen_folders(job)
    files = review_files(places)
    yield from (file.problem for file in files if file.problem)
    if bare := [file.name for file in files if not file.problem and not file.tier]:
        yield f"No tier to review yet: {listed(bare)}."
    files = [file for file in files if file.tier and not file.problem]
    if not files:
        raise UsageError(f"{places[0]}: there are no tiers to review. Choose Align folder or Segment folder.")
    files = [file for file in files if job.flag("checked_too") or not file.checked]
    if not files:
        raise UsageError(f"{places[0]}: all files are checked. To see them again, tick 'Checked files too'.")
    textgrid, cursor = memory.stopping_place(job, str(places[0]))
    paths = [str(file.textgrid) for file in files]
    first, cursor = (paths.index(textgrid), cursor) if textgrid in paths else (0, None)
    rows = [
        (file.name, file.sound, file.textgrid, places[0], "" if cursor is None else cursor)
        for file in files[first:] + files[:first]
    ]
    write_table(job["answer"], ("name", "sound", "textgrid", "folder", "cursor"), rows)


def review_open(job: Request) -> Iterator[str]:
    """Praat gets a copy of the TextGrid, so that it holds exactly the revision that was read."""
    path, sound = Path(job["textgrid"]), Path(job["sound"])
    yield from rescue_edits(path)
    version = read_version(path)
    if version.damage:
        raise LabelError(version.damage)
    write_wav_copy(sound, path)
    if is_wav_copy(path.with_suffix(".wav"), of=sound):
        sound = path.with_suffix(".wav")
    objects.write_grid(job["opened"], version.grid)
    place = _next_place(job, version.grid, -math.inf)
    if not math.isnan(job.number("cursor")):
        place |= {"time": job["cursor"], "status": "This is where you stopped."}
    is_long = sound.stat().st_size > _LONG_SOUND_BYTES
    _answer(job, revision=version.revision, sound=sound, long=int(is_long), **place)


def review_save(job: Request) -> Iterator[str]:
    path, opened, grid = Path(job["textgrid"]), Path(job["opened"]), objects.read_grid(job["grid"])
    revision, checked = job["revision"], job.flag("check") or None
    # After a day's pause the copy is gone, as abandoned. The edits can then be saved whole, but not merged.
    before = objects.read_grid(str(opened)) if opened.is_file() else replace(grid, tiers=())
    state = {"revision": revision, "checked": 0, "outdated": 0}
    if checked or grid != before:
        saved = save_edited(path, before, grid, revision, checked=checked)
        yield from saved.messages
        objects.write_grid(str(opened), grid)
        now = saved.version
        group = reviewed_group(now.grid, path)
        is_marked = group is not None and group.checked
        state = {"revision": now.revision, "checked": int(is_marked), "outdated": int(saved.was_outdated)}
    cursor = job.number("cursor")
    stays = job["resume"] == job["textgrid"] and not math.isnan(cursor)
    memory.remember_stopping_place(job, job["folder"], job["resume"], cursor if stays else None)
    _answer(job, **state, **_next_place(job, grid, -math.inf if math.isnan(cursor) else cursor))


def next_doubtful(job: Request) -> None:
    _answer(job, **_next_place(job, objects.read_grid(job["grid"]), job.number("cursor")))


def _next_place(job: Request, grid: TextGrid, after: float) -> dict[str, object]:
    """The first doubtful boundary after a time, on the selected tier if that has strengths."""
    tier = objects.selected_tier(job, grid)
    if tier is None or not strength_tier(grid, tier.name):
        group = reviewed_group(grid)
        tier = group.tier if group else grid.tiers[0]
    times, name = doubtful_boundaries(grid, tier.name), shown(tier.name)
    index = bisect_right(times, after + SAME_TIME)
    if index < len(times):
        status = f"Doubtful boundary {index + 1} of {len(times)} on tier {name}."
    elif times:
        status = f"No more doubtful boundaries on tier {name}."
    elif strength_tier(grid, tier.name):
        status = f"No boundary is doubtful on tier {name}."
    else:
        status = f"Tier {name} has no strength tier to show doubt."
    time = times[index] if index < len(times) else ""
    return {"tier": grid.tiers.index(tier) + 1, "time": time, "status": status}


def _answer(job: Request, **cells: object) -> None:
    write_table(job["answer"], list(cells), [list(cells.values())])
