"""Where a new alignment goes in a TextGrid that is open in Praat."""

import pytest

from praatseg import AlignedTiers, Interval, IntervalTier, TextGrid
from praatseg.labels.groups import tier_groups
from praatseg.review.patching import with_aligned_span, with_alignment


def tier(name, first, second):
    return IntervalTier(name, 0, 2, (Interval(0, 1, first), Interval(1, 2, second)))


def aligned(word, doubt=""):
    return AlignedTiers(
        phones=tier("aligned phones", word[0], word[1]),
        word_tiers=(tier("aligned words", word, word),),
        doubts=tier("aligned doubts", doubt, doubt) if doubt else None,
        strengths=(0.9,),
        fits=True,
        is_refined=False,
        sound=None,
    )


def labels(grid):
    return {one.name: [each.label for each in one.intervals] for one in grid.tiers}


def test_doubts_that_only_the_second_run_has_belong_to_the_second_run():
    grid, _ = with_alignment(TextGrid(0, 2, ()), aligned("go").to_textgrid().tiers)
    grid, _ = with_alignment(grid, aligned("up", "no text").to_textgrid().tiers)
    doubts = {group.name: group.doubts and group.doubts.name for group in tier_groups(grid)}
    assert doubts == {"aligned phones": None, "aligned phones 2": "aligned doubts 2"}


@pytest.mark.parametrize("clicked", ["Bob", "Bob words"])
def test_an_interval_is_aligned_into_its_own_speakers_tiers_and_its_doubt_goes(clicked):
    grid = TextGrid(0, 2, (tier("Ann", "go", "go"), tier("Bob", "up", "up")))
    for name, word in (("Ann", "go"), ("Bob", "in")):
        grid, _ = with_alignment(grid, aligned(word, "does not fit").to_textgrid(name).tiers)
    after = with_aligned_span(grid, aligned("up"), (0, 1), below=grid.tier(clicked), points=False)
    changed = {"Bob words": ["up", "in"], "Bob phones": ["u", "n"], "Bob doubts": ["", "does not fit"]}
    assert labels(after) == labels(grid) | changed


def test_a_persons_own_words_and_phones_are_never_replaced():
    grid = TextGrid(0, 2, (tier("words", "up", "go"), tier("phones", "ʌ", "ɡ")))
    after = with_aligned_span(grid, aligned("up"), (0, 1), below=grid.tier("words"), points=False)
    assert labels(after) == labels(grid) | {"aligned words": ["up", ""], "aligned phones": ["u", ""]}
