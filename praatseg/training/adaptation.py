"""Trains a model on a user's own labels, and scores it on a validation set."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from praatseg.core.files import PathLike
from praatseg.core.output_file import check_output
from praatseg.errors import PraatsegError, UsageError, suggest
from praatseg.methods import METHOD_NAMES
from praatseg.methods.presets import NAMED_PRESETS, configure
from praatseg.models.store import Model, is_model_file, model_bytes, save_model
from praatseg.scoring.measures import Paired, Scores
from praatseg.training.dataset.examples import Example
from praatseg.training.dataset.preparation import Prepare
from praatseg.training.dataset.reading import MAX_SECONDS
from praatseg.training.dataset.split import SplitConfig
from praatseg.training.evaluator import Evaluator
from praatseg.training.extra import install_message, missing_extra
from praatseg.training.realignment import score_alignment
from praatseg.training.threshold import score_model, with_best_threshold, with_shipped_threshold

TRAINABLE = ("brnn", "hmm", "svm")
MAX_SEED = 2**32 - 1
#: A smaller gain in R-value is less than what choosing the threshold on the tested speech can give.
MIN_GAIN = 0.005
#: Held-out boundaries. With fewer, the R-value is uncertain by more than the usual gain.
MIN_VALIDATION_BOUNDARIES = 150
MIN_FINE_TUNING_BOUNDARIES = 30
SPLIT = SplitConfig(
    "train",
    "Trained",
    min_boundaries=100,
    max_seconds=MAX_SECONDS,
    validation_share=0.15,
    max_validation=1500,
)


@dataclass(frozen=True)
class Training:
    """`before` scores the shipped model, and `after` the new one, on the speech that was held out."""

    model: Model
    before: Scores
    after: Scores
    #: What was trained and tested on, as a sentence.
    split: str
    #: A message for each file that could not be used.
    problems: tuple[str, ...]
    #: Before and after, when the held-out phones are aligned again. Only for `brnn`, with phonetic labels.
    alignment: tuple[Paired, Paired] | None = None

    @property
    def gain(self) -> float:
        """In strict R-value."""
        return self.after.strict.r_value - self.before.strict.r_value

    @property
    def improved(self) -> bool:
        """Whether the new model segments better, or aligns better."""
        return self.gain >= MIN_GAIN or self._aligns_better

    @property
    def conclusive(self) -> bool:
        """Whether enough speech was held out for `improved` to be more than a rough guide."""
        return self.after.counts.references >= MIN_VALIDATION_BOUNDARIES

    @property
    def _aligns_better(self) -> bool:
        return bool(
            self.alignment and self.alignment[1].within_20ms - self.alignment[0].within_20ms >= MIN_GAIN
        )

    @property
    def verdict(self) -> str:
        """Whether to use the new model, for users."""
        if self.gain >= MIN_GAIN:
            verdict = "The new model does better than the shipped one on the speech held out."
            if self.alignment and not self._aligns_better:
                verdict += " That is in segmenting; it aligns no better."
        elif self._aligns_better:
            verdict = "The new model aligns the speech held out better, but segments it no better."
        else:
            verdict = (
                "Training did not help: the new model does no better than the shipped one on the speech "
                "held out. Keep to the shipped model, or label more speech."
            )
        return verdict if self.conclusive else f"{verdict} So few boundaries make these scores rough."

    def to_bytes(self) -> bytes:
        """The content of the model's file."""
        return model_bytes(self.model)

    def save(self, path: PathLike) -> None:
        """Write the model. It replaces an earlier model, and no other kind of file."""
        check_output(path, "model", is_model_file)
        save_model(self.model, path)


def adapt(
    prepare: Prepare,
    method: str,
    *,
    output: PathLike | None,
    from_scratch: bool,
    preset: str,
    seed: int,
    progress: Callable[[float], None] | None,
) -> Training:
    """The work of `praatseg.train`, which documents the arguments."""
    method, preset = method.strip().lower(), preset.strip().lower()
    _check_call(method, preset, seed)
    if output is not None:
        check_output(output, "model", is_model_file)
    if message := missing_extra(method):
        raise PraatsegError(message)
    report = progress or (lambda fraction: None)
    is_fine_tuning = method == "brnn" and not from_scratch and preset != "paper"

    split, problems = prepare(
        replace(SPLIT, min_boundaries=MIN_FINE_TUNING_BOUNDARIES) if is_fine_tuning else SPLIT,
        seed=seed,
        progress=lambda done: report(0.05 * done),
    )
    fit = partial(_load_fit(method), seed=seed, preset=preset)
    if method == "brnn":
        fit = partial(fit, from_scratch=not is_fine_tuning)
    before = _score_shipped_model(method, split.validation)
    report(0.08)
    everything, description = [*split.train, *split.validation], split.description
    if sum(len(example.boundaries) for example in everything) >= SPLIT.min_boundaries:
        trial = fit(split.train, progress=lambda done: report(0.08 + 0.85 * done))
        model, after = with_best_threshold(trial, split.validation, preset)
    else:
        # Too little speech to spare any, or to choose a threshold on: score a trial, then refit on all.
        trial = with_shipped_threshold(fit(split.train, progress=lambda done: report(0.08 + 0.4 * done)))
        after = score_model(trial, split.validation)
        model = with_shipped_threshold(fit(everything, progress=lambda done: report(0.5 + 0.45 * done)))
        description += " The model was then trained again on all of it."
    alignment = None
    if method == "brnn" and preset != "paper":
        shipped, own = (score_alignment(split.validation, one) for one in (None, trial))
        alignment = (shipped, own) if shipped and own else None
    training = Training(model, before, after, description, problems, alignment)
    if output is not None:
        training.save(output)
    report(1.0)
    return training


def _check_call(method: str, preset: str, seed: int) -> None:
    if method in METHOD_NAMES and method not in TRAINABLE:
        raise UsageError(
            f"{method} has no model to train; only {', '.join(TRAINABLE)} do. "
            "Fit its parameters with 'praatseg tune'."
        )
    if method not in TRAINABLE:
        raise UsageError(f"Unknown method '{method}'. {suggest(method, TRAINABLE)}")
    if preset not in NAMED_PRESETS:
        raise UsageError(f"Training has no preset '{preset}'. {suggest(preset, NAMED_PRESETS)}")
    if not 0 <= seed <= MAX_SEED:
        raise UsageError(f"The seed must be from 0 to {MAX_SEED}, not {seed}.")


def _load_fit(method: str) -> Callable[..., Model]:
    if method == "brnn":
        try:
            importlib.import_module("torch")
        except (ImportError, OSError) as error:  # on Windows a broken install fails to load its DLLs
            raise PraatsegError(install_message()) from error
    module = "brnn.fit" if method == "brnn" else method
    fit: Callable[..., Model] = importlib.import_module(f"praatseg.training.{module}").fit
    return fit


def _score_shipped_model(method: str, examples: Sequence[Example]) -> Scores:
    """The best that a user gets without training, so that learning `stops` alone counts as no gain."""
    evaluator = Evaluator(examples, configure(method))
    if method != "brnn":
        return evaluator.scores()
    both = (evaluator.scores(stops=stops) for stops in ("whole", "split"))
    return max(both, key=lambda scores: scores.strict.r_value)
