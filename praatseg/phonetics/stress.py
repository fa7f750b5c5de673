"""The stress of a word's syllables, from the labels of the word and of its phones."""

from collections.abc import Sequence

from praatseg.phonetics.labels import split_label


def word_stress(word: str, phones: Sequence[str], alphabet: str) -> list[int | None]:
    """For each phone 1, 2 or 0 if it is the nucleus of a syllable; None if it is not, or if nothing tells.

    >>> word_stress("sofa", ["s", "ˈoʊ", "f", "ə"], "ipa")
    [None, 1, None, 0]
    """
    parts = [split_label(label, alphabet) for label in phones]
    if all(part.stress is None for part in parts):
        return [None] * len(parts)
    found: list[int | None] = []
    pending = 0
    for part in parts:
        # A mark may stand on the consonant that opens the syllable.
        pending = part.stress or pending
        found.append(pending if part.is_nucleus else None)
        pending = 0 if part.is_nucleus else pending
    return found
