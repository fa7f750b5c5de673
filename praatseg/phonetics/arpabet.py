"""ARPAbet, as in the CMU Pronouncing Dictionary, with the further symbols of TIMIT (Garofolo et al. 1993)."""

import re

from praatseg.phonetics.features import CHART
from praatseg.phonetics.ipa import TIE, VOWELS, ipa_phone, is_nucleus
from praatseg.phonetics.transcript import Phone, Pronunciation

_CHART = """
    aa ɑ  ae æ  ah ʌ  ao ɔ  aw aʊ  ax ə  ax-h ə̥  axr ɚ  ay aɪ  eh ɛ  er ɝ  ey eɪ  ih ɪ  ix ɨ  iy i  ow oʊ
    oy ɔɪ  uh ʊ  uw u  ux ʉ  b b  ch tʃ  d d  dh ð  dx ɾ  el l̩  em m̩  en n̩  eng ŋ̩  f f  g ɡ  h h
    hh h  hv ɦ  jh dʒ  k k  l l  m m  n n  ng ŋ  nx ɾ̃  p p  q ʔ  r ɹ  s s  sh ʃ  t t  th θ  v v  w w
    wh ʍ  y j  z z  zh ʒ  bcl b̚  dcl d̚  gcl ɡ̚  pcl p̚  tcl t̚  kcl k̚  epi ʔ̚
"""
_IPA = dict(zip(_CHART.split()[::2], _CHART.split()[1::2], strict=True))
#: The CMU dictionary tells these from the full vowels only by the stress digit.
_REDUCED = {"ah0": "ə", "er0": "ɚ"}
_CMU_CONSONANTS = "b ch d dh f g hh jh k l m n ng p r s sh t th v w y z zh"
_CMU_VOWELS = "aa ae ah ah0 ao aw ay eh er er0 ey ih iy ow oy uh uw"
#: The one IPA label of each of CMUdict's phonemes. docs/spelling.md has this key.
AMERICAN = {
    symbol.upper(): (_REDUCED.get(symbol) or _IPA[symbol]) + "ː" * (symbol in ("aa", "ao", "iy", "uw"))
    for symbol in f"{_CMU_CONSONANTS} {_CMU_VOWELS}".split()
}
#: CMUdict's symbols by their IPA, without length, ties or stress; then those for sounds that English lacks.
_FROM_IPA = {label.rstrip("ː"): symbol.rstrip("0") for symbol, label in AMERICAN.items()} | {
    **{"ə˞": "ER", "ɜ˞": "ER", "ɜ": "ER", "əʊ": "OW", "ai": "AY", "au": "AW", "ei": "EY", "ou": "OW"},
    **{
        "aj": "AY",
        "aw": "AW",
        "ej": "EY",
        "ow": "OW",
        "ɔj": "OY",
        "ɔi": "OY",
        "a": "AA",
        "ɒ": "AA",
        "ɐ": "AH",
    },
    **{
        "e": "EY",
        "o": "AO",
        "ɨ": "IH",
        "ʉ": "UW",
        "r": "R",
        "ɾ": "T",
        "ʔ": "T",
        "x": "K",
        "ɬ": "L",
        "ʍ": "W",
    },
}


def arpabet_phone(label: str) -> Phone:
    """Read one symbol, in either case and with or without a stress digit. An unknown one is any sound."""
    symbol = label.casefold()
    phone = ipa_phone(_REDUCED.get(symbol) or _IPA.get(symbol.rstrip("012"), ""))
    stress = int(symbol[-1]) if phone and symbol[-1] in "012" else None
    return Phone(label, phone.ipa if phone else "", stress)


def parse_arpabet(text: str) -> Pronunciation:
    """Split a word whose phones are joined by hyphens, dots or underscores."""
    return tuple(arpabet_phone(label) for label in re.findall(r"(?i:ax-h)(?![a-zA-Z])|[^-._\s]+", text))


def nearest_arpabet(phone: Phone) -> list[str]:
    """The symbols of CMUdict that are nearest to a phone, each vowel with a stress digit.

    >>> nearest_arpabet(Phone("iə", "iə", 1)), nearest_arpabet(Phone("n̩", "n̩"))
    (['IY1', 'AH0'], ['AH0', 'N'])
    """
    letters = "".join(c for c in phone.ipa.replace(TIE, "") if (c in CHART and c not in "ʰʱˀ") or c == "˞")
    whole = _FROM_IPA.get(letters)
    symbols = [whole] if whole else [_FROM_IPA.get(c) or _nearest(c) for c in letters if c != "˞"]
    if is_nucleus(phone.ipa) and VOWELS.isdisjoint(letters):
        symbols.insert(0, "AH")
    stresses = iter([phone.stress or 0])
    return [f"{each}{next(stresses, 0)}" if each[0] in "AEIOU" else each for each in symbols]


def _nearest(letter: str) -> str:
    def shared_features(other: str) -> int:
        return sum(ours == theirs for ours, theirs in zip(CHART[letter], CHART[other], strict=True))

    return _FROM_IPA[max((other for other in _FROM_IPA if len(other) == 1), key=shared_features)]
