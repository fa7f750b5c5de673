"""The search and the forward-backward pass, against trying every path."""

import itertools
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from praatseg.alignment import search
from praatseg.alignment.acoustic import GAP, PAUSE, FrameScores
from praatseg.alignment.durations import duration_scores, usual_log_duration
from praatseg.alignment.evidence import CEPSTRA, Evidence, columns_of
from praatseg.alignment.lattice import boundary_posteriors
from praatseg.alignment.search import Search
from praatseg.alignment.tokens import PAUSE_PENALTY, Token, graph_of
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
            total -= PAUSE_PENALTY if last - first >= search.SHORTEST_PAUSE else np.inf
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
    path = Search(scores).best_path(tokens, edge_pauses=edge_pauses)
    assert [each.first for each in path] == [0, *(each.last for each in path[:-1])]
    found = path_score(scores, [each.key for each in path], [0, *(each.last for each in path)])
    assert found == pytest.approx(best, abs=1e-3)


def slip_score(scores, tokens, path):
    """The score of segments (key, first, last, token), by the rules for gaps and short skips."""
    opening, after_gap, each_phone = search.SKIPS[0]
    total, reached, previous = 0.0, 0, None
    for key, first, last, token in [*path, ("", 0, 0, len(tokens))]:
        if token > reached:
            total -= after_gap if previous == GAP else opening
            total -= each_phone * sum(each.size for each in tokens[reached:token])
        if key:
            entering, leaving = scores.edge_scores(key)
            total += leaving[last] - entering[first]
        if key == GAP:
            total -= search.GAP_PENALTY if last - first >= search.SHORTEST_GAP else np.inf
        elif key and token >= 0:
            total += duration_scores(np.array(last - first), usual_log_duration(key))
        reached, previous = max(reached, token + 1), key
    return total


@pytest.fixture(scope="module")
def short_gaps():
    with mock.patch.object(search, "SHORTEST_GAP", 2):
        yield


@settings(max_examples=40)
@given(SEEDS, st.integers(2, 9))
def test_no_other_path_with_gaps_and_skips_scores_more(short_gaps, seed, frames):
    scores = random_scores(np.random.default_rng(seed), frames)
    tokens = [Token((keys,), pause_penalty=np.inf) for keys in (("ɾ",), ("ɾ", "ɺ"), ("ɽ",))]
    choices = [[[], [(GAP, -1)]]]
    for number, token in enumerate(tokens):
        said = [(key, number) for key in token.variants[0]]
        choices.append([[], said, [*said, (GAP, -1)]])
    best = max(
        slip_score(
            scores, tokens, [(key, *span, token) for (key, token), span in zip(units, spans, strict=True)]
        )
        for parts in itertools.product(*choices)
        if (units := list(itertools.chain(*parts)))
        for inner in itertools.combinations(range(1, frames), len(units) - 1)
        for spans in [itertools.pairwise((0, *inner, frames))]
    )
    path = Search(scores).best_path(tokens, edge_pauses=False, slips=True)
    assert slip_score(scores, tokens, [each[:4] for each in path]) == pytest.approx(best, abs=1e-3)


@given(st.lists(st.lists(st.sampled_from("abc"), max_size=4).map(tuple), min_size=1, max_size=6).map(tuple))
def test_a_graph_spells_its_variants_and_nothing_else(variants):
    graph, spelled = graph_of(variants), [{()}]
    for arcs in graph.arcs[1:]:
        spelled.append({(*start, key) for node, key in arcs for start in spelled[node]})
    assert set().union(*(spelled[end] for end in graph.ends)) == set(variants)


def test_more_phones_than_frames_have_no_path():
    scores = random_scores(np.random.default_rng(0), 2)
    assert Search(scores).best_path([Token((("a", "t", "a"),))], edge_pauses=True) == []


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
