"""Puts new tiers, or a part of one, into a TextGrid that is open in a front end. Times are seconds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, count

from praatseg.alignment.tiers import AlignedTiers
from praatseg.core.messages import warn
from praatseg.core.spans import Span
from praatseg.core.tiers import IntervalTier, PointTier, TextGrid, Tier, strength_tier_name
from praatseg.errors import LabelError, UsageError
from praatseg.labels.checked import CHECKED_TIER, is_checked, strength_tier
from praatseg.labels.choice import ranked, text_groups
from praatseg.labels.groups import ALIGNED, TierGroup, content_tiers, tier_groups, tier_name
from praatseg.labels.merge import add_tiers, free_name
from praatseg.labels.splice import blank_like, fit_to_domain, free_times, insert_boundaries, replace_span
from praatseg.pipeline.joining import SAME_BOUNDARY
from praatseg.pipeline.result import Segmentation

#: Seconds. An edge of the selection this near to a boundary would only make a sliver.
SAME_EDGE = 0.001


def with_results(
    users: TextGrid | None, results: Sequence[Segmentation], *, points: bool = False
) -> TextGrid:
    """A tier of the user's may hold corrections, so a new one of its name is numbered."""
    tiers = [tier for result in results for tier in result.to_textgrid(points=points).tiers]
    return add_tiers(users, tiers, clash="rename").grid


def with_segmentation(grid: TextGrid, result: Segmentation, name: str, *, points: bool) -> TextGrid:
    tiers = _fit_to_grid(result.to_textgrid(name, points=points).tiers, grid)
    return add_tiers(grid, tiers, clash="keep").grid


def speakers_text_tiers(grid: TextGrid) -> list[IntervalTier]:
    """Each speaker's tier of utterances or words, or else the only tier that has labels."""
    groups = tier_groups(grid)
    own = [one for one in groups if one.speech and not one.made_by]
    found = text_groups(groups) or (own if len(own) == 1 else [])
    return [one.tier for one in found if isinstance(one.tier, IntervalTier)]


def with_alignment(grid: TextGrid, tiers: Sequence[Tier]) -> tuple[TextGrid, Sequence[str]]:
    """The grid with the tiers added, and the names that they got. Earlier tiers of their names stay.

    The new ones then all get the same number, as in "aligned phones 2", since only that ties them together.
    """
    new = TextGrid(grid.start, grid.end, tuple(_fit_to_grid(tiers, grid)))
    names = [tier.name for tier in content_tiers(new)]
    endings = chain([""], (f" {number}" for number in count(2)))
    ending = next(one for one in endings if all(free_name(name + one, grid) == name + one for name in names))
    numbered = {name: name + ending for name in names}
    numbered |= {strength_tier_name(name): strength_tier_name(name + ending) for name in names}
    merged = add_tiers(grid, [replace(tier, name=numbered[tier.name]) for tier in new.tiers], clash="keep")
    return merged.grid, merged.written


def check_room(tier: IntervalTier, start: float, end: float) -> None:
    """Raise unless some of the tier between the two times is still blank."""
    if all(each.label.strip() for each in tier.intervals if each.end > start and each.start < end):
        raise LabelError(
            f"The selection is already labelled on tier '{tier.name}', and labelled intervals are never cut. "
            "Name another tier, or clear the labels."
        )


def with_boundaries(
    grid: TextGrid, tier: IntervalTier, result: Segmentation, span: Span, *, below: Tier | None, points: bool
) -> TextGrid:
    """The grid with the boundaries that `result` has in `span` added to the blank intervals of `tier`."""
    start, end = span
    found = [time for time in result.boundaries.tolist() if start < time < end]
    times = {*free_times(tier, (start, end), SAME_EDGE), *free_times(tier, found, SAME_BOUNDARY)}
    tier = insert_boundaries(tier, times)
    after = _place_tier(grid, tier, below=below)
    if points:
        new = result.to_textgrid(tier.name, points=True).tiers[1]
        old = strength_tier(grid, tier.name) or blank_like(new, grid.start, grid.end)
        assert isinstance(new, PointTier) and isinstance(old, PointTier)
        by_time = {point.time: point for point in (*old.points, *(p for p in new.points if p.time in times))}
        after = _place_tier(after, replace(old, points=tuple(sorted(by_time.values()))), below=tier)
    return after


def text_between(grid: TextGrid, tier: IntervalTier, start: float, end: float) -> Tier:
    """The tier with only its text between the two times. It must be a tier of words or utterances."""
    text = replace_span(blank_like(tier, tier.start, tier.end), tier, start, end)
    if (
        not any(item.label.strip() for item in text.items)
        or tier.name == tier_name(None, "phones")
        or strength_tier(grid, tier.name)
    ):
        raise UsageError("Click a word or an utterance that has its text typed in, and try again.")
    return text


def with_aligned_span(
    grid: TextGrid, aligned: AlignedTiers, span: Span, *, below: Tier, points: bool
) -> TextGrid:
    """The grid with its words, phones and doubts in `span` replaced. `below` is the tier of the text."""
    after, group = grid, _aligned_from(grid, below, span)
    points = points or bool(group and group.strengths)
    news = _named_like(aligned.to_textgrid(points=points).tiers, group)
    if group and group.doubts and not aligned.doubts:
        news.append(blank_like(group.doubts, grid.start, grid.end))
    for new in news:
        old = grid.tier(new.name) if new.name in grid.names else blank_like(new, grid.start, grid.end)
        _check_replaceable(grid, old.name, isinstance(old, type(new)))
        tier = replace_span(old, new, *span)
        after, below = _place_tier(after, tier, below=below), tier
    return after


def _aligned_from(grid: TextGrid, text: Tier, span: Span) -> TierGroup | None:
    """The aligner's group that was made from this interval of the tier `text`, or for its speaker."""
    groups = [one for one in ranked(tier_groups(grid)) if one.words]
    made = [one for one in groups if one.made_by == "align"]
    # Without strengths, only their names show that a speaker's tiers are the aligner's.
    named = [one for one in groups if one.speaker and one.name.startswith(tier_name(one.speaker, "phones"))]
    found = [one for one in (*made, *named) if one.words is text]
    found += [one for one in named if one.speaker == text.name]
    # The aligner keeps the edges of each interval that it is given. A tier's namesake is another speaker's.
    found += [
        one
        for one in made
        if one.speaker not in grid.names and set(span) <= {grid.start, *one.tier.boundaries, grid.end}
    ]
    found += [one for one in made if not one.speaker]
    return next((one for one in found if one.made_by != "refine" and "phones" in one.name), None)


def _named_like(tiers: Sequence[Tier], group: TierGroup | None) -> list[Tier]:
    """The aligner's tiers under a group's names, such as "Ann words 2" for "aligned words"."""
    if group is None:
        return list(tiers)
    before, _, after = group.name.rpartition("phones")
    names = {tier.name: before + tier.name.removeprefix(f"{ALIGNED} ") + after for tier in tiers}
    names[strength_tier_name(tier_name(None, "phones"))] = strength_tier_name(group.name)
    return [replace(tier, name=names[tier.name]) for tier in tiers]


def _check_replaceable(grid: TextGrid, name: str, has_right_kind: bool) -> None:
    if not has_right_kind:
        raise LabelError(f"Tier '{name}' is not the kind of tier that Align makes. Rename it.")
    if is_checked(grid, name):
        raise LabelError(
            f"Tier '{name}' is marked as checked. To align it again, remove the tier '{CHECKED_TIER}'."
        )


def _fit_to_grid(tiers: Sequence[Tier], grid: TextGrid) -> list[Tier]:
    """Put new tiers on the grid's time domain, which Praat does not let them change."""
    if lost := max(sum(not grid.start < time < grid.end for time in tier.boundaries) for tier in tiers):
        warn(f"{lost} boundaries outside the TextGrid ({grid.start:g} to {grid.end:g} s) were left out.")
    return [fit_to_domain(tier, grid.start, grid.end) for tier in tiers]


def _place_tier(grid: TextGrid, tier: Tier, *, below: Tier | None) -> TextGrid:
    """Replace the tier's namesake. Without one, put it under the tier `below`, or else at the bottom."""
    if tier.name in grid.names or below is None:
        return grid.with_tier(tier, replace=True)
    place = next(number for number, each in enumerate(grid.tiers, 1) if each is below)
    return TextGrid(grid.start, grid.end, (*grid.tiers[:place], tier, *grid.tiers[place:]))
