"""A review's rules within one TextGrid: the tier to check, shared edges, and how edits are applied."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from praatseg.core.tiers import Interval, IntervalTier, TextGrid, Tier
from praatseg.labels.checked import checked_names, mark_checked, strength_tier, with_checked
from praatseg.labels.select import content_tiers, holds_longer_units, is_automatic, is_method_tier, main_tier

#: Seconds. Edges of two tiers that lie this close are one edge.
SHARED_EDGE = 1e-4


class Change(NamedTuple):
    """Intervals of a tier that give way to others over the same stretches of time."""

    tier: str
    removed: frozenset[Interval]
    added: frozenset[Interval]
    #: Which of the tiers of that name, from 0.
    rank: int = 0


def reviewed_tier(grid: TextGrid) -> IntervalTier | None:
    """The tier to check: a checked phone tier, else the newest that praatseg made, else the main tier.

    An aligned tier comes before a method's, since it has the labels.
    """
    tiers = [tier for tier in content_tiers(grid) if isinstance(tier, IntervalTier)]
    marked = checked_names(grid)
    phones = [tier for tier in reversed(tiers) if not holds_longer_units(tier)]
    found = [tier for tier in phones if tier.name in marked]
    found = found or [tier for tier in phones if is_machine_made(tier, grid)]
    if found:
        return min(found, key=lambda tier: is_method_tier(tier.name))
    main = main_tier(grid) if tiers else None
    return main if isinstance(main, IntervalTier) else next(iter(tiers), None)


def is_machine_made(tier: Tier, grid: TextGrid) -> bool:
    return is_automatic(tier.name) or strength_tier(grid, tier.name) is not None


def are_nested(one: Tier, other: Tier) -> bool:
    """Whether one tier subdivides the other, as phones do words, so that their shared edges move together.

    Rival versions of one level, such as two phone tiers, do not nest, however many edges they share.
    """
    if not isinstance(one, IntervalTier) or not isinstance(other, IntervalTier):
        return False
    coarse, fine = sorted((one.boundaries, other.boundaries), key=len)
    if not coarse or (
        len(coarse) > 0.75 * len(fine) and holds_longer_units(one) == holds_longer_units(other)
    ):
        return False
    shared = sum(
        bisect_left(fine, time - SHARED_EDGE) < bisect_right(fine, time + SHARED_EDGE) for time in coarse
    )
    return 2 * shared >= len(coarse)


def with_mark(grid: TextGrid, checked: bool, edited: Iterable[str] = ()) -> TextGrid:
    """Mark the file as checked, or remove all its marks.

    The mark goes to the `edited` phone tiers or else the reviewed one, and to praatseg's word tier over them.
    """
    if not checked:
        return with_checked(grid, ())
    tiers, names = content_tiers(grid), set(edited)
    chosen = [tier for tier in tiers if tier.name in names and not holds_longer_units(tier)]
    if not chosen and (reviewed := reviewed_tier(grid)):
        chosen = [reviewed]
    words = [tier for tier in tiers if is_automatic(tier.name) and holds_longer_units(tier)]
    chosen += [tier for tier in words if tier.name in names or any(are_nested(tier, one) for one in chosen)]
    return mark_checked(grid, [tier.name for tier in chosen])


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
    """The changes to the interval tiers, which are paired by their places."""
    changes = []
    for index, (before, after) in enumerate(zip(old.tiers, new.tiers, strict=False)):
        if before != after and isinstance(before, IntervalTier) and isinstance(after, IntervalTier):
            was, now = frozenset(before.intervals), frozenset(after.intervals)
            changes.append(Change(before.name, was - now, now - was, old.names[:index].count(before.name)))
    return changes


def changed_tiers(old: TextGrid, new: TextGrid) -> list[str]:
    """The names of the tiers of `new` whose content differs from that in `old`."""
    return [
        tier.name
        for tier in content_tiers(new)
        if not any(tier.name == other.name and tier.items == other.items for other in old.tiers)
    ]


def keeps_edits(original: TextGrid, edited: TextGrid, later: TextGrid) -> bool:
    """Whether `later` still has each boundary and label that was changed from `original` to `edited`."""
    for name in changed_tiers(original, edited):
        before, after, now = (_interval_tier(grid, name) for grid in (original, edited, later))
        old, new, current = (set(tier.boundaries) for tier in (before, after, now))
        if not new - old <= current or (old - new) & current:
            return False
        for start, end, label in set(after.intervals) - set(before.intervals):
            was = _covering(before.intervals, (start + end) / 2)
            first = bisect_right(now.intervals, start, key=lambda one: one.end)
            last = bisect_left(now.intervals, end, key=lambda one: one.start)
            if label not in {was and was.label, *(one.label for one in now.intervals[first:last])}:
                return False
    return True


def _interval_tier(grid: TextGrid, name: str) -> IntervalTier:
    tiers = (tier for tier in grid.tiers if tier.name == name and isinstance(tier, IntervalTier))
    return next(tiers, IntervalTier(name, grid.start, grid.end, ()))
