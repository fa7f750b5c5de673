"""One case for each kind of text or measurement that is easy to get wrong, run as its expected.json says."""

import csv
import json
import math
import re
import shutil
import unicodedata
from pathlib import Path

import pytest

import praatseg

CASES = """
    audio_tracks bare_probability capitals cut_off_word espeak_length espeak_lost_phoneme fave_transcript
    formants_above_nyquist jyutping merged_cells number_words open_quote spaced_tone speaker_channels
    speaker_names stress_accent subtitles unspaced_script variants_in_one_cell
"""
KEYS = (
    "about right sound command output words starts tier phones boundaries like columns within label message"
)


def bare(word):
    """Without case and punctuation."""
    return "".join(
        c for c in unicodedata.normalize("NFC", word.casefold()) if unicodedata.category(c)[0] != "P"
    )


def rows(path, label):
    with Path(path).open(encoding="utf-8-sig", newline="") as table:
        return [row for row in csv.DictReader(table) if label in (None, row["label"])]


@pytest.mark.parametrize("name", CASES.split())
def test_the_case_gives_its_right_result(name, cli, shared, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(shared / "cases" / name, tmp_path / name))
    expected = json.loads(Path("expected.json").read_text(encoding="utf-8"))
    assert set(expected) <= set(KEYS.split())
    for target, source in expected.get("sound", {}).items():
        shutil.copy(shared / "speech" / source, target)
    run = cli(*expected["command"])
    assert run.code == 0, run.err
    assert all(words in run.err for words in expected.get("message", ()))
    if "like" in expected:
        check_table(expected, cli)
    else:
        check_tiers(expected, praatseg.read_labels(expected["output"]))


def check_tiers(expected, grid):
    if "boundaries" in expected:
        assert len(grid.tiers[-1].boundaries) >= expected["boundaries"]
        return
    words, phones = grid.tier("aligned words").labelled, grid.tier("aligned phones").labelled
    first = {bare(word.label): word for word in reversed(words)}
    if "words" in expected:
        assert [bare(word.label) for word in words] == expected["words"].split()
    for word, start in expected.get("starts", {}).items():
        assert first[bare(word)].start == pytest.approx(start, abs=0.05)
    if "tier" in expected:
        assert re.fullmatch(expected["tier"], " ".join(phone.label for phone in phones))
    for word, pattern in expected.get("phones", {}).items():
        start, end, _ = first[bare(word)]
        assert re.fullmatch(pattern, " ".join(phone.label for phone in phones if start <= phone.start < end))


def check_table(expected, cli):
    found = rows(expected["output"], expected.get("label"))
    wanted = []
    for number, command in enumerate(expected["like"]):
        # A sound that is measured for comparison has the labels of the input.
        if not (labels := Path(command[1]).with_suffix(".TextGrid")).exists():
            shutil.copy("input.TextGrid", labels)
        assert cli(*command, "-o", f"like{number}.csv").code == 0
        wanted += rows(f"like{number}.csv", expected.get("label"))
    assert found and len(found) == len(wanted)
    found, wanted = (sorted(each, key=lambda row: (row["start"], row["label"])) for each in (found, wanted))
    for ours, theirs in zip(found, wanted, strict=True):
        for column in expected["columns"]:
            value, reference = (float(row[column]) if row[column] else math.nan for row in (ours, theirs))
            assert value == pytest.approx(reference, rel=expected["within"], nan_ok=True), column
