"""One table of transcriptions for a corpus: which sound each row names, and what the rows say together."""

from __future__ import annotations

import functools
import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from praatseg.core.files import PathLike
from praatseg.core.messages import collect_warnings, listed, warn
from praatseg.core.namesakes import folded
from praatseg.errors import LabelError, PraatsegError
from praatseg.labels.text.cells import Record, find_separator
from praatseg.labels.text.encoding import read_text
from praatseg.labels.utterances import Utterance
from praatseg.transcripts import headings
from praatseg.transcripts.columns import Columns, cell_at
from praatseg.transcripts.headings import find_column
from praatseg.transcripts.rows import TITLE_ROWS, Row, read_row
from praatseg.transcripts.sheets import (
    MAX_BYTES,
    WORKBOOKS,
    Sheet,
    read_workbook,
    refuse_other_documents,
    split_table,
    table_rows,
)
from praatseg.transcripts.sound_index import SoundIndex

TABLE_EXTENSIONS = (".csv", ".tsv", *WORKBOOKS)
#: A large table's layout is told from its first rows, and from those that mention some of the sounds.
_SAMPLED_ROWS, _SAMPLED_CHARACTERS, _SAMPLED_SOUNDS = 5_000, 500_000, 20
_NAMES_SHOWN = 5


@dataclass
class Table:
    """The rows that name the sounds in hand. Of the others, which may be a million, little is kept."""

    index: SoundIndex
    #: The texts of the first rows, whichever sounds they are for.
    texts: list[str] = field(default_factory=list)
    _by_depth: dict[Path, dict[int, list[Row]]] = field(default_factory=dict)
    _unused: list[str] = field(default_factory=list)
    _unused_count: int = 0

    @classmethod
    def of_mapping(cls, texts: Mapping[PathLike, str], index: SoundIndex) -> Table:
        table = cls(index, [str(text) for text in texts.values()])
        for name, text in texts.items():
            table.add(str(name), functools.partial(Row, Utterance(str(text)), f"'{name}'"))
        table.warn_of_unused("transcripts")
        return table

    def rows_of(self, sound: Path) -> list[Row]:
        """Those that name the most of the sound's folders."""
        own = self._by_depth.get(sound)
        return own[max(own)] if own else []

    def add(self, name: str, read: Callable[[], Row]) -> bool:
        """Reads the row if `name` is that of a sound, and says whether it is."""
        sounds, depth = self.index.find(name)
        if not sounds:
            self._unused_count += 1
            if len(self._unused) < _NAMES_SHOWN:
                self._unused.append(name)
            return False
        row = read()
        # Where each speaker has a folder, the speaker says which of the namesakes is meant.
        speaker = folded(row.utterance.speaker) if len(sounds) > 1 else ""
        if own := [one for one in sounds if speaker and speaker in map(folded, one.absolute().parent.parts)]:
            sounds, depth = own, depth + 1
        for sound in sounds:
            self._by_depth.setdefault(sound, defaultdict(list))[depth].append(row)
        return True

    def warn_of_unused(self, source: object) -> None:
        if count := self._unused_count:
            names = listed(self._unused, _NAMES_SHOWN, quote=True)
            if count > _NAMES_SHOWN:
                names = f"{', '.join(map(repr, self._unused))} and {count - _NAMES_SHOWN} more"
            warn(f"{source}: {'1 row has' if count == 1 else f'{count} rows have'} no sound: {names}.")


class _Reading(NamedTuple):
    """One sheet of a workbook, or a text table as one separator splits it."""

    separator: str
    sample: Sheet
    rows: Callable[[], Iterable[Record]]


def read_table(path: Path, index: SoundIndex, *, spelling: bool, encoding: str | None) -> Table | None:
    """None if no cell names one of the sounds. Rows with no sound are warned of.

    Args:
        path: A workbook, or text with tabs, semicolons, commas or a space after each name.
        index: The sounds show which sheet, separator and column are meant.
        spelling: Prefer a column of ordinary spelling to one of IPA.
        encoding: That of a text table; detected by default.
    """
    refuse_other_documents(path)
    found = [(*_file_column(each.sample, index), each) for each in _readings(path, encoding, index)]
    found = sorted((each for each in found if each[0]), key=lambda each: -each[0])
    table, failures = Table(index), []
    chosen = found if path.suffix.lower() in WORKBOOKS else found[:1]
    for _, file, reading in chosen:
        header, body = _split_off_header(reading.sample, file, index)
        try:
            columns = Columns.find(header, body, file=file, separator=reading.separator, spelling=spelling)
        except LabelError as error:  # another sheet may list the files for another purpose
            failures.append(LabelError(f"{path}: {error}"))
        else:
            _add_rows(table, reading.rows(), file, columns, path)
    if failures and len(failures) == len(chosen):
        raise failures[0]
    table.warn_of_unused(path)
    return table if chosen else None


def is_transcript_table(path: PathLike, sounds: Sequence[Path] = ()) -> bool:
    """Whether the file is a table of texts for many sounds, and not a label file or a table of measurements.

    Its headings show that. If it has none that are known, a column must name some of `sounds`.
    """
    path, index = Path(path), SoundIndex(sounds)
    if path.suffix.lower() not in TABLE_EXTENSIONS:
        return False
    try:
        with collect_warnings():
            samples = [reading.sample for reading in _readings(path, None, index) if reading.separator != " "]
    except PraatsegError:
        return False
    for sample in samples:
        tops = [cells for _, cells in sample[:TITLE_ROWS] if len(cells) > 1]
        if any({"label", "start"} <= set(map(folded, cells)) for cells in tops):
            return False
        texts = headings.text_headings(spelling=False)[:-1]
        if any(None not in (find_column(cells, headings.FILE), find_column(cells, texts)) for cells in tops):
            return True
        if sounds and _file_column(sample, index)[0]:
            return True
    return False


def _readings(path: Path, encoding: str | None, index: SoundIndex) -> list[_Reading]:
    """A workbook's sheets, or a text split by each separator that it may have, the likeliest first."""
    if path.suffix.lower() in WORKBOOKS:
        return [_Reading("", _sample(sheet, index), sheet.__iter__) for sheet in read_workbook(path)]
    text = read_text(path, encoding=encoding, max_bytes=MAX_BYTES)
    head = text if len(text) <= _SAMPLED_CHARACTERS else text[:_SAMPLED_CHARACTERS].rpartition("\n")[0]
    sample = "\n".join([head, *_lines_that_mention(index.stems, text, len(head))])
    return [
        _Reading(mark, _sample(split_table(sample, mark), index), functools.partial(table_rows, text, mark))
        for mark in dict.fromkeys([find_separator(head, stray_quotes=True), "\t", ";", ",", " "])
        if mark in head[:10_000]
    ]


def _lines_that_mention(stems: Sequence[str], text: str, start: int) -> Iterator[str]:
    """A few lines of each block after `start` that have one of the names as a whole word, case-folded."""
    names = [stem.lstrip("0") or stem for stem in stems[:: len(stems) // _SAMPLED_SOUNDS + 1]]
    patterns = [re.compile(rf"{re.escape(name)}(?!\w)(?<![^\W0]{re.escape(name)})") for name in names]
    while patterns and start < len(text):
        end = text.find("\n", start + _SAMPLED_CHARACTERS) + 1 or len(text)
        block, start = folded(text[start:end]) + "\n", end
        for pattern in patterns:
            for match in itertools.islice(pattern.finditer(block), 20):
                yield block[block.rfind("\n", 0, match.start()) + 1 : block.find("\n", match.end())]


def _sample(sheet: Sheet, index: SoundIndex) -> Sheet:
    """The first rows and, if they name no sound, the first that does."""
    head = sheet[:_SAMPLED_ROWS]
    if len(head) == len(sheet) or not index.stems or _file_column(head, index)[0]:
        return head
    naming = (row for row in sheet[_SAMPLED_ROWS:] if any(index.find(cell)[0] for cell in row.cells if cell))
    return [*head, *itertools.islice(naming, 1)]


def _file_column(sheet: Sheet, index: SoundIndex) -> tuple[int, int]:
    """How many sounds the column that names the most of them names, and its number."""
    tops = [cells for _, cells in sheet[:TITLE_ROWS] if len(cells) > 1]
    headed = {find_column(cells, headings.FILE) for cells in tops}
    # A time of 2 s does not name 2.wav, and beside a column of files nor does any other number.
    timed = {find_column(cells, own) for cells in tops[:1] for own in (headings.START, headings.END)}
    files = find_column(tops[0], headings.SURELY_FILE) if tops else None
    named: dict[int, set[Path]] = defaultdict(set)
    for _, cells in sheet:
        for number, cell in enumerate(cells if len(cells) > 1 else ()):
            is_other = number in timed or (files is not None and number not in headed)
            if cell and len(cell) < 1000 and not (is_other and cell.isdecimal()):
                named[number].update(index.find(cell)[0])
    # In a word list, the words may be the files' names too.
    best = max(named, key=lambda number: (len(named[number]), number in headed, -number), default=0)
    return len(named[best]), best


def _split_off_header(sheet: Sheet, file: int, index: SoundIndex) -> tuple[list[str], Sheet]:
    """The headings, if there are any above the first row that names a sound, and the rows below them."""
    first = next(n for n, (_, cells) in enumerate(sheet) if index.find(cell_at(cells, file))[0])
    texts = headings.text_headings(spelling=False)
    for number, (_, cells) in enumerate(sheet[: min(first, TITLE_ROWS)]):
        name, others = cell_at(cells, file), [cell * (n != file) for n, cell in enumerate(cells)]
        heads_files = find_column([name], headings.FILE) is not None
        heads_text = find_column(others, texts) is not None
        # A row for a sound that is not there may look like headings, but its name mostly has a number.
        if name and any(others) and (heads_files or heads_text) and not any(map(str.isdigit, name)):
            return cells, sheet[number + 1 :]
    return [], sheet


def _add_rows(table: Table, records: Iterable[Record], file: int, columns: Columns, path: Path) -> None:
    name, is_used, latest, nameless = "", False, Utterance(""), []
    for line, cells in records:
        if line < columns.first_line:
            continue
        if len(table.texts) < _SAMPLED_ROWS:
            table.texts.append(columns.text_of(cells))
        if own := cell_at(cells, file):
            name = own
        elif not columns.text_of(cells):
            continue
        elif not (name and read_row(line, cells, columns).utterance.start > latest.start):
            # With later times, the row goes on with the sound above, as a merged cell does in a CSV file.
            nameless.append(str(line))
            continue
        is_used = table.add(name, functools.partial(read_row, line, cells, columns, file))
        if is_used and table.index.is_guess(name):
            warn(f"{path}: the date {name} was taken for the name of {table.index.find(name)[0][0].name}.")
        latest = (
            read_row(line, cells, columns).utterance
            if is_used and columns.start is not None
            else Utterance("")
        )
    if nameless:
        warn(f"{path}: there is text but no file's name in row {listed(nameless, 5)}, so it was not used.")
