"""Ordinary spelling as phones, by the eSpeak NG synthesiser."""

import itertools
import re
import unicodedata
from collections.abc import Iterable

from praatseg.phonetics.espeak_names import Said, mandarin_iong, read_phonemes
from praatseg.phonetics.espeak_process import phonemes, release
from praatseg.phonetics.languages import Language
from praatseg.phonetics.transcript import Phone

__all__ = ["Said", "pronounce", "release"]

_LONGEST_TEXT = 100
_LONGEST_ABBREVIATION = 5
_MOST_CACHED = 200_000
#: Voices that are not named by their language's code. The Chinese ones read characters and romanisation.
_VOICES = {"cmn": "cmn-latn-pinyin", "yue": "yue-latn-jyutping", "hy-arevmda": "hyw"}
#: Unicode's normal form parts these Indic letters from their dot, and eSpeak knows some of them only whole.
_DOTTED_LETTERS = {unicodedata.normalize("NFD", c): c for c in "\u09dc\u09dd\u09df\u0b5c\u0b5d"}
#: Chuvash is often typed with these Latin look-alikes.
_CHUVASH = str.maketrans("ăĕçÿĂĔÇŸ", "ӑӗҫӳӐӖҪӲ")
_cache: dict[tuple[str, str], Said] = {}


def pronounce(texts: Iterable[str], language: Language) -> dict[str, Said]:
    """The phones of each word or short phrase; none for one that eSpeak cannot say.

    Letters of a script that eSpeak does not read in this language become a phone of any sound, because it
    would say their names.

    >>> [phone.label for phone in pronounce(["fünf"], Language("de", "German"))["fünf"].phones]
    ['f', 'ʏ', 'n', 'f']
    """
    if len(_cache) > _MOST_CACHED:
        _cache.clear()
    said = {text: _cache.get((language.code, text)) for text in texts}
    respelled = {text: text.translate(_CHUVASH) if language.code == "cv" else text for text in said}
    runs = {text: _script_runs(respelled[text], language) for text, known in said.items() if known is None}
    asked = list({run: None for each in runs.values() for run, is_read in each if is_read})
    answers = phonemes([_speakable(run) for run in asked], _VOICES.get(language.code, language.code))
    heard = {
        run: _checked(run, read_phonemes(*answer, language.family), language)
        for run, answer in zip(asked, answers, strict=True)
    }
    for text, each in runs.items():
        parts = [heard[run] if is_read else Said((Phone(run, ""),)) for run, is_read in each]
        phones = tuple(phone for part in parts for phone in part.phones)
        said[text] = _cache[language.code, text] = Said(phones, any(part.is_foreign for part in parts))
    return {text: known for text, known in said.items() if known is not None}


def _checked(text: str, said: Said, language: Language) -> Said:
    """Where eSpeak cannot read letters it says their names, or their codes. That becomes any sound."""
    if language.code == "pl" and text[:2] in ("w ", "W ") and said.phones[:1] == (Phone("w", "w"),):
        return Said((Phone("v", "v"), *said.phones[1:]))  # eSpeak's dictionary has this preposition wrong
    has_latin = bool(re.search("[a-zA-Z]", text))
    if language.family == "cmn":
        said = mandarin_iong(said)
        is_unread = said.is_foreign or any(phone.label == "əː" for phone in said.phones)
        if is_unread and len(text) > 1 and not has_latin:
            parts = re.findall(r"\d+|.", text)
            alone = pronounce(parts, language)
            return Said(tuple(phone for part in parts for phone in alone[part].phones))
        return Said((Phone(text, ""),)) if is_unread and not has_latin else said
    letters = len(unicodedata.normalize("NFD", text))
    is_spelled_out = letters > _LONGEST_ABBREVIATION and len(said.phones) > 2 * letters
    if (
        text.isalpha()
        and language.family != "yue"
        and is_spelled_out
        and re.search("[aeiou]|[^\0-\x7f]", text)
    ):
        return Said((Phone(text, ""),))
    return Said((Phone(text, ""),)) if said.is_foreign and not has_latin else said


def _script_runs(text: str, language: Language) -> list[tuple[str, bool]]:
    """The text in runs, each with whether eSpeak reads its script."""
    if text.isascii():
        return [(text, True)]
    scripts, is_read = language.scripts, True

    def reads(character: str) -> bool:
        nonlocal is_read
        category = unicodedata.category(character)
        if category in ("Lu", "Ll", "Lo", "Lt") and character not in "ªº":
            # eSpeak has no Chinese character outside Unicode's first plane.
            is_read = unicodedata.name(character, "").startswith(scripts) and ord(character) <= 0xFFFF
        elif category[0] != "M":
            is_read = True
        return is_read

    return [("".join(run), read) for read, run in itertools.groupby(text, reads)]


def _speakable(text: str) -> str:
    """The text without what eSpeak would take for markup, or read out by name."""
    text = unicodedata.normalize("NFC", text).replace("’", "'").replace("兒", "儿")
    text = re.sub(".[\u09bc\u0b3c]", lambda letter: _DOTTED_LETTERS.get(letter[0], letter[0]), text)
    # eSpeak loses an Arabic vowel that comes before the sign of gemination, as it does in the normal form.
    text = re.sub("([\u064b-\u0650])\u0651", "\u0651\\1", text)
    kept = (c if unicodedata.category(c)[0] in "LMN" or c in "'-.,:%&$€£·\u200c\u200d" else " " for c in text)
    return "".join(kept).strip() if len(text) <= _LONGEST_TEXT else ""
