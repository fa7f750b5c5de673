"""Turns what the caller gave as text, for one sound or for a batch, into the aligner's tasks."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from praatseg.alignment.refine_task import RefineTask
from praatseg.alignment.text_task import Task, TextTask
from praatseg.audio.io import sound_info
from praatseg.audio.source import Source
from praatseg.batch.aligning import Prepared
from praatseg.batch.job import Job
from praatseg.core.messages import collect_warnings, explain
from praatseg.core.tiers import IntervalTier, TextGrid
from praatseg.corpus.finding import labels_beside
from praatseg.errors import LabelError, UsageError
from praatseg.labels.exchange import as_textgrid
from praatseg.labels.io import read_labels
from praatseg.labels.select import content_tiers, merge_silences
from praatseg.labels.utterances import Utterance, tier_utterances
from praatseg.phonetics import espeak
from praatseg.phonetics.alphabets import check_alphabet, guess_alphabet
from praatseg.phonetics.reader import Reader
from praatseg.transcripts.finding import TextFinder, Transcripts
from praatseg.transcripts.reading import TEXT_EXTENSIONS, read_utterances
from praatseg.transcripts.speakers import as_one_speaker, split_turns

T = TypeVar("T")
_Labels = tuple[TextGrid, IntervalTier]


def alphabet_of(tiers: Iterable[IntervalTier], named: str | None) -> str:
    if named is not None:
        return check_alphabet(named)
    return guess_alphabet(each.label for tier in tiers for each in merge_silences(tier).labelled)


def given_utterances(
    text: Any, sound: Path | None, name: str | None, encoding: str | None, *, spelling: bool
) -> list[Utterance]:
    if name is None:
        if isinstance(text, str):
            if text.lower().endswith((*TEXT_EXTENSIONS, ".textgrid", ".eaf")) and os.path.isfile(text):  # noqa: PTH113
                raise UsageError(f"A string is the transcription itself. For the file, give Path({text!r}).")
            return as_one_speaker(split_turns([Utterance(text)], spelling=spelling))
        if text is None and sound is not None:
            finder = TextFinder([sound], None, spelling=spelling, encoding=encoding)
            return as_one_speaker(finder.utterances(sound))
        if isinstance(text, os.PathLike) and Path(text).suffix.lower() in TEXT_EXTENSIONS:
            return as_one_speaker(read_utterances(Path(text), encoding, spelling=spelling))
    return tier_utterances(given_tier(text, sound, name, encoding)[1])


def given_tier(labels: Any, sound: Path | None, name: str | None, encoding: str | None) -> _Labels:
    if labels is None:
        labels = next(iter(labels_beside(sound)), None) if sound else None
        if labels is None:
            raise UsageError("There is no text. Give a transcription, a tier or a TextGrid after the sound.")
    is_path = isinstance(labels, str | os.PathLike)
    grid = read_labels(labels, encoding=encoding) if is_path else as_textgrid(labels)
    tiers = content_tiers(grid) if name is None else [grid.tier(name)]
    if len(tiers) != 1:
        raise UsageError(f"Which tier holds the text? Name one with text_tier=: {', '.join(grid.names)}.")
    if not isinstance(tiers[0], IntervalTier):
        raise LabelError(f"'{tiers[0].name}' is a point tier, and aligning needs an interval tier.")
    return grid, tiers[0]


def _job_tier(job: Job, name: str, option: str) -> _Labels:
    try:
        return given_tier(job.grid_with_tier(name, option), None, name, None)
    except LabelError:
        if any(path.suffix.lower() not in TEXT_EXTENSIONS for path in job.labels):
            raise
        raise LabelError(
            f"{job.sound}: {option} needs a label file of its name, with the tier '{name}'. "
            "If those are in another folder, name it with `transcripts=`."
        ) from None


def prepare_texts(
    jobs: Sequence[Job],
    reader: Reader,
    text_tier: str | None,
    transcripts: Transcripts | None,
    encoding: str | None,
) -> list[Job]:
    finder = TextFinder(
        [job.sound for job in jobs], transcripts, spelling=reader.reads_spelling, encoding=encoding
    )

    def find(job: Job) -> list[Utterance]:
        if text_tier is None:
            return as_one_speaker(finder.utterances(job.sound))
        return tier_utterances(_job_tier(job, text_tier, "`text_tier=`")[1])

    def learn(found: list[list[Utterance]]) -> Callable[[list[Utterance], Source], Task]:
        reader.learn_conventions(
            finder.table_texts or [each.text for utterances in found for each in utterances]
        )
        return lambda utterances, sound: TextTask.read(utterances, reader, sound)

    prepared = _prepare(jobs, find, learn)
    espeak.release()
    return prepared


def prepare_tiers(jobs: Sequence[Job], reader: Reader, name: str, alphabet: str | None) -> list[Job]:
    def find(job: Job) -> _Labels:
        return _job_tier(job, name, "`refine=`")

    def learn(found: list[_Labels]) -> Callable[[_Labels, Source], Task]:
        guessed = alphabet_of((tier for _, tier in found), alphabet)
        return lambda labels, sound: RefineTask.read(*labels, guessed, reader, sound)

    return _prepare(jobs, find, learn)


def _prepare(
    jobs: Sequence[Job], find: Callable[[Job], T], learn: Callable[[list[T]], Callable[[T, Source], Task]]
) -> list[Job]:
    """Give each job its task. All texts are found first, since how one is read depends on the others."""
    found: dict[Path, tuple[T, Source]] = {}
    prepared: dict[Path, Prepared] = {}
    for job in jobs:
        with collect_warnings() as notes:
            try:
                sound = sound_info(job.sound)
                found[job.sound] = find(job), sound
                prepared[job.sound] = Prepared(notes=tuple(notes))
            except Exception as error:
                prepared[job.sound] = Prepared(error=explain(error, job.sound))
    make_task = learn([text for text, _ in found.values()])
    for path in sorted(found):
        try:
            prepared[path] = replace(prepared[path], task=make_task(*found.pop(path)))
        except LabelError as error:
            prepared[path] = Prepared(error=str(error))
    return [replace(job, data=prepared[job.sound]) for job in jobs]
