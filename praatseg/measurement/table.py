"""The table that `measure` gives, and its CSV, TSV and Excel files."""

from __future__ import annotations

import io
from dataclasses import dataclass
from pathlib import Path

from praatseg.core.files import PathLike
from praatseg.core.messages import explain_os_error, listed, warn
from praatseg.errors import PraatsegError, UsageError
from praatseg.labels.text.cells import escape_cell
from praatseg.measurement.table_files import SEPARATORS, check_table_path, write_table

Cell = str | float | bool | None
_EXCEL_ROWS, _EXCEL_CHARACTERS = 1_048_576, 32_767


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
    #: The name of each row's tier, also where the table has no column `tier`.
    row_tiers: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Measurements: {len(self.rows)} rows of {', '.join(self.columns)}>"

    @property
    def summary(self) -> str:
        """What was measured, as a sentence."""
        files: dict[Cell, bool] = {}
        for row in self.rows:
            files[row["file"]] = files.get(row["file"], True) and bool(row["checked"])
        return (
            f"{len(self.rows)} intervals of tier {listed(self.tiers, quote=True)} in {len(files)} "
            f"file{'s' * (len(files) != 1)}, {sum(files.values())} checked."
        )

    def to_csv(self, separator: str = ",") -> bytes:
        """UTF-8 with a byte-order mark, without which Excel garbles IPA. No label is run as a formula."""
        lines = [self.columns, *(row.values() for row in self.rows)]
        text = "".join(separator.join(map(_format_cell, line)) + "\n" for line in lines)
        return text.encode("utf-8-sig", "replace")

    def to_xlsx(self, title: str = "measurements") -> bytes:
        """An Excel workbook, in which every label has the type text."""
        from openpyxl import Workbook
        from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

        if len(self.rows) >= _EXCEL_ROWS:
            raise UsageError(f"Excel holds {_EXCEL_ROWS:,} rows, and there are more. Write a .csv file.")
        if cut := [
            row for row in self.rows if any(len(str(one)) > _EXCEL_CHARACTERS for one in row.values())
        ]:
            warn(
                f"An Excel cell holds {_EXCEL_CHARACTERS:,} characters, so a longer label is cut short, in "
                f"{listed(dict.fromkeys(row['file'] for row in cut))}. A .csv file keeps it whole."
            )
        workbook = Workbook(write_only=True)
        sheet = workbook.create_sheet(title)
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
        """Write a .csv, .tsv or .xlsx file.

        Without `overwrite`, it replaces nothing but an earlier table that nobody has changed.
        """
        check_table_path(path, overwrite)
        separator = SEPARATORS.get(Path(path).suffix.lower())
        try:
            content = self.to_csv(separator) if separator else self.to_xlsx()
        except OSError as error:  # a workbook is put together in the folder for temporary files
            raise PraatsegError(f"{path}: cannot be written: {explain_os_error(error)}") from error
        write_table(path, content, self.columns, overwrite)


def _format_cell(value: Cell) -> str:
    if isinstance(value, str):
        return escape_cell(value)
    if isinstance(value, bool):
        return str(value).upper()  # Excel and R both read these as logical
    return "" if value is None else f"{value:.9f}".rstrip("0").rstrip(".")
