"""Reads a word list: the lines of a text file, or the rows of a table that may have further columns."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from praatseg.core.messages import collect_warnings, listed, warn
from praatseg.core.namesakes import folded, namesakes
from praatseg.corpus.finding import find_labels
from praatseg.errors import LabelError
from praatseg.labels.text.cells import find_separator
from praatseg.labels.text.encoding import read_text
from praatseg.labels.utterances import MAX_CHARACTERS, WordList
from praatseg.transcripts import headings
from praatseg.transcripts.columns import cell_at
from praatseg.transcripts.finding import Transcripts, files_by_sound
from praatseg.transcripts.reading import read_utterances
from praatseg.transcripts.rows import TITLE_ROWS
from praatseg.transcripts.sheets import WORKBOOKS, Sheet, read_workbook, refuse_other_documents, split_table
from praatseg.transcripts.sound_index import SoundIndex

#: Of several lists with a sound's name, the first is used.
LIST_EXTENSIONS = (".txt", ".lab", ".xlsx", ".xlsm", ".csv", ".tsv", ".docx")
#: The search takes time in proportion to the items times the sound.
MAX_ITEMS, MAX_ITEM_CHARACTERS, MAX_COLUMNS = 5000, 300, 30
_ITEM_HEADINGS = ("item", "items", "stimulus", "stimuli", "target", "lexeme")
_NUMBERING = re.compile(r"^\d+[.)]\s+")
#: A column with such a heading would make a tier that passes for one of the aligner's own.
_TAKEN = re.compile(r"(?:^|\W)(?:words?|phones?|items|doubts|stress|strength|refined)$", re.IGNORECASE)


class ListFinder:
    """The word list for each of `sounds`.

    Args:
        sounds: All the sounds of the call.
        transcripts: One list for all, a folder of lists, or texts by name. None: beside each sound.
        spelling: Prefer a column of ordinary spelling to one of IPA.
        encoding: That of the text; detected by default.
    """

    def __init__(
        self, sounds: Sequence[Path], transcripts: Transcripts | None, *, spelling: bool, encoding: str | None
    ) -> None:
        self._spelling, self._encoding, self._index = spelling, encoding, SoundIndex(sounds)
        self._is_beside = transcripts is None
        self._files: dict[Path, list[Path]] = {}
        self._lists: dict[Path, WordList] = {}
        if isinstance(transcripts, Mapping):
            for name, text in transcripts.items():
                self._lists |= dict.fromkeys(self._index.find(str(name))[0], list_of_lines(text, name))
        elif transcripts is not None and (place := Path(transcripts)).is_dir():
            with collect_warnings():  # of label files that are passed over
                files = [path for path, _ in find_labels(place, extensions=LIST_EXTENSIONS)]
            self._files = files_by_sound(files, place, self._index)
        elif transcripts is not None:
            whole = read_word_list(Path(transcripts), spelling=spelling, encoding=encoding)
            self._lists = self._by_sound(whole, sounds)
            self._files = {sound: [Path(transcripts)] for sound in self._lists}

    def word_list(self, sound: Path) -> WordList:
        """Raises `LabelError` if the sound has none."""
        if sound in self._lists:
            return self._lists[sound]
        if (path := self.source(sound)) is None:
            raise LabelError(
                f"{sound}: it has no word list. Put it in {sound.stem}.txt beside the sound, one item to a "
                "line. Or name one list for all sounds with `transcripts=`."
                if self._is_beside
                else f"{sound}: it has no word list, since `transcripts=` has none for '{sound.stem}'."
            )
        return read_word_list(path, spelling=self._spelling, encoding=self._encoding)

    def source(self, sound: Path) -> Path | None:
        """The file that has the sound's list. None if there is none, or the lists were given by name."""
        files = namesakes(sound, LIST_EXTENSIONS) if self._is_beside else self._files.get(sound, [])
        if len(files) > 1:
            files = sorted(files, key=lambda each: LIST_EXTENSIONS.index(each.suffix.lower()))
        return next(iter(files), None)

    def _by_sound(self, whole: WordList, sounds: Sequence[Path]) -> dict[Path, WordList]:
        """A column that names the sounds gives each its own rows, as when every speaker had another order."""
        column = headings.find_column(whole.headings, headings.FILE)
        if column is None:
            return dict.fromkeys(sounds, whole)
        rows: dict[Path, list[tuple[str, ...]]] = {}
        for row in whole.rows:
            for sound in self._index.find(row[column + 1])[0] if row[column + 1] else ():
                rows.setdefault(sound, []).append(row[: column + 1] + row[column + 2 :])
        # A column "id" or "name" may number the items, and so happen to name a sound such as 1.wav.
        if not rows or {"id", "name"} & set(headings.words_of(whole.headings[column])):
            return dict.fromkeys(sounds, whole)
        others = whole.headings[:column] + whole.headings[column + 1 :]
        return {sound: WordList(tuple(own), others) for sound, own in rows.items()}


def read_word_list(path: Path, *, spelling: bool, encoding: str | None) -> WordList:
    """Raises `LabelError` if the list is empty or too long, or its column of items is not clear."""
    suffix = path.suffix.lower()
    if suffix == ".docx":
        return list_of_lines("\n".join(each.text for each in read_utterances(path, encoding)), path)
    refuse_other_documents(path)
    if suffix in WORKBOOKS:
        sheets = [sheet for sheet in read_workbook(path) if sheet]
        sheets.sort(key=lambda sheet: _find_header(sheet, spelling) is None)
        if len(sheets) > 1 and _find_header(sheets[1], spelling):
            warn(f"{path}: several sheets have a word list, and only the first is used.")
        return _list_of_rows(sheets[0] if sheets else [], path, spelling)
    text = read_text(path, encoding=encoding, max_bytes=4 * MAX_CHARACTERS)
    if "\0" in text or text.startswith("{\\rtf"):
        raise LabelError(f"{path}: it is not plain text. Save it as plain text, in UTF-8.")
    if suffix in (".csv", ".tsv"):
        return _list_of_rows(split_table(text, find_separator(text, stray_quotes=True)), path, spelling)
    if re.search(r"[^\s\d.)]\s*\t *\S", text):
        return _list_of_rows(split_table(text, "\t"), path, spelling)
    return list_of_lines(text, path)


def list_of_lines(text: str, place: object) -> WordList:
    """Each line is an item, without a number before it.

    >>> list_of_lines("1. cat\\n\\n2. big dog", "list").rows
    (('cat',), ('big dog',))
    """
    lines = (re.sub(r"^\d+\t", "", line.strip()) for line in text.splitlines())
    return _checked(WordList(tuple((_NUMBERING.sub("", line).strip(),) for line in lines if line)), place)


def _find_header(sheet: Sheet, spelling: bool) -> tuple[int, int] | None:
    """The row that has the headings, and the column that has the items."""
    wanted = (*headings.text_headings(spelling=spelling), *_ITEM_HEADINGS)
    width = max((sum(map(bool, cells)) for _, cells in sheet[:TITLE_ROWS]), default=0)
    for number, (_, cells) in enumerate(sheet[: TITLE_ROWS if width > 1 else 1]):
        column = headings.find_column(cells, wanted, headings.PHONETIC if spelling else headings.ORTHOGRAPHY)
        # A title, such as "Word list", stands alone in its row.
        if column is not None and sum(map(bool, cells)) >= min(width, 2):
            return number, column
    return None


def _list_of_rows(sheet: Sheet, path: Path, spelling: bool) -> WordList:
    top, column = _find_header(sheet, spelling) or (-1, -1)
    header, body = sheet[top].cells if top >= 0 else [], sheet[top + 1 :]
    filled = sorted({number for _, cells in body for number, cell in enumerate(cells) if cell.strip()})
    if top < 0:
        wordy = [n for n in filled if not all(re.fullmatch(r"[\d.)]*", cell_at(c, n)) for _, c in body)]
        if len(wordy) > 1:
            raise LabelError(
                f"{path}: which column holds the items that were said? Add a first row of headings, with "
                f"'{'word' if spelling else 'ipa'}' above that column."
            )
        column, filled = wordy[0] if wordy else 0, []
    others = [number for number in filled if number != column]
    if len(others) > MAX_COLUMNS:
        raise LabelError(
            f"{path}: it has more than the limit of {MAX_COLUMNS} columns. Each would be a tier."
        )
    if blank := [line for line, cells in body if any(cells) and not cell_at(cells, column).strip()]:
        warn(f"{path}: there is no item in row {listed(blank, 5)}, so nothing is looked for there.")
    rows = (tuple(" ".join(cell_at(cells, n).split()) for n in (column, *others)) for _, cells in body)
    names = _tier_headings([cell_at(header, number) or f"column {number + 1}" for number in others])
    return _checked(WordList(tuple(row for row in rows if row[0]), names), path)


def _tier_headings(cells: Sequence[str]) -> tuple[str, ...]:
    """Headings that can each end the name of a different tier."""
    names: dict[str, str] = {}
    for cell in cells:
        name = " ".join(cell.split())[:60]
        while _TAKEN.search(name) or folded(name) in names:
            name += " (list)"
        names[folded(name)] = name
    return tuple(names.values())


def _checked(word_list: WordList, place: object) -> WordList:
    if not word_list.rows:
        raise LabelError(f"{place}: the word list is empty. Write one item on each line.")
    if len(word_list.rows) > MAX_ITEMS:
        raise LabelError(f"{place}: the word list has more than the limit of {MAX_ITEMS:,} items. Split it.")
    if max(len(row[0]) for row in word_list.rows) > MAX_ITEM_CHARACTERS:
        raise LabelError(
            f"{place}: an item has more than the limit of {MAX_ITEM_CHARACTERS} characters. Write one item "
            "on each line. For a running text, leave out `word_list=True`."
        )
    return word_list
