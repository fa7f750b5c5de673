"""Fits a method's parameters to a user's own labels, and scores them on a validation set."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from praatseg.core.files import PathLike, write_atomically
from praatseg.core.output_file import check_output
from praatseg.errors import UsageError, suggest
from praatseg.methods.base import Method, TrainedMethod
from praatseg.methods.parameters import Parameter
from praatseg.methods.presets import configure, preset_text
from praatseg.scoring.details import parse_tolerance
from praatseg.scoring.measures import Scores
from praatseg.training.dataset.preparation import Prepare
from praatseg.training.dataset.split import SplitConfig
from praatseg.training.evaluator import Evaluator

OBJECTIVES = {"r-value": "strict.r_value", "fuzzy": "fuzzy.f1"}
TIME_LIMIT = 90.0
#: More speech than this moves the best settings little, and the time much.
SPLIT = SplitConfig(
    "tune", "Tuned", min_boundaries=50, max_seconds=480.0, validation_share=1 / 3, max_validation=2000
)


@dataclass(frozen=True)
class Tuning:
    """`before` and `after` score `start` and `found`, the search's best, on the speech that was held out."""

    start: Method
    found: Method
    before: Scores
    after: Scores
    #: The JSON path of what was maximised, for `Scores.measure`.
    measure: str
    #: What was tuned and tested on, as a sentence.
    split: str
    trials: int
    #: The time limit cut the search short, so the same seed may give another result.
    timed_out: bool
    #: A message for each file that could not be used.
    problems: tuple[str, ...]

    @property
    def gain(self) -> float:
        return self.after.measure(self.measure) - self.before.measure(self.measure)

    @property
    def improved(self) -> bool:
        return self.gain > 0

    @property
    def method(self) -> Method:
        """The settings to use: those found, unless they did no better on the speech that was held out."""
        return self.found if self.improved else self.start

    def preset_text(self) -> str:
        """The content of the preset's file."""
        return preset_text(self.method)

    def save(self, path: PathLike) -> None:
        """Write the preset. It replaces an earlier preset, and no other kind of file."""
        check_output(path, "preset", _is_preset_file)
        write_atomically(path, self.preset_text().encode())


def fit_parameters(
    prepare: Prepare,
    method: Method,
    *,
    output: PathLike | None,
    fixed: Mapping[str, Any] | None,
    objective: str,
    tolerance: float,
    trials: int | None,
    time_limit: float,
    seed: int,
    progress: Callable[[float], None] | None,
) -> Tuning:
    """The work of `praatseg.tune`, which documents the arguments."""
    deadline = time.monotonic() + time_limit
    measure = OBJECTIVES.get(objective.lower().replace("_", "-"))
    if measure is None:
        raise UsageError(f"Unknown objective '{objective}'. {suggest(objective, OBJECTIVES)}")
    if not time_limit > 0 or (trials is not None and trials < 1):
        raise UsageError("The number of trials and the time limit must be above 0.")
    tolerance = parse_tolerance(tolerance)
    fixed = dict(fixed or {})
    if reserved := fixed.keys() & {"method", "preset", "model"}:
        raise UsageError(f"'{min(reserved)}' is not a parameter. It has an option of its own.")
    start = configure(method, **fixed)
    free = _free_parameters(start, fixed)
    if not free:
        raise UsageError(f"Every parameter of {start.name} is fixed, so there is nothing to tune.")
    if output is not None:
        check_output(output, "preset", _is_preset_file)
    report = progress or (lambda fraction: None)

    split, problems = prepare(
        SPLIT,
        seed=seed,
        progress=lambda done: report(0.03 * done),
    )
    before = Evaluator(split.validation, start, tolerance).scores()
    report(0.05)

    from praatseg.training.search import Search  # Optuna takes a second to import

    search = Search(
        split.train,
        start,
        measure=measure,
        tolerance=tolerance,
        seed=seed,
        deadline=deadline,
        vary_sensitivity="sensitivity" not in fixed,
        progress=lambda fraction: report(0.05 + 0.9 * fraction),
    )
    search.run(
        _starting_points(start, {"sensitivity", *(one.name for one in free)}, fixed),
        free,
        trials or min(200, 25 * len(free) + 15),
    )
    after = before if search.best == start else Evaluator(split.validation, search.best, tolerance).scores()
    tuning = Tuning(
        start,
        search.best,
        before,
        after,
        measure,
        split.description,
        search.trials,
        search.timed_out,
        problems,
    )
    if output is not None:
        tuning.save(output)
    report(1.0)
    return tuning


def _is_preset_file(path: Path) -> bool:
    with path.open("rb") as stream:
        head = stream.read(1 << 16).replace(b"\0", b"")  # an editor may have saved it as UTF-16
    return b"[parameters]" in head and b"method" in head


def _free_parameters(start: Method, fixed: Mapping[str, Any]) -> list[Parameter]:
    """Sensitivity scales another threshold. Where that one can be tuned, the slider keeps its range."""
    open_ones = [one for one in start.parameters() if one.name not in fixed]
    tuned = [one for one in open_ones if one.tuned]
    has_threshold = any(isinstance(one.default, float) and one.name != "gate" for one in tuned)
    if has_threshold and not isinstance(start, TrainedMethod):
        return tuned
    return [one for one in open_ones if one.tuned or one.name == "sensitivity"]


def _starting_points(start: Method, free: set[str], fixed: Mapping[str, Any]) -> list[Method]:
    """The user's settings, then the shipped ones: first for the free parameters alone, then for all."""
    defaults = {one.name: one.default for one in start.parameters()}
    points = [start]
    for values in ({name: defaults[name] for name in free}, defaults, {**defaults, **start.paper}):
        with contextlib.suppress(UsageError):  # a shipped value may not go with a fixed one
            points.append(replace(start, **{**values, **fixed}))
    return list(dict.fromkeys(points))
