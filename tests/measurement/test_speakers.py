"""The columns that say who speaks and how far a row can be trusted."""

import shutil
from pathlib import Path

import openpyxl
import pytest
from label_helpers import grid_of, tier

import praatseg
from praatseg import PraatsegWarning, measure
from praatseg.measurement.families import check_settings
from praatseg.measurement.subjects import Subject
from praatseg.measurement.tabulating import tabulate

SOUND, LABELS = praatseg.demo_files()
ANN = tier("Ann phones", [0, 0.1, 0.2, 0.3, 0.4, 1], ["", "m", "a", "s", ""])
BOB = tier("Bob phones", [0, 0.1, 0.25, 0.3, 0.6, 0.7, 1], ["", "sil", "o", "", "k", ""])


def cells(table, *columns):
    return [tuple(row[column] for column in columns) for row in table.rows]


def table_of(*subjects):
    return tabulate(subjects, check_settings({}), [])


def subject(phones, **more):
    return Subject("talk", "talk.TextGrid", grid_of(phones), phones, None, **more)


def test_overlap_is_speech_at_the_same_time_and_not_a_shared_edge_or_a_pause():
    table = table_of(subject(ANN, speaker="Ann"), subject(BOB, speaker="Bob"))
    assert table.columns[-3:] == ("checked", "speaker", "overlap")
    assert [row for row in cells(table, "speaker", "label", "overlap") if row[1] != "sil"] == [
        ("Ann", "m", False),
        ("Ann", "a", True),
        ("Bob", "o", True),
        ("Ann", "s", False),
        ("Bob", "k", False),
    ]


def test_a_doubt_marks_every_row_that_it_touches():
    doubts = tier("aligned doubts", [0, 0.19, 0.21, 0.4, 1], ["", "not heard: the", "", "no text"])
    table = table_of(subject(ANN, doubts=doubts))
    assert cells(table, "doubt") == [("not heard: the",), ("not heard: the",), ("",)]
    assert table_of(subject(ANN)).columns[-1] == "checked"


@pytest.fixture
def corpus(tmp_path):
    for name in ("north/007_cat-1", "north/007-dog", "south/Éva_cat"):
        (tmp_path / "corpus" / name).parent.mkdir(exist_ok=True, parents=True)
        praatseg.write_labels(grid_of(tier("phones", [0, 0.1], ["a"])), tmp_path / f"corpus/{name}.TextGrid")
    return tmp_path / "corpus"


@pytest.mark.parametrize(
    ("source", "speakers"),
    [
        ("file", ["007-dog", "007_cat-1", "Éva_cat"]),
        ("folder", ["north", "north", "south"]),
        ("prefix", ["007", "007", "Éva"]),
    ],
)
def test_a_speaker_is_named_after_the_file(corpus, source, speakers):
    table = measure(corpus, speaker_from=source)
    assert table.columns[-2:] == ("checked", "speaker")
    assert [row["speaker"] for row in table.rows] == speakers


def test_the_folder_is_the_sounds_and_not_that_of_the_output(cli):
    Path("ann").mkdir()
    Path("praatseg-out").mkdir()
    shutil.copy(SOUND, "ann/one.wav")
    shutil.copy(LABELS, "praatseg-out/one.TextGrid")
    assert {row["speaker"] for row in measure(["ann", "praatseg-out"], speaker_from="folder").rows} == {"ann"}


@pytest.mark.parametrize("kind", ["csv", "excel csv", "xlsx"])
def test_speaker_info_is_joined_however_it_was_saved(corpus, tmp_path, kind):
    path = tmp_path / f"who.{kind.split()[-1]}"
    if kind == "xlsx":
        workbook = openpyxl.Workbook()
        for line in (["age", "Speaker", "label", "code"], [31, 7, "x", "01"], [40.5, "ÉVA", "y", "02"]):
            workbook.active.append(line)
        workbook.save(path)
    elif kind == "csv":
        path.write_text("age,speaker,label,code\n31,007,x,01\n40.5,Éva,y,02\n", encoding="utf-8")
    else:
        path.write_text("age;SPEAKER;label;code\r\n31;7;x;01\r\n40,5;éva;y;02\r\n", encoding="utf-16")
    table = measure(corpus, speaker_from="prefix", speaker_info=path)
    assert table.columns[-4:] == ("speaker", "age", "label info", "code")
    assert cells(table, "label", "age", "label info", "code")[1:] == [
        ("a", 31, "x", "01"),
        ("a", 40.5, "y", "02"),
    ]


def test_a_speaker_that_the_info_lacks_is_named(corpus, tmp_path):
    (tmp_path / "who.csv").write_text("speaker,age\n007,31\n")
    with pytest.warns(PraatsegWarning, match="no row for 'Éva'"):
        table = measure(corpus, speaker_from="prefix", speaker_info=tmp_path / "who.csv")
    assert cells(table, "age") == [(31,), (31,), (None,)]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("name,age\n007,31\n", "--speaker-from prefix", "who.csv: no column is headed 'speaker'"),
        ("speaker,age\n007,31\n007,32\n", "--speaker-from prefix", "line 3: '007' has two different rows"),
        ("speaker,age,age\n007,31,32\n", "--speaker-from prefix", "two columns have the same heading"),
        ("speaker,age\n007,31\n", "", "Say that with --speaker-from"),
        ("speaker,age\n007,31\n", "--speaker-from prefx", "Did you mean 'prefix'"),
    ],
)
def test_speaker_info_that_cannot_be_joined(cli, corpus, text, options, message):
    Path("who.csv").write_text(text)
    run = cli("measure", corpus, "--speaker-info", "who.csv", *options.split())
    assert run.code and not run.out and message in run.err


def test_a_users_tier_called_speaker_keeps_its_column_and_can_be_joined(tmp_path):
    grid = grid_of(tier("phones", [0, 0.1, 0.2], "ab"), tier("speaker", [0, 0.1, 0.2], ["x", "y"]))
    (tmp_path / "who.csv").write_text("speaker,age\nx,1\ny,2\n")
    table = measure(grid, tier="phones", speaker_info=tmp_path / "who.csv")
    assert table.columns[7:] == ("speaker", "checked", "age")
    assert cells(table, "speaker", "age") == [("x", 1), ("y", 2)]


def test_a_word_lists_tokens_are_numbered_by_item():
    items = tier("aligned items", [0, 0.1, 0.2, 0.3, 0.4, 1], ["", "cat", "dog", "cat", ""])
    assert cells(table_of(subject(ANN, items=items)), "repetition") == [(1,), (1,), (2,)]


def test_segmented_files_among_aligned_ones_can_be_told_apart(cli):
    Path("words").mkdir()
    for name in ("bare", "told"):
        shutil.copy(SOUND, f"words/{name}.wav")
    Path("words/told.txt").write_text(
        " ".join(one.label for one in praatseg.read_labels(LABELS).tier("phones").labelled), "utf-8"
    )
    cli("segment", "words")
    cli("align", "words/told.wav")
    with pytest.warns(PraatsegWarning, match="bare: these were segmented without a transcript"):
        assert set(cells(measure("words"), "file", "made_by")) == {("bare", "segment"), ("told", "align")}
