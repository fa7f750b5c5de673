"""What the writers in `formats` share: fitting tiers to a format that holds less than a TextGrid.

Each loss gets a note, in which `title` names the format, as in "an HTK file".
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from praatseg.core.messages import listed, shown
from praatseg.core.tiers import Interval, IntervalTier, TextGrid, Tier
from praatseg.labels.choice import main_tier
from praatseg.labels.notes import Notes
from praatseg.labels.select import level_of
from praatseg.labels.sound_info import SoundInfo

LINE_BREAKS = re.compile("\r\n|[\r\n\0\x1a]")


@dataclass
class LabelTarget:
    """One label file being written, for the recording called `name`."""

    name: str
    notes: Notes
    sample_rate: float | None = None
    sound: SoundInfo | None = None
    folder: Path | None = None  # where the file will lie, for a relative link to the sound


class Span(NamedTuple):
    """An interval, or a point, in whole units of a format's time."""

    start: int
    end: int
    label: str


def is_words(tier: Tier) -> bool:
    """Whether the tier goes where a format keeps words. One that is called "phones" never does."""
    return isinstance(tier, IntervalTier) and tier.name != "phones" and level_of(tier) == "words"


def choose_single_tier(grid: TextGrid, notes: Notes, title: str, *, also: Tier | None = None) -> Tier:
    """The tier for a format of one nameless tier. `also` is another that the caller finds room for."""
    tier = main_tier(grid)
    if not tier.items:
        raise notes.error(f"{title} cannot hold an empty tier, such as {shown(tier.name)}.")
    if others := [other.name for other in grid.tiers if other is not tier and other is not also]:
        notes.tell(
            f"{title} holds one tier: {shown(tier.name)} was written, "
            f"and {listed(others, 5, quote=True)} left out. To write another, convert with `tier=`."
        )
    elif tier.name not in ("phones", "words", "labels"):
        notes.mention(f"{title} holds no tier names, so the name {shown(tier.name)} is not kept.")
    return tier


def make_names_unique(tiers: Sequence[Tier], notes: Notes, title: str) -> list[str]:
    taken = {tier.name for tier in tiers}
    names: dict[str, None] = {}
    for tier in tiers:
        name = base = " ".join(re.sub("[\0-\x1f\ud800-\udfff\ufffe\uffff]", " ", tier.name).split()) or "tier"
        count = 1
        while name in names or (name != tier.name and name in taken):
            count += 1
            name = f"{base} {count}"
        if name != tier.name:
            notes.tell(f"{title} needs plain, distinct tier names: {shown(tier.name)} became {shown(name)}.")
        names[name] = None
    return list(names)


def pad_to_grid(tier: Tier, grid: TextGrid) -> Tier:
    """The tier as it will be read back from a format whose tiers have no range of their own."""
    if not isinstance(tier, IntervalTier):
        return tier
    start = min(grid.start, 0.0)
    before = (Interval(start, tier.start),) if tier.start > start else ()
    after = (Interval(tier.end, grid.end),) if tier.end < grid.end else ()
    return IntervalTier(tier.name, start, grid.end, (*before, *tier.intervals, *after))


def as_intervals(tier: Tier) -> list[Interval]:
    """A point is an interval of no length."""
    if isinstance(tier, IntervalTier):
        return list(tier.intervals)
    return [Interval(time, time, label) for time, label in tier.points]


def quantise(tier: Tier, per_second: float, notes: Notes, title: str) -> list[Span]:
    """The tier from zero on, in whole units."""
    spans, early, short, shift = [], [], [], 0.0
    for start, end, label in as_intervals(tier):
        first, last = round(start * per_second), round(end * per_second)
        shift = max(shift, abs(first / per_second - start), abs(last / per_second - end))
        if first < 0:
            early.append(label)
            if last < 0 or (last == 0 and end > start):
                continue
        if first == last and end > start:
            short.append(label)
        else:
            spans.append(Span(max(first, 0), last, label))
    place = f"tier {shown(tier.name)}"
    if early:
        notes.tell(
            f"{title} holds no times before zero: {place} was cut there, losing {listed(early, quote=True)}."
        )
    if short:
        notes.tell(f"{place}: too short for {title}, and left out: {listed(short, quote=True)}.")
    if joined := [later.label for earlier, later in pairwise(spans) if earlier.start == later.start]:
        notes.tell(
            f"{place}: in {title}, {listed(joined, quote=True)} got the same time as the point before."
        )
    if shift > 1e-6:
        notes.mention(f"{title} holds times in steps of {1000 / per_second:.3g} ms, so they were rounded.")
    return spans


def drop_gaps(items: Sequence[tuple], *, keep_end: bool = True) -> list:
    """Leaves out the blank intervals that a reader gets back as gaps. The last one marks the tier's end."""

    def is_gap(index: int) -> bool:
        start, end, label = items[index]
        if label or start == end or (keep_end and index == len(items) - 1):
            return False
        return all(items[other][2] for other in (index - 1, index + 1) if 0 <= other < len(items))

    return [item for index, item in enumerate(items) if not is_gap(index)]


def sanitise_labels(
    items: Sequence, notes: Notes, title: str, *, banned: re.Pattern[str] = LINE_BREAKS, strip: bool = True
) -> list:
    """`items` with a space for each `banned` character and, with `strip`, none at a label's ends."""
    fitted, changed = [], []
    for item in items:
        label = banned.sub(" ", item.label)
        label = label.strip() if strip else label
        if label != item.label:
            changed.append(item.label)
            item = item._replace(label=label)
        fitted.append(item)
    if changed:
        notes.tell(
            f"{title} cannot hold the spacing or control characters of {listed(changed, quote=True)}; tidied."
        )
    return fitted


def encode_lines(lines: Sequence[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode("utf-8", "replace")
