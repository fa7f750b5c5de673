"""Pronunciations of ordinary spelling: from the user's dictionary first, and then from eSpeak."""

import itertools
import re
from collections.abc import Sequence

from praatseg.phonetics import espeak
from praatseg.phonetics.dictionary import MOST_VARIANTS, Dictionary
from praatseg.phonetics.english import english_variants
from praatseg.phonetics.languages import Language
from praatseg.phonetics.tokens import strip_punctuation
from praatseg.phonetics.transcript import Pronunciation

Variants = tuple[Pronunciation, ...]
#: Words of at most so many letters are also said before the next word. Alone, eSpeak gives a word's citation
#: form: no liaison, and a letter's name for the Polish `w`.
_LONGEST_CLITIC = 4
_SPOKEN_SIGNS = "%&"


class Speller:
    def __init__(self, language: Language | None, dictionary: Dictionary | None) -> None:
        self._language, self._dictionary = language, dictionary
        self._kept = {*(dictionary.punctuation if dictionary else ()), *(_SPOKEN_SIGNS if language else "")}
        if "'" in self._kept:
            self._kept |= {"’", "‘"}
        self._known: dict[tuple[str, str], Variants] = {}

    def trim(self, token: str) -> str:
        """The word without the punctuation round it."""
        return strip_punctuation(token, self._kept)

    def pronounce(self, tokens: Sequence[str]) -> list[Variants]:
        """The pronunciations of each word of a running text, the likeliest first; none if it is unknown."""
        if self._language:
            espeak.pronounce(map(self.trim, tokens), self._language)  # in one request, for its cache
        result = []
        for token, following in itertools.zip_longest(tokens, tokens[1:], fillvalue=""):
            word = self.trim(token)
            following = self.trim(following) if token.endswith(word) and self._language else ""
            key = (token, self._first_phone(following))
            if key not in self._known:
                self._known[key] = self._from_dictionary(token) or self._from_espeak(word, following)
            result.append(self._known[key])
        return result

    def _from_dictionary(self, token: str) -> Variants:
        if self._dictionary is None:
            return ()
        word = self.trim(token)
        for spelling in (token, strip_punctuation(token, "'’"), word):
            if variants := self._dictionary.look_up(spelling):
                return variants
        if self._dictionary.is_letter_table:
            return self._dictionary.spell(word, completely=self._language is not None)
        # A compound or a clitic group, such as `well-known` or `l'eau`, whose parts are listed.
        for pattern in (r"[^-‐/_]+", r"[^-'’]+['’]?", r"['’]?[^-'’]+"):
            parts = [self._dictionary.look_up(part) for part in re.findall(pattern, word)]
            if parts and all(parts):
                choices = itertools.islice(itertools.product(*parts), MOST_VARIANTS)
                return tuple(tuple(itertools.chain(*choice)) for choice in choices)
        return ()

    def _from_espeak(self, word: str, following: str) -> Variants:
        if self._language is None:
            return ()
        pair = f"{word} {following}"
        is_clitic = len(word) <= _LONGEST_CLITIC and self._first_phone(following)
        heard = espeak.pronounce([word, following, pair] if is_clitic else [word], self._language)
        said = {text: each.phones for text, each in heard.items()}
        variants = [said[word]]
        if is_clitic:
            joined = said[pair][: -len(said[following])]
            if len(joined) <= len(said[word]) + 1:
                variants.insert(0, joined)
        variants = [variant for variant in variants if variant]
        if self._language.code.startswith("en"):
            variants = english_variants(word, variants, self._first_phone(following), self._language.code)
        return tuple(dict.fromkeys(variants))[:MOST_VARIANTS]

    def _first_phone(self, word: str) -> str:
        phones = espeak.pronounce([word], self._language)[word].phones if word and self._language else ()
        return phones[0].label if phones else ""
