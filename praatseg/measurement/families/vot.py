"""Voice onset time. As in Abramson and Whalen (2017), it is negative if over half the closure is voiced."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import TYPE_CHECKING

from praatseg.core.messages import shown, warn
from praatseg.core.tiers import Interval, IntervalTier
from praatseg.measurement.family import Family, Reading, Settings, Take, Token
from praatseg.measurement.stops.tier import CLOSURE, LAG, NO_BURST, VOICING, Part, read_stops

if TYPE_CHECKING:
    from praatseg.measurement.stops.finding import Stop

#: Seconds. A stop in a person's tier may lie this far outside its phone.
_REACH = 0.05
_UNSURE = 0.5


def _measure(take: Take) -> dict[int, Reading]:
    from praatseg.measurement.stops.finding import find_stops
    from praatseg.measurement.stops.timing import mark_stops

    phones, marks = take.subject.tier, take.subject.voice_onset
    assert isinstance(phones, IntervalTier)
    stops = {stop.number: stop for stop in find_stops(phones)}
    found: dict[int, Sequence[Part]]
    if marks is None:
        released = [stop for stop in stops.values() if stop.has_onset]
        marked = mark_stops(take.source, released, take.progress)
        found = {stop.number: parts for stop, parts in zip(released, marked, strict=True)}
    else:
        if take.subject.voice_onset_note:
            warn(f"{take.subject.place}: {take.subject.voice_onset_note}")
        found = _by_phone(read_stops(marks), take.intervals, stops, take.subject.place)
    readings = {}
    for number, stop in stops.items():
        absent = f"not in the tier {shown(marks.name)}" if marks else NO_BURST
        readings[number] = Reading(reason=absent if stop.has_onset else "no vowel or sonorant follows")
    for number, parts in found.items():
        if parts:
            readings[number] = _reading(parts, number in stops and stops[number].pause_start is not None)
    return readings


def _by_phone(
    marked: Sequence[Sequence[Part]], phones: Sequence[Interval], stops: dict[int, Stop], place: str
) -> dict[int, Sequence[Part]]:
    """Each marked stop goes to the stop that it overlaps most; or else to any phone, such as an affricate."""
    found: dict[int, Sequence[Part]] = {}
    for parts in marked:
        start, end = parts[0].start, parts[-1].end
        first = bisect_right(phones, start - _REACH, key=lambda phone: phone.end)
        near = range(first, bisect_left(phones, end + _REACH, key=lambda phone: phone.start))
        overlaps = {
            at: min(end, phones[at].end) - max(start, phones[at].start) for at in near if at not in found
        }
        ranks = {
            at: (at in stops and stops[at].has_onset and (shared > 0 or end - start < _REACH), shared)
            for at, shared in overlaps.items()
        }
        if (ranks and (best := max(ranks, key=ranks.__getitem__)) in stops) or max(
            overlaps.values(), default=0
        ) > 0:
            found[best] = parts
        else:
            warn(f"{place}: the stop that is marked at {start:.3f} s belongs to no phone, so it has no row.")
    return found


def _reading(parts: Sequence[Part], is_after_pause: bool) -> Reading:
    seconds: dict[str, float] = {}
    for part in parts:
        seconds[part.label] = seconds.get(part.label, 0) + part.end - part.start
    if NO_BURST in seconds:
        return Reading(reason=NO_BURST)
    for label in seconds.keys() - {VOICING, CLOSURE, LAG}:
        return Reading(reason=f"the label {shown(label)} is not {VOICING}, {CLOSURE} or {LAG}")
    lead, lag = seconds.get(VOICING, 0.0), seconds.get(LAG)
    closure = lead + seconds.get(CLOSURE, 0)
    is_prevoiced = round(2 * lead - closure, 6) > 0
    reading = Reading({"vot_lead": lead, "vot_lag": lag, "vot": -lead if is_prevoiced else lag})
    # After a pause, nothing shows when the lips or the tongue closed, unless a person has marked it.
    if closure and (CLOSURE in seconds or not is_after_pause):
        reading.values["closure"] = closure
    else:
        reading.reason = "the start of the closure cannot be seen"
    if lag is None and not is_prevoiced:
        reading.reason = f"no {LAG} is marked"
    reading.evidence = min(*parts[-1].strengths, *(part.strengths[0] for part in parts if is_prevoiced))
    return reading


def _conclude(tokens: Sequence[Token], settings: Settings) -> None:
    strengths = [token.reading.evidence for token in tokens if token.reading.evidence is not None]
    if unsure := sum(strength < _UNSURE for strength in strengths):
        warn(
            f"The burst or the voicing is uncertain in {unsure} of {len(strengths)} stops. To check "
            "them, run the command vot, correct its tier, and measure again."
        )


VOT = Family(
    name="vot",
    title="Voice onset time",
    help="Add the closure and voice onset time of stops, from the tier 'voice onset' if there is one.",
    columns=lambda settings: ("closure", "vot_lead", "vot_lag", "vot"),
    decimals=6,
    measure=_measure,
    conclude=_conclude,
    segments="stops",
)
