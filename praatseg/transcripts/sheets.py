"""The rows of a workbook, or of a text table, as text."""

import io
import zipfile
from pathlib import Path

from praatseg.core.messages import collect_warnings
from praatseg.errors import LabelError
from praatseg.labels.notes import Notes
from praatseg.labels.text.cells import Record, split_rows, unescape_cell
from praatseg.labels.text.encoding import read_bytes

MAX_BYTES = 64 << 20
MAX_ROWS, MAX_COLUMNS = 1_000_000, 200
WORKBOOKS = (".xlsx", ".xlsm")
_OTHER_DOCUMENTS = {
    **dict.fromkeys((".xls", ".ods", ".numbers"), "Save it as .xlsx or as CSV UTF-8."),
    **dict.fromkeys((".doc", ".docx", ".odt", ".rtf", ".pages", ".pdf"), "Save it as plain text, in UTF-8."),
}
Sheet = list[Record]


def refuse_other_documents(path: Path) -> None:
    if advice := _OTHER_DOCUMENTS.get(path.suffix.lower()):
        raise LabelError(f"{path}: this kind of file cannot be read. {advice}")


def read_workbook(path: Path) -> list[Sheet]:
    """Each sheet's rows that hold something. A formula gives the value that Excel last computed."""
    import openpyxl

    data = read_bytes(path, Notes(str(path)), MAX_BYTES)
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > 4 * MAX_BYTES:
            raise LabelError(f"{path}: unpacked, it is over the limit of {4 * MAX_BYTES >> 20} MB. Split it.")
        sheets = []
        with collect_warnings():  # openpyxl's own, about styles
            for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some programs declare them wrongly
                rows = enumerate(sheet.iter_rows(values_only=True), 1)
                sheets.append(
                    [
                        Record(line, [_as_text(cell) for cell in row[:MAX_COLUMNS]])
                        for _, (line, row) in zip(range(MAX_ROWS), rows, strict=False)
                        if any(cell is not None for cell in row)
                    ]
                )
    except (LabelError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise LabelError(
            f"{path}: the workbook is damaged, or has a password. Save it again as .xlsx or as CSV UTF-8."
        ) from error
    return sheets


def split_table(text: str, separator: str) -> Sheet:
    """The rows of a text table. With the separator " ", a row is its first word and the rest."""
    if separator == " ":
        lines = enumerate(text.split("\n"), 1)
        return [Record(number, line.strip().split(None, 1)) for number, line in lines if line.strip()]
    rows = (
        Record(row.line, [unescape_cell(cell) for cell in row.cells]) for row in split_rows(text, separator)
    )
    return [row for row in rows if not (row.line == 1 and row.cells[0].lower().startswith("sep="))]


def _as_text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return "" if cell is None else str(cell).replace("_x000D_", "").strip()
