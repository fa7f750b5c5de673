"""Stress reaches the table through the TextGrid, while the phone labels stay plain."""

import shutil
import subprocess
from pathlib import Path

import pytest

import praatseg

SENTENCE = "She makes fresh coffee, and sings in the kitchen."
pytestmark = pytest.mark.filterwarnings("ignore::praatseg.PraatsegWarning")


@pytest.fixture
def sound(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Path(shutil.copy(praatseg.demo_files()[0], "one.wav"))


def stresses(word, *inputs):
    rows = praatseg.measure(inputs, vowels=True).rows
    return [(row["syllable"], row["stress"]) for row in rows if row["aligned words"] == word]


@pytest.mark.parametrize(
    ("text", "options", "word"),
    [
        (SENTENCE, {"language": "en-us"}, "kitchen"),
        (SENTENCE, {"language": "en-us", "alphabet": "arpabet"}, "coffee"),
        ("ʃi meɪks fɹɛʃ ˈkɑfi ænd sɪŋz ɪn ðə ˈkɪtʃən", {}, "ˈkɑfi"),
    ],
)
def test_where_the_labels_tell_the_stress_there_is_no_tier_for_it(sound, text, options, word):
    praatseg.align(sound, text, **options).save("one.TextGrid")
    assert praatseg.read_labels("one.TextGrid").names == ("aligned words", "aligned phones")
    assert stresses(word, sound) == [(1, 1), (2, 0)]


def test_a_dictionarys_stress_survives_praat_and_refining(sound, praat):
    Path("words.txt").write_text("coffee\tk ɑː f ˈiː\n", encoding="utf-8")
    praatseg.align(sound, SENTENCE, language="en-us", dictionary="words.txt").save("made.TextGrid")
    Path("save.praat").write_text('Read from file: "made.TextGrid"\nSave as text file: "one.TextGrid"\n')
    subprocess.run([praat, "--run", "save.praat"], check=True)
    grid = praatseg.read_labels("one.TextGrid")
    assert grid.names == ("aligned words", "aligned phones", "aligned stress")
    assert not any("ˈ" in phone.label for phone in grid.tier("aligned phones").labelled)
    assert stresses("coffee", sound) == [(1, 0), (2, 1)]
    praatseg.align_folder(sound, refine="aligned phones", output="refined")
    assert praatseg.measure([sound, "refined"], vowels=True).tiers == ("aligned phones refined",)
    assert stresses("coffee", sound, "refined") == [(1, 0), (2, 1)]
