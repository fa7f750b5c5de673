import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

import praatseg
from praatseg import read_labels, segment_folder, write_labels
from praatseg.labels.checked import checked_names, mark_checked
from praatseg.methods.melbank import Melbank

OUTPUT = Path("praatseg-out/one.TextGrid")


@pytest.fixture(autouse=True)
def scratch_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def test_it_writes_what_the_command_writes_and_reports_each_file(cli, recordings):
    (recordings / "bad.wav").write_text("no sound")
    cli("segment", recordings, "-m", "melbank", "-m", "uniform", "--set", "bands=12", "-o", "typed")
    seen, fractions = [], []
    report = segment_folder(
        recordings, ["melbank", "uniform"], bands=12, on_outcome=seen.append, progress=fractions.append
    )
    assert OUTPUT.read_bytes() == Path("typed/one.TextGrid").read_bytes()
    assert report.summary == "2 done, 0 skipped, 1 failed. The labels are in praatseg-out."
    assert [outcome.target for outcome in report.done] == [Path("praatseg-out/deep/two.TextGrid"), OUTPUT]
    assert "bad.wav" in report.failed[0].message and set(seen) == set(report.outcomes)
    assert fractions == sorted(fractions) and fractions[-1] == 1


@pytest.mark.parametrize("points", [False, True])
def test_overwriting_leaves_no_old_strength_tier(recordings, points):
    segment_folder(recordings, "melbank", points=True)
    old = read_labels(OUTPUT).tier("melbank")
    segment_folder(recordings, "melbank", sensitivity=0.9, overwrite=True, points=points)
    new = read_labels(OUTPUT).tiers[2:]
    assert len(new) == 1 + points
    assert new[0].boundaries == new[-1].boundaries != old.boundaries


def test_overwriting_spares_a_checked_tier(cli, recordings):
    segment_folder(recordings, "melbank", points=True)
    write_labels(mark_checked(read_labels(OUTPUT)), OUTPUT)
    before = OUTPUT.read_bytes()
    code, out, err = cli("segment", recordings, "-m", "melbank", "--set", "sensitivity=0.9", "--overwrite")
    assert (code, OUTPUT.read_bytes()) == (0, before)
    assert "1 done, 1 skipped" in out and "marked as checked" in err
    with pytest.raises(praatseg.LabelError, match="marked as checked"):
        praatseg.segment(recordings / "one.wav", "melbank", sensitivity=0.9).save(OUTPUT, overwrite=True)
    segment_folder(recordings, "uniform")
    assert checked_names(read_labels(OUTPUT)) == ("words", "phones", "melbank")


def test_within_may_name_a_tier_of_an_earlier_output(recordings):
    (recordings / "one.TextGrid").replace("kept")
    OUTPUT.parent.mkdir()
    Path("kept").replace(OUTPUT)
    assert segment_folder(recordings / "one.wav", "melbank", within="words").done
    grid = read_labels(OUTPUT)
    assert set(grid.tier("words").boundaries) < set(grid.tier("melbank").boundaries)


def test_running_out_of_memory_fails_one_file(cli, recordings, monkeypatch):
    analyse, calls = Melbank.analyse, []

    def first_needs_too_much(self, sound):
        calls.append(sound)
        return analyse(self, sound) if calls[1:] else bytes(1 << 60)

    monkeypatch.setattr(Melbank, "analyse", first_needs_too_much)
    code, out, err = cli("segment", recordings, "-m", "melbank")
    assert code == 1 and "1 done, 0 skipped, 1 failed" in out
    assert "one.wav: there is not enough memory" in err


@pytest.mark.parametrize("place", ["--in-place", "-oout"])
def test_the_encoding_serves_every_label_file_that_is_read(cli, recordings, place):
    path = recordings / "one.TextGrid"
    grid = read_labels(path)
    write_labels(replace(grid, tiers=(replace(grid.tiers[0], name="ő"),)), path)
    path.write_bytes(path.read_text(encoding="utf-8-sig").encode("cp1250"))
    run = cli(
        "segment", recordings / "one.wav", "-m", "melbank", "--within", "ő", "--encoding", "cp1250", place
    )
    assert (run.code, run.err) == (0, "")
    written = (
        read_labels(path, encoding="cp1250") if place == "--in-place" else read_labels("out/one.TextGrid")
    )
    assert written.names == ("ő", "melbank")
    assert cli("segment", recordings, "--encoding", "klingon").code == 2


@pytest.mark.parametrize("place", [{"in_place": True}, {"output": "out"}], ids=str)
def test_a_sound_that_praat_cannot_open_gets_a_wav_and_can_be_run_again(ffmpeg, place):
    Path("phone").mkdir()
    subprocess.run([ffmpeg, "-v", "error", "-i", praatseg.demo_files()[0], "phone/memo.m4a"], check=True)
    (outcome,) = segment_folder("phone", "melbank", **place).done
    copy = outcome.target.with_suffix(".wav")
    first = read_labels(outcome.target).tier("melbank")
    # Rounding to 16 bits may tip a boundary at the threshold, but moves none.
    again = praatseg.segment(copy, "melbank")
    assert again.end == first.end and praatseg.evaluate(first, again, tolerance=0.001).strict.f1 > 0.95
    assert segment_folder("phone", "melbank", overwrite=True, sensitivity=0.9, **place).done
    assert read_labels(outcome.target).tier("melbank") != first


def test_a_users_textgrid_beside_their_own_wav_is_no_output_of_an_m4a(ffmpeg, recordings):
    subprocess.run([ffmpeg, "-v", "error", "-i", recordings / "one.wav", "one.m4a"], check=True)
    before = (recordings / "one.TextGrid").read_bytes()
    assert "`in_place=True`" in segment_folder("one.m4a", "melbank", output=recordings).failed[0].message
    assert (recordings / "one.TextGrid").read_bytes() == before


def test_an_editor_can_spare_a_file_that_it_opens_during_the_run(recordings):
    segment_folder(recordings / "one.wav", "melbank")
    before, opened = OUTPUT.read_bytes(), []
    options = {"sensitivity": 0.9, "overwrite": lambda path: not opened}
    assert segment_folder(recordings / "one.wav", "melbank", progress=opened.append, **options).skipped
    assert OUTPUT.read_bytes() == before
    opened.clear()
    assert segment_folder(recordings / "one.wav", "melbank", **options).done
