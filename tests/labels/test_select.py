"""Which tier is taken for the phones, and what is told from words and utterances."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import praatseg
from praatseg import Interval, IntervalTier, LabelError, Point, PointTier, TextGrid
from praatseg.labels.checked import make_strength_tier, mark_checked
from praatseg.labels.choice import main_tier, reference_of
from praatseg.labels.groups import tier_groups
from praatseg.labels.select import level_of, merge_silences


def phone_tier(labels, name=None):
    return reference_of(tier_groups(labels), name)[1]


def tier(name, labels, seconds):
    """Between two pauses, an interval of `seconds` for each label."""
    labels = ["", *labels, ""]
    edges = [0, *(0.5 + seconds * number for number in range(len(labels) - 1)), 60]
    return IntervalTier(name, 0, 60, tuple(map(Interval, edges, edges[1:], labels)))


def phones(name):
    return tier(name, "ðəkætsæt", 0.08)


def words(name):
    return tier(name, ["the", "cat", "sat", "on", "a", "mat"], 0.25)


def grid(*tiers, checked=()):
    return mark_checked(TextGrid(0, 60, tiers), checked)


@pytest.mark.parametrize(
    ("labels", "seconds", "level"),
    [
        (["t͡sʰ", "aː", "ŋ͡m", "ɛ̃˥˩"], 0.2, "phones"),
        (["AA1_B", "DH_I", "ER0_E"], 0.18, "phones"),
        (["sil-a+b", "a-b+sil"], 0.1, None),
        (["dcl", "d", "ax", "tcl", "t"], 0.06, "phones"),
        (["a", "i", "u"], 2.0, None),
        (["I", "do", "it", "today"], 0.2, "words"),
        (["ʔaɦɔj", "dʋakraːt"], 0.7, "words"),
        (["ba"], 0.6, "words"),
        (["我", "喜欢", "猫"], 0.25, "words"),
        (["это", "кошка"], 0.3, "words"),
        (["so it is", "and then we left"], 1.2, "utterances"),
        (["我很喜欢这只猫"], 2.5, "utterances"),
    ],
)
def test_labels_and_durations_tell_the_level(labels, seconds, level):
    assert level_of(tier("Mary", labels, seconds)) == level


def test_real_tiers_are_told_apart_without_their_names(shared):
    for folder, expected in (("eval/timit", "phones"), ("text/timit-words", "words")):
        for path in (shared / "speech" / folder).glob("*.TextGrid"):
            assert {level_of(replace(one, name="x")) for one in praatseg.read_labels(path).tiers} == {
                expected
            }


@pytest.mark.parametrize(
    ("tiers", "checked", "expected"),
    [
        ([words("words"), phones("ipa")], [], "ipa"),
        ([words("ORT-MAU"), words("KAN-MAU"), phones("MAU")], [], "MAU"),
        ([words("anna - words"), phones("anna - phones")], [], "anna - phones"),
        ([phones("phonetic"), phones("Phones")], [], "Phones"),
        ([words("segments"), phones("sampa")], [], "sampa"),
        ([phones("brnn"), phones("Mary")], [], "Mary"),
        ([phones("aligned phones"), words("aligned words"), phones("phone")], [], "phone"),
        ([words("aligned words"), phones("aligned phones")], [], "aligned phones"),
        ([phones("brnn"), make_strength_tier(phones("brnn"), [0.5] * 9)], [], "brnn"),
        ([words("words"), phones("melbank"), phones("brnn")], ["words", "brnn"], "brnn"),
        ([phones("phones"), phones("aligned phones")], ["aligned phones"], "aligned phones"),
        ([phones("phones"), phones("phones refined")], ["phones", "phones refined"], "phones refined"),
        ([phones("phones"), phones("phones refined")], ["phones"], "phones"),
        ([tier("notes", ["?"], 3), phones("brnn")], ["notes", "brnn"], "brnn"),
    ],
)
def test_scoring_and_exporting_take_the_same_tier(tiers, checked, expected):
    labels = grid(*tiers, checked=checked)
    assert phone_tier(labels).name == main_tier(labels).name == expected


@pytest.mark.parametrize(
    ("tiers", "cause", "exported"),
    [
        ([words("words")], "'words' holds words", "words"),
        ([phones("utterances")], "'utterances' holds utterances", "utterances"),
        ([words("Mary")], "'Mary' holds words", "Mary"),
        ([words("phones")], "'phones' holds words", "phones"),
        ([words("words"), phones("brnn")], "'words' holds words", "brnn"),
        ([words("utterance"), words("aligned words"), phones("aligned phones")], "holds", "aligned phones"),
        ([words("words"), PointTier("tones", 0, 60, (Point(1, "H*"),))], "which tier", "words"),
        ([phones("anna - phones"), phones("ben - phones")], "which tier", "anna - phones"),
        ([phones("brnn"), phones("melbank")], "which tier", "brnn"),
    ],
)
def test_a_doubtful_reference_must_be_named(tiers, cause, exported):
    with pytest.raises(LabelError, match=f"{cause}.*`reference_tier=`: {tiers[0].name}"):
        phone_tier(grid(*tiers))
    assert phone_tier(grid(*tiers), tiers[0].name) == tiers[0]
    assert main_tier(grid(*tiers)).name == exported


def test_an_unchecked_refinement_is_exported_but_is_no_reference():
    labels = grid(words("words"), phones("phones"), words("words refined"), phones("phones refined"))
    assert (phone_tier(labels).name, main_tier(labels).name) == ("phones", "phones refined")


def test_an_empty_template_is_not_exported():
    assert main_tier(grid(IntervalTier("phones", 0, 60, (Interval(0, 60),)), phones("brnn"))).name == "brnn"


@given(st.lists(st.sampled_from(["", " ", "sil", "SP", "a", " b "]), max_size=12))
def test_merging_silences_keeps_every_phone_and_leaves_no_two_pauses(labels):
    given_tier = tier("phones", ["x", *labels], 0.1)
    merged = merge_silences(given_tier)
    spoken = [one for one in given_tier.intervals if one.label.strip() in ("a", "b", "x")]
    assert [one[:2] for one in merged.labelled] == [one[:2] for one in spoken]
    assert set(merged.boundaries) == {time for one in spoken for time in one[:2]}
    assert merge_silences(merged) == merged
