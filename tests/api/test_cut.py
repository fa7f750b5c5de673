"""`cut`, checked against soundfile's and Praat's own reading of the recording and of the clips."""

import re
import shutil
from pathlib import Path

import numpy as np
import parselmouth
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

import praatseg
from praatseg import Interval, IntervalTier, Point, PointTier, TextGrid
from praatseg.core.file_names import UniqueNames, name_part
from praatseg.core.messages import collect_warnings
from praatseg.labels.checked import mark_checked

RATE = 22050
WORDS = [(0.1, 0.3, "cat"), (0.3, 0.5, "Cat?"), (0.5, 0.6, "sil"), (0.6, 1.0, "../ʃiː")]
PHONES = [(0.1, 0.2, "k"), (0.2, 0.3, "æ"), (0.3, 0.32, "k"), (0.32, 0.5, "a")]


def tier(name, items):
    return IntervalTier(name, 0, 1, tuple(Interval(*item) for item in items))


def recording(path, subtype="PCM_16", tiers=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(
        path, np.random.default_rng(1).uniform(-1, 1, (RATE, 3 - (subtype == "VORBIS"))), RATE, subtype
    )
    tones = PointTier("tones", 0, 1, (Point(0.25, "H"), Point(0.9, "L")))
    tiers = tiers or (tier("sentence", [(0, 1, "all")]), tier("words", WORDS), tier("phones", PHONES), tones)
    praatseg.write_labels(TextGrid(0, 1, tiers), path.with_suffix(".TextGrid"))
    return path


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in Path(folder).rglob("*.*")}


@pytest.mark.parametrize(
    ("name", "subtype"),
    [
        *(
            ("a.wav", subtype)
            for subtype in ("PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW")
        ),
        *(("a.flac", "PCM_24"), ("a.aiff", "PCM_16"), ("a.ogg", "VORBIS")),
    ],
)
def test_the_samples_are_untouched(tmp_path, monkeypatch, name, subtype):
    monkeypatch.setattr("praatseg.audio.sound_file.BLOCK_VALUES", 1000)
    sound = recording(tmp_path / "in" / name, subtype)
    clips = praatseg.cut(sound, tier="words", margin=0.02, output=tmp_path / "out").clips
    assert [clip.sound.name for clip in clips] == ["a_001_cat.wav", "a_002_Cat.wav", "a_003_ʃiː.wav"]
    whole = soundfile.read(sound)[0]
    for clip in clips:
        expected = whole[round((clip.start - 0.02) * RATE) : round((clip.end + 0.02) * RATE)]
        in_praat = parselmouth.Sound(str(clip.sound))
        assert np.array_equal(soundfile.read(clip.sound)[0], expected)
        assert np.array_equal(in_praat.values.T, expected) and in_praat.sampling_frequency == RATE
        assert parselmouth.read(str(clip.labels)).xmax == pytest.approx(in_praat.xmax, abs=1e-9)


def test_one_channel_can_be_kept(tmp_path):
    sound = recording(tmp_path / "in/a.wav", "PCM_24")
    clip = praatseg.cut(sound, tier="words", channel=2, output=tmp_path / "out").clips[0]
    assert np.array_equal(soundfile.read(clip.sound)[0], soundfile.read(sound)[0][2205:6615, 1])


def test_a_clip_has_every_tier_but_no_half_neighbours(tmp_path):
    clip = praatseg.cut(
        recording(tmp_path / "in/a.wav"), tier="words", margin=0.04, output=tmp_path / "o"
    ).clips[0]
    grid = praatseg.read_labels(clip.labels)
    found = {
        one.name: [(round(item[0], 4), item.label) for item in one.items if item.label] for one in grid.tiers
    }
    assert found == {
        "sentence": [(0, "all")],
        "words": [(0.04, "cat")],
        "phones": [(0.04, "k"), (0.14, "æ"), (0.24, "k")],
        "tones": [(0.19, "H")],
    }


def test_labels_in_the_output_folder_are_found_and_each_speaker_is_cut(cli):
    speakers = [tier("Ann words", WORDS[:1]), tier("Ann phones", PHONES[:2])]
    speakers += [tier("Bob words", WORDS[1:2]), tier("Bob phones", PHONES[2:])]
    recording(Path("talks/a.wav"), tiers=tuple(speakers))
    Path("praatseg-out").mkdir()
    shutil.move("talks/a.TextGrid", "praatseg-out")
    run = cli("cut", "talks", "--tier", "words", "-o", "clips")
    assert (run.code, run.out) == (0, "1 done, 0 skipped, 0 failed. 2 clips are in clips.\n")
    assert sorted(path.name for path in Path("clips").glob("*.wav")) == [
        "a_Ann_001_cat.wav",
        "a_Bob_001_Cat.wav",
    ]


def test_a_rerun_finishes_the_work_and_loses_no_correction(cli):
    recording(Path("talks/a.wav"))
    command = ("cut", "talks", "--tier", "words", "-o", "talks/clips")
    assert cli(*command).code == 0
    first = contents("talks")
    Path("talks/clips/a_001_cat.TextGrid").unlink()
    assert cli(*command).out.startswith("1 done") and cli(*command).out.startswith("0 done, 1 skipped")
    assert contents("talks") == first
    corrected, checked = Path("talks/clips/a_001_cat.TextGrid"), Path("talks/clips/a_002_Cat.TextGrid")
    corrected.write_text(corrected.read_text("utf-8").replace("æ", "ɛ"), "utf-8")
    praatseg.write_labels(mark_checked(praatseg.read_labels(checked), ["phones"]), checked)
    edited = contents("talks")
    assert "--overwrite" in cli(*command).err and contents("talks") == edited
    assert "Checked ones are never replaced" in cli(*command, "--overwrite").err
    assert [name for name, content in contents("talks").items() if content != first[name]] == [
        "clips/a_002_Cat.TextGrid"
    ]
    recording(Path("talks/a.wav"), tiers=(tier("words", [*WORDS[:3], (0.6, 1, "she")]),))
    assert "a_003_ʃiː.wav: left from an earlier run" in cli(*command).err


def test_a_bad_file_stops_no_other(cli):
    for name in ("good", "deep/good", "broken", "short"):
        recording(Path(f"talks/{name}.wav"))
    recording(Path("talks/other.wav"), tiers=(tier("notes", WORDS),))
    Path("talks/broken.wav").write_bytes(b"RIFF")
    soundfile.write("talks/short.wav", np.zeros(100), RATE)
    run = cli("cut", "talks", "--tier", "words", "-o", "clips")
    assert (run.code, len(contents("clips"))) == (1, 12) and "deep/good_001_cat.wav" in contents("clips")
    assert all(
        cause in run.err for cause in ("broken.wav", "no tier named 'words'", "after the sound has ended")
    )
    assert "point tier" in cli("cut", "talks/good.wav", "--tier", "tones", "-o", "clips").err
    assert cli("cut", "talks", "--tier", "words", "-o", "talks").code == 2
    assert cli("cut", "talks", "--tier", "words", "-o", "clips", "--margin", "-1").code == 2


def test_recordings_whose_names_would_clash_keep_their_own_clips(tmp_path):
    for name in ("a b", "a.b", "A_B"):
        recording(tmp_path / "in" / f"{name}.wav")
    with collect_warnings() as notes:
        report = praatseg.cut(tmp_path / "in", tier="words", output=tmp_path / "out")
    assert len({clip.sound.name.lower() for clip in report.clips}) == 9 and notes == []


@given(st.lists(st.text() | st.sampled_from(["CON", "com1", "nul.", "a", "A", "é", "e\u0301", "ʃ" * 99])))
def test_any_labels_give_names_that_windows_takes_and_tells_apart(labels):
    unique = UniqueNames()
    names = [unique.take(name_part(label, 40)) for label in labels]
    assert len({name.casefold() for name in names}) == len(names)
    for name in names:
        assert (
            not re.search(r'[<>:"/\\|?*. \0-\x1f]|^(con|nul|com\d)$', name, re.I) and len(name.encode()) < 50
        )
