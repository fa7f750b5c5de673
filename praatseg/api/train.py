"""`praatseg.train`: trains a model on a user's own labels, and scores it on a validation set."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from praatseg.core.files import PathLike
from praatseg.methods import DEFAULT_METHOD
from praatseg.training.adaptation import TRAINABLE, Training, adapt
from praatseg.training.dataset.preparation import Corpus, prepare
from praatseg.training.extra import missing_extra

__all__ = ["TRAINABLE", "Training", "missing_extra", "train"]


def train(
    corpus: Corpus,
    method: str = DEFAULT_METHOD,
    *,
    output: PathLike | None = None,
    reference_tier: str | None = None,
    within: str | None = None,
    silence: Iterable[str] | None = None,
    channel: int | None = None,
    encoding: str | None = None,
    from_scratch: bool = False,
    preset: str = "default",
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Training:
    """Train a model on your own labels, and test it on speech that is held out.

    Args:
        corpus: Sounds with labels, or folders of them: the recordings, the output of `segment` or `align`,
            or both. If any file is marked as checked, only checked files are used.
        method: "brnn" fine-tunes the shipped network. "hmm" and "svm" start from nothing.
        output: The model file to write. Without it nothing is written until `Training.save`.
        reference_tier: The tier to learn from; by default a checked tier, else the phone tier.
        within: Learn only inside the labelled intervals of the tier of this name.
        silence: The labels that mean silence, in place of sil, sp, pau and the like.
        channel: The channel to use, counted from 1. By default all are mixed.
        encoding: The label files' encoding; detected by default.
        from_scratch: Start "brnn" from random weights.
        preset: "paper" trains the published model, from scratch.
        seed: Decides what is held out, and all else that is left to chance.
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
    return adapt(
        reading, method, output=output, from_scratch=from_scratch, preset=preset, seed=seed, progress=progress
    )
