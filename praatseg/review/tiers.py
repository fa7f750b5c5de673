"""A review's rules within one TextGrid: the tier to check, its mark, and the edges that tiers share."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

from praatseg.core.tiers import IntervalTier, TextGrid, Tier
from praatseg.labels.checked import checked_names, mark_checked, strength_tier, with_checked
from praatseg.labels.select import content_tiers, holds_longer_units, is_automatic, is_method_tier, main_tier

#: Seconds. Edges of two tiers that lie this close are one edge.
SHARED_EDGE = 1e-4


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
