"""What a transcript says: who said what, and when. Every kind of transcript is read into `Utterance`s."""

import math
from typing import Literal, NamedTuple

from praatseg.core.tiers import IntervalTier
from praatseg.labels.select import silence_set

#: The limit for one recording: more than is said in its longest length, 24 hours.
MAX_CHARACTERS = 2_000_000
#: Labels for silence elsewhere, but likelier words here.
_SILENCES = silence_set() - {"silence", "silent", "pau"}


class Utterance(NamedTuple):
    """Text said somewhere from `start` to `end` seconds; by default, somewhere in the whole sound."""

    text: str
    start: float = -math.inf
    end: float = math.inf
    #: Blank if the transcript names nobody.
    speaker: str = ""
    #: The channel that the transcript gives the speaker, counted from 1.
    channel: int | None = None
    #: The words stay inside exact times. A hint, such as a subtitle's, only says roughly where they are.
    times: Literal["exact", "hint"] = "exact"

    @property
    def is_timed(self) -> bool:
        return math.isfinite(self.start) or math.isfinite(self.end)


def is_silence(label: str) -> bool:
    return label.strip().casefold() in _SILENCES


class WordList(NamedTuple):
    """The items that a speaker was asked to say, in order. Each may be said any number of times."""

    #: Each row is an item, and then its cell under each heading.
    rows: tuple[tuple[str, ...], ...]
    #: Those of the list's other columns, such as "gloss".
    headings: tuple[str, ...] = ()

    @property
    def items(self) -> list[str]:
        return [row[0] for row in self.rows]


def tier_utterances(tier: IntervalTier, speaker: str = "") -> list[Utterance]:
    """An utterance for each interval that holds more than a label for silence."""
    return [
        Utterance(label, start, end, speaker) for start, end, label in tier.intervals if not is_silence(label)
    ]
