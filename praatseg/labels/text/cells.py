"""The cells of a CSV or TSV file.

The csv module will not do: it cannot tell a quoted space from padding, and it takes a stress mark
(SAMPA's `"a`) for an opening quote and swallows the lines after it.
"""

from __future__ import annotations

import functools
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

SEPARATORS = "\t;,|"
# A spreadsheet runs these as formulas. An apostrophe before them keeps them text.
_FORMULA = re.compile(r"'*+(?:\s*+[-=+@＝＋－＠]|[\t\n])")


class Record(NamedTuple):
    line: int
    cells: list[str]


@functools.cache
def _cell(separator: str, quotes: bool) -> re.Pattern[str]:
    mark = re.escape(separator)
    padding = "" if separator == " " else r"[ \xa0]*+"
    in_quotes = rf'{padding}"([^"]*+(?:""[^"]*+)*+)"{padding}' if quotes else "(?!)()"
    return re.compile(rf"(?:{in_quotes}|([^{mark}\n]*+))({mark}|\n|\Z)")


def split_rows(
    text: str, separator: str, *, quotes: bool = True, stray_quotes: bool = False
) -> Iterator[Record]:
    """The rows that hold something. Spaces round a cell count only inside its quotes.

    With `stray_quotes`, a quotation that opens in one row and closes in a later one leaves those rows apart.
    """
    position, line = 0, 1
    while position < len(text):
        end = text.find("\n", position)
        end = len(text) if end < 0 else end
        row, breaks = text[position:end], 0
        if quotes and '"' in row:
            cells, end = _quoted_row(text, position, separator, stray_quotes)
            breaks = text.count("\n", position, end)
        else:
            cells = list(map(str.strip, row.split(separator)))
        if any(cells):
            yield Record(line, cells)
        position, line = end + 1, line + breaks + 1


def _quoted_row(text: str, position: int, separator: str, stray_quotes: bool) -> tuple[list[str], int]:
    """The cells of the row that starts at `position`, and where it ends."""
    cells = []
    while True:
        match = _cell(separator, True).match(text, position)
        if match and stray_quotes and match[1] and _holds_rows(match[1], separator):
            match = _cell(separator, False).match(text, position)
        assert match is not None
        in_quotes, bare, end = match.groups()
        cells.append(bare.strip() if in_quotes is None else in_quotes.replace('""', '"'))
        if end != separator:
            return cells, match.start(3)
        position = match.end()


def _holds_rows(cell: str, separator: str) -> bool:
    """Whether what seems one cell of several lines is really several rows.

    In prose a space follows a comma, and the word before it is no file's name. Prose has no tabs.
    """
    later = cell.split("\n")[1:]
    if not later or separator == "\t":
        return bool(later) and "\t" in cell
    mark = re.escape(separator)
    opening = re.compile(rf"[^{mark}]*{mark}[^\s\d]|[^\s{mark}]*(?:\d|[._]\w+){mark}")
    return all(opening.match(line) for line in later if line.strip()) and any(map(str.strip, later))


def find_separator(text: str, *, stray_quotes: bool = False) -> str:
    """The separator that Excel's `sep=` line names, else the one that splits the most rows alike."""
    if hint := re.match(rf'"?sep=([{SEPARATORS}])', text, re.IGNORECASE):
        return hint[1]

    def rows_split_alike(separator: str) -> int:
        rows = itertools.islice(split_rows(text[:100_000], separator, stray_quotes=stray_quotes), 50)
        # A cell that ends in a quote was split inside its quotes.
        widths = (len(cells) for _, cells in rows if not any(cell.endswith('"') for cell in cells))
        return max(Counter(width for width in widths if width > 1).values(), default=0)

    return max(SEPARATORS, key=rows_split_alike)


def unescape_cell(cell: str) -> str:
    """Removes the apostrophe that `escape_cell` puts before a formula."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def escape_cell(text: str) -> str:
    """The text as a cell that a spreadsheet does not run, quoted if need be."""
    if _FORMULA.match(text):
        text = f"'{text}"
    if text != text.strip() or re.search(r'[\t;,|"\n]', text):
        return '"' + text.replace('"', '""') + '"'
    return text
