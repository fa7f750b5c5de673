"""Changes to the tiers of a TextGrid: how they are found, and how they are applied."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from praatseg.core.tiers import Interval, IntervalTier, Point, PointTier, TextGrid, Tier, strength_tier_name
from praatseg.labels.checked import CHECKED_TIER
from praatseg.labels.groups import content_tiers

#: A tier's name, and which of the tiers of that name it is, from 0.
TierKey = tuple[str, int]


class Change(NamedTuple):
    """Intervals of a tier that give way to others over the same stretches of time."""

    tier: str
    removed: frozenset[Interval]
    added: frozenset[Interval]
    #: Which of the tiers of that name, from 0.
    rank: int = 0

    @property
    def span(self) -> tuple[float, float]:
        """From the first start to the last end, in seconds."""
        both = self.removed | self.added
        return min(one.start for one in both), max(one.end for one in both)

    def reversed(self) -> Change:
        return self._replace(removed=self.added, added=self.removed)


def keyed_tiers(grid: TextGrid) -> dict[TierKey, Tier]:
    counts: Counter[str] = Counter()
    keyed = {}
    for tier in grid.tiers:
        keyed[tier.name, counts[tier.name]] = tier
        counts[tier.name] += 1
    return keyed


def apply_changes(grid: TextGrid, changes: Iterable[Change]) -> tuple[TextGrid, bool]:
    """The grid with the changes, and whether they fitted. Changes that are already there fit.

    They do not fit where the grid has since been edited in the same place. They then override those edits.
    """
    tiers, fits = list(grid.tiers), True
    for change in changes:
        named = [index for index, tier in enumerate(tiers) if tier.name == change.tier][change.rank :]
        if not named or not isinstance(tier := tiers[named[0]], IntervalTier):
            named, fits = [len(tiers)], False
            tiers.append(tier := IntervalTier(change.tier, grid.start, grid.end, ()))
        kept = [one for one in tier.intervals if one not in change.removed and one not in change.added]
        intervals = sorted([*kept, *change.added])
        if not _is_tiling(intervals, tier):
            intervals, fits = _overlay(tier, sorted(change.added)), False
        tiers[named[0]] = replace(tier, intervals=tuple(intervals))
    return replace(grid, tiers=tuple(tiers)), fits


def _is_tiling(intervals: list[Interval], tier: IntervalTier) -> bool:
    starts, ends = [one.start for one in intervals], [one.end for one in intervals]
    return [*starts, tier.end] == [tier.start, *ends] and all(one.start < one.end for one in intervals)


def _overlay(tier: IntervalTier, added: list[Interval]) -> list[Interval]:
    """The tier with `added` laid over it, and its own intervals cut to make room."""
    covered = {one for one in tier.boundaries if (top := _covering(added, one)) and top.start < one}
    edges = {tier.start, tier.end, *tier.boundaries} - covered | {time for one in added for time in one[:2]}
    pieces = []
    for start, end in pairwise(sorted(time for time in edges if tier.start <= time <= tier.end)):
        source = _covering(added, start) or _covering(tier.intervals, start)
        pieces.append(Interval(start, end, source.label if source else ""))
    return pieces


def _covering(intervals: list[Interval] | tuple[Interval, ...], time: float) -> Interval | None:
    index = bisect_right(intervals, time, key=lambda one: one.start) - 1
    return intervals[index] if index >= 0 and time < intervals[index].end else None


def changes_between(old: TextGrid, new: TextGrid) -> list[Change]:
    """The changes to the interval tiers that both grids have: one for each stretch in which they differ."""
    changes, later = [], keyed_tiers(new)
    for (name, rank), before in keyed_tiers(old).items():
        after = later.get((name, rank))
        if isinstance(before, IntervalTier) and isinstance(after, IntervalTier) and before != after:
            changes += [Change(name, *sides, rank) for sides in _differing_stretches(before, after)]
    return changes


def _differing_stretches(
    before: IntervalTier, after: IntervalTier
) -> Iterator[tuple[frozenset[Interval], frozenset[Interval]]]:
    """Each stretch runs from one boundary that the tiers share to the next, so it can be swapped alone."""
    was, now = frozenset(before.intervals), frozenset(after.intervals)
    shared_ends = {one.end for one in was - now} & {one.end for one in now - was}
    ends = sorted(shared_ends)
    stretches: dict[int, list[Interval]] = {}
    for interval in was ^ now:
        stretches.setdefault(bisect_right(ends, interval.start), []).append(interval)
    for _, intervals in sorted(stretches.items()):
        yield was.intersection(intervals), now.intersection(intervals)


def changed_points(old: TextGrid, new: TextGrid) -> frozenset[tuple[str, Point]]:
    """Those of `own_points` that only one of the grids has."""
    return own_points(old) ^ own_points(new)


def own_points(grid: TextGrid) -> frozenset[tuple[str, Point]]:
    """The points of a grid, with their tiers' names. Strengths and checked marks do not count."""
    derived = {CHECKED_TIER, *map(strength_tier_name, grid.names)}
    tiers = (tier for tier in grid.tiers if isinstance(tier, PointTier) and tier.name not in derived)
    return frozenset((tier.name, point) for tier in tiers for point in tier.points)


def changed_tiers(old: TextGrid, new: TextGrid) -> list[str]:
    """The names of the tiers of `new` whose content differs from that in `old`."""
    return [
        tier.name
        for tier in content_tiers(new)
        if not any(tier.name == other.name and tier.items == other.items for other in old.tiers)
    ]
