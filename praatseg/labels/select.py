"""Which tier of a TextGrid holds the phones, and which labels are silence."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from statistics import median
from typing import Literal

from praatseg.core import spans
from praatseg.core.tiers import METHOD_NAMES, Interval, IntervalTier, TextGrid, Tier
from praatseg.errors import LabelError
from praatseg.labels.checked import checked_names, is_auxiliary

Level = Literal["phones", "words", "utterances"]

ALIGNED_WORDS, ALIGNED_PHONES = "aligned words", "aligned phones"
SILENCE_LABELS = ("sil", "sp", "pau", "h#", "<p:>", "<p>", "<sil>", "!sil", "silence", "silent", "#", "_")

#: Best first. A name matches as a whole or as a word of a longer one, as in "anna - phones".
_PHONE_NAMES = (
    {"phones", "phone", "phon", "phn", "phonemes", "phoneme"},
    {"segments", "segment", "seg", "segs", "mau"},
    {"phonetic", "phonetics", "phonemic", "ipa", "sampa"},
)
_WORD_NAMES = {"words", "word", "wrd", "ort", "kan"}
_UTTERANCE_NAMES = {"utterances", "utterance", "utt", "sentences", "sentence", "phrases", "phrase", "trn"}
_REFINED_SUFFIX = " refined"
#: Seconds. The median word lasts 0.2 s even in fast speech, and the median phone 0.15 s in slow speech.
_SHORTEST_MEDIAN_WORD, _LONGEST_MEDIAN_PHONE, _LONGEST_MEDIAN_WORD = 0.15, 0.45, 1.5
_SAMPLED_INTERVALS = 500


class NoPhoneTier(LabelError):
    """The file can be read, but it is not clear that any one tier holds the phones."""


def silence_set(silence: Iterable[str] | None = None) -> frozenset[str]:
    """The case-folded labels of silence: blank, and `silence` or else SILENCE_LABELS."""
    labels = SILENCE_LABELS if silence is None else [silence] if isinstance(silence, str) else silence
    return frozenset(label.strip().casefold() for label in labels) | {""}


def merge_silences(tier: IntervalTier, silence: Iterable[str] | None = None) -> IntervalTier:
    """Each run of silences as one blank interval, and labels stripped. A tier with no label is unchanged."""
    if not tier.labelled:
        return tier
    silent = silence_set(silence)
    merged: list[Interval] = []
    for start, end, label in tier.intervals:
        label = "" if label.strip().casefold() in silent else label.strip()
        if merged and not label and not merged[-1].label:
            start = merged.pop().start
        merged.append(Interval(start, end, label))
    return IntervalTier(tier.name, tier.start, tier.end, tuple(merged))


def refined_name(name: str) -> str:
    """The name of the tier that `align --refine` makes of the tier `name`."""
    return name + _REFINED_SUFFIX


def is_method_tier(name: str) -> bool:
    return name.casefold() in METHOD_NAMES


def is_refined(name: str) -> bool:
    return name.casefold().endswith(_REFINED_SUFFIX)


def is_automatic(name: str) -> bool:
    """Whether `segment` or `align` gives this name to a tier. The user may have corrected it since."""
    return is_method_tier(name) or is_refined(name) or name.casefold() in (ALIGNED_WORDS, ALIGNED_PHONES)


def content_tiers(grid: TextGrid) -> list[Tier]:
    """All tiers but the strength tiers and the record of what is checked."""
    return [tier for tier in grid.tiers if not is_auxiliary(tier, grid)]


def level_of(tier: Tier) -> Level | None:
    """What the tier plainly holds, by its name, its labels and their durations; None if it is unclear.

    Labels overrule a name that says phones: "segments" and "ipa" are common names for longer units.
    """
    if is_method_tier(tier.name):
        return "phones"
    name = _name_parts(tier)
    if name & _PHONE_NAMES[0] or not name & (_WORD_NAMES | _UTTERANCE_NAMES):
        level = _level_by_labels(tier)
        return level or ("phones" if any(name & names for names in _PHONE_NAMES) else None)
    return "words" if name & _WORD_NAMES else "utterances"


def _name_parts(tier: Tier) -> set[str]:
    return set(re.split(r"[\W\d_]+", tier.name.casefold()))


def _level_by_labels(tier: Tier) -> Level | None:
    if not isinstance(tier, IntervalTier):
        return None
    silent = silence_set()
    spoken = [one for one in tier.intervals if one.label.strip().casefold() not in silent]
    spoken = spoken[:: len(spoken) // _SAMPLED_INTERVALS + 1]
    if not spoken:
        inner = [one.end - one.start for one in tier.intervals[1:-1]]
        is_bare = len(inner) > 2 and not tier.labelled and median(inner) < _SHORTEST_MEDIAN_WORD
        return "phones" if is_bare else None
    seconds = median(one.end - one.start for one in spoken)
    runs = sorted(_longest_letter_run(one.label) for one in spoken)
    letters = median(runs)
    if seconds > _LONGEST_MEDIAN_PHONE and letters >= 2:
        is_phrase = median(len(one.label.split()) for one in spoken) > 1 or seconds > _LONGEST_MEDIAN_WORD
        return "utterances" if is_phrase else "words"
    # The upper quartile, since half of a sentence may be words like "a" and "of".
    if seconds >= _SHORTEST_MEDIAN_WORD and runs[3 * len(runs) // 4] >= 3 and letters > 1:
        return "words"
    return "phones" if seconds <= _LONGEST_MEDIAN_PHONE and letters < 3 else None


def _longest_letter_run(label: str) -> int:
    """At most 2 for phones such as t͡sʰ, AA1_B and a-b+c. A syllabic or logographic character counts as 3."""
    longest = run = 0
    for character in label:
        category = unicodedata.category(character)
        if category == "Lo" and unicodedata.east_asian_width(character) == "W":
            run += 3
        elif category in ("Ll", "Lu", "Lo"):
            run += 1
        elif category[0] not in "LM":
            run = 0
        longest = max(longest, run)
    return longest


def is_empty(tier: Tier) -> bool:
    return len(tier.items) < 2 and not (tier.boundaries or any(item.label for item in tier.items))


def holds_longer_units(tier: Tier) -> bool:
    return level_of(tier) in ("words", "utterances")


def automatic_tiers(grid: TextGrid) -> list[Tier]:
    """The phone tiers that `segment` and `align` made, in the grid's order."""
    return [tier for tier in content_tiers(grid) if is_automatic(tier.name) and not holds_longer_units(tier)]


def phone_tiers(grid: TextGrid) -> list[Tier]:
    """The tiers with the best claim to hold the phones: mostly one, and none beside words alone.

    Checked tiers come first. Then the user's own come before automatic ones, by name and then by content.
    """
    tiers, marked = content_tiers(grid), checked_names(grid)
    candidates = [tier for tier in tiers if not holds_longer_units(tier)]
    own = [tier for tier in candidates if not is_automatic(tier.name)]
    automatic = [tier for tier in candidates if is_automatic(tier.name)]
    only_own = own if sum(not is_automatic(tier.name) for tier in tiers) == 1 else []
    checked = [tier for tier in candidates if tier.name in marked]
    # An empty tier is a template, which counts only when there is nothing else.
    return (
        _plainly_phones([tier for tier in checked if not is_automatic(tier.name)])
        or _plainly_phones(checked)
        or _plainly_phones(own)
        or _plainly_phones(automatic)
        or automatic
        or _best_named(own)
        or only_own
    )


def _plainly_phones(tiers: Sequence[Tier]) -> list[Tier]:
    filled = [tier for tier in tiers if not is_empty(tier)]
    return _best_named(filled) or [tier for tier in filled if level_of(tier) == "phones"]


def _best_named(tiers: Sequence[Tier]) -> list[Tier]:
    for names in _PHONE_NAMES:
        whole = [tier for tier in tiers if tier.name.strip().casefold() in names]
        if found := whole or [tier for tier in tiers if _name_parts(tier) & names]:
            return found
    return []


def phone_tier(grid: TextGrid, name: str | None = None, *, automatic: bool = False) -> Tier:
    """The reference tier: the one called `name`, else the one that holds the phones.

    Beside other tiers of the user's, it must be checked or be named as phones: an automatic tier would be
    scored against itself. `automatic` lifts that. Raises NoPhoneTier, naming --reference-tier, in doubt.
    """
    if name is not None:
        return grid.tier(name)
    tiers, found = content_tiers(grid), phone_tiers(grid)
    if not tiers:
        raise LabelError("it has no tiers.")
    own, marked = [tier for tier in tiers if not is_automatic(tier.name)], checked_names(grid)
    if own and not automatic:
        named = [tier for tier in _best_named(found) if not is_automatic(tier.name)]
        found = [tier for tier in found if tier.name in marked] or named
        if not found and len(own) == 1 and not holds_longer_units(own[0]):
            found = own
    if len(found) == 1:
        return _latest(grid, found[0]) if automatic or found[0].name in marked else found[0]
    advice = f"Name one with `reference_tier=`: {', '.join(tier.name for tier in tiers)}."
    if not found and all(map(holds_longer_units, own or tiers)):
        first = (own or tiers)[0]
        raise NoPhoneTier(
            f"tier '{first.name}' holds {level_of(first)}, and no tier of phones was found. {advice}"
        )
    raise NoPhoneTier(f"which tier holds the phones? {advice}")


def is_guess(grid: TextGrid) -> bool:
    """Whether `phone_tier` had a choice, or took the only tier without knowing it for the user's phones."""
    first, *others = content_tiers(grid)
    is_unclear = isinstance(first, IntervalTier) and level_of(first) is None
    return bool(others) or is_unclear or is_automatic(first.name)


def main_tier(grid: TextGrid) -> Tier:
    """The tier to export or measure. Never in doubt, so callers say which was taken.

    It is the phone tier, or what `align --refine` made of it; else the first tier that holds something.
    """

    def rank(tier: Tier) -> tuple[bool, ...]:
        return is_empty(tier), not isinstance(tier, IntervalTier), not any(tier is other for other in phones)

    phones = phone_tiers(grid)
    return _latest(grid, min(content_tiers(grid) or grid.tiers, key=rank))


def other_speakers(grid: TextGrid, tier: Tier) -> list[Tier]:
    """The phone tiers whose phones lie mostly outside those of `tier`."""

    def spoken(one: Tier) -> list[spans.Span]:
        return spans.parse_within(merge_silences(one)) if isinstance(one, IntervalTier) else []

    # A method cuts all sound, whoever speaks.
    others = [one for one in content_tiers(grid) if one is not tier and not is_method_tier(one.name)]
    return [
        one
        for one in others
        if level_of(one) == "phones"
        and 2 * spans.length(spans.difference(spoken(one), spoken(tier))) > spans.length(spoken(one))
    ]


def _latest(grid: TextGrid, tier: Tier) -> Tier:
    """The refined tier in place of its source, unless only the source is checked."""
    refined, marked = refined_name(tier.name), checked_names(grid)
    is_superseded = refined in grid.names and (refined in marked or tier.name not in marked)
    return grid.tier(refined) if is_superseded else tier
