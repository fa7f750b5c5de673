"""One table of transcriptions for a corpus: which columns to read, and which sound each row names."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path, PurePath
from typing import NamedTuple

from praatseg.core.files import PathLike
from praatseg.core.messages import collect_warnings, listed
from praatseg.core.namesakes import SOUND_EXTENSIONS, folded
from praatseg.errors import LabelError, PraatsegError
from praatseg.labels.text.cells import find_separator
from praatseg.labels.text.encoding import read_text
from praatseg.labels.text.numbers import parse_number
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.sheets import (
    MAX_BYTES,
    WORKBOOKS,
    Sheet,
    read_workbook,
    refuse_other_documents,
    split_table,
)

TABLE_EXTENSIONS = (".csv", ".tsv", *WORKBOOKS)
#: Words of a column's heading, best first.
_FILE_HEADINGS = (
    *("file", "filename", "files", "soundfile", "audiofile", "wavfile", "sound", "audio", "wav", "recording"),
    *("path", "clip", "datei", "dateiname", "fichier", "archivo", "arquivo", "plik", "файл", "name", "id"),
)
_ANY_TEXT = (
    *("transcription", "transcriptions", "transcript"),
    *("transkription", "transcripción", "транскрипция"),
)
_PHONETIC = (
    *("ipa", "api", "sampa", "xsampa", "arpabet"),
    *("phonetic", "phones", "phonemic", "phonemes", "pronunciation"),
)
_SPELLING = (
    *("orthography", "orthographic", "spelling", "text", "sentence", "utterance", "prompt", "words"),
    *("word", "texte", "texto", "текст", "phrase", "form", "label"),
)
_SPEAKER = (
    *("speaker", "talker", "participant", "spk", "spkr", "sprecher", "sprecherin", "locuteur", "hablante"),
    *("falante", "parlante", "spreker", "говорящий", "диктор"),
)
_START, _END = ("start", "begin", "onset", "tmin", "xmin"), ("end", "stop", "offset", "tmax", "xmax")
_OWN_EXTENSIONS = (*SOUND_EXTENSIONS, ".txt", ".lab", ".textgrid")
_TITLE_ROWS = 10


class Row(NamedTuple):
    """`place` says where it stands, for messages."""

    name: str
    utterance: Utterance
    place: str


class SoundIndex:
    """Finds the sounds that a table's cell names.

    A name may have an extension and any of the folders above it, in any letter case. A name without folders
    serves the sounds of that name in every folder, as when several speakers read one list.
    """

    def __init__(self, sounds: Iterable[Path]) -> None:
        self._by_stem: dict[str, list[tuple[Path, list[str]]]] = defaultdict(list)
        self._by_number: dict[float, set[str]] = defaultdict(set)
        for sound in sounds:
            stem = folded(sound.stem)
            self._by_stem[stem].append((sound, [folded(part) for part in sound.absolute().parts[-2::-1]]))
            if re.fullmatch(r"[0-9]{1,15}", stem):
                self._by_number[int(stem)].add(stem)

    def find(self, name: str) -> tuple[list[Path], int]:
        """The sounds, and how many of the name's folders they lie in."""
        *folders, stem = re.split(r"[/\\]", folded(name.strip()))
        if stem not in self._by_stem and PurePath(stem).suffix in _OWN_EXTENSIONS:
            stem = stem.rpartition(".")[0]
        if stem not in self._by_stem and re.fullmatch(r"[0-9]{1,15}", stem):
            # Excel makes 7 of 007.
            stems = self._by_number.get(int(stem), set())
            stem = min(stems) if len(stems) == 1 else stem
        depths = {sound: _shared(folders[::-1], own) for sound, own in self._by_stem.get(stem, ())}
        deepest = max(depths.values(), default=0)
        if folders and not deepest and len(depths) > 1:
            return [], 0
        return [sound for sound, depth in depths.items() if depth == deepest], deepest


def _shared(folders: Sequence[str], others: Sequence[str]) -> int:
    pairs = list(zip(folders, others, strict=False))
    return next((depth for depth, (one, other) in enumerate(pairs) if one != other), len(pairs))


def mapping_rows(texts: Mapping[PathLike, str]) -> list[Row]:
    return [Row(str(name), Utterance(str(text)), f"'{name}'") for name, text in texts.items()]


def read_rows(path: Path, sounds: SoundIndex, *, spelling: bool, encoding: str | None) -> list[Row]:
    """The rows of a table; none if no cell of it names one of the sounds.

    Args:
        path: A workbook, or text with tabs, semicolons, commas or a space after each name.
        sounds: They show which sheet, separator and column are meant.
        spelling: Prefer a column of ordinary spelling to one of IPA.
        encoding: That of a text table; detected by default.
    """
    refuse_other_documents(path)
    found = [(*_file_column(sheet, sounds), separator, sheet) for separator, sheet in _sheets(path, encoding)]
    matches, file_column, separator, _ = max(found, key=lambda each: each[0], default=(0, 0, "", []))
    if not matches:
        return []
    if separator:
        chosen = [next(each for each in found if each[0] == matches)]
    else:
        chosen = [each for each in found if each[0]]
    rows, failure = [], None
    for _, file_column, separator, sheet in sorted(chosen, key=lambda each: -each[0]):
        try:
            rows += _rows(sheet, file_column, separator, sounds, spelling, path)
        except LabelError as error:  # another sheet may list the files for another purpose
            failure = failure or error
    if failure and not rows:
        raise failure
    return rows


def is_transcript_table(path: PathLike) -> bool:
    """Whether the file is a table with a heading for files and one for text, and so not a label file."""
    path = Path(path)
    if path.suffix.lower() not in TABLE_EXTENSIONS:
        return False
    try:
        with collect_warnings():
            sheets = _sheets(path, None)
    except PraatsegError:
        return False
    return any(
        _column(cells, _FILE_HEADINGS) is not None
        and _column(cells, _ANY_TEXT + _PHONETIC + _SPELLING[:-1]) is not None
        for _, sheet in sheets
        for _, cells in sheet[:_TITLE_ROWS]
        if len(cells) > 1
    )


def _sheets(path: Path, encoding: str | None) -> list[tuple[str, Sheet]]:
    """A workbook's sheets, or a text split by each separator that it may have, the likeliest first."""
    if path.suffix.lower() in WORKBOOKS:
        return [("", sheet) for sheet in read_workbook(path)]
    text = read_text(path, encoding=encoding, max_bytes=MAX_BYTES)
    separators = dict.fromkeys([find_separator(text), "\t", ";", ",", " "])
    return [(mark, split_table(text, mark)) for mark in separators if mark in text[:10_000]]


def _file_column(sheet: Sheet, sounds: SoundIndex) -> tuple[int, int]:
    """How many sounds the column that names the most of them names, and its number."""
    named: dict[int, set[Path]] = defaultdict(set)
    for _, cells in sheet:
        for number, cell in enumerate(cells if len(cells) > 1 else ()):
            if cell and len(cell) < 1000:
                named[number].update(sounds.find(cell)[0])
    # In a word list, the words may be the files' names too.
    headed = {_column(cells, _FILE_HEADINGS) for _, cells in sheet[:_TITLE_ROWS]}
    best = max(named, key=lambda number: (len(named[number]), number in headed, -number), default=0)
    return len(named[best]), best


def _rows(
    sheet: Sheet, file_column: int, separator: str, sounds: SoundIndex, spelling: bool, path: Path
) -> list[Row]:
    first = next(n for n, (_, cells) in enumerate(sheet) if sounds.find(_cell(cells, file_column))[0])
    headings = (*_SPELLING[:3], *_ANY_TEXT, *_SPELLING[3:]) if spelling else _ANY_TEXT + _PHONETIC + _SPELLING
    header: list[str] = []
    for number, (_, cells) in enumerate(sheet[: min(first, _TITLE_ROWS)]):
        others = [cell * (n != file_column) for n, cell in enumerate(cells)]
        is_headed = _column([_cell(cells, file_column)], _FILE_HEADINGS) is not None
        if len(cells) > 1 and (
            is_headed or (_cell(cells, file_column) and _column(others, headings) is not None)
        ):
            header, sheet = others, sheet[number + 1 :]
            break
    text_column = _column(header, headings, avoid=_PHONETIC if spelling else _SPELLING[:3])
    if text_column is None:
        filled = {n for _, cells in sheet for n, cell in enumerate(cells) if cell} - {file_column}
        width = len(header) or min(len(cells) for _, cells in sheet if len(cells) > 1)
        if len(filled := {n for n in filled if n < width}) > 1:
            columns = f" It has {listed(filter(None, header), 8, quote=True)}." if header else ""
            raise LabelError(f"{path}: which column holds the text?{columns} Head it 'transcription'.")
        text_column = min(filled, default=file_column + 1)
    start_column, end_column = _column(header, _START), _column(header, _END)
    speaker_column = _column(header, _SPEAKER)
    rows = []
    for line, cells in sheet:
        text = _cell(cells, text_column)
        if separator and text_column >= len(header) - 1 and (header or text_column == 1):
            # A table typed by hand has no quotes round its commas.
            text = f"{separator} ".join(filter(None, cells[text_column:]))
        utterance = Utterance(text)
        if start_column is not None and end_column is not None:
            times = [_cell(cells, column) for column in (start_column, end_column)]
            start, end = map(parse_number, times)
            if start is not None and end is not None:
                utterance = Utterance(text, start, end)
            elif any(times):
                raise LabelError(f"{path}, row {line}: its start and end must be numbers of seconds.")
        if speaker_column is not None:
            utterance = utterance._replace(speaker=_cell(cells, speaker_column))
        if name := _cell(cells, file_column):
            rows.append(Row(name, utterance, f"row {line}"))
    return rows


def _cell(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _column(header: Sequence[str], headings: Sequence[str], avoid: Sequence[str] = ()) -> int | None:
    """The column with the best of `headings` among its words. One with a word of `avoid` comes last."""
    ranks = {}
    for number, cell in enumerate(header):
        words = re.split(r"[\W_]+", folded(cell))
        if len(words) <= 4 and (own := [headings.index(word) for word in words if word in headings]):
            ranks[number] = (any(word in avoid for word in words), min(own), len(words))
    return min(ranks, key=ranks.__getitem__, default=None)
