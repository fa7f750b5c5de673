"""The converters, on small corpora made here in each publisher's layout."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

import praatseg

sys.path.insert(0, str(Path(__file__).parents[2]))

from recipes.brnn import corpora, noises, prepare, rooms

SOUND = praatseg.demo_files()[0]


def make(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(SOUND, root / name) if text is None else (root / name).write_text(text, encoding="utf-8")


def test_emodb_gives_start_times_and_splits_stops(tmp_path):
    rows = ["0.1 -1 _t", "0.15 -1 !t", "0.16 -1 tasp", "0.2 -1 a\t+nas\t2", "0.25 -1 \t-nas", "0.3 -1 p"]
    text = "signal x\n#\n" + "\n".join([*rows, "0.36 -1 !p", "0.4 -1 ."])
    make(tmp_path, {"wav/x.wav": None, "lablaut/xxx.lablaut": text})
    prepare.emodb(tmp_path, tmp_path / "out", ["x"])
    (found,) = corpora.emodb(tmp_path / "out")
    assert found.phones == ["", "t", "a", "p", ""]
    assert (found.edges.tolist(), found.releases.tolist()) == ([0.15, 0.2, 0.3, 0.4], [0.36])


def test_joining_stops_gives_the_tier_that_was_trained_on(shared):
    grids = [
        praatseg.read_labels(path) for path in sorted((shared / "speech/train/emodb").glob("*.TextGrid"))
    ]

    def starts(grid, name):
        return [(start, label) for start, _, label in grid.tier(name).intervals]

    same = [prepare.whole_stops(starts(grid, "phonetic")) == starts(grid, "phones") for grid in grids]
    assert all(same)


def test_czech_gives_end_times(tmp_path):
    make(
        tmp_path,
        {
            "wav/x.wav": None,
            "lab/x.lab": "nfields 1\n#\n\t 0.2 26 #\n\t 0.3 26 s~\n\t 0.5 26 a\n\t 0.7 26 #\n",
        },
    )
    prepare.czech(tmp_path, tmp_path / "out", ["x"])
    (found,) = corpora.czech(tmp_path / "out")
    assert (found.phones, found.edges.tolist()) == (["", "ʃ", "a", ""], [0.2, 0.3, 0.5])


def test_speechocean_keeps_the_order_of_words(tmp_path):
    phones = "7.1\tT_B UW0_E\n7.0\tAY0_S\n"
    files = {"train/text": "7\tI TOO\n", "test/text": "8\tNO\n", "resource/text-phone": phones}
    make(tmp_path, {**files, "WAVE/SPEAKER0001/7.WAV": None})
    prepare.speechocean(tmp_path, tmp_path / "out", ["0001_7"])
    (found,) = corpora.speechocean(tmp_path / "out")
    assert [[phone.label for phone in word.variants[0]] for word in found.words] == [["AY0"], ["T", "UW0"]]


def test_commonvoice_names_the_clips_that_have_gone(tmp_path, capsys):
    table = 'path\tsentence\ncommon_voice_sv-SE_1.mp3\t"Hej", sa hon.\n'
    make(tmp_path, {"sv-SE/validated.tsv": table, "sv-SE/clips/common_voice_sv-SE_1.mp3": None})
    prepare.commonvoice(tmp_path, tmp_path / "out", ["sv-SE_1", "sv-SE_2"])
    assert corpora.read_index(tmp_path / "out") == [
        {"name": "sv-SE_1", "espeak_voice": "sv", "text": '"Hej", sa hon.'}
    ]
    assert "sv-SE_2" in capsys.readouterr().out


def test_a_room_starts_with_its_direct_sound_and_held_out_ones_are_not_trained_on(tmp_path):
    for name in ("lyons", "rymer"):
        soundfile.write(tmp_path / f"{name}.wav", 0.5 * np.eye(1, 8000, 900)[0], 16000)
    prepare.noise(tmp_path, tmp_path / "out", ["rir/lyons", "rir/rymer"])
    (room,) = noises.recordings(tmp_path / "out").rooms
    assert (room.argmax(), room.max()) == (16, pytest.approx(0.9, abs=1e-3))


def test_a_distant_room_starts_with_its_first_sound_and_held_out_buildings_are_not_trained_on(tmp_path):
    response = 0.3 * np.eye(1, 8000, 900)[0] + 0.6 * np.eye(1, 8000, 1200)[0]
    for name in ("Villa 10 - Hall (Distant)", "Old Home Hallway Far"):
        soundfile.write(tmp_path / f"{name}.wav", response, 16000)
    prepare.rooms(tmp_path, tmp_path / "out", ["villa_10_hall_distant", "old_home_hallway_far"])
    (room,) = rooms.measured(tmp_path / "out")
    assert np.flatnonzero(room > 0.1).tolist() == [16, 316]


def test_the_rooms_to_train_on_reach_from_near_to_far():
    made = rooms.responses([np.geomspace(1, 1e-3, 8000, dtype=np.float32)], 200, np.random.default_rng(0))
    assert [np.sum(room**2) for room in made] == pytest.approx([1] * 200, abs=1e-3)
    far, near = np.percentile([rooms.clarity(room) for room in made[1::2]], [10, 90])
    assert far < -2 < 6 < near


@pytest.mark.parametrize("corpus", prepare.CONVERTERS)
def test_the_lists_name_the_files_that_were_trained_on(shared, corpus):
    folder = shared / "speech/train" / corpus
    sounds = (path for path in folder.rglob("*") if path.suffix in (".flac", ".ogg"))
    assert sorted(prepare.listed(corpus)) == sorted(
        p.relative_to(folder).with_suffix("").as_posix() for p in sounds
    )
