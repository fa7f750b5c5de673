"""The state of a review: which tiers a person has checked, and which boundaries are in doubt.

Both are kept in ordinary point tiers, so they travel with the TextGrid and Praat can edit them.

- The checked record is the tier "praatseg checked". It has a point for each checked tier, marked with the
  record's version and the tier's name, as in "v1: aligned phones". The points' times mean nothing.
- The strength tier of "NAME" is "NAME strength". It has a point at each boundary as that was first placed.
  The mark is a number from 0 to 1, which the kind of boundary may follow.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace

from praatseg.core.tiers import IntervalTier, Point, PointTier, TextGrid, Tier, strength_tier_name
from praatseg.errors import LabelError

CHECKED_TIER = "praatseg checked"
CHECKED_VERSION = 1
#: A person's choices for vowels. `measurement.vowels.corrections` has its format.
CORRECTIONS_TIER = "praatseg vowels"
#: A boundary weaker than the first is always doubtful, and one as strong as the second never.
DOUBTFUL_BELOW, SURE_FROM = 0.5, 0.9
#: Seconds. ELAN rounds times to milliseconds; a boundary further from its point was moved by hand.
_UNMOVED = 0.0005
_SAMPLED_POINTS = 200
_MARK = re.compile(r"(?:v(\d{1,9}): )?(.*)", re.DOTALL)
_STRENGTH = re.compile(r"\s*(0[.,]\d+|1[.,]0+)(?:\s|$)")


def checked_names(grid: TextGrid) -> tuple[str, ...]:
    """The names of the grid's checked tiers. The file counts as checked if there are any."""
    if CHECKED_TIER not in grid.names:
        return ()
    marked = set()
    for label in (item.label for tier in grid.tiers if tier.name == CHECKED_TIER for item in tier.items):
        ((version, name), *_) = _MARK.findall(label)
        if int(version or CHECKED_VERSION) > CHECKED_VERSION:
            raise LabelError(f"the tier '{CHECKED_TIER}' is from a later version of praatseg. Upgrade it.")
        marked |= {name} - {""}
    return tuple(name for name in dict.fromkeys(grid.names) if name in marked)


def is_checked(grid: TextGrid, name: str | None = None) -> bool:
    """Whether the tier `name` is checked or, with no name, any tier."""
    names = checked_names(grid)
    return bool(names) if name is None else name in names


def mark_checked(grid: TextGrid, names: Iterable[str] | None = None) -> TextGrid:
    """Mark more tiers as checked: by default, every interval tier that the grid has now."""
    if names is None:
        names = (tier.name for tier in grid.tiers if isinstance(tier, IntervalTier))
    return with_checked(grid, [*checked_names(grid), *(grid.tier(name).name for name in names)])


def with_checked(grid: TextGrid, names: Iterable[str]) -> TextGrid:
    """The grid with exactly these tiers checked. With none, it has no record."""
    wanted = set(names) - {CHECKED_TIER}
    marks = [f"v{CHECKED_VERSION}: {name}" for name in dict.fromkeys(grid.names) if name in wanted]
    if not marks:
        return replace(grid, tiers=tuple(tier for tier in grid.tiers if tier.name != CHECKED_TIER))
    if CHECKED_TIER in grid.names and [item.label for item in grid.tier(CHECKED_TIER).items] == marks:
        return grid
    step = (grid.end - grid.start) / (len(marks) + 1)
    points = tuple(Point(grid.start + step * number, mark) for number, mark in enumerate(marks, 1))
    return grid.with_tier(PointTier(CHECKED_TIER, grid.start, grid.end, points), replace=True)


def make_strength_tier(
    tier: IntervalTier, strengths: Sequence[float], kinds: Sequence[str] = ()
) -> PointTier:
    """The strength tier of `tier`, from a strength and perhaps a kind for each of its boundaries."""
    rows = zip(tier.boundaries, strengths, kinds or [""] * len(strengths), strict=True)
    points = tuple(Point(time, f"{strength:.2f} {kind}".rstrip()) for time, strength, kind in rows)
    return PointTier(strength_tier_name(tier.name), tier.start, tier.end, points)


def is_strength_tier(tier: Tier, of: str) -> bool:
    """Whether `tier` holds the strengths of the tier named `of`, and is not a user's tier of such a name."""
    if not isinstance(tier, PointTier) or tier.name != strength_tier_name(of):
        return False
    sample = tier.points[:: len(tier.points) // _SAMPLED_POINTS + 1]
    return 2 * sum(bool(_STRENGTH.match(point.label)) for point in sample) >= len(sample)


def strength_tier(grid: TextGrid, name: str) -> Tier | None:
    return next((tier for tier in grid.tiers if is_strength_tier(tier, name)), None)


def is_auxiliary(tier: Tier, grid: TextGrid) -> bool:
    """True for the checked record, choices for vowels and strength tiers, which describe other tiers."""
    if isinstance(tier, PointTier) and any(is_strength_tier(tier, name) for name in grid.names):
        return True
    return tier.name in (CHECKED_TIER, CORRECTIONS_TIER)


def boundary_strengths(grid: TextGrid, name: str) -> dict[float, float]:
    """The strength of each boundary of a tier, by its time. One moved or added by hand has none."""
    times, strengths = strength_points(grid, name)
    found = {}
    for boundary in grid.tier(name).boundaries if times else ():
        index = bisect_left(times, boundary - _UNMOVED)
        if index < len(times) and times[index] <= boundary + _UNMOVED:
            found[boundary] = strengths[index]
    return found


def doubtful_boundaries(grid: TextGrid, name: str) -> list[float]:
    """The times of the boundaries to check first, rising; none if the tier has no strength tier.

    They are those under 0.5, and the rest of the tier's weakest quarter if under 0.9. The quarter is
    that of the strength tier, so correcting one boundary puts no other in doubt.
    """
    ranked = sorted(strength_points(grid, name)[1])
    quartile = ranked[(len(ranked) - 1) // 4] if ranked else 0.0
    return [
        time
        for time, strength in boundary_strengths(grid, name).items()
        if strength < DOUBTFUL_BELOW or (strength <= quartile and strength < SURE_FROM)
    ]


def mean_strength(grid: TextGrid, name: str) -> float | None:
    """How sure a tier was when it was made, to put the least sure files first. None if that is unknown."""
    strengths = strength_points(grid, name)[1]
    return sum(strengths) / len(strengths) if strengths else None


def strength_points(grid: TextGrid, name: str) -> tuple[list[float], list[float]]:
    """The times of a tier's boundaries as they were first placed, and their strengths."""
    tier = strength_tier(grid, grid.tier(name).name)
    marks = [
        (item[0], match[1]) for item in (tier.items if tier else ()) if (match := _STRENGTH.match(item.label))
    ]
    return [time for time, _ in marks], [float(text.replace(",", ".")) for _, text in marks]
