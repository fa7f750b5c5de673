"""Users' labels are weeks of work: nothing that `segment` or `save` does may cost any of it."""

import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

import praatseg
from praatseg import read_labels, write_labels

SOUND = praatseg.demo_files()[0]
MELBANK = ("-m", "melbank")
ODD_GRID = """
Create TextGrid: -0.25, 9, "phones phones bell", "bell"
Insert boundary: 1, 1/3
Insert boundary: 1, 1/3 + 1e-9
Insert boundary: 1, 0.1 + 0.7
Set interval text: 1, 2, " tʃʰ ""quoted"" ! not a comment "
Set interval text: 1, 4, "F1 = 500" + newline$ + "second line"
Insert boundary: 2, pi
Insert point: 3, exp (1), "H*+L 𝄞"
Insert interval tier: 4, "speaker 2"
"""


def praat_runs(praat, script):
    Path("check.praat").write_text(script, encoding="utf-8")
    command = [praat, "--no-pref-files", "--no-plugins", "--run", "check.praat"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("kind", ["text", "short text", "binary", "chronological text"])
def test_in_place_leaves_every_old_tier_as_praat_had_it(cli, praat, kind):
    shutil.copy(SOUND, "word.wav")
    praat_runs(praat, ODD_GRID + f'Save as {kind} file: "word.textgrid"')
    shutil.copy("word.textgrid", "before")
    assert cli("segment", "word.wav", "--in-place", "--points", *MELBANK).code == 0
    count = len(praatseg.segment(SOUND, "melbank").boundaries)
    check = f"""
        before = Read from file: "before"
        after = Read from file: "word.textgrid"
        assert do ("Get number of intervals...", 5) = {count + 1}
        assert do ("Get number of points...", 6) = {count}
        Remove tier: 6
        Remove tier: 5
        assert objectsAreIdentical (before, after)
    """
    praat_runs(praat, check)
    assert Path("word.textgrid").read_bytes()[:24] == Path("before").read_bytes()[:24]
    assert [path.name for path in Path().glob("*rid")] == ["word.textgrid"]


def correct(path, name="melbank"):
    grid = read_labels(path)
    tier = grid.tier(name)
    corrected = replace(tier, intervals=(tier.intervals[0]._replace(label="mine"), *tier.intervals[1:]))
    write_labels(grid.with_tier(corrected, replace=True), path)
    return read_labels(path)


@pytest.mark.parametrize(("place", "target"), [("--in-place", "recordings"), ("-oout", "out")])
def test_a_tier_is_skipped_then_replaced_alone_and_others_are_added(cli, recordings, place, target):
    path, command = f"{target}/one.TextGrid", ("segment", "recordings/one.wav", place)
    cli(*command, *MELBANK, "-m", "random")
    fresh = read_labels(path).tier("melbank")
    correct(path, "random")
    corrected = correct(path)
    code, out, err = cli(*command, *MELBANK)
    assert (code, read_labels(path)) == (0, corrected)
    assert "1 skipped" in out and "--overwrite" in err and "--tier-name" in err
    cli(*command, *MELBANK, "-m", "uniform")
    assert read_labels(path).tiers[:-1] == corrected.tiers
    cli(*command, *MELBANK, "--overwrite")
    assert read_labels(path).names == ("words", "phones", "melbank", "random", "uniform")
    assert read_labels(path).tiers[2:4] == (fresh, corrected.tier("random"))


@pytest.mark.parametrize(
    "output", ["recordings", "recordings/deep/..", "recordings/new/..", "link", "linked files", "twin"]
)
def test_without_in_place_a_textgrid_beside_a_sound_never_changes(cli, recordings, output):
    shutil.copytree(recordings, "twin")
    Path("linked files").mkdir()
    try:
        Path("link").symlink_to(recordings)
        Path("linked files/one.TextGrid").symlink_to(recordings / "one.TextGrid")
    except OSError:
        pytest.skip("needs the right to make links")
    before = Path(output, "one.TextGrid").resolve().read_bytes()
    code, _, err = cli("segment", "recordings/one.wav", *MELBANK, "-o", output, "--overwrite")
    assert code == 1 and "--in-place" in err
    assert Path(output, "one.TextGrid").resolve().read_bytes() == before


def test_a_damaged_textgrid_is_refused_in_place_and_only_noted_otherwise(cli, recordings):
    path = recordings / "one.TextGrid"
    damaged = path.read_bytes()[:900]
    path.write_bytes(damaged)
    code, out, err = cli("segment", "recordings", *MELBANK, "--in-place", "--overwrite")
    assert (code, path.read_bytes()) == (1, damaged)
    assert "one.TextGrid" in err and "1 done" in out
    code, _, err = cli("segment", "recordings/one.wav", *MELBANK)
    assert code == 0 and "one.TextGrid" in err
    assert read_labels("praatseg-out/one.TextGrid").names == ("melbank",)


def test_other_label_files_beside_a_sound_are_never_rewritten_with_loss(cli, recordings):
    mine = {"htk": ("one.lab", "the transcript"), "csv": ("one.csv", "start,end,label,F1\n0,1,a,700\n")}
    for format, (name, content) in mine.items():
        (recordings / name).write_text(content)
        assert (
            cli("segment", "recordings/one.wav", *MELBANK, "--in-place", "--overwrite", "--to", format).code
            == 1
        )
        assert (recordings / name).read_text() == content


def test_corrections_saved_during_a_run_are_kept(recordings):
    path, saved = recordings / "one.TextGrid", []

    def save_meanwhile(fraction):
        saved.append(saved[0] if saved else correct(path, "phones"))

    report = praatseg.segment_folder(
        recordings / "one.wav", "melbank", in_place=True, progress=save_meanwhile
    )
    assert [outcome.status for outcome in report.outcomes] == ["done"]
    assert read_labels(path).tiers[:-1] == saved[0].tiers


def test_an_output_gains_a_tier_that_the_user_has_added_since(cli, recordings):
    cli("segment", "recordings/one.wav", *MELBANK)
    grid = read_labels(recordings / "one.TextGrid")
    write_labels(grid.with_tier(replace(grid.tiers[0], name="gloss")), recordings / "one.TextGrid")
    cli("segment", "recordings/one.wav", *MELBANK)
    assert read_labels("praatseg-out/one.TextGrid").names == ("words", "phones", "melbank", "gloss")


def test_save_adds_a_tier_and_replaces_one_only_when_told(recordings):
    path, result = recordings / "one.TextGrid", praatseg.segment(SOUND, "melbank")
    old = read_labels(path).tiers
    result.save(path)
    result.save(path)
    assert read_labels(path).tiers == (*old, result.to_tier())
    corrected = correct(path)
    with pytest.raises(praatseg.LabelError, match="overwrite=True"):
        result.save(path)
    assert read_labels(path) == corrected
    result.save(path, overwrite=True)
    assert read_labels(path).tiers == (*old, result.to_tier())
    with pytest.raises(praatseg.LabelError):
        result.save(recordings / "one.wav", format="textgrid", overwrite=True)
