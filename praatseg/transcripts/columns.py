"""Which columns of a table hold the text, the speaker and the times, and what one row then says."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Literal

from praatseg.core.messages import listed, shown
from praatseg.errors import LabelError
from praatseg.labels.text.cells import Record
from praatseg.labels.text.numbers import parse_time
from praatseg.labels.utterances import Utterance
from praatseg.transcripts import headings
from praatseg.transcripts.headings import find_column, words_of

#: As people, R, pandas and Praat write that there is no time.
_NO_TIME = ("", "-", "–", "?", "na", "n/a", "#n/a", "nan", "null", "none", "--undefined--")
#: What a spreadsheet's errors leave in a CSV file. Text that opens with `=` or `-` becomes #NAME?.
_ERROR = re.compile(r"#(?:N/A|NV|NAME\?|(?:REF|VALUE|DIV/0|NUM|NULL|WERT|BEZUG)!)|Err:5\d\d")
_MILLISECONDS = {"ms", "msec", "msecs", "millisecond", "milliseconds", "millisekunden"}
_UNITS = {*_MILLISECONDS, "s", "sec", "secs", "second", "seconds", "sek", "sekunden", "hh", "mm", "ss", "in"}


class BadRow(Exception):
    """Says what is wrong with a row, to follow its number."""


def cell_at(cells: Sequence[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


@dataclass(frozen=True)
class Columns:
    """Each is counted from 0, and is None if the table lacks it."""

    text: int
    speaker: int | None
    start: int | None
    end: int | None
    duration: int | None
    in_milliseconds: frozenset[int | None]
    #: Starts without ends are time stamps, and milliseconds that no heading announces are a recogniser's.
    times: Literal["exact", "hint"]
    #: A table typed by hand has no quotes round its commas, so this joins the cells after the text to it.
    rejoin: str
    #: The line of the first row that is neither a heading nor a unit.
    first_line: int

    @classmethod
    def find(
        cls,
        header: Sequence[str],
        body: Sequence[Record],
        *,
        file: int | None,
        separator: str,
        spelling: bool,
    ) -> Columns:
        """Raises `LabelError`, without the file's name, if it is not clear where the text is.

        Args:
            header: The headings, if the table has any.
            body: The rows below them, or enough of these to judge by.
            file: The column that names the sounds.
            separator: That of a text table; blank for a workbook.
            spelling: Prefer a column of ordinary spelling to one of IPA.
        """
        header = ["" if number == file else cell for number, cell in enumerate(header)]
        start, end, duration = _time_columns(header, body)
        speaker = find_column(header, headings.SPEAKER)
        taken = {file, speaker, start, end, duration}
        free = ["" if number in taken else cell for number, cell in enumerate(header)]
        avoided = headings.PHONETIC if spelling else headings.ORTHOGRAPHY
        text = find_column(free, headings.text_headings(spelling=spelling), avoided)
        if text is None:
            text = _only_text_column(header, body, taken)
        units = {column: set(words_of(cell_at(header, column))) for column in (start, end, duration)}
        below = {column: set(words_of(cell_at(body[0].cells, column))) for column in units} if body else {}
        has_units = any(below.values()) and all(words <= _UNITS for words in below.values())
        if has_units:
            units = {column: units[column] | below[column] for column in units}
        # ELAN heads its seconds "ss.msec".
        milliseconds = frozenset(
            n for n, words in units.items() if words & _MILLISECONDS and "ss" not in words
        )
        is_last = text >= len(header) - 1 and (bool(header) or text == 1)
        first_line = body[0].line + has_units if body else 0
        times: Literal["exact", "hint"] = "hint" if start is not None and end is duration is None else "exact"
        if not any(words & _UNITS for words in units.values()) and _are_milliseconds(body, start, end, text):
            milliseconds, times = frozenset(units), "hint"
        return cls(text, speaker, start, end, duration, milliseconds, times, separator * is_last, first_line)

    def utterance(self, cells: Sequence[str]) -> Utterance:
        """A time that the row lacks is infinite. Raises `BadRow`."""
        for role, column in (("text", self.text), ("speaker", self.speaker)):
            cell = cell_at(cells, column)
            if problem := getattr(
                cell, "problem", _ERROR.fullmatch(cell) and f"holds the error {cell}. Mend it."
            ):
                raise BadRow(f"the cell with its {role} {problem}")
        start, end, duration = (self._seconds(cells, n) for n in (self.start, self.end, self.duration))
        if end is None and start is not None and duration is not None:
            end = round(start + duration, 9)
        if start is not None and end is not None and end < start:
            raise BadRow("it ends before it starts. Mend its times.")
        return Utterance(
            self.text_of(cells),
            -math.inf if start is None else start,
            math.inf if end is None else end,
            str(cell_at(cells, self.speaker)),
            times=self.times,
        )

    def text_of(self, cells: Sequence[str]) -> str:
        if self.rejoin:
            return f"{self.rejoin} ".join(filter(None, cells[self.text :]))
        return str(cell_at(cells, self.text))

    def lacks_a_time(self, utterance: Utterance) -> bool:
        """Whether a cell for one of its times is empty."""
        has_ends = self.end is not None or self.duration is not None
        return self.start is not None and (
            math.isinf(utterance.start) or (has_ends and math.isinf(utterance.end))
        )

    def _seconds(self, cells: Sequence[str], column: int | None) -> float | None:
        cell = cell_at(cells, column)
        if cell.lower() in _NO_TIME:
            return None
        if (time := parse_time(cell)) is None or math.isinf(time):
            raise BadRow(f"its start and end must be times, such as 62.5 or 1:02.5, and not {shown(cell)}.")
        return time / 1000 if column in self.in_milliseconds and ":" not in cell else time


def _time_columns(header: Sequence[str], body: Sequence[Record]) -> tuple[int | None, int | None, int | None]:
    """The start, the end and the duration. An 'onset' that holds consonants is none of them."""
    start, end, duration = (
        find_column(header, own) for own in (headings.START, headings.END, headings.DURATION)
    )
    if start is None and end is None:
        stamp = find_column(header, headings.STAMP)
        # A reaction time is no place in the recording.
        has_clocks = any(":" in cell_at(cells, stamp) for _, cells in body)
        return stamp if has_clocks and _has_times(body, stamp) else None, None, None
    if start is None or not (_has_times(body, start) or _has_times(body, end)):
        return None, None, None
    if end is None and duration is None and "onset" in words_of(header[start]):
        return None, None, None  # an experiment's log says when each stimulus came
    return start, end, duration if end is None else None


def _are_milliseconds(body: Sequence[Record], start: int | None, end: int | None, text: int) -> bool:
    """Whether the times are whole numbers that, as seconds, would give each letter many seconds."""
    lengths, paces = [], []
    for _, cells in body:
        first, last = (parse_time(cell_at(cells, column)) for column in (start, end))
        if first is not None and last is not None and (letters := len(cell_at(cells, text))):
            if first % 1 or last % 1 or ":" in cell_at(cells, start):
                return False
            lengths.append(abs(last - first))
            paces.append(lengths[-1] / letters)
    return bool(lengths) and median(lengths) >= 100 and median(paces) > 5


def _has_times(body: Sequence[Record], column: int | None) -> bool:
    return any(parse_time(cell_at(cells, column)) is not None for _, cells in body)


def _only_text_column(header: Sequence[str], body: Sequence[Record], taken: set[int | None]) -> int:
    width = len(header) or min((len(cells) for _, cells in body if len(cells) > 1), default=0)
    filled = [n for n in range(width) if n not in taken and any(cell_at(cells, n) for _, cells in body)]
    wordy = [
        n
        for n in filled
        if any(cell and parse_time(cell) is None for cell in (cell_at(c, n) for _, c in body))
    ]
    # One column of numbers counts the items, but two may be times, which must not be dropped.
    if len(wordy) == 1 and len(filled) == 2:
        return wordy[0]
    if len(filled) > 1 and header:
        named = listed(filter(None, header), 8, quote=True)
        raise LabelError(f"which column holds the text? It has {named}. Head it 'transcription'.")
    if len(filled) > 1:
        raise LabelError(
            "which column holds the text? Add a first row with the headings 'file' and 'transcription', "
            "and 'speaker', 'start' and 'end' if it has those."
        )
    return filled[0] if filled else max(n or 0 for n in taken) + 1
