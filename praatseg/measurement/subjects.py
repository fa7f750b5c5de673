"""Finds the tiers that `measure` makes rows of."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from praatseg.core.messages import listed, warn
from praatseg.core.tiers import IntervalTier, TextGrid, Tier
from praatseg.corpus.label_files import nothing_usable, noting_failure
from praatseg.corpus.recordings import Recording, find_recordings
from praatseg.errors import LabelError, UsageError
from praatseg.labels.exchange import as_textgrid
from praatseg.labels.io import NotLabels
from praatseg.labels.select import content_tiers, holds_longer_units, is_automatic, main_tier, other_speakers
from praatseg.measurement.table import is_table_file


class Subject(NamedTuple):
    """A tier to measure. `place` names its file in messages."""

    name: str
    place: str
    grid: TextGrid
    tier: Tier
    sound: Any
    #: Tiers from the recording's other label files, such as the ELAN file that held its text.
    more_tiers: Sequence[Tier] = ()
    #: Whose the tier is. Blank if the labels name nobody.
    speaker: str = ""
    #: The speaker's own channel, counted from 1, if the recording has one for each.
    channel: int | None = None
    #: The tier that says where the aligner was in doubt about this tier.
    doubts: IntervalTier | None = None


def subjects_in_memory(labels: Any, names: Sequence[str], sound: Any, name: str) -> list[Subject]:
    if isinstance(labels, list | tuple):
        raise UsageError("sound= goes with one TextGrid or tier. The sounds of files are found by name.")
    grid, place = as_textgrid(labels), name or "The TextGrid"
    sound = getattr(labels, "sound", None) if sound is None else sound
    try:
        if not grid.tiers:
            raise LabelError("it has no tiers.")
        tiers = [grid.tier(one) for one in names] or [main_tier(grid)]
    except LabelError as error:
        raise LabelError(f"{place}: {error}") from None
    return [Subject(name, place, grid, tier, sound) for tier in tiers]


def find_subjects(
    places: Sequence[Path], names: Sequence[str], problems: list[str], **search: Any
) -> list[Subject]:
    wanted: Sequence[str | None] = names or [None]
    subjects, unlabelled = [], []
    for recording in find_recordings(places, problems, **search):
        if not recording.labels:
            unlabelled.append(recording.name)
            continue
        main = recording.labels[0]
        for name in wanted:
            with noting_failure(problems, main.path):
                if main.doubtful and is_table_file(main.path):
                    break
                if found := recording.select(name):
                    more = _more_tiers(recording, found.grid)
                    subjects.append(
                        Subject(
                            recording.name, str(found.path), found.grid, found.tier, recording.sound, more
                        )
                    )
                elif recording.sound is not None:
                    unlabelled.append(recording.name)
    if not subjects:
        advice = "no labels found. Run segment or align first, or name their output folder."
        raise nothing_usable(problems or [f"{listed(places)}: {advice}"])
    if unlabelled:
        warn(f"Sounds without labels are left out: {listed(dict.fromkeys(unlabelled))}.")
    return subjects


def _more_tiers(recording: Recording, grid: TextGrid) -> list[Tier]:
    """The user's tiers that `grid` lacks, from the recording's other files."""
    found: dict[str, Tier] = {}
    for files in recording.labels:
        with contextlib.suppress(NotLabels):
            for _, other in files.read():
                found = {tier.name: tier for tier in content_tiers(other)} | found
    return [tier for name, tier in found.items() if name not in grid.names and not is_automatic(name)]


def keep_phones(subjects: Sequence[Subject]) -> list[Subject]:
    """Where no tier was named: leave out words among phones, and tell of other speakers' phones."""
    longer = {one.name for one in subjects if holds_longer_units(one.tier)}
    if 0 < len(longer) < len(subjects):
        warn(f"Files with words or utterances, but no phones, are left out: {listed(sorted(longer))}.")
        subjects = [one for one in subjects if one.name not in longer]
    missed = (tier.name for one in subjects for tier in other_speakers(one.grid, one.tier))
    if names := listed(dict.fromkeys(missed), quote=True):
        warn(f"Tier {names} holds other phones, which the table lacks. To add them, give `tier=` for each.")
    return list(subjects)
