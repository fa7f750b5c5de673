"""Makes the table: the rows of every tier, the columns that apply to them, and the families' values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter

from praatseg.core.messages import listed, warn
from praatseg.corpus.label_files import nothing_usable, noting_failure
from praatseg.errors import UsageError
from praatseg.measurement.families import PRAAT_FAMILIES, asked_for
from praatseg.measurement.family import Cell, Family, Settings, Token
from praatseg.measurement.readings import Progress, Readings, cells_of, note_reasons, take_readings
from praatseg.measurement.rows import Row, label_rows
from praatseg.measurement.speakers import SpeakerInfo, speaker_from
from praatseg.measurement.subjects import Subject
from praatseg.measurement.table import Measurements
from praatseg.measurement.table_files import FIXED_COLUMNS, RELEASED_COLUMNS

#: Each tier that has labelled intervals, with its rows.
Labelled = list[tuple[Subject, list[Row]]]


def tabulate(
    subjects: Sequence[Subject],
    settings: Settings,
    problems: list[str],
    *,
    name_tiers: bool = False,
    speaker_source: str | None = None,
    speaker_info: SpeakerInfo | None = None,
    channel: int | None = None,
    jobs: int | None = 1,
    progress: Progress | None = None,
    check_columns: Callable[[Sequence[str]], None] | None = None,
) -> Measurements:
    """The arguments are those of `measure`, but for these.

    Args:
        problems: The files that failed so far. More are added.
        name_tiers: Add the column `tier`.
        check_columns: Is shown the columns before the sounds are read, and may refuse them.
    """
    labelled = _label(subjects, speaker_source, problems)
    rows = [row for _, own in labelled for row in own]
    families = asked_for(settings)
    about_rows = _columns_about_rows(labelled, name_speakers=bool(speaker_source))
    last = [
        "checked",
        *(column for one in families if one in PRAAT_FAMILIES for column in one.columns(settings)),
        *about_rows,
    ]
    measured = [column for one in families if one not in PRAAT_FAMILIES for column in one.columns(settings)]
    if speaker_info and "speaker" not in last and not any("speaker" in row.labels for row in rows):
        if not any(row.cells["speaker"] for row in rows):
            raise UsageError("`speaker_info=` needs to know who speaks. Say that with `speaker_from=`.")
        last.append("speaker")
    occasional = [column for family in families for column in family.occasional_columns]
    taken = {*RELEASED_COLUMNS, *last, *measured, *occasional}
    tiers = _free_names((name for row in rows for name in row.labels), taken, " tier")
    facts = _free_names(speaker_info.columns if speaker_info else (), {*taken, *tiers.values()}, " info")
    first = [*FIXED_COLUMNS, *(["tier"] if name_tiers else []), *tiers.values()]
    # `ceiling` belongs to two families, and stands with the later one.
    last = [column for column in last if column not in measured]
    columns = (*first, *last, *facts.values(), *measured)
    if check_columns:
        check_columns((*columns, *occasional))

    for row in rows:
        # A user's own tier `speaker` thus says who speaks, where nothing else does.
        row.cells |= {column: row.labels.get(name, "") for name, column in tiers.items()}
    if speaker_info:
        known = speaker_info.of(dict.fromkeys(str(row.cells["speaker"]) for row in rows))
        for row in rows:
            row.cells |= {facts[name]: value for name, value in known[str(row.cells["speaker"])].items()}
    report = progress or (lambda fraction: None)
    if families and rows:
        tiers_to_read = [subject for subject, _ in labelled]
        readings = take_readings(
            tiers_to_read, settings, problems, channel=channel, jobs=jobs, progress=report
        )
        for family in families:
            _fill(family, labelled, readings, settings)
        if any(family.drops_other_rows for family in families):
            rows = _rows_of_segments(families, labelled, readings, problems)
    report(1.0)

    cells = sorted((row.cells for row in rows), key=itemgetter("file", "start"))
    columns += tuple(column for column in dict.fromkeys(occasional) if any(row.get(column) for row in cells))
    table = Measurements(
        columns,
        [{column: row.get(column) for column in columns} for row in cells],
        tuple(dict.fromkeys(subject.tier.name for subject in subjects)),
        tuple(dict.fromkeys(problems)),
        tuple(str(row["tier"]) for row in cells),
    )
    for problem in table.problems:
        warn(problem)
    return table


def _label(subjects: Sequence[Subject], speaker_source: str | None, problems: list[str]) -> Labelled:
    by_recording = defaultdict(list)
    for subject in subjects:
        by_recording[subject.name].append(subject)
    labelled, empty = [], []
    for subject in subjects:
        others = [one for one in by_recording[subject.name] if one.speaker != subject.speaker]
        speaker = speaker_from(subject, speaker_source) if speaker_source and not others else subject.speaker
        with noting_failure(problems, subject.place):
            if rows := label_rows(subject, speaker, others):
                labelled.append((subject, rows))
            else:
                empty.append(subject.name)
    if problems and not labelled:
        raise nothing_usable(problems)
    if empty:
        warn(f"The tier has no labelled interval, and so no row, in {listed(empty)}.")
    return labelled


def _columns_about_rows(labelled: Labelled, *, name_speakers: bool) -> list[str]:
    subjects = [subject for subject, _ in labelled]
    cells = [row.cells for _, rows in labelled for row in rows]
    has_several = len({one.speaker for one in subjects}) > 1
    segmented = [one.name for one in subjects if one.made_by == "segment"]
    named = {column for one in subjects for column in one.columns}
    applies = {
        "speaker": has_several or name_speakers,
        "overlap": len({(one.name, one.speaker) for one in subjects}) > len({one.name for one in subjects}),
        # Each speaker's words are in a tier of their own, and so in a column of their own, but for these.
        "word": has_several
        and "word" not in named
        and any(one.words and one.words is not one.tier for one in subjects),
        "utterance": has_several and "utterance" not in named and any(one.text for one in subjects),
        "doubt": any(one.doubts and one.doubts.labelled for one in subjects),
        "repetition": any(row["repetition"] for row in cells),
        "made_by": 0 < len(segmented) < len(subjects),
    }
    if applies["made_by"]:
        warn(
            f"{listed(dict.fromkeys(segmented))}: these were segmented without a transcript, so their labels "
            "are not phones, as the other files' are. The column made_by tells the rows apart."
        )
    return [column for column, does_apply in applies.items() if does_apply]


def _free_names(wanted: Iterable[str], taken: set[str], suffix: str) -> dict[str, str]:
    """A column's name for each of `wanted`: its own, or that with `suffix` if it is `taken`."""
    names: dict[str, str] = {}
    for name in dict.fromkeys(wanted):
        column = name
        while column in taken or column in names.values():
            column += suffix
        names[name] = column
    return names


def _fill(family: Family, labelled: Labelled, readings: Sequence[Readings], settings: Settings) -> None:
    found: list[tuple[dict[str, Cell], Token]] = []
    for (subject, rows), of_subject in zip(labelled, readings, strict=True):
        for index, reading in of_subject.get(family.name, {}).items():
            cells = rows[index].cells
            speaker = str(cells["speaker"])
            # The slash keeps a recording apart from a speaker of the same name.
            found.append((cells, Token(reading, speaker or f"{subject.name}/", bool(speaker))))
    if family.conclude and found:
        family.conclude([token for _, token in found], settings)
    for cells, token in found:
        cells |= cells_of(token.reading, family)
    note_reasons(family, [token.reading for _, token in found])
    if not found and any(family.name in of_subject for of_subject in readings):
        warn(f"{family.title}: no {family.segments} were found among the labels. Is it a tier of phones?")


def _rows_of_segments(
    families: Sequence[Family], labelled: Labelled, readings: Sequence[Readings], problems: Sequence[str]
) -> list[Row]:
    names = [family.name for family in families if family.segments]
    kept = [
        row
        for (_, rows), of_subject in zip(labelled, readings, strict=True)
        for index, row in enumerate(rows)
        if any(index in of_subject.get(name, ()) for name in names)
    ]
    if problems and not kept:
        raise nothing_usable(problems)
    return kept
