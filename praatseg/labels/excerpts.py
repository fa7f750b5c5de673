"""The tiers of a part of a recording, on that part's own time axis."""

from bisect import bisect_left, bisect_right
from operator import itemgetter

from praatseg.core.spans import Span
from praatseg.core.tiers import Interval, IntervalTier, Point, PointTier, Tier


def excerpt(tier: Tier, part: Span, core: Span, *, snap: float) -> Tier:
    """The tier within `part`, counted from the part's start.

    Args:
        tier: Of the whole recording.
        part: In seconds.
        core: The part without its margins. A neighbour that the margin cuts short loses its label, so that
            nobody measures half a phone.
        snap: Seconds. An edge this near to an end of the part is that end.
    """
    start, end = part
    length = round(end - start, 12)

    def moved(time: float) -> float:
        return 0.0 if time <= start + snap else length if time >= end - snap else round(time - start, 12)

    if isinstance(tier, PointTier):
        first, last = (
            find(tier.points, time, key=itemgetter(0))
            for find, time in ((bisect_left, start - snap), (bisect_right, end + snap))
        )
        marks = {moved(time): label for time, label in tier.points[first:last]}
        return PointTier(tier.name, 0.0, length, tuple(Point(*mark) for mark in marks.items()))
    first, last = (
        bisect_right(tier.intervals, start, key=itemgetter(1)),
        bisect_left(tier.intervals, end, key=itemgetter(0)),
    )
    intervals: list[Interval] = []
    reached = 0.0
    for one in tier.intervals[first:last]:
        is_whole = one.start >= start - snap and one.end <= end + snap
        is_kept = is_whole or (one.start < core[1] - snap and one.end > core[0] + snap)
        if is_kept and moved(one.start) < moved(one.end):
            intervals += [Interval(reached, moved(one.start))] * (reached < moved(one.start))
            intervals.append(Interval(moved(one.start), reached := moved(one.end), one.label))
    if reached < length:
        intervals.append(Interval(reached, length))
    return IntervalTier(tier.name, 0.0, length, tuple(intervals))
