"""Which tiers of a TextGrid are reviewed, one group for each speaker, and how they are marked as checked."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from praatseg.core.tiers import IntervalTier, TextGrid
from praatseg.labels.checked import checked_names, with_checked
from praatseg.labels.choice import is_same_speaker, named_groups, speaker_groups
from praatseg.labels.groups import TierGroup, file_groups


def review_groups(grid: TextGrid, path: Path | None = None) -> list[TierGroup]:
    """Each speaker's group to check. `path` is the grid's file, whose origins are then used."""
    return _speakers(file_groups(grid, path))


def groups_to_check(grid: TextGrid, path: Path | None = None) -> list[TierGroup]:
    """`review_groups`, and then the tiers of voice onsets, which have their own checked marks."""
    groups = file_groups(grid, path)
    speakers = _speakers(groups)
    return speakers + [group for group in groups if group.made_by == "vot" and group not in speakers]


def _speakers(groups: list[TierGroup]) -> list[TierGroup]:
    return speaker_groups([group for group in groups if isinstance(group.tier, IntervalTier)], to_review=True)


def reviewed_group(grid: TextGrid, path: Path | None = None) -> TierGroup | None:
    """That of the first speaker who is not checked yet, or else of the last."""
    groups = review_groups(grid, path)
    return next((group for group in groups if not group.checked), groups[-1] if groups else None)


def with_mark(
    grid: TextGrid, path: Path | None, checked: bool, *, tier: str | None = None, edited: Iterable[str] = ()
) -> TextGrid:
    """The grid with one speaker's tiers marked as checked, or with their marks taken off.

    Args:
        grid, path: As in `review_groups`.
        checked: Whether the marks go on or come off.
        tier: Any tier of the speaker's. Without it, `reviewed_group` gets the mark, and all marks come off.
        edited: The tiers that the reviewer changed. Of one speaker's phone tiers, these get the mark.
    """
    groups, marked = file_groups(grid, path), set(checked_names(grid))
    group = reviewed_group(grid, path) if tier is None else named_groups(groups, tier)[0][0]
    if group is None or (tier is None and not checked):
        return grid if checked else with_checked(grid, ())
    versions = [
        one for one in groups if one.has_phones and group.made_by != "vot" and is_same_speaker(one, group)
    ]
    if not checked:
        return with_checked(grid, marked - {one.name for each in (group, *versions) for one in each.tiers})
    names = set(edited)
    corrected = [one for one in versions if one.name in names]
    for each in corrected or [group]:
        marked |= {each.name, *([each.words.name] if each.words and each.made_by else [])}
    return with_checked(grid, marked)
