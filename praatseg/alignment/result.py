"""What the aligner is given for one passage, and what it gives back."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from praatseg.alignment.confidence import MISFIT_LIMIT, WORD_DOUBT_LIMIT, word_doubt
from praatseg.core.spans import Span
from praatseg.core.tiers import Interval
from praatseg.phonetics.transcript import Phone, Word

#: A "word" of more phones than this is a string of phones, with a pause possible after any of them.
LONGEST_WORD = 16


class Passage(NamedTuple):
    """Words said from `start` to `end` seconds. Without `edge_pauses` they fill all that time."""

    start: float
    end: float
    words: Sequence[Word]
    edge_pauses: bool = True
    #: For each word, roughly when it is said; or nothing.
    hints: Sequence[Span] = ()
    #: If the passage is one token of a word list, the number of its item.
    item: int = -1


class AlignedPhone(NamedTuple):
    """Times are seconds. `word` numbers its word; `fit` is its mean log score a frame, 0 at best."""

    start: float
    end: float
    phone: Phone
    word: int
    fit: float
    start_strength: float
    end_strength: float
    #: The log of its duration less that of the usual one at this speaking rate.
    duration_residual: float
    #: What its frames score together, less what they would score as sound that has no text.
    advantage: float = 0.0


@dataclass(frozen=True)
class Alignment:
    """`misfit` grows with the evidence that the text is not what was said; `fits` is the verdict."""

    passage: Passage
    aligned: tuple[AlignedPhone, ...]
    misfit: float = 0.0
    #: Speech that the text does not account for.
    untranscribed: tuple[Span, ...] = ()
    #: How many phones the search found by itself, when it was free to skip them.
    heard: int = 0
    #: The numbers of the words that were placed, although the search could not tell them from other speech.
    suspects: frozenset[int] = frozenset()

    @property
    def fits(self) -> bool:
        return self.misfit < MISFIT_LIMIT

    @property
    def phones(self) -> tuple[Interval, ...]:
        """In order of time, without the pauses."""
        return tuple(Interval(each.start, each.end, each.phone.label) for each in self.aligned)

    @property
    def words(self) -> tuple[Interval, ...]:
        return tuple(Interval(*span, self.passage.words[n].label) for n, span in self.word_spans.items())

    @cached_property
    def word_spans(self) -> dict[int, Span]:
        """The start and end of each word that was placed, by its number."""
        groups = ((number, list(own)) for number, own in groupby(self.aligned, lambda each: each.word))
        return {number: (own[0].start, own[-1].end) for number, own in groups}

    def word_predictors(self) -> dict[int, list[float]]:
        """What tells how well each word fits, by its number. Comments and long strings of phones have none.

        They are a constant, its advantage, its mean fit, its phones' excess length, and its edges' strength.
        """
        predictors = {}
        for number, group in groupby(self.aligned, lambda each: each.word):
            own = [each for each in group if each.phone.ipa]
            if own and len(own) <= LONGEST_WORD:
                lengths = [each.end - each.start for each in own]
                predictors[number] = [
                    1.0,
                    sum(each.advantage for each in own),
                    sum(each.fit * length for each, length in zip(own, lengths, strict=True)) / sum(lengths),
                    sum(max(each.duration_residual, 0) ** 2 for each in own),
                    own[0].start_strength + own[-1].end_strength,
                ]
        return predictors

    @property
    def doubtful_words(self) -> list[int]:
        """The numbers of the words that were placed, but fit badly."""
        unfit = {n for n, own in self.word_predictors().items() if word_doubt(own) > WORD_DOUBT_LIMIT}
        # A long string of phones is not doubted as a whole for a few of them.
        suspects = {n for n in self.suspects if len(self.passage.words[n].variants[0]) <= LONGEST_WORD}
        return sorted(unfit | suspects)

    @property
    def strengths(self) -> dict[float, float]:
        """From 0 to 1, for the time of each phone's start and end."""
        ends = {each.end: each.end_strength for each in self.aligned}
        return dict(sorted((ends | {each.start: each.start_strength for each in self.aligned}).items()))

    @property
    def missing_words(self) -> tuple[int, ...]:
        """The numbers of the words that were not found in the sound, and so have no interval."""
        spoken = (
            n for n, word in enumerate(self.passage.words) if any(word.variants) and not word.is_comment
        )
        return tuple(number for number in spoken if number not in self.word_spans)
