"""What became of each file of a batch."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Status = Literal["done", "skipped", "failed"]


@dataclass(frozen=True)
class Outcome:
    """What became of one sound.

    Attributes:
        source: The sound.
        status: "done", "skipped" (its tiers were there) or "failed".
        message: Why it failed, or which of its tiers were kept; else blank.
        notes: Its warnings.
        target: Its label file; None if it failed.
    """

    source: Path
    status: Status
    message: str = ""
    notes: tuple[str, ...] = ()
    target: Path | None = None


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
        """The counts, and where the labels are."""
        place = "beside the sounds" if self.output is None else f"in {self.output}"
        return tally(self.outcomes) + (f" The labels are {place}." if self.done or self.skipped else "")

    def __repr__(self) -> str:
        return f"<BatchReport: {self.summary}>"

    def _with_status(self, status: Status) -> tuple[Outcome, ...]:
        return tuple(outcome for outcome in self.outcomes if outcome.status == status)


def tally(outcomes: Iterable[Outcome]) -> str:
    counts = Counter(outcome.status for outcome in outcomes)
    return f"{counts['done']} done, {counts['skipped']} skipped, {counts['failed']} failed."
