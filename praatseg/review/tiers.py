"""The edges that tiers share, and that therefore move together in an editor."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import combinations

from praatseg.core.tiers import IntervalTier, Tier
from praatseg.labels.groups import TierGroup
from praatseg.labels.select import holds_longer_units

#: Seconds. Edges of two tiers that lie this close are one edge.
SHARED_EDGE = 1e-4


def linked_tiers(tiers: Sequence[Tier], groups: Sequence[TierGroup]) -> list[list[int]]:
    """For each tier, the places of the others whose shared edges move with its own.

    One speaker's tiers never move another's, and voice onsets move no phone.
    """
    owners = {id(tier): group for group in groups for tier in group.tiers}
    links: list[list[int]] = [[] for _ in tiers]
    for (first, one), (second, other) in combinations(enumerate(tiers), 2):
        both = {owners[id(tier)] for tier in (one, other) if id(tier) in owners}
        if len(both) < 2 and all(group.made_by != "vot" for group in both) and are_nested(one, other):
            links[first].append(second)
            links[second].append(first)
    return links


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
