"""Whole studies by mouse in Chromium: from a folder, by one choice and two buttons, to one table."""

import csv
import io
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

import praatseg

EXAMPLES = Path(__file__).parents[2] / "examples"
ENGLISH = "English (America) spelling"
INTERVIEW = praatseg.read_labels(EXAMPLES / "interview/interview.TextGrid")
TURNS = {"Ann": INTERVIEW.tier("questions").labelled, "Bob": INTERVIEW.tier("utterances").labelled}


def table_of(visitor):
    return list(csv.DictReader(io.StringIO(visitor.download("Table")[1].decode("utf-8-sig"))))


def words(text):
    return re.findall(r"\w+", text.lower())


def write_elan(path, turns):
    """As ELAN writes it: time slots in milliseconds, and a tier for each participant."""
    slots, tiers = [], []
    for speaker, intervals in turns.items():
        tiers.append(f'<TIER LINGUISTIC_TYPE_REF="speech" PARTICIPANT="{speaker}" TIER_ID="{speaker}">')
        for start, end, text in intervals:
            at = len(slots)
            slots += [
                f'<TIME_SLOT TIME_SLOT_ID="t{at + n}" TIME_VALUE="{round(1000 * t)}"/>'
                for n, t in enumerate((start, end))
            ]
            tiers.append(
                f'<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a{at}" TIME_SLOT_REF1="t{at}" '
                f'TIME_SLOT_REF2="t{at + 1}"><ANNOTATION_VALUE>{text}</ANNOTATION_VALUE>'
                "</ALIGNABLE_ANNOTATION></ANNOTATION>"
            )
        tiers.append("</TIER>")
    path.write_text(
        '<?xml version="1.0" encoding="UTF-8"?><ANNOTATION_DOCUMENT FORMAT="3.0" VERSION="3.0">'
        f'<HEADER TIME_UNITS="milliseconds"/><TIME_ORDER>{"".join(slots)}</TIME_ORDER>{"".join(tiers)}'
        '<LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="speech" TIME_ALIGNABLE="true"/></ANNOTATION_DOCUMENT>'
    )


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "study").mkdir()
    shutil.copy(EXAMPLES / "interview/interview.wav", tmp_path / "study")
    return tmp_path / "study"


def test_an_elan_interview_gives_one_table_and_a_mended_word_reaches_it(visit, folder):
    write_elan(folder / "interview.eaf", TURNS)
    grid = folder / "praatseg-out/interview.TextGrid"
    visitor = visit()
    page, editor = visitor.page, visitor.editor
    visitor.open_path(folder)
    expect(page.get_by_text("Speakers: Ann, Bob")).to_be_visible()
    expect(page.get_by_role("button", name="Get tiers")).to_be_disabled()
    visitor.choose("The text is", ENGLISH)
    assert "32 of 32 words were placed" in visitor.get_tiers()
    editor.shows("interview.wav", "Ann phones")
    editor.shows("interview.wav", "Bob phones")
    rows = table_of(visitor)
    for speaker, turns in TURNS.items():
        spoken = {word for row in rows if row["speaker"] == speaker for word in words(row["word"])}
        assert spoken == {word for turn in turns for word in words(turn.label)}

    # A label is corrected in Praat, and then a word of the other speaker is mended in ELAN.
    grid.write_text(grid.read_text("utf-8").replace('text = "ɡ"', 'text = "ɣ"', 1), "utf-8")
    (folder / "interview.eaf").write_text((folder / "interview.eaf").read_text().replace("shop", "ship"))
    editor.canvas.evaluate("() => dispatchEvent(new Event('focus'))")
    assert "Bob phones" in visitor.notice("is stale: the text changed", "warning")
    visitor.get_tiers()
    rows = table_of(visitor)
    assert [row["label"] for row in rows if words(row["word"]) == ["ship"]] == ["ʃ", "ɪ", "p"]
    assert [(row["speaker"], row["word"]) for row in rows if row["label"] == "ɣ"] == [("Ann", "grow")]
    expect(page.get_by_text("is stale")).to_have_count(0)
    before = grid.read_bytes()
    assert "0 done" in visitor.get_tiers()
    assert grid.read_bytes() == before


def test_uploaded_tiers_are_aligned_one_speaker_at_a_time_and_stay_on_offer(visit, folder):
    write_elan(folder / "interview.eaf", TURNS)
    visitor = visit()
    visitor.upload(*folder.iterdir())
    expect(visitor.page.get_by_text("Speakers: Ann, Bob")).to_be_visible()
    visitor.choose("The text is", ENGLISH)
    for speaker in TURNS:
        visitor.choose("From", f"The text in tier “{speaker}”")
        assert "1 done" in visitor.get_tiers()
    assert {row["speaker"] for row in table_of(visitor)} == set(TURNS)
    visitor.choose("From", "The text in tier “Ann”")


def test_subtitles_are_aligned_and_a_wrong_transcript_is_a_loud_warning(visit, folder):
    turns = sorted(turn for own in TURNS.values() for turn in own)
    cues = (
        f"{number}\n00:00:{start + 0.2:06.3f} --> 00:00:{end + 0.2:06.3f}\n{text}\n\n".replace(".", ",", 2)
        for number, (start, end, text) in enumerate(turns, 1)
    )
    visitor = visit()
    visitor.upload(folder / "interview.wav", ("interview.srt", "".join(cues).encode()))
    expect(visitor.box("From")).to_have_value("Each sound's .srt file")
    visitor.choose("The text is", ENGLISH)
    assert "32 of 32 words were placed" in visitor.get_tiers()
    first = table_of(visitor)[0]
    # The subtitles are late, and their times are only hints.
    assert float(first["start"]) == pytest.approx(turns[0].start, abs=0.1)


def test_a_vowel_of_the_plot_plays_and_opens_in_the_editor(visit, tmp_path):
    folder = Path(shutil.copytree(EXAMPLES / "words", tmp_path / "words"))
    (tmp_path / "words.csv").write_text(
        "file,text\n" + "".join(f"{path.stem},{path.stem}\n" for path in folder.iterdir())
    )
    (folder / "speakers.csv").write_text("speaker,age\nwords,31\n")
    # What the command line was told need not be said again.
    praatseg.align_folder(
        folder, transcripts=tmp_path / "words.csv", language="en-us", output=folder / "praatseg-out"
    )
    visitor = visit()
    page = visitor.page
    visitor.open_path(folder)
    expect(visitor.box("From")).to_have_value("The table words.csv")
    expect(visitor.box("The text is")).to_have_value(ENGLISH)
    expect(page.get_by_role("link", name="Vowels")).to_have_count(0)
    visitor.press("Columns")
    visitor.tick("Vowel")
    visitor.choose("The speaker is named by", "the file's folder")
    visitor.choose("Facts about speakers", "speakers.csv")
    page.keyboard.press("Escape")
    rows = table_of(visitor)
    assert {(row["speaker"], row["age"]) for row in rows} == {("words", "31")}

    visitor.go("Vowels")
    expect(page.locator(".js-plotly-plot .scatterlayer .point")).to_have_count(len(rows))
    token = next(row for row in rows if row["file"] == "sheep")
    visitor.click_plot(float(token["f2_50"]), float(token["f1_50"]))
    visitor.editor.shows("sheep.wav", "aligned phones")
    assert visitor.played()["seconds"] == pytest.approx(float(token["duration"]), abs=0.002)
