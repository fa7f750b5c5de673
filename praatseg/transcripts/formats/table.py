"""A table for one recording: a heading for the text, and others for the speaker or the times.

Whisper's TSV is one, with the headings start, end and text, and times in whole milliseconds.
"""

from praatseg.labels.reading.source import LabelSource
from praatseg.labels.text.cells import find_separator
from praatseg.labels.utterances import Utterance, is_silence
from praatseg.transcripts import headings
from praatseg.transcripts.columns import Columns, cell_at
from praatseg.transcripts.headings import find_column
from praatseg.transcripts.rows import TITLE_ROWS, read_row, row_utterances
from praatseg.transcripts.sheets import WORKBOOKS, Sheet, split_table
from praatseg.transcripts.workbooks import read_sheets

_TEXT = headings.text_headings(spelling=False)[:-1]
_OTHERS = (*headings.SPEAKER, *headings.START, *headings.STAMP)


def parse(source: LabelSource, spelling: bool) -> list[Utterance] | None:
    if source.path.suffix.lower() in WORKBOOKS:
        separator, sheets = "", read_sheets(source.data, source.notes)
    else:
        top = "\n".join(source.head[:2000].split("\n")[: 2 * TITLE_ROWS])
        if not {*headings.words_of(top, 2000)}.intersection(_OTHERS):
            return None
        separator = find_separator(source.head, stray_quotes=True)
        is_prose = (
            source.path.suffix.lower() not in (".csv", ".tsv")
            and separator != "\t"
            and ", " in top.partition("\n")[0]
        )
        if is_prose or _header_row(split_table(top, separator)) is None:
            return None
        sheets = [split_table(source.text, separator)]
    for sheet in sheets:
        if (number := _header_row(sheet)) is not None:
            header, body = sheet[number].cells, sheet[number + 1 :]
            file = find_column(header, headings.SURELY_FILE)
            if len({cell_at(cells, file) for _, cells in body} - {""}) > 1:
                return None  # it is about many recordings
            columns = Columns.find(header, body, file=None, separator=separator, spelling=spelling)
            rows = [read_row(line, cells, columns) for line, cells in body if line >= columns.first_line]
            utterances = row_utterances(rows, source.notes, "the sound")
            return [one for one in utterances if not (one.is_timed and is_silence(one.text))]
    return None


def _header_row(sheet: Sheet) -> int | None:
    for number, (_, cells) in enumerate(sheet[:TITLE_ROWS]):
        if {"tier", "label"}.intersection(cell.lower() for cell in cells):
            return None  # labels or measurements
        # Prose has commas too, so a heading must open with its word.
        plain = [cell if {*headings.words_of(cell)[:1]} <= {*_TEXT, *_OTHERS} else "" for cell in cells]
        text, other = find_column(plain, _TEXT), find_column(plain, _OTHERS)
        if (
            text is not None
            and other not in (None, text)
            and not any(cell.endswith((".", "?")) for cell in cells)
        ):
            return number
    return None
