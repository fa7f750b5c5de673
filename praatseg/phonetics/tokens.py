"""Splits a transcription into its words and comments, as typed."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from praatseg.phonetics.ipa import has_ipa_letters

_BRACKETED = r"\[[^\[\]\n]*\]|\(\([^()\n]*\)\)"
_COMMENTS = re.compile(
    rf"({_BRACKETED}|<[^<>\n]*>|\{{[^{{}}\n]*\}}|\([\w .,:]*\)|(?<!\S)(?:[xX]{{3,}}|\?{{3,}})(?!\S))"
)
#: SAMPA has braces and angle brackets among its symbols.
_SAMPA_COMMENTS = re.compile(rf"({_BRACKETED}|(?<!\S)<[\w: ]{{2,}}>(?!\S))")
_NOTE = re.compile(
    r"\b(laugh\w*|cough\w*|nois[ey]\w*|breath\w*|sigh\w*|sniff\w*|inaudible|unintelligible|unclear|unk|music"
    r"|applause|crosstalk|overlap\w*|hesitation|throat|smack|click|silence|pause)\b",
    re.IGNORECASE,
)
_PAUSE = re.compile(r"\W*(sil|sp|p|pau|pause|silence|eps)\W*", re.IGNORECASE)
_INVISIBLE = re.compile("[\ufeff\u200e\u200f\u202a-\u202e\u2060\u00ad\x00-\x08]")


class Piece(NamedTuple):
    """A comment, or the text between comments."""

    text: str
    is_comment: bool = False


def split_comments(text: str, *, alphabet: str | None, phonetic_brackets: bool = False) -> Iterator[Piece]:
    """The comments and the text between them. Marks of pauses and times, such as `(0.5)`, are dropped.

    Args:
        text: A transcription.
        alphabet: Its phonetic alphabet; None for ordinary spelling.
        phonetic_brackets: The writer puts transcriptions in square brackets.
    """
    pattern = _SAMPA_COMMENTS if alphabet == "sampa" else _COMMENTS
    speech = ""
    for number, part in enumerate(pattern.split(_INVISIBLE.sub("", text).replace("\u200b", " "))):
        if number % 2 == 0 or _is_speech(part, alphabet, phonetic_brackets):
            speech += part
            continue
        yield Piece(speech)
        speech = ""
        if part[0] == "?" or (any(map(str.isalpha, part)) and not _PAUSE.fullmatch(part)):
            yield Piece(part, is_comment=True)
    yield Piece(speech)


def _is_speech(bracketed: str, alphabet: str | None, phonetic_brackets: bool) -> bool:
    if _NOTE.search(bracketed) or not any(map(str.isalpha, bracketed)):
        return alphabet is None and bool(re.fullmatch(r"\(\d\d+\)", bracketed))
    if bracketed[0] == "[":
        return alphabet is not None and (phonetic_brackets or has_ipa_letters(bracketed))
    return bracketed[0] == "(" and bracketed[1] != "("


def has_phonetic_brackets(texts: Iterable[str]) -> bool:
    """Whether most of the texts are wholly in square brackets, as phoneticians write IPA."""
    rests = [re.sub(r"\[[^\[\]]*\]", "", text) for text in texts if text.strip() and not _NOTE.search(text)]
    return 2 * sum(not any(map(str.isalpha, rest)) for rest in rests) > len(rests)


def strip_punctuation(token: str, keep: Iterable[str] = ()) -> str:
    """The token without punctuation at its ends, but for the characters in `keep`."""
    marks = {c for c in token if unicodedata.category(c)[0] == "P" or c in "<>|~=+^"} - {*keep}
    return token.strip("".join(marks))
