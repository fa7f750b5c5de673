"""Reads a dictionary as it comes: from MFA, CMUdict, WikiPron, ipa-dict, a spreadsheet or praatseg."""

import itertools
import re
from array import array
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from praatseg.core.files import PathLike
from praatseg.core.messages import listed, shown, warn
from praatseg.errors import LabelError
from praatseg.labels.text.cells import Record, find_separator, unescape_cell
from praatseg.labels.text.encoding import read_text
from praatseg.phonetics.alphabets import guess_alphabet
from praatseg.phonetics.dictionary import Dictionary
from praatseg.phonetics.entries import Entry
from praatseg.phonetics.ipa import has_ipa_letters
from praatseg.phonetics.spelling import FROM_DICTIONARY
from praatseg.transcripts.sheets import (
    MAX_BYTES,
    WORKBOOKS,
    read_workbook,
    refuse_other_documents,
    split_table,
)

#: The version of the dictionaries that praatseg writes. It stands in the heading of their last column.
VERSION = 1
HEADINGS = ("word", "pronunciation", "count", "doubt", f"source (praatseg format {VERSION})")
_SOURCE_HEADING = re.compile(r"source \(praatseg format (\d{1,9})\)", re.IGNORECASE)
_SPELLING_HEADING = re.compile(
    r"(word|letter|grapheme|spelling|orthograph|character|symbol)\w*|wort|mot|palabra", re.IGNORECASE
)
_SOUNDS_HEADING = re.compile(
    r"(ipa|sound|phone|pron[ou]nci|trans[ck]rip|(x-)?sampa|arpabet|aussprache)\w*( \(.*\))?", re.IGNORECASE
)
#: MFA gives the pronunciation's probability, and up to three more numbers for silences.
_NUMBER = r"\d*\.\d+(?:[eE]-?\d+)?|\d,\d+(?=\t)|\d+[eE]-\d+"
_NUMBERS = re.compile(rf"(?:(?:{_NUMBER}|[01])\s+){{1,4}}(?=\S)")
#: In SAMPA a bare 1 is a vowel.
_NUMBERS_BESIDE_SAMPA = re.compile(rf"(?:(?:{_NUMBER}|1(?=\t|\s+\d\.))\s+){{1,4}}(?=\S)")
_VARIANT_NUMBER = re.compile(r"(?<=.)\(\d+\)$")
_LINE = re.compile(r"^.*", re.MULTILINE)
_CONTROL = re.compile("[\0-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLED_ROWS, _MOST_TITLE_ROWS = 200, 8
_LEAST_KNOWN_SHARE = 0.6
_ADVICE = "Each line needs a word or a letter, then its sounds."


def read_dictionary(
    path: PathLike, *, alphabet: str | None = None, encoding: str | None = None
) -> Dictionary:
    """Raises `LabelError` if the file is not a dictionary."""
    path = Path(path)
    rows = _rows(path, encoding)
    entries = _Entries(rows, _layout(rows, path, alphabet))
    is_ours = entries.layout.source is not None
    dictionary = Dictionary(entries, alphabet, spellings=entries.spellings(), is_word_list=is_ours)
    if not is_ours:
        _check_sounds(dictionary, entries, rows, path)
    if entries.unspelled:
        lines = (str(rows[n].line) for n in entries.unspelled)
        warn(f"{path}: sounds with no word are left out, in line {listed(lines)}.")
    if entries.bare and not dictionary.is_letter_table and not is_ours:
        words = (f"{shown(entries[n].spelling)} (line {rows[n].line})" for n in entries.bare)
        warn(f"{path}: there is no pronunciation for {listed(words)}.")
    return dictionary


def _check_sounds(
    dictionary: Dictionary, entries: Sequence[Entry], rows: Sequence[Record], path: Path
) -> None:
    """Refuse a file whose sounds are missing, are no sounds, or stand in the column of the spellings."""
    first = {n: entries[n] for n in range(min(len(rows), _SAMPLED_ROWS)) if entries[n].sounds}
    if dictionary.known_share < _LEAST_KNOWN_SHARE:
        if not first:
            raise LabelError(f"{path}: no pronunciations found. {_ADVICE}")
        unread = (
            n for n in first if not all(p.ipa for v in dictionary.look_up(first[n].spelling) for p in v)
        )
        example = next(unread, min(first))
        raise LabelError(
            f"{path}: this does not look like a dictionary. Much of it is not IPA, ARPAbet or SAMPA, such as "
            f"{shown(first[example].sounds)} in line {rows[example].line}. {_ADVICE}"
        )
    swapped = [n for n, entry in first.items() if has_ipa_letters(entry.spelling) and " " not in entry.sounds]
    if 2 * len(swapped) > len(first) and not any(has_ipa_letters(entry.sounds) for entry in first.values()):
        raise LabelError(
            f"{path}: the sounds seem to come before the words, as in line {rows[swapped[0]].line}. "
            "Swap the columns, or head them 'pronunciation' and 'word'."
        )


def is_written_dictionary(path: Path) -> bool:
    """Whether the file is a list that `praatseg pronunciations` wrote, changed since or not."""
    try:
        return _layout(_rows(path, None), path, None).source is not None
    except LabelError:
        return False


def _rows(path: Path, encoding: str | None) -> Sequence[Record]:
    refuse_other_documents(path)
    if path.suffix.lower() in WORKBOOKS:
        return next(filter(None, read_workbook(path)), [])
    return _split(read_text(path, encoding=encoding, max_bytes=MAX_BYTES), path)


class _Lines(Sequence[Record]):
    """The lines of a text, each split only when it is read. A dictionary may have millions."""

    def __init__(self, text: str, separator: str) -> None:
        self._text, self._separator = text, separator
        self._starts = array("q", (match.start() for match in _LINE.finditer(text)))

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, index: Any) -> Any:
        match = _LINE.match(self._text, self._starts[index])
        return Record(index + 1, [cell.strip() for cell in self._cells(match[0] if match else "")])

    def cells(self) -> Iterator[list[str]]:
        """Each line's cells, perhaps with spaces round them."""
        return (self._cells(match[0]) for match in _LINE.finditer(self._text))

    def _cells(self, line: str) -> list[str]:
        # A separator lets the spelling have spaces.
        return line.split(self._separator) if self._separator in line.strip() else line.split(None, 1)


def _split(text: str, path: Path) -> Sequence[Record]:
    if _CONTROL.search(text, 0, 100_000) or text.startswith("{\\rtf"):
        raise LabelError(f"{path}: this is not a text file or a spreadsheet, so it is not a dictionary.")
    if re.match(r'\s*(\{\s*"|\[\s*\{|<\?xml)', text):
        raise LabelError(f"{path}: a dictionary in JSON or XML cannot be read. {_ADVICE}")
    # A quoted cell may have a pronunciation on each of its lines.
    start = re.sub(
        r'(?<=[\t,;])"[^"\t]{1,200}"(?=[\t,;\n])', lambda cell: cell[0].replace("\n", ";"), text[:20_000]
    )
    head = [line for line in start.split("\n") if line.strip() and not line.startswith(("#", ";;;"))]

    is_named_table = path.suffix.lower() in (".csv", ".tsv")

    def most_lines(pattern: str) -> bool:
        # A table may have a title above it.
        others = max(0.1 * len(head), min(_MOST_TITLE_ROWS, len(head) / 2) * is_named_table)
        return sum(not re.search(pattern, line) for line in head) <= others

    separator = "\t" if most_lines("\t") else find_separator("\n".join(head))
    is_table = is_named_table or separator in ",;"
    # In "to /tu/, /tə/" the comma parts two pronunciations.
    if not (is_table and most_lines(re.escape(separator))) or most_lines(r"^[^\s,;]+ +[/\[]"):
        separator = "\t"
        is_table = bool(re.search(r'\t"[^\t\n]*[,;"][^\t\n]*"$', "\n".join(head), re.MULTILINE))
    if is_table and ('"' in text or text[:4].lower() == "sep="):
        return split_table(text, separator)
    return _Lines(text, separator)


class _Layout(NamedTuple):
    """Columns count from 0. Without `sounds`, all that follows the spelling may be sounds."""

    spelling: int = 0
    sounds: int | None = None
    source: int | None = None
    numbers: re.Pattern[str] = _NUMBERS
    #: The row of the first entry, below any title and headings.
    first: int = 0


def _layout(rows: Sequence[Record], path: Path, alphabet: str | None) -> _Layout:
    for number in range(min(len(rows), _MOST_TITLE_ROWS + 1)):
        heading = rows[number].cells
        spelling, sounds, source = (
            next((n for n, cell in enumerate(heading) if pattern.fullmatch(cell)), None)
            for pattern in (_SPELLING_HEADING, _SOUNDS_HEADING, _SOURCE_HEADING)
        )
        if source is not None and int(re.sub(r"\D", "", heading[source])) > VERSION:
            raise LabelError(f"{path}: a later version of praatseg wrote this dictionary. Update praatseg.")
        if spelling is not None and sounds is not None:
            return _Layout(spelling, sounds, source, _NUMBERS_BESIDE_SAMPA, number + 1)
        if source is not None:
            raise LabelError(
                f"{path}: line {rows[number].line} needs the headings 'word' and 'pronunciation'."
            )
    rests = ["\t".join(rows[n].cells[1:]) for n in range(0, len(rows), len(rows) // _SAMPLED_ROWS + 1)]
    items = (item for rest in rests for item in _NUMBERS.sub("", rest, count=1).split())
    is_sampa = (alphabet or guess_alphabet(items)) == "sampa"
    all_have_numbers = all(_NUMBERS.match(rest) for rest in rests if rest)
    return _Layout(numbers=_NUMBERS_BESIDE_SAMPA if is_sampa and not all_have_numbers else _NUMBERS)


class _Entries(Sequence[Entry]):
    """An entry for each row. That of a heading or a comment has no spelling."""

    def __init__(self, rows: Sequence[Record], layout: _Layout) -> None:
        self._rows, self.layout = rows, layout
        #: The rows that have a word and no sounds, and sounds and no word. `spellings` finds them.
        self.bare: list[int] = []
        self.unspelled: list[int] = []

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: Any) -> Any:
        cells, layout = self._rows[index].cells, self.layout
        if not (spelling := self._spelling(index, cells)):
            return Entry("", "")
        rest = "\t".join(cells[1:]) if layout.sounds is None else unescape_cell(_cell(cells, layout.sounds))
        numbers = layout.numbers.match(rest)
        first, *others = rest[numbers.end() if numbers else 0 :].strip().partition(" # ")[0].split("\t")
        # Further columns hold notes, unless tabs part the phones or the notes are pronunciations too.
        if all(len(cell) <= 3 and " " not in cell and "/" not in cell for cell in (first, *others)):
            sounds = " ".join((first, *others)).strip()
        else:
            sounds = "; ".join(
                (first, *itertools.takewhile(lambda cell: cell[:1] == first[:1] == "/", others))
            )
        probability = float(numbers[0].split()[0].replace(",", ".")) if numbers else 1.0
        is_guess = layout.source is not None and _cell(cells, layout.source) not in ("", FROM_DICTIONARY)
        return Entry(spelling, sounds, probability, is_guess)

    def spellings(self) -> Iterator[str]:
        rows, sounds, first = self._rows, self.layout.sounds, self.layout.first
        for index, cells in enumerate(
            rows.cells() if isinstance(rows, _Lines) else (row.cells for row in rows)
        ):
            spelling = self._spelling(index, cells)
            has_sounds = any(cells[1:]) if sounds is None else _cell(cells, sounds)
            if spelling and not has_sounds:
                self.bare.append(index)
            elif has_sounds and not spelling and index >= first and not _cell(cells, self.layout.spelling):
                self.unspelled.append(index)
            yield spelling

    def _spelling(self, index: int, cells: list[str]) -> str:
        spelling = _cell(cells, self.layout.spelling)
        if index < self.layout.first or spelling.startswith((";;;", "# ", "```")) or spelling == "#":
            return ""
        if spelling.endswith(")"):
            return _VARIANT_NUMBER.sub("", spelling)
        return unescape_cell(spelling) if isinstance(self._rows, _Lines) and spelling[:1] == "'" else spelling


def _cell(cells: list[str], column: int) -> str:
    return cells[column].strip() if column < len(cells) else ""
