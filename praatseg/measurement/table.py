"""The table that `measure` gives, and its CSV, TSV and Excel files."""

from __future__ import annotations

import io
import re
from dataclasses import dataclass
from pathlib import Path

from praatseg.core.files import PathLike, write_atomically
from praatseg.core.messages import listed
from praatseg.core.output_file import check_output
from praatseg.errors import UsageError
from praatseg.labels.text.cells import escape_cell

Cell = str | float | bool | None

FIXED_COLUMNS = ("file", "label", "start", "end", "duration", "previous", "next")
_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_EXCEL_ROWS = 1_048_576


@dataclass(frozen=True, repr=False)
class Measurements:
    """One row for each labelled interval. `pandas.DataFrame(measurements.rows)` makes a data frame of it."""

    columns: tuple[str, ...]
    #: Each has every column. Times are seconds, and a value that is undefined is None.
    rows: list[dict[str, Cell]]
    #: The names of the tiers that were measured.
    tiers: tuple[str, ...] = ()
    #: A message for each file that could not be measured in full.
    problems: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Measurements: {len(self.rows)} rows of {', '.join(self.columns)}>"

    @property
    def summary(self) -> str:
        """What was measured, as a sentence."""
        files = {row["file"]: row["checked"] for row in self.rows}
        return (
            f"{len(self.rows)} intervals of tier {listed(self.tiers, quote=True)} in {len(files)} "
            f"file{'s' * (len(files) != 1)}, {sum(map(bool, files.values()))} checked."
        )

    def to_csv(self, separator: str = ",") -> bytes:
        """UTF-8 with a byte-order mark, without which Excel garbles IPA. No label is run as a formula."""
        lines = [self.columns, *(row.values() for row in self.rows)]
        text = "".join(separator.join(map(_format_cell, line)) + "\n" for line in lines)
        return text.encode("utf-8-sig", "replace")

    def to_xlsx(self) -> bytes:
        """An Excel workbook, in which every label has the type text."""
        from openpyxl import Workbook
        from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

        if len(self.rows) >= _EXCEL_ROWS:
            raise UsageError(f"Excel holds {_EXCEL_ROWS:,} rows, and there are more. Write a .csv file.")
        workbook = Workbook(write_only=True)
        sheet = workbook.create_sheet("measurements")
        sheet.freeze_panes = "A2"

        def typed(value: Cell) -> object:
            if not isinstance(value, str) or not value:
                return None if value == "" else value
            cell = WriteOnlyCell(
                sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value.encode(errors="replace").decode())
            )
            cell.data_type = "s"  # else a leading = makes a formula
            return cell

        for line in (self.columns, *(row.values() for row in self.rows)):
            sheet.append([typed(value) for value in line])
        stream = io.BytesIO()
        workbook.save(stream)
        return stream.getvalue()

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write a .csv, .tsv or .xlsx file. Only an earlier table is replaced, unless with `overwrite`."""
        check_table_path(path, overwrite)
        separator = _SEPARATORS.get(Path(path).suffix.lower())
        write_atomically(path, self.to_csv(separator) if separator else self.to_xlsx())


def _format_cell(value: Cell) -> str:
    if isinstance(value, str):
        return escape_cell(value)
    if isinstance(value, bool):
        return str(value).upper()  # Excel and R both read these as logical
    return "" if value is None else f"{value:.9f}".rstrip("0").rstrip(".")


def check_table_path(path: PathLike, overwrite: bool) -> None:
    if Path(path).suffix.lower() not in (*_SEPARATORS, ".xlsx"):
        raise UsageError(f"{path}: the table's name must end in .csv, .tsv or .xlsx.")
    check_output(path, "table of measurements", lambda existing: overwrite or is_table_file(existing))


def is_table_file(path: Path) -> bool:
    """Whether `measure` wrote this file, which a spreadsheet may have saved since."""
    with path.open("rb") as stream:
        if path.suffix.lower() != ".xlsx":
            return re.sub(rb"[^a-z]", b"", stream.read(200)).startswith("".join(FIXED_COLUMNS).encode())
        from openpyxl import load_workbook

        try:
            header = next(load_workbook(stream, read_only=True).worksheets[0].values)
        except Exception:  # openpyxl has no common class for a damaged workbook
            return False
    return tuple(header[: len(FIXED_COLUMNS)]) == FIXED_COLUMNS
