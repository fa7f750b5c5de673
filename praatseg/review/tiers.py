"""The edges that tiers share, and that therefore move together in an editor."""

from __future__ import annotations

from bisect import bisect_left, bisect_right

from praatseg.core.tiers import IntervalTier, Tier
from praatseg.labels.select import holds_longer_units

#: Seconds. Edges of two tiers that lie this close are one edge.
SHARED_EDGE = 1e-4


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
