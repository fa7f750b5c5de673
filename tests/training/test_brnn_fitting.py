"""Training the boundary network. benchmarks/adaptation.py measures what it gains on real speech."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import torch

import praatseg
from praatseg.audio.io import read_audio
from praatseg.audio.sound import RATE, Audio
from praatseg.core.tiers import Interval, IntervalTier
from praatseg.labels.io import read_labels
from praatseg.models.store import load_model, model_bytes, save_model
from praatseg.network.outputs import FRICATIVE, NASAL, SILENCE, VOCALIC
from praatseg.network.runtime import network_inputs, predict_logits
from praatseg.training.brnn import fit as brnn
from praatseg.training.brnn.augment import Augmenter
from praatseg.training.brnn.clips import BOUNDARY_TARGET, UNKNOWN, Clip, frame_centres
from praatseg.training.brnn.conventions import read_tiers
from praatseg.training.brnn.export import from_model, to_model
from praatseg.training.brnn.network import BoundaryNetwork, FieldNetwork, PaperNetwork
from praatseg.training.dataset.examples import Example, make_examples

SOUND = read_audio(praatseg.demo_files()[0])
PHONES = read_labels(praatseg.demo_files()[1]).tier("phones")


def shipped():
    return load_model(None, "brnn")


def tier_of(edges, labels):
    spans = pairwise([0.0, *edges, SOUND.duration])
    intervals = tuple(Interval(*span, label) for span, label in zip(spans, labels, strict=True))
    return IntervalTier("phones", 0.0, SOUND.duration, intervals)


@pytest.fixture
def fitted(monkeypatch, tmp_path):
    def fit(tier, steps, **options):
        for kind in brnn.STEPS:
            monkeypatch.setitem(brnn.STEPS, kind, (1000.0, steps))
        save_model(brnn.fit(make_examples("demo", [SOUND], tier), **options), tmp_path / "own.model")
        return tmp_path / "own.model"

    return fit


def r_value(tier, **options):
    return praatseg.evaluate(tier, praatseg.segment(praatseg.demo_files()[0], **options)).strict.r_value


@pytest.mark.parametrize(
    ("kind", "network"), [("features", BoundaryNetwork), ("field", FieldNetwork), ("paper", PaperNetwork)]
)
@pytest.mark.parametrize("samples", [800, len(SOUND.samples)])
def test_onnx_runtime_agrees_with_torch(kind, network, samples):
    torch.manual_seed(0)
    model, sound = to_model(network(), threshold=0.3), Audio(SOUND.samples[-samples:])
    with torch.no_grad():
        expected = from_model(model)(torch.from_numpy(network_inputs(sound, kind))[None])[0].numpy()
    found = predict_logits(model, sound)
    assert found == pytest.approx(expected, abs=1e-4)


def test_a_field_network_starts_out_as_the_one_that_it_continues():
    plain = to_model(from_model(shipped()))
    field = to_model(FieldNetwork.continuing(from_model(plain)))
    assert (plain.version, field.version) == (1, 2)
    assert predict_logits(field, SOUND) == pytest.approx(predict_logits(plain, SOUND), abs=1e-3)


@pytest.mark.parametrize("kind", ["brnn", "brnn-features"])
def test_a_model_of_either_release_still_adapts_and_aligns(fitted, kind):
    stored = Path(__file__).with_name("samples") / f"{kind}-v1.model"
    for model in (stored, fitted(PHONES, 10, start=load_model(stored, "brnn"))):
        text = " ".join(phone.label for phone in PHONES.labelled)
        aligned = praatseg.align(praatseg.demo_files()[0], text, spaces="phones", model=model)
        assert praatseg.evaluate(PHONES, aligned.phones).strict.f1 > 0.6


def test_adapting_learns_where_the_tier_puts_its_boundaries(fitted):
    late = tier_of(np.array(PHONES.boundaries) + 0.03, [interval.label for interval in PHONES.intervals])
    assert r_value(late, model=fitted(late, 60)) > max(0.8, r_value(late) + 0.2)


def test_the_chapters_network_learns_and_gives_no_classes(fitted):
    model = fitted(PHONES, 120, preset="paper")
    assert r_value(PHONES, model=model, preset="paper") > 0.85
    assert load_model(model, "brnn").arrays["recurrent.weight_ih_l0"].shape[1] == 26
    assert not any(praatseg.segment(praatseg.demo_files()[0], model=model).labels)


def test_from_scratch_keeps_nothing_of_the_shipped_weights(fitted):
    def likeness(model):
        weights = [each.arrays["merge.weight"].ravel() for each in (load_model(model, "brnn"), shipped())]
        return np.corrcoef(weights)[0, 1]

    assert likeness(fitted(PHONES, 2)) > 0.99
    assert abs(likeness(fitted(PHONES, 2, from_scratch=True))) < 0.05


def test_the_seed_decides_the_model_and_progress_reaches_the_end(fitted):
    done, state = [], torch.get_rng_state()
    first, again, other = (
        fitted(PHONES, 2, seed=seed, progress=done.append).read_bytes() for seed in (1, 1, 2)
    )
    assert first == again != other
    assert done[:2] == [0.5, 1.0]
    assert torch.equal(state, torch.get_rng_state())
    assert model_bytes(shipped()) not in (first, other)


@pytest.mark.parametrize(("tier", "stops"), [("phones", "whole"), ("phonetic", "split")])
@pytest.mark.parametrize("labelled", [True, False])
def test_the_convention_of_a_tier_is_recognised(shared, tier, stops, labelled):
    examples = []
    for path in sorted((shared / "speech/eval/timit").glob("*.wav"))[::16]:
        own = read_labels(path.with_suffix(".TextGrid")).tier(tier)
        bare = replace(own, intervals=tuple(interval._replace(label="") for interval in own.intervals))
        examples += make_examples(path.stem, [read_audio(path)], own if labelled else bare)
    assert read_tiers(examples, shipped()).stops == stops


def test_a_model_adapted_to_split_stops_splits_them_unasked(fitted):
    split = praatseg.segment(praatseg.demo_files()[0], stops="split")
    adapted = praatseg.segment(praatseg.demo_files()[0], model=fitted(split.to_tier(), 2))
    whole = praatseg.segment(praatseg.demo_files()[0])
    assert len(adapted.boundaries) > (len(whole.boundaries) + len(split.boundaries)) / 2


def test_labels_in_any_alphabet_get_their_classes():
    heard = praatseg.segment(praatseg.demo_files()[0])
    letters = {"": "", "V": "а", "N": "н", "F": "ш", "S": "т"}
    tier = tier_of(heard.boundaries, [letters[label] for label in heard.labels])
    (clip,) = read_tiers(make_examples("demo", [SOUND], tier), shipped()).clips
    found = {interval.label: kind for interval, kind in zip(tier.intervals, clip.labels[:, 0], strict=True)}
    assert [found[label] for label in ("", "а", "н", "ш")] == [SILENCE, VOCALIC, NASAL, FRICATIVE]


def test_unlabelled_speech_teaches_nothing():
    count = 10  # well before the pause
    edges = PHONES.boundaries[:count]
    tier = tier_of(edges, [*(interval.label for interval in PHONES.intervals[:count]), ""])
    (example,) = make_examples("demo", [SOUND], tier)
    times = frame_centres(int(SOUND.duration * 100))
    unlabelled = (times > edges[-1] + 0.03) & (times < PHONES.boundaries[-1])
    (clip,) = read_tiers([example], shipped()).clips
    for targets in (clip.targets(times), brnn.paper_targets(example, len(times))):
        assert (targets[unlabelled] == UNKNOWN).all()
        assert (targets[times < edges[-1], BOUNDARY_TARGET] != UNKNOWN).all()


def test_the_chapters_targets():
    tier = IntervalTier(
        "t", 0, 0.1, (Interval(0, 0.034, "a"), Interval(0.034, 0.046, "b"), Interval(0.046, 0.1, "c"))
    )
    example = Example("x", Audio(np.zeros(1600, np.float32)), tier, [(0, 0.1)])
    assert brnn.paper_targets(example, 10)[:, 0].tolist() == [0, 0, 0.5, 1, 1, 0.5, 0, 0, 0, 0]


def test_targets_follow_the_sound_through_every_alteration():
    samples = np.zeros(RATE, np.float32)
    samples[8000:12000] = np.random.default_rng(0).normal(size=4000)
    onset = np.array([0.5])
    clip = Clip(samples, onset, onset, np.array([[SILENCE] * 7, [FRICATIVE] * 7]))
    augment, errors = Augmenter(np.random.default_rng(0)), []
    for _ in range(60):
        inputs, targets = augment(clip)
        # The steepest rise is the direct sound; in a room the level goes on building up.
        level = inputs[:, :48].mean(axis=1)
        errors.append(1 + np.argmax(level[2:] - level[:-2]) - targets[:, BOUNDARY_TARGET].argmax())
    assert abs(np.mean(errors)) < 0.7
    assert np.abs(errors).max() <= 2


def test_a_model_adapted_in_an_echoing_room_holds_the_field_network_and_runs(monkeypatch, tmp_path):
    monkeypatch.setitem(brnn.STEPS, "adapt", (1000.0, 2))
    response = np.random.default_rng(0).standard_normal(RATE // 2) * np.geomspace(1, 1e-3, RATE // 2)
    echoing = Audio(np.convolve(SOUND.samples, response)[: len(SOUND.samples)].astype(np.float32))
    save_model(brnn.fit(make_examples("demo", [echoing], PHONES)), tmp_path / "own.model")
    adapted = load_model(tmp_path / "own.model", "brnn")
    assert (adapted.settings["network"], adapted.version, len(adapted.blobs)) == ("field", 2, 1)
    assert r_value(PHONES, model=tmp_path / "own.model") > 0.7
