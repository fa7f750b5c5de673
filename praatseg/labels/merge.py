"""The one rule for adding tiers to a TextGrid, and to a label file, without losing what it holds.

A tier, its strength tier and its mark in the checked record are added, kept, renamed and replaced together.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple

from praatseg.core.files import PathLike, write_atomically
from praatseg.core.messages import collect_warnings
from praatseg.core.tiers import IntervalTier, TextGrid, Tier, strength_tier_name
from praatseg.errors import LabelError
from praatseg.labels.checked import (
    CHECKED_TIER,
    checked_names,
    is_auxiliary,
    strength_tier,
    with_checked,
)
from praatseg.labels.formats import Format, format_for, format_named
from praatseg.labels.io import Flavour, read_flavoured, render_labels, write_labels

#: What to do with a new tier whose name is taken: keep the old tier, replace it, or number the new one.
Clash = Literal["keep", "replace", "rename"]


class Merged(NamedTuple):
    """The new grid, and the names of the tiers written and kept. Strength tiers are not listed."""

    grid: TextGrid
    #: Added, replaced or given a strength tier; under their final names.
    written: tuple[str, ...]
    #: Old tiers that differ from their new namesakes, and stayed.
    kept: tuple[str, ...]


def add_tiers(grid: TextGrid | None, tiers: Iterable[Tier], *, clash: Clash) -> Merged:
    """Add tiers at the end of a grid, whose time range grows to hold them.

    Args:
        grid: The tiers that exist, or None.
        tiers: The new tiers, with any strength tiers and checked record of their own. Where several
            share a name, the second clashes with the second old tier of that name, and so on.
        clash: The policy for a name that is taken. "replace" spares a checked tier.
    """
    new = tuple(tiers)
    if grid is None:
        grid = TextGrid(new[0].start, new[0].end, ())
    source = TextGrid(grid.start, grid.end, new)
    protected, checked_in_source = checked_names(grid), checked_names(source)
    marks, written, kept = list(protected), [], []
    content = [tier for tier in new if not is_auxiliary(tier, source)]
    for position, tier in enumerate(content):
        rank = sum(earlier.name == tier.name for earlier in content[:position])
        strengths, is_checked = (
            None if rank else strength_tier(source, tier.name),
            tier.name in checked_in_source,
        )
        if clash == "rename":
            tier, rank = replace(tier, name=free_name(tier.name, grid)), 0
            strengths = strengths and replace(strengths, name=strength_tier_name(tier.name))
        merged = _add_tier(grid, tier, strengths, rank, clash == "replace" and tier.name not in protected)
        if merged is None:
            kept.append(tier.name)
            continue
        if merged != grid:
            written.append(tier.name)
        if is_checked:
            marks.append(tier.name)
        grid = merged
    # Rewriting the record also drops the mark of a removed tier, which would else pass to its successor.
    if len(marks) > len(protected) or (written and CHECKED_TIER in grid.names):
        grid = with_checked(grid, marks)
    return Merged(grid, tuple(written), tuple(kept))


def replace_tiers(grid: TextGrid | None, outgoing: Collection[str], tiers: Sequence[Tier]) -> TextGrid:
    """The grid with one group of tiers in the place of another, and as long as its tiers now are.

    A tier takes the place of its namesake, or else follows the tier before it. The rest of `outgoing` goes.
    """
    result = list(grid.tiers if grid else ())
    names, place = [tier.name for tier in tiers], len(result)
    for name in set(outgoing).difference(names).intersection(grid.names if grid else ()):
        result.remove(next(old for old in result if old.name == name))
    for tier in tiers:
        namesakes = (n for n, old in enumerate(result) if old.name == tier.name and type(old) is type(tier))
        if (index := next(namesakes, None)) is None:
            result.insert(index := min(place, len(result)), tier)
        else:
            result[index] = tier
        place = index + 1
    spans = [tier for tier in result if tier.name != CHECKED_TIER]
    if grid and not outgoing:
        spans = [*spans, IntervalTier("", grid.start, grid.end, ())]
    new = TextGrid(min(each.start for each in spans), max(each.end for each in spans), tuple(result))
    # Rewriting the record drops the mark of a removed tier, which would else pass to its successor.
    return with_checked(new, checked_names(grid)) if grid and CHECKED_TIER in grid.names else new


def free_name(name: str, grid: TextGrid | None) -> str:
    """`name`, or else "name 2", "name 3"...: the first that no tier or strength tier of the grid has."""
    taken = set(grid.names if grid else ())
    names = itertools.chain([name], (f"{name} {number}" for number in itertools.count(2)))
    return next(each for each in names if not {each, strength_tier_name(each)} & taken)


def _add_tier(
    grid: TextGrid, tier: Tier, strengths: Tier | None, rank: int, may_replace: bool
) -> TextGrid | None:
    """None if the grid's namesake of that `rank` differs from `tier`, and must stay."""
    places = [index for index, old in enumerate(grid.tiers) if old.name == tier.name][rank:]
    if places and grid.tiers[places[0]] == tier:
        gains_strengths = strengths and (may_replace or not strength_tier(grid, tier.name))
        return _with_strengths(grid, tier.name, strengths) if gains_strengths else grid
    if places and not may_replace:
        return None
    grid = _put(grid, tier, places[0] if places else len(grid.tiers))
    return grid if rank else _with_strengths(grid, tier.name, strengths)


def _put(grid: TextGrid, tier: Tier, index: int) -> TextGrid:
    tiers = (*grid.tiers[:index], tier, *grid.tiers[index + 1 :])
    return TextGrid(min(grid.start, tier.start), max(grid.end, tier.end), tiers)


def _with_strengths(grid: TextGrid, name: str, strengths: Tier | None) -> TextGrid:
    """Replace, add or, for None, remove the strength tier of the tier `name`."""
    old = strength_tier(grid, name)
    if strengths is not None:
        return _put(grid, strengths, grid.tiers.index(old) if old else len(grid.tiers))
    return replace(grid, tiers=tuple(tier for tier in grid.tiers if tier is not old)) if old else grid


@dataclass(frozen=True)
class Existing:
    """A label file that is about to gain tiers. `grid` is None while there is no such file."""

    path: Path
    grid: TextGrid | None
    #: A TextGrid goes back as it came, and other files in the format that was asked for.
    flavour: Flavour | str
    stamp: tuple[int, int] | None

    @classmethod
    def read(cls, path: Path, format: Format, encoding: str | None = None) -> Existing:
        stamp = _stamp(path)
        if stamp is None:
            return cls(path, None, format.name, None)
        grid, flavour = read_flavoured(path, encoding=encoding, strict=True)
        try:
            checked_names(grid)
        except LabelError as error:
            raise LabelError(f"{path}: {error}") from None
        return cls(path, grid, flavour if flavour.format.startswith("textgrid") else format.name, stamp)

    @property
    def outdated(self) -> bool:
        """Whether someone has saved the file since it was read."""
        return _stamp(self.path) != self.stamp

    def write(self, grid: TextGrid, sample_rate: float | None = None) -> None:
        if self.grid is not None and not self._fully_read(self.grid):
            raise LabelError(
                f"{self.path}: adding a tier could lose what another program has put in this file. "
                "Write to another place."
            )
        write_labels(grid, self.path, format=self.flavour, sample_rate=sample_rate)

    def _fully_read(self, grid: TextGrid) -> bool:
        """A TextGrid holds only tiers. Other files may have more columns, links or vocabularies."""
        if isinstance(self.flavour, Flavour):
            return True
        with collect_warnings():
            return render_labels(grid, self.flavour, name=self.path.stem) == self.path.read_bytes()


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    return status.st_mtime_ns, status.st_size


def save_tiers(
    new: TextGrid, path: PathLike, *, format: str | None, overwrite: bool, sample_rate: float
) -> None:
    """Add the tiers of `new` to a label file, or make it. A clash is an error unless `overwrite`."""
    target = Path(path)
    chosen = format_named(format) if format else format_for(target)
    if not chosen.holds_tiers:
        content = render_labels(new, chosen.name, name=target.stem, sample_rate=sample_rate)
        if target.is_file() and not overwrite and target.read_bytes() != content:
            raise LabelError(f"{target}: it exists, and holds other labels. Replace it with overwrite=True.")
        write_atomically(target, content)
        return
    existing = Existing.read(target, chosen)
    merged = add_tiers(existing.grid, new.tiers, clash="replace" if overwrite else "keep")
    if merged.kept and merged.kept[0] in checked_names(merged.grid):
        raise LabelError(f"{target}: its tier '{merged.kept[0]}' is marked as checked. Give another name=.")
    if merged.kept:
        raise LabelError(
            f"{target}: its tier '{merged.kept[0]}' may hold corrections. "
            "Replace it with overwrite=True, or give another name=."
        )
    if merged.grid != existing.grid:
        existing.write(merged.grid, sample_rate)
