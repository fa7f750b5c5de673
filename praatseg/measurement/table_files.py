"""Tells our tables from other files, and an untouched table from one that a user has added to.

Beside each table lies a hidden record with a digest of its cells. The digest is of the values, and not of
the bytes, so a table that a spreadsheet program merely saved again is still untouched.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import re
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from praatseg.core.files import PathLike, remove_partial_files, write_atomically
from praatseg.core.messages import collect_warnings, listed, warn
from praatseg.core.output_file import check_output
from praatseg.errors import PraatsegError, UsageError

if TYPE_CHECKING:
    from praatseg.transcripts.sheets import Sheet

FIXED_COLUMNS = ("file", "label", "start", "end", "duration", "previous", "next")
#: All columns of the first releases but the other tiers. A tier of such a name always gets another.
RELEASED_COLUMNS = (
    *(*FIXED_COLUMNS, "tier", "checked", "f0_mean", "f0_mid", "intensity_mean", "intensity_mid"),
    *("f1_mid", "f2_mid", "f3_mid"),
)
SEPARATORS = {".csv": ",", ".tsv": "\t"}
RECORD_VERSION = 1
PLOT_TITLE = "Measured with praatseg"
#: The parts of a workbook that hold comments, charts, pictures and pivot tables.
_ADDED_PARTS = re.compile(r"xl/(?:comments|threadedComments|charts/|media/|pivot)")
_COLOURED_CELLS = re.compile(rb'patternType="solid"|<strike(?: val="(?:1|true)")? ?/>')

Lines = Iterable[Sequence[str]]


def check_table_path(path: PathLike, overwrite: bool, columns: Sequence[str] | None = None) -> None:
    """Refuse a place where a new table, with `columns` if they are known, would destroy somebody's work."""
    path = Path(path)
    if path.suffix.lower() not in (*SEPARATORS, ".xlsx"):
        raise UsageError(f"{path}: the table's name must end in .csv, .tsv or .xlsx.")
    check_output(path, "table of measurements", lambda existing: overwrite or is_table_file(existing))
    if not overwrite and columns is not None and _has_content(path):
        _check_untouched(path, _cells(path, path.read_bytes()), columns)


def check_plot_path(path: PathLike, overwrite: bool) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise UsageError(
            f"{path}: the plot is a web page, so its name must end in .html. It can save a picture."
        )

    def is_plot(existing: Path) -> bool:
        with existing.open("rb") as stream:
            return overwrite or f"<title>{PLOT_TITLE}<".encode() in stream.read(600)

    check_output(path, "plot of measurements", is_plot)


def write_table(path: PathLike, content: bytes, columns: Sequence[str], overwrite: bool) -> None:
    """Write a table and its record. An earlier table that has no record is kept under another name."""
    path = Path(path)
    check_table_path(path, overwrite)
    digests = [_digest(_cells(path, content))]
    if not overwrite and _has_content(path):
        earlier = path.read_bytes()
        cells = _cells(path, earlier)
        _check_untouched(path, cells, columns)
        # With both digests in the record, a run that is stopped between the two writes blocks no later one.
        if _recorded(path) is not None:
            digests.append(_digest(cells))
        elif _digest(cells) not in digests:
            _keep_copy(path, earlier)
    if len(digests) > 1:
        _record(path, digests)
    write_atomically(path, content)
    _record(path, digests[:1])
    remove_partial_files([path.parent])


def is_table_file(path: Path) -> bool:
    """Whether `measure` wrote this file, which a spreadsheet may have saved since."""
    with path.open("rb") as stream:
        if path.suffix.lower() != ".xlsx":
            start = re.sub(rb"[^a-z]", b"", stream.read(200))
            return start.startswith("".join(FIXED_COLUMNS).encode())
        from openpyxl import load_workbook

        try:
            header = next(load_workbook(stream, read_only=True).worksheets[0].values)
        except Exception:  # openpyxl has no common class for a damaged workbook
            return False
    return tuple(header[: len(FIXED_COLUMNS)]) == FIXED_COLUMNS


def read_sheets(path: Path, encoding: str | None = None) -> list[Sheet]:
    """The cells of a user's workbook or text table, as text."""
    from praatseg.labels.text.cells import find_separator
    from praatseg.labels.text.encoding import read_text
    from praatseg.transcripts import sheets

    sheets.refuse_other_documents(path)
    if path.suffix.lower() in sheets.WORKBOOKS:
        return sheets.read_workbook(path)
    text = read_text(path, encoding=encoding, max_bytes=sheets.MAX_BYTES)
    return [sheets.split_table(text, find_separator(text))]


def _has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


def _check_untouched(path: Path, cells: Sequence[Sequence[str]], columns: Sequence[str]) -> None:
    recorded = _recorded(path)
    if path.suffix.lower() == ".xlsx" and (addition := _workbook_addition(path)):
        change = f"it has {addition}"
    elif recorded is not None:
        change = "" if _digest(cells) in recorded else "it was changed after praatseg wrote it"
    else:
        own = {*RELEASED_COLUMNS, *columns, ""}
        added = [heading for line in cells[:1] for heading in line if heading not in own]
        change = f"the new table would lack its column {listed(added, quote=True)}" if added else ""
    if change:
        raise UsageError(
            f"{path}: {change}, so it is kept. Give another name. Or replace it with `overwrite=True`."
        )


def _workbook_addition(path: Path) -> str:
    with zipfile.ZipFile(path) as parts:
        names = parts.namelist()
        if sum(bool(re.fullmatch(r"xl/(?:work|chart)sheets/[^/]+\.xml", name)) for name in names) > 1:
            return "an added sheet"
        if any(map(_ADDED_PARTS.match, names)):
            return "an added comment or chart"
        if "xl/styles.xml" in names and _COLOURED_CELLS.search(parts.read("xl/styles.xml")):
            return "cells that somebody coloured or struck out"
    return ""


def _cells(path: Path, content: bytes) -> list[list[str]]:
    """The lines of a table of any size. A formula counts as its text, so that it differs from its result."""
    if path.suffix.lower() != ".xlsx":
        from praatseg.labels.text.cells import find_separator, split_rows

        text = content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace"
        )
        text = text.replace("\r\n", "\n")
        return [row.cells for row in split_rows(text, find_separator(text.partition("\n")[0]))]
    from io import BytesIO

    from openpyxl import load_workbook

    try:
        with collect_warnings():  # openpyxl's own, about styles
            sheet = load_workbook(BytesIO(content), read_only=True).worksheets[0]
            sheet.reset_dimensions()
            return [["" if cell is None else str(cell) for cell in line] for line in sheet.values]
    except Exception as error:  # openpyxl has no common class for a damaged workbook
        raise UsageError(
            f"{path}: the workbook is damaged. Give another name. Or replace it with `overwrite=True`."
        ) from error


def _digest(lines: Lines) -> str:
    digest = hashlib.sha256()
    for line in lines:
        if text := "\0".join(map(_canonical, line)).rstrip("\0"):
            digest.update(f"{text}\0\n".encode(errors="replace"))
    return digest.hexdigest()


def _canonical(cell: str) -> str:
    """Spreadsheets save truth values as formulas, and numbers with fewer digits or a decimal comma."""
    if cell.upper().strip("=()") in ("TRUE", "FALSE"):
        return cell.upper().strip("=()")
    with contextlib.suppress(ValueError):
        return f"{float(cell.replace(',', '.')) + 0.0:.5f}" if cell[-1:].isdigit() else cell
    return cell


def _record_path(path: Path) -> Path:
    target = path.resolve()
    return target.with_name(f".{target.name}.praatseg")


def _record(path: Path, digests: Sequence[str]) -> None:
    # Without its record a table is only treated with more care, so this is no reason to fail.
    with contextlib.suppress(PraatsegError):
        write_atomically(
            _record_path(path), json.dumps({"version": RECORD_VERSION, "cells": digests}).encode()
        )


def _recorded(path: Path) -> list[str] | None:
    """None if the record is missing, damaged, or of a later version."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        record = json.loads(_record_path(path).read_bytes())
        if record["version"] == RECORD_VERSION:
            return list(record["cells"])
    return None


def _keep_copy(path: Path, content: bytes) -> None:
    copy, number = path.with_stem(f"{path.stem} (earlier)"), 1
    while copy.exists() and copy.read_bytes() != content:
        number += 1
        copy = path.with_stem(f"{path.stem} (earlier {number})")
    write_atomically(copy, content)
    warn(f"{path}: praatseg cannot tell whether the earlier table was edited, so it is kept as {copy.name}.")
