"""The cells of an Excel workbook, as the text that a person sees in them.

openpyxl will not do for reading. When it streams, it shows neither merged cells nor which formulas were
never calculated; when it does not, it takes a gigabyte for a large table.
"""

from __future__ import annotations

import datetime
import io
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from praatseg.labels.notes import Notes
from praatseg.labels.text.cells import Record
from praatseg.transcripts.office import Package, attribute, open_package

MAX_COLUMNS = 200
#: The number formats that a workbook need not spell out, of those for dates and times.
_BUILT_IN = {
    **dict.fromkeys((*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)), "y"),
    **dict.fromkeys((18, 20, 32, 34), "h"),
    **dict.fromkeys((19, 21, 33, 35, 45, 46, 47), "s"),
}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm')
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_RANGE = re.compile(r"([A-Z]+)(\d+):[A-Z]+(\d+)")


class Cell(str):
    """The text of a cell that is not just text."""

    #: Why it cannot be what somebody said, to follow "the cell".
    problem = ""
    #: It is the lower part of a merged cell, and repeats the text of the top.
    is_merged = False


def read_sheets(data: bytes, notes: Notes) -> list[list[Record]]:
    """The rows that hold something, of each sheet that is not hidden."""
    with open_package(data, notes, "Save it again as .xlsx or as CSV UTF-8.") as package:
        main = package.part_of_kind("officeDocument")
        book, parts = package.tree(main), package.related(main)
        reader = _Reader(package, main, book)
        sheets = []
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            kind, part = parts[attribute(sheet, "id") or ""]
            if sheet.get("state", "visible") != "visible":
                notes.tell(f"the hidden sheet '{sheet.get('name')}' was not read.")
            elif kind == "worksheet":
                sheets.append(reader.rows(package.read(part)))
        return sheets


class _Reader:
    def __init__(self, package: Package, main: str, book: Element) -> None:
        namespace = book.tag[: book.tag.find("}") + 1]
        self._row, self._merge, self._value, self._formula, self._t, self._r, self._inline = (
            namespace + name for name in ("row", "mergeCell", "v", "f", "t", "r", "is")
        )
        is_1904 = attribute(book.find("{*}workbookPr"), "date1904") in ("1", "true")
        self._epoch = datetime.date(1904, 1, 1) if is_1904 else datetime.date(1899, 12, 30)
        strings, styles = (package.part_of_kind(kind, main) for kind in ("sharedStrings", "styles"))
        items = _elements(package.read(strings), {namespace + "si"}) if strings else ()
        self._strings = [self._string(item) for item in items]
        self._clocks = _clock_styles(package.tree(styles)) if styles else {}
        self._columns: dict[str, int] = {}

    def rows(self, xml: bytes) -> list[Record]:
        rows: list[Record] = []
        line = 0
        for element in _elements(xml, {self._row, self._merge}):
            if element.tag == self._merge:
                if merged := _RANGE.fullmatch(element.get("ref", "")):
                    _fill_down(rows, self._column(merged[1]), int(merged[2]), int(merged[3]))
                continue
            line = int(element.get("r") or line + 1)
            cells: list[str] = []
            column = -1
            for cell in element:
                place = cell.get("r")
                column = self._column(place.rstrip("0123456789")) if place else column + 1
                if len(cell) and column < MAX_COLUMNS:
                    cells += [""] * (column - len(cells))
                    cells.append(self._text(cell))
            if any(cells):
                rows.append(Record(line, cells))
        return rows

    def _column(self, letters: str) -> int:
        if letters not in self._columns:
            self._columns[letters] = sum((ord(c) - 64) * 26**n for n, c in enumerate(letters[:3][::-1])) - 1
        return self._columns[letters]

    def _string(self, item: Element) -> str:
        """Leaves out the readings that Japanese Excel keeps beside the text."""
        text = item.findtext(self._t) or "".join(run.findtext(self._t, "") for run in item.findall(self._r))
        if "_x" in text:
            text = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
        return text.replace("\r", "").strip()

    def _text(self, cell: Element) -> str:
        kind, value = cell.get("t"), cell.findtext(self._value)
        if kind == "s" and value:
            return self._strings[int(value)]
        if (inline := cell.find(self._inline)) is not None:
            return self._string(inline)
        if kind == "e":
            return _odd("", f"holds the error {value}. Mend it.")
        if not value:
            if cell.find(self._formula) is None or (kind == "str" and value is not None):
                return ""
            return _odd("", "holds a formula that was never calculated. Open the workbook, and save it.")
        if kind == "b":
            return "TRUE" if value == "1" else "FALSE"
        if kind == "d":
            return (
                value.partition("T")[2]
                if value.startswith(("T", "1899"))
                else value.removesuffix("T00:00:00")
            )
        if kind == "str":
            return value.strip()
        number = float(value)
        if (clock := self._clocks.get(cell.get("s", "0"))) and 0 <= number < 1e6:
            return self._date_or_time(number, clock)
        return str(int(number)) if number.is_integer() else f"{number:.15g}"

    def _date_or_time(self, days: float, clock: str) -> str:
        if clock == "y" and days >= 1:
            date = (self._epoch + datetime.timedelta(int(days))).isoformat()
            return _odd(date, f"was turned into the date {date}. Format it as text, and type it again.")
        minutes, milliseconds = divmod(round(days * 86_400_000), 60_000)
        shown = f"{minutes // 60}:{minutes % 60:02}"
        # Who types 1:30 means 90 seconds. Excel takes it for hours and minutes, but still shows 1:30.
        if clock == "h" and not milliseconds:
            return shown
        return f"{shown}:{milliseconds / 1000:06.3f}".removesuffix(".000")


def _elements(xml: bytes, tags: set[str]) -> Iterator[Element]:
    """Each is emptied after use, so that a large sheet is never in memory as a tree."""
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag in tags:
            yield element
            element.clear()


def _clock_styles(styles: Element) -> dict[str, str]:
    """The styles that show a date ("y"), a time with seconds ("s") or one without ("h")."""
    kinds = {str(number): kind for number, kind in _BUILT_IN.items()}
    for format in styles.iterfind("{*}numFmts/{*}numFmt"):
        code = _LITERALS.sub("", format.get("formatCode", "").lower())
        kinds[format.get("numFmtId", "")] = next(
            (kind for letter, kind in ("yy", "dy", "ss", "hh", "my") if letter in code), ""
        )
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number): kinds.get(style.get("numFmtId", ""), "") for number, style in used}


def _odd(text: str, problem: str) -> Cell:
    cell = Cell(text)
    cell.problem = problem
    return cell


def _fill_down(rows: list[Record], column: int, top: int, bottom: int) -> None:
    first, last = (
        find(rows, line, key=lambda row: row.line)
        for find, line in ((bisect_left, top), (bisect_right, bottom))
    )
    if first + 1 < last and rows[first].line == top and column < len(rows[first].cells):
        cell = _odd(rows[first].cells[column], getattr(rows[first].cells[column], "problem", ""))
        cell.is_merged = True
        for _, cells in rows[first + 1 : last]:
            cells += [""] * (column + 1 - len(cells))
            cells[column] = cell
