"""What transcribers add to a spelling: capitals, stress accents, lengthening, and marks of delivery."""

import itertools
import re
import unicodedata

from praatseg.phonetics.transcript import Phone, Pronunciation

HYPHENS = "-‐‑"
#: Marks of overlap, pitch, loudness and doubt inside a word. A colon between digits is a time of day.
_DELIVERY = re.compile(r"[()\[\]<>°↑↓^*~=]|(?<=[^\W\d]):+(?!\d)|ː")
_STRESS_ACCENT = re.compile("(?<=[аеиоуыэюяіїєъАЕИОУЫЭЮЯІЇЄЪ])[\u0301\u0300]|(?<=\u0308)\u0301")
_CYRILLIC_VOWEL = re.compile("[аеёиоуыэюяіїєѐѝ]")
_REPEATED = re.compile(r"([^\W\d_])\1{2,}", re.IGNORECASE)
_MOST_LENGTHENINGS = 3
#: The sounds of Russian vowel letters with stress, and without it.
_RUSSIAN_STRESSED = dict(zip("аеёиоуыэюя", "ɑeɵiouɨɛuɑ", strict=True))
_RUSSIAN_REDUCED = dict(zip("аеёиоуыэюя", "ʌiiiʌuɨɪui", strict=True))


def lower_case(word: str, family: str = "") -> str:
    """In Turkish and Azerbaijani, the small form of `I` has no dot."""
    dotted = word.replace("İ", "i").replace("I\u0307", "i")
    return (dotted.replace("I", "ı") if family in ("tr", "az") else dotted).lower()


def plain_spelling(word: str) -> str:
    """The word without stress accents and marks of delivery.

    >>> plain_spelling("ha:::d"), plain_spelling("(be)cause"), plain_spelling("тогда́")
    ('had', 'because', 'тогда')
    """
    if word.isascii() and word.isalpha():
        return word
    bare = _STRESS_ACCENT.sub("", unicodedata.normalize("NFD", _DELIVERY.sub("", word)))
    # This also makes ordinary letters of full-width ones and of ligatures.
    return unicodedata.normalize("NFKC", bare)


def shortened(word: str) -> list[str]:
    """What a lengthened word may stand for; nothing if no letter comes three times in a row.

    >>> shortened("nooo"), shortened("no")
    (['no', 'noo'], [])
    """
    parts = _REPEATED.split(word)
    if not 0 < len(parts) // 2 <= _MOST_LENGTHENINGS:
        return []
    choices = [[part, part * 2] if n % 2 else [part] for n, part in enumerate(parts)]
    return ["".join(choice) for choice in itertools.product(*choices)]


def with_marked_stress(phones: Pronunciation, word: str, family: str) -> Pronunciation:
    """Move the stress to the vowel that an accent marks in a Cyrillic word, if eSpeak put it elsewhere."""
    spelling = unicodedata.normalize("NFC", word.lower())
    vowels = list(_CYRILLIC_VOWEL.finditer(spelling.replace("ъ", "а") if family == "bg" else spelling))
    marked = [vowel[0] in "ѐѝ" or spelling[vowel.end() :][:1] in ("\u0301", "\u0300") for vowel in vowels]
    nuclei = [n for n, phone in enumerate(phones) if phone.stress is not None]
    if not any(marked) or len(nuclei) != len(vowels):
        return phones
    moved = list(phones)
    for place, vowel, is_marked in zip(nuclei, vowels, marked, strict=True):
        if is_marked != (phones[place].stress == 1):
            sounds = (_RUSSIAN_STRESSED if is_marked else _RUSSIAN_REDUCED) if family == "ru" else {}
            sound = sounds.get(vowel[0])
            moved[place] = (Phone(sound, sound) if sound else phones[place])._replace(stress=int(is_marked))
    return tuple(moved)
