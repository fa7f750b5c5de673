"""Pinyin and Jyutping, rewritten as eSpeak reads them: syllables that end in the digit of their tone."""

import re
import unicodedata

_PINYIN_TONES = {"\u0304": "1", "\u0301": "2", "\u030c": "3", "\u0306": "3", "\u0300": "4"}
_PINYIN_FINALS = (
    "iang iong uang ueng ang eng ong ian iao ing uai uan van ai ao an ei en er ia ie in iu ou ua "
    "ue ui un uo ve vn a e i o u v"
)
_PINYIN_INITIAL = "(?:[zcs]h|[bpmfdtnlgkhjqxrzcsyw])"
#: A syllable that opens with a vowel follows an apostrophe or a digit, so "fangan" is fan-gan.
_PINYIN = re.compile(
    rf"({_PINYIN_INITIAL}?(?:{'|'.join(_PINYIN_FINALS.split())})|(?<=.)r)(?![aeiouv])([0-5]?)['’·-]?"
)
_JYUTPING = re.compile(
    r"((?:[gk]w|ng|[bpmfdtnlgkhwzcsj])?(?:aa|oe|eo|yu|[aeiou])(?:ng|[iumnptk])?|h?(?:m|ng))([1-6]|$|(?=-))-?"
)


def syllables(word: str, family: str) -> list[str]:
    """The syllables of a romanised word; none if it is not one. `family` is "cmn" or "yue".

    >>> syllables("Nǐhǎo", "cmn"), syllables("lü4 de", "cmn"), syllables("nei5hou2", "yue")
    (['ni3', 'hao3'], [], ['nei5', 'hou2'])
    """
    text = unicodedata.normalize("NFKD", word).lower()
    text = re.sub("u([\u0300-\u030c]?)\u0308|u:", lambda match: "v" + (match[1] or ""), text)
    letters, marks = "", {}
    for character in text:
        if family == "cmn" and character in _PINYIN_TONES:
            marks[len(letters) - 1] = _PINYIN_TONES[character]
        else:
            letters += character
    found, place = [], 0
    while place < len(letters):
        match = (_PINYIN if family == "cmn" else _JYUTPING).match(letters, place)
        if not match:
            return []
        tone = match[2] or next((marks[n] for n in range(*match.span()) if n in marks), "")
        if family == "cmn":
            # A syllable with no mark has the neutral tone.
            found.append(("er" if match[1] == "r" else match[1]) + (tone.strip("0") or "5"))
        else:
            found.append(match[1] + tone)
        place = match.end()
    return found
