"""Runs several methods over the labelled recordings. Scoring them at any tolerance is then quick."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from praatseg.audio.io import open_sound
from praatseg.comparison.reference import ReferenceChoice
from praatseg.core.messages import Message, listed
from praatseg.core.tiers import TextGrid
from praatseg.corpus.watching import WatchedRecording
from praatseg.errors import PraatsegError
from praatseg.methods.base import Method
from praatseg.pipeline.analysis import Progress, analyse
from praatseg.plots.findings import Findings
from praatseg.scoring.cases import Case
from praatseg.scoring.details import compare
from praatseg.scoring.measures import Scores, pool
from praatseg.scoring.reference import Reference

_MOST_NAMED = 50
_SENSITIVITIES = (0.0, 0.17, 0.33, 0.5, 0.67, 0.83, 1.0)


class ComparisonPlan(NamedTuple):
    """All that a comparison depends on, to tell when it is out of date."""

    methods: tuple[Method, ...]
    reference: ReferenceChoice
    channel: int | None
    stamps: tuple[object, ...]


class Entry(NamedTuple):
    case: Case
    relative: Path
    users: TextGrid | None
    #: For each method that listens, its boundaries at rising sensitivities.
    alternatives: dict[str, list[np.ndarray]]


@dataclass(frozen=True, eq=False)
class Comparison:
    plan: ComparisonPlan
    entries: list[Entry]

    @property
    def methods(self) -> tuple[Method, ...]:
        return self.plan.methods


class Scored:
    def __init__(self, comparison: Comparison, tolerance: float) -> None:
        self.comparison = comparison
        silence = comparison.plan.reference.silence
        self.findings = Findings([entry.case for entry in comparison.entries], tolerance, silence)
        by_file: dict[str, list[list[Scores]]] = {}
        for entry in comparison.entries:
            reference = Reference.of(entry.case.reference, within=entry.case.within, silence=silence)
            for name, alternatives in entry.alternatives.items():
                counts = (compare(reference, times, tolerance).strict_counts() for times in alternatives)
                by_file.setdefault(name, []).append([Scores(each, tolerance) for each in counts])
        self.sensitivities = {
            name: [pool(column) for column in zip(*rows, strict=True)] for name, rows in by_file.items()
        }


def run_comparison(
    plan: ComparisonPlan, recordings: Sequence[WatchedRecording], progress: Progress, messages: list[Message]
) -> Comparison:
    entries = []
    for done, recording in enumerate(recordings):

        def report(fraction: float, done: int = done) -> None:
            progress((done + fraction) / len(recordings))

        report(0)
        try:
            if entry := _entry(plan, recording, report, messages):
                entries.append(entry)
        except PraatsegError as error:
            messages.append(Message("error", str(error)))
    if not entries:
        raise PraatsegError("No recording could be scored.")
    scored = {entry.case.name for entry in entries}
    if left_out := [one.name for one in recordings if one.name not in scored]:
        text = f"{len(left_out)} of {len(recordings)} recordings could not be scored, and are left out"
        messages.append(Message("warning", f"{text}: {listed(left_out, _MOST_NAMED)}."))
    return Comparison(plan, entries)


def _entry(
    plan: ComparisonPlan, recording: WatchedRecording, progress: Progress, messages: list[Message]
) -> Entry | None:
    source = open_sound(recording.sound, channel=plan.channel)
    labelled = plan.reference.labelled(recording, source.end, messages)
    if labelled is None:
        return None
    tiers, alternatives = {}, {}
    for done, method in enumerate(plan.methods):

        def report(fraction: float, done: int = done) -> None:
            progress((done + fraction) / len(plan.methods))

        analysis = analyse(source, method, progress=report)
        result = analysis.decide(curves=False)
        tiers[method.name] = result.to_tier()
        if method.listens:
            alternatives[method.name] = [
                (
                    result if one == method.sensitivity else analysis.decide(curves=False, sensitivity=one)
                ).boundaries
                for one in sorted({*_SENSITIVITIES, method.sensitivity})
            ]
    case = Case(recording.name, labelled.tier, tiers, labelled.within, recording.sound)
    return Entry(case, recording.relative, recording.textgrid(), alternatives)
