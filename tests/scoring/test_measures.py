"""The measures, against worked examples, mir_eval, and plain versions of their definitions."""

import math

import mir_eval
import numpy as np
import pytest
import tgt
from hypothesis import given
from hypothesis import strategies as st

import praatseg
from praatseg import Interval, IntervalTier, evaluate
from praatseg.scoring.details import compare
from praatseg.scoring.measures import pool
from praatseg.scoring.reference import Reference


def tier(*parts, name="phones"):
    """From a start, then a label and an end for each interval."""
    edges, labels = parts[::2], parts[1::2]
    return IntervalTier(name, edges[0], edges[-1], tuple(map(Interval, edges, edges[1:], labels)))


WORKED = tier(0, "", 0.1, "a", 0.2, "b", 0.4, "", 0.5)
ESTIMATE = [0.02, 0.101, 0.23, 0.26, 0.39]
milliseconds = st.lists(st.integers(1, 999), unique=True, min_size=1, max_size=40).map(sorted).map(np.array)


def test_the_worked_fuzzy_example():
    grades = compare(Reference.of(WORKED), ESTIMATE).grades
    assert grades == pytest.approx([math.nan, 1, 0.717949, 0.410256, 0.923077], abs=1e-6, nan_ok=True)
    scores = evaluate(WORKED, ESTIMATE)
    fuzzy = scores.fuzzy
    assert (fuzzy.precision, fuzzy.recall, fuzzy.f1) == pytest.approx(
        (0.660256, 0.880342, 0.754579), abs=1e-6
    )
    assert (scores.strict.precision, scores.strict.recall) == pytest.approx((0.4, 2 / 3))
    assert scores.strict.over_segmentation == pytest.approx(2 / 3)
    assert scores.strict.r_value == pytest.approx(1 - (math.sqrt(5) / 3 + 1 / math.sqrt(2)) / 2)
    assert scores.fuzzy_as_printed.recall == pytest.approx((1 + 0.717949 + 0.410256 + 0.923077) / 4, abs=1e-6)


@pytest.mark.parametrize(
    ("window", "accuracy", "correct"), [(0, -0.25, 0.5), (0.01, 0.25, 0.75), (0.07, 0.25, 0.75)]
)
def test_the_dissertation_chapters_example(window, accuracy, correct):
    scores = evaluate(np.array([3, 7, 10, 13]) / 100, np.array([2, 4, 6, 7, 10]) / 100, tolerance=window)
    assert (scores.accuracy.accuracy, scores.accuracy.correct) == (accuracy, correct)


@given(milliseconds, milliseconds, st.integers(0, 50))
def test_strict_hits_are_mir_evals(reference, estimate, tolerance):
    # In whole milliseconds mir_eval has no rounding to allow for; in seconds we do.
    expected = len(mir_eval.util.match_events(reference, estimate, tolerance))
    details = compare(Reference.of(points(reference / 1000)), estimate / 1000, tolerance / 1000)
    assert details.scores().counts.hits == len(details.hits) == expected
    assert (abs(details.errors) <= tolerance / 1000 + 1e-9).all()
    assert len(details.misses) == len(reference) - expected
    assert len(details.insertions) == len(estimate) - expected


def points(times):
    return praatseg.PointTier("points", 0, 1, tuple(praatseg.Point(float(time)) for time in times))


@given(milliseconds, milliseconds, st.integers(0, 200))
def test_accuracy_and_lenient_hits_follow_the_distance_matrix(reference, estimate, tolerance):
    distances = abs(reference[:, None] - estimate).astype(float)
    scores = evaluate(points(reference / 1000), estimate / 1000, tolerance=tolerance / 1000)
    near = distances <= tolerance
    assert scores.lenient.recall == pytest.approx(near.any(axis=1).mean())
    assert scores.lenient.precision == pytest.approx(near.any(axis=0).mean())
    assert scores.lenient.insertion_rate == pytest.approx((~near.any(axis=0)).sum() / 100)
    fences, hits = [-math.inf, *reference, math.inf], 0
    while np.isfinite(distances).any():
        row, column = np.unravel_index(distances.argmin(), distances.shape)
        hits += near[row, column] and fences[row] < estimate[column] < fences[row + 2]
        distances[row], distances[:, column] = math.inf, math.inf
    assert scores.accuracy.correct == pytest.approx(hits / len(reference))


@given(milliseconds, milliseconds)
def test_fuzzy_scores_are_fractions_and_a_tier_matches_itself(reference, estimate):
    fuzzy = evaluate(points(reference / 1000), estimate / 1000).fuzzy
    assert all(0 <= value <= 1 for value in (fuzzy.precision, fuzzy.recall, fuzzy.f1))
    same = evaluate(points(reference / 1000), reference / 1000)
    assert (same.fuzzy.f1, same.strict.r_value, same.lenient.r_value, same.accuracy.accuracy) == (1, 1, 1, 1)


def test_a_grade_is_0_in_mid_phone_and_1_where_ranges_touch():
    reference = tier(0, "a", 0.1, "b", 0.104, "c", 0.3, "d", 0.4)
    assert compare(Reference.of(reference), [0.102, 0.202]).grades == pytest.approx([1, 0])


def test_neighbouring_silences_are_one_but_an_unlabelled_tier_has_none():
    labelled = tier(0, "h#", 0.1, "", 0.2, "SIL", 0.3, "a", 0.4, "sp", 0.5)
    assert evaluate(labelled, [0.3]).counts.references == 2
    assert evaluate(labelled, [0.3], silence=["h#"]).counts.references == 3
    assert evaluate(tier(0, "", 0.1, "", 0.2, "", 0.3), [0.1]).counts.references == 2


def test_counts_are_pooled_before_any_ratio():
    pooled = pool([evaluate([0.1], [0.1]), evaluate([0.1, 0.2, 0.3], [0.9])])
    assert (pooled.files, pooled.strict.recall, pooled.strict.precision) == (2, 0.25, 0.5)


def test_within_leaves_out_unlabelled_speech_which_is_otherwise_warned_of():
    reference = tier(0, "", 1, "a", 1.1, "b", 1.2, "", 5)
    estimate = [0.99, 1.1, 1.21, *np.arange(2, 4, 0.1)]
    with pytest.warns(praatseg.PraatsegWarning, match="within=TIER"):
        assert evaluate(reference, estimate).strict.precision == 3 / 23
    assert evaluate(reference, estimate, within=tier(0, "", 1, "ab", 1.2, "", 5)).strict.r_value == 1


@pytest.mark.filterwarnings("ignore:Tier .reference. has no boundaries")
def test_nothing_found_and_nothing_to_find_divide_by_nothing():
    assert evaluate(WORKED, []).strict.f1 == evaluate([], [0.1]).fuzzy.f1 == evaluate([], []).strict.f1 == 0


@pytest.mark.parametrize("estimate", [[math.nan], [[0.1, 0.2]], ["early"]])
def test_times_must_be_times(estimate):
    with pytest.raises(praatseg.UsageError, match="finite times"):
        evaluate(WORKED, estimate)


@given(st.lists(st.sampled_from(["", "sil", "sp", "a", "b"]), min_size=2, max_size=12))
def test_any_tier_scores_1_against_itself(labels):
    edges = [number / 10 for number in range(len(labels) + 2)]
    real = IntervalTier(
        "phones", 0, edges[-1], tuple(map(Interval, edges, edges[1:], ["", "a", *labels[1:]]))
    )
    assert evaluate(real, real).strict.r_value == 1


def test_given_edges_count_on_neither_side():
    word = tier(0, "", 0.105, "ab", 0.4, "", 0.5, name="words")
    assert evaluate(WORKED, [0.105, 0.3, 0.4]).counts[:3] == (3, 3, 2)
    assert evaluate(WORKED, [0.105, 0.3, 0.4], given=word).counts[:3] == (1, 1, 0)
    # An estimate that was not given the edges is not charged for finding them.
    assert evaluate(WORKED, [0.09, 0.2, 0.41], given=word).strict.r_value == 1


def test_within_takes_a_tgt_tier():
    words = tgt.IntervalTier(0, 0.5, "words", [tgt.Interval(0.1, 0.2, "a"), tgt.Interval(0.2, 0.5, "")])
    assert evaluate(WORKED, ESTIMATE, within=words).counts[:3] == (2, 1, 1)


def test_a_tier_with_a_gap_scores_as_it_does_once_saved(tmp_path):
    gapped = IntervalTier("phones", 0, 0.5, (Interval(0.1, 0.2, "a"), Interval(0.3, 0.4, "b")))
    praatseg.write_labels(praatseg.TextGrid(0, 0.5, (gapped,)), tmp_path / "a.TextGrid")
    for sides in ((gapped, tmp_path / "a.TextGrid"), (tmp_path / "a.TextGrid", gapped)):
        assert evaluate(*sides).counts[:3] == (4, 4, 4)
