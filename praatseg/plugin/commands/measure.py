"""Measure and Measure folder."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from praatseg.api.measure import PRAAT_FAMILIES, Cell, Measurements
from praatseg.api.measure import measure as measure_labels
from praatseg.errors import UsageError
from praatseg.plugin import memory, objects
from praatseg.plugin.request import Request, write_table


def measure(job: Request) -> None:
    grid, options = objects.read_grid(job["grid"]), _acoustics(job)
    tier = objects.find_tier(grid, job["tier"]).name if job.text("tier") else None
    if options["acoustics"] and not job["sound"]:
        raise UsageError("For pitch, intensity or formants, select the sound together with the TextGrid.")
    sound = objects.read_sound(job) if options["acoustics"] else None
    _answer(job, measure_labels(grid, tier=tier, sound=sound, name=job["file"], **options))


def measure_folder(job: Request) -> Iterator[str]:
    places, name = memory.chosen_folders(job), job.text("output")
    output = places[0] / Path(name).expanduser() if name else None
    table = measure_labels(places, tier=job.text("tier"), output=output, **_acoustics(job))
    _answer(job, table)
    yield table.summary + (f" The table is in {output}" if output else "")


def _acoustics(job: Request) -> dict[str, Any]:
    ranges = {key: job.number(key) for key in ("pitch_floor", "pitch_ceiling", "formant_ceiling")}
    return {"acoustics": [family.name for family in PRAAT_FAMILIES if job.flag(family.name)], **ranges}


def _answer(job: Request, table: Measurements) -> None:
    write_table(job["answer"], table.columns, ([*map(_cell, row.values())] for row in table.rows))


def _cell(value: Cell) -> object:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return round(value, 9)
    return "--undefined--" if value is None else value
