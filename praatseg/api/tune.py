"""`praatseg.tune`: fits a method's parameters to a user's own labels, and scores them on a validation set."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from praatseg.core.files import PathLike
from praatseg.methods.base import Method
from praatseg.methods.presets import configure
from praatseg.scoring.details import DEFAULT_TOLERANCE
from praatseg.training.dataset.preparation import Corpus, prepare
from praatseg.training.tuning import OBJECTIVES, TIME_LIMIT, Tuning, fit_parameters

__all__ = ["OBJECTIVES", "TIME_LIMIT", "Tuning", "tune"]


def tune(
    corpus: Corpus,
    method: str | Method | None = None,
    *,
    output: PathLike | None = None,
    preset: PathLike = "default",
    model: PathLike | None = None,
    fixed: Mapping[str, Any] | None = None,
    reference_tier: str | None = None,
    within: str | None = None,
    silence: Iterable[str] | None = None,
    channel: int | None = None,
    encoding: str | None = None,
    objective: str = "r-value",
    tolerance: float = DEFAULT_TOLERANCE,
    trials: int | None = None,
    time_limit: float = TIME_LIMIT,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Tuning:
    """Search for the parameters that score best on your own labels, and test them on held-out speech.

    Args:
        corpus: As for `train`.
        method: A method's name. By default `brnn`, or the one that `preset` or `model` was made for.
        output: The preset file to write. Without it nothing is written until `Tuning.save`.
        preset: Where to start: "default", "paper", or the path of a preset file.
        model: The path of a model from `train`.
        fixed: Parameters to hold at these values.
        reference_tier: The tier to learn from; by default a checked tier, else the phone tier.
        within: Learn only inside the labelled intervals of the tier of this name.
        silence: The labels that mean silence, in place of sil, sp, pau and the like.
        channel: The channel to use, counted from 1. By default all are mixed.
        encoding: The label files' encoding; detected by default.
        objective: "r-value" maximises the strict R-value, and "fuzzy" the fuzzy F.
        tolerance: How near a hit must be, in seconds.
        trials: How many settings to try; by default 40 to 200, by the number of parameters.
        time_limit: Seconds after which the search ends, whatever is left of the trials.
        seed: Decides what is held out, and what is tried.
        progress: Called with the fraction done.
    """
    reading = partial(
        prepare,
        corpus,
        reference_tier=reference_tier,
        within=within,
        silence=silence,
        channel=channel,
        encoding=encoding,
    )
    return fit_parameters(
        reading,
        configure(method, preset=preset, model=model),
        output=output,
        fixed=fixed,
        objective=objective,
        tolerance=tolerance,
        trials=trials,
        time_limit=time_limit,
        seed=seed,
        progress=progress,
    )
