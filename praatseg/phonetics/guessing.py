"""Guesses how a word is said from its spelling: by CMUdict in American English, and otherwise by eSpeak."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from praatseg.phonetics import english, espeak
from praatseg.phonetics.espeak_names import TONES
from praatseg.phonetics.features import articulations
from praatseg.phonetics.ipa import is_nucleus
from praatseg.phonetics.languages import Language
from praatseg.phonetics.normalising import HYPHENS, lower_case, plain_spelling, shortened, with_marked_stress
from praatseg.phonetics.numbers import is_dotted_ordinal, number_readings
from praatseg.phonetics.romanisation import syllables
from praatseg.phonetics.transcript import Phone, Pronunciation, Variants, distinct, joined

#: Words that stand in for a next word that opens with a vowel, a voiceless or a voiced obstruent, or a
#: sonorant. Alone, eSpeak gives a word's citation form: no liaison, and a letter's name for the Polish `w`.
_NEXT_WORDS = {"latin": ("ata", "tata", "dada", "lala"), "cyrillic": ("ата", "тата", "дада", "лала")}
#: Why a guess may be wrong, the likeliest cause of an error first.
DOUBTS = (
    "read as another language",
    "not in CMUdict",
    "abbreviation",
    "cut off",
    "lengthened",
    "capitals",
    "number",
)
FOREIGN, _UNLISTED, _ABBREVIATION, _CUT_OFF, _LENGTHENED, _CAPITALS, _NUMBER = DOUBTS
_LONGEST_ABBREVIATION = 4
_ENGLISH = Language("en-us", "English (America)")
_ROMAN_NUMERAL = re.compile("(?=..)(X{0,3})(IX|IV|V?I{0,3})")
_ROMAN_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")


class Guess(NamedTuple):
    """A word's pronunciations in IPA, the likeliest first; none if it is unknown.

    Attributes:
        source: "CMUdict" or "eSpeak".
        doubt: Why a person should look at it, or "".
    """

    variants: Variants
    source: str = "eSpeak"
    doubt: str = ""


class Guesser:
    """
    >>> guess = Guesser(Language("en-us", "English")).alone("s-")
    >>> [phone.label for phone in guess.variants[0]], guess.doubt
    (['s'], 'cut off')
    """

    def __init__(self, language: Language) -> None:
        self.language = language
        self._is_english = language.family == "en"
        self._alone: dict[str, Guess] = {}

    def prepare(self, words: Iterable[str]) -> None:
        """Ask eSpeak for many words in one request, which is faster than one by one."""
        if self.language.code != "en-us":
            plain = [word for word in words if word not in self._alone and word.isalpha()]
            pairs = [f"{word} {other}" for word in plain for other in self._next_words(word)]
            espeak.pronounce(plain + pairs, self.language)

    def alone(self, word: str) -> Guess:
        """The word before a pause. A cut-off word ends in its hyphen."""
        if word not in self._alone:
            guess = self._guess(word)
            self._alone[word] = guess._replace(variants=distinct(guess.variants))
        return self._alone[word]

    def before(self, word: str, following: str) -> Variants:
        """The word's pronunciations in running speech. `following` is the next word, or "" before a pause."""
        variants = self.alone(word).variants
        upcoming = self.alone(following).variants if following else ()
        if word[-1] in HYPHENS:
            return distinct((*cut_from(word, following, upcoming), *variants))
        first = upcoming[0][0] if upcoming and upcoming[0][0].ipa else None
        if self._is_english and variants and all(phone.ipa for each in variants for phone in each):
            return distinct(
                english.connected_forms(variants, first.label if first else "", self.language.code)
            )
        if first is None or not (others := self._next_words(word)):
            return variants
        sound = articulations(first.ipa)[0]
        is_obstruent = sound.manner in ("stop", "affricate", "fricative", "sibilant")
        kind = 0 if is_nucleus(first.ipa) else 1 + (sound.voicing == "voiced") if is_obstruent else 3
        connected = self._connected(word, others[kind])
        # A word of one letter, said alone, is that letter's name.
        return connected if len(word) == 1 and connected else distinct((*connected, *variants))

    def anywhere(self, word: str) -> Variants:
        """The pronunciations that a dictionary would list: not the reductions of English connected speech."""
        connected = [form for other in self._next_words(word) for form in self._connected(word, other)]
        return distinct((*self.alone(word).variants, *connected))

    def _next_words(self, word: str) -> Sequence[str]:
        if self._is_english or self.language.family in TONES or (word.isupper() and len(word) > 1):
            return ()
        if not word.replace("'", "").replace("’", "").isalpha() or shortened(word):
            return ()
        is_cyrillic = "\u0400" <= word[0] <= "\u052f" and "CYRILLIC" in self.language.scripts
        return _NEXT_WORDS["cyrillic"] if is_cyrillic else _NEXT_WORDS["latin"] if word[0] < "\u0250" else ()

    def _connected(self, word: str, other: str) -> Variants:
        said = espeak.pronounce([word, other, f"{word} {other}"], self.language)
        phones = said[f"{word} {other}"].phones[: -len(said[other].phones)]
        # A last t may be lost to the stand-in's own t. Only French words and letters are truly shorter.
        least = 1 if len(word) == 1 or self.language.family == "fr" else len(said[word].phones)
        return (phones,) if max(1, least) <= len(phones) <= len(said[word].phones) + 1 else ()

    def _guess(self, word: str) -> Guess:
        plain, family = plain_spelling(word), self.language.family
        if not plain:
            return Guess(())
        if plain[-1] in HYPHENS:
            return Guess(self._fragment(plain.rstrip(HYPHENS)), doubt=_CUT_OFF)
        if family in ("cmn", "yue") and re.match("[a-zA-Z\xc0-\u024f]", plain):
            return self._romanised(plain)
        if any(map(str.isdecimal, plain)) and not (family == "hak" and plain[0].isalpha()):
            readings = [self._phrase(reading) for reading in number_readings(plain, self.language)]
            return Guess(tuple(readings), self._source, _NUMBER)
        guess = self._capitals(plain) if plain.isupper() and len(plain) > 1 else self._spelled(plain)
        if len(word) == 1 and word.islower() and (others := self._next_words(word)):
            guess = guess._replace(variants=(*self._connected(word, others[1]), *guess.variants))
        if not word.isascii():
            guess = guess._replace(
                variants=tuple(with_marked_stress(v, word, family) for v in guess.variants)
            )
        return guess

    @property
    def _source(self) -> str:
        return "CMUdict" if self.language.code == "en-us" else "eSpeak"

    def _spelled(self, word: str) -> Guess:
        """A word of letters, in no need of capitals."""
        code = self.language.code
        if self._is_english and (sounds := english.hesitation(word)):
            return Guess(tuple(sounds), self._source)
        if listed := self._listed(word):
            # CMUdict's other forms of a function word, such as DH AH1, would give its weak vowel more labels.
            weak = english.weak_forms(word, code)
            return Guess((listed[0], *weak) if weak else tuple(listed), "CMUdict")
        if shorter := shortened(word):
            known = [variant for each in shorter for variant in self._listed(each)[:1]]
            said = [variant for each in shorter for variant in self._said(each).variants]
            # Some languages spell words with three like letters, as in the Romanian "copiii".
            is_spelling = not self._is_english and not re.search(r"(.)\1{3}", word)
            typed = self._said(word).variants if is_spelling else ()
            return Guess((*typed, *(known or said)), self._source, _LENGTHENED)
        parts = [part for part in re.split(f"[{HYPHENS}/_&+]", word) if part]
        if _is_stutter(parts):
            stutter = joined([*map(self._fragment, parts[:-1]), self._spelled(parts[-1]).variants])
            return Guess((*stutter, *self._said(word).variants), self._source, _CUT_OFF)
        if len(parts) > 1 and code == "en-us":
            guesses = [self.alone(part) for part in re.findall(f"[^{HYPHENS}/_&+]+|[&+]", word)]
            doubt = next((each.doubt for each in guesses if each.doubt), "")
            return Guess(joined([each.variants[:2] for each in guesses]), "CMUdict", doubt)
        guess = self._said(word)
        if self._is_english and guess.variants:
            return guess._replace(variants=(*guess.variants, *english.weak_forms(word, code)))
        return guess

    def _listed(self, word: str) -> list[Pronunciation]:
        if self.language.code != "en-us":
            return []
        name = {"&": "and", "%": "percent", "+": "plus"}.get(word, word)
        # An abbreviation such as "U.S." has lost its last dot, as punctuation.
        return english.american_word(f"{word}." * ("." in word)) or english.american_word(name)

    def _said(self, text: str) -> Guess:
        phones, is_foreign = espeak.pronounce([text], self.language)[text]
        if not any(phone.ipa for phone in phones):
            return Guess(())
        if self._is_english:
            phones = english.with_one_label(phones, self.language.code)
        if is_foreign:
            doubt = FOREIGN
        elif self.language.code == "en-us":
            doubt = _UNLISTED
        else:
            vowelless = len(text) > 1 and text.isascii() and not re.search("(?i)[aeiouyrlw]", text)
            doubt = _ABBREVIATION if text.isalpha() and vowelless else ""
        return Guess((phones,), doubt=doubt)

    def _capitals(self, word: str) -> Guess:
        """Capitals mark emphasis, or an abbreviation that is spelled out."""
        guess = self._spelled(lower_case(word, self.language.family))
        is_short = len(word) <= _LONGEST_ABBREVIATION or _ROMAN_NUMERAL.fullmatch(word)
        if not word.isalpha() or not is_short or not guess.variants:
            return guess
        names = [self._letter(letter) for letter in word]
        others = list(joined(names))
        if (numeral := _ROMAN_NUMERAL.fullmatch(word)) and self._is_english:
            number = 10 * len(numeral[1]) + _ROMAN_UNITS.index(numeral[2])
            readings = [*number_readings(f"{number}", self.language), f"the {number}th"]
            # eSpeak would say "Roman" before the number.
            numbers = [variant for reading in readings for variant in self._words(reading)]
            return Guess((*numbers, *others), self._source, _NUMBER)
        if not self._is_english:
            others += self._said(word).variants
        return Guess((*guess.variants[:4], *others), guess.source, _CAPITALS)

    def _letter(self, letter: str) -> Variants:
        return tuple(self._listed(f"{letter}.") or self._said(letter).variants)[:1]

    def _words(self, text: str) -> Variants:
        return joined([self.alone(word).variants[:1] for word in text.split()])

    def _phrase(self, text: str) -> Pronunciation:
        """One reading of a number."""
        if self._is_english:
            return next(iter(self._words(re.sub(f"[{HYPHENS}/.,:]", " ", text))), ())
        if is_dotted_ordinal(text, self.language):
            # eSpeak takes the dot for that of an ordinal only if a word follows.
            said = espeak.pronounce([f"{text} tata", "tata"], self.language)
            return said[f"{text} tata"].phones[: -len(said["tata"].phones)]
        return next(iter(self._said(text).variants), ())

    def _fragment(self, letters: str) -> Variants:
        """The start of a word. eSpeak would say lone consonants by their names, so a syllable is made."""
        if not letters:
            return ()
        letters = lower_case(letters, self.language.family)
        vowel = "а" if "\u0400" <= letters[0] <= "\u052f" else "a"
        if not letters.isalpha() or re.search("[aeiouyà-ÿаеёиоуыэюяії]|[^\0-\u052f]", letters):
            return self.alone(letters).variants[:2] + self._said(letters).variants * (len(letters) > 1)
        syllable = next(iter(self._said(f"{letters}{vowel}{'т' if vowel == 'а' else 'ck'}").variants), ())
        onset = next((n for n, phone in enumerate(syllable) if is_nucleus(phone.ipa)), 0)
        # A cluster that no word can open with is spelled out all the same.
        return (
            (syllable[:onset],)
            if onset
            else joined([self._fragment(c) for c in letters[len(letters) == 1 :]])
        )

    def _romanised(self, word: str) -> Guess:
        family = self.language.family
        if not (parts := syllables(word, family)):
            foreign = Guesser(_ENGLISH).alone(word)
            return foreign._replace(doubt=FOREIGN)
        return Guess(joined([self._syllable(part) for part in parts]))

    def _syllable(self, syllable: str) -> Variants:
        if nasal := re.fullmatch(r"(h?)(m|ng)(\d?)", syllable):
            # eSpeak loses the tone of a syllable that has no vowel.
            ipa = "m\u0329" if nasal[2] == "m" else "ŋ\u0329"
            return ((*[Phone("h", "h")] * len(nasal[1]), Phone(ipa + TONES["yue"][nasal[3]], ipa)),)
        phones, is_foreign = espeak.pronounce([syllable], self.language)[syllable]
        return ((Phone(syllable, ""),),) if is_foreign or not phones else (phones,)


def _is_stutter(parts: Sequence[str]) -> bool:
    """Whether the parts of a word with hyphens are those of `b-but` or `wa-wa-water`, not of `re-read`."""
    if len(parts) < 2 or (len(parts) == 2 and len(parts[0]) > 1):
        return False
    return all(
        len(part) < len(parts[-1]) and parts[-1].lower().startswith(part.lower()) for part in parts[:-1]
    )


def cut_from(fragment: str, following: str, variants: Variants) -> Variants:
    """If the next word completes a cut-off one, its first phones: about as many as the letters typed."""
    letters = fragment.rstrip(HYPHENS).lower()
    if not letters or not variants or not following.lower().startswith(letters) or not variants[0][0].ipa:
        return ()
    phones = variants[0]
    if re.fullmatch("[b-df-hj-np-tv-xz]+", letters):
        onset = next((n for n, phone in enumerate(phones) if is_nucleus(phone.ipa)), 0)
        return (phones[: max(1, min(onset, len(letters.replace("h", ""))))],)
    count = max(1, round(len(phones) * len(letters) / len(following)))
    return (phones[:count], phones[: count + 1]) if count < len(letters) else (phones[:count],)
