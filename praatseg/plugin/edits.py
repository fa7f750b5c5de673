"""Changes a TextGrid that is open in Praat, by answering with the edits that lead to the new grid.

Replacing the object would close its editor, and lose the ID that the user's script holds.
praat_scripts/parts/objects.praat makes the edits.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from praatseg.core.tiers import Interval, IntervalTier, PointTier, TextGrid, Tier
from praatseg.plugin.objects import write_grid
from praatseg.plugin.request import Request, write_table


class Edit(NamedTuple):
    """`tier` counts from 1, in the grid as the earlier edits have left it. `time` is in seconds."""

    action: str
    tier: int
    time: float = 0.0
    text: str = ""


def answer_with_edits(job: Request, before: TextGrid, after: TextGrid) -> None:
    if job["protocol"] == "1":
        write_grid(job["answer"], _protocol_1_answer(before, after))
    else:
        write_table(job["edits"], Edit._fields, list_edits(before, after))


def list_edits(before: TextGrid, after: TextGrid) -> Iterator[Edit]:
    """The edits that turn `before` into `after`. The tiers that both have must be in the same order."""
    old, new = _by_identity(before), _by_identity(after)
    present, position = list(old), 0
    for identity, tier in new.items():
        if identity not in old:
            present.insert(position, identity)
            kind = "interval" if isinstance(tier, IntervalTier) else "point"
            yield Edit(f"insert {kind} tier", position + 1, text=tier.name)
        position = present.index(identity) + 1
    for number, identity in reversed(list(enumerate(present, 1))):
        if identity not in new:
            yield Edit("remove tier", number)
    for number, (identity, tier) in enumerate(new.items(), 1):
        previous = old.get(identity)
        if isinstance(tier, IntervalTier):
            yield from _interval_edits(number, previous, tier)
        else:
            yield from _point_edits(number, previous, tier)


def _by_identity(grid: TextGrid) -> dict[tuple[type, str, int], Tier]:
    """Tiers by kind, name and rank among their namesakes."""
    seen: Counter[tuple[type, str]] = Counter()
    tiers = {}
    for tier in grid.tiers:
        seen[type(tier), tier.name] += 1
        tiers[type(tier), tier.name, seen[type(tier), tier.name]] = tier
    return tiers


def _interval_edits(number: int, old: Tier | None, new: IntervalTier) -> Iterator[Edit]:
    old_times, new_times = set(old.boundaries if old else ()), set(new.boundaries)
    yield from (Edit("remove boundary", number, time) for time in sorted(old_times - new_times))
    yield from (Edit("insert boundary", number, time) for time in sorted(new_times - old_times))
    unchanged = set(old.items if old else ())
    for interval in new.intervals:
        # A blank is set too: in an old tier, the interval may have inherited text.
        if interval not in unchanged and (interval.label or old):
            yield Edit("set text", number, interval.start, interval.label)


def _point_edits(number: int, old: Tier | None, new: PointTier) -> Iterator[Edit]:
    old_points, new_points = set(old.points if isinstance(old, PointTier) else ()), set(new.points)
    yield from (Edit("remove point", number, point.time) for point in sorted(old_points - new_points))
    yield from (Edit("insert point", number, *point) for point in new.points if point not in old_points)


def _protocol_1_answer(before: TextGrid, after: TextGrid) -> TextGrid:
    """Those scripts copy one tier: a new one whole, or the boundaries that an old one gains."""
    old = _by_identity(before)
    tiers = {key: tier for key, tier in _by_identity(after).items() if isinstance(tier, IntervalTier)}
    identity = max(tiers, key=lambda key: tiers[key] != old.get(key))
    tier = tiers[identity]
    if identity in old:
        gained = sorted(set(tier.boundaries) - set(old[identity].boundaries))
        edges = pairwise([tier.start, *gained, tier.end])
        tier = replace(tier, intervals=tuple(Interval(*span) for span in edges))
    return TextGrid(tier.start, tier.end, (tier,))
