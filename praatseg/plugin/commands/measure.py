"""Measure and Measure folder."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from praatseg.api.measure import FAMILIES, OPTIONS, SPEAKER_SOURCES, Cell, Measurements
from praatseg.api.measure import measure as measure_labels
from praatseg.errors import UsageError
from praatseg.plugin import memory, objects
from praatseg.plugin.commands.dashboard import open_in_browser
from praatseg.plugin.request import Request, write_table


def measure(job: Request) -> None:
    grid = objects.read_grid(job["grid"])
    tier = objects.find_tier(grid, job["tier"]).name if job.text("tier") else None
    ticked = next((family for family in FAMILIES if job.flag(family.name)), None)
    if ticked and not job["sound"]:
        raise UsageError(f"For '{ticked.title}', select the sound together with the TextGrid.")
    sound = objects.read_sound(job) if ticked else None
    _answer(job, measure_labels(grid, tier=tier, sound=sound, name=job["file"], **_options(job)))


def measure_folder(job: Request) -> Iterator[str]:
    places, name = memory.chosen_folders(job), job.text("output")
    output = places[0] / Path(name).expanduser() if name else None
    plot = (output or places[0] / "plot").with_suffix(".html") if job.flag("plot") else None
    sources = {wording: source for source, wording in SPEAKER_SOURCES.items()}
    table = measure_labels(
        places,
        tier=job.text("tier"),
        output=output,
        plot=plot,
        speaker_from=sources.get(job["speaker_from"]),
        speaker_info=job.file("speaker_info"),
        jobs=None,
        **_options(job),
    )
    _answer(job, table)
    yield table.summary + (f" The table is in {output}" if output else "")
    if plot:
        open_in_browser(plot.absolute().as_uri())
        yield f"The plot is in {plot}"


def _options(job: Request) -> dict[str, Any]:
    """A field that the form lacks, or that was left blank, keeps its default."""
    return {option.name: value for option in OPTIONS if (value := job.text(option.name))}


def _answer(job: Request, table: Measurements) -> None:
    write_table(job["answer"], table.columns, ([*map(_cell, row.values())] for row in table.rows))


def _cell(value: Cell) -> object:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return round(value, 9)
    return "--undefined--" if value is None else value
