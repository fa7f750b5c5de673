"""Where a conflict copy differs from its TextGrid, and how the user's choice between the two is saved."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, Literal, NamedTuple

from praatseg.core.tiers import IntervalTier, PointTier, TextGrid
from praatseg.errors import LabelError
from praatseg.labels.backups import back_up
from praatseg.labels.checked import checked_names, strength_tier, with_checked
from praatseg.labels.groups import tier_groups
from praatseg.review import history
from praatseg.review.changes import (
    Change,
    TierKey,
    apply_changes,
    changed_points,
    changes_between,
    keyed_tiers,
    own_points,
)
from praatseg.review.edits import Saved, save
from praatseg.review.journal import Journal, changed_marks
from praatseg.review.versions import lock, read_editable, read_version


class Difference(NamedTuple):
    """One thing to choose: a stretch of a tier, a whole tier, a point, or a tier's checked mark."""

    kind: Literal["stretch", "tier", "point", "mark"]
    tier: TierKey
    #: What the file and the copy have there. Each is intervals or points; for a mark, whether it is set.
    in_file: Any
    in_copy: Any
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
        if isinstance(tier, IntervalTier) and not (
            isinstance(other, IntervalTier) and _are_alike(tier, other)
        ):
            whole[key] = Difference("tier", key, other.items if other else (), tier.items, other is None)
    changes = [one for one in changes_between(copy, file) if (one.tier, one.rank) not in whole]
    lost = set(journal.reverting(changes, file))
    stretches = [
        Difference("stretch", (one.tier, one.rank), sorted(one.added), sorted(one.removed), one in lost)
        for one in sorted(changes, key=lambda one: one.span)
    ]
    checked, toggled = checked_names(copy), changed_marks(file, copy).intersection(copy.names)
    marks = [
        Difference("mark", (name, 0), name not in checked, name in checked, name in journal.marked)
        for name in sorted(
            toggled - {words for phones, words in _words_of(copy).items() if phones in toggled}
        )
    ]
    return [*stretches, *whole.values(), *_point_differences(file, copy, journal), *marks]


def _words_of(grid: TextGrid) -> dict[str, str]:
    """The name of each phone tier's word tier. The two are checked together, so that is one choice."""
    return {group.name: group.words.name for group in tier_groups(grid) if group.words}


def _are_alike(one: IntervalTier, other: IntervalTier) -> bool:
    """Whether a stretch of one tier can take the place of the same stretch of the other."""
    return (one.start, one.end) == (other.start, other.end)


def _point_differences(file: TextGrid, copy: TextGrid, journal: Journal) -> Iterator[Difference]:
    in_copy = own_points(copy)
    changed = sorted(changed_points(file, copy))
    for (name, _), group in groupby(changed, lambda pair: (pair[0], pair[1].time)):
        points = [point for _, point in group]
        theirs, ours = ([one for one in points if ((name, one) in in_copy) == side] for side in (False, True))
        yield Difference(
            "point", (name, 0), theirs, ours, any((name, one) in journal.points for one in points)
        )


def _with_chosen(file: TextGrid, copy: TextGrid, chosen: Sequence[Difference]) -> TextGrid:
    tiers, marked, changes = keyed_tiers(file), set(checked_names(file)), []
    for kind, key, in_file, in_copy, _ in chosen:
        name, rank = key
        if kind == "mark":
            marked ^= {name, _words_of(copy).get(name, name)} & changed_marks(file, copy)
        elif kind == "stretch":
            changes.append(Change(name, frozenset(in_file), frozenset(in_copy), rank))
        elif kind == "point":
            old = tiers.get(key)
            points = {*(old.points if isinstance(old, PointTier) else ()), *in_copy}.difference(in_file)
            tiers[key] = PointTier(name, file.start, file.end, tuple(sorted(points)))
            if not points and name not in copy.names:
                del tiers[key]
        else:
            tiers[key] = keyed_tiers(copy)[key]
            if strengths := strength_tier(copy, name):
                tiers[strengths.name, 0] = strengths
    start, end = min(one.start for one in tiers.values()), max(one.end for one in tiers.values())
    grid, _ = apply_changes(
        TextGrid(min(start, file.start), max(end, file.end), tuple(tiers.values())), changes
    )
    return with_checked(grid, marked) if any(one.kind == "mark" for one in chosen) else grid
