"""What became of each file of a batch."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from praatseg.core.messages import listed

Status = Literal["done", "skipped", "failed"]
#: A file in which a smaller share of the words is placed gets a warning in the run's last lines.
_LEAST_PLACED = 0.8


@dataclass(frozen=True)
class Outcome:
    """What became of one sound.

    Attributes:
        source: The sound.
        status: "done", "skipped" (its tiers were up to date, or were kept) or "failed".
        message: Why it failed, or which of its tiers were kept; else blank.
        notes: Its warnings.
        target: Its label file; None if it failed.
        placed, word_count: How many words `align` placed in it, and how many its text has.
        doubted: How many of the placed words do not seem to fit the sound.
    """

    source: Path
    status: Status
    message: str = ""
    notes: tuple[str, ...] = ()
    target: Path | None = None
    placed: int = 0
    word_count: int = 0
    doubted: int = 0


@dataclass(frozen=True, repr=False)
class BatchReport:
    """What became of many sounds.

    Attributes:
        outcomes: One for each sound, in order of path.
        output: The output folder; None if the labels are beside the sounds.
    """

    outcomes: tuple[Outcome, ...]
    output: Path | None

    @property
    def done(self) -> tuple[Outcome, ...]:
        return self._with_status("done")

    @property
    def skipped(self) -> tuple[Outcome, ...]:
        return self._with_status("skipped")

    @property
    def failed(self) -> tuple[Outcome, ...]:
        return self._with_status("failed")

    @property
    def notes(self) -> tuple[str, ...]:
        """The warnings of all sounds."""
        return tuple(note for outcome in self.outcomes for note in outcome.notes)

    @property
    def summary(self) -> str:
        """The counts, where the labels are and, after `align`, what share of the words was placed."""
        place = "beside the sounds" if self.output is None else f"in {self.output}"
        text = tally(self.outcomes) + (f" The labels are {place}." if self.done or self.skipped else "")
        return text + _placed_share(self.done)

    def __repr__(self) -> str:
        return f"<BatchReport: {self.summary}>"

    def _with_status(self, status: Status) -> tuple[Outcome, ...]:
        return tuple(outcome for outcome in self.outcomes if outcome.status == status)


def _placed_share(done: Sequence[Outcome]) -> str:
    placed, count = sum(each.placed for each in done), sum(each.word_count for each in done)
    if not count:
        return ""
    # Rounding must not turn a loss into 100 %.
    text = f" {placed:,} of {count:,} words were placed ({100 * placed // count} %)"
    doubted = sum(each.doubted for each in done)
    text += f", but {doubted:,} of those may not fit the sound." if doubted else "."
    if losses := [each for each in done if _has_lost_much(each)]:
        shares = (
            f"{each.source} ({each.placed - each.doubted} of {each.word_count} words)" for each in losses
        )
        text += f"\nWARNING: much of the text was not found in {listed(shares, 5)}. Is it the right text?"
    return text


def _has_lost_much(outcome: Outcome) -> bool:
    """A word that may not fit is less of a loss than one that is missing, since many such words are right."""
    count = outcome.word_count
    return outcome.placed < _LEAST_PLACED * count or 2 * (outcome.placed - outcome.doubted) < count


def tally(outcomes: Iterable[Outcome]) -> str:
    counts = Counter(outcome.status for outcome in outcomes)
    return f"{counts['done']} done, {counts['skipped']} skipped, {counts['failed']} failed."
