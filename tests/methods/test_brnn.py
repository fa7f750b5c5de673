"""The shipped network, and the decisions made on its outputs."""

import itertools
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

import praatseg
from praatseg.audio.io import read_audio
from praatseg.core.curve import Curve
from praatseg.errors import ModelError
from praatseg.labels.io import read_labels
from praatseg.methods.brnn import decoding
from praatseg.methods.brnn.decoding import Events, best_path, peaks, with_releases
from praatseg.models.store import load_model, save_model, shipped_path
from praatseg.network.inputs import FINE_BANDS, band_powers
from praatseg.network.outputs import SILENCE, STOP, VOCALIC
from praatseg.scoring.measures import pool

RATE = 16_000
TIMES = (np.arange(60) + 0.5) / 100
TIMIT_CLASSES = {
    "V": "aa ae ah ao aw ax ax-h axr ay eh el er ey ih ix iy l ow oy r uh uw ux w y",
    "N": "em en eng m n ng nx",
    "F": "dh f hh hv s sh th v z zh",
    "S": "b bcl d dcl g gcl k kcl p pcl t tcl",
}


@pytest.fixture(scope="module")
def demo():
    return soundfile.read(praatseg.demo_files()[0])[0]


def analysed(folder):
    sounds = sorted(path for path in folder.iterdir() if path.suffix != ".TextGrid")
    return [(read_labels(path.with_suffix(".TextGrid")), praatseg.analyse(path)) for path in sounds]


@pytest.fixture(scope="module")
def timit(shared):
    return analysed(shared / "speech/eval/timit")


def r_value(corpus, tier, **options):
    scores = [praatseg.evaluate(grid, each.decide(**options), reference_tier=tier) for grid, each in corpus]
    return pool(scores).strict.r_value


@pytest.mark.parametrize(
    ("tier", "stops", "least"), [("phones", "whole", 0.875), ("phonetic", "split", 0.885)]
)
def test_r_value_on_read_english(timit, tier, stops, least):
    assert r_value(timit, tier, stops=stops) >= least


def test_r_value_on_field_recordings(shared):
    assert r_value(analysed(shared / "speech/eval/voxangeles"), "phones") >= 0.825


def test_classes_at_the_midpoints_of_phones(timit):
    class_of = {phone: name for name, phones in TIMIT_CLASSES.items() for phone in phones.split()}
    right = []
    for grid, analysis in timit:
        result = analysis.decide()
        right += [
            result.labels[np.searchsorted(result.boundaries, (start + end) / 2)] == class_of[label]
            for start, end, label in grid.tier("phones").intervals
            if label in class_of
        ]
    assert len(right) > 2000
    assert np.mean(right) >= 0.82


def test_strong_boundaries_are_more_often_right(timit):
    rows = []
    for grid, analysis in timit:
        result = analysis.decide()
        distances = np.abs(result.boundaries[:, None] - grid.tier("phones").boundaries).min(axis=1)
        rows += zip(result.strengths, distances <= 0.02, strict=True)
    weak, strong = np.array_split([right for _, right in sorted(rows)], 2)
    assert strong.mean() - weak.mean() >= 0.15


def test_speech_is_labelled_and_pauses_are_blank(demo):
    twice = np.concatenate([demo, np.zeros(RATE // 2), demo])
    noisy = twice + np.random.default_rng(0).normal(0, 1e-3 * np.abs(demo).max(), len(twice))
    result = praatseg.segment(noisy, sample_rate=RATE)
    assert set(result.labels) == {"", "V", "N", "F", "S"}
    in_pause = np.searchsorted(result.boundaries, len(demo) / RATE + 0.25)
    assert result.labels[0] == result.labels[in_pause] == result.labels[-1] == ""
    assert all(left or right for left, right in itertools.pairwise(result.labels))


def test_splitting_adds_boundaries_inside_stops(demo):
    analysis = praatseg.analyse(demo, sample_rate=RATE)
    whole, split = analysis.decide(), analysis.decide(stops="split")
    added = np.setdiff1d(split.boundaries, whole.boundaries)
    assert len(split.boundaries) >= len(whole.boundaries) + 2
    assert np.mean([whole.labels[n] == "S" for n in np.searchsorted(whole.boundaries, added)]) > 0.7


def test_times_are_finer_than_frames(demo):
    first = praatseg.segment(demo, sample_rate=RATE)
    strong = first.boundaries[first.strengths > 0.6]
    for delay in (48, 80, 112):
        later = praatseg.segment(np.pad(demo, (delay, 0)), sample_rate=RATE).boundaries - delay / RATE
        assert np.median(np.abs(strong[:, None] - later).min(axis=1)) < 0.001


def test_the_paper_preset_cuts_at_frame_centres(demo):
    frames = praatseg.segment(demo, "brnn", sample_rate=RATE, preset="paper").boundaries * 100 - 0.5
    assert frames == pytest.approx(frames.round(), abs=1e-3)


@pytest.mark.parametrize("stops", ["whole", "split"])
@pytest.mark.parametrize("slope", [0, 0.5, 1])
@pytest.mark.parametrize(("mains", "hum"), [(50, 0), (50, 3), (60, 30), (60, 1000)])
def test_ten_seconds_of_room_noise_or_hum_get_no_boundaries(slope, mains, hum, stops):
    random, times = np.random.default_rng(hum), np.arange(10 * RATE) / RATE
    spectrum = np.fft.rfft(random.normal(size=len(times)))
    noise = np.fft.irfft(spectrum / (np.arange(len(spectrum)) + 200) ** slope)
    buzz = sum(np.sin(2 * np.pi * mains * k * times + k) / k for k in range(1, 20))
    result = praatseg.segment(1e-4 * (noise / noise.std() + hum * buzz), sample_rate=RATE, stops=stops)
    assert result.labels == ("",)


def test_the_edges_of_a_sound_cut_from_speech_are_no_boundaries():
    samples = read_audio(praatseg.demo_files()[0]).samples
    for start in range(RATE // 4, 2 * RATE, RATE // 31):
        found = praatseg.segment(samples[start : start + RATE // 2], sample_rate=RATE).boundaries
        assert found.min() >= 0.02 and found.max() <= 0.48


def test_the_inputs_are_neither_early_nor_late():
    click = np.zeros(RATE, np.float32)
    click[7999:8001] = 1
    powers = band_powers(click)
    before, after = powers[49], powers[50]  # centred on 0.495 and 0.505 s
    assert before[10:FINE_BANDS] == pytest.approx(after[10:FINE_BANDS], rel=0.01)
    # The late short window of one frame mirrors the early one of the next.
    assert before[-6:] == pytest.approx(after[-14:-8], rel=0.01)
    assert before[-1] > 100 * before[-9]


def test_a_bell_gives_back_its_centre():
    bell = Curve(TIMES, 0.8 * np.exp(-0.5 * ((TIMES - 0.3123) / 0.01) ** 2) + 1e-12)
    assert peaks(bell, 0.5).times == pytest.approx([0.3123])
    assert not len(peaks(bell, 0.9).times)


def test_fading_speech_ends_at_its_best_peak_and_noise_is_not_cut():
    classes = Curve(TIMES, np.eye(5)[np.where(TIMES < 0.3, VOCALIC, SILENCE)])
    candidates = Events(np.array([0.1, 0.29, 0.31, 0.5]), np.array([0.2, 0.03, 0.1, 0.6]))
    found, labels = best_path(candidates, classes, 0.3)
    assert (found.times.tolist(), labels.tolist()) == ([0.31], [VOCALIC, SILENCE])


@given(st.integers(0, 2**32 - 1), st.integers(0, 4))
def test_no_other_path_scores_more(seed, count):
    random = np.random.default_rng(seed)
    classes = Curve(TIMES, np.repeat(random.dirichlet(np.full(5, 0.3), 6), 10, axis=0))
    candidates = Events(
        np.sort(random.choice(50, count, replace=False) + 5) / 100, random.uniform(0.01, 1, count)
    )
    fit = decoding.class_fit(classes.values)

    def score(events, labels):
        frames = np.array(labels)[np.searchsorted(events.times, TIMES)]
        return np.log(events.heights / 0.3).sum() + fit[np.arange(len(TIMES)), frames].sum()

    best = max(
        score(candidates.take(np.array(chosen, int)), labels)
        for size in range(count + 1)
        for chosen in itertools.combinations(range(count), size)
        for labels in itertools.product(range(5), repeat=size + 1)
        if all(left or right for left, right in itertools.pairwise(labels))
    )
    assert score(*best_path(candidates, classes, 0.3)) == pytest.approx(best)


def test_releases_split_stops_and_replace_a_closure_that_was_not_heard():
    found = Events(np.array([0.1, 0.15, 0.3, 0.4, 0.5]), np.full(5, 0.9))
    classes = np.array([SILENCE, STOP, VOCALIC, STOP, VOCALIC, SILENCE])
    releases = Events(np.array([0.05, 0.116, 0.37, 0.398, 0.6]), np.full(5, 0.5))
    split, labels = with_releases(found, classes, releases)
    assert split.times.tolist() == [0.116, 0.15, 0.3, 0.37, 0.4, 0.5]
    assert labels.tolist() == [SILENCE, STOP, VOCALIC, STOP, STOP, VOCALIC, SILENCE]


def test_segmenting_needs_no_torch_and_small_weights():
    script = (
        "import sys, praatseg; assert len(praatseg.segment(praatseg.demo_files()[0]).boundaries);"
        "assert 'onnxruntime' in sys.modules and not {'torch', 'onnx'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    assert shipped_path("brnn").stat().st_size < 5_000_000


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"blobs": {"network.onnx": b"not a graph"}}, "cannot be loaded"),
        ({"blobs": {}}, "no part"),
        ({"settings": {"network": "paper", "threshold": 0.3}}, "does not run"),
        ({"settings": {"network": "waves", "threshold": 0.3}}, "later version"),
        ({"settings": {"network": "features", "threshold": 0}}, "threshold"),
        ({"settings": {"threshold": 0.3}}, "what network"),
    ],
)
def test_an_unusable_model_is_refused_by_name(change, message, demo, tmp_path):
    save_model(replace(load_model(None, "brnn"), **change), tmp_path / "odd.model")
    with pytest.raises(ModelError, match=f"odd.model.*{message}"):
        praatseg.segment(demo, sample_rate=RATE, model=tmp_path / "odd.model")
