"""The aligner on the demo, whose phone times are the synthesiser's own, and on long real speech."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import praatseg
from praatseg.alignment.aligner import align_passage, collect_statistics, refine_phones
from praatseg.alignment.doubts import blank_speech
from praatseg.alignment.evidence import compute_evidence
from praatseg.alignment.result import Passage
from praatseg.alignment.search import TextTooLongError
from praatseg.audio.io import open_sound, read_audio
from praatseg.audio.sound import RATE
from praatseg.phonetics.alphabets import label_to_phone
from praatseg.phonetics.transcript import Phone, Word

SAMPLES = read_audio(praatseg.demo_files()[0]).samples
TIER = praatseg.read_labels(praatseg.demo_files()[1]).tier("phones")


def evidence_of(samples):
    return compute_evidence(open_sound(samples, sample_rate=RATE))


def words_of(intervals, alphabet="ipa", size=4):
    phones = tuple(label_to_phone(interval.label, alphabet) for interval in intervals)
    return [Word("w", (phones[first : first + size],)) for first in range(0, len(phones), size)]


def start_errors(alignment, intervals):
    return np.abs([ours.start - true.start for ours, true in zip(alignment.phones, intervals, strict=True)])


@pytest.fixture(scope="module")
def demo():
    return evidence_of(SAMPLES)


def test_a_string_of_phones_finds_its_times_and_its_pause(demo):
    utterance = Passage(0, demo.end, words_of(TIER.labelled, size=1000))
    first = align_passage(demo, utterance)
    for found in (first, align_passage(demo, utterance, collect_statistics(demo, first))):
        assert np.mean(start_errors(found, TIER.labelled) <= 0.025) >= 0.8
        assert found.fits
        pauses = [b.start - a.end > 0.05 for a, b in zip(found.phones, found.phones[1:], strict=False)]
        assert pauses == [b.start > a.end for a, b in zip(TIER.labelled, TIER.labelled[1:], strict=False)]


def test_the_variant_that_was_said_is_chosen(demo):
    words = words_of(TIER.labelled, size=2)
    other = (Phone("m", "m"), Phone("u", "u"))
    words[0] = Word("she", (other, *words[0].variants))
    assert align_passage(demo, Passage(0, demo.end, words)).phones[0].label == TIER.labelled[0].label


def test_a_comment_absorbs_the_speech_that_it_stands_for(demo):
    said = TIER.labelled
    words = [*words_of(said[:2]), Word("[?]", ((Phone("[?]", ""),),)), *words_of(said[10:])]
    comment = align_passage(demo, Passage(0, demo.end, words)).words[1]
    assert (comment.start, comment.end) == pytest.approx((said[2].start, said[9].end), abs=0.06)


def test_a_word_said_three_times_is_placed_on_one_of_them():
    first, last = TIER.labelled[6], TIER.labelled[9]
    said = np.pad(SAMPLES[round(first.start * RATE) : round(last.end * RATE)], RATE // 3)
    evidence = evidence_of(np.tile(said, 3))
    found = align_passage(evidence, Passage(0, evidence.end, words_of(TIER.labelled[6:10])))
    assert found.words[0].end - found.words[0].start == pytest.approx(last.end - first.start, abs=0.08)
    assert len(list(blank_speech(found, evidence, ()))) == 2


def test_refining_brings_displaced_boundaries_back(demo):
    true = np.array([TIER.start, *TIER.boundaries, TIER.end])
    moved = true + np.r_[0, np.full(len(true) - 2, 0.04), 0]
    phones = [label_to_phone(each.label, "ipa") if each.label else None for each in TIER.intervals]
    assert np.mean(start_errors(refine_phones(demo, moved.tolist(), phones), TIER.labelled) <= 0.025) >= 0.75


@settings(max_examples=40)
@given(
    st.floats(0, 2),
    st.floats(0.001, 1),
    st.lists(st.lists(st.sampled_from(["a", "t", "t̚", "ʃ", "ǃ", "", "aɪ"]), max_size=20), max_size=4),
    st.booleans(),
)
def test_any_text_is_placed_in_order_inside_its_interval_or_refused(demo, start, length, text, edge_pauses):
    words = [Word("w", (tuple(Phone(ipa, ipa) for ipa in word),)) for word in text]
    count = sum(map(len, text))
    try:
        found = align_passage(demo, Passage(start, start + length, words, edge_pauses))
    except TextTooLongError:
        assert count > length * 100 - 1
        return
    times = [start, *(time for phone in found.phones for time in phone[:2]), start + length]
    placed = [ipa for number, word in enumerate(text) if number not in found.missing_words for ipa in word]
    assert [phone.label for phone in found.phones] == placed or (edge_pauses and max(map(len, text)) > 16)
    assert edge_pauses or not found.missing_words
    assert times == sorted(times)
    assert all(phone.end > phone.start for phone in found.phones)
    assert all(0 <= strength <= 1 for strength in found.strengths.values())
    if count and not edge_pauses:
        assert (times[1], times[-2]) == (start, start + length)


@pytest.fixture(scope="module")
def sentences(shared):
    paths = sorted((shared / "speech/eval/timit").glob("*_s[ix]*.wav"))[::2]
    tiers = (praatseg.read_labels(path.with_suffix(".TextGrid")).tier("phones") for path in paths)
    return [(read_audio(path).samples, tier.labelled) for path, tier in zip(paths, tiers, strict=True)]


@pytest.mark.parametrize(
    ("unsaid", "unwritten"), [((), ()), ((9,), ()), ((), (0, 9)), (range(8, 18), ()), ((), range(8, 18))]
)
def test_a_long_recording_recovers_from_missing_sentences(sentences, unsaid, unwritten):
    sound = [samples[: len(samples) * (n not in unsaid)] for n, (samples, _) in enumerate(sentences)]
    starts = np.cumsum([0, *map(len, sound)]) / RATE
    words, expected = [], []
    for number, (_, phones) in enumerate(sentences):
        if number not in unwritten:
            words += words_of(phones, "arpabet")
            expected += [np.nan if number in unsaid else starts[number] + each.start for each in phones[::4]]
    evidence = evidence_of(np.concatenate(sound))
    found = align_passage(evidence, Passage(0, evidence.end, words))
    times = np.full(len(words), np.nan)
    times[sorted({phone.word for phone in found.aligned})] = [word.start for word in found.words]
    assert np.isclose(times, expected, rtol=0, atol=0.1, equal_nan=True).mean() >= 0.97
    assert bool(found.missing_words) >= bool(unsaid)
    assert sum(end - start for start, end in found.untranscribed) == pytest.approx(
        sum(len(sound[number]) for number in unwritten) / RATE, rel=0.35, abs=0.01 * evidence.end
    )


def test_the_wrong_text_for_a_long_recording_is_written_and_does_not_fit(sentences):
    evidence = evidence_of(np.concatenate([samples for samples, _ in sentences[:16]]))
    words = [word for _, phones in sentences[16:] for word in words_of(phones, "arpabet")]
    found = align_passage(evidence, Passage(0, evidence.end, words))
    assert (len(found.words), found.fits) == (len(words), False)
