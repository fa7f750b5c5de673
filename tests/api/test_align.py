import shutil
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import parselmouth
import pytest
import soundfile
from hypothesis import given, reject
from hypothesis import strategies as st
from label_helpers import contents, grid_of, seen_by_praat, tier

import praatseg
from praatseg import LabelError, UsageError, align, align_folder, evaluate, read_labels, write_labels
from praatseg.alignment.evidence import compute_evidence
from praatseg.alignment.text_task import TextTask
from praatseg.audio.io import open_sound
from praatseg.batch import aligning
from praatseg.core.messages import collect_warnings
from praatseg.demo import DEMO_IPA, DEMO_SPELLING, demo_files
from praatseg.labels.checked import boundary_strengths, mark_checked
from praatseg.labels.utterances import tier_utterances
from praatseg.models.store import shipped_path
from praatseg.phonetics.reader import Reader

SOUND, LABELS = demo_files()
KNOWN = read_labels(LABELS)
WORDS, PHONES = KNOWN.tier("words"), KNOWN.tier("phones")
END = KNOWN.end
ARPABET = (
    "SH IY1 | M EY1 K S | F R EH1 SH | K AA1 F IY0 | AE1 N D | S IH1 NG Z | IH0 N | DH AH0 | K IH1 CH AH0 N"
)
SAMPA = 'Si meIks fr\\ES "kAfi {nd sINz In D@ "kItS@n'


def labels(found):
    return [interval.label for interval in found.labelled]


def noting(function, *arguments, **options):
    with collect_warnings() as notes:
        return function(*arguments, **options), notes


def assert_well_formed(result, start=0.0, end=END):
    for each in (*result.word_tiers, result.phones):
        assert (each.intervals[0].start, each.intervals[-1].end) == (start, end)
        assert all(a.start < a.end == b.start for a, b in pairwise(each.intervals))
        assert set(each.boundaries) <= set(result.phones.boundaries)
    assert len(result.strengths) == len(result.phones.boundaries)
    assert all(0 <= strength <= 1 for strength in result.strengths)


@pytest.fixture
def corpus(tmp_path):
    """Three tellings of the demo, each with its text beside it."""
    folder = tmp_path / "corpus"
    folder.mkdir()
    samples, rate = soundfile.read(SOUND)
    for name, speed in (("a", 1.0), ("b", 0.9), ("c", 1.1)):
        soundfile.write(folder / f"{name}.wav", samples, round(rate * speed))
        (folder / f"{name}.txt").write_text(DEMO_IPA, encoding="utf-8")
    return folder


@pytest.mark.parametrize(
    ("text", "options", "first_word", "first_phones"),
    [
        (DEMO_IPA, {}, "ʃi", ["ʃ", "i", "m", "e͡ɪ"]),
        (ARPABET, {"alphabet": "arpabet"}, "SH IY1", ["SH", "IY1", "M", "EY1"]),
        (SAMPA, {"alphabet": "sampa"}, "Si", ["S", "i", "m", "eI"]),
        (DEMO_SPELLING.capitalize() + ".", {"language": "en-us"}, "She", ["ʃ", "iː", "m", "eɪ"]),
    ],
)
def test_each_kind_of_text_gives_the_known_boundaries(text, options, first_word, first_phones):
    result, notes = noting(align, SOUND, text, **options)
    assert_well_formed(result)
    assert (labels(result.words)[0], labels(result.phones)[:4]) == (first_word, first_phones)
    assert evaluate(PHONES, result.phones).paired.within_20ms > 0.8
    assert len(labels(result.words)) == 9 and result.fits and notes == []


def test_a_sound_in_memory_keeps_its_time_axis():
    sound = parselmouth.Sound(str(SOUND))
    sound.shift_times_by(10.0)
    result = align(sound, DEMO_IPA)
    assert_well_formed(result, sound.xmin, sound.xmax)
    assert np.subtract(result.phones.boundaries, 10) == pytest.approx(
        align(SOUND, DEMO_IPA).phones.boundaries, abs=1e-3
    )


def test_the_phones_fill_the_words_of_a_word_tier():
    result = align(SOUND, text_tier="words", language="en-us")
    assert_well_formed(result)
    assert result.words.intervals == WORDS.intervals


def test_the_edges_of_utterances_stay_and_enclose_their_words():
    text = tier(
        "text", [0, 0.05, 1.61, 1.64, END], ["", "ʃi meɪks fɹɛʃ kɑfi", "sil", "ænd sɪŋz ɪn ðə kɪtʃən"]
    )
    result = align(SOUND, text)
    assert_well_formed(result)
    assert set(text.boundaries) <= set(result.words.boundaries)
    assert evaluate(WORDS, result.words).paired.within_50ms > 0.8


@pytest.fixture(scope="module")
def heard():
    source = open_sound(SOUND)
    return source, compute_evidence(source)


@given(st.data())
def test_any_tier_keeps_its_edges_and_each_phone_lies_in_its_interval(heard, data):
    source, evidence = heard
    edges = [
        0,
        *sorted(data.draw(st.sets(st.integers(1, 30_000).map(lambda n: n / 10_000), max_size=8))),
        END,
    ]
    words = st.lists(
        st.sampled_from(["ʃi", "a", "kɑfi", "<unk>"]), max_size=data.draw(st.sampled_from([1, 3]))
    )
    text = tier("text", edges, [" ".join(data.draw(words)) for _ in edges[1:]])
    with collect_warnings() as notes:
        try:
            task = TextTask.read(tier_utterances(text), Reader(), source)
            result = task.finish(source, evidence, task.align(evidence, None))
        except LabelError:
            reject()
    assert_well_formed(result)
    for start, end, label in text.labelled:
        inside = [word.label for word in result.words.labelled if start <= word.start and word.end <= end]
        phones = [
            phone.label for phone in result.phones.labelled if start <= phone.start and phone.end <= end
        ]
        assert {start, end} <= {0, END, *result.words.boundaries}
        written = iter(label.split())
        assert inside and all(word in written for word in " ".join(inside).split())
        for word in Counter(label.split()) - Counter(" ".join(inside).split()):
            assert word == "<unk>" or word in " ".join(labels(result.doubts))
        assert "".join(phones) == "".join(inside) or (
            not phones and any("too long" in note for note in notes)
        )


def test_intervals_with_wide_margins_round_single_words_are_not_filled():
    samples, rate = soundfile.read(SOUND)
    word, quiet = next(each for each in WORDS.labelled if each.label == "fresh"), samples[: rate // 8]
    part = np.concatenate(
        [*[quiet] * 4, samples[int(word.start * rate) : int(word.end * rate)], *[quiet] * 4]
    )
    length = len(part) / rate
    result = align(np.tile(part, 2), tier("words", [0, length, 2 * length], ["fɹɛʃ"] * 2), sample_rate=rate)
    assert [each.start for each in result.words.labelled] == pytest.approx([0.5, length + 0.5], abs=0.06)


def test_a_comment_takes_the_sound_that_is_not_spelled_out():
    result = align(SOUND, DEMO_IPA.replace("fɹɛʃ kɑfi", "[unclear]"))
    (comment,) = [each for each in result.phones.labelled if each.label == "[unclear]"]
    assert comment.end - comment.start > 0.5 and comment in result.words.labelled


def test_text_that_is_too_long_for_one_interval_costs_only_that_interval():
    text = tier("text", [0, 0.1, 1.6, END, END + 1], ["pa" * 20, "ʃi meɪks fɹɛʃ kɑfi", "", "ta"])
    result, notes = noting(align, SOUND, text)
    assert (
        labels(result.words) == ["pa" * 20, "ʃi", "meɪks", "fɹɛʃ", "kɑfi"] and labels(result.phones)[0] == "ʃ"
    )
    assert (
        "outside the sound" in notes[0]
        and "too long for its interval" in notes[1]
        and "0.00 to 0.10 s" in notes[1]
    )


def test_a_long_recording_names_speech_without_text_and_text_without_speech():
    samples, rate = soundfile.read(SOUND)
    first, second = np.split(samples, [int(1.62 * rate)])
    sound = np.concatenate([samples, samples, second, samples, samples, first])
    unsaid = "lumu bowal ɹuloma wubu malo nuwa lobumo ɹawu bulomo"
    text = " ".join([DEMO_IPA] * 3 + [unsaid, DEMO_IPA, "ʃi meɪks fɹɛʃ kɑfi"])
    result, notes = noting(align, sound, text, sample_rate=rate)
    assert labels(result.words) == text.replace(unsaid, "").split()
    assert len(notes) == 2 and "not found in the sound" in notes[0] and "'lumu bowal" in notes[0]
    assert "this speech has no text, and is left blank: " in notes[1]


def test_the_figure_shows_words_and_phones():
    figure = align(SOUND, DEMO_IPA).plot(start=0.5, end=1.5)
    names = {each.text for each in figure.layout.annotations}
    assert {"<b>aligned<br>words</b>", "<b>aligned<br>phones</b>"} <= names
    assert '"s"' in figure.to_json()


def test_the_wrong_text_is_written_and_named():
    result, notes = noting(align, SOUND, "lumu bowal ɹuloma wubu malo nuwa lobumo ɹawu bulomo")
    assert len(labels(result.words)) == 9 and not result.fits
    assert str(SOUND) in notes[0] and "not seem to fit" in notes[0]


@pytest.mark.parametrize(
    ("text", "options", "error", "message"),
    [
        (" . ", {}, LabelError, "its text is empty"),
        ("pa " * 200, {}, LabelError, "too long for its sound"),
        ("word " * 10_000, {"language": "en"}, LabelError, "too long for its sound"),
        ("." * 2_000_001, {}, LabelError, "the limit is 2,000,000"),
        (None, {}, LabelError, "no text.*`text_tier=` \\('words', 'phones'\\)"),
        (KNOWN, {}, UsageError, "text_tier="),
        (KNOWN, {"text_tier": "word"}, LabelError, "Did you mean 'words'"),
        (KNOWN, {"refine": "words"}, LabelError, "holds words"),
        (KNOWN, {"refine": "phones", "text_tier": "words"}, UsageError, "Give one of them"),
        (str(LABELS), {}, UsageError, "give Path"),
    ],
    ids=range(10),
)
def test_what_cannot_be_aligned_is_explained(text, options, error, message):
    with pytest.raises(error, match=message):
        align(SOUND, text, **options)


def test_refining_keeps_the_labels_and_moves_the_words_with_their_phones():
    def late(known):
        names = [each.label or "sil" for each in known.intervals]
        return tier(known.name, [0, *(time + 0.03 for time in known.boundaries), END], names)

    other = tier("notes", [0, 0.777, END], ["a", "b"])
    result = align(SOUND, grid_of(other, late(WORDS), late(PHONES)), refine="phones")
    assert_well_formed(result)
    assert result.to_textgrid().names == ("words refined", "phones refined")
    assert result.to_textgrid("x").names == ("x words", "x")
    assert (labels(result.words), labels(result.phones)) == (labels(late(WORDS)), labels(late(PHONES)))
    assert evaluate(PHONES, result.phones).paired.within_20ms > 0.7


def test_real_praat_reads_what_a_folder_gives(corpus, tmp_path, praat):
    shutil.copy(LABELS, corpus / "a.TextGrid")
    report = align_folder(corpus, output=tmp_path / "out", points=True)
    grid = read_labels(report.done[0].target)
    assert grid.names == ("words", "phones", "aligned words", "aligned phones", "aligned phones strength")
    assert len(boundary_strengths(grid, "aligned phones")) == len(grid.tier("aligned phones").boundaries)
    assert seen_by_praat(praat, tmp_path, [report.done[0].target]) == [contents(grid)]
    assert (corpus / "a.TextGrid").read_bytes() == LABELS.read_bytes()


def written(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_result_depends_on_the_corpus_but_not_on_jobs_or_an_interruption(corpus, tmp_path):
    align_folder(corpus, output=tmp_path / "one")
    align_folder(corpus, output=tmp_path / "two", jobs=2)
    assert written(tmp_path / "one") == written(tmp_path / "two")
    (tmp_path / "two/b.TextGrid").unlink()
    report = align_folder(sorted(corpus.glob("*.wav"), reverse=True), output=tmp_path / "two")
    assert [each.status for each in report.outcomes] == ["skipped", "done", "skipped"]
    assert written(tmp_path / "one") == written(tmp_path / "two")

    align_folder(corpus / "b.wav", output=tmp_path / "alone")
    alone = read_labels(tmp_path / "alone/b.TextGrid")
    assert alone == align(corpus / "b.wav").to_textgrid() != read_labels(tmp_path / "one/b.TextGrid")


def test_the_network_runs_once_a_file_and_not_for_a_finished_folder(corpus, tmp_path, monkeypatch):
    runs, compute = [], aligning.compute_evidence
    monkeypatch.setattr(aligning, "compute_evidence", lambda *rest: runs.append(1) or compute(*rest))
    monkeypatch.setattr(aligning, "_MOST_LEARNED_FILES", 2)
    fractions = []
    align_folder(corpus, output=tmp_path / "out", points=True, progress=fractions.append)
    assert len(align_folder(corpus, output=tmp_path / "out", points=True).skipped) == len(runs) == 3
    assert fractions == sorted(fractions) and fractions[-1] == pytest.approx(1)


def test_overwrite_spares_checked_phones_and_their_words(corpus):
    align_folder(corpus, in_place=True)
    write_labels(mark_checked(read_labels(corpus / "a.TextGrid"), ["aligned phones"]), corpus / "a.TextGrid")
    before = written(corpus)
    align_folder(
        corpus, transcripts=dict.fromkeys("abc", SAMPA), alphabet="sampa", in_place=True, overwrite=True
    )
    assert written(corpus)["a.TextGrid"] == before["a.TextGrid"]
    assert labels(read_labels(corpus / "b.TextGrid").tier("aligned words"))[0] == "Si"


def test_a_bad_file_stops_no_other(corpus, tmp_path):
    for name, text in (("empty", ""), ("long", "pa " * 200), ("bare", None), ("broken", "pa")):
        shutil.copy(SOUND, corpus / f"{name}.wav")
        if text is not None:
            (corpus / f"{name}.txt").write_text(text)
    (corpus / "broken.wav").write_text("not a sound")
    report = align_folder(corpus, output=tmp_path / "out")
    assert [each.source.stem for each in report.done] == ["a", "b", "c"]
    causes = dict(
        zip(("bare", "broken", "empty", "long"), ("no text", "", "is empty", "too long"), strict=True)
    )
    assert [each.source.stem for each in report.failed] == list(causes)
    assert all(
        str(each.source) in each.message and causes[each.source.stem] in each.message
        for each in report.failed
    )


def test_the_text_may_be_in_an_elan_file(corpus, tmp_path):
    write_labels(grid_of(replace(WORDS, name="ann")), corpus / "a.eaf")
    report = align_folder(
        corpus / "a.wav", text_tier="ann", language="English", output=tmp_path / "out", tier_name="ann"
    )
    assert labels(read_labels(report.done[0].target).tier("ann words")) == labels(WORDS)


def test_a_model_must_be_a_network(tmp_path):
    assert align(SOUND, DEMO_IPA, model=shutil.copy(shipped_path("brnn"), tmp_path / "own.model")).fits
    with pytest.raises(praatseg.ModelError, match="'hmm'"):
        align_folder(SOUND, model=shipped_path("hmm"), output=tmp_path / "out")


def test_saving_adds_the_tiers_to_a_textgrid(tmp_path):
    path = Path(shutil.copy(LABELS, tmp_path))
    result = align(SOUND, DEMO_IPA)
    result.save(path, name="mine")
    assert read_labels(path).names == ("words", "phones", "mine words", "mine phones")
    assert result.to_tgt().get_tier_names() == ["aligned words", "aligned phones"]
