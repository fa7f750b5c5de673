"""Finds the sounds that a table's cell, or a transcript's own name, refers to."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from praatseg.core.namesakes import SOUND_EXTENSIONS, folded

_OWN_EXTENSIONS = frozenset(each[1:] for each in (*SOUND_EXTENSIONS, ".txt", ".lab", ".textgrid"))
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE_LIKE = re.compile(rf"(?:(?:[0-9]{{1,4}}|{'|'.join(_MONTHS)})[a-z]{{0,6}}[-. ]?){{2,3}}")
ISO_DATE = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")


class SoundIndex:
    """Finds the sounds that a table's cell names, with or without extension and folders, in any letter case.

    A row named `cat` is used for both `ann/cat.wav` and `bob/cat.wav`, as when several speakers read one
    list. A name that a spreadsheet has turned into a number or a date is used for the one sound that it fits.
    """

    def __init__(self, sounds: Iterable[Path]) -> None:
        self._by_stem: dict[str, list[tuple[Path, list[str]]]] = defaultdict(list)
        self._by_numbers: dict[tuple[int, ...], set[str]] = defaultdict(set)
        for sound in sounds:
            stem = folded(sound.stem)
            self._by_stem[stem].append((sound, [folded(part) for part in sound.absolute().parts[-2::-1]]))
            if numbers := _numbers(stem):
                self._by_numbers[numbers].add(stem)

    @property
    def stems(self) -> list[str]:
        """The sounds' names, case-folded."""
        return list(self._by_stem)

    def find(self, name: str) -> tuple[list[Path], int]:
        """The sounds, and how many of the name's folders they lie in."""
        path, _, stem = folded(name.strip()).replace("\\", "/").rpartition("/")
        if (stem := self._known(stem)) not in self._by_stem:
            return [], 0
        folders = path.split("/")[::-1] if path else []
        depths = {sound: _shared(folders, own) for sound, own in self._by_stem[stem]}
        deepest = max(depths.values())
        if folders and not deepest and len(depths) > 1:
            return [], 0
        return [sound for sound, depth in depths.items() if depth == deepest], deepest

    def is_guess(self, name: str) -> bool:
        """Whether the name is a date that only resembles the name of the sound that `find` gives."""
        return bool(ISO_DATE.fullmatch(name)) and name not in self._by_stem

    def _known(self, stem: str) -> str:
        if stem in self._by_stem:
            return stem
        bare, _, extension = stem.rpartition(".")
        if extension in _OWN_EXTENSIONS and (stem := bare) in self._by_stem:
            return stem
        if not stem.isascii() and (stem := unicodedata.normalize("NFKC", stem)) in self._by_stem:
            return stem  # full-width letters and digits
        keys: list[tuple[int, ...]] = []
        if self._by_numbers and stem.isdecimal():
            keys = [_numbers(stem)]  # Excel makes 7 of 007
        elif self._by_numbers and (date := ISO_DATE.fullmatch(stem)):
            # Excel makes a date of 5-3-24, of 5-3 and of mar5.
            year, month, day = map(int, date.groups())
            keys = [(year, month, day), (year % 100, month, day), (month, day)]
            keys += [(year, month), (year % 100, month)] * (day == 1)
        stems = {own for key in keys for own in self._by_numbers.get(tuple(sorted(key)), ())}
        return stems.pop() if len(stems) == 1 else stem


def _numbers(stem: str) -> tuple[int, ...]:
    """The numbers in a name that a spreadsheet would take for a number or a date, sorted."""
    if stem.isdecimal():
        return (int(stem),) if len(stem) <= 15 else ()
    parts = re.findall("[0-9]+|[a-z]+", stem) if _DATE_LIKE.fullmatch(stem) else []
    if len(parts) < 2 or not all(part.isdigit() or part[:3] in _MONTHS for part in parts):
        return ()
    return tuple(sorted(int(part) if part.isdigit() else _MONTHS.index(part[:3]) + 1 for part in parts))


def _shared(folders: Sequence[str], others: Sequence[str]) -> int:
    pairs = list(zip(folders, others, strict=False))
    return next((depth for depth, (one, other) in enumerate(pairs) if one != other), len(pairs))
