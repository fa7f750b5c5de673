"""Where a conflict copy differs from its TextGrid, and how the user's choice between the two is saved."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

from praatseg.core.tiers import Interval, IntervalTier, Point, TextGrid, Tier
from praatseg.errors import LabelError
from praatseg.labels.backups import back_up
from praatseg.labels.checked import checked_names, is_auxiliary, strength_tier, with_checked
from praatseg.review import history
from praatseg.review.changes import Change, TierKey, apply_changes, changes_between, keyed_tiers
from praatseg.review.edits import Saved, save
from praatseg.review.journal import Journal, changed_marks
from praatseg.review.versions import lock, read_editable, read_version


class Difference(NamedTuple):
    """One thing to choose: a stretch of a tier, a whole tier, or a tier's checked mark."""

    kind: Literal["stretch", "tier", "mark"]
    tier: TierKey
    #: What the file and the copy have there. For a mark, whether each is checked.
    in_file: Sequence[Interval | Point] | bool
    in_copy: Sequence[Interval | Point] | bool
    #: Whether the copy's side is an edit that the file has lost, and so the likelier choice.
    is_lost: bool


class Conflict(NamedTuple):
    """A conflict copy, compared with its TextGrid."""

    copy: Path
    #: Changes when the file or the copy does, and with it the meaning of a choice.
    revision: str
    differences: tuple[Difference, ...]


def compare(path: Path, copy: Path) -> Conflict:
    """The differences between a TextGrid and one of its conflict copies."""
    with lock:
        file, other = read_version(path), read_version(copy)
        journal = history.read_journal(path) or Journal()
    differences = _differences(file.grid, other.grid, journal)
    return Conflict(copy, f"{file.revision} {other.revision}", tuple(differences))


def settle(path: Path, copy: Path, revision: str, taken: Collection[int]) -> Saved:
    """Put the copy's side of some differences into the TextGrid, and move the copy to the hidden history.

    Args:
        path: The TextGrid.
        copy: Its conflict copy.
        revision: That of the `Conflict` which the user has seen.
        taken: The places in its `differences` at which the user chose the copy.
    """

    def edit(grid: TextGrid) -> tuple[TextGrid, bool]:
        conflict = compare(path, copy)
        if conflict.revision != revision:
            raise LabelError(f"{path.name} has changed again, so nothing was settled. Choose once more.")
        back_up([path, copy])
        chosen = [one for index, one in enumerate(conflict.differences) if index in taken]
        return _with_chosen(grid, read_editable(copy).grid if chosen else grid, chosen), True

    with lock:
        saved = save(path, edit)
        copy.unlink()
    return saved


def _differences(file: TextGrid, copy: TextGrid, journal: Journal) -> list[Difference]:
    in_file, whole = keyed_tiers(file), {}
    for key, tier in keyed_tiers(copy).items():
        other = in_file.get(key)
        if tier != other and not is_auxiliary(tier, copy) and not _are_comparable(tier, other):
            whole[key] = Difference("tier", key, other.items if other else (), tier.items, other is None)
    changes = [one for one in changes_between(copy, file) if (one.tier, one.rank) not in whole]
    lost = set(journal.reverting(changes, file))
    stretches = [
        Difference("stretch", (one.tier, one.rank), sorted(one.added), sorted(one.removed), one in lost)
        for one in sorted(changes, key=lambda one: one.span)
    ]
    checked = checked_names(copy)
    marks = [
        Difference("mark", (name, 0), name not in checked, name in checked, name in journal.marked)
        for name in sorted(changed_marks(file, copy).intersection(copy.names))
    ]
    return [*stretches, *whole.values(), *marks]


def _are_comparable(one: Tier, other: Tier | None) -> bool:
    """Whether a stretch of one tier can take the place of the same stretch of the other."""
    are_intervals = isinstance(one, IntervalTier) and isinstance(other, IntervalTier)
    return are_intervals and other is not None and (one.start, one.end) == (other.start, other.end)


def _with_chosen(file: TextGrid, copy: TextGrid, chosen: Sequence[Difference]) -> TextGrid:
    stretches = {(one.tier, one.in_copy[0]) for one in chosen if isinstance(one.in_copy, list)}
    changes: list[Change] = [
        one for one in changes_between(file, copy) if ((one.tier, one.rank), min(one.added)) in stretches
    ]
    grid, _ = apply_changes(file, changes)
    for key in (one.tier for one in chosen if one.kind == "tier"):
        tiers = keyed_tiers(grid) | {key: keyed_tiers(copy)[key]}
        if strengths := strength_tier(copy, key[0]):
            tiers[strengths.name, 0] = strengths
        start, end = min(grid.start, tiers[key].start), max(grid.end, tiers[key].end)
        grid = replace(grid, start=start, end=end, tiers=tuple(tiers.values()))
    marks = {one.tier[0] for one in chosen if one.kind == "mark"}
    return with_checked(grid, marks.symmetric_difference(checked_names(file))) if marks else grid
