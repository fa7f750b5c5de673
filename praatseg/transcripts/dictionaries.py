"""Reads a dictionary: a word list as MFA and CMUdict have it, or two columns of a spreadsheet."""

import re
from collections.abc import Iterator
from pathlib import Path

from praatseg.core.files import PathLike
from praatseg.core.messages import listed, warn
from praatseg.errors import LabelError
from praatseg.labels.text.cells import Record, find_separator
from praatseg.labels.text.encoding import read_text
from praatseg.phonetics.dictionary import Dictionary, Entry
from praatseg.transcripts.sheets import (
    MAX_BYTES,
    WORKBOOKS,
    Sheet,
    read_workbook,
    refuse_other_documents,
    split_table,
)

_SPELLING_HEADER = re.compile(
    r"(word|letter|grapheme|spelling|orthograph|character|symbol)\w*", re.IGNORECASE
)
_SOUNDS_HEADER = re.compile(r"(ipa|sound|phone|pronunciation|transcription|(x-)?sampa|arpabet)\w*", re.I)
#: MFA gives the pronunciation's probability, and up to three more for silences. A bare digit may be SAMPA.
_NUMBERS = re.compile(r"(?:(?:\d+\.\d+(?:e-?\d+)?|1(?=\t))\s+){1,4}")
_VARIANT_NUMBER = re.compile(r"(?<=.)\(\d+\)$")


def read_dictionary(
    path: PathLike, *, alphabet: str | None = None, encoding: str | None = None
) -> Dictionary:
    """Raises `LabelError` if the file has no entries."""
    path = Path(path)
    refuse_other_documents(path)
    if path.suffix.lower() in WORKBOOKS:
        rows = next(filter(None, read_workbook(path)), [])
    else:
        rows = _split(read_text(path, encoding=encoding, max_bytes=MAX_BYTES), path)
    entries = list(_entries(rows))
    if not any(entry.sounds for entry in entries):
        raise LabelError(
            f"{path}: no pronunciations found. Each line needs a word or a letter, then its sounds."
        )
    dictionary = Dictionary(entries, alphabet)
    if not dictionary.is_letter_table and (bare := [entry.spelling for entry in entries if not entry.sounds]):
        warn(f"{path}: there is no pronunciation for {listed(bare, quote=True)}.")
    return dictionary


def _split(text: str, path: Path) -> Sheet:
    head = [line for line in text[:20_000].split("\n") if line.strip() and not line.startswith(("#", ";;;"))]
    separator = find_separator("\n".join(head))
    is_table = path.suffix.lower() in (".csv", ".tsv") or separator in ",;"
    if is_table and sum(separator in line for line in head) >= 0.9 * len(head):
        return split_table(text, separator)
    # A tab lets the spelling have spaces.
    lines = enumerate(text.split("\n"), 1)
    return [
        Record(n, line.strip().split("\t" if "\t" in line else None, 1)) for n, line in lines if line.strip()
    ]


def _entries(rows: Sheet) -> Iterator[Entry]:
    spelling_column, sounds_column = 0, None
    if rows:
        header = rows[0].cells
        spellings = [n for n, cell in enumerate(header) if _SPELLING_HEADER.fullmatch(cell)]
        sounds = [n for n, cell in enumerate(header) if _SOUNDS_HEADER.fullmatch(cell.split("\t")[0])]
        if spellings and sounds:
            spelling_column, sounds_column, rows = spellings[0], sounds[0], rows[1:]
    for _, cells in rows:
        spelling = cells[spelling_column] if spelling_column < len(cells) else ""
        if not spelling or spelling.startswith(";;;") or spelling == "#":
            continue
        rest = "\t".join(cells[1:] if sounds_column is None else cells[sounds_column : sounds_column + 1])
        numbers = _NUMBERS.match(rest)
        pronunciation = rest[numbers.end() if numbers else 0 :].strip().partition(" # ")[0].split("\t")
        # Further columns hold notes, unless tabs part the phones.
        is_phones = all(len(cell) <= 3 and " " not in cell for cell in pronunciation)
        yield Entry(
            _VARIANT_NUMBER.sub("", spelling),
            " ".join(pronunciation if is_phones else pronunciation[:1]).strip("/[] "),
            float(numbers[0].split()[0]) if numbers else 1.0,
        )
