"""Keeps stress in the TextGrid, so that phone labels can stay one to a phoneme."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from praatseg.alignment.result import AlignedPhone, Alignment
from praatseg.core.tiers import IntervalTier, Point, PointTier
from praatseg.labels.groups import tier_name
from praatseg.phonetics.alphabets import guess_alphabet
from praatseg.phonetics.normalising import HYPHENS
from praatseg.phonetics.stress import word_stress


def stress_tier(phones: IntervalTier, alignments: Sequence[Alignment]) -> PointTier | None:
    """A point labelled 1, 2 or 0 in the middle of each nucleus whose stress is known.

    None if the labels of the words and phones tell the same, as they do for IPA, ARPAbet and English.
    """
    stressed = [
        each for alignment in alignments for each in alignment.aligned if each.phone.stress is not None
    ]
    if not stressed:
        return None
    alphabet = guess_alphabet(each.label for each in phones.labelled)
    if all(_is_told(word, own, alphabet) for word, own in _words(alignments)):
        return None
    points = (Point(round((each.start + each.end) / 2, 6), str(each.phone.stress)) for each in stressed)
    return PointTier(tier_name(None, "stress"), phones.start, phones.end, tuple(sorted(points)))


def _words(alignments: Sequence[Alignment]) -> Iterator[tuple[str, list[AlignedPhone]]]:
    for alignment in alignments:
        for number, own in groupby(alignment.aligned, lambda each: each.word):
            yield alignment.passage.words[number].label, list(own)


def _is_told(word: str, phones: list[AlignedPhone], alphabet: str) -> bool:
    known = [each.phone.stress for each in phones]
    # A cut-off word's stress is only that of the word that it might have become.
    if all(stress is None for stress in known) or word[-1] in HYPHENS:
        return True
    return word_stress(word, [each.phone.label for each in phones], alphabet) == known
