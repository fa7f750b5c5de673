"""Runs `segment` or `align` for the files of a review: a first pass, or another after adapting."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from praatseg.batch.outcomes import BatchReport
from praatseg.batch.running import Progress
from praatseg.core.messages import collect_warnings
from praatseg.corpus.finding import DEFAULT_OUTPUT, find_sounds
from praatseg.labels.backups import back_up
from praatseg.review.files import ReviewFile

#: `segment_folder` or `align`, with all options given but those of the output.
Command = Callable[..., BatchReport]


def run_pass(
    command: Command,
    files: Sequence[ReviewFile],
    *,
    opened: Path | None = None,
    in_place: bool = False,
    only: ReviewFile | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> BatchReport:
    """Write tiers where earlier ones are, or else to `praatseg-out` in the sounds' folder.

    As on the command line, stale tiers are redone, and corrections and checked tiers stay.

    Args:
        command: What makes the tiers.
        files: All files of the review.
        opened: The folder that the user opened, if it was one.
        in_place: Write beside the sounds, even where nothing has been written yet.
        only: The one file to do; by default all.
        overwrite: Replace all tiers that are not checked. Their files are backed up first.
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
    if overwrite:
        back_up(
            file.textgrid for file in ([only] if only else files) if file.textgrid and file.is_machine_made
        )
    return command(inputs, output=output, in_place=output is None, overwrite=overwrite, progress=progress)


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
