"""Results of earlier releases have no origin. They are kept by a rerun, and give the table that they gave."""

import shutil
from pathlib import Path

import pytest
from rerun_helpers import SOUND, TEXT

from praatseg import read_labels

RELEASED = Path(__file__).with_name("released")


@pytest.fixture
def output(cli):
    for folder in ("in", "praatseg-out"):
        Path(folder).mkdir()
    shutil.copy(SOUND, "in/a.wav")
    Path("in/a.txt").write_text(TEXT.replace("ʃi", "si"), encoding="utf-8")
    return Path("praatseg-out/a.TextGrid")


@pytest.mark.parametrize(
    ("name", "command", "is_replaced"),
    [("segmented", "segment", True), ("aligned", "align", True), ("checked", "align", False)],
)
def test_only_overwrite_replaces_them_and_never_a_checked_one(cli, output, name, command, is_replaced):
    stored = Path(shutil.copy(RELEASED / f"{name}.TextGrid", output)).read_bytes()
    names = read_labels(output).names
    assert "1 skipped" in cli(command, "in", "--points").out
    assert [path.read_bytes() for path in output.parent.iterdir()] == [stored]
    assert ("1 done" in cli(command, "in", "--points", "--overwrite").out) == is_replaced
    assert read_labels(output).names[: len(names)] == names


def test_their_table_is_as_it_was(cli, output):
    shutil.copy(RELEASED / "aligned.TextGrid", output)
    shutil.copy(RELEASED / "aligned.csv", "table.csv")
    assert cli("measure", "in", "-o", "table.csv").code == 0
    assert Path("table.csv").read_bytes() == (RELEASED / "aligned.csv").read_bytes()
