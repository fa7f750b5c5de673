"""The files of a review and its progress, for the dashboard and for Praat alike."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from praatseg.core.files import PathLike, as_paths
from praatseg.core.messages import listed, warn
from praatseg.corpus.recordings import Recording, find_recordings
from praatseg.errors import AudioError, LabelError
from praatseg.labels.checked import doubtful_boundaries, is_checked, mean_strength
from praatseg.review.edits import read_version, revision_of
from praatseg.review.tiers import is_machine_made, reviewed_tier


@dataclass(frozen=True)
class ReviewFile:
    """A sound, and the state of the TextGrid in which it is reviewed."""

    #: The sound's path without extension, below the folder that holds all the recordings.
    name: str
    sound: Path
    textgrid: Path | None = None
    #: The name of the tier to check; None if there is none yet.
    tier: str | None = None
    #: Whether `segment` or `align` made that tier.
    is_machine_made: bool = False
    checked: bool = False
    #: The times of its doubtful boundaries, in seconds.
    doubtful: tuple[float, ...] = ()
    #: The mean strength of its boundaries, from 0 to 1, if it has a strength tier.
    strength: float | None = None
    #: Why the TextGrid cannot be edited; else blank.
    problem: str = ""

    def refreshed(self) -> ReviewFile:
        """With the state that the TextGrid has now."""
        bare = ReviewFile(self.name, self.sound, self.textgrid)
        try:
            return _with_state(bare, revision_of(self.textgrid)) if self.textgrid else bare
        except LabelError as error:
            return replace(bare, problem=str(error))


def review_files(inputs: PathLike | Iterable[PathLike]) -> list[ReviewFile]:
    """Each sound with its TextGrid, in the order of `review_order`. What is left out is warned of.

    Args:
        inputs: Folders or files: the recordings, the output of `segment` or `align`, or both.
    """
    return sorted(map(review_file, find_reviewable(inputs)), key=review_order)


def find_reviewable(inputs: PathLike | Iterable[PathLike], *, search_nearby: bool = True) -> list[Recording]:
    """The recordings that have a sound. Raises if there is none."""
    places, problems = as_paths(inputs), list[str]()
    recordings = find_recordings(places, problems, search_nearby=search_nearby)
    silent = [one.labels[0].path for one in recordings if not one.sound and not one.labels[0].doubtful]
    if silent:
        problems.append(f"{listed(silent)}: no sound has that name. Add the sounds, or their folder.")
    if not any(one.sound for one in recordings):
        raise AudioError(problems[0] if problems else f"{listed(places)}: no sounds found.")
    for problem in problems:
        warn(problem)
    return [one for one in recordings if one.sound]


def review_file(recording: Recording) -> ReviewFile:
    """Of a sound's TextGrids, a checked one is reviewed, else one with praatseg's tiers, else its own."""
    assert recording.sound is not None
    bare = ReviewFile(recording.name, recording.sound)
    files = (replace(bare, textgrid=path).refreshed() for path in _textgrids(recording))
    return min(files, key=lambda file: (not file.checked, not file.is_machine_made), default=bare)


def review_order(file: ReviewFile) -> tuple[object, ...]:
    """Unchecked files first, the least sure leading; then those that cannot be reviewed; then the checked."""
    is_stuck = file.tier is None or bool(file.problem)
    return file.checked, is_stuck, 1.0 if file.strength is None or file.checked else file.strength, file.name


def _textgrids(recording: Recording) -> list[Path]:
    paths = (path for files in recording.labels for group in files.groups for path in group)
    return [path for path in paths if path.suffix.lower() == ".textgrid"]


@functools.lru_cache(maxsize=20_000)
def _with_state(file: ReviewFile, revision: str) -> ReviewFile:
    assert file.textgrid is not None
    grid, _, _, damage = read_version(file.textgrid)
    tier = reviewed_tier(grid)
    if tier is None:
        return replace(file, problem=damage)
    return replace(
        file,
        tier=tier.name,
        is_machine_made=is_machine_made(tier, grid),
        checked=is_checked(grid, tier.name),
        doubtful=tuple(doubtful_boundaries(grid, tier.name)),
        strength=mean_strength(grid, tier.name),
        problem=damage,
    )
