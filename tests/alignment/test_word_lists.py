"""Recordings of word lists, from the choice of tokens to the command."""

import itertools
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

import praatseg
from praatseg.alignment.list_task import ListTask
from praatseg.alignment.spotting import SKIP_PENALTY, Spots, best_chain
from praatseg.audio.io import read_audio
from praatseg.audio.sound import RATE
from praatseg.core.messages import collect_warnings
from praatseg.labels.utterances import WordList
from praatseg.phonetics.reader import Reader

DEMO = read_audio(praatseg.demo_files()[0]).samples
WORDS = {each.label: each for each in praatseg.read_labels(praatseg.demo_files()[1]).tier("words").labelled}
LIST = "ipa,gloss\nfɹɛʃ kɑfi,new brew\nlumubo,never said\nsɪŋz,sings\nkɪtʃən,kitchen\n"
TOKENS = ["fɹɛʃ kɑfi"] * 2 + ["sɪŋz"] + ["kɪtʃən"] * 3


def session():
    """Words cut from the demo. "She makes" is the other talk."""
    spoken = [
        "she makes",
        "fresh coffee",
        "fresh coffee",
        "she makes",
        "sings",
        "kitchen",
        "kitchen",
        "kitchen",
    ]
    spans = [(WORDS[each.split()[0]].start, WORDS[each.split()[-1]].end) for each in spoken]
    return np.concatenate([np.pad(DEMO[round(a * RATE) : round(b * RATE)], RATE // 4) for a, b in spans])


def labels(tier):
    return [each.label for each in tier.labelled]


SPOT = st.tuples(st.integers(0, 2), st.integers(0, 10), st.integers(1, 3), st.floats(-4, 9))


@given(st.lists(SPOT, max_size=7))
def test_no_other_choice_of_tokens_gains_more(places):
    places = sorted(
        ((item, 40 * at, 40 * (at + size), gain) for item, at, size, gain in places), key=lambda p: p[2]
    )

    def total(chosen):
        if any(one[0] > other[0] or one[2] > other[1] for one, other in itertools.pairwise(chosen)):
            return -np.inf
        return sum(each[3] for each in chosen) - SKIP_PENALTY * (3 - len({each[0] for each in chosen}))

    spots = [
        Spots(
            *(
                np.array([each[n] for each in places if each[0] == item], kind)
                for n, kind in enumerate((int, int, float), 1)
            )
        )
        for item in range(3)
    ]
    choices = (each for count in range(len(places) + 1) for each in itertools.combinations(places, count))
    assert total(best_chain(spots, 520)) == pytest.approx(max(map(total, choices)))


def test_real_words_are_found_in_a_part_of_a_longer_list(shared, spliced):
    lines = (shared / "speech/text/voxangeles.tsv").read_text(encoding="utf-8").splitlines()
    items = [line.split("\t") for line in lines if line.startswith("haw")]
    np.random.default_rng(0).shuffle(items)
    prompt = read_audio(shared / "speech/eval/timit/dr1-fvmh0_sa1.wav").samples
    clips = []
    for number, (name, ipa) in enumerate(items[12:30]):
        samples = read_audio(shared / f"speech/eval/voxangeles/{name}.flac").samples
        clips += [(prompt[number * 2000 :][:RATE], ())] * (number % 2)
        clips += [(samples, [(0, len(samples) / RATE, ipa)])] * (1 + number % 3)
    heard = spliced(clips)
    task = ListTask.read(WordList(tuple((ipa,) for _, ipa in items)), Reader(), heard.source)
    placed = heard.run(task)[0].list_tiers[0].labelled
    right = sum(
        any(a < (start + end) / 2 < b and own == label for a, b, own in heard.words)
        for start, end, label in placed
    )
    assert right >= 0.9 * len(placed) and right >= 0.7 * len(heard.words)


def test_one_list_gives_each_recording_its_tokens_and_columns(cli):
    Path("sessions").mkdir()
    for name, rate in (("ann", RATE), ("bob", 15_000)):
        soundfile.write(f"sessions/{name}.wav", session(), rate)
    Path("list.csv").write_text(LIST, encoding="utf-8")
    command = ("align", "sessions", "--word-list", "--transcripts", "list.csv", "--in-place")
    code, _, err = cli(*command)
    assert code == 0 and err.count("never found: 'lumubo'") == 2
    grid = praatseg.read_labels("sessions/bob.TextGrid")
    assert grid.names == tuple(f"aligned {role}" for role in ("words", "phones", "items", "gloss", "doubts"))
    assert labels(grid.tier("aligned items")) == TOKENS
    assert labels(grid.tier("aligned words")) == " ".join(TOKENS).split()
    assert labels(grid.tier("aligned gloss")) == ["new brew"] * 2 + ["sings"] + ["kitchen"] * 3
    assert any("not heard: lumubo" in label for label in labels(grid.tier("aligned doubts")))
    assert "2 skipped" in cli(*command).out

    Path("list.csv").write_text(LIST.replace("new brew", "espresso"), encoding="utf-8")
    assert "stale" in cli("measure", "sessions").err
    assert "2 done" in cli(*command).out
    assert labels(praatseg.read_labels("sessions/bob.TextGrid").tier("aligned gloss"))[0] == "espresso"


def test_a_list_of_strings_is_a_list_and_silence_has_no_tokens():
    items = ["fɹɛʃ kɑfi", "sɪŋz", "kɪtʃən"]
    result = praatseg.align(session(), items, word_list=True, sample_rate=RATE)
    assert labels(result.list_tiers[0]) == TOKENS and result.placed == result.word_count == 3
    with collect_warnings() as notes:
        result = praatseg.align(np.zeros(RATE), items, word_list=True, sample_rate=RATE)
    assert result.placed == 0 and not result.phones.labelled and "never found" in notes[-1]


@pytest.mark.parametrize("other", [{"text_tier": "words"}, {"refine": "phones"}, {"rough_times": True}])
def test_a_list_goes_with_no_times(other):
    with pytest.raises(praatseg.UsageError, match=next(iter(other))):
        praatseg.align(praatseg.demo_files()[0], word_list=True, **other)
