"""From a user's corpus to a training set and a validation set, for `train` and `tune`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable

from praatseg.core import spans
from praatseg.core.files import PathLike
from praatseg.core.messages import warn
from praatseg.corpus.references import LabelledSound, load_corpus
from praatseg.training.dataset.corrections import keep_corrected
from praatseg.training.dataset.reading import read_examples
from praatseg.training.dataset.split import DataSplit, SplitConfig, split_examples

Corpus = PathLike | Iterable[PathLike] | Iterable[LabelledSound]
#: A larger share of sound that is neither labelled nor silent gets a note.
_UNSUPERVISED_SHARE = 0.1
#: `prepare`, with the corpus and the options for reading it already given.
Prepare = Callable[..., tuple[DataSplit, tuple[str, ...]]]


def prepare(
    corpus: Corpus,
    config: SplitConfig,
    *,
    reference_tier: str | None,
    within: str | None,
    silence: Iterable[str] | None,
    channel: int | None,
    encoding: str | None,
    seed: int,
    progress: Callable[[float], None],
) -> tuple[DataSplit, tuple[str, ...]]:
    """The split, and a message for each file that could not be used. Warns of all that is left out."""
    problems: list[str] = []
    given = [corpus] if isinstance(corpus, str | os.PathLike) else list(corpus)
    labelled = [one for one in given if isinstance(one, LabelledSound)]
    if paths := [one for one in given if not isinstance(one, LabelledSound)]:
        labelled += load_corpus(
            paths, reference_tier=reference_tier, within=within, encoding=encoding, problems=problems
        )
    try:
        examples = read_examples(
            keep_corrected(labelled, channel) if labelled else [],
            problems,
            seed=seed,
            silence=silence,
            channel=channel,
            max_seconds=config.max_seconds,
            progress=progress,
        )
    finally:
        for problem in problems:
            warn(f"{problem} It is left out.")
    split = split_examples(examples, config, seed)
    seconds = sum(example.audio.duration for example in examples)
    if seconds >= config.max_seconds:
        warn(f"Using {config.max_seconds / 60:.0f} minutes of the corpus, drawn by the seed.")
    unsupervised = seconds - sum(spans.length(example.known) for example in examples)
    if unsupervised > _UNSUPERVISED_SHARE * seconds and all(one.within is None for one in labelled):
        warn("Some of the sound is neither labelled nor silent. It is not learned from, and not scored.")
    return split, tuple(problems)
