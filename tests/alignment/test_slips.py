"""Texts as people have them, on real speech: with comments, slips and rough times."""

import math

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import praatseg
from praatseg.alignment.doubts import Doubt, as_intervals
from praatseg.alignment.hints import MARGIN, passages_of
from praatseg.alignment.text_task import TextTask
from praatseg.audio.io import read_audio
from praatseg.audio.sound import RATE
from praatseg.core.spans import intersection, length
from praatseg.demo import DEMO_IPA
from praatseg.labels.utterances import Utterance
from praatseg.phonetics.reader import Reader

DEMO = read_audio(praatseg.demo_files()[0]).samples
DEMO_WORDS = praatseg.read_labels(praatseg.demo_files()[1]).tier("words").labelled


def aligned(heard, text, others=(), alphabet="arpabet"):
    utterances = [Utterance(" | ".join(text))] if isinstance(text[0], str) else text
    return heard.run(TextTask.read(utterances, Reader(alphabet=alphabet), heard.source, others))


def labels(intervals):
    return [each.label for each in intervals]


def share_right(result, words):
    found = result.words.labelled
    return np.mean(
        [
            any(own == label and max(abs(a - start), abs(b - end)) <= 0.06 for a, b, own in found)
            for start, end, label in words
        ]
    )


def doubted(result, label=""):
    return [each[:2] for each in (result.doubts.labelled if result.doubts else ()) if label in each.label]


def covered(word, spans):
    return length(intersection([word[:2]], spans)) > (word.end - word.start) / 2


def cues(words, size=6):
    groups = [words[first : first + size] for first in range(0, len(words), size)]
    return [Utterance(" | ".join(labels(own)), own[0].start, own[-1].end, times="hint") for own in groups]


@pytest.fixture(scope="module")
def exact(talk):
    return aligned(talk, labels(talk.words))[0]


def test_an_exact_text_is_all_placed_and_little_doubted(talk, exact):
    assert exact.placed == exact.word_count == len(talk.words)
    assert share_right(exact, talk.words) > 0.9
    assert np.mean([covered(word, doubted(exact)) for word in talk.words]) <= 0.05


@settings(max_examples=20, phases=[Phase.generate])
@given(st.data(), st.sampled_from(["[laughs]", "xxx", "<unk> {cough}"]))
def test_a_comment_at_any_place_loses_no_word(talk, exact, data, comment):
    text = labels(talk.words)
    text.insert(data.draw(st.integers(0, len(text))), comment)
    result, _ = aligned(talk, text)
    assert [label for label in labels(result.words.labelled) if label not in comment.split()] == labels(
        talk.words
    )
    assert result.placed == result.word_count == len(talk.words)
    assert share_right(result, talk.words) >= share_right(exact, talk.words) - 0.03


def test_a_comment_takes_its_noise_and_not_the_silence_round_it(spliced):
    noise = np.pad(np.random.default_rng(0).normal(0, DEMO.std(), RATE // 2), RATE).astype(np.float32)
    heard = spliced([(DEMO, ()), (noise, [(1.0, 1.5, "[noise]")]), (DEMO, ())])
    result, notes = aligned(heard, [f"{DEMO_IPA} [noise] {DEMO_IPA}"], alphabet="ipa")
    assert result.words.labelled[9][:2] == pytest.approx(heard.words[0][:2], abs=0.08) and not notes


def long_words(talk):
    return [number for number, word in enumerate(talk.words) if word.end - word.start > 0.35][1::3]


def test_words_that_the_text_leaves_out_are_blank_and_doubted(talk):
    gone = long_words(talk)
    kept = [word for number, word in enumerate(talk.words) if number not in gone]
    result, notes = aligned(talk, labels(kept))
    assert share_right(result, kept) > 0.85 and result.placed == len(kept)
    assert np.mean([covered(talk.words[number], doubted(result, "no text")) for number in gone]) >= 0.8
    assert "has no text" in notes[-1]


def test_a_wrong_word_spoils_only_itself(talk):
    wrong = long_words(talk)
    text = ["m uw sh uw m" if number in wrong else word.label for number, word in enumerate(talk.words)]
    result, _ = aligned(talk, text)
    assert share_right(result, [word for n, word in enumerate(talk.words) if n not in wrong]) > 0.85
    assert np.mean([covered(talk.words[number], doubted(result)) for number in wrong]) >= 0.8


def test_a_word_that_was_not_said_is_left_out_and_named_at_its_place(talk):
    text = labels(talk.words)
    text.insert(40, "m uw sh uw m")
    result, notes = aligned(talk, text)
    assert labels(result.words.labelled) == labels(talk.words)
    assert (result.placed, result.word_count) == (len(text) - 1, len(text))
    ((start, end),) = doubted(result, "not heard: m uw sh uw m")
    assert start < result.words.labelled[39].end < end and "'m uw sh uw m' near" in notes[0]
    assert result.to_textgrid("Ann", points=True).names[-1] == "Ann doubts"


@pytest.mark.parametrize("late", [0.0, 4.0, -4.0])
def test_hints_are_no_walls(talk, exact, late):
    errors = np.random.default_rng(0).uniform(-0.6, 0.6, (100, 2)) + late
    rough = [
        cue._replace(start=cue.start + early, end=cue.end + delay)
        for cue, (early, delay) in zip(cues(talk.words), errors.tolist(), strict=False)
    ]
    result, _ = aligned(talk, rough)
    assert share_right(result, talk.words) >= share_right(exact, talk.words) - 0.02


def test_a_hint_chooses_between_two_tellings_and_other_speakers_need_no_text(spliced):
    heard = spliced([(DEMO, DEMO_WORDS)] * 3)
    length = len(DEMO) / RATE
    for number in range(3):
        cue = Utterance(DEMO_IPA, number * length + 0.5, (number + 1) * length - 0.5, times="hint")
        others = [(0, number * length), ((number + 1) * length, math.inf)]
        result, notes = aligned(heard, [cue], others, "ipa")
        assert result.words.labelled[0].start == pytest.approx(heard.words[9 * number].start, abs=0.05)
        assert not notes and doubted(aligned(heard, [cue], (), "ipa")[0], "no text")


def test_sparse_hints_in_a_long_recording_are_all_found(talk):
    evidence = talk.evidence
    rows = (evidence.boundary, evidence.release, evidence.posteriors, evidence.cepstra)
    period = len(evidence) / 100
    long = talk._replace(
        evidence=type(evidence)(0, 6 * period, *(np.concatenate([each] * 6) for each in rows))
    )
    words = [
        word._replace(start=word.start + turn * period, end=word.end + turn * period)
        for turn in range(6)
        for word in [talk.words[number] for number in long_words(talk)[turn % 2 :: 4]]
    ]
    result, _ = aligned(long, cues(words, 1))
    assert share_right(result, words) >= 0.7 and result.placed >= 0.9 * len(words)


def test_hints_are_ordered_joined_and_kept_out_of_exact_intervals():
    def hint(text, start, end):
        return Utterance(text, start, end, times="hint")

    utterances = [
        *(hint("b", 10, 12), hint("c", 9.8, 13), hint("a", 1, 3)),
        *(Utterance("d", 20, 22), hint("e", 21.5, 25), hint("f", 500, math.inf)),
    ]
    passages = passages_of([(each, [each.text]) for each in utterances])
    assert [(each.start, each.end, "".join(each.words)) for each in passages] == [
        (1 - MARGIN, 20, "abc"),
        (20, 22, "d"),
        (22, 25 + MARGIN, "e"),
        (500 - MARGIN, math.inf, "f"),
    ]


def test_an_unknown_word_is_placed_and_doubted(spliced):
    result, _ = aligned(spliced([(DEMO, ())]), [DEMO_IPA.replace("fɹɛʃ", "K")], alphabet="ipa")
    assert doubted(result, "unknown word") == [result.words.labelled[2][:2]]


@given(st.lists(st.tuples(st.floats(-1, 5), st.floats(0.01, 2), st.sampled_from("abc"))))
def test_doubts_never_overlap_and_keep_their_labels(talk, spans):
    intervals = as_intervals(
        [Doubt(start, start + size, label) for start, size, label in spans], talk.evidence
    )
    edges = [0, *(time for each in intervals for time in each[:2])]
    assert edges == sorted(edges)
    for start, size, label in spans:
        inside = (
            label in own for first, last, own in intervals if first <= max(start, 0) and start + size <= last
        )
        assert start + size <= 0 or any(inside)


def test_an_option_makes_a_tiers_times_hints(cli, recordings):
    first, second = DEMO_IPA.split()[:4], DEMO_IPA.split()[4:]
    intervals = ((0, 0.5, ""), (0.5, 1.2, " ".join(first)), (1.2, len(DEMO) / RATE, " ".join(second)))
    tier = praatseg.IntervalTier(
        "text", 0, len(DEMO) / RATE, tuple(praatseg.Interval(*each) for each in intervals)
    )
    praatseg.write_labels(praatseg.TextGrid(0, tier.end, (tier,)), recordings / "one.TextGrid")

    def starts(*options):
        assert (
            "1 done"
            in cli("align", recordings / "one.wav", "--text-tier", "text", "--in-place", *options).out
        )
        words = praatseg.read_labels(recordings / "one.TextGrid").tier("aligned words").labelled
        return [each.start for each in words]

    assert starts()[0] >= 0.5
    assert starts("--rough-times") == pytest.approx([each.start for each in DEMO_WORDS], abs=0.06)
