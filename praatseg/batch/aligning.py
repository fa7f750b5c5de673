"""The aligner's two passes: the first learns how each speaker's symbols sound, for the second."""

from __future__ import annotations

import contextlib
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from praatseg.alignment.aligner import collect_statistics
from praatseg.alignment.doubts import DOES_NOT_FIT
from praatseg.alignment.evidence import Evidence, compute_evidence
from praatseg.alignment.mending import CannotMend, mend
from praatseg.alignment.result import Passage
from praatseg.alignment.speakers import Conversation
from praatseg.alignment.statistics import Statistics
from praatseg.alignment.text_task import Task, TextTask
from praatseg.alignment.tiers import AlignedTiers
from praatseg.alignment.word_changes import script_of
from praatseg.audio.io import open_sound
from praatseg.audio.source import Source
from praatseg.batch.evidence_cache import EvidenceCache, evidence_cache
from praatseg.batch.job import Job
from praatseg.batch.outcomes import BatchReport, Outcome
from praatseg.batch.output import Made, Output
from praatseg.batch.preparing import Plan, Prepared
from praatseg.batch.redo import Step
from praatseg.batch.running import Batch
from praatseg.core.files import PathLike
from praatseg.core.messages import collect_warnings, listed, shown, warn
from praatseg.core.spans import inside
from praatseg.core.tiers import TextGrid
from praatseg.models.store import load_model
from praatseg.pipeline.analysis import Progress

#: The first pass takes evenly spaced files up to about these sizes, which bound its memory and disk.
_MOST_LEARNED_PHONES, _MOST_LEARNED_FILES = 100_000, 3000
#: The shares of the time that the network, and the first pass with it, take.
_NETWORK_SHARE, _FIRST_PASS_SHARE = 0.6, 0.75


class _Hearing:
    """The network's outputs for a sound, one channel at a time, since an hour of them is large."""

    def __init__(
        self,
        sound: Any,
        model: PathLike | None,
        progress: Progress | None,
        cache: EvidenceCache | None = None,
    ) -> None:
        self._sound, self._model, self._progress, self._cache = sound, model, progress, cache
        self._last: dict[int | None, tuple[Source, Evidence]] = {}

    def __call__(self, channel: int | None) -> tuple[Source, Evidence]:
        if channel not in self._last:
            self._last.clear()
            source = open_sound(self._sound, channel=channel)
            evidence = self._cache.load(self._sound, channel) if self._cache else None
            if evidence is None:
                evidence = compute_evidence(source, load_model(self._model, "brnn"), self._progress)
                # The bar has had the network's share, and must not run through it again.
                self._progress = None
                if self._cache:
                    self._cache.save(self._sound, channel, evidence)
            self._last[channel] = source, evidence
        return self._last[channel]

    def settle(self, conversation: Conversation, channel: int | None) -> Conversation:
        return conversation.settled(self._sound, channel, lambda channel: self(channel)[1])


def align_alone(
    sound: Any,
    conversation: Conversation,
    channel: int | None,
    model: PathLike | None,
    progress: Progress | None,
) -> list[AlignedTiers]:
    """Both passes over one sound, which is then the whole corpus. Gives each speaker's tiers."""
    hear = _Hearing(sound, model, _part(progress, 0.0, _NETWORK_SHARE))
    conversation, results = hear.settle(conversation, channel), []
    for task, own in zip(conversation.tasks, conversation.channels, strict=True):
        source, evidence = hear(own)
        results.append(_second_pass(source, evidence, task, _learn(evidence, task)))
        _part(progress, _NETWORK_SHARE, 1.0)(len(results) / len(conversation.tasks))
    return results


def align_batch(
    batch: Batch,
    plan: Plan,
    model: PathLike | None,
    *,
    progress: Progress | None,
    on_outcome: Callable[[Outcome], None] | None,
) -> BatchReport:
    """Align and write the jobs of `plan` that need it. Finished files still count towards the statistics."""
    settled = {outcome.source for outcome in plan.settled}
    ready = sorted(plan.jobs, key=lambda job: job.relative.as_posix())
    waiting = [job for job in ready if job.sound not in settled]
    run = partial(batch.run, settled=plan.settled, on_outcome=on_outcome)
    if len(ready) < 2 or not any(map(_needs_work, waiting)):
        return run(partial(_write, model, None, None), waiting, progress=progress)
    phones = sum(task.phone_count for job in ready for task in job.data.conversation.tasks)
    teachers = ready[:: math.ceil(max(phones / _MOST_LEARNED_PHONES, len(ready) / _MOST_LEARNED_FILES))]
    share = _FIRST_PASS_SHARE * len(teachers) / len(ready)
    with evidence_cache() as cache:
        work = partial(_first_pass, model, cache, settled)
        attempts = batch.map(work, teachers, progress=_part(progress, 0.0, share))
        learned = {attempt.sound: attempt for attempt in attempts if not attempt.error}
        statistics: dict[str, Statistics] = defaultdict(Statistics)
        # They are summed in one order, so that the number of processes cannot change the last digits.
        for job in (job for job in teachers if job.sound in learned):
            for origin, own in zip(job.data.origins, learned[job.sound].value[1], strict=True):
                statistics[origin.speaker] += own
        for number, job in enumerate(waiting):
            if attempt := learned.get(job.sound):
                data = replace(job.data, conversation=attempt.value[0], notes=job.data.notes + attempt.notes)
                waiting[number] = replace(job, data=data)
        write = partial(_write, model, cache.read_only(), dict(statistics))
        return run(write, waiting, progress=_part(progress, share, 1.0))


def _learn(evidence: Evidence, task: Task) -> Statistics:
    return sum((collect_statistics(evidence, each) for each in task.align(evidence, None)), Statistics())


def _second_pass(source: Source, evidence: Evidence, task: Task, statistics: Statistics) -> AlignedTiers:
    return task.finish(source, evidence, task.align(evidence, statistics or None))


def _first_pass(
    model: PathLike | None, cache: EvidenceCache, settled: set[Path], job: Job, progress: Progress
) -> tuple[Conversation, list[Statistics]]:
    hear = _Hearing(job.sound, model, progress, None if job.sound in settled else cache)
    conversation = hear.settle(job.data.conversation, job.options.channel)
    pairs = zip(conversation.tasks, conversation.channels, strict=True)
    return conversation, [_learn(hear(channel)[1], task) for task, channel in pairs]


def _write(
    model: PathLike | None,
    cache: EvidenceCache | None,
    learned: Mapping[str, Statistics] | None,
    job: Job,
    progress: Progress,
) -> Outcome:
    prepared: Prepared = job.data
    results: list[AlignedTiers] = []

    def make(steps: Sequence[Step]) -> Iterator[Made]:
        hear = _Hearing(job.sound, model, _part(progress, 0.0, _NETWORK_SHARE), cache)
        conversation = hear.settle(prepared.conversation, job.options.channel)
        for step in steps:
            number = prepared.origins.index(step.origin)
            task, channel, owner = (
                conversation.tasks[number],
                conversation.channels[number],
                prepared.owners[number],
            )
            if channel != job.options.channel:
                warn(
                    f"{job.sound}: {shown(step.origin.speaker or step.origin.name)} is on channel {channel}."
                )
            source, evidence = hear(channel)
            statistics = (learned or {}).get(step.origin.speaker) or _learn(evidence, task)
            step = step._replace(origin=replace(step.origin, channel=channel).with_network(evidence.network))
            if step.action == "mend":
                yield from _mended(step, owner, task, partial(_second_pass, source, evidence), statistics)
            else:
                results.append(_second_pass(source, evidence, task, statistics))
                yield Made(step.origin, results[-1].to_textgrid(owner, points=step.points).tiers)

    for note in prepared.notes:
        warn(note)
    outcome = Output(job).write_tiers(prepared.origins, make)
    placed, count = sum(each.placed for each in results), sum(each.word_count for each in results)
    return replace(outcome, placed=placed, word_count=count, doubted=sum(map(_misfitting_words, results)))


def _misfitting_words(result: AlignedTiers) -> int:
    if result.doubts is None or result.words is None or not result.word_count:
        return 0
    spans = [each[:2] for each in result.doubts.labelled if DOES_NOT_FIT in each.label]
    middles = np.array([(each.start + each.end) / 2 for each in result.words.labelled])
    # A word list counts its items, and each may have several tokens.
    return min(int(inside(middles, spans).sum()), result.placed) if spans else 0


def _mended(
    step: Step,
    owner: str | None,
    task: Task,
    align: Callable[[Task, Statistics], AlignedTiers],
    statistics: Statistics,
) -> Iterator[Made]:
    old = step.old
    assert old is not None

    def align_passage(passage: Passage) -> TextGrid:
        assert isinstance(task, TextTask)
        return align(replace(task, passages=(passage,)), statistics).to_textgrid(owner, points=step.points)

    try:
        if step.origin.script is None:
            raise CannotMend("the text is now a word list")
        if not isinstance(task, TextTask) or len(script_of(task.passages)) != len(step.origin.script):
            raise CannotMend("its turns could not be told apart")
        mended = mend(old, step.origin.script, task.passages, align_passage)
    except CannotMend as error:
        warn(
            f"{old.path}: kept its tier {shown(old.name)} for the old text, since it holds corrections and "
            f"{error}. Replace it with `overwrite=True`."
        )
        return
    if mended.overruled:
        times = listed((f"{time:.2f} s" for time in mended.overruled), 5)
        warn(f"{old.path}: your corrections at {times} lay inside changed words, which were aligned again.")
    yield Made(replace(step.origin, tiers=mended.as_made), mended.tiers, bool(mended.overruled))


def _needs_work(job: Job) -> bool:
    with collect_warnings(), contextlib.suppress(Exception):  # A bad output is reported when its turn comes.
        return any(step.is_work for step in Output(job).steps(job.data.origins))
    return False


def _part(progress: Progress | None, first: float, last: float) -> Progress:
    """Reports the progress of a step as a part of the whole."""
    return lambda fraction: progress(first + (last - first) * fraction) if progress else None
