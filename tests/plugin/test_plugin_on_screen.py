"""The real buttons and menus, clicked."""

import csv
import shutil
from pathlib import Path

import pytest
from praat_driver import boundaries, literal, points, tiers
from praat_screen import Review, eventually

import praatseg

SOUND, LABELS = praatseg.demo_files()
COFFEE, SINGS = (1.0, 1.555), (1.855, 2.195)
EXAMPLES = Path(__file__).parents[2] / "examples"
SEGMENT_BUTTON, ALIGN_BUTTON = (397, 579), (397, 271)
SEGMENT_SELECTION, ALIGN_INTERVAL = ("Interval", -2), ("Interval", -4)


def open_demo(screen, opening="Read from file"):
    """An editor with the words alone."""
    screen.send(
        f"sound = {opening}: {literal(SOUND)}",
        f"Read from file: {literal(LABELS)}",
        "Remove tier: 2",
        "plusObject: sound",
        "View & Edit",
    )
    return screen.editor("demo")


def test_the_button_in_the_objects_window(screen):
    screen.send(f"Read from file: {literal(SOUND)}", f"Read from file: {literal(LABELS)}", "selectObject: 1")
    screen.press(screen.open_form(SEGMENT_BUTTON, r"Segment \(praatseg"))
    assert screen.objects() == ["Sound demo", "TextGrid demo", "TextGrid demo_brnn"]
    expected = list(praatseg.segment(SOUND).to_tier().intervals)
    assert screen.tiers("TextGrid demo_brnn") == [("brnn", expected)]


@pytest.mark.parametrize("opening", ["Read from file", "Open long sound file"])
def test_the_editors_command_asks_once_and_keeps_what_is_there(screen, opening):
    editor = open_demo(screen, opening)
    editor.click_interval(1, sum(COFFEE) / 2)
    editor.choose(*SEGMENT_SELECTION)
    form = screen.window("Segment selection")
    screen.fill(form, -100, 75, "my phones")
    screen.click(form, 300, -81)  # Strength tier
    screen.press(form)
    eventually(lambda: len(editor.tiers()) == 2)
    screen.send('Set interval text: 2, 2, "k"')

    editor.click_interval(1, sum(SINGS) / 2)
    editor.choose(*SEGMENT_SELECTION)
    eventually(lambda: SINGS[1] in boundaries(editor.tiers()[1][1]))
    words, (name, found) = editor.tiers()
    assert (words, name, found[1][2]) == (tiers(LABELS)[0], "my phones", "k")
    expected = praatseg.segment(SOUND, within=[COFFEE, SINGS]).boundaries
    assert len(expected) > 6
    assert boundaries(found) == pytest.approx(expected, abs=1e-4)
    assert [time for time, _ in points(screen.saved(editor.name))["my phones strength"]] == boundaries(found)
    assert len(screen.objects()) == 2


@pytest.mark.parametrize("where", ["editor", "objects"])
def test_undo_takes_the_commands_work_and_not_the_users(screen, where):
    editor = open_demo(screen)
    screen.send(f"editor: {literal(editor.name)}", "Move cursor to: 0.1", "endeditor")
    screen.keys(editor.window, "ctrl+F1")
    eventually(lambda: 0.1 in boundaries(editor.tiers()[0][1]))
    by_hand = editor.tiers()
    if where == "editor":
        editor.click_interval(1, sum(COFFEE) / 2)
        editor.choose(*SEGMENT_SELECTION)
        screen.press(screen.window("Segment selection"))
    else:
        script = screen.home / ".praat-dir/plugin_praatseg/add_tier.praat"
        screen.send(
            "selectObject: 1, 2", f'runScript: {literal(script)}, "melbank", 0.5, "whole", "", "", ""'
        )
    segmented = eventually(lambda: len(found := editor.tiers()) == 2 and found)
    screen.keys(editor.window, "ctrl+z")
    eventually(lambda: len(editor.tiers()) == 1)
    assert editor.tiers() == by_hand
    screen.keys(editor.window, "ctrl+z")  # is Redo now
    eventually(lambda: editor.tiers() == segmented)


def test_a_word_list_goes_from_a_spreadsheet_to_a_checked_table(screen):
    folder = screen.home / "my words"
    shutil.copytree(EXAMPLES / "words", folder)
    screen.press(screen.align_folder_form(folder, table=EXAMPLES / "words.csv"))
    review = Review(screen)
    first = review.editor()
    assert first.state()[0] == 2
    # The editor's commands work during a review, and Align folder has set this one up.
    (start, end, _), *_ = (each for each in first.tiers()[0][1] if each[2])
    first.retype(1, (start + end) / 2, "pa")
    first.choose(*ALIGN_INTERVAL)
    eventually(lambda: [label for _, _, label in first.tiers()[1][1] if label] == ["p", "a"])
    first.drag(2, start, -30, shift=True)
    edited = eventually(lambda: start not in boundaries((found := first.tiers())[1][1]) and found)
    assert edited[0][1][1][0] == edited[1][1][1][0] < start
    review.press("Save and next")
    assert tiers(folder / f"praatseg-out/{first.name.split()[1]}.TextGrid") == edited
    review.press("Stop")
    screen.press(screen.folder_form("Measure folder"))
    rows = list(csv.DictReader((folder / "measurements.csv").read_text("utf-8-sig").splitlines()))
    checked = [(f"TextGrid {row['file']}", row["label"]) for row in rows if row["checked"] == "TRUE"]
    assert checked == [(first.name, "p"), (first.name, "a")] and "ʃ" in (row["label"] for row in rows)
    assert len({row["file"] for row in rows}) == 6 and screen.objects() == ["Table measurements"]


def test_an_interview_is_aligned_and_then_one_corrected_utterance(screen):
    interview = EXAMPLES / "interview/interview"
    screen.send(
        f"sound = Read from file: {literal(interview.with_suffix('.wav'))}",
        f"Read from file: {literal(interview.with_suffix('.TextGrid'))}",
        "Remove tier: 1",
        "plusObject: sound",
    )
    form = screen.open_form(ALIGN_BUTTON, "script: Align")
    screen.fill(form, 380, 333, "guest")
    screen.pick_notation(form, 92, "English (America)")
    screen.press(form)
    screen.send("View & Edit")
    editor = screen.editor("interview")
    (_, utterances), words, phones = editor.tiers()
    start, end, text = utterances[1]
    assert (words[0], phones[0], text) == ("guest words", "guest phones", "In a small town by the sea.")
    assert "ɔː" in (label for _, _, label in phones[1])

    editor.retype(1, (start + end) / 2, "In a tall town by the sea.")
    corrected = editor.tiers()
    editor.choose(*ALIGN_INTERVAL)
    _, *realigned = eventually(lambda: (found := editor.tiers()) != corrected and found)
    for (_, old), (_, new) in zip((words, phones), realigned, strict=True):
        assert [each for each in new if not start <= each[0] < end] == [
            each for each in old if not start <= each[0] < end
        ]
    assert [label for _, _, label in realigned[0][1] if label][:4] == ["In", "a", "tall", "town"]
    strengths = points(screen.saved(editor.name))["guest phones strength"]
    assert [time for time, _ in strengths] == boundaries(realigned[1][1])
    screen.keys(editor.window, "ctrl+z")
    eventually(lambda: editor.tiers() == corrected)


def test_align_interval_asks_how_the_text_is_written_and_makes_its_tiers(screen):
    editor = open_demo(screen)
    screen.send(
        "selectObject: 2", "word = Get interval at time: 1, 1.2", 'Set interval text: 1, word, "kɑfi"'
    )
    editor.click_interval(1, 1.2)
    editor.choose(*ALIGN_INTERVAL)
    screen.press(screen.window("Align interval"))
    _, words, (name, phones) = eventually(lambda: len(found := editor.tiers()) == 3 and found)
    labelled = [each for each in phones if each[2]]
    assert (words[0], name, [label for _, _, label in labelled]) == (
        "aligned words",
        "aligned phones",
        [*"kɑfi"],
    )
    assert (phones[0][1], phones[-1][0]) == COFFEE
