"""The files of a review and its progress, for the dashboard and for Praat alike."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from praatseg.core.files import PathLike, as_paths
from praatseg.core.messages import collect_warnings, listed, warn
from praatseg.corpus.recordings import Recording, find_recordings
from praatseg.corpus.watching import stamp
from praatseg.errors import AudioError, LabelError
from praatseg.labels.checked import doubtful_boundaries, mean_strength
from praatseg.labels.groups import TierGroup
from praatseg.labels.origins import origins_path
from praatseg.review.marks import groups_to_check
from praatseg.review.versions import Version, lock, read_version, revision_of

_GROUPS_CACHED = 3
_groups: dict[object, list[TierGroup]] = {}


@dataclass(frozen=True)
class ReviewTier:
    """The state of one speaker's tier to check."""

    name: str
    #: Whose it is, or the tier that its text came from; blank if nothing tells.
    speaker: str = ""
    channel: int | None = None
    #: The command that made it; blank for a person.
    made_by: str = ""
    checked: bool = False
    edited: bool = False
    #: The times of its doubtful boundaries, in seconds.
    doubtful: tuple[float, ...] = ()
    #: The mean strength of its boundaries, from 0 to 1, if it has a strength tier.
    strength: float | None = None
    #: The options that it was made with, as its origin has them. Files are relative to the sound's folder.
    settings: Mapping[str, Any] = field(default_factory=dict, compare=False)
    #: False for a person's tier, and for one that an earlier release made.
    has_origin: bool = False
    #: How many doubts the aligner has about the text.
    doubts: int = 0


@dataclass(frozen=True)
class ReviewFile:
    """A sound, and the state of the TextGrid in which it is reviewed."""

    #: The sound's path without extension, below the folder that holds all the recordings.
    name: str
    sound: Path
    textgrid: Path | None = None
    #: One for each speaker; none if there is no tier yet.
    tiers: tuple[ReviewTier, ...] = ()
    #: Why the TextGrid cannot be edited; else blank.
    problem: str = ""
    #: Whether it also has a tier of voice onsets that nobody has checked.
    has_unchecked_onsets: bool = False

    @property
    def tier(self) -> str | None:
        """The name of the tier to check next."""
        return next((one.name for one in (*(t for t in self.tiers if not t.checked), *self.tiers[-1:])), None)

    @property
    def is_machine_made(self) -> bool:
        return any(one.made_by for one in self.tiers)

    @property
    def checked(self) -> bool:
        """Whether every speaker is."""
        return bool(self.tiers) and all(one.checked for one in self.tiers)

    @property
    def doubtful(self) -> tuple[float, ...]:
        return tuple(sorted(time for one in self.tiers for time in one.doubtful))

    @property
    def strength(self) -> float | None:
        """That of the least sure speaker."""
        return min((one.strength for one in self.tiers if one.strength is not None), default=None)

    def refreshed(self) -> ReviewFile:
        """With the state that the TextGrid has now."""
        bare = ReviewFile(self.name, self.sound, self.textgrid)
        try:
            if self.textgrid is None:
                return bare
            return _with_state(bare, revision_of(self.textgrid), stamp(origins_path(self.textgrid)))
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
    """Of a sound's TextGrids, a checked or corrected one is reviewed, else praatseg's, else its own."""
    assert recording.sound is not None
    bare = ReviewFile(recording.name, recording.sound)
    files = (replace(bare, textgrid=path).refreshed() for path in _textgrids(recording))

    def rank(file: ReviewFile) -> tuple[bool, ...]:
        is_checked, is_edited = any(one.checked for one in file.tiers), any(one.edited for one in file.tiers)
        return not is_checked, not is_edited, not file.is_machine_made

    return min(files, key=rank, default=bare)


def review_order(file: ReviewFile) -> tuple[object, ...]:
    """Unchecked files first; then those that cannot be reviewed; then the checked.

    Among the first, those with the aligner's doubts lead, and then those with the weakest boundaries.
    """
    is_stuck = file.tier is None or bool(file.problem)
    has_doubts = any(one.doubts and not one.checked for one in file.tiers)
    strength = 1.0 if file.strength is None or file.checked else file.strength
    return file.checked, is_stuck, not has_doubts, strength, file.name


def _textgrids(recording: Recording) -> list[Path]:
    paths = (path for files in recording.labels for group in files.groups for path in group)
    return [path for path in paths if path.suffix.lower() == ".textgrid"]


def read_groups_to_check(textgrid: Path, version: Version) -> list[TierGroup]:
    """As `groups_to_check`. The last few are kept, since the origins of an hour take long to read."""
    key = textgrid, version.revision, stamp(origins_path(textgrid))
    with lock, collect_warnings():
        _groups[key] = _groups.pop(key, []) or groups_to_check(version.grid, textgrid)
        if len(_groups) > _GROUPS_CACHED:
            del _groups[next(iter(_groups))]
        return _groups[key]


@functools.lru_cache(maxsize=20_000)
def _with_state(file: ReviewFile, *revisions: object) -> ReviewFile:
    assert file.textgrid is not None
    version = read_version(file.textgrid)
    groups = read_groups_to_check(file.textgrid, version)
    onsets = [group for group in groups[1:] if group.made_by == "vot"]
    tiers = (
        ReviewTier(
            group.name,
            group.voice,
            group.channel,
            group.made_by,
            group.checked,
            group.edited,
            tuple(doubtful_boundaries(group.grid, group.name)),
            mean_strength(group.grid, group.name),
            group.origin.settings if group.origin else {},
            group.origin is not None,
            len(group.doubts.labelled) if group.doubts else 0,
        )
        for group in groups
        if group not in onsets
    )
    is_open = not all(group.checked for group in onsets)
    return replace(file, tiers=tuple(tiers), problem=version.damage, has_unchecked_onsets=is_open)
