"""What training takes from a partly labelled recording, and what it holds out."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import praatseg
from praatseg import Interval, IntervalTier, Point, PointTier
from praatseg.audio.io import read_audio
from praatseg.audio.sound import RATE, Audio
from praatseg.corpus.references import load_corpus
from praatseg.training import hmm, svm
from praatseg.training.adaptation import SPLIT
from praatseg.training.dataset.examples import Example, make_examples
from praatseg.training.dataset.reading import read_examples
from praatseg.training.dataset.split import split_examples

SOUND = read_audio(praatseg.demo_files()[0])
PHONES = praatseg.read_labels(praatseg.demo_files()[1]).tier("phones")
SPOKEN = np.array([(phone.start + phone.end) / 2 for phone in PHONES.labelled])


def then_unlabelled(more, label=""):
    """The labelled demo, and then `more` samples in one interval, all over faint noise."""
    samples = np.concatenate([SOUND.samples, more])
    samples += np.random.default_rng(0).normal(0, SOUND.samples.std() / 100, len(samples)).astype(np.float32)
    end = len(samples) / RATE
    return Audio(samples), IntervalTier(
        "phones", 0, end, (*PHONES.intervals, Interval(PHONES.end, end, label))
    )


@pytest.mark.parametrize("decibels", [6, 0, -15, -25])
def test_unlabelled_speech_is_not_known_however_faint(decibels):
    sound, tier = then_unlabelled(SOUND.samples * 10 ** (decibels / 20))
    (example,) = make_examples("a", [sound], tier)
    assert example.is_known(SPOKEN).all()
    assert not example.is_known(SPOKEN + PHONES.end).any()


def test_a_blank_pause_is_known():
    sound, tier = then_unlabelled(np.zeros(3 * RATE, np.float32))
    (example,) = make_examples("a", [sound], tier)
    assert example.known == [(0, sound.duration)]


def test_a_note_over_speech_is_no_phone():
    sound, tier = then_unlabelled(SOUND.samples, "to do")
    (example,) = make_examples("a", [sound], tier)
    assert not example.is_known(SPOKEN + PHONES.end).any()


def test_within_limits_what_is_known():
    chosen = IntervalTier("use", 0, PHONES.end, (Interval(0, 1.0, "yes"), Interval(1.0, PHONES.end)))
    (example,) = make_examples("a", [SOUND], PHONES, within=chosen)
    assert example.known == [(0, 1.0)]


@pytest.mark.parametrize("points", [False, True])
def test_bare_boundaries_are_enough(points):
    sound, tier = then_unlabelled(SOUND.samples)
    if points:
        tier = PointTier("cuts", 0, tier.end, tuple(map(Point, PHONES.boundaries)))
    else:
        edges = pairwise([0, *PHONES.boundaries, tier.end])
        tier = IntervalTier("cuts", 0, tier.end, tuple(Interval(*pair) for pair in edges))
    (example,) = make_examples("a", [sound], tier)
    assert example.boundaries == pytest.approx(PHONES.boundaries)
    assert not example.is_known(SPOKEN + PHONES.end).any()


@pytest.mark.parametrize("method", [hmm, svm])
def test_a_model_does_not_take_unlabelled_speech_for_silence(method, tmp_path):
    from praatseg.models.store import save_model

    sound, tier = then_unlabelled(np.tile(SOUND.samples, 4))
    (example,) = make_examples("a", [sound], tier)
    misled = Example("a", example.audio, example.tier, [(0, sound.duration)])
    recalls = []
    for one in (example, misled):
        model = method.fit([one] * 3)
        save_model(model, tmp_path / "m.model")
        found = praatseg.segment(example.audio, model=tmp_path / "m.model", sensitivity=0.3)
        recalls.append(praatseg.evaluate(np.add(PHONES.boundaries, 2 * PHONES.end), found).strict.recall)
    assert recalls[0] > 0.75
    assert recalls[0] > recalls[1]


def numbered(name, boundaries, first_sample):
    """An example whose samples are all different, so that their origin can be traced."""
    edges = np.arange(boundaries + 2) / 100
    tier = IntervalTier("phones", 0, edges[-1], tuple(Interval(a, b, "x") for a, b in pairwise(edges)))
    samples = first_sample + np.arange(round(edges[-1] * RATE), dtype=float)
    return Example(name, Audio(samples), tier, [(0, edges[-1])])


@given(
    st.lists(st.tuples(st.sampled_from("abcd"), st.integers(1, 200)), min_size=1, max_size=8),
    st.integers(0, 99),
)
def test_nothing_is_lost_or_on_both_sides(files, seed):
    examples = [numbered(name, size, index * 1e6) for index, (name, size) in enumerate(files)]
    total = sum(size for _, size in files)
    if total < 100:
        with pytest.raises(praatseg.LabelError, match=f"{total} phone boundaries. It takes at least 100"):
            split_examples(examples, SPLIT, seed)
        return
    split = split_examples(examples, SPLIT, seed)
    used = np.concatenate([one.audio.samples for one in split.train + split.validation])
    assert np.array_equal(np.sort(used), np.concatenate([one.audio.samples for one in examples]))
    trained, held = (sum(len(one.boundaries) for one in side) for side in (split.train, split.validation))
    assert trained + held == total
    assert 10 <= held <= trained
    if "file" in split.description:
        assert not {one.name for one in split.train} & {one.name for one in split.validation}


def test_a_large_corpus_is_sampled_from_all_its_long_recordings(long_recording):
    (folder,) = {long_recording(name, 8).parent for name in "abc"}
    examples = read_examples(load_corpus(folder), [], max_seconds=24)
    assert {example.name for example in examples} == {"a", "b", "c"}
    assert 24 <= sum(example.audio.duration for example in examples) < 30
