"""One entry of a dictionary, and the ways in which its cell may write several pronunciations."""

import itertools
import re
from typing import NamedTuple

from praatseg.phonetics.transcript import Pronunciation

_ENCLOSED = re.compile(r"/([^/]+)/|\[([^\[\]]+)\]")
#: A comma that touches a letter may be ASCII's secondary stress, in a cell that has ASCII's primary one.
_BETWEEN_VARIANTS = re.compile(r"\s*(?:[;\n]|,\s|\s[~/]\s|\sor\s)\s*")
_OPTIONAL = re.compile(r"\(([^()]{1,6})\)")
_MOST_OPTIONAL = 3
_STRESS_MARKS = {"ipa": {1: "ˈ", 2: "ˌ"}, "sampa": {1: '"', 2: "%"}, "arpabet": {}}


class Entry(NamedTuple):
    """
    Attributes:
        spelling: A word or a letter.
        sounds: One or more pronunciations, as typed.
        probability: It only orders the variants.
        is_guess: praatseg wrote this row from a guess of its own. A person may have changed it since.
    """

    spelling: str
    sounds: str
    probability: float = 1.0
    is_guess: bool = False

    @property
    def variants(self) -> list[str]:
        """Each pronunciation, without slashes or brackets. A sound in parentheses may be left out.

        >>> Entry("to", "/tu/, /tə/").variants, Entry("car", "kɑː(ɹ)").variants
        (['tu', 'tə'], ['kɑːɹ', 'kɑː'])
        """
        sounds = self.sounds.strip()
        if sounds.startswith(("/", "[")) and (enclosed := _ENCLOSED.findall(sounds)):
            sounds = ";".join(slashed or bracketed for slashed, bracketed in enclosed)
        if "'" not in sounds:
            sounds = re.sub(r"(?<=.)[,/](?=.)" if "_/" not in sounds else "(?<=.),(?=.)", ";", sounds)
        if not re.search(r"[\s-]", self.spelling):
            sounds = sounds.replace(" | ", ";")  # in an entry of several words, a bar parts those
        variants = [variant.strip("/[] ") for variant in _BETWEEN_VARIANTS.split(sounds)]
        return [form for variant in variants if variant for form in _with_and_without(variant)] or [""]


def _with_and_without(variant: str) -> list[str]:
    parts = _OPTIONAL.split(variant, _MOST_OPTIONAL)
    choices = [(part, "") if n % 2 else (part,) for n, part in enumerate(parts)]
    return ["".join(choice).strip() for choice in itertools.product(*choices)]


def write_sounds(phones: Pronunciation, alphabet: str) -> str:
    """A pronunciation as a dictionary has it: spaces between the phones, and stress before its vowel."""
    marks = _STRESS_MARKS[alphabet]
    return " ".join(marks.get(phone.stress or 0, "") + phone.label for phone in phones)
