"""What the aligner is given: words, each with one or more pronunciations."""

from typing import NamedTuple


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


class Word(NamedTuple):
    """One word.

    Attributes:
        label: The user's own spelling, which the word tier shows.
        variants: Its pronunciations, the likeliest first. None is empty.
        is_comment: It is a note such as `[laughs]` or `xxx`, which stands for a stretch of any sound.
    """

    label: str
    variants: tuple[Pronunciation, ...]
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
