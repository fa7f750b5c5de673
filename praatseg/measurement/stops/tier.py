"""The tier `voice onset`: how stops are written into it, and read back after a person has corrected it.

A stop is a run of touching intervals: any of `voicing` and `closure`, which together are the closure, and
then `lag`, from the burst to the onset of voicing. A stop that has no burst is one interval, `no burst`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from praatseg.core.tiers import SAME_TIME, Interval, IntervalTier, PointTier
from praatseg.labels.checked import make_strength_tier

VOICING, CLOSURE, LAG, NO_BURST = "voicing", "closure", "lag", "no burst"
#: Other labels that people give, as for AutoVOT.
_SYNONYMS = {"vot": LAG, "prevoicing": VOICING, "lead": VOICING, "voiced": VOICING}


class Part(NamedTuple):
    start: float
    end: float
    label: str
    #: How sure its two edges are, from 0 to 1.
    strengths: tuple[float, float] = (1, 1)


def voice_onset_tiers(
    name: str, stops: Iterable[Sequence[Part]], start: float, end: float
) -> tuple[IntervalTier, PointTier]:
    """The tier from `start` to `end` seconds, and its strength tier."""
    intervals: list[Interval] = []
    strengths: dict[float, float] = {}
    reached = start
    for part in (part for parts in stops for part in parts):
        if part.start > reached:
            intervals.append(Interval(reached, part.start))
        intervals.append(Interval(*part[:3]))
        reached = part.end
        for time, strength in zip(part[:2], part.strengths, strict=True):
            strengths[time] = min(strength, strengths.get(time, 1))
    if reached < end:
        intervals.append(Interval(reached, end))
    tier = IntervalTier(name, start, end, tuple(intervals))
    return tier, make_strength_tier(tier, [strengths[time] for time in tier.boundaries])


def read_stops(tier: IntervalTier) -> list[list[Part]]:
    """Each stop's parts. A label that is none of ours is kept as it is, for the caller to name."""
    stops: list[list[Part]] = []
    for start, end, text in tier.labelled:
        label = " ".join(text.casefold().split())
        last = stops[-1][-1] if stops else None
        if (
            not last
            or last.label == NO_BURST
            or start - last.end > SAME_TIME
            or (last.label == LAG != _SYNONYMS.get(label, label))
        ):
            stops.append([])
        stops[-1].append(Part(start, end, _SYNONYMS.get(label, label)))
    return stops
