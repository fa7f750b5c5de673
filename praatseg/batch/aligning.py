"""The aligner's two passes: the first learns how each symbol sounds in this corpus, for the second."""

from __future__ import annotations

import contextlib
import dataclasses
import hashlib
import math
import os
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from praatseg.alignment.aligner import collect_statistics
from praatseg.alignment.evidence import Evidence, compute_evidence
from praatseg.alignment.statistics import Statistics
from praatseg.alignment.text_task import Task
from praatseg.alignment.tiers import AlignedTiers
from praatseg.audio.source import Source
from praatseg.batch.job import Job
from praatseg.batch.outcomes import BatchReport, Outcome
from praatseg.batch.running import Batch
from praatseg.core.files import PathLike
from praatseg.core.messages import collect_warnings, warn
from praatseg.core.tiers import Tier
from praatseg.models.store import load_model
from praatseg.pipeline.analysis import Progress

#: The first pass takes evenly spaced files up to about these sizes, which bound its memory and disk.
_MOST_LEARNED_PHONES, _MOST_LEARNED_FILES = 100_000, 3000
#: The shares of the time that the network, and the first pass with it, take.
_NETWORK_SHARE, _FIRST_PASS_SHARE = 0.6, 0.75


@dataclass(frozen=True)
class Prepared:
    """A job's `data`: its task, or else the error that reading its text gave; and the warnings of that."""

    task: Task | None = None
    error: str = ""
    notes: tuple[str, ...] = ()


def align_alone(
    source: Source, task: Task, model: PathLike | None, progress: Progress | None
) -> AlignedTiers:
    """Both passes over one sound, which is then the whole corpus."""
    evidence = compute_evidence(source, load_model(model, "brnn"), _part(progress, 0.0, _NETWORK_SHARE))
    statistics = _learn(evidence, task)
    _part(progress, 0.0, 1.0)(_FIRST_PASS_SHARE)
    result = task.finish(source, evidence, task.align(evidence, statistics or None))
    _part(progress, 0.0, 1.0)(1.0)
    return result


def align_batch(
    batch: Batch,
    jobs: Sequence[Job],
    *,
    phone_tier: str,
    tier_name: str | None,
    model: PathLike | None,
    progress: Progress | None,
    on_outcome: Callable[[Outcome], None] | None,
) -> BatchReport:
    """Align and write `jobs`, whose `data` is `Prepared`. Files that are done still teach the rest."""
    ready = sorted((job for job in jobs if job.data.task), key=lambda job: job.relative.as_posix())
    work = partial(_write, phone_tier=phone_tier, tier_name=tier_name, model=model)
    if len(ready) < 2 or not any(_is_needed(job, phone_tier) for job in ready):
        return batch.run(work, jobs, progress=progress, on_outcome=on_outcome)
    phones = sum(job.data.task.phone_count for job in ready)
    teachers = ready[:: math.ceil(max(phones / _MOST_LEARNED_PHONES, len(ready) / _MOST_LEARNED_FILES))]
    share = _FIRST_PASS_SHARE * len(teachers) / len(ready)
    with tempfile.TemporaryDirectory(prefix="praatseg-", ignore_cleanup_errors=True) as folder:
        cache = _EvidenceCache(Path(folder))
        attempts = batch.map(
            partial(_first_pass, model, cache), teachers, progress=_part(progress, 0.0, share)
        )
        learned = {attempt.sound: attempt for attempt in attempts if not attempt.error}
        # Summed in one order, so that the number of processes cannot change the last digits.
        statistics = sum((learned[job.sound].value for job in teachers if job.sound in learned), Statistics())
        notes = {sound: attempt.notes for sound, attempt in learned.items()}
        noted = [
            dataclasses.replace(
                job, data=dataclasses.replace(job.data, notes=job.data.notes + notes[job.sound])
            )
            if notes.get(job.sound)
            else job
            for job in jobs
        ]
        work = partial(work, statistics=statistics, cache=cache)
        return batch.run(work, noted, progress=_part(progress, share, 1.0), on_outcome=on_outcome)


class _EvidenceCache:
    """Keeps the network's outputs on disk between the passes. What it lacks is computed again."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def save(self, sound: Path, evidence: Evidence) -> None:
        # The disk may be full, and a cluster's workers may not see the folder.
        with contextlib.suppress(OSError), self._path(sound).open("wb") as stream:
            for field in dataclasses.fields(evidence):
                np.save(stream, getattr(evidence, field.name), allow_pickle=False)

    def take(self, sound: Path) -> Evidence | None:
        try:
            with self._path(sound).open("rb") as stream:
                values = [np.load(stream, allow_pickle=False) for _ in dataclasses.fields(Evidence)]
            self._path(sound).unlink()
        except (OSError, ValueError, EOFError):
            return None
        return Evidence(*(value if value.ndim else value.item() for value in values))

    def _path(self, sound: Path) -> Path:
        return self._folder / hashlib.sha256(os.fsencode(sound)).hexdigest()[:32]


def _learn(evidence: Evidence, task: Task) -> Statistics:
    return sum((collect_statistics(evidence, each) for each in task.align(evidence, None)), Statistics())


def _first_pass(model: PathLike | None, cache: _EvidenceCache, job: Job, progress: Progress) -> Statistics:
    evidence = compute_evidence(job.open_sound(), load_model(model, "brnn"), progress)
    cache.save(job.sound, evidence)
    return _learn(evidence, job.data.task)


def _write(
    job: Job,
    progress: Progress,
    *,
    phone_tier: str,
    tier_name: str | None,
    model: PathLike | None,
    statistics: Statistics | None = None,
    cache: _EvidenceCache | None = None,
) -> Outcome:
    prepared: Prepared = job.data
    if (task := prepared.task) is None:
        return Outcome(job.sound, "failed", prepared.error)

    def make_tiers(_: list[str]) -> Sequence[Tier]:
        for note in prepared.notes:
            warn(note)
        source = job.open_sound()
        if cache is None:
            result = align_alone(source, task, model, progress)
        else:
            evidence = cache.take(job.sound) or compute_evidence(source, load_model(model, "brnn"), progress)
            result = task.finish(source, evidence, task.align(evidence, statistics or None))
        return result.to_textgrid(tier_name, points=job.options.points).tiers

    # The phone tier decides, so that its words are never replaced while it stays.
    return job.write_tiers([phone_tier], make_tiers)


def _is_needed(job: Job, name: str) -> bool:
    with collect_warnings(), contextlib.suppress(Exception):  # a bad output is reported when its turn comes
        return job.needs(name)
    return False


def _part(progress: Progress | None, first: float, last: float) -> Progress:
    """Reports the progress of a step as a part of the whole."""
    return lambda fraction: progress(first + (last - first) * fraction) if progress else None
