"""Align, Align folder and Align interval."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import praatseg
from praatseg.alignment.tiers import tier_names
from praatseg.core.messages import listed
from praatseg.core.tiers import IntervalTier, TextGrid
from praatseg.errors import LabelError, UsageError
from praatseg.labels.checked import CHECKED_TIER, is_checked, strength_tier
from praatseg.labels.merge import add_tiers
from praatseg.labels.select import ALIGNED_PHONES
from praatseg.labels.splice import blank_like, replace_span
from praatseg.plugin import memory, objects
from praatseg.plugin.commands.folders import folder_and_output, report_batch
from praatseg.plugin.edits import answer_with_edits
from praatseg.plugin.request import Request
from praatseg.plugin.settings import REFINE, align_options


def align(job: Request) -> Iterator[str]:
    grid = objects.read_grid(job["grid"])
    text = objects.find_labelled_tier(grid, job["text_tier"], "Text tier")
    sound = objects.read_sound_under(job, grid.start, grid.end, "TextGrid")
    # The chosen tier comes first, since an earlier one may have its name.
    source = replace(grid, tiers=(text, *(tier for tier in grid.tiers if tier is not text)))
    role = "refine" if job["notation"] == REFINE else "text_tier"
    options: dict[str, Any] = align_options(job) | {role: text.name}
    aligned = praatseg.align(sound, source, **options)
    tiers = objects.fit_to_grid(
        aligned.to_textgrid(job.text("tier"), points=job.flag("strengths")).tiers, grid
    )
    merged = add_tiers(grid, tiers, clash="rename")
    answer_with_edits(job, grid, merged.grid)
    _remember(job)
    if any(tier.name in grid.names for tier in tiers):
        yield f"The earlier tiers may hold corrections, and stay. New: {listed(merged.written, quote=True)}."


def align_folder(job: Request) -> Iterator[str]:
    folder, output = folder_and_output(job)
    tier, table = job.text("text_tier"), job.file("transcripts")
    if job["notation"] == REFINE and not tier:
        raise UsageError("To refine, give the other aligner's phone tier as 'Text tier'.")
    if tier and table:
        raise UsageError("Give a 'Spreadsheet' or a 'Text tier', and leave the other blank.")
    options = {"refine" if job["notation"] == REFINE else "text_tier": tier, **align_options(job)}
    options |= {"tier_name": job.text("tier"), "points": job.flag("strengths")}
    report = praatseg.align_folder(folder, transcripts=table, output=output, jobs=None, **options)
    memory.remember_folder(job, folder, output=str(output))
    _remember(job)
    yield from report_batch(report)


def align_interval(job: Request) -> None:
    """Replace the words and phones under the selected intervals. The editor's Undo brings them back."""
    grid, start, end = objects.read_grid(job["grid"]), job.number("start"), job.number("end")
    below = objects.selected_tier(job, grid)
    assert isinstance(below, IntervalTier)
    text = replace_span(blank_like(below, below.start, below.end), below, start, end)
    if (
        not any(item.label.strip() for item in text.items)
        or below.name == ALIGNED_PHONES
        or strength_tier(grid, below.name)
    ):
        raise UsageError("Click a word or an utterance that has its text typed in, and try again.")
    sound = objects.read_sound_under(job, start, end, "selection")
    aligned = praatseg.align(sound, text, **align_options(job))
    after, name = grid, _earlier_name(grid, start, end)
    for new in aligned.to_textgrid(name, points=job.flag("strengths") or name is not None).tiers:
        old = grid.tier(new.name) if new.name in grid.names else blank_like(new, grid.start, grid.end)
        _check_replaceable(grid, old.name, isinstance(old, type(new)))
        tier = replace_span(old, new, start, end)
        after, below = objects.place_tier(after, tier, below=below), tier
    answer_with_edits(job, grid, after)
    _remember(job)


def _earlier_name(grid: TextGrid, start: float, end: float) -> str | None:
    """The name under which this interval was aligned with strengths, such as its speaker's."""
    for tier in grid.tiers:
        name = tier.name.rpartition(" ")[0]
        words, phones = tier_names(name)
        has_edges = {start, end} <= {tier.start, *tier.boundaries, tier.end}
        if tier.name == words and has_edges and strength_tier(grid, phones):
            return name
    return None


def _check_replaceable(grid: TextGrid, name: str, has_right_kind: bool) -> None:
    if not has_right_kind:
        raise LabelError(f"Tier '{name}' is not the kind of tier that Align makes. Rename it.")
    if is_checked(grid, name):
        raise LabelError(
            f"Tier '{name}' is marked as checked. To align it again, remove the tier '{CHECKED_TIER}'."
        )


def _remember(job: Request) -> None:
    """Any of these commands sets up Align interval, which cannot ask during a review in Praat 6."""
    if job["notation"] == REFINE:
        return
    files = {key: job.file(key) for key in ("dictionary", "model")}
    settings = {"notation": job["notation"], "strengths": job["strengths"], **files}
    memory.remember_settings(job, memory.ALIGN_SETTINGS, settings)
