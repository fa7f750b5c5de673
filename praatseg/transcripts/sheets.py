"""The rows of a workbook, or of a text table, as text."""

from collections.abc import Iterator
from pathlib import Path

from praatseg.errors import LabelError
from praatseg.labels.notes import Notes, warn
from praatseg.labels.text.cells import Record, split_rows, unescape_cell
from praatseg.labels.text.encoding import read_bytes
from praatseg.transcripts.workbooks import read_sheets

MAX_BYTES = 64 << 20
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
    """Each visible sheet's rows that hold something. A formula gives the value that Excel last computed.

    A merged cell is repeated in each of its rows. An error, such as #N/A, is an empty `workbooks.Cell`.
    """
    notes = Notes(str(path))
    sheets = read_sheets(read_bytes(path, notes, MAX_BYTES), notes)
    warn(notes.gathered)
    return sheets


def split_table(text: str, separator: str) -> Sheet:
    """The rows of a text table. With the separator " ", a row is its first word and the rest."""
    return list(table_rows(text, separator))


def table_rows(text: str, separator: str) -> Iterator[Record]:
    """As `split_table`, one row at a time."""
    if separator == " ":
        lines = split_rows(text, "\n", quotes=False)
        yield from (Record(line, cells[0].split(None, 1)) for line, cells in lines)
        return
    has_apostrophes = "'" in text
    for row in split_rows(text, separator, stray_quotes=True):
        if row.line > 1 or not row.cells[0].lower().startswith("sep="):
            if has_apostrophes:
                row.cells[:] = [unescape_cell(cell) if cell[:1] == "'" else cell for cell in row.cells]
            yield row
