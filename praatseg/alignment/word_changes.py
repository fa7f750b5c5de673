"""Compares the text that a group of tiers was made from with a new one, word by word."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from itertools import pairwise, zip_longest
from typing import NamedTuple

from praatseg.alignment.result import Passage
from praatseg.core.tiers import Interval, IntervalTier
from praatseg.labels.groups import TierGroup
from praatseg.labels.origins import ScriptLine, fingerprint, is_same_item

#: Seconds. A word with less of a pause than this beside it shares an edge with its neighbour.
_SHORTEST_PAUSE = 0.1


class WordChange(NamedTuple):
    """A word of the old text, of the new one, or of both."""

    #: The numbers of its line and of itself in the new text; None if it was taken out.
    place: tuple[int, int] | None
    #: Its interval as it was made, and as it is now; None if it is new or was never placed.
    made: Interval | None
    now: Interval | None
    is_redone: bool
    #: Its new spelling, if that is all that has changed.
    new_label: str | None = None


class _Token(NamedTuple):
    label: str
    pronunciation: str
    times: tuple[float | None, float | None]
    place: tuple[int, int]


def script_of(passages: Iterable[Passage]) -> tuple[ScriptLine, ...]:
    """What an origin records of a text."""

    def time(seconds: float) -> float | None:
        return round(seconds, 6) if math.isfinite(seconds) else None

    return tuple(
        ScriptLine(
            time(each.start),
            time(each.end),
            tuple(word.label for word in each.words),
            tuple(fingerprint(word.variants)[:8] for word in each.words),
        )
        for each in passages
    )


def pair_labels(first: Sequence[str], second: Sequence[str]) -> dict[int, int]:
    """The places in `second` of the labels of `first` that are there, in the same order."""
    return {i: j for i, j, is_equal in _pairs(first, second) if is_equal and i is not None and j is not None}


def word_changes(group: TierGroup, script: Sequence[ScriptLine]) -> list[WordChange]:
    """Every word of both texts, in order."""
    assert group.origin and group.origin.script is not None and group.words
    old, new = _tokens(group.origin.script), _tokens(script)
    made_words = group.origin.tier(group.words.name)
    assert isinstance(made_words, IntervalTier)
    made, now = made_words.labelled, _words_now(made_words.labelled, group.words.labelled)
    placed = pair_labels([token.label for token in old], [word.label for word in made])
    if len(placed) < len(made) and len(made) > 2 * len(placed):
        # A long string of phones is one word in the text and many in the tier, so it is redone whole.
        gone = [WordChange(None, was, word, True) for was, word in zip(made, now, strict=True)]
        return [*gone, *(WordChange(token.place, None, None, True) for token in new)]

    changes = []
    for i, j, is_equal in _pairs([token.label for token in old], [token.label for token in new]):
        was, word = (made[placed[i]], now[placed[i]]) if i in placed else (None, None)
        change = WordChange(None if j is None else new[j].place, was, word, True)
        if i is not None and j is not None:
            is_corrected = _is_corrected(group, change)
            is_inside = word is not None and _lies_in(word, new[j].times)
            if old[i][1:3] == new[j][1:3]:
                is_retyped = word is not None and was is not None and word.label != was.label
                change = change._replace(is_redone=False, new_label=None if is_equal else new[j].label)
                change = change._replace(new_label=None) if is_retyped else change
            elif is_corrected and is_inside and word and (is_equal or word.label == new[j].label):
                change = change._replace(is_redone=False)
        changes.append(change)
    return _with_neighbours(changes, group)


def _with_neighbours(changes: list[WordChange], group: TierGroup) -> list[WordChange]:
    """A word that comes or goes changes its neighbours' time, so they are redone too unless corrected."""
    widened = list(changes)
    for number, change in enumerate(changes):
        if change.is_redone and (change.place is None) != (change.now is None):
            sides = [side for side in (number - 1, number + 1) if 0 <= side < len(changes)]
            times = [word for side in sorted([*sides, number]) if (word := changes[side].now)]
            room = sum(max(b.start - a.end, 0) for a, b in pairwise(times))
            if room < _SHORTEST_PAUSE or len(times) < 2:
                for side in sides:
                    if changes[side].now and not _is_corrected(group, changes[side]):
                        widened[side] = changes[side]._replace(is_redone=True)
    return widened


def _is_corrected(group: TierGroup, change: WordChange) -> bool:
    """Whether a person has changed the word's edges or its phones."""
    assert group.origin and isinstance(group.tier, IntervalTier)
    made_phones = group.origin.tier(group.name)
    if change.made is None or change.now is None or not isinstance(made_phones, IntervalTier):
        return False
    before, after = (
        [word._replace(label=""), *_inside(tier, word)]
        for tier, word in ((made_phones, change.made), (group.tier, change.now))
    )
    return len(before) != len(after) or not all(map(is_same_item, before, after))


def _inside(tier: IntervalTier, word: Interval) -> Sequence[Interval]:
    def middle(each: Interval) -> float:
        return (each.start + each.end) / 2

    return tier.intervals[
        bisect_left(tier.intervals, word.start, key=middle) : bisect_right(
            tier.intervals, word.end, key=middle
        )
    ]


def _lies_in(word: Interval, times: tuple[float | None, float | None]) -> bool:
    start, end = times
    return (start is None or word.end > start) and (end is None or word.start < end)


def _words_now(made: Sequence[Interval], now: Sequence[Interval]) -> list[Interval]:
    """For each word as it was made, what a person has moved or retyped it to."""
    found = list(made)
    for i, j, _ in _pairs([word.label for word in made], [word.label for word in now]):
        if (
            i is not None
            and j is not None
            and now[j].start < made[i].end + 1
            and made[i].start < now[j].end + 1
        ):
            found[i] = now[j]
    return found


def _tokens(script: Sequence[ScriptLine]) -> list[_Token]:
    return [
        _Token(label, sounds, (line.start, line.end), (row, column))
        for row, line in enumerate(script)
        for column, (label, sounds) in enumerate(zip(line.words, line.pronunciations, strict=True))
    ]


def _pairs(first: Sequence[str], second: Sequence[str]) -> Iterable[tuple[int | None, int | None, bool]]:
    """The places of labels that correspond, or None for no partner; and whether the two are equal."""
    # Most texts differ in one spot. Taking the common ends off spares the matcher an hour of words.
    pairs = list(zip(first, second, strict=False))
    head = next((n for n, (one, other) in enumerate(pairs) if one != other), len(pairs))
    ends = zip(reversed(first[head:]), reversed(second[head:]), strict=False)
    tail = next((n for n, (one, other) in enumerate(ends) if one != other), len(pairs) - head)
    yield from ((n, n, True) for n in range(head))
    middles = first[head : len(first) - tail], second[head : len(second) - tail]
    for kind, a, b, c, d in SequenceMatcher(None, *middles, autojunk=False).get_opcodes():
        for i, j in zip_longest(range(head + a, head + b), range(head + c, head + d)):
            yield i, j, kind == "equal"
    yield from ((len(first) - n, len(second) - n, True) for n in range(tail, 0, -1))
