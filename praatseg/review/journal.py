"""The journal of a TextGrid's edits, which shows whether another program has saved over them.

Praat saves the TextGrid as it was when Praat opened it, plus its own edits, and nothing in the file says
when that was. But such a save brings back something that a later edit had replaced: an old boundary, an old
label, or the old checked mark. So the journal holds what each edit replaced. A label or a boundary that the
other program has changed to something new is a further correction, and no clash.
"""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from praatseg.core.tiers import Interval, Point, TextGrid
from praatseg.labels.checked import checked_names
from praatseg.review.changes import Change, TierKey, changed_points, changes_between, keyed_tiers

JOURNAL_VERSION = 1
#: A save that reverts older edits than these also reverts these, so it is still noticed.
_EDITS_KEPT = 3000
#: A person may place one boundary at the very same time in both programs, but hardly this many.
_BOUNDARIES_AS_PROOF = 3


class Journal(NamedTuple):
    """The edits of a TextGrid, as far as they show what a later save has undone."""

    #: Those of interval tiers, oldest first.
    edits: tuple[Change, ...] = ()
    #: The names of the tiers whose checked mark was set or cleared.
    marked: frozenset[str] = frozenset()
    #: The points that were added or removed, such as a vowel's ceiling, each with its tier's name.
    points: frozenset[tuple[str, Point]] = frozenset()

    @classmethod
    def parse(cls, content: bytes) -> Journal:
        """Raises ValueError if the content is damaged, or of a later version."""
        try:
            stored = json.loads(content)
            if stored["version"] != JOURNAL_VERSION:
                raise ValueError("a later version")
            edits = [
                Change(name, _intervals(removed), _intervals(added), rank)
                for name, rank, removed, added in stored["edits"]
            ]
            points = ((name, Point(*point)) for name, point in stored.get("points", ()))
            return cls(tuple(edits), frozenset(stored["marked"]), frozenset(points))
        except (KeyError, TypeError) as error:
            raise ValueError("damaged") from error

    def render(self) -> bytes:
        edits = [(one.tier, one.rank, sorted(one.removed), sorted(one.added)) for one in self.edits]
        stored = {"version": JOURNAL_VERSION, "edits": edits, "marked": sorted(self.marked)}
        return json.dumps({**stored, "points": sorted(self.points)}, separators=(",", ":")).encode()

    def extended(self, before: TextGrid, after: TextGrid) -> Journal:
        """With the edits that turn `before` into `after`."""
        new = tuple(changes_between(before, after))
        # A save that failed is tried again and again.
        edits = self.edits if new and self.edits[-len(new) :] == new else self.edits + new
        marked, points = changed_marks(before, after), changed_points(before, after)
        return Journal(edits[-_EDITS_KEPT:], self.marked | marked, self.points | points)

    def edited_tiers(self, grid: TextGrid) -> list[str]:
        """The names of the tiers of `grid` that were edited, and are not back as they were before."""
        names = []
        for key, tier in keyed_tiers(grid).items():
            balance: Counter[Interval] = Counter()
            for edit in self._edits_of(key):
                balance.update(edit.added)
                balance.subtract(edit.removed)
            if (replaced := -balance) and not replaced.keys() <= set(tier.items):
                names.append(tier.name)
        return names

    def is_overwritten(self, ours: TextGrid, theirs: TextGrid) -> bool:
        """Whether `theirs`, which another program saved in the place of `ours`, lacks any of our edits."""
        if self.marked.intersection(theirs.names) & changed_marks(ours, theirs):
            return True
        if self.points & changed_points(ours, theirs):
            return True
        their_tiers = keyed_tiers(theirs)
        for key, tier in keyed_tiers(ours).items():
            is_gone = key not in their_tiers or type(their_tiers[key]) is not type(tier)
            is_renamed = is_gone and any(tier.items == other.items for other in theirs.tiers)
            if is_gone and not is_renamed and (self._edits_of(key) or tier.name in self.marked):
                return True
        return bool(self.reverting(changes_between(ours, theirs), theirs))

    def reverting(self, changes: Iterable[Change], theirs: TextGrid) -> list[Change]:
        """Those of the `changes` that led to `theirs` which bring back something that an edit replaced."""
        unseen: dict[TierKey, list[tuple[float, float, Change]]] = {}
        for edit in self._unseen_by(theirs):
            unseen.setdefault((edit.tier, edit.rank), []).append((*edit.span, edit))
        found = []
        for change in changes:
            start, end = change.span
            edits = unseen.get((change.tier, change.rank), ())
            if any(_reverts(change, edit) for first, last, edit in edits if first < end and start < last):
                found.append(change)
        return found

    def touches(self, changes: Iterable[Change]) -> bool:
        """Whether any of the changes replaces an interval that an edit made."""
        made = {(edit.tier, interval) for edit in self.edits for interval in edit.added}
        return any((change.tier, interval) in made for change in changes for interval in change.removed)

    def _edits_of(self, key: TierKey) -> list[Change]:
        return [edit for edit in self.edits if (edit.tier, edit.rank) == key]

    def _unseen_by(self, theirs: TextGrid) -> Sequence[Change]:
        """The edits that the other program may have missed.

        If it has boundaries that later edits placed, it opened the file after the earlier edits. Then it
        reverts those only because its user wanted that.
        """
        present = {time for tier in theirs.tiers for time in tier.boundaries}
        known: set[float] = set()
        proofs = []
        for index, edit in enumerate(self.edits):
            known |= _edges(edit.removed)
            if (_edges(edit.added) - known) & present:
                proofs.append(index)
            known |= _edges(edit.added)
        return (
            self.edits[proofs[-_BOUNDARIES_AS_PROOF] :] if len(proofs) >= _BOUNDARIES_AS_PROOF else self.edits
        )


def changed_marks(before: TextGrid, after: TextGrid) -> frozenset[str]:
    """The names of the tiers that are checked in one of the grids only."""
    return frozenset(checked_names(before)).symmetric_difference(checked_names(after))


def _reverts(change: Change, edit: Change) -> bool:
    """Whether `change` takes back part of `edit`, which lies at the same place."""
    gained, lost = (
        _edges(change.added) - _edges(change.removed),
        _edges(change.removed) - _edges(change.added),
    )
    if gained & (_edges(edit.removed) - _edges(edit.added)):
        return True
    start, end = edit.span
    lacks_added_boundary = len(edit.added) > len(edit.removed) and len(lost) > len(gained)
    if lacks_added_boundary and any(start < time < end for time in lost):
        return True
    ours, theirs = _labels(change.removed), _labels(change.added)
    return bool(ours - theirs and (theirs - ours) & (_labels(edit.removed) - _labels(edit.added)))


def _edges(intervals: Collection[Interval]) -> set[float]:
    return {time for interval in intervals for time in interval[:2]}


def _labels(intervals: Iterable[Interval]) -> Counter[str]:
    return Counter(interval.label for interval in intervals)


def _intervals(rows: Iterable[tuple[float, float, str]]) -> frozenset[Interval]:
    return frozenset(Interval(float(start), float(end), str(label)) for start, end, label in rows)
