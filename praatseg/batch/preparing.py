"""Finds the texts of a batch, sets aside the files that need no work, and reads the texts of the rest."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from praatseg.alignment.list_task import ListTask
from praatseg.alignment.refine_task import RefineTask, alphabet_of
from praatseg.alignment.speakers import Conversation
from praatseg.alignment.text_task import TextTask
from praatseg.alignment.word_changes import script_of
from praatseg.audio.io import sound_info
from praatseg.batch.align_options import AlignOptions
from praatseg.batch.job import Job
from praatseg.batch.outcomes import Outcome
from praatseg.batch.output import Output
from praatseg.batch.parts import Parts, find_parts
from praatseg.batch.shortcut import unchanged, with_stamp
from praatseg.core.messages import collect_warnings, explain, listed, warn
from praatseg.corpus.finding import find_sounds
from praatseg.labels.origins import Origin
from praatseg.phonetics import espeak
from praatseg.phonetics.reader import Reader
from praatseg.transcripts.finding import TextFinder, Transcripts, label_files_in
from praatseg.transcripts.word_list import ListFinder


@dataclass(frozen=True)
class Prepared:
    """A job's `data`. The speakers are in the same order in all three."""

    conversation: Conversation
    origins: tuple[Origin, ...]
    owners: tuple[str | None, ...]
    #: The warnings that finding and reading the text gave.
    notes: tuple[str, ...] = ()


class Plan(NamedTuple):
    #: The jobs whose text could be read, finished ones too, because all count towards the statistics.
    jobs: list[Job]
    #: What became of the sounds that need no work, or cannot have any.
    settled: list[Outcome]


def label_folders_among(
    paths: list[Path], transcripts: Transcripts | None
) -> tuple[list[Path], list[Path], Transcripts | None]:
    """Where the text is in tiers: the inputs with sounds, the folders of labels, and what is left."""
    with collect_warnings():
        folders = [path for path in paths if len(paths) > 1 and path.is_dir() and not find_sounds(path)]
    paths = [path for path in paths if path not in folders] or paths
    if isinstance(transcripts, str | os.PathLike) and Path(transcripts).is_dir():
        return paths, [Path(transcripts), *folders], None
    return paths, folders, transcripts


def with_labels_in(folders: Sequence[Path], jobs: Sequence[Job]) -> list[Job]:
    found = label_files_in(folders, [job.sound for job in jobs]) if jobs and folders else {}
    return [
        replace(job, labels=(*found[job.sound], *job.labels)) if job.sound in found else job for job in jobs
    ]


def prepare(jobs: Sequence[Job], options: AlignOptions, reader: Reader) -> Plan:
    """All texts are found before any is read, since how one is read depends on the others."""
    finder = options.finder([job.sound for job in jobs])
    found: list[tuple[Job, Parts, list[str]]] = []
    settled: dict[Path, Outcome] = {}

    def find(job: Job) -> None:
        with collect_warnings() as notes:
            try:
                if not job.sound.is_file():
                    job.open_sound()  # This raises, with the cause.
                output = Output(job)
                parts = find_parts(output, options, finder)
                if job.sound not in settled and (
                    outcome := output.settle([one.origin for one in parts.parts])
                ):
                    settled[job.sound] = replace(outcome, notes=tuple(notes))
                found.append((job, parts, notes))
            except Exception as error:
                settled[job.sound] = Outcome(job.sound, "failed", explain(error, job.sound))

    skipped = []
    for job in (_stamped(job, options, finder) for job in jobs):
        if outcome := unchanged(job):
            settled[job.sound] = outcome
            skipped.append(job)
        else:
            find(job)
    if merged := [(job, parts.merged_speakers) for job, parts, _ in found if parts.merged_speakers]:
        warn(
            f"{listed(job.sound for job, _ in merged)}: the text has the speakers "
            f"{listed(merged[0][1], 5, quote=True)}, who share one tier. "
            "For tiers of their own, add `speakers=True`."
        )
    if all(job.sound in settled for job, _, _ in found):
        return Plan([], list(settled.values()))

    for job in skipped:
        find(job)
    found.sort(key=lambda each: each[0].sound)
    every = [part for _, parts, _ in found for part in parts.parts]
    table_texts = finder.table_texts if isinstance(finder, TextFinder) else []
    reader.learn_conventions(table_texts or [text for part in every for text in part.texts])
    alphabet = alphabet_of([part.source.tier for part in every if part.source], options.alphabet)
    ready = []
    for job, parts, notes in found:
        with collect_warnings() as more:
            try:
                prepared = _read(job, parts, reader, alphabet)
                ready.append(replace(job, data=replace(prepared, notes=(*notes, *more))))
            except Exception as error:
                settled.setdefault(job.sound, Outcome(job.sound, "failed", explain(error, job.sound)))
    espeak.release()
    for problem in reader.problems():
        warn(problem)
    return Plan(ready, list(settled.values()))


def _stamped(job: Job, options: AlignOptions, finder: TextFinder | ListFinder) -> Job:
    if isinstance(options.transcripts, Mapping):
        return job
    text = None if options.text_tier or options.refine else finder.source(job.sound)
    return with_stamp(
        job, [options.stored(job.sound), options.fingerprints], [job.sound, *filter(None, [text])]
    )


def _read(job: Job, found: Parts, reader: Reader, alphabet: str) -> Prepared:
    sound, parts = sound_info(job.sound), found.parts
    if sources := [part.source for part in parts if part.source]:
        tasks = [RefineTask.read(each.grid, each.tier, alphabet, reader, sound) for each in sources]
        conversation = Conversation.to_refine(tasks)
    elif word_list := parts[0].word_list:
        conversation = Conversation((ListTask.read(word_list, reader, sound),), ((),))
    else:
        conversation = Conversation.read([part.utterances for part in parts], found.turns, reader, sound)
    origins = (
        replace(part.origin, script=script_of(task.passages)) if isinstance(task, TextTask) else part.origin
        for part, task in zip(parts, conversation.tasks, strict=True)
    )
    return Prepared(conversation, tuple(origins), tuple(part.owner for part in parts))
