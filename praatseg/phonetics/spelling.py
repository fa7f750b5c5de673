"""The words of a text in ordinary spelling, each from the user's dictionary or else by a guess."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from praatseg.errors import UsageError
from praatseg.phonetics import cmudict
from praatseg.phonetics.alphabets import in_alphabet
from praatseg.phonetics.english import may_be_abbreviation
from praatseg.phonetics.entries import write_sounds
from praatseg.phonetics.guessing import Guesser, cut_from
from praatseg.phonetics.languages import Language
from praatseg.phonetics.normalising import HYPHENS, lower_case, plain_spelling, shortened
from praatseg.phonetics.numbers import is_dotted_ordinal
from praatseg.phonetics.tokens import strip_punctuation
from praatseg.phonetics.transcript import Variants, Word, any_sound, distinct, joined
from praatseg.phonetics.unspaced import split_unspaced

if TYPE_CHECKING:
    from praatseg.phonetics.dictionary import Dictionary

#: A number may have spaces between its thousands. A dash, an ellipsis or a comma between letters parts words.
_TOKEN = re.compile(
    r"(?:(?<=\d)(?:[\xa0\u202f\u2009](?=\d{3}(?!\d))| (?=000(?!\d)))"
    r"|(?!--|\.\.|(?<=[^\W\d]),[^\W\d])[^\s—–…，。、；：！？「」『』《》（）\u0f0d])+"
)
_SPOKEN_SIGNS = "%&"
_MOST_EDGE_MARKS = 3
#: A cut-off word keeps its hyphen, and a drawn-out one its colons.
_KEPT_ENDING = re.compile(f"[{HYPHENS}]|::+")
FROM_DICTIONARY, UNKNOWN, UNKNOWN_SOUND = "dictionary", "unknown", "unknown sound"


class Listing(NamedTuple):
    """A word as a dictionary would list it.

    Attributes:
        spelling: The word.
        sounds: Each pronunciation, with spaces between its phones; none if the word is unknown.
        source: "dictionary", "CMUdict" or "eSpeak"; "" if it is unknown.
        doubt: Why a person should look at it, or "".
    """

    spelling: str
    sounds: tuple[str, ...]
    source: str
    doubt: str


class _Found(NamedTuple):
    """A token's label, and what is looked up for it. Without `listed` variants, they are to be guessed."""

    label: str
    spelling: str
    listed: Variants = ()


class Speller:
    """Reads spelling. All labels come in one alphabet: the one asked for, or else the dictionary's."""

    def __init__(
        self, language: Language | None, dictionary: Dictionary | None, alphabet: str | None
    ) -> None:
        self.language, self.dictionary = language, dictionary
        self._guesser = Guesser(language) if language else None
        self._is_american = language is not None and language.code == "en-us"
        self.alphabet = alphabet or (dictionary.alphabet if dictionary else "ipa")
        if self.alphabet == "arpabet" and language and language.code != "en-us":
            if dictionary is None:
                raise UsageError("ARPAbet has only the sounds of `language=en-us`, so leave out `alphabet=`.")
            self.alphabet = "ipa"
        self._kept = {*(dictionary.punctuation if dictionary else ()), *(_SPOKEN_SIGNS if language else "")}
        if "'" in self._kept:
            self._kept |= {"’", "‘"}
        self._found: dict[tuple[str, bool], list[_Found]] = {}
        self._guessed: dict[tuple[str, str], Variants] = {}
        self._used: Counter[_Found] = Counter()

    def words(self, text: str) -> Iterator[Word]:
        """The words of a running text that has no comments in it."""
        tokens = [token for token in _TOKEN.findall(text) if self._trim(token)]
        # In a text that is all capitals, they do not mark abbreviations.
        in_capitals = self.language is not None and len(tokens) > 1 and text.isupper()
        found: list[tuple[_Found, bool]] = []
        for token in tokens:
            if (token, in_capitals) not in self._found:
                self._found[token, in_capitals] = self._find(token, in_capitals)
            found += [(each, False) for each in self._found[token, in_capitals]]
            if found and not token.endswith(found[-1][0].label):
                found[-1] = found[-1][0], True
        if self._guesser:
            self._guesser.prepare({each.spelling: None for each, _ in found if not each.listed})
        for (each, ends_phrase), after in itertools.zip_longest(found, [each for each, _ in found[1:]]):
            self._used[each] += 1
            variants = each.listed or self._guess(each.spelling, None if ends_phrase else after)
            yield Word(each.label, variants) if variants else any_sound(each.label)

    def tally(self) -> Iterator[tuple[str, Variants, str, int]]:
        """Each word that was read so far: its label, its variants, the doubt of a guess, and its count."""
        for found, count in self._used.items():
            guess = self._guesser.alone(found.spelling) if self._guesser and not found.listed else None
            yield found.label, guess.variants if guess else found.listed, guess.doubt if guess else "", count

    def listings(self) -> Counter[Listing]:
        """Each word that was read so far, with the number of times."""
        counts: Counter[Listing] = Counter()
        for found, count in self._used.items():
            counts[self._listing(found)] += count
        return counts

    def _listing(self, found: _Found) -> Listing:
        if found.listed or not self._guesser:
            variants, source, doubt = found.listed, FROM_DICTIONARY, ""
            sounds = tuple(write_sounds(variant, self.alphabet) for variant in variants)
        else:
            variants, source, doubt = self._guesser.alone(found.spelling)
            sounds = self._guessed_sounds(found.spelling)
        if not variants:
            return Listing(found.spelling, (), "", UNKNOWN)
        is_named = all(phone.ipa for phone in variants[0])
        return Listing(found.spelling, sounds, source, doubt if is_named else UNKNOWN_SOUND)

    def _guessed_sounds(self, spelling: str) -> tuple[str, ...]:
        variants = self._converted(self._guesser.anywhere(spelling), "ipa") if self._guesser else ()
        return tuple(dict.fromkeys(write_sounds(variant, self.alphabet) for variant in variants))

    def _converted(self, variants: Variants, alphabet: str) -> Variants:
        return distinct(in_alphabet(variant, alphabet, self.alphabet) for variant in variants)

    def _guess(self, spelling: str, after: _Found | None) -> Variants:
        if self._guesser is None:
            return (
                cut_from(spelling, after.spelling, after.listed) if after and spelling[-1] in HYPHENS else ()
            )
        key = (spelling, after.spelling if after else "")
        if key not in self._guessed:
            self._guessed[key] = self._converted(self._guesser.before(*key), "ipa")
        return self._guessed[key]

    def _trim(self, token: str) -> str:
        """The word without the punctuation round it."""
        word = strip_punctuation(token, self._kept)
        before, _, after = token.partition(word or token)
        if word and (ending := _KEPT_ENDING.match(after)):
            return word + ending[0]
        if (
            self._is_american
            and not before
            and word[1:].lower().endswith("in")
            and after.startswith(("'", "’"))
        ):
            return word + after[0]
        if self._is_american and before.endswith(("'", "’")):
            return before[-1] + word if cmudict.look_up(f"'{word}") and "'" not in after else word
        return word

    def _find(self, token: str, in_capitals: bool) -> list[_Found]:
        """The token's word, or its several words in a script that has no spaces."""
        label = spelling = self._trim(token)
        if self.language and is_dotted_ordinal(token, self.language):
            spelling = token
        if self.language and in_capitals and not (self._is_american and may_be_abbreviation(spelling)):
            spelling = lower_case(spelling, self.language.family)
        dictionary = self.dictionary
        if dictionary is None:
            return [_Found(label, spelling)]
        # The dictionary may list the word with some of its punctuation, as in `'em` or `etc.`.
        for form in _with_punctuation(token, label):
            if not dictionary.is_letter_table and dictionary.look_up(form):
                return [_Found(form.rstrip("."), form, self._listed(form))]
        if dictionary.is_letter_table:
            spelled = dictionary.look_up(label) or dictionary.spell(
                label, completely=self.language is not None
            )
            return [
                _Found(label, label if spelled else spelling, self._converted(spelled, dictionary.alphabet))
            ]
        plain = plain_spelling(spelling)
        forms = [spelling, plain, *shortened(plain)]
        if self.language is None and re.search("(?i)[aeiouy]|[^\0-\x7f]", plain.rstrip(HYPHENS)):
            forms.append(plain.rstrip(HYPHENS))
        if listed := next((form for form in forms if form and dictionary.look_up(form)), None):
            return [_Found(label, spelling, self._listed(listed))]
        if len(parts := split_unspaced(label, lambda part: bool(dictionary.look_up(part)))) > 1:
            return [found for part in parts if self._trim(part) for found in self._find(part, in_capitals)]
        return [_Found(label, spelling, () if label[-1] in HYPHENS else self._compound(plain))]

    def _listed(self, spelling: str) -> Variants:
        """The dictionary's variants; none for a guess of ours that nobody changed, which is made afresh."""
        assert self.dictionary is not None
        entries = self.dictionary.entries(spelling)
        if self._guesser and all(entry.is_guess for entry in entries):
            guessed = {sounds for entry in entries for sounds in self._guessed_sounds(entry.spelling)}
            if guessed == {" ".join(entry.sounds.split()) for entry in entries}:
                return ()
        return self._converted(self.dictionary.look_up(spelling), self.dictionary.alphabet)

    def _compound(self, word: str) -> Variants:
        """A compound or a clitic group, such as `well-known` or `l'eau`, whose parts are listed."""
        for pattern in (rf"[^{HYPHENS}/_]+", r"[^-'’]+['’]?", r"['’]?[^-'’]+"):
            if variants := joined([self._listed(part) for part in re.findall(pattern, word)]):
                return variants
        return ()


def _with_punctuation(token: str, word: str) -> list[str]:
    """The word with some of the marks round it in the token, the longest form first."""
    before, _, after = token.partition(word)
    starts = [before[len(before) - n :] for n in range(min(len(before), _MOST_EDGE_MARKS) + 1)]
    ends = [after[:n] for n in range(min(len(after), _MOST_EDGE_MARKS) + 1)]
    return sorted(
        (start + word + end for start in starts for end in ends if start or end), key=len, reverse=True
    )
