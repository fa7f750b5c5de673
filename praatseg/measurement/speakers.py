"""Who speaks in a recording that names nobody, and what a user's table says of each speaker."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from praatseg.core.files import PathLike
from praatseg.core.messages import listed, shown, warn
from praatseg.core.namesakes import folded
from praatseg.errors import LabelError, UsageError, suggest
from praatseg.measurement.family import Cell

if TYPE_CHECKING:
    from praatseg.measurement.subjects import Subject

#: The values of `speaker_from`, each with its meaning for users.
SPEAKER_SOURCES = {
    "file": "the file's name",
    "folder": "the file's folder",
    "prefix": "the file's name up to the first _ or -",
}
#: Other digits, such as 007 or 1.10, are codes and stay text.
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,11})(?:[.,][0-9]{0,8}[1-9])?")
_TITLE_ROWS = 10


def check_speaker_source(source: str | None) -> str | None:
    if source and source.casefold() not in SPEAKER_SOURCES:
        raise UsageError(f"Speakers cannot be named from '{source}'. {suggest(source, SPEAKER_SOURCES)}")
    return source.casefold() if source else None


def speaker_from(subject: Subject, source: str) -> str:
    name = PurePosixPath(subject.name)
    if source == "folder":
        # The labels may lie in an output folder, whose name says nothing.
        path = subject.sound if isinstance(subject.sound, str | os.PathLike) else subject.place
        return name.parent.name or Path(path).resolve().parent.name
    return name.name if source == "file" else re.split(r"(?<=.)[-_]", name.name, maxsplit=1)[0]


@dataclass(frozen=True)
class SpeakerInfo:
    """A user's table with a row for each speaker."""

    path: Path
    columns: tuple[str, ...]
    rows: dict[str, dict[str, Cell]]

    def of(self, speakers: Iterable[str]) -> dict[str, dict[str, Cell]]:
        """The cells of each of `speakers`. Warns of those that the table lacks."""
        found = {speaker: self._find(speaker) for speaker in speakers}
        if missing := [speaker or "(no name)" for speaker, cells in found.items() if cells is None]:
            warn(f"{self.path}: it has no row for {listed(missing, quote=True)}, whose cells stay empty.")
        return {speaker: cells or {} for speaker, cells in found.items()}

    def _find(self, speaker: str) -> dict[str, Cell] | None:
        # Excel makes 7 of 007.
        names = (folded(speaker), speaker.lstrip("0") if speaker.isdigit() else None)
        return next((self.rows[name] for name in names if name in self.rows), None)


def read_speaker_info(given: PathLike, encoding: str | None) -> SpeakerInfo:
    """Read a workbook, or text with any usual separator, that has a column headed `speaker`."""
    from praatseg.measurement.table_files import read_sheets

    path = Path(given)
    for sheet in read_sheets(path, encoding):
        for place, (_, headings) in enumerate(sheet[:_TITLE_ROWS]):
            if "speaker" in (names := [heading.casefold() for heading in headings]):
                return _speaker_info(path, headings, names.index("speaker"), sheet[place + 1 :])
    raise LabelError(f"{path}: no column is headed 'speaker'. Give that heading to the speakers' names.")


def _speaker_info(
    path: Path, headings: list[str], key: int, records: Iterable[tuple[int, list[str]]]
) -> SpeakerInfo:
    columns = {index: heading for index, heading in enumerate(headings) if heading and index != key}
    if len(set(columns.values())) < len(columns):
        raise LabelError(f"{path}: two columns have the same heading. Rename one.")
    rows: dict[str, dict[str, Cell]] = {}
    for line, given in records:
        cells = given + [""] * (len(headings) - len(given))
        row = {heading: _typed(cells[index]) for index, heading in columns.items()}
        if cells[key] and rows.setdefault(folded(cells[key]), row) != row:
            raise LabelError(f"{path}, line {line}: {shown(cells[key])} has two different rows. Keep one.")
    return SpeakerInfo(path, tuple(columns.values()), rows)


def _typed(text: str) -> Cell:
    if not _PLAIN_NUMBER.fullmatch(text):
        return text
    return int(text) if text.lstrip("-").isdigit() else float(text.replace(",", "."))
