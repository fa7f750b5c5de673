import shutil
from pathlib import Path

import pytest

from praatseg import read_labels
from praatseg.demo import DEMO_IPA, demo_files


def test_a_table_gives_tiers_and_each_problem_is_told_once(cli, recordings):
    shutil.copy(demo_files()[0], recordings / "three.wav")
    rows = f"file;ipa\none;{DEMO_IPA.replace('k', 'K', 1)}\ntwo;{DEMO_IPA.replace('k', 'K', 1)}\nfour;pa\n"
    Path("words.csv").write_text(rows, encoding="utf-8-sig")
    code, out, err = cli("align", recordings, "--transcripts", "words.csv", "--points")
    assert code == 1 and "2 done, 0 skipped, 1 failed" in out
    for message in ("'K' (U+004B), 2 times", "no sound: 'four'", "three.wav: it has no text"):
        assert err.count(message) == 1
    names = read_labels("praatseg-out/deep/two.TextGrid").names
    assert names[2:] == ("aligned words", "aligned phones", "aligned phones strength", "aligned doubts")


def test_refining_in_place_adds_tiers_and_changes_none(cli, recordings):
    assert cli("align", recordings, "--refine", "phones", "--in-place").code == 0
    grid = read_labels(recordings / "one.TextGrid")
    assert grid.tiers[:2] == read_labels(demo_files()[1]).tiers
    assert grid.names[2:] == ("words refined", "phones refined")
    assert "2 skipped" in cli("align", recordings, "--refine", "phones", "--in-place").out


@pytest.mark.parametrize("option", [(), ("--transcripts",)])
def test_another_aligners_output_may_lie_in_its_own_folder(cli, recordings, option):
    shutil.copytree(recordings, "mfa", ignore=shutil.ignore_patterns("*.wav"))
    for path in recordings.rglob("*.TextGrid"):
        path.rename(path.with_suffix(".lab")).write_text("she makes fresh coffee")
    assert "name it with --transcripts" in cli("align", recordings, "--refine", "phones").err
    assert cli("align", recordings, *option, "mfa", "--refine", "phones").code == 0
    assert read_labels("praatseg-out/deep/two.TextGrid").names[1:] == (
        "phones",
        "words refined",
        "phones refined",
    )


def test_a_table_near_the_sounds_is_suggested(cli, recordings):
    (recordings / "words.csv").write_text("file,transcription\none,pa\n")
    code, _, err = cli("align", recordings)
    assert code == 1 and err.count("Did you mean --transcripts") == err.count("words.csv") == 2
    assert "one.TextGrid with --text-tier ('words', 'phones')" in err


def test_a_format_of_one_tier_gets_the_phones(cli, recordings):
    assert cli("align", recordings, "--text-tier", "words", "--language", "en-us", "--to", "htk").code == 0
    assert read_labels("praatseg-out/one.lab").tiers[0].labelled[0].label == "ʃ"


@pytest.mark.parametrize(
    "options",
    [
        ("--text-tier", "words", "--refine", "phones"),
        ("--refine", "phones", "--language", "de"),
        ("--text-tier", "words", "--text-tier", "Words"),
        ("--speakers", "--tier-name", "ann"),
        ("--text-tier", "words", "--transcripts", "words.csv"),
        ("--language", "Klingon"),
        ("--alphabet", "runes"),
        ("--encoding", "runes"),
        ("--tier-name", " "),
    ],
)
def test_a_wrong_call_writes_nothing(cli, recordings, options):
    assert cli("align", recordings, *options).code == 2
    assert not Path("praatseg-out").exists()


def test_the_languages_are_listed(cli):
    code, out, _ = cli("align", "--list-languages")
    assert code == 0 and "en-us" in out and "Polish" in out
