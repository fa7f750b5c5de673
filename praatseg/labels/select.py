"""What a tier holds, judged by its name and labels: phones, words or utterances; and what is silence."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from statistics import median
from typing import Literal

from praatseg.core.spans import Span, union
from praatseg.core.tiers import METHOD_NAMES, Interval, IntervalTier, Tier

Level = Literal["phones", "words", "utterances"]

SILENCE_LABELS = ("sil", "sp", "pau", "h#", "<p:>", "<p>", "<sil>", "!sil", "silence", "silent", "#", "_")

#: Best first. A name matches as a whole or as a word of a longer one, as in "anna - phones".
_PHONE_NAMES = (
    {"phones", "phone", "phon", "phn", "phonemes", "phoneme"},
    {"segments", "segment", "seg", "segs", "mau"},
    {"phonetic", "phonetics", "phonemic", "ipa", "sampa"},
)
_WORD_NAMES = {"words", "word", "wrd", "ort", "kan"}
_UTTERANCE_NAMES = {"utterances", "utterance", "utt", "sentences", "sentence", "phrases", "phrase", "trn"}
#: Seconds. The median word lasts 0.2 s even in fast speech, and the median phone 0.15 s in slow speech.
_SHORTEST_MEDIAN_WORD, _LONGEST_MEDIAN_PHONE, _LONGEST_MEDIAN_WORD = 0.15, 0.45, 1.5
_SAMPLED_INTERVALS = 500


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


def is_method_tier(name: str) -> bool:
    """Whether `segment` gives a tier this name. Such a tier has no labels, or broad classes."""
    return name.casefold() in METHOD_NAMES


def speech_spans(tier: Tier) -> list[Span]:
    """The stretches in which a tier has labels other than silence."""
    if not isinstance(tier, IntervalTier):
        return []
    silent = silence_set()
    return union(each[:2] for each in tier.intervals if each.label.strip().casefold() not in silent)


def level_of(tier: Tier) -> Level | None:
    """What the tier plainly holds, by its name, its labels and their durations; None if it is unclear.

    Labels overrule a name that says phones: "segments" and "ipa" are common names for longer units.
    """
    if is_method_tier(tier.name):
        return "phones"
    name = _name_parts(tier)
    if name & _PHONE_NAMES[0] or not name & (_WORD_NAMES | _UTTERANCE_NAMES):
        level = _level_by_labels(tier, is_named_phones=bool(name & _PHONE_NAMES[0]))
        return level or ("phones" if any(name & names for names in _PHONE_NAMES) else None)
    return "words" if name & _WORD_NAMES else "utterances"


def phone_name_rank(tier: Tier) -> int | None:
    """How plainly the tier's name says phones, from 0 for the plainest; None if it does not."""
    for rank, names in enumerate(_PHONE_NAMES):
        if _name_parts(tier) & names:
            return 2 * rank + (tier.name.strip().casefold() not in names)
    return None


def _name_parts(tier: Tier) -> set[str]:
    return set(re.split(r"[\W\d_]+", tier.name.casefold()))


def _level_by_labels(tier: Tier, *, is_named_phones: bool = False) -> Level | None:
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
    # A word list may have only its vowel marked, and a diphthong there is as long as a word.
    if seconds > _LONGEST_MEDIAN_PHONE and letters >= (3 if is_named_phones else 2):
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
