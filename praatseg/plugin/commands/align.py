"""The commands that align, and Write pronunciations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import praatseg
from praatseg import AlignedTiers
from praatseg.api.align import align_speakers as align_tiers
from praatseg.api.tiers import speakers_text_tiers, text_between, with_aligned_span, with_alignment
from praatseg.core.messages import listed, shown
from praatseg.core.tiers import IntervalTier, TextGrid
from praatseg.errors import LabelError, UsageError
from praatseg.plugin import memory, objects
from praatseg.plugin.commands.folders import folder_and_output, report_batch
from praatseg.plugin.edits import answer_with_edits
from praatseg.plugin.request import Request
from praatseg.plugin.settings import REFINE, align_options, text_tiers


def align(job: Request) -> Iterator[str]:
    grid = objects.read_grid(job["grid"])
    yield from _add_alignments(job, grid, [objects.find_labelled_tier(grid, job["text_tier"], "Text tier")])


def align_speakers(job: Request) -> Iterator[str]:
    grid = objects.read_grid(job["grid"])
    names = [job["text_tiers"]] if job["text_tiers"] in grid.names else text_tiers(job)
    if job.text("text_tiers"):
        texts = [objects.find_labelled_tier(grid, name, "Text tiers") for name in names]
    elif job["notation"] == REFINE or not (texts := speakers_text_tiers(grid)):
        raise UsageError(f"Which tier? Give one as 'Text tiers': {listed(grid.names, 10, quote=True)}.")
    else:
        yield f"The text is from tier {listed((tier.name for tier in texts), 10, quote=True)}."
    yield from _add_alignments(job, grid, texts)


def _add_alignments(job: Request, grid: TextGrid, texts: Sequence[IntervalTier]) -> Iterator[str]:
    sound = objects.read_sound_under(job, grid.start, grid.end, "TextGrid")
    # The chosen tiers come first, since an earlier one may have the same name.
    source = replace(grid, tiers=(*texts, *(tier for tier in grid.tiers if tier not in texts)))
    names, options = [tier.name for tier in texts], align_options(job)
    results: dict[str | None, AlignedTiers] = {}
    if len(texts) == 1:
        options["refine" if job["notation"] == REFINE else "text_tier"] = names[0]
        results[job.text("tier")] = praatseg.align(sound, source, **options)
    elif job["notation"] == REFINE:
        raise UsageError("Refine one tier at a time.")
    else:
        results.update(align_tiers(sound, source, names, tier_name=job.text("tier"), **options).items())
    after = grid
    for name, aligned in results.items():
        tiers = aligned.to_textgrid(name, points=job.flag("strengths")).tiers
        after, written = with_alignment(after, tiers)
        if tiers[0].name not in written:
            yield f"The earlier tiers may hold corrections, and stay. New: {listed(written, quote=True)}."
        yield from _placed(aligned, name)
    answer_with_edits(job, grid, after)
    _remember(job)


def align_text(job: Request) -> Iterator[str]:
    typed, file = job.text("text"), job.file("transcripts")
    if bool(typed) == bool(file):
        raise UsageError("Type what is said, or choose a 'Text file', and leave the other blank.")
    if job["notation"] == REFINE:
        raise UsageError("To refine a tier, select its TextGrid together with the sound, and click Align.")
    if file and not file.is_file():
        raise LabelError(f"{file}: no such file. Choose the 'Text file' with Browse.")
    aligned = praatseg.align(objects.read_sound(job), typed or file, **align_options(job))
    objects.write_grid(job["answer"], aligned.to_textgrid(points=job.flag("strengths")))
    _remember(job)
    yield from _placed(aligned, None)


def _placed(aligned: AlignedTiers, owner: str | None) -> Iterator[str]:
    if aligned.placed < aligned.word_count:
        whose = f" for {shown(owner)}" if owner else ""
        yield f"Only {aligned.placed} of {aligned.word_count} words were placed{whose}."


def align_folder(job: Request) -> Iterator[str]:
    folder, output = folder_and_output(job)
    tiers, table = text_tiers(job), job.file("transcripts")
    options: dict[str, Any] = {"text_tier": tiers}
    if job["notation"] == REFINE:
        if len(tiers) != 1:
            raise UsageError("To refine, give the other aligner's phone tier as `text_tier=`.")
        options = {"refine": tiers[0]}
    if tiers and table:
        raise UsageError("Give a `transcripts=` or a `text_tier=`, and leave the other blank.")
    report = praatseg.align_folder(
        folder,
        transcripts=table,
        speakers=job.flag("speakers"),
        tier_name=job.text("tier"),
        points=job.flag("strengths"),
        output=output,
        overwrite=job.flag("overwrite"),
        jobs=None,
        **options,
        **align_options(job),
    )
    memory.remember_alignment(job, folder, output)
    _remember(job)
    yield from report_batch(report)


def align_folder_again(job: Request) -> Iterator[str]:
    folder = memory.chosen_folders(job)[0]
    if not (fields := memory.last_alignment(job, folder)):
        raise UsageError(f"{folder}: it has not been aligned from Praat yet. Choose Align folder.")
    fields |= {"overwrite": job["overwrite"], "folder": str(folder)}
    if job.file("dictionary"):
        fields["dictionary"] = job["dictionary"]
    yield from align_folder(replace(job, entries=tuple(fields.items())))


def write_pronunciations(job: Request) -> Iterator[str]:
    folder = memory.chosen_folders(job)[0]
    output = folder / Path(job.text("output") or "pronunciations.xlsx").expanduser()
    found = praatseg.pronunciations(folder, results=memory.output_folder(job, folder), output=output)
    yield f"{found.summary} They are in {output}"
    yield "Correct them there. Then choose Align folder again, and give that file as 'New dictionary'."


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
