"""Chooses a model's decision threshold on the validation set.

The measure is the strict R-value. With the preset `paper`, the dissertation chapter's two models take the
threshold with the highest segmentation accuracy, as the chapter does after its equation 3.1.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from praatseg.core.files import scratch_folder
from praatseg.methods.base import Method
from praatseg.methods.hmm import PENALTY_PER_STRICTNESS, PENALTY_RANGE
from praatseg.methods.presets import configure
from praatseg.models.store import Model, load_model, save_model
from praatseg.scoring.measures import Scores
from praatseg.training.dataset.examples import Example
from praatseg.training.evaluator import Evaluator

_SENSITIVITIES = np.linspace(1.0, 0.0, 21)
_MAX_STRICTNESS = 4.0  # the strictness at sensitivity 0
#: The R-value over the thresholds is jagged on a little speech, so its neighbours count too.
_SMOOTHING = np.array([1, 2, 3, 2, 1]) / 9
_EXTRA_SWEEPS, _CLEAR_FALL = 2, 0.01
_THRESHOLD_RANGE = (0.01, 0.99)


def with_best_threshold(
    model: Model, examples: Sequence[Example], preset: str = "default"
) -> tuple[Model, Scores]:
    """The model with the threshold that suits the examples at the usual sensitivity, and its scores."""
    as_in_chapter = preset == "paper" and model.method in ("brnn", "hmm")
    measure = "accuracy.accuracy" if as_in_chapter else "strict.r_value"
    curve = _sweep(model, 1.0, examples, preset, measure)
    # Sensitivity has a limited reach, so the sweep goes on past an end at which the score has not fallen.
    for end, outwards in ((0, 1 / _MAX_STRICTNESS), (-1, _MAX_STRICTNESS)):
        for _ in range(_EXTRA_SWEEPS):
            strictness, score = curve[end]
            if score < max(value for _, value in curve) - _CLEAR_FALL:
                break
            more = _sweep(model, strictness * outwards, examples, preset, measure)
            curve = [*curve, *more[1:]] if end else [*more[:-1], *curve]
    factors, values = np.array(curve).T
    if not as_in_chapter:
        values = np.convolve(np.pad(values, len(_SMOOTHING) // 2, "edge"), _SMOOTHING, "valid")
    # Of equally good thresholds, the one nearest to the model's own.
    model = _scale_threshold(model, float(factors[(values - 1e-6 * abs(np.log(factors))).argmax()]))
    return model, score_model(model, examples, preset)


def with_shipped_threshold(model: Model) -> Model:
    """For a network that was fine-tuned on too little speech to choose another."""
    threshold = load_model(None, model.method).settings["threshold"]
    return replace(model, settings={**model.settings, "threshold": threshold})


def score_model(model: Model, examples: Sequence[Example], preset: str = "default") -> Scores:
    with _method_with(model, preset) as method:
        return Evaluator(examples, method).scores()


def _sweep(
    model: Model, centre: float, examples: Sequence[Example], preset: str, measure: str
) -> list[tuple[float, float]]:
    """Pairs of a strictness and its score, rising over the range of sensitivity around `centre`."""
    with _method_with(_scale_threshold(model, centre), preset) as method:
        evaluator = Evaluator(examples, method)
        return [
            (
                centre * replace(method, sensitivity=level).strictness,
                evaluator.measure(measure, sensitivity=level),
            )
            for level in _SENSITIVITIES.tolist()
        ]


@contextlib.contextmanager
def _method_with(model: Model, preset: str) -> Iterator[Method]:
    """Through a file, so that what is scored is what users will load."""
    with scratch_folder() as folder:
        path = folder / "trained.model"
        save_model(model, path)
        yield configure(model.method, preset=preset, model=path)


def _scale_threshold(model: Model, strictness: float) -> Model:
    """The model that does at the usual sensitivity what this one does at `strictness`."""
    if model.method == "hmm":
        name, limits = "penalty", PENALTY_RANGE
        value = model.settings[name] + PENALTY_PER_STRICTNESS * math.log(strictness)
    else:
        name, limits = "threshold", _THRESHOLD_RANGE
        odds = strictness * model.settings[name] / (1 - model.settings[name])
        value = odds / (1 + odds)
    return replace(model, settings={**model.settings, name: round(float(np.clip(value, *limits)), 4)})
