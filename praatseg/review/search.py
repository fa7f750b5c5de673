"""Finds the tokens of a word or a label in the TextGrids of a review."""

from __future__ import annotations

import functools
import re
import sys
import unicodedata
from array import array
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from praatseg.core.tiers import IntervalTier
from praatseg.errors import LabelError
from praatseg.labels.select import holds_longer_units
from praatseg.review.changes import TierKey, keyed_tiers
from praatseg.review.versions import read_version, revision_of

_STRESS = str.maketrans("", "", "ˈˌ")
_AROUND_A_WORD = re.compile(r"^[^\w\u0300-\u036f]+|[.,;:!?…\"'’”»)\]。，？！]+$")
#: Labels that are shown on each side of a token.
_CONTEXT = 2


class Token(NamedTuple):
    """One place at which the text was found."""

    #: The place of its TextGrid among those that were searched.
    file: int
    tier: TierKey
    start: float
    end: float
    before: str
    label: str
    after: str


class Found(NamedTuple):
    """The tokens, by file and then by time."""

    tokens: list[Token]
    #: False if no label or word is the text, so that the tokens are the labels which contain it.
    is_exact: bool
    #: The places of the TextGrids that could not be read.
    unreadable: list[int]


def find_tokens(textgrids: Sequence[Path], text: str) -> Found:
    """Find a phone, a word or a phrase on all interval tiers. Failing that, find labels that contain it.

    Stress marks do not count. In words, letter case and punctuation do not count either. In phones they do,
    because X-SAMPA's `S` is not `s`.
    """
    exact, partial, unreadable = list[Token](), list[Token](), []
    for file, path in enumerate(textgrids if _plain(text) else ()):
        try:
            tiers = _labelled_tiers(path, revision_of(path))
        except LabelError:
            unreadable.append(file)
            continue
        exact += _tokens(file, tiers, functools.partial(_matches, text))
        if not exact:
            partial += _tokens(file, tiers, functools.partial(_containing, text))
    return Found(exact or partial, bool(exact), unreadable)


#: Gives the first and the last index of each match among a tier's labels, which are words or else phones.
_Finder = Callable[[Sequence[str], bool], Iterator[tuple[int, int]]]


class _Labelled(NamedTuple):
    """The labelled intervals of a tier, in a form that takes about a megabyte for an hour of phones."""

    key: TierKey
    are_words: bool
    starts: Sequence[float]
    ends: Sequence[float]
    labels: Sequence[str]


@functools.lru_cache(maxsize=20_000)
def _labelled_tiers(path: Path, revision: str) -> list[_Labelled]:
    tiers = []
    for key, tier in keyed_tiers(read_version(path).grid).items():
        if isinstance(tier, IntervalTier) and tier.labelled:
            starts, ends, labels = zip(*tier.labelled, strict=True)
            times = array("d", starts), array("d", ends)
            tiers.append(_Labelled(key, holds_longer_units(tier), *times, list(map(sys.intern, labels))))
    return tiers


def _tokens(file: int, tiers: list[_Labelled], finder: _Finder) -> list[Token]:
    tokens = []
    for key, are_words, starts, ends, labels in tiers:
        for first, last in finder(labels, are_words):
            before, after = labels[max(0, first - _CONTEXT) : first], labels[last + 1 : last + 1 + _CONTEXT]
            texts = map(" ".join, (before, labels[first : last + 1], after))
            tokens.append(Token(file, key, starts[first], ends[last], *texts))
    return sorted(tokens, key=lambda token: token.start)


def _matches(text: str, labels: Sequence[str], are_words: bool) -> Iterator[tuple[int, int]]:
    """A phrase may lie within one label, or run over several."""
    units = {label: _units(label, are_words) for label in set(labels)}
    wanted = _units(text, are_words)
    if not wanted or not any(wanted[0] in each for each in units.values()):
        return
    spoken = [unit for label in labels for unit in units[label]]
    owners = [index for index, label in enumerate(labels) for _ in units[label]]
    starts = (at for at, unit in enumerate(spoken) if unit == wanted[0])
    matches = (at for at in starts if spoken[at : at + len(wanted)] == wanted)
    yield from dict.fromkeys((owners[at], owners[at + len(wanted) - 1]) for at in matches)


def _containing(text: str, labels: Sequence[str], are_words: bool) -> Iterator[tuple[int, int]]:
    wanted = _plain(text).casefold()
    holders = {label for label in set(labels) if wanted in _plain(label).casefold()}
    return ((index, index) for index, label in enumerate(labels) if label in holders)


def _units(label: str, are_words: bool) -> list[str]:
    """The words or phones of a label, in the form in which they are compared."""
    if not are_words:
        return _plain(label).split()
    return [_AROUND_A_WORD.sub("", word) or word for word in _plain(label).casefold().split()]


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text).translate(_STRESS).replace("’", "'").strip()
