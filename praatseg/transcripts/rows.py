"""The rows of a table that belong to one sound, and the utterances that they make together."""

from collections.abc import Sequence
from typing import NamedTuple

from praatseg.core.messages import listed
from praatseg.errors import LabelError
from praatseg.labels.notes import Notes
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.columns import BadRow, Columns, cell_at
from praatseg.transcripts.timing import fill_times, in_spoken_order

#: The headings may come after a title of this many rows.
TITLE_ROWS = 10


class Row(NamedTuple):
    utterance: Utterance
    #: Where it stands, for messages.
    place: str
    #: What is wrong with it. That spoils its own sound and no other.
    problem: str = ""
    lacks_a_time: bool = False
    #: The cell with the sound's name is merged with the one above.
    goes_on: bool = False


def read_row(line: int, cells: Sequence[str], columns: Columns, file: int | None = None) -> Row:
    try:
        utterance = columns.utterance(cells)
    except BadRow as error:
        return Row(Utterance(""), f"row {line}", str(error))
    goes_on = file is None or getattr(cell_at(cells, file), "is_merged", False)
    if goes_on and getattr(cell_at(cells, columns.text), "is_merged", False):
        problem = (
            "its text is merged with the row above, but it has its own times. Give each row its own text."
        )
        return Row(Utterance(""), f"row {line}", problem if utterance.is_timed else "")
    return Row(utterance, f"row {line}", "", columns.lacks_a_time(utterance), goes_on)


def row_utterances(rows: Sequence[Row], notes: Notes, sound: str) -> list[Utterance]:
    """Rows of different speakers may overlap. Rows without times are turns, if they have speakers.

    Args:
        rows: In the table's order.
        notes: On the table.
        sound: The name of the sound, for messages.
    """
    if bad := next((row for row in rows if row.problem), None):
        raise LabelError(f"{notes.file}: {bad.place}: {bad.problem}")
    rows = [row for row in rows if row.utterance.text.strip()]
    if not any(row.utterance.is_timed for row in rows):
        if any(row.utterance.speaker for row in rows) or all(row.goes_on for row in rows[1:]):
            return [row.utterance for row in rows]
        if other := next((row for row in rows if row.utterance != rows[0].utterance), None):
            raise notes.error(
                f"{rows[0].place} and {other.place} give {sound} different texts. "
                "Keep one, or put each sound's folder before its name."
            )
        return [rows[0].utterance]
    if lacking := [row.place for row in rows if row.lacks_a_time]:
        notes.tell(f"a time is missing in {listed(lacking)}, so that text is looked for in the sound.")
    utterances = fill_times([row.utterance for row in rows])
    places = {one: row.place for one, row in zip(utterances, rows, strict=True) if one.times == "exact"}
    latest: dict[str, Utterance] = {}
    for later in in_spoken_order(list(places)):
        if (earlier := latest.get(later.speaker)) and later.start < earlier.end:
            raise notes.error(
                f"{places[earlier]} and {places[later]} of {sound} overlap in time. Mend their times or, "
                "if two people speak, give them different names in a column 'speaker'."
            )
        latest[later.speaker] = later
    # A row that is there twice counts once.
    return in_spoken_order([one for one in utterances if one.times == "hint" or places.pop(one, "")])
