import re
from pathlib import Path

import pytest

import praatseg
from praatseg.api.tune import tune
from praatseg.methods import METHOD_NAMES
from praatseg.methods.presets import configure
from praatseg.training import evaluator

SOUND, LABELS = praatseg.demo_files()
BAD = 'version = 1\nmethod = "melbank"\n[parameters]\nsensitivity = 0\nalpha = 8\nbeta = 0.3\ngamma = 9\n'
pytestmark = pytest.mark.filterwarnings("ignore:Taking tier")


@pytest.mark.parametrize(
    ("objective", "row", "measure"),
    [("r-value", "R-value", "strict.r_value"), ("fuzzy", "Fuzzy F", "fuzzy.f1")],
)
def test_the_printed_scores_are_those_of_the_two_presets(cli, recordings, objective, row, measure):
    Path("bad.toml").write_text(BAD)
    run = cli(
        "tune", recordings, "--preset", "bad.toml", "--objective", objective, "--trials", 20, "-o", "new.toml"
    )
    assert run.code == 0
    assert "Tuned on 1 file (32 boundaries); tested on 1 file" in run.out
    before, after = map(float, re.search(rf"{row} +(\S+) +(\S+)", run.out).groups())
    for printed, preset in ((before, "bad.toml"), (after, "new.toml")):
        scores = praatseg.evaluate(LABELS, praatseg.segment(SOUND, preset=preset))
        assert printed == pytest.approx(scores.measure(measure), abs=1e-3)
    assert after > before + 0.2


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_every_method_can_be_tuned(recordings, tmp_path, method):
    tuning = tune(recordings, method, trials=8)
    (tmp_path / "p.toml").write_text(tuning.preset_text())
    assert configure(preset=tmp_path / "p.toml") == tuning.method
    assert tuning.trials > 4
    assert tuning.gain >= 0  # both sides hold the same sound


def test_the_search_finds_what_no_shipped_preset_has(recordings):
    for sound in recordings.rglob("*.wav"):
        praatseg.segment(sound, "svm", shortest=0.07).save(sound.with_suffix(".TextGrid"), name="mine")
    fixed = {"gate": configure("svm").gate, "smoothing": 3}
    tuning = tune(recordings, "svm", reference_tier="mine", fixed=fixed, trials=60)
    assert tuning.before.strict.r_value < 0.85
    assert tuning.after.strict.r_value > 0.95


def test_a_seed_repeats_and_fixed_values_stay(recordings):
    first, again = (
        tune(recordings, "melbank", fixed={"alpha": 7, "sensitivity": 0.2}, trials=20) for _ in "12"
    )
    assert first.preset_text() == again.preset_text()
    assert (first.method.alpha, first.method.sensitivity) == (7, 0.2)
    assert first.improved


def test_decision_parameters_need_one_analysis_a_stretch(corpus, monkeypatch):
    calls = []
    monkeypatch.setattr(evaluator, "Analysis", lambda *given: calls.append(1) or praatseg.Analysis(*given))
    tune(corpus, "svm", trials=20)
    assert len(calls) == 4  # two to search on, and two held out


def test_it_keeps_the_start_when_nothing_is_better(cli, recordings):
    for sound in recordings.rglob("*.wav"):
        praatseg.segment(sound, "hmm").save(sound.with_suffix(".TextGrid"), name="mine")
    run = cli("tune", recordings, "-m", "hmm", "--reference-tier", "mine", "--trials", 5, "-o", "p.toml")
    assert "did not help" in run.out
    assert configure(preset="p.toml") == configure("hmm")


def test_unlabelled_speech_does_not_count_against_a_method(long_recording):
    whole = tune(long_recording("whole", 3), "melbank", trials=1)
    partly = tune(long_recording("partly", 9, labelled=3), "melbank", trials=1)
    assert partly.before.strict.precision == pytest.approx(whole.before.strict.precision, abs=0.1)


def test_the_time_limit_ends_the_search(cli, recordings):
    run = cli("tune", recordings, "-m", "melbank", "--trials", 10**6, "--time-limit", 0.01, "-o", "p.toml")
    assert run.code == 0
    assert "time ran out" in run.err


@pytest.mark.parametrize(
    ("options", "code", "message"),
    [
        ("recordings/one.wav -o p.toml", 1, "32 phone boundaries. It takes at least 50"),
        ("recordings --objective f1 -o p.toml", 2, "r-value, fuzzy"),
        ("recordings --set bta=1 -o p.toml", 2, "Did you mean 'beta'"),
        ("recordings -o recordings/one.TextGrid", 2, "is not a preset"),
        ("recordings -o other.toml", 2, "is not a preset"),
        ("nowhere -o p.toml", 1, "no such file"),
    ],
)
def test_wrong_calls(cli, recordings, options, code, message):
    Path("other.toml").write_text("[project]\n")
    run = cli("tune", "-m", "melbank", *options.split())
    assert (run.code, run.out) == (code, "")
    assert message in run.err
    assert not Path("p.toml").exists()


def test_a_bad_preset_comes_up_to_the_default_on_new_speakers(timit_halves, r_value, tmp_path):
    (tmp_path / "p.toml").write_text(BAD)
    tuning = tune(timit_halves[0], None, preset=tmp_path / "p.toml", reference_tier="phonetic", trials=40)
    assert r_value(timit_halves[1], tuning.start) < 0.5
    assert r_value(timit_halves[1], tuning.method) > r_value(timit_halves[1], "melbank") - 0.02
