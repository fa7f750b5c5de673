"""Align, Align folder and Align interval."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import praatseg
from praatseg.api.tiers import text_between, with_aligned_span, with_alignment
from praatseg.core.messages import listed
from praatseg.core.tiers import IntervalTier
from praatseg.errors import UsageError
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
    tiers = aligned.to_textgrid(job.text("tier"), points=job.flag("strengths")).tiers
    after, written = with_alignment(grid, tiers)
    answer_with_edits(job, grid, after)
    _remember(job)
    if any(tier.name in grid.names for tier in tiers):
        yield f"The earlier tiers may hold corrections, and stay. New: {listed(written, quote=True)}."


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
    text = text_between(grid, below, start, end)
    sound = objects.read_sound_under(job, start, end, "selection")
    aligned = praatseg.align(sound, text, **align_options(job))
    after = with_aligned_span(grid, aligned, (start, end), below=below, points=job.flag("strengths"))
    answer_with_edits(job, grid, after)
    _remember(job)


def _remember(job: Request) -> None:
    """Any of these commands sets up Align interval, which cannot ask during a review in Praat 6."""
    if job["notation"] == REFINE:
        return
    files = {key: job.file(key) for key in ("dictionary", "model")}
    settings = {"notation": job["notation"], "strengths": job["strengths"], **files}
    memory.remember_settings(job, memory.ALIGN_SETTINGS, settings)
