"""Whole studies by mouse in Chromium: from a folder, by one choice and two buttons, to one table."""

import csv
import io
import re
import shutil
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import soundfile
from playwright.sync_api import expect

import praatseg

EXAMPLES = Path(__file__).parents[2] / "examples"
ENGLISH = "English (America) spelling"
TURNS = {
    tier.name: tier.labelled
    for tier in praatseg.read_labels(EXAMPLES / "conversation/conversation.eaf").tiers
}


def table_of(visitor):
    return list(csv.DictReader(io.StringIO(visitor.download("Table")[1].decode("utf-8-sig"))))


def words(text):
    return re.findall(r"\w+", text.lower())


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(EXAMPLES / "conversation", tmp_path / "study"))


def test_an_elan_interview_gives_one_table_and_a_mended_word_reaches_it(visit, folder):
    grid = folder / "praatseg-out/conversation.TextGrid"
    visitor = visit()
    page, editor = visitor.page, visitor.editor
    visitor.open_path(folder)
    expect(page.get_by_text("Speakers: Bob, Ann")).to_be_visible()
    visitor.press("Get tiers")
    visitor.notice("First say what the text is")
    visitor.choose("The text is", ENGLISH)
    assert "32 of 32 words were placed" in visitor.get_tiers()
    editor.shows("conversation.flac", "Ann phones")
    editor.shows("conversation.flac", "Bob phones")
    rows = table_of(visitor)
    for speaker, turns in TURNS.items():
        spoken = {word for row in rows if row["speaker"] == speaker for word in words(row["word"])}
        assert spoken == {word for turn in turns for word in words(turn.label)}

    # A label is corrected in Praat, and then a word of the other speaker is mended in ELAN.
    grid.write_text(grid.read_text("utf-8").replace('text = "ɡ"', 'text = "ɣ"', 1), "utf-8")
    (folder / "conversation.eaf").write_text(
        (folder / "conversation.eaf").read_text().replace("shop", "ship")
    )
    editor.canvas.evaluate("() => dispatchEvent(new Event('focus'))")
    assert "Ann phones" in visitor.notice("is stale: the text changed", "warning")
    visitor.get_tiers()
    rows = table_of(visitor)
    assert [row["label"] for row in rows if words(row["word"]) == ["ship"]] == ["ʃ", "ɪ", "p"]
    assert [(row["speaker"], row["word"]) for row in rows if row["label"] == "ɣ"] == [("Bob", "grow")]
    expect(page.get_by_text("is stale")).to_have_count(0)
    before = grid.read_bytes()
    assert "0 done" in visitor.get_tiers()
    assert grid.read_bytes() == before


def test_subtitles_give_clips_take_mended_pronunciations_and_warn_of_a_wrong_text(visit):
    visitor = visit()
    page = visitor.page
    visitor.upload(EXAMPLES / "interview/interview.wav", EXAMPLES / "interview.srt")
    expect(visitor.box("From")).to_have_value("Each sound's .srt file")
    visitor.choose("The text is", ENGLISH)
    assert "32 of 32 words were placed" in visitor.get_tiers()
    visitor.press("Clips")
    visitor.choose("Cut by the tier", "Interviewer words")
    clips = zipfile.ZipFile(io.BytesIO(visitor.download("Cut and download")[1])).namelist()
    assert [words(name.rpartition("_")[2])[0] for name in clips if name.endswith(".wav")] == words(
        "where did you grow up what did your parents do"
    )
    page.keyboard.press("Escape")

    visitor.press("More")
    visitor.tick("Label the phones in ARPAbet")
    expect(page.get_by_role("checkbox", name="Each speaker gets their own tiers")).to_be_checked()
    name, content = visitor.download("Download the pronunciations")
    page.keyboard.press("Escape")
    book, mended = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    for word, sounds, *_ in book.active.iter_rows():
        if word.value == "coffee":
            sounds.value = "K OW1 F IY0"
    book.save(mended)
    visitor.upload((name, mended.getvalue()))
    visitor.notice("it is now the dictionary")
    visitor.get_tiers()
    coffee = [row["label"] for row in table_of(visitor) if words(row["word"]) == ["coffee"]]
    assert coffee == ["K", "OW1", "F", "IY0"]

    wrong = "Zebras judge seventeen huge orange walruses, which vanish through thick purple jungles. " * 4
    visitor.upload(("interview.txt", wrong.encode()))
    expect(visitor.box("From")).to_have_value("Each sound's .txt file")
    visitor.get_tiers()
    visitor.notice("the text does not seem to fit the sound", "warning")
    expect(page.locator(".notice.success")).to_have_count(0)


def test_a_word_list_is_found_and_losing_most_of_it_is_a_warning_that_stays(visit, tmp_path):
    folder = tmp_path / "session"
    folder.mkdir()
    said = ["basket", "basket", "cheese", "sheep", "sheep"]
    takes = [soundfile.read(EXAMPLES / f"words/{word}.wav") for word in said]
    soundfile.write(folder / "ann.wav", np.concatenate([samples for samples, _ in takes]), takes[0][1])
    (folder / "items.csv").write_text("word,gloss\nbasket,panier\ncheese,fromage\nsheep,mouton\n")
    visitor = visit()
    page = visitor.page
    visitor.open_path(folder)
    expect(visitor.box("From")).to_have_value("The word list items.csv")
    visitor.choose("The text is", ENGLISH)
    visitor.get_tiers()
    grid = praatseg.read_labels(folder / "praatseg-out/ann.TextGrid")
    assert [token.label for token in grid.tier("aligned items").labelled] == said
    assert "mouton" in table_of(visitor)[-1].values()
    visitor.press("More")
    listed = openpyxl.load_workbook(io.BytesIO(visitor.download("Download the pronunciations")[1])).active
    assert {row[0] for row in list(listed.values)[1:]} == set(said)
    page.keyboard.press("Escape")

    visitor.upload(("other.txt", b"basket\nwindow\nmorning\nyellow\nrainbow\ncheese\nsheep\n"))
    expect(visitor.box("From")).to_have_value("The word list other.txt")
    visitor.get_tiers()
    page.reload()
    assert "ann.wav" in visitor.notice("much of the text was not found", "error")


def test_a_vowel_of_the_plot_opens_in_the_editor_and_a_corrected_voice_onset_reaches_the_table(
    visit, tmp_path
):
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
    expect(page.get_by_role("link", name="Plot")).to_have_count(0)
    visitor.press("Columns")
    visitor.tick("Vowel")
    visitor.choose("The speaker is named by", "the file's folder")
    visitor.choose("Facts about speakers", "speakers.csv")
    page.keyboard.press("Escape")
    rows = table_of(visitor)
    assert {(row["speaker"], row["age"]) for row in rows} == {("words", "31")}

    visitor.go("Plot")
    expect(page.locator(".js-plotly-plot .scatterlayer .point")).to_have_count(len(rows))
    token = next(row for row in rows if row["file"] == "sheep")
    visitor.click_plot(float(token["f2_50"]), float(token["f1_50"]))
    visitor.editor.shows("sheep.wav", "aligned phones")
    assert visitor.played()["seconds"] == pytest.approx(float(token["duration"]), abs=0.002)

    visitor.press("Columns")
    visitor.tick("Voice onset time")
    page.keyboard.press("Escape")
    visitor.get_tiers("Mark the voice onsets")
    path = folder / "praatseg-out/coffee.TextGrid"
    grid = praatseg.read_labels(path)
    lag = grid.tier("voice onset").labelled[-1]
    path.write_text(path.read_text("utf-8").replace(f"= {lag.end!r}", f"= {lag.end + 0.007!r}"), "utf-8")
    (stop,) = (row for row in table_of(visitor) if (row["file"], row["label"]) == ("coffee", "k"))
    assert float(stop["vot_lag"]) == pytest.approx(lag.end + 0.007 - lag.start, abs=1e-5)
