"""The rows that `measure` makes of one tier."""

from __future__ import annotations

import math
from bisect import bisect_right

from praatseg.audio.io import open_sound
from praatseg.core.spans import parse_within
from praatseg.core.tiers import IntervalTier
from praatseg.corpus.recordings import check_labels_fit
from praatseg.errors import AudioError, LabelError
from praatseg.labels.checked import is_checked
from praatseg.labels.select import content_tiers, holds_longer_units, merge_silences
from praatseg.measurement.acoustics import COLUMNS, Acoustics
from praatseg.measurement.subjects import Subject
from praatseg.measurement.table import FIXED_COLUMNS, Cell

TIER_COLUMN, CHECKED_COLUMN = "tier", "checked"
OWN_COLUMNS = {
    *FIXED_COLUMNS,
    TIER_COLUMN,
    CHECKED_COLUMN,
    *(column for columns in COLUMNS.values() for column in columns),
}


def label_rows(subject: Subject) -> list[dict[str, Cell]]:
    grid, tier = subject.grid, subject.tier
    if not isinstance(tier, IntervalTier):
        raise LabelError(
            f"{subject.place}: '{tier.name}' is a point tier. Name an interval tier with `tier=`."
        )
    # Words are checked with their phones, but one phone tier says nothing of another.
    checked = is_checked(grid, None if holds_longer_units(tier) else tier.name)
    others: dict[str, IntervalTier] = {}
    for other in (*content_tiers(grid), *subject.more_tiers):
        if other is not tier and isinstance(other, IntervalTier):
            column = other.name or "unnamed"
            while column in OWN_COLUMNS or column in others:
                column += " tier"
            others[column] = other
    labels = ["", *(interval.label.strip() for interval in tier.intervals), ""]
    return [
        {
            "file": subject.name,
            "label": labels[index + 1],
            "start": start,
            "end": end,
            "duration": round(end - start, 9),
            "previous": labels[index],
            "next": labels[index + 2],
            TIER_COLUMN: tier.name,
            **{column: _label_at(other, (start + end) / 2) for column, other in others.items()},
            CHECKED_COLUMN: checked,
        }
        for index, (start, end, _) in enumerate(tier.intervals)
        if labels[index + 1]
    ]


def _label_at(tier: IntervalTier, time: float) -> str:
    """As in Praat, a time on a boundary belongs to the interval after it."""
    index = bisect_right(tier.intervals, time, key=lambda interval: interval.start) - 1
    return tier.intervals[index].label.strip() if index >= 0 and time < tier.intervals[index].end else ""


def add_acoustics(
    rows: list[dict[str, Cell]], subject: Subject, settings: Acoustics, channel: int | None
) -> None:
    if subject.sound is None:
        raise AudioError(
            f"{subject.place}: its sound was not found, so it has no acoustics. Name its folder too."
        )
    assert isinstance(subject.tier, IntervalTier)
    source = open_sound(subject.sound, channel=channel)
    check_labels_fit(parse_within(merge_silences(subject.tier)), source)
    for row, values in zip(rows, settings.measure(source, subject.tier.labelled), strict=True):
        for column, value in zip(settings.columns, values, strict=True):
            row[column] = None if math.isnan(value) else round(value, 3)
