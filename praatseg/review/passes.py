"""Runs `segment` or `align` for the files of a review: a first pass, or another after adapting."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from praatseg.batch.outcomes import BatchReport
from praatseg.batch.running import Progress
from praatseg.core.messages import collect_warnings
from praatseg.core.tiers import TextGrid, Tier
from praatseg.corpus.finding import DEFAULT_OUTPUT, find_sounds
from praatseg.errors import LabelError
from praatseg.labels.checked import boundary_strengths, checked_names, strength_tier
from praatseg.labels.select import content_tiers, holds_longer_units
from praatseg.review.edits import back_up, edited_tiers, read_version
from praatseg.review.files import ReviewFile
from praatseg.review.tiers import is_machine_made

#: `segment_folder` or `align`, with all options given but those of the output.
Command = Callable[..., BatchReport]


def run_pass(
    command: Command,
    files: Sequence[ReviewFile],
    *,
    opened: Path | None = None,
    in_place: bool = False,
    only: ReviewFile | None = None,
    is_redo: bool = False,
    progress: Progress | None = None,
) -> BatchReport:
    """Write tiers where earlier ones are, or else to `praatseg-out` in the sounds' folder.

    Checked files and those with edits keep their tiers. Any other TextGrid is backed up before it changes.

    Args:
        command: What makes the tiers.
        files: All files of the review.
        opened: The folder that the user opened, if it was one.
        in_place: Write beside the sounds, even where nothing has been written yet.
        only: The one file to do; by default all.
        is_redo: Also replace tiers without strengths, in which edits made in Praat cannot be seen.
        progress: Called with the fraction done.
    """
    sounds = [file.sound.absolute() for file in files]
    top = Path(os.path.commonpath([sound.parent for sound in sounds]))
    if opened is not None and top.is_relative_to(opened.absolute()):
        top = opened.absolute()
    output = None if in_place else _output_folder(files, top)
    with collect_warnings():
        is_whole = {found.path for found in find_sounds(top, skip=output)} == set(sounds)
    inputs = [top] if is_whole else sounds
    if only is not None:
        inputs = [only.sound.absolute()]
        if output is not None and is_whole:
            output /= inputs[0].parent.relative_to(top)
    may_replace = partial(is_replaceable, without_strengths=is_redo)
    made = (file.textgrid for file in ([only] if only else files) if file.is_machine_made)
    back_up([path for path in made if path and may_replace(path)])
    return command(inputs, output=output, in_place=output is None, overwrite=may_replace, progress=progress)


def _output_folder(files: Sequence[ReviewFile], top: Path) -> Path | None:
    """Where most of praatseg's tiers are; None if that is beside the sounds."""
    places: Counter[Path | None] = Counter()
    for file in files:
        if file.textgrid and file.is_machine_made:
            folder = file.textgrid.absolute().parent
            below = file.sound.absolute().parent.relative_to(top).parts
            is_mirrored = bool(below) and folder.parts[-len(below) :] == below
            place = folder.parents[len(below) - 1] if is_mirrored else folder
            places[None if place == top else place] += 1
    return places.most_common(1)[0][0] if places else top / DEFAULT_OUTPUT


def is_replaceable(textgrid: Path, *, without_strengths: bool = False) -> bool:
    """Whether no phone tier is checked, and praatseg's tiers in it are as it made them.

    A strength tier shows whether boundaries were moved in Praat. Lacking one, `without_strengths` decides.
    """
    try:
        grid, edited = read_version(textgrid).grid, edited_tiers(textgrid)
        checked = checked_names(grid)
    except LabelError:
        return False
    for tier in content_tiers(grid):
        is_phones, is_ours = not holds_longer_units(tier), is_machine_made(tier, grid)
        if (is_phones and tier.name in checked) or (is_ours and tier.name in edited):
            return False
        if is_phones and is_ours:
            strengths = strength_tier(grid, tier.name)
            if not (without_strengths if strengths is None else _is_unmoved(tier, strengths, grid)):
                return False
    return True


def _is_unmoved(tier: Tier, strengths: Tier, grid: TextGrid) -> bool:
    return len(tier.boundaries) == len(boundary_strengths(grid, tier.name)) == len(strengths.items)
