"""`praatseg.measure`: one table of the labelled intervals of a corpus.

Front ends build their fields from `FAMILIES` or `OPTIONS`, and pass each value to `measure` by its name.
This module imports its work late, so that the command line's help starts without NumPy.
"""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from praatseg.core.files import PathLike, as_paths, write_atomically
from praatseg.errors import UsageError
from praatseg.measurement.families import FAMILIES, OPTIONS, PRAAT_FAMILIES, asked_for, check_settings
from praatseg.measurement.family import Cell, Family, Option
from praatseg.measurement.speakers import SPEAKER_SOURCES, check_speaker_source, read_speaker_info
from praatseg.measurement.table import Measurements
from praatseg.measurement.table_files import check_plot_path, check_table_path

__all__ = [
    "FAMILIES",
    "OPTIONS",
    "PRAAT_FAMILIES",
    "SPEAKER_SOURCES",
    "Cell",
    "Family",
    "Measurements",
    "Option",
    "measure",
    "with_options",
]


def measure(
    inputs: Any,
    *,
    tier: str | Iterable[str] | None = None,
    output: PathLike | None = None,
    overwrite: bool = False,
    acoustics: Iterable[str] | str | bool = (),
    plot: PathLike | None = None,
    speaker_from: str | None = None,
    speaker_info: PathLike | None = None,
    channel: int | None = None,
    encoding: str | None = None,
    search_nearby: bool = True,
    sound: Any = None,
    name: str = "",
    jobs: int | None = 1,
    progress: Callable[[float], None] | None = None,
    **options: Any,
) -> Measurements:
    """Make a table with a row for each labelled interval, in order of file and time.

    Args:
        inputs: Label files, sounds, or folders: the recordings, the output of `segment` or `align`, or
            both. Or one TextGrid or tier in memory (ours, tgt's or Parselmouth's), or a Segmentation.
        tier: The tier to measure; by default each speaker's phones. Several names add a column `tier`.
        output: A .csv, .tsv or .xlsx file to write.
        overwrite: Replace `output` even if it is not an earlier table, or has been changed since.
        acoustics: Names of the switches below, such as "pitch". True means pitch, intensity and formants.
        plot: An .html file for a plot of the vowels or the stops. Without `vot`, it implies `vowels`.
        speaker_from: "file", "folder" or "prefix": what names the speaker of a recording that has one.
        speaker_info: A table with a column `speaker`. Its other columns are added to each speaker's rows.
        channel: The channel to use, counted from 1. By default a speaker's own, or else all.
        encoding: The label files' encoding; detected by default.
        search_nearby: Also look in `praatseg-out` for labels, and in neighbouring folders for sounds.
        sound: The sound of labels in memory: a path or a `parselmouth.Sound`.
        name: The `file` of labels in memory.
        jobs: The number of processes. None takes all cores, where that pays.
        progress: Called with the fraction done.
        **options

    >>> import praatseg
    >>> measure(praatseg.demo_files()[1], tier="phones").columns[:5]
    ('file', 'label', 'start', 'end', 'duration')
    """
    from praatseg.measurement.subjects import find_subjects, keep_phones, subjects_in_memory
    from praatseg.measurement.tabulating import tabulate

    settings = check_settings(options, acoustics)
    if plot is not None and not settings["vot"]:
        settings = {**settings, "vowels": True}
    speaker_source = check_speaker_source(speaker_from)
    if jobs is not None and jobs < 1:
        raise UsageError("`jobs=` must be 1 or more.")
    if output is not None:
        check_table_path(output, overwrite)
    if plot is not None:
        check_plot_path(plot, overwrite)
    info = None if speaker_info is None else read_speaker_info(speaker_info, encoding)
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
            search_sounds=bool(asked_for(settings)) or speaker_source == "folder",
        )
    subjects = subjects if names else keep_phones(subjects)
    table = tabulate(
        subjects,
        settings,
        problems,
        name_tiers=len(names) > 1,
        speaker_source=speaker_source,
        speaker_info=info,
        channel=channel,
        jobs=jobs,
        progress=progress,
        check_columns=None if output is None else partial(check_table_path, output, overwrite),
    )
    if output is not None:
        table.save(output, overwrite=overwrite)
    if plot is not None:
        from praatseg.api.plots import plot_page

        write_atomically(plot, plot_page(table))
    return table


def with_options(function: Callable[..., Any], annotation: Callable[[Option], object]) -> None:
    """Show each of `OPTIONS` in the signature of `function`, in place of its `**options`."""
    signature = inspect.signature(function)
    named = [one for one in signature.parameters.values() if one.kind != one.VAR_KEYWORD]
    declared = [
        inspect.Parameter(
            option.name, inspect.Parameter.KEYWORD_ONLY, default=option.default, annotation=annotation(option)
        )
        for option in OPTIONS
    ]
    function.__signature__ = signature.replace(parameters=[*named, *declared])  # type: ignore[attr-defined]
    function.__annotations__ |= {one.name: one.annotation for one in declared}


def _describe(option: Option) -> str:
    return f"{option.name}: {option.help}" + (f" From {option.allowed}." if option.unit else "")


with_options(measure, lambda option: type(option.default) | str if option.choices else type(option.default))
if described := inspect.getdoc(measure):
    measure.__doc__ = described.replace("**options", "\n    ".join(map(_describe, OPTIONS)))
