"""The rows that `measure` makes of one tier, from the labels alone."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from praatseg.core.tiers import SAME_TIME, Interval, IntervalTier
from praatseg.errors import LabelError
from praatseg.labels.select import merge_silences
from praatseg.measurement.family import Cell
from praatseg.measurement.subjects import Subject


@dataclass
class Row:
    #: praatseg's own columns. The table shows only those that apply.
    cells: dict[str, Cell]
    #: The labels of the recording's other tiers at the midpoint, by the name that the column should have.
    labels: dict[str, str]


def label_rows(subject: Subject, speaker: str, others: Sequence[Subject]) -> list[Row]:
    """A row for each labelled interval. `others` are the tiers of the recording's other speakers."""
    tier = subject.tier
    if not isinstance(tier, IntervalTier):
        raise LabelError(
            f"{subject.place}: '{tier.name}' is a point tier. Name an interval tier with `tier=`."
        )
    others_speech = [merge_silences(one.tier) for one in others if isinstance(one.tier, IntervalTier)]
    repetitions = _repetitions(subject.items) if subject.items else None
    labels = ["", *(interval.label.strip() for interval in tier.intervals), ""]
    rows = []
    for index, (start, end, _) in enumerate(tier.intervals):
        if not labels[index + 1]:
            continue
        middle = (start + end) / 2
        doubts = _labels_during(subject.doubts, start, end) if subject.doubts else ()
        repetition = label_at(repetitions, middle) if repetitions else ""
        cells: dict[str, Cell] = {
            "file": subject.name,
            "label": labels[index + 1],
            "start": start,
            "end": end,
            "duration": round(end - start, 9),
            "previous": labels[index],
            "next": labels[index + 2],
            "tier": tier.name,
            "checked": subject.checked,
            "speaker": speaker,
            "overlap": any(any(_labels_during(speech, start, end)) for speech in others_speech),
            "word": label_at(subject.words, middle) if subject.words else "",
            "utterance": label_at(subject.text, middle) if subject.text else "",
            "made_by": subject.made_by or "hand",
            "doubt": "; ".join(dict.fromkeys(doubts)),
            "repetition": int(repetition) if repetition else None,
        }
        rows.append(Row(cells, {name: label_at(other, middle) for name, other in subject.columns.items()}))
    return rows


def index_at(tier: IntervalTier, time: float) -> int | None:
    """As in Praat, a time on a boundary belongs to the interval after it."""
    index = bisect_right(tier.intervals, time, key=lambda interval: interval.start) - 1
    return index if index >= 0 and time < tier.intervals[index].end else None


def label_at(tier: IntervalTier, time: float) -> str:
    index = index_at(tier, time)
    return "" if index is None else tier.intervals[index].label.strip()


def _labels_during(tier: IntervalTier, start: float, end: float) -> Iterator[str]:
    """The labels of the intervals that share more than an edge with `start` to `end`."""
    index = bisect_right(tier.intervals, start + SAME_TIME, key=lambda interval: interval.end)
    while index < len(tier.intervals) and tier.intervals[index].start < end - SAME_TIME:
        if label := tier.intervals[index].label.strip():
            yield label
        index += 1


def _repetitions(items: IntervalTier) -> IntervalTier:
    """A word list's tokens, each labelled with how often its item has been said by then."""
    said: Counter[str] = Counter()
    numbered = []
    for start, end, label in items.intervals:
        item = label.strip()
        said[item] += 1
        numbered.append(Interval(start, end, str(said[item]) if item else ""))
    return IntervalTier(items.name, items.start, items.end, tuple(numbered))
