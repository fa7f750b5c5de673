"""What the aligner is given for one passage, and what it gives back."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from praatseg.alignment.confidence import MISFIT_LIMIT
from praatseg.core.spans import Span
from praatseg.core.tiers import Interval
from praatseg.phonetics.transcript import Phone, Word


class Passage(NamedTuple):
    """Words said from `start` to `end` seconds. Without `edge_pauses` they fill all that time."""

    start: float
    end: float
    words: Sequence[Word]
    edge_pauses: bool = True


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


@dataclass(frozen=True)
class Alignment:
    """`misfit` grows with the evidence that the text is not what was said; `fits` is the verdict."""

    passage: Passage
    aligned: tuple[AlignedPhone, ...]
    misfit: float = 0.0
    #: Speech that the text does not account for.
    untranscribed: tuple[Span, ...] = ()

    @property
    def fits(self) -> bool:
        return self.misfit < MISFIT_LIMIT

    @property
    def phones(self) -> tuple[Interval, ...]:
        """In order of time, without the pauses."""
        return tuple(Interval(each.start, each.end, each.phone.label) for each in self.aligned)

    @property
    def words(self) -> tuple[Interval, ...]:
        groups = ((number, list(own)) for number, own in groupby(self.aligned, lambda each: each.word))
        return tuple(Interval(own[0].start, own[-1].end, self.passage.words[n].label) for n, own in groups)

    @property
    def strengths(self) -> dict[float, float]:
        """From 0 to 1, for the time of each phone's start and end."""
        ends = {each.end: each.end_strength for each in self.aligned}
        return dict(sorted((ends | {each.start: each.start_strength for each in self.aligned}).items()))

    @property
    def missing_words(self) -> tuple[int, ...]:
        """The numbers of the words that were not found in the sound, and so have no interval."""
        found = {each.word for each in self.aligned}
        return tuple(n for n, word in enumerate(self.passage.words) if n not in found and any(word.variants))
