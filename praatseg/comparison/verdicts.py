"""Whether a trained model deserves to be used, and when a method's scores flatter it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from praatseg.methods.base import Method
from praatseg.scoring.measures import Scores
from praatseg.training.adaptation import MIN_GAIN, Training

_HEADLINES = {
    "R-value": "strict.r_value",
    "Precision": "strict.precision",
    "Recall": "strict.recall",
    "Fuzzy F": "fuzzy.f1",
}


def headline_gains(before: Scores, after: Scores) -> dict[str, tuple[float, float]]:
    """The main measures, each before and after."""
    return {title: (before.measure(key), after.measure(key)) for title, key in _HEADLINES.items()}


@dataclass(frozen=True)
class TrainingReport:
    """What is worth keeping of a `Training` beside its model. JSON can hold it."""

    split: str
    verdict: str
    improved: bool
    gains: dict[str, tuple[float, float]]
    #: The paths of the sounds that the model was trained and tested on.
    sounds: list[str]

    @classmethod
    def of(cls, training: Training, sounds: Iterable[Path]) -> TrainingReport:
        gains = headline_gains(training.before, training.after)
        if training.alignment:
            before, after = training.alignment
            gains["Aligned within 20 ms"] = before.within_20ms, after.within_20ms
        paths = [str(sound.absolute()) for sound in sounds]
        return cls(training.split, training.verdict, training.improved, gains, paths)


class Verdict(NamedTuple):
    is_better: bool
    #: The scores that decided it, as a sentence.
    scores: str


def verdict_for(training: Training, *, aligning: bool) -> Verdict:
    """Judge a model by the one job that it is wanted for. A model that scores lower never wins.

    With so few held-out boundaries that a gain could hardly show, an equal score is enough.
    """
    if aligning and training.alignment:
        before, after = (scores.within_20ms for scores in training.alignment)
        measure, old, new = "Within 20 ms", f"{before:.1%}", f"{after:.1%}"
    else:
        before, after = training.before.strict.r_value, training.after.strict.r_value
        measure, old, new = "R-value", f"{before:.3f}", f"{after:.3f}"
    held_out = training.after.counts.references
    scores = (
        f"{measure}, on {held_out} held-out boundaries: {old} with the shipped model, {new} after adapting."
    )
    if not training.conclusive:
        scores += " So few boundaries make these scores rough."
    return Verdict(after - before >= (MIN_GAIN if training.conclusive else 0), scores)


def flattery(method: Method, report: TrainingReport | None, sounds: Iterable[Path], *, is_tuned: bool) -> str:
    """A warning that `method` may have seen the labels of the sounds that it is scored on; else blank.

    Args:
        method: With its settings and its model.
        report: That of its model, if it is known how that was trained.
        sounds: Those that are scored.
        is_tuned: Its settings come from the tuner.
    """
    scored = {str(sound.absolute()) for sound in sounds}
    if report and (seen := len(scored.intersection(report.sounds))):
        files = "this file" if len(scored) == 1 else f"{seen} of these {len(scored)} files"
        return f"The model of {method.name} was trained on {files}, so it scores too well here."
    if is_tuned:
        return f"{method.name} was fitted to your labels, so it scores too well on those files."
    if getattr(method, "model", None):
        # A copy of a recording has another path, so an unknown path proves nothing.
        return f"If the model of {method.name} was trained on these recordings, it scores too well here."
    return ""
