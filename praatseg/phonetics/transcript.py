"""What the aligner is given: words, each with one or more pronunciations."""

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

MOST_VARIANTS = 8


class Phone(NamedTuple):
    """One segment.

    Attributes:
        label: The user's own symbols, which the phone tier shows.
        ipa: One segment in NFD, without stress or tone: base letters and diacritics. An affricate or a double
            articulation has a tie bar (U+0361), and a diphthong two vowel letters. "" is any sound.
            It may be an allophone of the label: an English `t` can have the sound `ɾ`.
        stress: For the nucleus of a syllable, 1 (primary), 2 (secondary) or 0 (unstressed).
            None for other phones, and where the source does not give stress.
    """

    label: str
    ipa: str
    stress: int | None = None


Pronunciation = tuple[Phone, ...]
Variants = tuple[Pronunciation, ...]


class Word(NamedTuple):
    """One word.

    Attributes:
        label: The user's own spelling, which the word tier shows.
        variants: Its pronunciations, the likeliest first. None is empty.
        is_comment: It is a note such as `[laughs]` or `xxx`, which stands for a stretch of any sound.
    """

    label: str
    variants: Variants
    is_comment: bool = False

    @property
    def is_unknown(self) -> bool:
        """Whether the word has no pronunciation, or a phone that could not be named. A comment is not."""
        return not self.is_comment and any(
            not phone.ipa for variant in self.variants[:1] for phone in variant
        )


def any_sound(label: str, *, is_comment: bool = False) -> Word:
    """A comment, or a word with no pronunciation: one phone of any kind and length."""
    return Word(label, ((Phone(label, ""),),), is_comment)


def distinct(variants: Iterable[Pronunciation]) -> Variants:
    """The first `MOST_VARIANTS` that are not empty and that differ in more than stress."""
    first: dict[tuple[tuple[str, str], ...], Pronunciation] = {}
    for variant in filter(None, variants):
        first.setdefault(tuple((phone.label, phone.ipa) for phone in variant), variant)
    return tuple(first.values())[:MOST_VARIANTS]


def joined(parts: Sequence[Variants]) -> Variants:
    """The pronunciations of a word that is made of these parts; none if a part has none."""
    choices = itertools.islice(itertools.product(*parts), MOST_VARIANTS)
    return distinct(tuple(itertools.chain(*choice)) for choice in choices)
