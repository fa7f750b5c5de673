"""SAMPA and X-SAMPA (Wells 1995, "Computer-coding the IPA"), read by rewriting each symbol as IPA."""

import re
import unicodedata

from praatseg.phonetics.ipa import DIPHTHONGS, TIE, ipa_phone, parse_symbols
from praatseg.phonetics.transcript import Phone, Pronunciation

_CHART = r"""
    b_< ɓ  d` ɖ  d_< ɗ  g_< ɠ  h\ ɦ  j\ ʝ  l` ɭ  l\ ɺ  n` ɳ  p\ ɸ  r` ɽ  r\ ɹ  r\` ɻ  s` ʂ  s\ ɕ  t` ʈ  v\ ʋ
    x\ ɧ  z` ʐ  z\ ʑ  A ɑ  B β  B\ ʙ  C ç  D ð  E ɛ  F ɱ  G ɣ  G\ ɢ  G\_< ʛ  H ɥ  H\ ʜ  I ɪ  I\ ɨ  J ɲ  J\ ɟ
    J\_< ʄ  K ɬ  K\ ɮ  L ʎ  L\ ʟ  M ɯ  M\ ɰ  N ŋ  N\ ɴ  O ɔ  O\ ʘ  P ʋ  Q ɒ  R ʁ  R\ ʀ  S ʃ  T θ  U ʊ  U\ ʉ
    V ʌ  W ʍ  X χ  X\ ħ  Y ʏ  Z ʒ  @ ə  @\ ɘ  { æ  } ʉ  1 ɨ  2 ø  3 ɜ  3\ ɞ  4 ɾ  5 ɫ  6 ɐ  7 ɤ  8 ɵ  9 œ  & ɶ
    ? ʔ  ?\ ʕ  <\ ʢ  >\ ʡ  !\ ǃ  |\ ǀ  |\|\ ǁ  =\ ǂ  " ˈ  % ˌ  ' ʲ  : ː  :\ ˑ  ` ˞  -\ ‿  ^ ꜛ  ! ꜜ  $ .
    _h ʰ  _j ʲ  _w ʷ  _G ˠ  _?\ ˤ  _> ʼ  _l ˡ  _n ⁿ  _T ˥  _H ˦  _M ˧  _L ˨  _B ˩  _F ˥  _R ˩  _\ ˥  _/ ˩
    _1 ¹  _2 ²  _3 ³  _4 ⁴  _5 ⁵  _6 ⁶  <R> ↗  <F> ↘  p_< ƥ  t_< ƭ  c_< ƈ  k_< ƙ  q_< ʠ
"""
_DIACRITICS = {
    **{'_"': "\u0308", "_+": "\u031f", "_-": "\u0320", "_0": "\u0325", "=": "\u0329", "_=": "\u0329"},
    **{"_^": "\u032f", "_}": "\u031a", "~": "\u0303", "_~": "\u0303", "_A": "\u0318", "_a": "\u033a"},
    **{"_c": "\u031c", "_d": "\u032a", "_e": "\u0334", "_k": "\u0330", "_m": "\u033b", "_N": "\u033c"},
    **{"_O": "\u0339", "_o": "\u031e", "_q": "\u0319", "_r": "\u031d", "_t": "\u0324", "_v": "\u032c"},
    **{"_X": "\u0306", "_x": "\u033d", "_<": "ˀ", "_": TIE},
}
_IPA = dict(zip(_CHART.split()[::2], _CHART.split()[1::2], strict=True)) | _DIACRITICS
#: A tone may be several digits after one underscore, as in `ma_55`.
_SYMBOL = re.compile(
    "_[1-6]{2,}|" + "|".join(map(re.escape, sorted(_IPA, key=len, reverse=True))) + "|.", re.S
)
_FROM_IPA = {ipa: symbol for symbol, ipa in reversed(_IPA.items())} | {"ɡ": "g", "ʲ": "_j", TIE: ""}


def parse_sampa(text: str) -> Pronunciation:
    """Split one word of unspaced SAMPA into phones.

    >>> [phone.label for phone in parse_sampa('"tS_haIr\\\\')]
    ['tS_h', 'aI', 'r\\\\']
    """
    symbols = [(symbol, _as_ipa(symbol)) for symbol in _SYMBOL.findall(text)]
    return parse_symbols(symbols, diphthongs=DIPHTHONGS)


def sampa_phone(label: str) -> Phone | None:
    """Read `label` as one phone. None if it has only marks."""
    phone = ipa_phone(sampa_as_ipa(label))
    return phone and phone._replace(label=label)


def write_sampa(label: str) -> str:
    """An IPA label in X-SAMPA.

    >>> write_sampa("tʃʰ"), write_sampa("ɚ"), write_sampa("aː˥")
    ('tS_h', '@`', 'a:_T')
    """
    plain = unicodedata.normalize("NFD", label).replace("c\u0327", "ç").replace("ɚ", "ə˞").replace("ɝ", "ɜ˞")
    return "".join(_FROM_IPA.get(character, character) for character in plain)


def sampa_as_ipa(text: str) -> str:
    return "".join(map(_as_ipa, _SYMBOL.findall(text)))


def _as_ipa(symbol: str) -> str:
    return _IPA.get(symbol) or _IPA.get(symbol[:2], symbol)
