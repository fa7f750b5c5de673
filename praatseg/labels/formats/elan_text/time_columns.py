"""The block of time columns in ELAN's text export.

It has any of begin, end and duration, in that order. Each stands in one to four notations: hh:mm:ss.ms,
seconds, milliseconds, and the SMPTE time code hh:mm:ss:ff.
"""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Sequence, Sized
from typing import NamedTuple

from praatseg.core.messages import shown
from praatseg.labels.reading.columns import role_of
from praatseg.labels.reading.lines import add_duration, holds_durations
from praatseg.labels.reading.raw import Row
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.reading.units import MILLISECONDS, SECONDS, infer_unit, median_duration
from praatseg.labels.text.cells import Record
from praatseg.labels.text.numbers import parse_time

_PAL, _PAL_50, _NTSC = 25.0, 50.0, 30_000 / 1001
#: The notation after a column's title, most exact first, with its units or frames per second.
_NOTATIONS = {
    r"ss[\W_]?msec": SECONDS,
    r"hh[\W_]mm[\W_]ss[\W_]ms": SECONDS,
    r"msec": MILLISECONDS,
    r".*PAL.?50.*": _PAL_50,
    r".*PAL.*": _PAL,
    r".*NTSC.*": _NTSC,
}
# R and its kin turn "Begin Time - ss.msec" into "Begin.Time...ss.msec" or "begin_time_ss_msec".
_TITLE = re.compile(r"(.{1,40}?(?= - )|(?:begin|end)[\W_]time|duration)[\W_]++(.{1,40})", re.IGNORECASE)
_SMPTE = re.compile(r"([0-9]{1,3}):([0-9]{2}):([0-9]{2})[:;]([0-9]{2})")


class TimeColumns(NamedTuple):
    """The block runs from the column `first` up to `stop`. `roles` has the columns that are used."""

    first: int
    stop: int
    roles: dict[str, int]
    #: Units or SMPTE frames per second, if the header gives them.
    rate: float | None = None
    is_clock: bool = False

    def parse(self, records: Sequence[Record], source: LabelSource) -> tuple[list[Row], float]:
        """A row without a label for each record, and their units per second."""
        cells = [[_cell(record, column) for column in self.roles.values()] for record in records]
        is_smpte = bool(_SMPTE.fullmatch(cells[0][0]))
        frame_rate = (self.rate or _infer_frame_rate(cells, source)) if is_smpte else _PAL
        rows = []
        for record, texts in zip(records, cells, strict=True):
            times = {}
            for role, text in zip(self.roles, texts, strict=True):
                if (time := _parse_time(text, frame_rate)) is None:
                    fault = f"the time {shown(text)} is not a number" if text else "a time is missing"
                    raise source.notes.error(f"{fault}. Mend or remove the row.", record.line)
                times[role] = time
            duration = times.get("duration", 0.0)
            start = times["start"] if "start" in times else add_duration(times["end"], -duration)
            rows.append(Row(record.line, start, times.get("end", add_duration(start, duration)), ""))
        if ":" in cells[0][0] or self.rate:
            return rows, SECONDS if ":" in cells[0][0] else self.rate or SECONDS
        # ELAN writes seconds with a decimal point always, and milliseconds never.
        is_ms = all(text.isdigit() for texts in cells for text in texts) and median_duration(rows) >= 15
        return rows, infer_unit(rows, source, MILLISECONDS if is_ms else SECONDS)


def parse_title(title: str) -> tuple[str, str] | None:
    """The role ("" in another language) and the notation of a title such as "Begin Time - ss.msec"."""
    if parts := _TITLE.fullmatch(title):
        for notation in _NOTATIONS:
            if re.fullmatch(notation, parts[2], re.IGNORECASE):
                return role_of(parts[1]) or "", notation
    return None


def columns_from_titles(titles: list[str], rows: Sequence[Record]) -> TimeColumns | None:
    """For a header that begins with the titles of times."""
    parsed = list(itertools.takewhile(bool, map(parse_title, titles)))
    columns: dict[str, list[int]] = defaultdict(list)
    role_at = {}
    for index, (role, notation) in enumerate(filter(None, parsed)):
        columns[notation].append(index)
        role_at[index] = role
    stop = len(parsed)
    best = next((notation for notation in _NOTATIONS if notation in columns), None)
    if best is None or len(columns[best]) > 3 or stop == len(titles):
        return None
    roles = {role_at[index]: index for index in columns[best]}
    if len(roles) < len(columns[best]) or "" in roles:
        roles = _roles_by_value(columns[best], rows, True) or {}
    if not roles.keys() <= {"start", "end", "duration"} or not roles.keys() & {"start", "end"}:
        return None
    return TimeColumns(0, stop, roles, _NOTATIONS[best])


def columns_from_values(rows: Sequence[Record], *, is_sure: bool) -> TimeColumns | None:
    """The widest block, after at most two columns, whose notations agree and whose durations add up.

    Unless the file `is_sure` to be ELAN's, the rows must also follow one another in time.
    """
    for notations, fields, first in itertools.product((4, 3, 2, 1), (3, 2), (0, 1, 2)) if rows else ():
        columns = list(range(first, first + notations * fields, notations))
        fitting = [
            row
            for row in rows
            if all(_agree([_cell(row, column + each) for each in range(notations)]) for column in columns)
        ]
        if _is_nearly_all(len(fitting), rows) and (roles := _roles_by_value(columns, fitting, is_sure)):
            is_clock = ":" in _cell(fitting[0], first)
            return TimeColumns(first, first + notations * fields, roles, is_clock=is_clock)
    return None


def _is_nearly_all(count: int, rows: Sized) -> bool:
    """A damaged row must not hide the layout: it is reported when it is parsed."""
    return count >= 0.8 * len(rows) or count == len(rows) - 1 >= 2


def _agree(cells: list[str]) -> bool:
    """Whether these are one time in different notations."""
    first, *others = times = [_parse_time(cell, _PAL) for cell in cells]
    if first is None or None in times:
        return False
    kinds = [cell.count(":") for cell in cells]
    if kinds[:2] == [2, 2] or (len(cells) > 1 and cells[0] == cells[1] and first):
        return False
    return all(
        abs((other or 0) - first) < 1e-6  # seconds after the clock
        or abs((other or 0) / 1000 - first) < 1e-6
        or (kind == 3 and min(abs((other or 0) - first), abs((other or 0) - first / 1000)) < 1.1)
        for other, kind in zip(others, kinds[1:], strict=True)
    )


def _roles_by_value(columns: list[int], rows: Sequence[Record], is_sure: bool) -> dict[str, int] | None:
    times = [[_parse_time(_cell(row, column), _PAL) or 0.0 for column in columns] for row in rows]
    if len(columns) == 1:
        return {"start": columns[0]}
    if len(columns) == 3:
        slack = 1.1 if rows and _SMPTE.fullmatch(_cell(rows[0], columns[0])) else 0.0021
        adding_up = sum(abs(end - start - duration) < slack for start, end, duration in times)
        return {"start": columns[0], "end": columns[1]} if _is_nearly_all(adding_up, times) else None
    pairs = [(first, second) for first, second in times]
    steps = list(itertools.pairwise(pairs))
    if sum(earlier[0] == later[0] for earlier, later in steps) > max(0.7 * len(steps), 1):
        return None  # a participant's number
    meet_as_starts = sum(abs(earlier[0] + earlier[1] - later[0]) < 1e-6 for earlier, later in steps)
    meet_as_ends = sum(abs(later[0] - later[1] - earlier[0]) < 1e-6 for earlier, later in steps)
    if meet_as_ends > max(meet_as_starts, len(steps) / 2):
        return {"end": columns[0], "duration": columns[1]}
    role = "duration" if holds_durations(pairs) else "end"
    spans = [(first, first + second if role == "duration" else second) for first, second in pairs]
    in_order = sum(earlier[1] <= later[0] + 0.02 for earlier, later in itertools.pairwise(spans))
    if columns[0] and role == "end":
        in_order += sum(one.cells[0] != other.cells[0] for one, other in itertools.pairwise(rows))
    is_timeline = is_sure or in_order >= len(steps) * (0.5 if role == "end" else 0.7)
    is_forward = sum(start < end for start, end in spans) * 2 > len(spans)
    return {"start": columns[0], role: columns[1]} if is_forward and is_timeline else None


def _cell(record: Record, column: int) -> str:
    return record.cells[column] if column < len(record.cells) else ""


def _parse_time(cell: str, frame_rate: float) -> float | None:
    if (code := _SMPTE.fullmatch(cell)) is None:
        return parse_time(cell)
    hours, minutes, seconds, frames = map(int, code.groups())
    minutes += hours * 60
    if frame_rate != _NTSC:
        return round(minutes * 60 + seconds + frames / frame_rate, 9)
    # Drop-frame code skips two frame numbers each minute, except each tenth minute.
    return round(((minutes * 60 + seconds) * 30 + frames - 2 * (minutes - minutes // 10)) / _NTSC, 9)


def _infer_frame_rate(cells: list[list[str]], source: LabelSource) -> float:
    if source.per_second and 20 <= source.per_second <= 60:
        return _NTSC if round(source.per_second) == 30 else source.per_second
    highest = max(int(code[4]) for texts in cells for text in texts if (code := _SMPTE.fullmatch(text)))
    rate = _PAL_50 if highest >= 30 else _NTSC if highest >= 25 else _PAL
    source.notes.tell(
        f"time codes were read at {rate:.4g} frames a second, but the file does not say. "
        "If that is wrong, convert with `time_unit=40ms` (PAL), 33.4ms (NTSC) or 20ms (PAL-50)."
    )
    return rate
