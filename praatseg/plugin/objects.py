"""Reads the objects that Praat hands over, writes those it gets back, and finds the tiers a form names."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from praatseg import read_labels
from praatseg.api.editing import render_labels
from praatseg.core.files import write_atomically
from praatseg.core.tiers import IntervalTier, TextGrid, Tier
from praatseg.errors import AudioError, LabelError, UsageError
from praatseg.plugin.request import Request

if TYPE_CHECKING:
    from praatseg.api.sounds import Source


def read_sound(job: Request, index: int = 0) -> Source:
    """A Sound comes in one of the job's files. A LongSound is the user's own file, which is read in parts."""
    from praatseg.api.sounds import open_sound

    path, name = Path(job.every("sound")[index]), job.every("name")[index]
    if not path.name.startswith(f"{job.prefix.name}-"):
        if not path.is_file():
            raise AudioError(f"{path}: the file of LongSound {name} is gone. Open it again where it is now.")
        return open_sound(path)
    import parselmouth

    sound = parselmouth.read(str(path))
    sound.name = name
    return open_sound(sound)


def read_sound_under(job: Request, start: float, end: float, what: str) -> Source:
    """The job's sound, which must overlap the times of `what`: "TextGrid" or "selection"."""
    sound = read_sound(job)
    if sound.end <= start or sound.start >= end:
        raise UsageError(
            f"The sound ({sound.start:g} to {sound.end:g} s) lies outside the {what} "
            f"({start:g} to {end:g} s). Select a sound and a TextGrid that belong together."
        )
    return sound


def read_grid(path: str) -> TextGrid:
    return read_labels(path, format="textgrid-binary")


def write_grid(path: str, grid: TextGrid) -> None:
    write_atomically(path, render_labels(grid, "textgrid-binary", name="TextGrid"))


def find_tier(grid: TextGrid, given: str) -> Tier:
    """By name, else by number as everywhere in Praat."""
    word = given.strip()
    if given in grid.names:
        return grid.tier(given)
    if word.isdecimal() and word not in grid.names:
        if not 1 <= int(word) <= len(grid.tiers):
            raise LabelError(
                f"There is no tier {word}. Give a name, or a number from 1 to {len(grid.tiers)}."
            )
        return grid.tiers[int(word) - 1]
    try:
        return grid.tier(word)
    except LabelError as error:
        raise LabelError(f"The TextGrid has {error}") from error


def find_labelled_tier(grid: TextGrid, given: str, field: str) -> IntervalTier:
    """The interval tier that the form's `field` names. It must have a label."""
    tier = find_tier(grid, given)
    if not isinstance(tier, IntervalTier):
        raise LabelError(f"'{tier.name}' is a point tier. Give an interval tier as '{field}'.")
    if not tier.labelled:
        raise LabelError(f"Tier '{tier.name}' has no labels. Label some intervals, or change '{field}'.")
    return tier


def optional_tier(grid: TextGrid, given: str, field: str) -> IntervalTier | None:
    return find_labelled_tier(grid, given, field) if given.strip() else None


def selected_tier(job: Request, grid: TextGrid) -> Tier | None:
    """The tier that is selected in the editor; None for a command from elsewhere."""
    return grid.tiers[int(job["selected_tier"]) - 1] if job["selected_tier"].isdecimal() else None
