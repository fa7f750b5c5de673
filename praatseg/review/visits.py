"""The places in one speaker's tiers that a reviewer should look at, in the order to visit them."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from typing import Literal, NamedTuple

from praatseg.core.spans import union
from praatseg.core.tiers import IntervalTier
from praatseg.labels.checked import doubtful_boundaries, strength_points
from praatseg.labels.groups import TierGroup

#: Seconds. A stop keeps its place in the order while the reviewer moves its edges by up to this much.
_STOP_MARGIN = 0.03


class Visit(NamedTuple):
    kind: Literal["doubt", "boundary", "stop"]
    #: Visits of one kind are made in rising order of this. Correcting one place leaves the others' alone.
    rank: tuple[float, ...]
    #: The name of the tier to select, and the times in seconds. A boundary ends where it starts.
    tier: str
    start: float
    end: float
    label: str = ""


def visits(group: TierGroup) -> list[Visit]:
    """The doubts and then the doubtful boundaries, each in order of time; or stops, the least sure first."""
    if group.made_by == "vot" and isinstance(group.tier, IntervalTier):
        return _stops(group, group.tier)
    found = []
    if tier := group.doubts:
        found = [Visit("doubt", (each.start,), tier.name, *each) for each in tier.labelled]
    times = doubtful_boundaries(group.grid, group.name)
    return found + [Visit("boundary", (time,), group.name, time, time) for time in times]


def _stops(group: TierGroup, tier: IntervalTier) -> list[Visit]:
    times, strengths = strength_points(group.grid, group.name)
    found = []
    for start, end in union(each[:2] for each in tier.labelled):
        near = slice(bisect_left(times, start - _STOP_MARGIN), bisect_right(times, end + _STOP_MARGIN))
        # A stop that the reviewer has added has no strengths, and comes last.
        rank = min(zip(strengths[near], times[near], strict=True), default=(1.0, start))
        found.append(Visit("stop", rank, tier.name, start, end))
    return sorted(found)
