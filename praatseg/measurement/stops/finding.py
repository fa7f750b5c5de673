"""Which intervals of a phone tier are stops, and what stands on either side of each."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from praatseg.core.tiers import SAME_TIME, IntervalTier
from praatseg.measurement.segments import PAUSE, UNKNOWN, Segment, read_segments
from praatseg.phonetics.features import articulations, is_closure

_SONORANTS = ("vowel", "glide", "lateral", "rhotic", "tap", "nasal")


class Stop(NamedTuple):
    #: Its place among the tier's labelled intervals.
    number: int
    start: float
    end: float
    #: When the pause before it began. None if it follows a phone, so that its closure has a start.
    pause_start: float | None
    #: Whether a vowel or a sonorant follows, without which voicing has no onset.
    has_onset: bool
    #: Whether its label is that of a voiceless sound.
    is_voiceless: bool = False


def find_stops(tier: IntervalTier, only: Collection[str] = ()) -> list[Stop]:
    """The oral stops of a phone tier, or else the intervals with the labels `only`, whatever they are."""
    intervals, segments = tier.labelled, read_segments(tier)
    # Somebody may have marked nothing but the stops. Then a blank may well be a vowel.
    is_sparse = not any(segment.kind in _SONORANTS for segment in segments)

    def neighbour(number: int, step: int) -> Segment | None:
        first, second = sorted((number, number + step))
        if first < 0 or second == len(intervals) or segments[number + step].kind == PAUSE:
            return None
        return segments[number + step] if intervals[second].start - intervals[first].end < SAME_TIME else None

    stops = []
    for number, (interval, segment) in enumerate(zip(intervals, segments, strict=True)):
        if not ({segment.base, interval.label.strip()} & set(only) if only else _is_oral_stop(segment)):
            continue
        after, before = neighbour(number, 1), neighbour(number, -1)
        if after and after.kind == "stop" and is_closure(segment.ipa):
            continue  # its release has an interval of its own, as in TIMIT
        first = number - 1 if before and is_closure(before.ipa) else number
        spoken = (intervals[at].end for at in range(first - 1, -1, -1) if segments[at].kind != PAUSE)
        pause_start = None if neighbour(first, -1) else next(spoken, tier.start)
        has_onset = _may_be_sonorant(after) if after else is_sparse
        span = intervals[first].start, interval.end
        stops.append(Stop(number, *span, pause_start, has_onset, segment.is_voiced is False))
    return stops


def _is_oral_stop(segment: Segment) -> bool:
    return segment.kind == "stop" and articulations(segment.ipa)[-1].place != "glottal"


def _may_be_sonorant(segment: Segment) -> bool:
    return segment.kind == UNKNOWN or (segment.kind in _SONORANTS and segment.is_voiced is not False)
