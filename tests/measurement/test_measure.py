"""The table of `measure`: its rows, its files, and its acoustics against real Praat."""

import csv
import inspect
import io
import math
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import parselmouth
import pytest
import soundfile
import soxr
from hypothesis import given
from hypothesis import strategies as st
from label_helpers import grid_of, run_praat, tier

import praatseg
import praatseg.labels.exchange
from praatseg import Point, PointTier, measure
from praatseg.api.measure import OPTIONS
from praatseg.labels.checked import make_strength_tier, mark_checked
from praatseg.measurement import acoustics

SOUND, LABELS = praatseg.demo_files()
FIXED = ["file", "label", "start", "end", "duration", "previous", "next"]
ACOUSTIC = ["f0_mean", "f0_mid", "intensity_mean", "intensity_mid", "f1_mid", "f2_mid", "f3_mid"]
PHONES = tier("phones", [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6], ["", "ʃ", "iː", "", "a", ""])
WORDS = tier("words", [0, 0.1, 0.3, 0.4, 0.5, 0.6], ["", "she", "", "a", ""])
PRAAT = """
form Measure
    sentence wav
    sentence labels
endform
sound = Read from file: wav$
pitch = To Pitch: 0, 100, 500
selectObject: sound
intensity = To Intensity: 100, 0, "yes"
selectObject: sound
formant = To Formant (burg): 0, 5, 5000, 0.025, 50
Read from file: labels$
table = Down to Table: "no", 9, "yes", "no"
phones = Extract rows where column (text): "tier", "is equal to", "phones"
for row to object[phones].nrow
    start = object[phones, row, "tmin"]
    end = object[phones, row, "tmax"]
    middle = (start + end) / 2
    selectObject: pitch
    a = Get mean: start, end, "Hertz"
    b = Get value at time: middle, "Hertz", "linear"
    selectObject: intensity
    c = Get mean: start, end, "energy"
    d = Get value at time: middle, "cubic"
    appendInfo: a, " ", b, " ", c, " ", d
    selectObject: formant
    for number to 3
        f = Get value at time: number, middle, "hertz", "linear"
        appendInfo: " ", f
    endfor
    appendInfoLine: ""
endfor
"""


def read_csv(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def values(table):
    return np.array([[row[column] for column in ACOUSTIC] for row in table.rows], dtype=float)


def test_the_table_of_a_small_corpus(cli):
    tones = PointTier("tones", 0, 0.6, (Point(0.25, "H*"),))
    checked = mark_checked(grid_of(WORDS, PHONES, tones, make_strength_tier(PHONES, [0.5] * 5)))
    praatseg.write_labels(checked, "corpus/b/x.TextGrid")
    praatseg.write_labels(
        grid_of(tier("phones", [0, 0.25], ["ŋ"]), tier("label", [0, 0.25], ["note"])), "corpus/a.eaf"
    )
    run = cli("measure", "corpus", "-o", "corpus/table.csv")
    expected = (
        "\ufefffile,label,start,end,duration,previous,next,label tier,words,checked\n"
        "a,ŋ,0,0.25,0.25,,,note,,FALSE\n"
        "b/x,ʃ,0.1,0.2,0.1,,iː,,she,TRUE\n"
        "b/x,iː,0.2,0.3,0.1,ʃ,,,she,TRUE\n"
        "b/x,a,0.4,0.5,0.1,,,,a,TRUE\n"
    )
    assert Path("corpus/table.csv").read_bytes().decode() == expected
    assert run == (0, "", "4 intervals of tier 'phones' in 2 files, 1 checked. Wrote corpus/table.csv\n")
    # The table now lies among the labels, and is not measured itself.
    assert cli("measure", "corpus")[:2] == (0, expected[1:])


def test_a_midpoint_on_a_boundary_takes_the_label_that_praat_does():
    grid = grid_of(tier("phones", [0, 0.5], ["a"]), tier("tone", [0, 0.25, 0.5], ["H", "L"]))
    in_praat = praatseg.labels.exchange.to_parselmouth(grid)
    number = parselmouth.praat.call(in_praat, "Get interval at time", 2, 0.25)
    assert measure(in_praat).rows[0]["tone"] == parselmouth.praat.call(
        in_praat, "Get label of interval", 2, number
    )


def test_a_mark_on_one_phone_tier_says_nothing_of_another():
    grid = mark_checked(grid_of(WORDS, PHONES, replace(PHONES, name="brnn")), ["brnn"])
    assert measure(grid).tiers == ("brnn",)
    assert [measure(grid, tier=name).rows[0]["checked"] for name in grid.names[:3]] == [True, False, True]


@given(
    st.lists(
        st.text(st.sampled_from("=+-@'\",;\t\n aʃ0NA"), min_size=1).map(str.strip).filter(bool),
        min_size=1,
        max_size=4,
    )
)
def test_labels_stay_text(labels):
    table = measure(tier("phones", range(len(labels) + 1), labels), name="=cmd")
    for row, label in zip(read_csv(table.to_csv()), labels, strict=True):
        assert row["label"] in (label, f"'{label}") and row["label"][0] not in "=+-@"
        assert row["file"] == "'=cmd"


def test_in_excel_every_label_has_the_type_text(tmp_path):
    labels = ["=1+1", "@", "007", "1-2", "TRUE", "ʔa\x01"]
    for _ in "twice":
        measure(tier("phones", range(7), labels), output=tmp_path / "t.xlsx")
    header, *rows = openpyxl.load_workbook(tmp_path / "t.xlsx").active.rows
    assert [cell.value for cell in header] == [*FIXED, "checked"]
    assert [(row[1].value, row[1].data_type) for row in rows] == [
        (one.replace("\x01", " "), "s") for one in labels
    ]
    assert [cell.value for cell in rows[1][2:5]] == [1, 2, 1]


@pytest.mark.parametrize(("rate", "channels"), [(16_000, 1), (44_100, 2)])
def test_acoustics_are_praats_own(praat, cli, tmp_path, rate, channels):
    samples, own_rate = soundfile.read(SOUND)
    samples = soxr.resample(samples, own_rate, rate)
    noise = np.random.default_rng(0).normal(0, 0.001, (len(samples), channels))
    soundfile.write("a.wav", 0.8 * samples[:, None] + noise, rate)
    shutil.copy(LABELS, "a.TextGrid")
    printed = run_praat(praat, tmp_path, PRAAT, tmp_path / "a.wav", tmp_path / "a.TextGrid")
    expected = np.loadtxt(printed.replace("--undefined--", "nan").splitlines())
    settings = "--pitch-floor 100 --pitch-ceiling 500 --formant-ceiling 5000"
    rows = read_csv(
        cli("measure", "a.wav", "--pitch", "--intensity", "--formants", *settings.split()).out.encode()
    )
    found = np.array([[float(row[column] or "nan") for column in ACOUSTIC] for row in rows])
    assert 0 < np.isnan(expected[:, 1]).sum() < len(expected)
    assert found == pytest.approx(expected, abs=0.01, nan_ok=True)


@pytest.mark.parametrize("length", [None, 208_000])
def test_a_long_sound_is_analysed_in_chunks_with_the_same_result(monkeypatch, length):
    samples, rate = soundfile.read(SOUND)
    phones = praatseg.read_labels(LABELS).tier("phones")
    # The last copy is under Praat's silence threshold, which is relative to the whole sound.
    sound = parselmouth.Sound(np.concatenate([samples, samples, samples, samples / 200]), rate)
    if length:  # Praat's windows fit these exactly
        sound = parselmouth.Sound(np.pad(sound.values[0], (0, length - sound.n_samples)), rate)
    # Off the frames' edges, where rounding would decide which interval has a frame.
    edges = [turn * phones.end + one.start + 0.0003 for turn in range(4) for one in phones.intervals]
    long = tier("phones", [*edges, sound.xmax], [one.label for one in phones.intervals] * 4)
    whole = values(measure(long, sound=sound, acoustics=True))
    monkeypatch.setattr(acoustics, "CHUNK_SECONDS", 4)
    chunked = values(measure(long, sound=sound, acoustics=True))
    assert np.isnan(chunked[-len(phones.labelled) :, 0]).all()
    assert (np.isnan(chunked) == np.isnan(whole)).all()
    # Praat resamples for formants through an FFT of the whole sound, so those depend a little on its length.
    limits = [1e-6] * 2 + [0.001] * 2 + [0.01] * 3
    assert (np.nanpercentile(abs(chunked / whole - 1), 90, axis=0) < limits).all()


def test_a_sound_in_memory_keeps_its_own_time_axis():
    sound, grid = parselmouth.Sound(str(SOUND)), parselmouth.read(str(LABELS))
    expected = values(measure(LABELS, acoustics=True))
    for one in (sound, grid):
        parselmouth.praat.call(one, "Shift times by", 10)
    table = measure(grid, sound=sound, name="demo", acoustics=True)
    assert table.rows[0]["start"] > 10
    # Praat rounds each frame to a sample, and a tie may fall otherwise after the shift.
    assert values(table) == pytest.approx(expected, abs=0.1, nan_ok=True)


def test_a_sound_too_short_to_analyse_has_undefined_values():
    table = measure(
        tier("phones", [0, 0.02], ["a"]), sound=parselmouth.Sound(np.ones(320), 16_000), acoustics=True
    )
    assert all(map(math.isnan, values(table)[0]))


@pytest.mark.parametrize("folder", ["recordings", "praatseg-out"])
def test_after_segment_either_folder_gives_the_table(cli, recordings, folder):
    for labels in recordings.rglob("*.TextGrid"):
        labels.unlink()
    cli("segment", "recordings", "--points")
    run = cli("measure", folder, "--intensity")
    rows = read_csv(run.out.encode())
    assert (run.code, list(rows[0])) == (0, [*FIXED, "checked", "intensity_mean", "intensity_mid"])
    written = praatseg.read_labels("praatseg-out/one.TextGrid").tier("brnn").labelled
    assert [(row["file"], row["label"]) for row in rows] == [
        (name, one.label) for name in ("deep/two", "one") for one in written
    ]
    assert all(float(row["intensity_mean"]) > 0 for row in rows)


def test_bad_files_are_named_and_the_rest_is_measured(cli, recordings):
    (recordings / "cut.TextGrid").write_bytes(LABELS.read_bytes()[:400])
    shutil.copy(LABELS, recordings / "mute.TextGrid")
    shutil.copy(LABELS, recordings / "short.TextGrid")
    soundfile.write(recordings / "short.wav", np.zeros(8000), 16_000)
    (recordings / "one.wav").write_bytes(b"no sound")
    shutil.copy(SOUND, recordings / "bare.wav")
    (recordings / "bare.txt").write_text("a transcript")
    praatseg.write_labels(grid_of(WORDS), recordings / "unaligned.TextGrid")
    run = cli("measure", "recordings", "--intensity")
    assert run.code == 1
    assert all(
        name in run.err
        for name in ("cut.TextGrid", "mute.TextGrid", "short.wav", "one.wav", "bare", "unaligned")
    )
    has_values = {row["file"]: bool(row["intensity_mid"]) for row in read_csv(run.out.encode())}
    assert has_values == {"deep/two": True, "mute": False, "one": False, "short": False}


def test_a_code_page_can_be_named(cli):
    Path("a.lab").write_bytes("0 0.1 ж\n0.1 0.2 а\n".encode("cp866"))
    rows = read_csv(cli("measure", "a.lab", "--encoding", "cp866").out.encode())
    assert [row["label"] for row in rows] == ["ж", "а"]


@pytest.mark.parametrize(
    ("options", "code", "message"),
    [
        ("recordings -o words.csv", 2, "exists and is not a table of measurements"),
        ("recordings -o recordings/one.TextGrid", 2, ".csv, .tsv or .xlsx"),
        ("recordings --pitch --pitch-floor 700", 2, "under the pitch ceiling"),
        ("recordings --encoding klingon", 2, "klingon"),
        ("recordings --tier fones", 1, "Did you mean 'phones'"),
        ("nowhere", 1, "no such file"),
        ("words.csv", 1, "no columns of times"),
    ],
)
def test_wrong_calls(cli, recordings, options, code, message):
    Path("words.csv").write_text("file,transcription\none,wan\n")
    run = cli("measure", *options.split())
    assert (run.code, run.out) == (code, "")
    assert message in run.err
    assert Path("words.csv").read_text().endswith("wan\n")


def test_a_second_speaker_is_measured_too_and_a_second_version_is_not(cli):
    ben = tier("ben phones", [0, 0.3, 0.4, 0.6], ["", "m", ""])
    praatseg.write_labels(grid_of(PHONES, ben, replace(PHONES, name="phonetic")), "a.TextGrid")
    assert [row["label"] for row in read_csv(cli("measure", "a.TextGrid").out.encode())] == [
        "ʃ",
        "iː",
        "m",
        "a",
    ]
    run = cli("measure", "a.TextGrid", "--tier", "phones", "--tier", "ben phones")
    rows = [(row["label"], row["tier"]) for row in read_csv(run.out.encode())]
    assert rows == [("ʃ", "phones"), ("iː", "phones"), ("m", "ben phones"), ("a", "phones")]


def test_the_tiers_of_an_elan_file_beside_the_output_are_columns(tmp_path):
    praatseg.write_labels(grid_of(WORDS), tmp_path / "a.eaf")
    praatseg.write_labels(grid_of(replace(PHONES, name="aligned phones")), tmp_path / "a.TextGrid")
    assert [row["words"] for row in measure(tmp_path).rows] == ["she", "she", "a"]


def test_digital_silence_has_no_intensity():
    sound = parselmouth.Sound(np.r_[np.zeros(16_000), np.sin(np.arange(16_000) / 10)], 16_000)
    with pytest.warns(praatseg.PraatsegWarning, match=r"1 of 2 rows .* digital silence \(1\)"):
        table = measure(tier("phones", [0, 0.5, 1.5, 2], ["a", "", "b"]), sound=sound, intensity=True)
    silent, loud = ((row["intensity_mean"], row["intensity_mid"]) for row in table.rows)
    assert silent == (None, None) and loud == pytest.approx((91, 91), abs=0.1)


def test_channels_in_opposite_phase_have_the_formants_of_one():
    samples, rate = soundfile.read(SOUND)
    grid = praatseg.read_labels(LABELS)
    with pytest.warns(praatseg.PraatsegWarning, match="cancel each other"):
        table = measure(grid, sound=parselmouth.Sound([samples, -samples], rate), acoustics=True)
    assert values(table) == pytest.approx(values(measure(LABELS, acoustics=True)), abs=0.01, nan_ok=True)


def test_a_ceiling_above_half_the_sample_rate_is_lowered_with_fewer_formants(cli, shared):
    case = shared / "cases/formants_above_nyquist"
    run = cli("measure", case / "input.wav", "--formants")
    assert "below 4000 Hz" in run.err
    clean = measure(praatseg.read_labels(case / "input.TextGrid"), sound=case / "clean.flac", formants=True)
    found, expected = (
        [float(row["f2_mid"]) for row in rows if row["label"] == "i"]
        for rows in (read_csv(run.out.encode()), clean.rows)
    )
    assert found and found == pytest.approx(expected, rel=0.1)


def test_several_processes_give_the_same_table_and_notes(cli, recordings):
    shutil.copy(LABELS, recordings / "mute.TextGrid")
    alone, shared = (cli("measure", recordings, "--pitch", "--jobs", jobs) for jobs in (1, 2))
    assert alone == shared and "mute.TextGrid" in alone.err


def test_a_declared_option_is_a_keyword_and_a_flag(cli):
    printed = cli("measure", "--help").out
    for option in OPTIONS:
        assert option.name in inspect.signature(measure).parameters and option.help in measure.__doc__
        assert "--" + option.name.replace("_", "-") in printed
    with pytest.raises(TypeError, match="Did you mean 'pitch_floor'"):
        measure(LABELS, pich_floor=80)


def test_a_long_diphthong_alone_on_a_phone_tier_is_not_taken_for_a_word(tmp_path):
    for name, label in (("had", "æ"), ("hayed", "eɪ")):
        praatseg.write_labels(
            grid_of(tier("phones", [0, 0.1, 0.6], ["", label])), tmp_path / f"{name}.TextGrid"
        )
    assert [row["label"] for row in measure(tmp_path).rows] == ["æ", "eɪ"]
