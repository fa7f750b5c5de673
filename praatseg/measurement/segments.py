"""What the labels of a phone tier say of each interval: its kind of sound, its stress and its syllable."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

from praatseg.core.tiers import IntervalTier
from praatseg.labels.select import silence_set
from praatseg.measurement.rows import index_at
from praatseg.phonetics.alphabets import guess_alphabet, is_noise
from praatseg.phonetics.features import articulations
from praatseg.phonetics.labels import LabelParts, split_label
from praatseg.phonetics.stress import word_stress

#: The labels that `segment` gives. V takes in the approximants, and S the affricates.
_BROAD_CLASSES = {"V": "vowel", "N": "nasal", "F": "fricative", "S": "stop"}
PAUSE, UNKNOWN = "pause", "unknown"


class Segment(NamedTuple):
    #: The label without stress or tone.
    base: str
    #: "vowel", "stop" or another manner of articulation; or PAUSE or UNKNOWN.
    kind: str
    #: The sound in IPA. Blank if the label is only a broad class, or cannot be read.
    ipa: str = ""
    is_voiced: bool | None = None
    stress: int | None = None
    #: For a nucleus, its place in the word, counted from 1.
    syllable: int | None = None


def read_segments(tier: IntervalTier, words: IntervalTier | None = None) -> list[Segment]:
    """A segment for each labelled interval of `tier`."""
    silent = silence_set()
    labels = [interval.label.strip() for interval in tier.labelled]
    is_pause = [label.casefold() in silent or is_noise(label) for label in labels]
    spoken = {label for label, pause in zip(labels, is_pause, strict=True) if not pause}
    if spoken <= _BROAD_CLASSES.keys():
        return [Segment(label, _BROAD_CLASSES.get(label, PAUSE)) for label in labels]
    alphabet = guess_alphabet(label for label in labels if label in spoken)
    places = [index_at(words, (start + end) / 2) if words else None for start, end, _ in tier.labelled]
    segments = []
    for place, run in groupby(range(len(labels)), key=places.__getitem__):
        word = words.intervals[place].label.strip() if words and place is not None else ""
        phones = [labels[index] for index in run]
        parts = [split_label(label, alphabet) for label in phones]
        stresses = word_stress(word, phones, alphabet) if word else [part.stress for part in parts]
        syllable = 0
        for label, part, stress in zip(phones, parts, stresses, strict=True):
            if label not in spoken:
                segments.append(Segment(label, PAUSE))
                continue
            syllable += part.is_nucleus
            number = syllable if word and part.is_nucleus else None
            segments.append(Segment(part.base, _kind(part), part.ipa, part.is_voiced, stress, number))
    return segments


def _kind(part: LabelParts) -> str:
    manners = {one.manner for one in articulations(part.ipa)}
    if not part.ipa or "any" in manners:
        return UNKNOWN
    if part.is_vowel:
        # A word such as "hid" has a vowel, but is none.
        return UNKNOWN if manners & {"stop", "affricate", "fricative", "sibilant"} else "vowel"
    return "glide" if part.manner == "vowel" else part.manner


def parse_labels(text: str) -> set[str]:
    """The labels of an option, which commas or spaces divide."""
    return set(text.replace(",", " ").split())
