"""Keeps the copies of the user's tiers in an output file in step with the TextGrid beside the sound."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from praatseg.core.tiers import TextGrid
from praatseg.labels.checked import CHECKED_TIER, checked_names
from praatseg.labels.merge import add_tiers
from praatseg.labels.origins import Origins, tier_fingerprint


class Copied(NamedTuple):
    grid: TextGrid | None
    origins: Origins
    #: The tiers that were changed in both files, in different ways.
    clashes: tuple[str, ...] = ()


def copy_users_tiers(output: TextGrid | None, origins: Origins, users: TextGrid, theirs: Origins) -> Copied:
    """The output with the tiers of `users` that it lacks, and with each copy that nobody has changed renewed.

    A tier of praatseg's among `users` brings its origin from `theirs`, and is the output's own from then on.
    """
    present = output.names if output else ()
    groups = {**origins.groups, **{name: each for name, each in theirs.groups.items() if name not in present}}
    grid = add_tiers(output, users.tiers, clash="keep").grid if output else users
    skipped = {CHECKED_TIER, *(tier.name for origin in groups.values() for tier in origin.tiers)}
    copies, clashes = dict(origins.copies), []
    for name in (name for name in dict.fromkeys(users.names) if name not in skipped and name in grid.names):
        original = tier_fingerprint(users.tier(name))
        copy = original if users.tier(name) is grid.tier(name) else tier_fingerprint(grid.tier(name))
        base = copies.get(name)
        if original != copy == base and name not in checked_names(grid):
            grid, copy = grid.with_tier(users.tier(name), replace=True), original
        if original == copy:
            copies[name] = copy
        elif base not in (None, original):
            clashes.append(name)
    return Copied(grid, replace(origins, groups=groups, copies=copies), tuple(clashes))
