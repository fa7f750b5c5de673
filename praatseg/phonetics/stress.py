"""The stress of a word's syllables, as far as the labels of the word and of its phones tell it."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

from praatseg.phonetics.alphabets import STRESS_MARKS, label_to_phone, parse_items, parse_word
from praatseg.phonetics.ipa import is_nucleus, with_stress_on_nuclei
from praatseg.phonetics.languages import find_language
from praatseg.phonetics.spelling import Speller
from praatseg.phonetics.transcript import Pronunciation

#: Before these an English word takes each of its forms: a pause, a vowel, and a consonant.
_ENGLISH_CONTEXTS = ("", " and", " be")


def word_stress(word: str, phones: Sequence[str], alphabet: str) -> list[int | None]:
    """For each phone 1, 2 or 0 if it is the nucleus of a syllable; None if it is not, or if nothing tells.

    Stress marks on the phones come first, and then those in the word's label. Failing both, a word has its
    English stress if the phones are just those that `align` gives that spelling in English.

    >>> word_stress("sofa", ["s", "ˈoʊ", "f", "ə"], "ipa"), word_stress("paˈta", list("pata"), "ipa")
    ([None, 1, None, 0], [None, 0, None, 1])
    >>> word_stress("about", ["ə", "b", "aʊ", "t"], "ipa"), word_stress("casa", list("kasa"), "ipa")
    ([0, None, 1, None], [None, None, None, None])
    """
    return list(_word_stress(word.strip(), tuple(label.strip() for label in phones), alphabet))


@lru_cache(maxsize=65_536)
def _word_stress(word: str, labels: tuple[str, ...], alphabet: str) -> tuple[int | None, ...]:
    phones = with_stress_on_nuclei([label_to_phone(label, alphabet) for label in labels])
    if any(phone.stress is not None for phone in phones):
        return tuple(phone.stress for phone in phones)
    nuclei = [is_nucleus(phone.ipa) for phone in phones]
    if word and any(nuclei) and alphabet != "arpabet":
        for source in _sources(word, labels, alphabet):
            stresses = [phone.stress for phone in source if is_nucleus(phone.ipa)]
            if len(stresses) == sum(nuclei):
                return tuple(stresses.pop(0) if nucleus else None for nucleus in nuclei)
    return (None,) * len(labels)


def _sources(word: str, labels: tuple[str, ...], alphabet: str) -> Iterator[Pronunciation]:
    """The readings of the word's label that these phones may have come from."""
    if any(mark in word for mark in STRESS_MARKS[alphabet]):
        typed = parse_items(word.split(), alphabet) if " " in word else parse_word(word, alphabet)
        # An apostrophe is a stress mark only in a label that is a transcription of these very phones.
        if "'" not in word or tuple(phone.label for phone in typed) == labels:
            yield typed
    if alphabet == "ipa" and "".join(labels) != word.replace(" ", ""):
        for code in ("en-us", "en"):
            for context in _ENGLISH_CONTEXTS:
                variants = next((each.variants for each in _english(code).words(word + context)), ())
                consonants = [tuple(phone.label for phone in variant) for variant in variants]
                # A last consonant is left out before the same consonant.
                yield from (
                    v for v, own in zip(variants, consonants, strict=True) if labels in (own, own[:-1])
                )


@cache
def _english(code: str) -> Speller:
    return Speller(find_language(code), None, None)
