"""Aligns again only the words in which a text has changed, so that a person's corrections elsewhere stay."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import NamedTuple

from praatseg.alignment.result import Passage
from praatseg.alignment.word_changes import WordChange, word_changes
from praatseg.core.spans import Span, difference, intersection, length
from praatseg.core.tiers import SAME_TIME, Interval, IntervalTier, Point, PointTier, TextGrid, Tier
from praatseg.errors import LabelError
from praatseg.labels.checked import is_strength_tier
from praatseg.labels.groups import TierGroup, is_doubts
from praatseg.labels.origins import ScriptLine

#: Seconds. A boundary that a person placed inside a changed word takes the place of a new one this near.
_SNAP = 0.06
#: Seconds. New words may lie this far from the old ones, and this much further for each added word.
_REACH = 0.75
#: Seconds. Corrections give way to a mended word, but not to a rewritten stretch that is longer than this.
_LONGEST_OVERRULED = 2.5


class CannotMend(LabelError):
    """The text has changed too much to keep the corrections. The message says where."""


class Mended(NamedTuple):
    tiers: tuple[Tier, ...]
    #: The tiers as they would be without the corrections, so that those stay recognisable.
    as_made: tuple[Tier, ...]
    #: Where a correction lay inside a changed word and had to give way, in seconds.
    overruled: tuple[float, ...]


def mend(
    group: TierGroup,
    script: Sequence[ScriptLine],
    passages: Sequence[Passage],
    align: Callable[[Passage], TextGrid],
) -> Mended:
    """The group's tiers for a new text.

    Args:
        group: Tiers with an origin and a word tier.
        script: The new text, with a line for each of `passages`.
        passages: Its words and their times.
        align: Gives the tiers of one short passage, under the group's names.
    """
    assert group.origin and group.words
    now, made = _Drafts(group.tiers), _Drafts(group.origin.tiers)
    # These are the person's corrections: the boundaries that they placed, and the labels that they typed.
    pairs = [(now.of[name], made.of[name]) for name in now.of if name in made.of and not is_doubts(name)]
    placed = sorted({time for draft, was in pairs for time in draft.edges - was.edges})
    typed = [each for draft, was in pairs for each in draft.typed_since(was)]
    changes = word_changes(group, script)
    for change in changes:
        for drafts, word in ((now, change.now), (made, change.made)):
            if word and change.is_redone:
                drafts.clear(word[:2], keep=placed if drafts is now else ())
            elif word and change.new_label is not None:
                drafts.of[group.words.name].relabel(word, change.new_label)

    windows = []
    for run, between in _runs(changes):
        for draft in (drafts.of[name] for drafts in (now, made) for name in drafts.of if is_doubts(name)):
            draft.clear(between)
        for passage in _passages(run, between, passages, now.of[group.name]):
            new = _aligned(align, passage)
            windows.append(passage[:2])
            now.add(new.tiers, passage, _snaps(new.tier(group.name), passage, placed))
            made.add(new.tiers, passage, {})

    overruled = _overruled(now.tiers(), placed, typed)
    for start, end in windows:
        if end - start > _LONGEST_OVERRULED + 2 * _REACH and any(start < time < end for time in overruled):
            raise CannotMend(f"the text from {start:.2f} to {end:.2f} s has changed too much to keep them")
    as_made = tuple(tier for tier in made.tiers() if not is_strength_tier(tier, group.name))
    return Mended(now.tiers(), as_made, overruled)


def with_word_redone(group: TierGroup, passage: Passage, new: Iterable[Tier]) -> tuple[Tier, ...]:
    """The group's tiers, with what `new` has in the place of all that they have in the passage."""
    drafts = _Drafts(group.tiers)
    drafts.clear(passage[:2], passage[:2])
    drafts.add((replace(tier, start=group.tier.start, end=group.tier.end) for tier in new), passage, {})
    return drafts.tiers()


class _Drafts:
    """A group's tiers while words are taken out of them and put in."""

    def __init__(self, tiers: Iterable[Tier]) -> None:
        self._tiers = {tier.name: tier for tier in tiers}
        self.of = {
            name: _Draft.of(tier) for name, tier in self._tiers.items() if isinstance(tier, IntervalTier)
        }

    def clear(self, span: Span, keep: Iterable[float]) -> None:
        for name, tier in self._tiers.items():
            if isinstance(tier, PointTier):
                self._tiers[name] = _with_points(tier, (), span)
            else:
                self.of[name].clear(span, keep)

    def add(self, new: Iterable[Tier], passage: Passage, moves: dict[float, float]) -> None:
        for tier in new:
            old = self._tiers.setdefault(tier.name, tier)
            if isinstance(tier, IntervalTier) and isinstance(old, IntervalTier):
                self.of.setdefault(tier.name, _Draft(tier)).add(tier.labelled, moves)
            elif isinstance(tier, PointTier) and isinstance(old, PointTier):
                self._tiers[tier.name] = _with_points(old, tier.points, passage[:2])

    def tiers(self) -> tuple[Tier, ...]:
        """The doubts come last, and only if any are left."""
        names = sorted(self._tiers, key=is_doubts)
        kept = (name for name in names if not is_doubts(name) or self.of[name].labelled)
        return tuple(self.of[name].tier() if name in self.of else self._tiers[name] for name in kept)


@dataclass
class _Draft:
    """A tier while words are taken out of it and put in."""

    like: IntervalTier
    labelled: list[Interval] = field(default_factory=list)
    #: All boundaries, those between two blank intervals included.
    edges: set[float] = field(default_factory=set)

    @classmethod
    def of(cls, tier: IntervalTier) -> _Draft:
        return cls(tier, list(tier.labelled), set(tier.boundaries))

    def typed_since(self, made: _Draft) -> list[Interval]:
        """The intervals whose label a person has changed."""
        changed = set(self.labelled) - set(made.labelled)
        return [one for one in changed if all(one.label != old.label for old in made.overlapping(one[:2]))]

    def overlapping(self, span: Span) -> list[Interval]:
        first = bisect_left(self.labelled, span[0] + SAME_TIME, key=lambda each: each.end)
        return self.labelled[first : bisect_left(self.labelled, span[1], key=lambda each: each.start)]

    def clear(self, span: Span, keep: Iterable[float] = ()) -> None:
        """Take out the intervals whose middle lies in `span`, and their boundaries but for `keep`."""
        for each in self.overlapping(span):
            if span[0] <= (each.start + each.end) / 2 <= span[1]:
                del self.labelled[bisect_left(self.labelled, each)]
                self.edges -= set(each[:2]).difference(keep)

    def relabel(self, word: Interval, label: str) -> None:
        if word in self.overlapping(word[:2]):
            self.labelled[bisect_left(self.labelled, word)] = word._replace(label=label)

    def add(self, intervals: Iterable[Interval], moves: dict[float, float]) -> None:
        """Put in new intervals, each cut to the room that the others leave."""
        for start, end, label in intervals:
            span = moves.get(start, start), moves.get(end, end)
            room = difference([span], [each[:2] for each in self.overlapping(span)])
            if room := [(a, b) for a, b in room if b - a > SAME_TIME]:
                new = Interval(*max(room, key=lambda each: each[1] - each[0]), label)
                self.labelled.insert(bisect_left(self.labelled, new), new)

    def tier(self) -> IntervalTier:
        labels = {each.start: each.label for each in self.like.intervals if not each.label.strip()}
        labels |= {each.start: each.label for each in self.labelled}
        times = {time for time in self.edges if not self.overlapping((time, time))}
        times |= {time for each in self.labelled for time in each[:2]}
        start, end = self.like.start, self.like.end
        edges = [start, *sorted(time for time in times if start < time < end), end]
        return replace(
            self.like, intervals=tuple(Interval(a, b, labels.get(a, "")) for a, b in pairwise(edges))
        )


def _runs(changes: Sequence[WordChange]) -> Iterable[tuple[list[WordChange], Span]]:
    """Each run of words to redo, and the span between the middles of the words that stay on either side."""
    parts = [(redone, list(own)) for redone, own in groupby(changes, lambda each: each.is_redone)]
    middles = [[] if redone else [sum(one.now[:2]) / 2 for one in own if one.now] for redone, own in parts]
    for number, (redone, own) in enumerate(parts):
        if redone:
            before = next((times[-1] for times in reversed(middles[:number]) if times), -math.inf)
            after = next((times[0] for times in middles[number + 1 :] if times), math.inf)
            yield own, (before, after)


def _passages(
    run: list[WordChange], between: Span, passages: Sequence[Passage], phones: _Draft
) -> Iterable[Passage]:
    """The new words of a run, one utterance at a time, each in the room that the phones leave for it."""
    for line, group in groupby(
        (each for each in run if each.place), lambda each: each.place and each.place[0]
    ):
        assert line is not None
        own, passage = list(group), passages[line]
        words = [passage.words[each.place[1]] for each in own if each.place]
        old = [each.now[:2] for each in run if each.now and intersection([each.now[:2]], [passage[:2]])]
        start = max(between[0], passage.start, phones.like.start)
        end = min(between[1], passage.end, phones.like.end)
        if old:
            reach = _REACH * (1 + max(len(words) - len(old), 0))
            start, end = max(start, old[0][0] - reach), min(end, old[-1][1] + reach)
        rooms = difference([(start, end)], [each[:2] for each in phones.overlapping((start, end))])
        if start >= end or not rooms:
            raise CannotMend(f"there is no room for '{words[0].label}' between the words near {start:.2f} s")
        room = max(rooms, key=lambda each: (length(intersection([each], old)), each[1] - each[0]))
        is_filled = bool(old) and room[1] - room[0] - length(old) < _SNAP and len(words) >= len(old)
        yield Passage(*room, words, edge_pauses=not is_filled)


def _aligned(align: Callable[[Passage], TextGrid], passage: Passage) -> TextGrid:
    try:
        return align(passage)
    except LabelError:
        word, time = passage.words[0].label, passage.start
        raise CannotMend(f"there is no room for '{word}' between the words near {time:.2f} s") from None


def _snaps(phones: Tier, passage: Passage, placed: Sequence[float]) -> dict[float, float]:
    """For new boundaries, the boundary of a person's that takes their place."""
    assert isinstance(phones, IntervalTier)
    edges = sorted({time for each in phones.labelled for time in each[:2]})
    moves: dict[float, float] = {}
    for time in (time for time in placed if edges and passage.start <= time <= passage.end):
        nearest = min(edges, key=lambda edge: abs(edge - time))
        if abs(nearest - time) <= _SNAP and nearest not in passage[:2]:
            moves.setdefault(nearest, time)
    return moves


def _with_points(tier: PointTier, new: Iterable[Point], span: Span) -> PointTier:
    points = [point for point in tier.points if not span[0] < point.time < span[1]]
    points += [point for point in new if span[0] < point.time < span[1]]
    return replace(tier, points=tuple(sorted(points)))


def _overruled(
    tiers: Iterable[Tier], placed: Sequence[float], typed: Sequence[Interval]
) -> tuple[float, ...]:
    drafts = [_Draft.of(tier) for tier in tiers if isinstance(tier, IntervalTier)]
    lost = [time for time in placed if not any(time in draft.edges for draft in drafts)]
    for each in typed:
        if all(each.label != now.label for draft in drafts for now in draft.overlapping(each[:2])):
            lost.append((each.start + each.end) / 2)
    return tuple(sorted(lost))
