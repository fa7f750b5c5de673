"""Spreadsheets and documents as they come, among them files that LibreOffice itself has saved."""

import datetime
import math
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest
from conftest import needed
from hypothesis import given
from hypothesis import strategies as st

from praatseg import LabelError
from praatseg.core.messages import collect_warnings
from praatseg.labels.utterances import Utterance
from praatseg.transcripts import tables
from praatseg.transcripts.finding import TextFinder
from praatseg.transcripts.reading import read_utterances
from praatseg.transcripts.sheets import read_workbook, split_table

ANY = (-math.inf, math.inf)


def finder_of(table, *names):
    return TextFinder([Path(f"{name}.wav") for name in names], table, spelling=True, encoding=None)


def rows_of(finder, name):
    return [one[:3] for one in finder.utterances(Path(f"{name}.wav"))]


def saved(folder, content, name="table.csv"):
    (folder / name).write_text(content, encoding="utf-8")
    return folder / name


def awkward_workbook(path):
    book = openpyxl.Workbook()
    sheet, old = book.active, book.create_sheet("old")
    for row in (
        ["Datei", "Anfang", "Ende", "Text"],
        [None, "(s)", "(s)"],
        ["merged", 0.5, 1.5, "first"],
        [None, 1.5, "=1+2", "second"],
        ["clock", datetime.time(0, 1, 2, 500_000), datetime.timedelta(seconds=64), "timed"],
        ["typed", datetime.time(1, 30), datetime.time(1, 35), "minutes"],
        [datetime.date(2024, 3, 5), None, None, "a date"],
        [datetime.date(2024, 12, 1), None, None, "a guess"],
        ["error", None, None, "=NA()"],
        ["formula", None, None, '="a"&"b"'],
        ["may", None, None, datetime.date(2024, 5, 5)],
        ["untimed", None, None, "one"],
        [None, None, None, "two"],
        [7, None, None, True],
    ):
        sheet.append(row)
    sheet["B5"].number_format = "mm:ss.0"
    sheet["B6"].number_format = sheet["C6"].number_format = "h:mm"
    sheet.merge_cells("A3:A4")
    sheet.merge_cells("A12:A13")
    old.append(["merged", "an old text"])
    old.sheet_state = "hidden"
    book.save(path)
    return path


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    """Has LibreOffice open a file and save it in another format."""
    program = needed(shutil.which("soffice"), "LibreOffice on the PATH")
    folder = tmp_path_factory.mktemp("office")

    def resave(path, extension):
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = [program, profile, "--headless", "--convert-to", extension, "--outdir", folder, path]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
        return folder / f"{path.stem}.{extension}"

    return resave


@pytest.mark.parametrize("saver", ["openpyxl", "LibreOffice"])
def test_a_workbook_is_read_as_a_person_sees_it(tmp_path, request, saver):
    path = awkward_workbook(tmp_path / "texts.xlsx")
    if is_calculated := saver == "LibreOffice":
        path = request.getfixturevalue("office")(path, "xlsx")
    names = ("merged", "clock", "typed", "2024-03-05", "1-12", "error", "formula", "may", "untimed", "007")
    with collect_warnings() as notes:
        finder = finder_of(path, *names)
        assert len(notes) == 2 and "hidden sheet 'old'" in notes[0] and "name of 1-12.wav" in notes[1]
        assert rows_of(finder, "merged") == [
            ("first", 0.5, 1.5),
            ("second", 1.5, 3 if is_calculated else math.inf),
        ]
    assert rows_of(finder, "clock") + rows_of(finder, "typed") == [("timed", 62.5, 64), ("minutes", 90, 95)]
    assert rows_of(finder, "2024-03-05") + rows_of(finder, "1-12") == [("a date", *ANY), ("a guess", *ANY)]
    assert rows_of(finder, "untimed") + rows_of(finder, "007") == [
        ("one", *ANY),
        ("two", *ANY),
        ("TRUE", *ANY),
    ]
    problems = {"may": "row 11: .* turned into the date", "error": "row 9: .* the error #N/A"}
    if is_calculated:
        assert rows_of(finder, "formula") == [("ab", *ANY)]
    else:
        problems |= {"error": "row 9: .* never calculated", "formula": "row 10: .* never calculated"}
    for name, problem in problems.items():
        with pytest.raises(LabelError, match=f"texts.xlsx: {problem}"):
            rows_of(finder, name)


CELLS = st.none() | st.integers(-(10**9), 10**9) | st.text("aʃ中 <&\"'\n", min_size=1, max_size=5)


@given(st.lists(st.lists(CELLS, max_size=30), max_size=4))
def test_a_workbook_gives_back_what_openpyxl_put_in(tmp_path_factory, rows):
    book, path = openpyxl.Workbook(), tmp_path_factory.getbasetemp() / "cells.xlsx"
    for row in rows:
        book.active.append(row)
    book.save(path)
    (sheet,) = read_workbook(path)
    found = {(line, n): cell for line, cells in sheet for n, cell in enumerate(cells) if cell}
    written = ((line, n, cell) for line, row in enumerate(rows, 1) for n, cell in enumerate(row))
    assert found == {
        (line, n): text for line, n, cell in written if cell is not None and (text := str(cell).strip())
    }


def test_a_document_that_libreoffice_saved(tmp_path, office):
    body = """<text:tracked-changes><text:changed-region text:id="c"><text:deletion><office:change-info>
        <dc:creator>A</dc:creator><dc:date>2024-01-01T00:00:00</dc:date></office:change-info>
        <text:p>struck</text:p></text:deletion></text:changed-region></text:tracked-changes>
        <text:h text:style-name="Heading_20_1" text:outline-level="1">Interview 3</text:h>
        <text:p>[0:01] Ann: t<text:span text:style-name="up">h</text:span>a <text:change
        text:change-id="c"/>ʃi<text:note text:note-class="footnote"><text:note-body
        ><text:p>a note</text:p></text:note-body></text:note></text:p>
        <table:table><table:table-column table:number-columns-repeated="2"/><table:table-row>
        <table:table-cell><text:p>[0:04]</text:p></table:table-cell>
        <table:table-cell><text:p>Bob: pa</text:p><text:p>ka</text:p></table:table-cell>
        </table:table-row></table:table>"""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "text", "table", "style")
    )
    document = f"""<?xml version="1.0" encoding="UTF-8"?><office:document {spaces} office:version="1.2"
        xmlns:dc="http://purl.org/dc/elements/1.1/" office:mimetype="application/vnd.oasis.opendocument.text">
        <office:styles><style:style style:name="Heading_20_1" style:display-name="Heading 1"
        style:family="paragraph"/></office:styles>
        <office:automatic-styles><style:style style:name="up" style:family="text">
        <style:text-properties style:text-position="super 58%"/></style:style></office:automatic-styles>
        <office:body><office:text>{body}</office:text></office:body></office:document>"""
    path = office(saved(tmp_path, document, "talk.fodt"), "docx")
    with collect_warnings() as notes:
        assert read_utterances(path, None, spelling=False) == [
            Utterance("tʰa ʃi", 1, 4, "Ann", times="hint"),
            Utterance("pa ka", 4, math.inf, "Bob", times="hint"),
        ]
    assert notes == [f"{path}: its headings were left out: 'Interview 3'."]


@pytest.mark.parametrize("separator", "\t,;")
def test_a_quotation_over_several_rows_leaves_them_apart(tmp_path, separator):
    table = 'speaker|path|sentence\ns1|one.wav|"She had\ns1|two.wav|a dark\ns1|three.wav|suit."\n'
    finder = finder_of(saved(tmp_path, table.replace("|", separator)), "one", "two", "three")
    assert [rows_of(finder, name)[0][0] for name in ("one", "two", "three")] == [
        '"She had',
        "a dark",
        'suit."',
    ]


def test_a_cell_of_several_lines_stays_one():
    assert split_table('one,"a, b\nwell, 1,000"\ntwo,c', ",") == [
        (1, ["one", "a, b\nwell, 1,000"]),
        (3, ["two", "c"]),
    ]


@pytest.mark.parametrize(
    "content",
    [
        "file,start,duration,text\none,0.5,1,a\none,2,1,b\n",
        "file,start,end,text\n,ms,ms,\none,500,1500,a\none,2000,3000,b\n",
        "file;start_ms;endMs;text\none;500;1500;a\none;2000;3000;b\n",
        "file,start,end,text\nｏｎｅ,０．５,１．５,a\none,0:02,0:00:03.0,b\n",
        "file,start,end,text\none,0.5,1.5,a\n,2,3,b\n",
        "Aufnahme;Alter;Beginn;Ende;Äußerung\none;31;0,5;1,5;a\none;31;2;3;b\n",
        "File\tBegin Time - ss.msec\tEnd Time - ss.msec\ttext\none\t0.5\t1.5\ta\none\t2\t3\tb\n",
    ],
)
def test_times_in_any_notation(tmp_path, content):
    with collect_warnings() as notes:
        assert rows_of(finder_of(saved(tmp_path, content), "one"), "one") == [("a", 0.5, 1.5), ("b", 2, 3)]
    assert notes == []


def test_a_bad_row_spoils_no_other_sound(tmp_path):
    table = "file,start,end,text\none,0,1,a\none,NA,3,b\ntwo,soon,1,c\nthree,0,1,#NAME?\nfour,,,d\n,,,e\n"
    with collect_warnings() as notes:
        finder = finder_of(saved(tmp_path, table), "one", "two", "three", "four")
        assert finder.utterances(Path("one.wav")) == [
            Utterance("a", 0, 1),
            Utterance("b", 1, 3, times="hint"),
        ]
        assert rows_of(finder, "four") == [("d", *ANY)]
    assert "no file's name in row 7" in notes[0] and "a time is missing in row 3" in notes[1]
    for name, problem in (("two", "row 4: .* not 'soon'"), ("three", "row 5: .* the error #NAME")):
        with pytest.raises(LabelError, match=problem):
            rows_of(finder, name)


def test_columns_that_only_sound_like_times_or_speakers_are_not(tmp_path):
    table = saved(tmp_path, "file,onset,speaker age,duration,word length,word\none,p,31,0.6,3,pat\n")
    assert finder_of(table, "one").utterances(Path("one.wav")) == [Utterance("pat")]
    log = saved(tmp_path, "file,stimulus onset,word\none,81250,pat\n")
    assert finder_of(log, "one").utterances(Path("one.wav")) == [Utterance("pat")]


def test_a_table_without_headings_is_offered_or_explained(tmp_path):
    table, sounds = saved(tmp_path, "1,one,pa\n2,two,ta\n"), [Path("one.wav")]
    assert tables.is_transcript_table(table, sounds) and not tables.is_transcript_table(table)
    assert rows_of(finder_of(table, "one", "two"), "two") == [("ta", *ANY)]
    with pytest.raises(LabelError, match="Add a first row with the headings"):
        finder_of(saved(tmp_path, "one,pa,father\n"), "one")


@pytest.mark.parametrize("row", ["clip{0},Text {0}", "clip{0} Text {0}"])
def test_a_row_is_found_far_down_a_large_table(tmp_path, monkeypatch, row):
    monkeypatch.setattr(tables, "_SAMPLED_CHARACTERS", 50_000)
    monkeypatch.setattr(tables, "_SAMPLED_ROWS", 10)
    table = saved(tmp_path, "\n".join(row.format(number) for number in range(9999, 0, -1)))
    with collect_warnings() as notes:
        assert rows_of(finder_of(table, "clip1"), "clip1") == [("Text 1", *ANY)]
    assert notes[0].endswith("'clip9996', 'clip9995' and 9993 more.")


def test_a_count_in_another_column_names_no_sound(tmp_path):
    with pytest.raises(LabelError, match="no row names one of the sounds"):
        finder_of(saved(tmp_path, "file,speaker,votes,text\n7,Ann,2,seven\n8,Bob,2,eight\n"), "2")
