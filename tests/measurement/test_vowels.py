"""Vowels whose formants are known, because Praat's KlattGrid made them or people measured them."""

import csv
import shutil
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path

import numpy as np
import parselmouth
import pytest
import soundfile
import soxr
from hypothesis import given
from hypothesis import strategies as st
from label_helpers import grid_of, tier
from parselmouth.praat import call

import praatseg
from praatseg import Point, PointTier, PraatsegWarning, measure
from praatseg.api import vowels as api
from praatseg.api.plots import vowel_plot
from praatseg.audio.io import open_sound
from praatseg.measurement.segments import read_segments

pytestmark = pytest.mark.filterwarnings("ignore::praatseg.PraatsegWarning")
SOUND, LABELS = praatseg.demo_files()
RATE = 16_000
MAN = {"i": (290, 2250, 2950), "ɛ": (550, 1800, 2500), "ɑ": (720, 1150, 2500), "o": (450, 780, 2450)}
#: Each speaker's pitch, and the factor on a man's formants.
VOICES = {"man": (110, 1.0), "woman": (190, 1.17), "child": (230, 1.33)}
MIDDLE = ("f1_50", "f2_50", "f3_50")


@cache
def synthesised(formants, pitch, scale):
    """0.2 s of a vowel with seven formants, whose F2 rises by a tenth."""
    klatt = call("Create KlattGrid", "vowel", 0, 0.2, 7, 0, 0, 0, 0, 0, 0)
    call(klatt, "Add pitch point", 0, pitch * 1.1)
    call(klatt, "Add pitch point", 0.2, pitch * 0.9)
    call(klatt, "Add voicing amplitude point", 0, 80)
    for number, frequency in enumerate((*formants, 3500, 4500, 5500, 6500), 1):
        for time, glide in ((0, 0.95), (0.2, 1.05)):
            value = frequency * scale * (glide if number == 2 else 1)
            call(klatt, "Add oral formant frequency point", number, time, value)
        call(klatt, "Add oral formant bandwidth point", number, 0, 50 + frequency / 25)
    samples = soxr.resample(call(klatt, "To Sound").values[0], 44_100, RATE)
    return 0.5 * samples[:3200] / abs(samples).max()


def record(path, voice, vowels, labels=None):
    """Write the vowels with 0.1 s before each. Returns their true formants at the midpoint."""
    pitch, scale = VOICES[voice]
    random = np.random.default_rng(0)
    said = [tuple(np.array(MAN[vowel]) * random.choice([0.97, 1, 1.03], 3)) for vowel in vowels]
    samples = np.concatenate([np.r_[np.zeros(1600), synthesised(one, pitch, scale)] for one in said])
    soundfile.write(f"{path}.wav", samples + random.normal(0, 1e-4, len(samples)), RATE)
    edges = [round(0.3 * index + offset, 1) for index in range(len(vowels)) for offset in (0, 0.1)]
    names = [label for vowel in labels or vowels for label in ("", vowel)]
    praatseg.write_labels(grid_of(tier("phones", [*edges, len(samples) / RATE], names)), f"{path}.TextGrid")
    return np.array(said) * scale


def columns(table, *names):
    return np.array([[row[name] for name in names] for row in table.rows], dtype=float)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    truth = np.concatenate([record(folder / voice, voice, [*MAN] * 5) for voice in sorted(VOICES)])
    return folder, truth, measure(folder, vowels=True, speaker_from="file")


def test_each_speaker_gets_the_true_tracks_at_a_ceiling_that_suits_them(study):
    _, truth, table = study
    # A high voice's F1 is drawn towards the nearest harmonic.
    errors = abs(columns(table, *MIDDLE) / truth - 1)
    assert (errors.mean(axis=0) < [0.06, 0.02, 0.02]).all() and errors[:, 1:].max() < 0.08
    glide = columns(table, "f2_80") / columns(table, "f2_20")
    assert np.median(glide) == pytest.approx(1.03 / 0.97, abs=0.01)
    child, man, woman = np.median(columns(table, "ceiling").reshape(3, -1), axis=1)
    assert man < woman < child
    assert not columns(table, "outlier").any()


def test_lobanov_values_are_each_speakers_z_scores(study):
    for values in columns(study[2], "f1_50", "f2_50", "f1_norm", "f2_norm").reshape(3, -1, 4):
        hertz = values[:, :2]
        assert values[:, 2:] == pytest.approx((hertz - hertz.mean(0)) / hertz.std(0, ddof=1), abs=0.001)


def test_a_speaker_whose_vowels_differ_keeps_them_and_one_slip_is_an_outlier(study, tmp_path):
    shutil.copytree(study[0], tmp_path, dirs_exist_ok=True)
    swapped = record(tmp_path / "x swapped", "man", [*"iɛɑo"] * 5, [*"oɛɑi"] * 5)
    record(tmp_path / "y slip", "woman", [*"iɛɑo"] * 5 + ["o"], [*"iɛɑo"] * 5 + ["ɛ"])
    table = measure(tmp_path, vowels=True, speaker_from="file")
    assert columns(table, "f2_50")[60:80, 0] == pytest.approx(swapped[:, 1], rel=0.05)
    assert [(row["file"], row["start"]) for row in table.rows if row["outlier"]] == [("y slip", 6.1)]


@pytest.mark.parametrize("stored_at", [8000, 44_100])
def test_telephone_speech_gets_right_values_and_no_f3_that_it_lacks(tmp_path, stored_at):
    truth = np.concatenate([record(tmp_path / voice, voice, [*MAN] * 2) for voice in sorted(VOICES)])
    for path in tmp_path.glob("*.wav"):
        narrow = call(parselmouth.Sound(str(path)), "Filter (pass Hann band)", 200, 3400, 100)
        soundfile.write(path, soxr.resample(narrow.values[0], RATE, stored_at), stored_at)
    with pytest.warns(PraatsegWarning, match="F3 is above the recording's band"):
        found = columns(measure(tmp_path, vowels=True, speaker_from="file"), *MIDDLE)
    assert found[:, 1] == pytest.approx(truth[:, 1], rel=0.07)
    assert np.isnan(found[truth[:, 2] > 3700, 2]).all()
    assert found[truth[:, 2] < 3000, 2] == pytest.approx(truth[truth[:, 2] < 3000, 2], rel=0.07)


def test_against_hillenbrands_measurements(shared):
    paths = sorted((shared / "speech/eval/hillenbrand").glob("[mwbg][01]4_*.TextGrid"))
    table = measure(paths, vowels=True, speaker_from="prefix")
    with (shared / "speech/text/hillenbrand.tsv").open() as stream:
        known = {row["file"]: row for row in csv.DictReader(stream, delimiter="\t")}
    truth = [[float(known[row["file"]][name] or "nan") for name in MIDDLE] for row in table.rows]
    assert len(truth) == 96
    assert (np.nanmean(abs(columns(table, *MIDDLE) - truth), axis=0) < [19, 42, 58]).all()


def test_an_automatic_ceiling_gives_the_formants_of_vowels_to_every_row():
    every = measure(LABELS, formants=True, formant_ceiling="Auto")
    by_start = {row["start"]: row for row in every.rows}
    vowels = measure(LABELS, vowels=True)
    assert 0 < len(vowels.rows) < len(every.rows) and all(row["f2_mid"] for row in every.rows)
    for row in vowels.rows:
        assert (by_start[row["start"]]["f2_mid"], by_start[row["start"]]["ceiling"]) == (
            row["f2_50"],
            row["ceiling"],
        )


@pytest.mark.parametrize(
    ("labels", "vowels"),
    [
        ("sil B AH0 N AE1 N AH0 spn", [("AH", 0, 1), ("AE", 1, 2), ("AH", 0, 3)]),
        ("b ə ˈn aː˥ n n̩ j", [("ə", 0, 1), ("aː", 1, 2)]),
        ('<p:> b @ n "a: n aI', [("@", 0, 1), ("a:", 1, 2), ("aI", 0, 3)]),
        ("S V N V F", [("V", None, None), ("V", None, None)]),
    ],
)
def test_vowels_stress_and_syllables_in_any_alphabet(labels, vowels):
    phones = tier("phones", range(len(labels.split()) + 1), labels.split())
    segments = read_segments(phones, tier("words", [0, phones.end], ["zzz"]))
    assert [(one.base, one.stress, one.syllable) for one in segments if one.kind == "vowel"] == vowels


def test_labels_of_ones_own_are_named_and_can_be_declared_vowels(tmp_path):
    record(tmp_path / "a", "man", "iɛɑ", ["FLEECE", "DRESS", "ɑ"])
    with pytest.warns(PraatsegWarning, match="cannot read 'DRESS', 'FLEECE'"):
        assert [row["vowel"] for row in measure(tmp_path, vowels=True).rows] == ["ɑ"]
    table = measure(tmp_path, vowels=True, vowel_labels="FLEECE, DRESS")
    assert [row["vowel"] for row in table.rows] == ["FLEECE", "DRESS"]
    by_name = tier("my vowels", [0, 0.1, 0.3], ["", "heed"])
    assert measure(by_name, sound=tmp_path / "a.wav", vowels=True).rows[0]["f2_50"] == table.rows[0]["f2_50"]


def test_what_cannot_be_measured_is_empty_and_counted():
    sound = parselmouth.Sound(np.r_[np.zeros(8000), synthesised(MAN["i"], 110, 1)], RATE)
    with pytest.warns(
        PraatsegWarning, match=r"3 of 3 vowels.* silence \(1\); shorter than 25 ms \(1\); too few"
    ):
        table = measure(tier("phones", [0, 0.5, 0.52, 0.7], "aei"), sound=sound, vowels=True)
    assert [(row["f1_50"] is None, row["f1_norm"]) for row in table.rows] == [(True, None)] * 2 + [
        (False, None)
    ]


def test_a_choice_by_hand_reaches_the_table_through_praat_and_moved_boundaries(tmp_path):
    record(tmp_path / "a", "man", "iɛɑo")
    path = tmp_path / "a.TextGrid"
    grid = praatseg.read_labels(path)
    for time, choice in ((0.2, 5000), (0.15, 7250), (0.5, "excluded"), (0.8, 4250), (0.8, None)):
        grid = api.with_correction(grid, grid.tier("phones"), time, choice)
    assert [point.label for point in grid.tier("praatseg vowels").points] == [
        "v1: 7250 Hz; phones",
        "v1: excluded; phones",
    ]
    praatseg.write_labels(grid, path)
    in_praat = parselmouth.read(str(path))
    call(in_praat, "Remove boundary at time", 1, 0.1)
    call(in_praat, "Insert point", 2, 1.1, "4500")
    call(in_praat, "Insert point", 2, 0.35, "x")
    in_praat.save(str(path))
    with pytest.warns(PraatsegWarning, match="lies in no vowel of 'phones', so it is not used: at 0.350 s"):
        rows = measure(tmp_path, vowels=True).rows
    assert [row["by_hand"] for row in rows] == ["ceiling", "excluded", "", "ceiling"]
    assert (rows[0]["ceiling"], rows[1]["f1_50"], rows[3]["ceiling"]) == (7250, None, 4500)

    grid = praatseg.read_labels(path)
    (drawn,) = api.vowel_tracks(open_sound(tmp_path / "a.wav"), grid, grid.tier("phones"), 1.05, 1.1)
    assert drawn.correction == 4500 and asdict(drawn)["times"][8] == 1.1
    assert [track[8] for track in drawn.candidates[4500]] == [rows[3][name] for name in MIDDLE]


@given(
    st.lists(st.tuples(st.integers(0, 1), st.integers(0, 2), st.sampled_from([4500, 6000, "excluded", None])))
)
def test_each_speakers_last_choice_for_each_vowel_stands(choices):
    tiers = [tier(name, range(4), "aei") for name in ("Ann phones", "Bob phones")]
    grid, expected = grid_of(*tiers), {}
    for speaker, vowel, choice in choices:
        grid = api.with_correction(grid, tiers[speaker], vowel + 0.1, choice)
        expected[speaker, vowel] = choice
    found = {(n, int(time)): choice for n in (0, 1) for time, choice in api.read_corrections(grid, tiers[n])}
    assert found == {key: choice for key, choice in expected.items() if choice}
    assert all(len(set(one.boundaries)) == len(one.boundaries) for one in grid.tiers)


@pytest.mark.parametrize(("mark", "message"), [("v2: 5000", "later version"), ("900", "'900' at 0.200 s")])
def test_a_choice_that_cannot_be_read_is_an_error(cli, mark, message):
    record("a", "man", "i")
    grid = praatseg.read_labels("a.TextGrid").with_tier(
        PointTier("praatseg vowels", 0, 0.3, (Point(0.2, mark),))
    )
    praatseg.write_labels(grid, "a.TextGrid")
    run = cli("measure", "a.wav", "--vowels")
    assert run.code == 1 and "a.TextGrid" in run.err and message in run.err


def test_the_pitch_that_an_editor_draws(study):
    track = dict(api.pitch_track(open_sound(study[0] / "man.wav"), 0.02, 0.3))
    assert track[min(track)] is None
    assert track[min(track, key=lambda time: abs(time - 0.2))] == pytest.approx(110, abs=2)


def test_the_plot_has_a_panel_for_each_speaker_and_every_token_says_where_it_is(study):
    figure = vowel_plot(study[2]).to_dict()
    axes = [value for key, value in figure["layout"].items() if "axis" in key]
    assert len(axes) == 6 and {axis["autorange"] for axis in axes} == {"reversed"}
    tokens = {
        tuple(place[:3]): point
        for trace in figure["data"]
        for place, *point in zip(trace.get("customdata", ()), trace["x"], trace["y"], strict=False)
    }
    assert tokens == {
        (row["file"], "phones", row["start"]): [row["f2_50"], row["f1_50"]] for row in study[2].rows
    }
    assert [trace["mode"] for trace in figure["data"]].count("lines") == 12


def test_the_plot_replaces_only_a_plot_and_keeps_labels_as_text(cli):
    record("a", "man", "iɛ", ["</script>", "ɛ"])
    for _ in "twice":
        assert cli("measure", "a.wav", "--plot", "v.html", "--vowel-labels", "</script>").code == 0
    assert Path("v.html").read_text("utf-8").count("</script>") == 3
    Path("mine.html").write_text("<p>my thesis")
    assert [cli("measure", "a.wav", "--plot", name).code for name in ("mine.html", "v.png")] == [2, 2]


def test_a_choice_in_the_output_folder_holds_for_the_users_tier_and_outlasts_a_rerun(cli):
    Path("sounds").mkdir()
    record("sounds/a", "man", "iɛ")
    cli("segment", "sounds")
    grid = praatseg.read_labels("praatseg-out/a.TextGrid")
    praatseg.write_labels(
        api.with_correction(grid, grid.tier("phones"), 0.2, "excluded"), "praatseg-out/a.TextGrid"
    )
    assert cli("segment", "sounds", "--overwrite", "--set", "sensitivity=0.9").code == 0
    assert [(row["vowel"], row["by_hand"]) for row in measure("sounds", vowels=True).rows] == [
        ("i", "excluded"),
        ("ɛ", ""),
    ]


def test_the_aligners_stress_tier_gives_the_stress(tmp_path):
    record(tmp_path / "a", "man", "iɛ")
    phones = replace(praatseg.read_labels(tmp_path / "a.TextGrid").tier("phones"), name="aligned phones")
    marks = PointTier("aligned stress", 0, 0.6, (Point(0.2, "0"), Point(0.39, "1")))
    grid = grid_of(tier("aligned words", [0, 0.6], ["zzz"]), phones, marks)
    table = measure(grid, sound=tmp_path / "a.wav", vowels=True)
    assert [(row["stress"], row["syllable"]) for row in table.rows] == [(0, 1), (1, 2)]
