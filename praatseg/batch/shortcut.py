"""Skips a sound without reading its labels, when not a byte has changed since the same call made them.

This only saves time. `batch.redo` would skip these sounds too, and decides about all others.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from praatseg.audio.wav_copy import write_wav_copy
from praatseg.batch.job import Job
from praatseg.batch.outcomes import Outcome
from praatseg.batch.redo import HOW_TO_GO_ON
from praatseg.labels.origins import file_fingerprint, fingerprint, read_last_call


def with_stamp(job: Job, call: object, files: Iterable[Path] = ()) -> Job:
    """The job, stamped with its `call`'s options and with every file that it reads, before it reads them.

    `call` or `files` must stand for the sound too.
    """
    read = [path for path in dict.fromkeys((*job.labels, *files)) if path != job.target]
    options = job.options
    inputs = [call, options.points, options.channel, options.encoding, list(map(file_fingerprint, read))]
    return replace(job, stamp=fingerprint(inputs), target_before=file_fingerprint(job.target))


def unchanged(job: Job) -> Outcome | None:
    """The outcome of a stamped job that has nothing to do, as far as the shortcut can tell."""
    if job.options.overwrite or read_last_call(job.target) != [job.stamp, job.target_before]:
        return None
    if job.options.format.extension == ".TextGrid":
        write_wav_copy(job.sound, job.target)
    message = f"{job.target}: kept its tier, which is up to date. {HOW_TO_GO_ON}"
    return Outcome(job.sound, "skipped", message, target=job.target)
