"""Review folder and Next doubtful boundary. praat_scripts/parts/reviewing.praat holds the loop."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from praatseg.api.editing import (
    TierGroup,
    conflict_copies,
    file_groups,
    is_wav_copy,
    read_version,
    rescue_edits,
    reviewed_group,
    save_edited,
    visits,
    write_wav_copy,
)
from praatseg.core.messages import listed, shown
from praatseg.core.tiers import TextGrid
from praatseg.errors import LabelError, UsageError
from praatseg.plugin import memory, objects
from praatseg.plugin.jumping import jump
from praatseg.plugin.memory import Progress, StoppingPlace
from praatseg.plugin.request import Request, write_table

if TYPE_CHECKING:
    from praatseg.api.review import ReviewFile

#: A larger file opens as a LongSound, which Praat does not load whole.
_LONG_SOUND_BYTES = 30 << 20
#: A choice of the field "Review".
_VOICE_ONSETS = "voice onsets"


class Turn(NamedTuple):
    """One speaker's share of a review."""

    name: str
    sound: Path
    textgrid: str
    #: Blank if the file has one speaker. The mark then goes to whichever of its phone tiers is corrected.
    tier: str
    stale: str
    checked: bool


def review_list(job: Request) -> Iterator[str]:
    """Answer with the turns to review, starting where the last review of this folder stopped."""
    # This imports NumPy, which the other steps do without.
    from praatseg.api.review import find_reviewable, review_file, review_order, stale_notes

    places = memory.chosen_folders(job)
    recordings = find_reviewable(places)
    files = sorted(map(review_file, recordings), key=review_order)
    yield from (file.problem for file in files if file.problem)
    if bare := [file.name for file in files if not file.problem and not file.tier]:
        yield f"No tier to review yet: {listed(bare)}."
    files = [file for file in files if file.tier and not file.problem]
    if not files:
        raise UsageError(f"{places[0]}: there are no tiers to review. Choose Align folder or Segment folder.")
    stale = stale_notes(recordings)
    if stale:
        yield f"Out of date, because their text or sound has changed: {listed(stale, 20)}."
    if job["review"] == _VOICE_ONSETS:
        if not (every := _voice_onset_turns(files)):
            raise UsageError(f"{places[0]}: no stops are marked yet. Choose Mark voice onsets.")
    else:
        every = [turn for file in files for turn in _speakers_turns(job, file, stale.get(file.name, ()))]
    turns = [turn for turn in every if job.flag("checked_too") or not turn.checked]
    if not turns:
        raise UsageError(f"{places[0]}: all files are checked. To see them again, tick 'Checked files too'.")
    first, cursor = _resumed(job, turns, memory.stopping_place(job, str(places[0])))
    rows = [(*turn, places[0], "" if cursor is None else cursor) for turn in turns[first:] + turns[:first]]
    write_table(job["answer"], (*Turn._fields, "folder", "cursor"), rows)


def _resumed(job: Request, turns: Sequence[Turn], stop: StoppingPlace) -> tuple[int, float | None]:
    """The turn to begin with, and the cursor's time in it. A place without a tier is one among phones."""
    for number, turn in enumerate(turns):
        is_same_tier = turn.tier == stop.tier or (not stop.tier and job["review"] != _VOICE_ONSETS)
        if turn.textgrid == stop.textgrid and is_same_tier:
            return number, stop.cursor
    return 0, None


def _speakers_turns(job: Request, file: ReviewFile, stale: Sequence[str]) -> Iterator[Turn]:
    # The scripts of an earlier installation send no "review", and cannot say whose turn it is.
    if len(file.tiers) == 1 or not job["review"]:
        yield Turn(file.name, file.sound, str(file.textgrid), "", " ".join(stale), file.checked)
        return
    for tier in file.tiers:
        name = f"{file.name}, {tier.speaker or tier.name}"
        name += f" (channel {tier.channel})" if tier.channel else ""
        own = " ".join(note for note in stale if shown(tier.name) in note)
        yield Turn(name, file.sound, str(file.textgrid), tier.name, own, tier.checked)


def _voice_onset_turns(files: Sequence[ReviewFile]) -> list[Turn]:
    """The tier with the least sure stop comes first."""
    from praatseg.api.review import explain_stale

    found = []
    for file in files:
        assert file.textgrid is not None
        for group in file_groups(read_version(file.textgrid).grid, file.textgrid):
            if group.made_by == "vot" and (stops := visits(group)):
                name, stale = f"{file.name}, {group.name}", explain_stale(group) if group.stale else ""
                turn = Turn(name, file.sound, str(file.textgrid), group.name, stale, group.checked)
                found.append((stops[0].rank, turn))
    return [turn for _, turn in sorted(found)]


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
    warnings = []
    if job["stale"]:
        yield f"{path}: {job['stale']}"
        warnings.append("OUT OF DATE")
    if copies := conflict_copies(path):
        yield (
            f"{path}: some edits clashed with it, and are only in {listed(one.name for one in copies)}. "
            "Choose between the versions in the dashboard, or copy what you need and delete that file."
        )
        warnings.append("CONFLICT COPY")
    group = _group(job, version.grid, path)
    place, progress = jump(group, Progress(), -math.inf, None)
    if not math.isnan(job.number("cursor")):
        number = version.grid.tiers.index(group.tier) + 1
        cursor = {"time": job["cursor"], "end": job["cursor"], "tier": number}
        place |= {**cursor, "status": "This is where you stopped."}
        progress = memory.stopping_place(job, job["folder"]).progress
    memory.remember_progress(job, group, progress)
    warning = f"{' and '.join(warnings)}: see the Info window." if warnings else ""
    is_long = sound.stat().st_size > _LONG_SOUND_BYTES
    _answer(job, revision=version.revision, sound=sound, long=int(is_long), warning=warning, **place)


def review_save(job: Request) -> Iterator[str]:
    path, opened, grid = Path(job["textgrid"]), Path(job["opened"]), objects.read_grid(job["grid"])
    revision, checked, tier = job["revision"], job.flag("check") or None, job["tier"] or None
    if checked and tier and tier not in grid.names:
        yield f"{path}: it no longer has the tier {shown(tier)}, so nothing was marked as checked."
        checked = None
    # After a day's pause the copy is gone, as abandoned. The edits can then be saved whole, but not merged.
    before = objects.read_grid(str(opened)) if opened.is_file() else replace(grid, tiers=())
    state = {"revision": revision, "checked": 0, "outdated": 0}
    group = _group(job, grid, path)
    if checked or grid != before:
        saved = save_edited(path, before, grid, revision, checked=checked, tier=tier)
        yield from saved.messages
        objects.write_grid(str(opened), grid)
        now = saved.version
        # The mark may have gone to another of the speaker's tiers, if that one was corrected.
        marked = {one.name for one in file_groups(now.grid, path) if one.checked}
        earlier = {one.name for one in file_groups(before, path) if one.checked}
        is_marked = bool(checked and marked - (earlier - {group.name}))
        state = {"revision": now.revision, "checked": int(is_marked), "outdated": int(saved.was_outdated)}
    cursor, progress = job.number("cursor"), memory.last_progress(job, group)
    stop = StoppingPlace(job["resume"], job["resume_tier"])
    if stop[:2] == (job["textgrid"], job["tier"]) and not math.isnan(cursor):
        stop = stop._replace(cursor=cursor, progress=progress)
    memory.remember_stopping_place(job, job["folder"], stop)
    _answer(job, **state, **_jump(job, group, progress))


def next_doubtful(job: Request) -> None:
    group = _group(job, objects.read_grid(job["grid"]), None)
    _answer(job, **_jump(job, group, memory.last_progress(job, group)))


def _jump(job: Request, group: TierGroup, last: Progress) -> dict[str, object]:
    cursor, selected = job.number("cursor"), objects.selected_tier(job, group.grid)
    place, progress = jump(group, last, -math.inf if math.isnan(cursor) else cursor, selected)
    memory.remember_progress(job, group, progress)
    return place


def _group(job: Request, grid: TextGrid, path: Path | None) -> TierGroup:
    """The speaker whose turn it is; else the selected tier's group if that can show doubt; else the best."""
    groups, selected = file_groups(grid, path), objects.selected_tier(job, grid)
    found = [one for one in groups if one.name == job["tier"] != ""]
    if selected is not None:
        able = [one for one in reversed(groups) if one.strengths or one.doubts]
        found += [one for one in able if any(tier is selected for tier in one.tiers)]
        found += [one for one in able if one.voice == selected.name and one.has_phones]
    return next(iter(found), None) or reviewed_group(grid, path) or TierGroup(grid=grid, tier=grid.tiers[0])


def _answer(job: Request, **cells: object) -> None:
    write_table(job["answer"], list(cells), [list(cells.values())])
