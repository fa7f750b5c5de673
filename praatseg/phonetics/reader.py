"""Turns transcriptions into words with pronunciations, and counts what it could not read."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from praatseg.core.messages import listed, shown
from praatseg.errors import UsageError, suggest
from praatseg.phonetics.alphabets import check_alphabet, is_noise, label_to_phone, parse_items, parse_word
from praatseg.phonetics.ipa import has_ipa_letters, has_ties
from praatseg.phonetics.languages import find_language
from praatseg.phonetics.spelling import Listing, Speller
from praatseg.phonetics.spelling_notes import spelling_problems
from praatseg.phonetics.tokens import (
    has_phonetic_brackets,
    split_comments,
    strip_punctuation,
)
from praatseg.phonetics.transcript import Phone, Pronunciation, Word, any_sound

if TYPE_CHECKING:
    from praatseg.phonetics.dictionary import Dictionary

SPACES = ("words", "phones")
_WORD_BREAK = re.compile(r"\n|‖|\|(?!\\)|(?<!\S)#(?!\S)")
_PAUSE = re.compile(r"(?<!\S)(h#|pau|sil|sp|SIL|SP|PAU)(?!\S)")
_ENCLOSING = "/[]⟨⟩,;.“”„«»…"
#: Rare in IPA, and common in the Latin spellings.
_SPELLED = re.compile(r"^[A-Z][a-z]|[tscwg]h|ck|qu|ee|oo|ou|[aeo]y|[äöüßéè]")
_LEAST_SPELLED_SHARE = 0.25
_MOST_LISTED = 20
_LEAST_WORDS_FOR_HINT = 8


class Reader:
    """Reads the transcriptions of one corpus. The arguments are those of `praatseg.align`.

    >>> [[phone.label for phone in word.variants[0]] for word in Reader().read("/ˈtʃiːz/ <unk>")]
    [['tʃ', 'iː', 'z'], ['<unk>']]
    """

    def __init__(
        self,
        *,
        alphabet: str | None = None,
        spaces: str | None = None,
        language: str | None = None,
        dictionary: Dictionary | None = None,
    ) -> None:
        self._alphabet = check_alphabet(alphabet or "ipa")
        if spaces is not None and spaces not in SPACES:
            raise UsageError(f"`spaces=` cannot be '{spaces}'. {suggest(str(spaces), SPACES)}")
        self._speller = None
        if language is not None or dictionary is not None:
            if spaces == "phones" or (dictionary is None and self._alphabet == "sampa"):
                option = "`spaces=phones`" if spaces == "phones" else "`alphabet=`"
                raise UsageError(
                    f"With `language=` or `dictionary=` the text is ordinary spelling, so leave out {option}."
                )
            found = None if language is None else find_language(language)
            self._speller = Speller(found, dictionary, alphabet and self._alphabet)
        self._spaces = spaces or ("phones" if self._alphabet == "arpabet" else "words")
        self._may_hint = spaces is None and alphabet is None
        self._uses_ties = self._phonetic_brackets = False
        self._words: dict[str, Word | None] = {}
        self._unknown_symbols: Counter[str] = Counter()
        self._unknown_words: Counter[str] = Counter()
        self._word_lengths: Counter[int] = Counter()
        self._question_marks = 0

    @property
    def reads_spelling(self) -> bool:
        return self._speller is not None

    def learn_conventions(self, texts: Sequence[str]) -> None:
        """Note whether the writer of these texts ties affricates, and puts IPA in square brackets."""
        self._uses_ties = any(map(has_ties, texts))
        self._phonetic_brackets = has_phonetic_brackets(texts)
        self._words.clear()

    def read(self, text: str) -> tuple[Word, ...]:
        """The words and comments of one transcription. Punctuation and pause marks give none."""
        pieces = split_comments(
            text,
            alphabet=None if self._speller else self._alphabet,
            phonetic_brackets=self._phonetic_brackets,
        )
        words: list[Word] = []
        for piece in pieces:
            if piece.is_comment:
                words.append(any_sound(piece.text, is_comment=True))
            elif self._speller:
                words += self._spelled_words(piece.text, self._speller)
            else:
                words += self._phonetic_words(piece.text)
        return tuple(words)

    def read_labels(self, labels: Iterable[str], alphabet: str) -> list[Phone]:
        """The phones of another aligner's tier, one for each label."""
        phones = [label_to_phone(label, alphabet) for label in labels]
        self._count_unknown(phones)
        return phones

    def listings(self) -> Counter[Listing]:
        """Each word of spelling that was read so far, as a dictionary would list it, with its count."""
        return self._speller.listings() if self._speller else Counter()

    def problems(self) -> list[str]:
        """A message for each kind of thing that the texts read so far left in doubt."""
        messages = spelling_problems(self._speller) if self._speller else []
        if self._may_hint and _looks_spelled(self._words):
            messages.append(
                "The text looks like ordinary spelling, and is being read as IPA. "
                "If it is spelling, run again with `language=CODE`. Give `overwrite=True` too."
            )
        if self._unknown_symbols:
            symbols = (f"{_described(s)}, {_times(n)}" for s, n in self._unknown_symbols.most_common())
            advice = "Add them to the `dictionary=`." if self._speller else _ALPHABET_ADVICE
            messages.append(
                f"Unknown symbols are aligned as any sound: {listed(symbols, _MOST_LISTED, separator='; ')}. "
                + advice
            )
        if self._unknown_words:
            words = (f"{shown(word)}, {_times(count)}" for word, count in self._unknown_words.most_common())
            messages.append(
                "Words with no pronunciation are aligned as any sound: "
                f"{listed(words, _MOST_LISTED, separator='; ')}. Add them to a `dictionary=`."
            )
        if self._question_marks:
            messages.append(
                f"'?' (U+003F) before a letter is read as a glottal stop, {_times(self._question_marks)}. "
                "If Excel put it in place of IPA, save the table as .xlsx or as CSV UTF-8."
            )
        total = self._word_lengths.total()
        if self._may_hint and total >= _LEAST_WORDS_FOR_HINT and self._word_lengths[1] > 0.8 * total:
            messages.append("Nearly every word is one phone. If spaces part phones, give `spaces=phones`.")
        return messages

    def _spelled_words(self, text: str, speller: Speller) -> Iterator[Word]:
        for word in speller.words(text):
            if word == any_sound(word.label):
                self._unknown_words[word.label] += 1
            else:
                self._count_unknown(word.variants[0])
            yield word

    def _phonetic_words(self, text: str) -> Iterator[Word]:
        if self._spaces == "phones" or self._alphabet == "arpabet":
            text = _PAUSE.sub("|", text)
        for part in _WORD_BREAK.split(text):
            for token in part.split() if self._spaces == "words" else [" ".join(part.split())]:
                if token not in self._words:
                    self._words[token] = self._parse(token)
                if word := self._words[token]:
                    self._count_unknown(word.variants[0])
                    self._word_lengths[len(word.variants[0])] += self._spaces == "words"
                    yield word

    def _parse(self, token: str) -> Word | None:
        label = token.strip(_ENCLOSING + " ") if self._alphabet == "sampa" else _trim_ipa(token)
        phones: Pronunciation
        if self._spaces == "words":
            phones = parse_word(label, self._alphabet, uses_ties=self._uses_ties)
        else:
            labels = (part.strip("/[],") for part in label.split())
            phones = parse_items(filter(None, labels), self._alphabet)
        return Word(label, (phones,)) if phones else None

    def _count_unknown(self, phones: Iterable[Phone]) -> None:
        for phone in phones:
            if not phone.ipa and not is_noise(phone.label):
                self._unknown_symbols[phone.label] += 1
            self._question_marks += "?" in phone.label and self._alphabet == "ipa" and not self._speller


_ALPHABET_ADVICE = "For ordinary spelling give `language=`; for SAMPA or ARPAbet, `alphabet=`."


def _looks_spelled(tokens: Collection[str]) -> bool:
    if len(tokens) < _LEAST_WORDS_FOR_HINT or any(map(has_ipa_letters, tokens)):
        return False
    return sum(bool(_SPELLED.search(token)) for token in tokens) >= _LEAST_SPELLED_SHARE * len(tokens)


def _trim_ipa(token: str) -> str:
    """Without the slashes, brackets and punctuation round it. `?`, `!` and a trigraph may be sounds."""
    if "\\" in token:
        return token.strip("/[] ")
    return strip_punctuation(token.rstrip("?! "), keep="'’‘:·?!()-=").strip()


def _described(symbol: str) -> str:
    points = " ".join(f"U+{ord(c):04X}" for c in unicodedata.normalize("NFC", symbol)[:4])
    return f"{shown(symbol)} ({points})"


def _times(count: int) -> str:
    return "1 time" if count == 1 else f"{count} times"
