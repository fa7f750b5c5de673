"""Scores a network as an aligner: it is given each example's phones, and must put them back in place."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from praatseg.alignment.aligner import Passage, align_passage
from praatseg.alignment.evidence import compute_evidence
from praatseg.alignment.search import TextTooLongError
from praatseg.audio.io import open_sound
from praatseg.core.messages import collect_warnings
from praatseg.core.tiers import Interval
from praatseg.models.store import Model
from praatseg.phonetics.alphabets import guess_alphabet, label_to_phone
from praatseg.phonetics.transcript import Word
from praatseg.scoring.details import DEFAULT_TOLERANCE
from praatseg.scoring.measures import Counts, Paired, Scores, pool
from praatseg.scoring.paired import pair_by_label
from praatseg.training.dataset.examples import Example

#: A transcription has this share of phonetic symbols, and more kinds than `brnn` has classes.
_MIN_KNOWN_SHARE, _MIN_SYMBOLS = 0.8, 5


def score_alignment(examples: Sequence[Example], model: Model | None) -> Paired | None:
    """The paired scores of one pass with `model`, or with the shipped network; None without phone labels."""
    labels = [phone.label for example in examples for phone in example.tier.labelled]
    alphabet = guess_alphabet(labels)
    known = sum(bool(label_to_phone(label, alphabet).ipa) for label in labels)
    if len(set(labels)) < _MIN_SYMBOLS or known < _MIN_KNOWN_SHARE * len(labels):
        return None
    return pool(_score(example, model, alphabet) for example in examples if example.has_labels).paired


def _score(example: Example, model: Model | None, alphabet: str) -> Scores:
    with collect_warnings():
        evidence = compute_evidence(open_sound(example.audio), model)
    placed: list[Interval] = []
    for start, end in example.known:
        inside = (one for one in example.tier.intervals if start < (one.start + one.end) / 2 < end)
        runs = (run for is_phone, run in groupby(inside, lambda one: bool(one.label)) if is_phone)
        words = [Word("", (tuple(label_to_phone(one.label, alphabet) for one in run),)) for run in runs]
        with contextlib.suppress(TextTooLongError):
            placed += align_passage(evidence, Passage(start, end, words), slips=False).phones
    pairs = pair_by_label(example.reference, replace(example.tier, intervals=tuple(placed)))
    return Scores(Counts(len(example.reference.times)), DEFAULT_TOLERANCE, label_pairs=pairs)
