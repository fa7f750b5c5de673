"""Finding the tokens of a word or a label."""

import unicodedata

import pytest

import praatseg
from praatseg import Interval, IntervalTier, TextGrid
from praatseg.review.search import find_tokens


def write(path, **tiers):
    def tier(name, labels):
        step = 12 / len(labels)
        intervals = (Interval(at * step, (at + 1) * step, label) for at, label in enumerate(labels))
        return IntervalTier(name, 0, 12, tuple(intervals))

    praatseg.write_labels(TextGrid(0, 12, tuple(tier(*pair) for pair in tiers.items())), path)
    return path


@pytest.fixture
def textgrids(tmp_path):
    (tmp_path / "broken.TextGrid").write_text('File type = "ooTextFile"\nObject class = "TextGrid"\n')
    return [
        write(
            tmp_path / "a.TextGrid", words=["“The", "", "cat,", "don’t"], phones=["S", "s", "ˈa", "AA1"] * 6
        ),
        tmp_path / "broken.TextGrid",
        write(
            tmp_path / "b.TextGrid", utterances=["cats", unicodedata.normalize("NFD", "See the cat, école!")]
        ),
    ]


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("CAT", [(0, "words", 6, 9), (2, "utterances", 6, 12)]),
        ("the cat", [(0, "words", 0, 9), (2, "utterances", 6, 12)]),
        ("don't", [(0, "words", 9, 12)]),
        ("École", [(2, "utterances", 6, 12)]),
        ("S", [(0, "phones", start, start + 0.5) for start in range(0, 12, 2)]),
        ("s a", [(0, "phones", start + 0.5, start + 1.5) for start in range(0, 12, 2)]),
    ],
)
def test_words_phrases_and_phones_are_found_in_every_file(textgrids, text, places):
    tokens, is_exact, unreadable = find_tokens(textgrids, text)
    assert [(one.file, one.tier[0], one.start, one.end) for one in tokens] == places
    assert (is_exact, unreadable) == (True, [1])


def test_labels_that_contain_the_text_are_found_only_if_none_is_the_text(textgrids):
    found = find_tokens(textgrids, "aa")
    assert (found.is_exact, {one.label for one in found.tokens}) == (False, {"AA1"})
    assert find_tokens(textgrids, ".*").tokens == find_tokens(textgrids, " ˈ").tokens == []


def test_a_search_sees_the_latest_save(textgrids):
    assert not find_tokens(textgrids, "dog").tokens
    write(textgrids[0], words=["a", "big", "dog", "ran"])
    assert [one[-3:] for one in find_tokens(textgrids, "dog").tokens] == [("a big", "dog", "ran")]
