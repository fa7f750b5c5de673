"""The commands that segment, mark, convert or cut a folder, and what all commands on a folder share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import praatseg
from praatseg import BatchReport
from praatseg.api.files import DEFAULT_OUTPUT
from praatseg.core.messages import listed
from praatseg.errors import PraatsegError, UsageError
from praatseg.plugin.memory import chosen_folders, existing_folder, output_folder, remember_folder
from praatseg.plugin.request import Request
from praatseg.plugin.settings import chosen_method

_MAX_NOTES, _MAX_FAILURES = 20, 5
_SKIPPED = "Skipped: labels that are there may hold corrections. For new ones, name another output folder."


def segment_folder(job: Request) -> Iterator[str]:
    folder, output = folder_and_output(job)
    method, within, points = chosen_method(job), job.text("within"), job.flag("strengths")
    report = praatseg.segment_folder(folder, method, output=output, within=within, points=points, jobs=None)
    remember_folder(job, folder, output=str(output))
    if report.skipped:
        yield "To segment the skipped files afresh, name another output folder."
    yield from report_batch(report)


def vot_folder(job: Request) -> Iterator[str]:
    folder = chosen_folders(job)[0]
    choice: dict[str, Any] = {"tier": job.text("tier"), "only": job.text("only")}
    output, overwrite = output_folder(job, folder), job.flag("overwrite")
    yield from report_batch(praatseg.vot(folder, output=output, overwrite=overwrite, jobs=None, **choice))
    yield "To check them, choose Review folder and set 'Review' to voice onsets."


def convert_folder(job: Request) -> Iterator[str]:
    folder, output = folder_and_output(job)
    rate = job.number("sample_rate") or None
    result = praatseg.convert(folder, job["format"], output=output, tier=job.text("tier"), sample_rate=rate)
    yield from _report(
        [*result.notes, *([_SKIPPED] if result.skipped else [])], result.failed, result.summary
    )


def cut_folder(job: Request) -> Iterator[str]:
    places = chosen_folders(job)
    # Among the recordings, the clips would be aligned and measured as if they were more recordings.
    output = places[0].parent / Path(job.text("output") or f"{places[0].name} clips").expanduser()
    if not (tier := job.text("tier")):
        raise UsageError("Give the 'Tier' whose intervals are to be cut out.")
    margin, overwrite = job.number("margin"), job.flag("overwrite")
    yield from report_batch(
        praatseg.cut(places, tier=tier, margin=margin, output=output, overwrite=overwrite)
    )


def folder_and_output(job: Request) -> tuple[Path, Path]:
    folder = existing_folder(job["folder"])
    return folder, folder / Path(job.text("output") or DEFAULT_OUTPUT).expanduser()


def report_batch(report: BatchReport) -> Iterator[str]:
    """Where several files were kept for one reason, the first speaks for them all."""
    kept: dict[str, list[str]] = {}
    for outcome in report.outcomes:
        if outcome.message and outcome.status != "failed":
            kept.setdefault(outcome.message.replace(str(outcome.target), ""), []).append(outcome.message)
    reasons = [
        f"{first}\nThe same holds for {len(rest)} more." if rest else first for first, *rest in kept.values()
    ]
    failures = [outcome.message for outcome in report.failed]
    return _report([*report.notes, *reasons], failures, report.summary)


def _report(notes: Sequence[object], failures: Sequence[str], summary: str) -> Iterator[str]:
    if notes:
        yield listed(notes, _MAX_NOTES, separator="\n")
    yield from failures
    yield summary
    if failures:
        names = listed(failures, _MAX_FAILURES, separator="\n")
        raise PraatsegError(f"These files failed; any others are done.\n{names}")
