"""A table is never lost, replaced after a user's change, or cut short in silence."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from label_helpers import grid_of, tier
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill

import praatseg
from praatseg import PraatsegWarning, measure

SOUND, LABELS = praatseg.demo_files()


def add_column(book):
    book.active.cell(1, book.active.max_column + 1, "my notes")


WORKBOOK_EDITS = {
    "column": add_column,
    "sheet": lambda book: book.create_sheet("means"),
    "row": lambda book: book.active.append(["total"]),
    "cell": lambda book: book.active.cell(3, 2, "ɐ"),
    "deleted row": lambda book: book.active.delete_rows(3),
    "formula": lambda book: book.active.cell(2, 5, "=D2-C2"),
    "comment": lambda book: setattr(book.active["B2"], "comment", Comment("creaky", "me")),
    "colour": lambda book: setattr(book.active["B2"], "fill", PatternFill("solid", fgColor="FFFF00")),
}
TEXT_EDITS = {
    "column": lambda text: text.replace("\n", ",x\n"),
    "row": lambda text: text + "total\n",
    "cell": lambda text: text.replace("FALSE", "TRUE", 1),
}


def assert_kept_until_overwritten(cli, name):
    before = Path(name).read_bytes()
    run = cli("measure", LABELS, "-o", name)
    assert run.code == 2 and name in run.err and "--overwrite" in run.err
    assert Path(name).read_bytes() == before
    assert cli("measure", LABELS, "-o", name, "--overwrite").code == 0
    assert cli("measure", LABELS, "-o", name, "--tier", "words").code == 0


@pytest.mark.parametrize("edit", WORKBOOK_EDITS)
def test_a_workbook_that_was_added_to_is_kept(cli, edit):
    cli("measure", LABELS, "-o", "t.xlsx")
    book = openpyxl.load_workbook("t.xlsx")
    WORKBOOK_EDITS[edit](book)
    book.save("t.xlsx")
    assert_kept_until_overwritten(cli, "t.xlsx")


@pytest.mark.parametrize("edit", TEXT_EDITS)
def test_a_text_table_that_was_added_to_is_kept(cli, edit):
    cli("measure", LABELS, "-o", "t.csv")
    Path("t.csv").write_text(TEXT_EDITS[edit](Path("t.csv").read_text("utf-8")), "utf-8")
    assert_kept_until_overwritten(cli, "t.csv")


def test_a_table_that_was_only_saved_again_is_replaced(cli):
    for name in ("t.xlsx", "t.csv"):
        cli("measure", LABELS, "-o", name, "--intensity")
    openpyxl.load_workbook("t.xlsx").save("t.xlsx")
    as_german_excel = Path("t.csv").read_text("utf-8").replace(",", ";").replace(".", ",")
    Path("t.csv").write_text(as_german_excel, "utf-8", newline="\r\n")
    assert [cli("measure", LABELS, "-o", name).code for name in ("t.xlsx", "t.csv")] == [0, 0]
    assert sorted(path.name for path in Path().glob("t*")) == ["t.csv", "t.xlsx"]


def test_a_table_of_an_earlier_release_has_no_record_and_loses_nothing(cli):
    released = measure(LABELS).to_csv()
    Path("t.csv").write_bytes(released)
    assert cli("measure", LABELS, "-o", "t.csv").code == 0 and not list(Path().glob("*earlier*"))

    Path("u.csv").write_bytes(edited := released.replace(b"FALSE", b"TRUE", 1))
    run = cli("measure", LABELS, "-o", "u.csv")
    assert run.code == 0 and "kept as u (earlier).csv" in run.err
    assert Path("u (earlier).csv").read_bytes() == edited and Path("u.csv").read_bytes() == released

    Path("v.csv").write_bytes(released.replace(b"\n", b",mine\n"))
    assert_kept_until_overwritten(cli, "v.csv")


def test_a_record_of_version_1_is_read(cli):
    Path("t.csv").write_text("file,label,start,end,duration,previous,next,mine\n")
    digest = "b540798655d76a31479799535b11bd8b6c8a2eb887e427d02c3f98792773e74b"
    Path(".t.csv.praatseg").write_text(f'{{"version": 1, "cells": ["{digest}"]}}')
    assert cli("measure", LABELS, "-o", "t.csv").code == 0


def test_the_partial_table_of_a_killed_run_is_cleared(cli):
    Path(".0123.praatseg-partial").write_text("file,label")
    cli("measure", LABELS, "-o", "t.csv")
    assert not list(Path().glob(".*partial"))


@pytest.mark.skipif(not shutil.which("bash") or os.name == "nt", reason="needs ulimit")
@pytest.mark.parametrize(
    ("unbuffered", "where", "named"),
    [("1", "> t.csv", "Standard output"), ("", "> t.csv", "Standard output"), ("", "-o t.xlsx", "t.xlsx")],
)
def test_a_full_disk_is_an_error_that_names_the_file(tmp_path, unbuffered, where, named):
    edges = [index / 10 for index in range(942)]
    praatseg.write_labels(grid_of(tier("phones", edges, "a" * 941)), tmp_path / "a.TextGrid")
    run = subprocess.run(
        ["bash", "-c", f'ulimit -f 8; "$0" -B -m praatseg measure a.TextGrid {where}', sys.executable],
        cwd=tmp_path,
        env={**os.environ, "PYTHONUNBUFFERED": unbuffered},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 1
    assert run.stderr.startswith(f"Error: {named}: ") and run.stderr.count("\n") == 1
    assert not (tmp_path / "t.xlsx").exists()


def test_a_label_too_long_for_excel_is_cut_with_a_note(tmp_path):
    labels = tier("phones", [0, 1], ["a" * 40_000])
    with pytest.warns(PraatsegWarning, match="32,767 characters.*in talk"):
        table = measure(labels, name="talk", output=tmp_path / "t.xlsx")
    assert len(openpyxl.load_workbook(tmp_path / "t.xlsx").active["B2"].value) == 32_767
    assert b"a" * 40_000 in table.to_csv()
