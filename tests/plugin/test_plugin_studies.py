"""An elicitation recording and a study of voice onset time, in real Praat."""

import csv
from pathlib import Path

import numpy as np
import pytest
import soundfile
from praat_driver import literal, points, tiers
from praat_screen import Review

import praatseg

WORDS = Path(__file__).parents[2] / "examples/words"


def record(path, said):
    """The example words in a row, with a pause after each."""
    sounds = [soundfile.read(WORDS / f"{word}.wav") for word in said]
    path.parent.mkdir()
    soundfile.write(
        path, np.concatenate([np.pad(samples, (0, rate // 3)) for samples, rate in sounds]), sounds[0][1]
    )


def table(folder):
    return list(csv.DictReader((folder / "measurements.csv").read_text("utf-8-sig").splitlines()))


def test_a_word_list_with_repetitions_goes_to_a_table_and_to_clips(run):
    folder, said = run.folder / "field", ["sheep", "sheep", "coffee", "basket", "basket"]
    record(folder / "ann.wav", said)
    (run.folder / "list.csv").write_text("word,gloss\nsheep,mouton\ncoffee,café\nbasket,panier\n", "utf-8")
    given = {"text_is": "English (America)", "word_list": 1}
    fields = run.fields(
        "menu_align_folder", sound_folder=folder, spreadsheet_or_list=run.folder / "list.csv", **given
    )
    typed = run.fields("align_text", text_file=run.folder / "list.csv", **given)
    alone = run.grid(
        run.command("menu_align_folder", *fields),
        run.command("menu_measure_folder", *run.fields("menu_measure_folder", tier="aligned words")),
        run.command("cut_folder", *run.fields("cut_folder", tier="aligned items")),
        f"Read from file: {literal(folder / 'ann.wav')}",
        run.command("align_text", *typed),
    )
    assert alone == tiers(folder / "praatseg-out/ann.TextGrid")
    rows = table(folder)
    assert [(row["label"], row["repetition"]) for row in rows] == list(zip(said, "12112", strict=True))
    assert rows[2]["aligned gloss"] == "café"
    assert [path.stem[8:] for path in sorted((run.folder / "field clips").glob("*.wav"))] == said


def test_rough_times_let_the_words_out_of_their_interval(run):
    sound, labels = praatseg.demo_files()
    first = praatseg.read_labels(labels).tier("words").labelled[0]
    fields = run.fields("menu_align", text_is="English (America)", rough_times=1)
    found = run.grid(
        f"sound = Read from file: {literal(sound)}",
        'To TextGrid: "text", ""',
        "Insert boundary: 1, 0.8",
        'Set interval text: 1, 2, "She makes fresh coffee and sings in the kitchen"',
        "plusObject: sound",
        run.command("menu_align", *fields),
    )
    start = next(start for start, _, label in dict(found)["aligned words"] if label == "She")
    assert start == pytest.approx(first.start, abs=0.05) and first.start < 0.5


def test_stops_are_reviewed_least_sure_first_and_a_correction_reaches_the_table(screen):
    folder = screen.home / "stops"
    record(folder / "a.wav", ["coffee", "kitchen", "basket"])
    (folder / "a.txt").write_text("coffee kitchen basket")
    praatseg.align_folder(folder, language="en-us", output=folder / "praatseg-out", points=True)
    screen.send(screen.command("vot_folder", folder, "k", "", 0))
    path = folder / "praatseg-out/a.TextGrid"
    number, strengths = (
        praatseg.read_labels(path).names.index("voice onset") + 1,
        points(path)["voice onset strength"],
    )

    review, seen = Review(screen, voice_onsets=True), []
    editor = review.editor()
    for _ in range(3):
        tier, (start, end), (left, right) = editor.state()
        assert tier == number and left < start < end < right < left + 0.5
        seen.append((min(float(mark) for time, mark in strengths if start <= time <= end), start, end))
        review.press("Jump")
    assert seen == sorted(set(seen)) and editor.state()[1] == (start, end)
    burst, voicing, label = next(one for one in dict(editor.tiers())["voice onset"] if one[1] == seen[-1][2])
    assert label == "lag"
    moved = voicing + 0.004
    screen.send(
        f"selectObject: {literal(editor.name)}",
        f"Insert boundary: {number}, {moved!r}",
        f"Remove boundary at time: {number}, {voicing!r}",
    )
    review.press("Save and next")
    assert [mark for _, mark in points(path)["praatseg checked"]] == ["v1: voice onset"]
    screen.send(
        screen.command("menu_measure_folder", *screen.fields("menu_measure_folder", voice_onset_time=1))
    )
    assert pytest.approx(moved - burst, abs=1e-4) in [
        float(row["vot_lag"]) for row in table(folder) if row["vot_lag"]
    ]
