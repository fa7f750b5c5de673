"""What the labels of a phone tier say of each interval: its kind of sound, its stress and its syllable."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from praatseg.core.tiers import Interval, IntervalTier, Tier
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


def read_segments(
    tier: IntervalTier, words: IntervalTier | None = None, marks: Tier | None = None
) -> list[Segment]:
    """A segment for each labelled interval of `tier`. `marks` is the aligner's stress tier."""
    silent = silence_set()
    labels = [interval.label.strip() for interval in tier.labelled]
    is_pause = [label.casefold() in silent or is_noise(label) for label in labels]
    spoken = {label for label, pause in zip(labels, is_pause, strict=True) if not pause}
    if spoken <= _BROAD_CLASSES.keys():
        return [Segment(label, _BROAD_CLASSES.get(label, PAUSE)) for label in labels]
    alphabet = guess_alphabet(label for label in labels if label in spoken)
    places = [index_at(words, (start + end) / 2) if words else None for start, end, _ in tier.labelled]
    intervals, points, segments = tier.labelled, _stress_points(marks), []
    for place, run in groupby(range(len(labels)), key=places.__getitem__):
        word = words.intervals[place].label.strip() if words and place is not None else ""
        own = [intervals[index] for index in run]
        phones = [one.label.strip() for one in own]
        parts = [split_label(label, alphabet) for label in phones]
        stresses = [*word_stress(word, phones, alphabet)] if word else [part.stress for part in parts]
        for at, marked in _marked_stress(points, own, parts).items():
            stresses[at] = marked
        syllable = 0
        for label, part, stress in zip(phones, parts, stresses, strict=True):
            if label not in spoken:
                segments.append(Segment(label, PAUSE))
                continue
            syllable += part.is_nucleus
            number = syllable if word and part.is_nucleus else None
            segments.append(Segment(part.base, _kind(part), part.ipa, part.is_voiced, stress, number))
    return segments


def _stress_points(marks: Tier | None) -> list[tuple[float, int]]:
    """ELAN has no points, and makes short intervals of them."""
    return [
        ((mark.start + mark.end) / 2 if isinstance(mark, Interval) else mark.time, int(mark.label))
        for mark in (marks.items if marks else ())
        if mark.label.strip() in ("0", "1", "2")
    ]


def _marked_stress(
    points: Sequence[tuple[float, int]], phones: Sequence[Interval], parts: Sequence[LabelParts]
) -> dict[int, int]:
    """By place in the word. A moved boundary can leave a point beside its vowel, so order comes first."""
    first, last = (bisect_left(points, (time,)) for time in (phones[0].start, phones[-1].end))
    own, nuclei = points[first:last], [place for place, part in enumerate(parts) if part.is_nucleus]
    if len(own) == len(nuclei):
        return {place: stress for place, (_, stress) in zip(nuclei, own, strict=True)}
    return {
        place: stress
        for place in nuclei
        for time, stress in own
        if phones[place].start <= time < phones[place].end
    }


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
