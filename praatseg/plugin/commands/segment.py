"""Segment, Add tier and Segment selection."""

from __future__ import annotations

from praatseg import segment as segment_sound
from praatseg.api.tiers import check_room, free_name, with_boundaries, with_segmentation
from praatseg.core.tiers import Interval, IntervalTier, TextGrid
from praatseg.errors import LabelError, UsageError
from praatseg.plugin import objects
from praatseg.plugin.edits import answer_with_edits
from praatseg.plugin.memory import SEGMENT_SETTINGS, remember_settings
from praatseg.plugin.request import Request
from praatseg.plugin.settings import chosen_method, save_preset


def segment(job: Request) -> None:
    method = chosen_method(job)
    for index, answer in enumerate(job.every("answer")):
        result = segment_sound(objects.read_sound(job, index), method, curves=False)
        objects.write_grid(answer, result.to_textgrid(points=job.flag("strengths")))
    save_preset(job, method)


def add_tier(job: Request) -> None:
    method, grid = chosen_method(job), objects.read_grid(job["grid"])
    name = job.text("tier") or method.name
    if free_name(name, grid) != name:
        raise LabelError(
            f"The TextGrid already has a tier '{name}', which may hold corrections, or its strength tier. "
            "Give another 'New tier name', or remove that tier first."
        )
    within = objects.optional_tier(grid, job["within"], "Within tier")
    sound = objects.read_sound_under(job, grid.start, grid.end, "TextGrid")
    result = segment_sound(sound, method, within=within, curves=False)
    answer_with_edits(job, grid, with_segmentation(grid, result, name, points=job.flag("strengths")))


def segment_part(job: Request) -> None:
    method, grid = chosen_method(job), objects.read_grid(job["grid"])
    start, end = max(job.number("start"), grid.start), min(job.number("end"), grid.end)
    if not start < end:
        raise UsageError(f"Give a start before the end, between {grid.start:g} and {grid.end:g} s.")
    tier = _target_tier(grid, job["tier"])
    check_room(tier, start, end)
    sound = objects.read_sound_under(job, start, end, "selection")
    result = segment_sound(sound, method, within=[(start, end)], curves=False)
    below = objects.selected_tier(job, grid)
    after = with_boundaries(grid, tier, result, (start, end), below=below, points=job.flag("strengths"))
    answer_with_edits(job, grid, after)
    if job["remember"]:
        settings = {key: job[key] for key in ("method", "sensitivity", "stops", "strengths")}
        remember_settings(job, SEGMENT_SETTINGS, {"tier": tier.name, "file": job.file("file"), **settings})


def _target_tier(grid: TextGrid, given: str) -> IntervalTier:
    name = given if given in grid.names else given.strip()
    if not name:
        raise UsageError("Give the name of a tier for the boundaries. It is made if it is missing.")
    if not name.isdecimal() and name.casefold() not in map(str.casefold, grid.names):
        return IntervalTier(name, grid.start, grid.end, (Interval(grid.start, grid.end),))
    tier = objects.find_tier(grid, name)
    if not isinstance(tier, IntervalTier):
        raise LabelError(f"'{tier.name}' is a point tier. Name an interval tier, or a new one.")
    if grid.tier(tier.name) is not tier:
        raise LabelError(f"Two tiers are called '{tier.name}'. Rename one of them.")
    return tier
