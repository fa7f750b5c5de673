"""The README and each guide lead, as written, to checked tiers and a table."""

import csv
import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from manual_driver import ROOT, check_every_file, copy_examples, reviewing, steps

import praatseg

GUIDES = ROOT / "docs" / "guides"


@pytest.fixture
def follow(cli, chromium, tmp_path):
    copy_examples(tmp_path)

    def follow(page, edit=None):
        for arguments in steps(page):
            if arguments[0] == "review":
                with reviewing(chromium, tmp_path, arguments) as editor:
                    if edit:
                        edit(editor)
                    check_every_file(editor)
            else:
                run = cli(*arguments)
                assert run.code == 0, run.err

    return follow


def read_table(path):
    if path.endswith(".xlsx"):
        header, *rows = openpyxl.load_workbook(path).active.values
        return [dict(zip(header, row, strict=True)) for row in rows]
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def is_like(cell, shown):
    """A retrained network moves a boundary a little, and with it what is measured there."""
    if re.fullmatch(r"[\d.]+", shown):
        return float(cell) == pytest.approx(float(shown), rel=0.3)
    return str(cell).casefold() == shown.casefold()


def assert_has_the_rows_shown(table, page):
    lines = re.search(r"^\| file \| label .*\n(\|.*\n)+", page.read_text(encoding="utf-8"), re.MULTILINE)[0]
    header, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines.splitlines())
    for shown in rows:
        cells = list(zip(header, shown, strict=True))
        assert any(all(is_like(row[column], text) for column, text in cells) for row in table), shown


def assert_all_checked(table):
    assert {str(row["checked"]).upper() for row in table} == {"TRUE"}


def test_the_readme_on_bare_sounds(follow):
    shutil.copytree("untranscribed", "recordings")
    follow(ROOT / "README.md")
    table = read_table("phones.csv")
    assert {row["file"] for row in table} == {"boats", "snow"}
    assert_all_checked(table)


def test_a_word_list_with_ipa(follow):
    follow(GUIDES / "word-list.md")
    table = read_table("phones.xlsx")
    for word in read_table("words.csv"):
        labels = [row["label"] for row in table if f"{row['file']}.wav" == word["file"]]
        assert "".join(labels) == word["transcription"].replace("ˈ", "")
    assert_all_checked(table)
    assert_has_the_rows_shown(table, GUIDES / "word-list.md")


def test_an_elicitation_session(follow):
    follow(GUIDES / "elicitation.md")
    for name, counts in (("ann", (2, 1, 1, 1, 3)), ("bob", (1, 0, 1, 2, 1))):
        rows = zip(read_table("elicitation.csv"), counts, strict=True)
        glosses = praatseg.read_labels(f"praatseg-out/{name}.TextGrid").tier("aligned gloss").labelled
        assert [each.label for each in glosses] == [row["gloss"] for row, count in rows for _ in range(count)]
    table = read_table("tokens.csv")
    assert [row["repetition"] for row in table if (row["file"], row["label"]) == ("ann", "p")] == list("123")
    assert_all_checked(table)


def test_an_interview_with_two_speakers(follow):
    own = Path("conversation/conversation.eaf")
    before = own.read_bytes()
    follow(GUIDES / "interview.md")
    assert own.read_bytes() == before
    table = read_table("conversation.csv")
    for name in ("Ann", "Bob"):
        said = " ".join(interval.label for interval in praatseg.read_labels(own).tier(name).labelled)
        found = praatseg.read_labels("praatseg-out/conversation.TextGrid").tier(f"{name} words")
        assert [interval.label for interval in found.labelled] == re.findall(r"\w+", said)
        assert {row["word"] for row in table if row["speaker"] == name} == set(re.findall(r"\w+", said))
    assert_all_checked(table)
    assert_has_the_rows_shown(table, GUIDES / "interview.md")


def test_recordings_with_no_text(follow):
    def type_a_label(editor):
        name = Path(editor.name.inner_text()).stem
        segments = praatseg.read_labels(f"praatseg-out/{name}.TextGrid").tier("brnn").labelled
        longest = max(segments, key=lambda segment: segment.end - segment.start)
        editor.click("brnn", (longest.start + longest.end) / 2)
        editor.keys("Enter", "o", "Enter")

    follow(GUIDES / "no-text.md", type_a_label)
    table = read_table("segments.csv")
    assert {row["label"] for row in table} == {"V", "N", "F", "S", "o"}
    assert_all_checked(table)


def test_starting_from_subtitles(follow):
    follow(GUIDES / "subtitles.md")
    true, found = (
        praatseg.read_labels(f"{folder}/interview.TextGrid") for folder in ("interview", "praatseg-out")
    )
    for tier, speaker in (("questions", "Interviewer"), ("utterances", "Guest")):
        said = [(word, turn) for turn in true.tier(tier).labelled for word in re.findall(r"\w+", turn.label)]
        for (word, turn), placed in zip(said, found.tier(f"{speaker} words").labelled, strict=True):
            assert placed.label == word and turn.start - 0.05 < placed.start < placed.end < turn.end + 0.05
    assert {row["speaker"] for row in read_table("subtitled.csv")} == {"Interviewer", "Guest"}
    assert_all_checked(read_table("subtitled.csv"))
    assert len(list(Path("clips").glob("*.wav"))) == len(said)


def test_a_vowel_study(follow):
    follow(GUIDES / "vowels.md")
    table = read_table("vowels.csv")
    f1 = {row["word"]: float(row["f1_50"]) for row in table if row["speaker"] == "Ann"}
    assert f1["cheese"] < f1["bread"] < f1["shop"]
    assert {row["speaker"] for row in table if row["f1_norm"]} == {"Ann", "Bob"}
    assert Path("vowels.html").exists()


def test_a_study_of_voice_onset_time(follow):
    follow(GUIDES / "vot.md")
    vot = {(row["word"], row["label"]): row["vot"] for row in read_table("stops.csv")}
    assert float(vot["grow", "ɡ"]) < 0.03 < float(vot["town", "t"])
    assert Path("stops.html").exists()
