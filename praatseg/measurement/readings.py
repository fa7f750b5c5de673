"""Runs the families that were asked for on every tier, here or in several processes."""

from __future__ import annotations

import math
import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from praatseg.audio.io import open_sound
from praatseg.batch.workers import in_processes, usable_cores
from praatseg.core.messages import collect_warnings, warn
from praatseg.core.spans import parse_within
from praatseg.core.tiers import IntervalTier
from praatseg.corpus.label_files import noting_failure
from praatseg.corpus.recordings import check_labels_fit
from praatseg.errors import AudioError
from praatseg.labels.select import merge_silences
from praatseg.measurement.families import asked_for
from praatseg.measurement.family import Cell, Family, Reading, Settings, Take
from praatseg.measurement.subjects import Subject

Progress = Callable[[float], None]
#: By family, and then by index among the tier's labelled intervals.
Readings = dict[str, Mapping[int, Reading]]

#: Fewer intervals than this are measured before other processes have started.
_INTERVALS_WORTH_SHARING = 6000
_GROUPS_PER_WORKER = 8


class _Result(NamedTuple):
    number: int
    readings: Readings
    problems: Sequence[str] = ()
    notes: Sequence[str] = ()


def take_readings(
    subjects: Sequence[Subject],
    settings: Settings,
    problems: list[str],
    *,
    channel: int | None,
    jobs: int | None,
    progress: Progress,
) -> list[Readings]:
    """The readings of each subject. A sound that fails has none, and adds to `problems`."""
    sizes = [len(subject.tier.items) for subject in subjects]
    total, done = sum(sizes), 0
    work = partial(_read, settings=settings, channel=channel)
    tasks = list(enumerate(subjects))

    def run_here(task: tuple[int, Subject]) -> _Result:
        return work(task, progress=lambda part: progress((done + part * sizes[task[0]]) / total))

    workers = min(len(tasks), jobs or (usable_cores() if total >= _INTERVALS_WORTH_SHARING else 1))
    finishing: Iterator[_Result] = map(run_here, tasks)
    if workers > 1 and all(isinstance(one.sound, os.PathLike | None) for one in subjects):
        step = max(len(tasks) // (workers * _GROUPS_PER_WORKER), 1)
        groups = [tasks[first : first + step] for first in range(0, len(tasks), step)]
        finishing = in_processes(work, groups, workers, _crashed)
    results = []
    for result in finishing:
        results.append(result)
        done += sizes[result.number]
        progress(done / total)
    results.sort(key=lambda result: result.number)
    problems += [problem for result in results for problem in result.problems]
    for note in dict.fromkeys(note for result in results for note in result.notes):
        warn(note)
    return [result.readings for result in results]


def _read(
    task: tuple[int, Subject], settings: Settings, channel: int | None, progress: Progress = lambda part: None
) -> _Result:
    number, subject = task
    readings: Readings = {}
    problems: list[str] = []
    with collect_warnings() as notes, noting_failure(problems, subject.place):
        if subject.sound is None:
            raise AudioError(
                f"{subject.place}: its sound was not found, so it has no acoustics. Name its folder too."
            )
        assert isinstance(subject.tier, IntervalTier)
        source = open_sound(subject.sound, channel=subject.own_channel() if channel is None else channel)
        check_labels_fit(parse_within(merge_silences(subject.tier)), source)
        families = asked_for(settings)
        for family in families:
            readings[family.name] = family.measure(
                Take(
                    subject,
                    source,
                    subject.tier.labelled,
                    settings,
                    lambda part: progress((len(readings) + part) / len(families)),
                )
            )
    return _Result(number, readings, problems, notes)


def _crashed(task: tuple[int, Subject]) -> _Result:
    cause = "the process died on this file, which may be damaged or too large for the memory."
    return _Result(task[0], {}, [f"{task[1].sound}: {cause}"])


def cells_of(reading: Reading, family: Family) -> dict[str, Cell]:
    """Its values for the table: rounded, and None in place of NaN."""
    cells = dict(reading.values)
    for column, value in reading.values.items():
        if isinstance(value, float):
            cells[column] = None if math.isnan(value) else round(float(value), family.decimals)
    return cells


def note_reasons(family: Family, readings: Sequence[Reading]) -> None:
    reasons = Counter(reading.reason for reading in readings if reading.reason)
    if reasons:
        counts = "; ".join(f"{reason} ({count})" for reason, count in reasons.most_common())
        rows = family.segments or "rows"
        warn(f"{family.title}: {reasons.total()} of {len(readings)} {rows} have empty values: {counts}.")
