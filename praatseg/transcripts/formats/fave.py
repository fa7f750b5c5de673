"""FAVE-align's transcript: five columns with tabs, for the speaker's code and name, start, end and text.

ELAN's tab-delimited export has the same columns, with the tier and its participant first.
"""

import re
from itertools import takewhile

from praatseg.core.messages import listed
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.text.numbers import parse_time
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.rows import TITLE_ROWS
from praatseg.transcripts.sheets import split_table
from praatseg.transcripts.tier_names import is_about_speech

#: Saved from a spreadsheet, the columns may have semicolons or commas between them. Prose adds a space.
_ROW = re.compile(
    r"^[^\t;,:\n]{0,60}(?P<separator>\t|[;,](?! ))[^\t;,\n]{0,60}(?P=separator)"
    r'(?: *"?[\d.,:][\d.,:eE+-]{0,20}"? *(?P=separator)){2}',
    re.MULTILINE,
)


def parse(source: LabelSource, spelling: bool) -> list[Utterance] | None:
    if not (opening := _ROW.search(source.head)):
        return None
    rows = split_table(source.text, opening["separator"])
    # A title and headings may come first.
    above = list(
        takewhile(lambda row: len(row.cells) < 4 or not re.search(r"\d", "".join(row.cells[2:4])), rows)
    )
    rows = rows[len(above) :]
    if any({"file", "label"}.intersection(map(str.lower, cells)) for _, cells in above):
        return None  # a table for many sounds, or of measurements
    if len(above) > TITLE_ROWS or 2 * sum(_times(cells) is not None for _, cells in rows) < max(len(rows), 1):
        return None
    # One code is one speaker, even where two have been given the same name.
    codes_of: dict[str, set[str]] = {}
    skipped: dict[str, None] = {}
    timed = []
    for number, cells in rows:
        if (times := _times(cells)) is None:
            cause = "it needs five columns: code, name, start and end in seconds, and text. Mend it."
            raise source.notes.error(cause, number)
        if times[1] < times[0]:
            raise source.notes.error("it ends before it starts. Mend its times.", number)
        if is_about_speech(cells[0]):
            skipped[cells[0]] = None
        elif text := _text(cells):
            codes_of.setdefault(cells[1], set()).add(cells[0])
            timed.append((cells[0], cells[1], text, times))
    if skipped:
        source.notes.tell(f"the rows of {listed(skipped, quote=True)} were left out, as they are not speech.")
    return [
        Utterance(text, *times, speaker=name if name and len(codes_of[name]) == 1 else code)
        for code, name, text, times in timed
    ]


def _times(cells: list[str]) -> tuple[float, float] | None:
    start, end = map(parse_time, cells[2:4]) if len(cells) >= 4 else (None, None)
    return None if start is None or end is None else (start, end)


def _text(cells: list[str]) -> str:
    """ELAN may give the times in several ways, and the duration, before the text."""
    rest = [cell for cell in cells[4:] if cell]
    while len(rest) > 1 and parse_time(rest[0]) is not None:
        rest.pop(0)
    return " ".join(rest)
