"""Several speakers, and second runs, in real Praat."""

import csv
import shutil
from pathlib import Path

import pytest
from praat_driver import as_read, literal, points, tiers
from praat_screen import Review, eventually

import praatseg

EXAMPLES = Path(__file__).parents[2] / "examples"
SOUND, LABELS = (EXAMPLES / f"interview/interview{extension}" for extension in (".wav", ".TextGrid"))
READ_BOTH = (f"sound = Read from file: {literal(SOUND)}", f"Read from file: {literal(LABELS)}", "plus sound")
ENGLISH = "English (America)"
ALIGN_INTERVAL, NEXT_DOUBTFUL = ("Interval", -4), ("Boundary", -1)


def spoken(intervals):
    return [label for _, _, label in intervals if label]


def table(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_an_elan_interview_goes_to_one_table_by_mouse(screen):
    folder = Path(shutil.copytree(EXAMPLES / "conversation", screen.home / "talk"))
    result = folder / "praatseg-out/conversation.TextGrid"
    screen.press(screen.align_folder_form(folder, ENGLISH, speakers=True))
    names = praatseg.read_labels(result).names
    assert "32 of 32 words were placed" in screen.info()

    review = Review(screen)
    assert names[review.editor().state()[0] - 1] == "Bob phones"
    review.press("Skip")
    editor = review.editor()
    ann = editor.state()[0]
    assert names[ann - 1] == "Ann phones"
    screen.send(f"selectObject: {literal(editor.name)}", f'Set interval text: {ann}, 3, "ʍ"')
    review.press("Stop")

    review = Review(screen)
    assert review.editor().state()[0] == ann
    review.press("Save and next")
    assert [mark for _, mark in points(result)["praatseg checked"]] == ["v1: Ann words", "v1: Ann phones"]
    assert names[review.editor().state()[0] - 1] == "Bob phones"
    review.press("Stop")

    screen.press(screen.folder_form("Measure folder"))
    rows = table(folder / "measurements.csv")
    assert {(row["speaker"], row["checked"]) for row in rows} == {("Bob", "FALSE"), ("Ann", "TRUE")}
    assert [row["speaker"] for row in rows if row["label"] == "ʍ"] == ["Ann"]
    assert screen.objects() == ["Table measurements"]


def test_one_align_does_every_speaker_and_measure_gives_one_table(run):
    saved = run.saved_grid(
        *READ_BOTH,
        run.command("menu_align", *run.fields("menu_align", text_is=ENGLISH)),
        'grid = selected ("TextGrid")',
        "selectObject: grid",
        run.command("menu_measure", *run.fields("menu_measure")),
        'Save as comma-separated file: "table.csv"',
        "selectObject: grid",
    )
    praatseg.align_folder(SOUND, speakers=True, language="en-us", output=run.folder / "expected")
    assert tiers(saved) == tiers(run.folder / "expected/interview.TextGrid")
    found = praatseg.read_labels(saved)
    content = (run.folder / "table.csv").read_text("utf-16")
    speakers = [row["speaker"] for row in csv.DictReader(content.splitlines())]
    for name in ("questions", "utterances"):
        assert speakers.count(name) == len(found.tier(f"{name} phones").labelled) > 20


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"text_tiers": "1, questions"}, "names 'questions' twice"),
        ({"text_tiers": "questions, answers"}, "no tier named 'answers'"),
        ({"name_for_new_tiers": "mine"}, "leave out 'Name for new tiers'"),
        ({"text_is": "phones to refine"}, "Give one as 'Text tiers'"),
    ],
)
def test_a_wrong_choice_of_speakers_is_explained(run, fields, message):
    assert message in run.error(*READ_BOTH, run.command("menu_align", *run.fields("menu_align", **fields)))


def test_after_ipa_by_mistake_every_command_takes_the_english_tiers(screen):
    def align(notation):
        return screen.command("align", "utterances", notation, "", "", "", 1)

    screen.send(*READ_BOTH, align("IPA"), align(ENGLISH), "View & Edit")
    editor = screen.editor("interview")
    before = dict(editor.tiers())
    new = praatseg.read_labels(screen.saved(editor.name)).names.index("aligned phones 2") + 1
    assert spoken(before["aligned phones"]) != spoken(before["aligned phones 2"])
    editor.choose(*NEXT_DOUBTFUL)
    eventually(lambda: editor.state()[0] == new)

    screen.send("selectObject: 2", screen.command("measure", "", 0, 0, 0, 75, 600, 5500))
    labels = screen.send(
        "for row to object [selected ()].nrow",
        'result$ = result$ + object$ [selected (), row, "label"] + " "',
        "endfor",
    )
    assert labels.split() == spoken(before["aligned phones 2"])

    screen.send("selectObject: 2", 'Set interval text: 2, 2, "In a tall town by the sea."')
    screen.send(f"editor: {literal(editor.name)}", "Zoom: 2, 5", "endeditor")
    editor.click_interval(2, 3)
    editor.choose(*ALIGN_INTERVAL)
    after = eventually(lambda: "tall" in spoken((found := dict(editor.tiers()))["aligned words 2"]) and found)
    assert list(after) == list(before) and after["aligned phones"] == before["aligned phones"]


def test_a_mended_text_is_named_as_stale_and_align_folder_again_redoes_only_that(run):
    folder = run.folder / "words"
    folder.mkdir()
    for word in ("sheep", "cheese"):
        shutil.copy(EXAMPLES / f"words/{word}.wav", folder)
        (folder / f"{word}.txt").write_text(word)
    again = run.command("align_folder_again", "(click Browse)", "", 0)
    assert "Choose Align folder" in run.error(run.command("align_folder_again", folder, "", 0))
    fields = run.fields("menu_align_folder", sound_folder=folder, text_is=ENGLISH)
    run.run(run.command("menu_align_folder", *fields))
    cheese = (folder / "praatseg-out/cheese.TextGrid").read_bytes()
    (folder / "sheep.txt").write_text("sheet")
    measure = run.command("menu_measure_folder", *run.fields("menu_measure_folder"))
    assert "sheep: tier 'aligned phones' is stale" in as_read(run.run(measure))
    info = as_read(run.run(again, measure))
    assert "1 done, 1 skipped" in info and "stale" not in info and "--" not in info
    assert [row["label"] for row in table(folder / "measurements.csv")][-3:] == ["ʃ", "iː", "t"]
    assert (folder / "praatseg-out/cheese.TextGrid").read_bytes() == cheese
