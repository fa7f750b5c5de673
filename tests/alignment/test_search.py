"""The search and the forward-backward pass, against trying every path."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from praatseg.alignment import search
from praatseg.alignment.acoustic import PAUSE, FrameScores
from praatseg.alignment.durations import duration_scores, usual_log_duration
from praatseg.alignment.evidence import CEPSTRA, Evidence, columns_of
from praatseg.alignment.lattice import boundary_posteriors
from praatseg.alignment.search import Search, Token
from praatseg.network.outputs import SOFTMAXES

SEEDS = st.integers(0, 2**32 - 1)


def random_scores(random, frames):
    sizes = [columns_of(name).stop - columns_of(name).start for name in SOFTMAXES]
    posteriors = np.hstack([random.dirichlet(np.full(size, 0.2), frames) for size in sizes]).astype(
        np.float32
    )
    logits = random.normal(0, 3, (2, frames))
    return FrameScores(Evidence(0, frames / 100, *logits, posteriors, np.zeros((frames, CEPSTRA))))


def path_score(scores, keys, edges):
    total = 0.0
    for number, (key, first, last) in enumerate(zip(keys, edges, edges[1:], strict=False)):
        total += scores.cumulative(key)[last] - scores.cumulative(key)[first] + scores.boundary[last]
        if key != PAUSE:
            total += duration_scores(np.array(last - first), usual_log_duration(key))
        elif 0 < number < len(keys) - 1:
            total -= search.PAUSE_PENALTY if last - first >= search.SHORTEST_PAUSE else np.inf
        else:
            total -= search.EDGE_PAUSE_PENALTY
    return total


@given(SEEDS, st.integers(2, 11), st.booleans())
def test_no_other_path_scores_more(seed, frames, edge_pauses):
    scores = random_scores(np.random.default_rng(seed), frames)
    tokens = [Token((("ɾ",), ("s", "a"))), Token((("m",),))]
    edge = ((), (PAUSE,)) if edge_pauses else ((),)
    best = max(
        path_score(scores, keys, (0, *inner, frames))
        for parts in itertools.product(edge, tokens[0].variants, ((), (PAUSE,)), tokens[1].variants, edge)
        for keys in [sum(parts, ())]
        for inner in itertools.combinations(range(1, frames), len(keys) - 1)
    )
    path = Search(scores, None).best_path(tokens, edge_pauses=edge_pauses)
    assert [each.first for each in path] == [0, *(each.last for each in path[:-1])]
    found = path_score(scores, [each.key for each in path], [0, *(each.last for each in path)])
    assert found == pytest.approx(best, abs=1e-3)


def test_more_phones_than_frames_have_no_path():
    scores = random_scores(np.random.default_rng(0), 2)
    assert Search(scores, None).best_path([Token((("a", "t", "a"),))], edge_pauses=True) == []


@given(SEEDS, st.integers(3, 14))
def test_each_boundary_is_the_median_over_all_paths(seed, frames):
    scores, keys = random_scores(np.random.default_rng(seed), frames), ("s", "a", "m")
    inner = np.array(list(itertools.combinations(range(1, frames), 2)))
    weights = np.exp([path_score(scores, keys, (0, *each, frames)) for each in inner])
    places, confidence = boundary_posteriors(
        np.array([0, 1, 2, frames]),
        [scores.cumulative(key) for key in keys],
        [scores.boundary] * 3,
        np.array([usual_log_duration(key) for key in keys]),
    )
    assert (places[0], places[-1]) == pytest.approx((0, frames))
    assert (np.diff(places) > 0.999).all()
    for number in (0, 1):
        mass = np.bincount(inner[:, number], weights, frames + 1) / weights.sum()
        before = np.interp(
            places[number + 1] + np.array([-1, 0, 1]), np.arange(frames + 1) + 0.5, mass.cumsum()
        )
        assert before[1] == pytest.approx(0.5, abs=1e-6)
        assert confidence[number + 1] == pytest.approx(before[2] - before[0], abs=1e-6)
