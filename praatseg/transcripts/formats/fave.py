"""FAVE-align's transcript: five columns with tabs, for the speaker's code and name, start, end and text.

ELAN's tab-delimited export has the same columns, with the tier and its participant first.
"""

from praatseg.core.messages import listed
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.text.numbers import parse_time
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.tier_names import is_about_speech


def parse(source: LabelSource, spelling: bool) -> list[Utterance] | None:
    rows = [(number, [cell.strip() for cell in line.split("\t")]) for number, line in source.lines()]
    if rows and len(rows[0][1]) >= 5 and not any(map(str.isdigit, "".join(rows[0][1][2:4]))):
        rows = rows[1:]  # headings
    if 2 * sum(_times(cells) is not None and not cells[0].count(":") for _, cells in rows) < max(
        len(rows), 1
    ):
        return None
    # One code is one speaker, even where two have been given the same name.
    codes_of: dict[str, set[str]] = {}
    skipped, timed = {}, []
    for number, cells in rows:
        if (times := _times(cells)) is None:
            cause = "it needs five columns with tabs between: code, name, start, end and text. Mend it."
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
    text = " ".join(rest)
    # Excel puts quotes round a cell that has a comma or a quote.
    return text[1:-1].replace('""', '"') if len(text) > 1 and text[0] == text[-1] == '"' else text
