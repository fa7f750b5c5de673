"""`praatseg.measure`: one table of the labelled intervals of a corpus."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from operator import itemgetter
from typing import Any

from praatseg.core.files import PathLike, as_paths
from praatseg.core.messages import listed, warn
from praatseg.corpus.label_files import nothing_usable, noting_failure
from praatseg.measurement.acoustics import COLUMNS, FORMANT_CEILING, PITCH_CEILING, PITCH_FLOOR, Acoustics
from praatseg.measurement.rows import (
    CHECKED_COLUMN,
    OWN_COLUMNS,
    TIER_COLUMN,
    add_acoustics,
    label_rows,
)
from praatseg.measurement.subjects import find_subjects, keep_phones, subjects_in_memory
from praatseg.measurement.table import FIXED_COLUMNS, Cell, Measurements, check_table_path

__all__ = ["COLUMNS", "FORMANT_CEILING", "PITCH_CEILING", "PITCH_FLOOR", "Cell", "Measurements", "measure"]


def measure(
    inputs: Any,
    *,
    tier: str | Iterable[str] | None = None,
    output: PathLike | None = None,
    overwrite: bool = False,
    acoustics: Iterable[str] | str | bool = (),
    pitch_floor: float = PITCH_FLOOR,
    pitch_ceiling: float = PITCH_CEILING,
    formant_ceiling: float = FORMANT_CEILING,
    channel: int | None = None,
    encoding: str | None = None,
    search_nearby: bool = True,
    sound: Any = None,
    name: str = "",
    progress: Callable[[float], None] | None = None,
) -> Measurements:
    """Make a table with a row for each labelled interval, in order of file and time.

    Args:
        inputs: Label files, sounds, or folders: the recordings, the output of `segment` or `align`, or
            both. Or one TextGrid or tier in memory (ours, tgt's or Parselmouth's), or a Segmentation.
        tier: The tier to measure; by default the phone tier. Several names add a column `tier`.
        output: A .csv, .tsv or .xlsx file to write.
        overwrite: Replace `output` even if it is not an earlier table of measurements.
        acoustics: Any of "pitch", "intensity" and "formants", or True for all three.
        pitch_floor: The lowest pitch that Praat looks for, in Hz.
        pitch_ceiling: The highest, in Hz.
        formant_ceiling: The frequency under which Praat looks for five formants, in Hz.
        channel: The channel to use, counted from 1. By default Praat gets them all.
        encoding: The label files' encoding; detected by default.
        search_nearby: Also look in `praatseg-out` for labels, and in neighbouring folders for sounds.
        sound: The sound of labels in memory: a path or a `parselmouth.Sound`.
        name: The `file` of labels in memory.
        progress: Called with the fraction done.

    >>> import praatseg
    >>> measure(praatseg.demo_files()[1], tier="phones").columns[:5]
    ('file', 'label', 'start', 'end', 'duration')
    """
    if isinstance(acoustics, bool):
        acoustics = COLUMNS if acoustics else ()
    kinds = (acoustics,) if isinstance(acoustics, str) else tuple(acoustics)
    settings = Acoustics(kinds, pitch_floor, pitch_ceiling, formant_ceiling)
    if output is not None:
        check_table_path(output, overwrite)
    problems: list[str] = []
    names = [tier] if isinstance(tier, str) else list(dict.fromkeys(tier or ()))
    is_object = hasattr(inputs, "tiers") or hasattr(inputs, "name") or not isinstance(inputs, Iterable)
    if sound is not None or (is_object and not isinstance(inputs, os.PathLike)):
        subjects = subjects_in_memory(inputs, names, sound, name)
    else:
        subjects = find_subjects(
            as_paths(inputs),
            names,
            problems,
            encoding=encoding,
            search_nearby=search_nearby,
            search_sounds=bool(kinds),
        )
    subjects = subjects if names else keep_phones(subjects)

    rows: list[dict[str, Cell]] = []
    empty = []
    for done, subject in enumerate(subjects, 1):
        with noting_failure(problems, subject.place):
            own = label_rows(subject)
            rows += own  # they stand even if the sound fails
            if not own:
                empty.append(subject.name)
            elif kinds:
                add_acoustics(own, subject, settings, channel)
        if progress:
            progress(done / len(subjects))
    if problems and not rows:
        raise nothing_usable(problems)
    if empty:
        warn(f"The tier has no labelled interval, and so no row, in {listed(empty)}.")

    rows.sort(key=itemgetter("file", "start"))
    others = dict.fromkeys(column for row in rows for column in row if column not in OWN_COLUMNS)
    columns = (*FIXED_COLUMNS, *[TIER_COLUMN] * (len(names) > 1), *others, CHECKED_COLUMN, *settings.columns)
    table = Measurements(
        columns,
        [{column: row.get(column, "" if column in others else None) for column in columns} for row in rows],
        tuple(dict.fromkeys(subject.tier.name for subject in subjects)),
        tuple(dict.fromkeys(problems)),
    )
    for problem in table.problems:
        warn(problem)
    if output is not None:
        table.save(output, overwrite=overwrite)
    return table
