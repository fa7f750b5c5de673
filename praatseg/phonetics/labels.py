"""What one label of a phone tier says, in any alphabet: its kind of sound, its stress and its tone."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from praatseg.phonetics.alphabets import STRESS_MARKS, label_to_phone
from praatseg.phonetics.features import articulations
from praatseg.phonetics.ipa import TONE_ACCENTS, TONE_MARKS, VOWELS, is_nucleus

_ARPABET_STRESS = re.compile(r"(?<=[a-zA-Z])[012](?=(_[BIES])?$)")
_SAMPA_TONE = re.compile(r"(?:_(?:[1-6]+|[THMLBFR\\/]))+")


class LabelParts(NamedTuple):
    """A phone label, taken apart.

    Attributes:
        base: The label without stress or tone. Length and other diacritics stay.
        stress: 1 (primary), 2 (secondary) or 0 (unstressed). None if the label does not say.
        tone: The tone's marks, or "".
        ipa: The sound, as `Phone.ipa`. It is "" for a label that is not a phone of the alphabet.
    """

    base: str
    stress: int | None
    tone: str
    ipa: str

    @property
    def manner(self) -> str:
        """A value of `FEATURES["manner"]`, or "any" if it is unknown. `ⁿd` is a stop, and `aj` a vowel."""
        manners = [each.manner for each in articulations(self.ipa)]
        return "vowel" if "vowel" in manners else manners[-1]

    @property
    def is_vowel(self) -> bool:
        """A diphthong is one; a syllabic consonant or a non-syllabic vowel is not."""
        return self.is_nucleus and not VOWELS.isdisjoint(self.ipa)

    @property
    def is_nucleus(self) -> bool:
        """Whether it makes a syllable."""
        return is_nucleus(self.ipa)

    @property
    def is_stop(self) -> bool:
        """The glottal stop is one; an affricate is not."""
        return self.manner == "stop"

    @property
    def is_fricative(self) -> bool:
        return self.manner in ("fricative", "sibilant")

    @property
    def is_voiced(self) -> bool:
        return articulations(self.ipa)[-1].voicing == "voiced"


@lru_cache(maxsize=8192)
def split_label(label: str, alphabet: str) -> LabelParts:
    """Take a label apart. `alphabets.guess_alphabet` finds the alphabet of a tier.

    >>> split_label("AE1", "arpabet")[:3], split_label("ˈaː˥˩", "ipa")[:3], split_label("a_55", "sampa")[:3]
    (('AE', 1, ''), ('aː', 1, '˥˩'), ('a', None, '_55'))
    """
    label = label.strip()
    ipa = label_to_phone(label, alphabet).ipa
    if not ipa:
        return LabelParts(label, None, "", "")
    if alphabet == "arpabet":
        digit = _ARPABET_STRESS.search(label)
        return LabelParts(re.sub(r"[012]?(_[BIES])?$", "", label), int(digit[0]) if digit else None, "", ipa)
    stress = STRESS_MARKS[alphabet].get(label[0])
    rest = label if stress is None else label[1:]
    if alphabet == "sampa":
        return LabelParts(_SAMPA_TONE.sub("", rest), stress, "".join(_SAMPA_TONE.findall(rest)), ipa)
    # On a consonant an accent may be part of the letter, as in the Americanist `š`.
    tones = TONE_MARKS | TONE_ACCENTS if is_nucleus(ipa) else TONE_MARKS
    symbols = unicodedata.normalize("NFD", rest)
    base = unicodedata.normalize("NFC", "".join(c for c in symbols if c not in tones))
    return LabelParts(base, stress, "".join(c for c in symbols if c in tones), ipa)
