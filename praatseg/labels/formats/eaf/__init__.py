"""ELAN's .eaf files (EAF 3.0). Times are whole milliseconds, counted from the media's TIME_ORIGIN.

pympi writes them. It cannot read them for us: its parser expands entities, holds the whole tree in memory,
and gives no times to annotations that only divide their parent.
"""

from __future__ import annotations

import contextlib
import os
import re
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from praatseg.core.messages import shown
from praatseg.core.namesakes import folded
from praatseg.core.tiers import Interval, Point, PointTier, TextGrid
from praatseg.labels.formats.eaf.document import END_PROPERTY, Document, parse_document
from praatseg.labels.formats.eaf.timing import time_annotations
from praatseg.labels.reading.raw import RawGrid, RawTier
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.text.numbers import format_number, parse_number
from praatseg.labels.writing import (
    LabelTarget,
    drop_gaps,
    make_names_unique,
    pad_to_grid,
    quantise,
    sanitise_labels,
)

_TITLE = "an ELAN file"
_POINT_TYPE = "praatseg-points"  # ELAN has no points, so their tiers are marked for reading back
_BANNED = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_MIME_TYPES = {".wav": "audio/x-wav", ".mp4": "video/mp4", ".mov": "video/quicktime", ".mpg": "video/mpeg"}


def parse(source: LabelSource) -> list[RawGrid]:
    return [timed_grid(parse_document(source), source)]


def timed_grid(document: Document, source: LabelSource) -> RawGrid:
    """The document's tiers in their order, with times in seconds."""
    notes = source.notes
    offset = _media_offset(document, source)
    spans = time_annotations(document, source, offset)
    tiers = []
    for element in document.tiers:
        is_points = element.type == _POINT_TYPE
        tier = RawTier(element.name)
        for annotation in element.annotations:
            if (span := spans.pop(annotation.id, None)) is None:
                cause = f"{shown(annotation.label)} refers to no timed annotation"
                raise notes.error(f"tier {shown(tier.name)}: {cause}. Restore the file from a copy.")
            start, end = (span[0] + offset) / 1000, (span[1] + offset) / 1000
            if is_points and 0 <= span[1] - span[0] <= 1:
                tier.points.append(Point(start, annotation.label))
            else:
                tier.intervals.append(Interval(start, end, annotation.label))
        tier.is_points = is_points and not tier.intervals
        tiers.append(tier)
    if any(element.parent for element in document.tiers):
        notes.mention("the links between ELAN's parent and child tiers are not kept.")
    grid = RawGrid(tiers or [RawTier("default")], end=document.end and document.end + offset / 1000)
    if not (grid.end or any(element.annotations for element in document.tiers)):
        grid.end = None if source.sound else 1.0
        span_note = "" if source.sound else " No sound lies beside it, so they were made 1 s long."
        notes.tell(f"the file has no annotations, and its tiers are empty.{span_note}")
    return grid


def _media_offset(document: Document, source: LabelSource) -> float:
    """The milliseconds into the sound beside the file at which ELAN's time line starts."""
    media = [
        (PurePosixPath(unquote(each.get("MEDIA_URL", "")).replace("\\", "/")), each)
        for each in document.media
    ]
    offsets = [parse_number(each.get("TIME_ORIGIN", "").strip()) or 0.0 for _, each in media]
    if not any(offsets):
        return 0.0
    sound = source.sound.path if source.sound else None

    def rank(index: int) -> tuple[bool, ...]:
        path, attributes = media[index]
        is_audio = attributes.get("MIME_TYPE", "").startswith("audio")
        is_sound = sound is not None and folded(path.name) == folded(sound.name)
        return is_sound, folded(path.stem) == folded(source.path.stem), is_audio

    best = max(range(len(media)), key=rank)
    offset, name = offsets[best], media[best][0].name
    if offset and (sound or os.path.isfile(source.path.parent / name)):  # noqa: PTH113 - never raises
        name = sound.name if sound else name
        source.notes.tell(
            f"ELAN's media offset of {offset / 1000:g} s was added, so times fit {shown(name)}."
        )
        return offset
    if offset:
        source.notes.tell(
            f"times are as ELAN shows them, and count from {offset / 1000:g} s into {shown(name)}. "
            "To get that sound's own times, put it beside this file."
        )
    return 0.0


def render(grid: TextGrid, target: LabelTarget) -> bytes:
    from pympi import Elan

    notes = target.notes
    document = Elan.Eaf(author="")
    document.remove_tier("default")
    # The same labels must give the same file, whenever they are written.
    document.adocument["DATE"] = "1970-01-01T00:00:00+00:00"
    document.header.update(MEDIA_FILE="", TIME_UNITS="milliseconds")
    document.properties = [(END_PROPERTY, format_number(max(round(grid.end * 1000), 1) / 1000))]
    if target.sound:
        document.media_descriptors.append(_media_descriptor(target.sound.path, target.folder))
    for name, tier in zip(make_names_unique(grid.tiers, notes, _TITLE), grid.tiers, strict=True):
        spans = quantise(pad_to_grid(tier, grid), 1000, notes, _TITLE)
        spans = sanitise_labels(spans, notes, _TITLE, banned=_BANNED, strip=False)
        if isinstance(tier, PointTier):
            notes.tell(f"{_TITLE} has no points: those of {shown(tier.name)} became annotations of 1 ms.")
            document.add_linguistic_type(_POINT_TYPE)
            document.add_tier(name, ling=_POINT_TYPE)
            free = 0  # annotations on one tier may not overlap
            for start, _, label in spans:
                free = max(start, free) + 1
                document.add_annotation(name, free - 1, free, label)
        else:
            document.add_tier(name)
            for span in drop_gaps(spans, keep_end=False):
                document.add_annotation(name, *span)
    document.add_property("lastUsedAnnotationId", document.maxaid)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{Elan.to_string(document)}'.encode("utf-8", "replace")


def _media_descriptor(sound: Path, folder: Path | None) -> dict[str, str]:
    """ELAN takes the path after "file://" as it stands, so nothing is percent-encoded."""
    path = sound.resolve().as_posix()
    url = f"file:{path}" if path.startswith("//") else f"file:///{path.lstrip('/')}"
    descriptor = {"MEDIA_URL": url, "MIME_TYPE": _MIME_TYPES.get(sound.suffix.lower(), "audio/*")}
    if folder is not None:
        with contextlib.suppress(ValueError):  # on another drive
            relative = Path(os.path.relpath(sound.parent.resolve() / sound.name, folder.resolve())).as_posix()
            descriptor["RELATIVE_MEDIA_URL"] = relative if relative.startswith("../") else f"./{relative}"
    return descriptor
