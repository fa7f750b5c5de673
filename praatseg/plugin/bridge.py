"""The program that the Praat scripts start. Every click waits for it, so it imports little."""

import contextlib
import importlib
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from praatseg import __version__
from praatseg.api.threads import one_thread_each
from praatseg.core.messages import collect_warnings, explain, with_controls
from praatseg.errors import PraatsegError
from praatseg.plugin.request import JOB_FILES, REINSTALL, Request, decode, write_for_praat

#: Each command is the function of its name in that module of `commands`.
_COMMANDS = {
    "segment": ("segment", "add_tier", "segment_part"),
    "align": (
        "align",
        "align_speakers",
        "align_text",
        "align_folder",
        "align_folder_again",
        "align_interval",
        "write_pronunciations",
    ),
    "review": ("review_list", "review_open", "review_save", "next_doubtful"),
    "measure": ("measure", "measure_folder"),
    "compare": ("compare",),
    "folders": ("segment_folder", "convert_folder", "cut_folder", "vot_folder"),
    "dashboard": ("open_dashboard", "stop_dashboard"),
}
#: What the forms call each option that a message may name. None drops advice that no form can follow.
_FIELDS: dict[str, str | None] = {
    "within": "'Within tier'",
    "given": "'Given tier'",
    "sample_rate": "'Sample rate'",
    "tier": "'Tier'",
    "text_tier": "'Text tier'",
    "transcripts": "'Spreadsheet'",
    "speakers": "'Tiers for each speaker'",
    "word_list": "'Word list'",
    "rough_times": "'Rough times'",
    "only": "'Only these stops'",
    "refine": "'phones to refine'",
    "tier_name": "'Name for new tiers'",
    "alphabet": "'Text is'",
    "language": "'Text is'",
    "spaces": "'Text is'",
    "dictionary": "'Dictionary'",
    "model": "'Model'",
    "output": "'Output folder'",
    "margin": "'Margin'",
    "speaker_from": "'Speaker is'",
    "speaker_info": "'Speaker table'",
    "jobs": None,
}
_REPLACE: dict[str, str | None] = {"overwrite": "'Replace corrected tiers too' (in Align folder again)"}
#: Where a command's form differs.
_OWN_FIELDS: dict[str, dict[str, str | None]] = {
    "align_folder": _REPLACE,
    "align_folder_again": _REPLACE,
    "segment_folder": {"overwrite": None, "tier_name": None},
    "vot_folder": {"overwrite": "'Replace corrected tiers too'", "tier_name": None},
    "cut_folder": {"overwrite": "'Replace earlier clips'"},
    "write_pronunciations": {"output": "'Dictionary file'", "overwrite": None},
    "measure_folder": {"output": "'Table file'", "overwrite": None},
}
_MEMORY_ADVICE = "Open the recording as a LongSound, which is read in parts."
_ABANDONED_SECONDS = 24 * 3600


def serve(prefix: str) -> None:
    """Do the job whose files start with `prefix`. A failure is written for Praat, and not raised."""
    report: list[str] = []
    job, failure = None, ""
    with collect_warnings() as notes:
        try:
            for line in _run(job := Request.read(prefix)):
                report.append(line)  # one by one, so that the lines before a failure are kept
        except Exception as error:
            failure = explain(error, memory_advice=_MEMORY_ADVICE)
    fields = _fields(job["command"] if job else "")
    if failure:
        write_for_praat(f"{prefix}-error.txt", with_controls(failure, fields))
    report[:0] = (f"praatseg note: {note}" for note in notes)
    write_for_praat(f"{prefix}-report.txt", with_controls("".join(f"{line}\n" for line in report), fields))


def _fields(command: str) -> dict[str, str | None]:
    fields = _FIELDS | _OWN_FIELDS.get(command, {})
    if command in _COMMANDS["measure"]:
        with contextlib.suppress(ImportError):  # which is then the failure to report
            from praatseg.api.measure import FAMILIES

            for family in FAMILIES:
                fields[family.name] = f"'{family.title}'"
                fields |= {option.name: f"'{option.title}'" for option in family.options}
    return fields


def _run(job: Request) -> Iterator[str]:
    _remove_abandoned_files(job.work_folder)
    for module, commands in _COMMANDS.items():
        if job["command"] in commands:
            command = getattr(importlib.import_module(f"praatseg.plugin.commands.{module}"), job["command"])
            yield from command(job) or ()
            return
    raise PraatsegError(f"The plugin does not fit praatseg {__version__}. {REINSTALL}")


def _remove_abandoned_files(folder: Path) -> None:
    """A Praat that crashed or was killed leaves its job's files."""
    for path in folder.glob(JOB_FILES):
        with contextlib.suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                path.unlink()


def _close_output() -> None:
    """Newer Praats read stdout and stderr through pipes, and hang when one fills or a child keeps it open."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in (1, 2):
        os.dup2(nowhere, stream)


if __name__ == "__main__":
    _close_output()
    with one_thread_each():
        serve(decode(sys.argv[1]))
