"""Tiers to and from the objects of tgt and Parselmouth. Neither library is imported until needed."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from praatseg.core.files import scratch_folder
from praatseg.core.tiers import Interval, IntervalTier, Point, PointTier, TextGrid
from praatseg.errors import LabelError, UsageError
from praatseg.labels.formats.textgrid import parse
from praatseg.labels.io import read_labels, render
from praatseg.labels.notes import Notes, warn
from praatseg.labels.reading.raw import RawGrid, RawTier
from praatseg.labels.reading.repair import build_grid, is_valid, normalise_grid
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.writing import LabelTarget


def as_textgrid(labels: Any) -> TextGrid:
    """Takes a path, a TextGrid or tier (ours or tgt's), a Parselmouth TextGrid or a Segmentation."""
    if isinstance(labels, IntervalTier | PointTier):
        labels = TextGrid(labels.start, labels.end, (labels,))
    if isinstance(labels, TextGrid):
        return _repaired(labels)
    if isinstance(labels, str | os.PathLike):
        return read_labels(labels)
    libraries = {kind.__module__.partition(".")[0] for kind in type(labels).__mro__}
    if "tgt" in libraries and (hasattr(labels, "tiers") or hasattr(labels, "annotations")):
        return _from_tgt(labels)
    if "parselmouth" in libraries and getattr(labels, "class_name", "") == "TextGrid":
        return _from_parselmouth(labels)
    if "praatseg" in libraries and hasattr(labels, "to_textgrid"):
        return labels.to_textgrid()
    raise UsageError(
        f"a {type(labels).__name__} holds no labels. Give a path, a TextGrid or a tier "
        "of praatseg, tgt or Parselmouth."
    )


def _repaired(grid: TextGrid) -> TextGrid:
    """Interval tiers that were built in code with gaps or overlaps, as they would be once saved."""
    if all(is_valid(tier, grid) for tier in grid.tiers if isinstance(tier, IntervalTier)):
        return grid
    notes = Notes("the TextGrid")
    repaired = normalise_grid(grid, notes)
    warn(notes.gathered)
    return repaired


def _from_tgt(labels: Any) -> TextGrid:
    import tgt

    tiers = []
    for tier in getattr(labels, "tiers", [labels]):
        raw = RawTier(str(tier.name), start=float(tier.start_time), end=float(tier.end_time))
        if isinstance(tier, tgt.PointTier):
            raw.is_points = True
            raw.points = [Point(float(point.time), point.text) for point in tier]
        else:
            raw.intervals = [Interval(float(it.start_time), float(it.end_time), it.text) for it in tier]
        if raw.start == raw.end:  # tgt's way to say that the tier has no range
            raw.start = raw.end = None
        tiers.append(raw)
    if not tiers:
        raise LabelError("the tgt TextGrid has no tiers.")
    starts = [tier.start for tier in tiers if tier.start is not None]
    notes = Notes("the tgt object")
    grid = build_grid(RawGrid(tiers, min(starts, default=0.0), float(labels.end_time)), notes)
    warn(notes.gathered)
    return grid


def _from_parselmouth(labels: Any) -> TextGrid:
    # One file is far quicker than three calls into Praat for each interval.
    with scratch_folder() as folder:
        path = Path(folder, "labels.TextGrid")
        labels.save_as_short_text_file(str(path))
        source = LabelSource(path, path.read_bytes(), Notes("the Parselmouth TextGrid"))
    grid = build_grid(parse(source)[0], source.notes)
    warn(source.notes.gathered)
    return grid


def to_tgt(grid: TextGrid) -> Any:
    """A `tgt.TextGrid`, blank intervals included."""
    import tgt

    result = tgt.TextGrid()
    for tier in grid.tiers:
        is_intervals = isinstance(tier, IntervalTier)
        made = (tgt.IntervalTier if is_intervals else tgt.PointTier)(tier.start, tier.end, tier.name)
        for item in tier.items:
            annotation = (tgt.Interval if is_intervals else tgt.Point)(*item)
            annotation.text = item.label  # the constructor strips spaces
            # `add_annotation` takes times 0.1 ms apart for equal, and refuses them; ours are in order.
            made._objects.append(annotation)
        result.add_tier(made)
    return result


def to_parselmouth(grid: TextGrid) -> Any:
    """A `parselmouth.TextGrid`."""
    import parselmouth

    # With a byte-order mark, Praat's preference for reading text plays no part.
    text = render(grid, "textgrid-short", LabelTarget("labels", Notes("the TextGrid"))).decode()
    with scratch_folder() as folder:
        path = Path(folder, "labels.TextGrid")
        path.write_bytes(text.encode("utf-16"))
        return parselmouth.read(str(path))
