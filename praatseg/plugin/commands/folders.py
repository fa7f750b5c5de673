"""Segment folder and Convert folder, and what all commands on a folder share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import praatseg
from praatseg import BatchReport
from praatseg.api.files import DEFAULT_OUTPUT
from praatseg.core.messages import listed
from praatseg.errors import PraatsegError
from praatseg.plugin.memory import existing_folder, remember_folder
from praatseg.plugin.request import Request
from praatseg.plugin.settings import chosen_method

_MAX_NOTES, _MAX_FAILURES = 20, 5
_SKIPPED = "Skipped: labels that are there may hold corrections. For new ones, name another output folder."


def segment_folder(job: Request) -> Iterator[str]:
    folder, output = folder_and_output(job)
    method, within, points = chosen_method(job), job.text("within"), job.flag("strengths")
    report = praatseg.segment_folder(folder, method, output=output, within=within, points=points, jobs=None)
    remember_folder(job, folder, output=str(output))
    yield from report_batch(report)


def convert_folder(job: Request) -> Iterator[str]:
    folder, output = folder_and_output(job)
    rate = job.number("sample_rate") or None
    result = praatseg.convert(folder, job["format"], output=output, tier=job.text("tier"), sample_rate=rate)
    yield from _report(result.notes, bool(result.skipped), result.failed, result.summary)


def folder_and_output(job: Request) -> tuple[Path, Path]:
    folder = existing_folder(job["folder"])
    return folder, folder / Path(job.text("output") or DEFAULT_OUTPUT).expanduser()


def report_batch(report: BatchReport) -> Iterator[str]:
    failures = [outcome.message for outcome in report.failed]
    return _report(report.notes, bool(report.skipped), failures, report.summary)


def _report(notes: Sequence[object], skipped: bool, failures: Sequence[str], summary: str) -> Iterator[str]:
    if notes:
        yield listed(notes, _MAX_NOTES, separator="\n")
    yield from failures
    if skipped:
        yield _SKIPPED
    yield summary
    if failures:
        names = listed(failures, _MAX_FAILURES, separator="\n")
        raise PraatsegError(f"These files failed; any others are done.\n{names}")
