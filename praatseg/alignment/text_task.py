"""Aligns one sound with its text, and builds the tiers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import Protocol

from praatseg.alignment import doubts
from praatseg.alignment.aligner import align_passage
from praatseg.alignment.building import rounded, tiers_of
from praatseg.alignment.evidence import Evidence
from praatseg.alignment.hints import passages_of
from praatseg.alignment.result import Alignment, Passage
from praatseg.alignment.search import TextTooLongError
from praatseg.alignment.statistics import Statistics
from praatseg.alignment.tiers import AlignedTiers
from praatseg.audio.source import Source
from praatseg.core.spans import Span, union
from praatseg.core.tiers import SAME_TIME, Interval
from praatseg.errors import LabelError
from praatseg.labels.utterances import MAX_CHARACTERS, Utterance
from praatseg.phonetics.reader import Reader

#: Far more than any script needs for the 100 phones that can be placed in a second.
_MOST_LETTERS_PER_SECOND = 500
#: Seconds. If a tier's words typically have a longer pause at an edge, its intervals only enclose them.
_LONGEST_WORD_MARGIN = 0.15
_SAMPLED_WORDS = 25
#: Seconds. Where the times are hints, the other speakers may talk so far outside theirs.
_HINT_ERROR = 0.5


class Task(Protocol):
    """What is to be done with one sound. It is pickled to reach a worker."""

    @property
    def phone_count(self) -> int: ...

    def align(self, evidence: Evidence, statistics: Statistics | None) -> list[Alignment]:
        """One pass. What cannot be aligned is left out."""

    def finish(self, source: Source, evidence: Evidence, alignments: Sequence[Alignment]) -> AlignedTiers:
        """The tiers of the last pass. Warns of what is in doubt."""


@dataclass(frozen=True)
class TextTask:
    """`others` are the spans in which other people speak on this channel. Speech there needs no text."""

    passages: tuple[Passage, ...]
    others: tuple[Span, ...] = ()

    @classmethod
    def read(
        cls, utterances: Sequence[Utterance], reader: Reader, sound: Source, others: Iterable[Span] = ()
    ) -> TextTask:
        """Raises `LabelError` if the text is empty or plainly too long."""
        check_length(utterances, sound)
        read = [(each, words) for each in utterances if (words := reader.read(each.text))]
        task = cls(tuple(passages_of(read)), tuple(union(others)))
        if not task.passages:
            raise LabelError(f"{sound.name}: its text is empty. Write what is said in it.")
        return task

    @property
    def phone_count(self) -> int:
        return sum(len(word.variants[0]) for passage in self.passages for word in passage.words)

    def align(self, evidence: Evidence, statistics: Statistics | None) -> list[Alignment]:
        passages = self._clipped(evidence)
        if _is_word_tier(passages, evidence):
            passages = [passage._replace(edge_pauses=False) for passage in passages]
        return list(_align_each(passages, evidence, statistics))

    def finish(self, source: Source, evidence: Evidence, alignments: Sequence[Alignment]) -> AlignedTiers:
        if not alignments:
            raise _too_long(source)
        done = {each.passage[:2] for each in alignments}
        left = [each for each in self._clipped(evidence) if each[:2] not in done]
        alignments = [rounded(each) for each in alignments]
        found = [
            doubts.unaligned(each, evidence) for each in sorted(left, key=lambda one: one.end > one.start)
        ]
        found += [doubt for each in alignments for doubt in doubts.doubtful_words(each)]
        found += [doubt for each in alignments for doubt in doubts.unheard_words(each)]
        others = self.others
        if any(passage.hints for passage in self.passages):
            others = tuple(union((start - _HINT_ERROR, end + _HINT_ERROR) for start, end in others))
        found += [doubt for each in alignments for doubt in doubts.blank_speech(each, evidence, others)]
        edges = [edge for passage in self.passages if not passage.hints for edge in passage[:2]]
        crowded = [Interval(*each[:2], doubts.text_of(each)) for each in left if each.end > each.start]
        return replace(
            tiers_of(source, evidence, alignments, found, edges, crowded),
            placed=sum(_word_count(each.passage) - len(each.missing_words) for each in alignments),
            word_count=sum(map(_word_count, self.passages)),
        )

    def _clipped(self, evidence: Evidence) -> list[Passage]:
        return [
            each._replace(start=max(each.start, evidence.start), end=min(each.end, evidence.end))
            for each in self.passages
        ]


def check_length(utterances: Sequence[Utterance], sound: Source) -> None:
    """Refuse a text that is plainly too long, before the slow reading of it."""
    size = sum(len(utterance.text) for utterance in utterances)
    if size > MAX_CHARACTERS:
        raise LabelError(
            f"{sound.name}: its text has {size:,} characters, and the limit is {MAX_CHARACTERS:,}. "
            "Cut the sound and the text into parts."
        )
    letters = sum(sum(map(str.isalnum, utterance.text)) for utterance in utterances)
    if letters > _MOST_LETTERS_PER_SECOND * sound.duration:
        raise _too_long(sound)


def _word_count(passage: Passage) -> int:
    return sum(not word.is_comment for word in passage.words)


def _align_each(
    passages: Iterable[Passage], evidence: Evidence, statistics: Statistics | None
) -> Iterator[Alignment]:
    for passage in passages:
        try:
            if passage.end > passage.start:
                yield align_passage(evidence, passage, statistics)
        except TextTooLongError:
            continue


def _is_word_tier(passages: Sequence[Passage], evidence: Evidence) -> bool:
    """Whether the intervals are the words' own, so that their phones must fill them."""
    singles = [each for each in passages if len(each.words) == 1]
    is_whole = passages[0].end - passages[0].start >= evidence.end - evidence.start - SAME_TIME
    if is_whole or 2 * len(singles) <= len(passages):
        return False
    margins = [
        max(each.aligned[0].start - each.passage.start, each.passage.end - each.aligned[-1].end)
        for each in _align_each(singles[:: len(singles) // _SAMPLED_WORDS + 1], evidence, None)
    ]
    return bool(margins) and median(margins) < _LONGEST_WORD_MARGIN


def _too_long(sound: Source) -> LabelError:
    return LabelError(
        f"{sound.name}: the text is too long for its sound, since each phone needs 10 ms. "
        "Check that the text, and any times that it has, belong to this sound."
    )
