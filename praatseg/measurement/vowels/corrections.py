"""A person's say on a vowel's measurement: another ceiling, or leaving it out.

Each is a point inside the vowel, on the point tier "praatseg vowels", so it travels with the TextGrid and
outlasts a new alignment. Its mark has the format's version, the choice and the name of the phone tier, as in
"v1: 5000 Hz; Ann phones" or "v1: excluded; phones". A mark typed in Praat may be just "5000" or "excluded".
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from praatseg.core.messages import shown
from praatseg.core.tiers import Interval, IntervalTier, Point, PointTier, TextGrid
from praatseg.errors import LabelError, UsageError
from praatseg.labels.checked import CORRECTIONS_TIER
from praatseg.measurement.rows import index_at

CORRECTIONS_VERSION = 1
EXCLUDED: Literal["excluded"] = "excluded"
#: Hz. A vowel is analysed at each of these.
CEILINGS = tuple(range(4250, 7251, 250))
_VERSION = re.compile(r"\s*v(\d{1,9}):")
_MARK = re.compile(r"\s*(?:(?P<ceiling>\d{4})(?: ?Hz)?|exclud(?:e|ed)|x)\s*(?:; (?P<tier>.*))?", re.I | re.S)

#: One of `CEILINGS`, or EXCLUDED.
Correction = int | Literal["excluded"]


def read_corrections(grid: TextGrid, tier: IntervalTier) -> list[tuple[float, Correction]]:
    """The time and the choice of each correction that concerns `tier`."""
    return [(point.time, correction) for point, correction in _marks(grid, tier)]


def with_correction(
    grid: TextGrid, tier: IntervalTier, time: float, correction: Correction | None
) -> TextGrid:
    """The grid with this choice for the interval of `tier` at `time`. None leaves it to praatseg again."""
    if correction is not None and correction != EXCLUDED and correction not in CEILINGS:
        raise UsageError(f"A vowel's ceiling is one of {', '.join(map(str, CEILINGS))} Hz.")
    start, end, _ = interval_at(tier, time)
    outdated = {point for point, _ in _marks(grid, tier) if start <= point.time < end}
    points = [point for point in _points(grid) if point not in outdated]
    if correction is not None:
        # Praat keeps only one of two points at the same time, and two speakers' vowels may coincide.
        middle, taken = (start + end) / 2, {point.time for point in points}
        while middle in taken:
            middle += (end - middle) / 8
        choice = EXCLUDED if correction == EXCLUDED else f"{correction:g} Hz"
        points.append(Point(middle, f"v{CORRECTIONS_VERSION}: {choice}; {tier.name}"))
    if not points:
        return replace(grid, tiers=tuple(one for one in grid.tiers if one.name != CORRECTIONS_TIER))
    return grid.with_tier(
        PointTier(CORRECTIONS_TIER, grid.start, grid.end, tuple(sorted(points))), replace=True
    )


def interval_at(tier: IntervalTier, time: float) -> Interval:
    index = index_at(tier, time)
    if index is None or not tier.intervals[index].label.strip():
        raise UsageError(f"The tier {shown(tier.name)} has no labelled interval at {time:.3f} s.")
    return tier.intervals[index]


def _points(grid: TextGrid) -> tuple[Point, ...]:
    found = next((tier for tier in grid.tiers if tier.name == CORRECTIONS_TIER), None)
    if isinstance(found, IntervalTier):  # ELAN has no points, and makes short intervals of them
        return tuple(Point((start + end) / 2, label) for start, end, label in found.labelled)
    return found.points if found else ()


def _marks(grid: TextGrid, tier: IntervalTier) -> Iterator[tuple[Point, Correction]]:
    for point in _points(grid):
        version = _VERSION.match(point.label)
        if version and int(version[1]) > CORRECTIONS_VERSION:
            raise LabelError(
                f"the tier '{CORRECTIONS_TIER}' is from a later version of praatseg. Upgrade it."
            )
        if not point.label.strip():
            continue
        mark = _MARK.fullmatch(point.label, version.end() if version else 0)
        if not mark or (mark["ceiling"] and not CEILINGS[0] <= int(mark["ceiling"]) <= CEILINGS[-1]):
            raise LabelError(
                f"the tier '{CORRECTIONS_TIER}' has {shown(point.label)} at {point.time:.3f} s. "
                f"Write 'excluded', or a ceiling from {CEILINGS[0]} to {CEILINGS[-1]}."
            )
        # A refined tier has the vowels of its source. A tier that is gone was most likely renamed.
        owner = mark["tier"]
        if owner not in grid.names or owner.removesuffix(" refined") == tier.name.removesuffix(" refined"):
            ceiling = mark["ceiling"] and min(CEILINGS, key=lambda one: abs(one - int(mark["ceiling"])))
            yield point, ceiling or EXCLUDED
