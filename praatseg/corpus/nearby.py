"""Looks for output and sounds in folders that the user did not name, by name and duration."""

from __future__ import annotations

import contextlib
import os
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path

from praatseg.audio.io import sound_info
from praatseg.core.messages import collect_warnings
from praatseg.core.namesakes import SOUND_EXTENSIONS, folded
from praatseg.corpus.finding import DEFAULT_OUTPUT
from praatseg.corpus.label_files import LabelFiles
from praatseg.errors import PraatsegError

#: Seconds. Our tiers end with their sound, but for a format's rounding.
_SAME_DURATION = 0.002
#: The search for sounds goes this many folders down, and gives up after this many: it may start at home.
_SEARCH_DEPTH, _SEARCH_FOLDERS = 5, 5000


def output_folders(folders: Sequence[Path]) -> list[Path]:
    """Each `praatseg-out` inside, beside or above the absolute `folders`, or in the current folder."""
    found: dict[str, Path] = {}
    for place in (*(above for folder in folders for above in (folder, *folder.parents[:2])), Path.cwd()):
        if os.path.isdir(output := place / DEFAULT_OUTPUT):  # noqa: PTH112 - Path.is_dir raises without access
            found.setdefault(os.path.realpath(output), output)
    return list(found.values())


class NearbySounds:
    """The sounds below the parents of the absolute `folders` or the current folder, but for `taken`."""

    def __init__(self, folders: Sequence[Path], taken: set[Path]) -> None:
        self._by_stem = defaultdict(list)
        for sound in _sounds_below([*(folder.parent for folder in folders), Path.cwd()]):
            if sound not in taken:
                self._by_stem[folded(sound.stem)].append(sound)

    def sound_of(self, name: str, labels: LabelFiles) -> Path | None:
        """Of the sounds as long as `labels`, the one whose path ends most like `name`."""
        parts = folded(name).split("/")[::-1]

        def rank(sound: Path) -> tuple[int, int]:
            pairs = zip(parts, folded(sound.with_suffix("").as_posix()).split("/")[::-1], strict=False)
            shared = len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
            return -shared, SOUND_EXTENSIONS.index(sound.suffix.lower())

        namesakes = sorted(self._by_stem[parts[0]], key=rank)
        return next((sound for sound in namesakes if same_duration(sound, labels)), None)


def _sounds_below(roots: Sequence[Path]) -> Iterator[Path]:
    """Breadth first, so that the nearest are found before the search gives up."""
    waiting, seen = deque((root, 0) for root in roots), set[Path]()
    while waiting and len(seen) < _SEARCH_FOLDERS:
        folder, depth = waiting.popleft()
        if folder in seen or depth > _SEARCH_DEPTH:
            continue
        seen.add(folder)
        with contextlib.suppress(OSError), os.scandir(folder) as listing:
            for entry in sorted(listing, key=lambda entry: entry.name):
                if entry.name.startswith("."):
                    continue
                if entry.is_dir():
                    waiting.append((Path(entry), depth + 1))
                elif entry.name[entry.name.rfind(".") :].lower() in SOUND_EXTENSIONS:
                    yield Path(entry)


def same_duration(sound: Path, labels: LabelFiles) -> bool | None:
    """Whether a tier ends with the sound; None if either is unreadable, which is reported on use."""
    try:
        with collect_warnings():
            end = sound_info(sound).end
        return labels.choose(lambda grid: any(abs(tier.end - end) <= _SAME_DURATION for tier in grid.tiers))
    except (PraatsegError, MemoryError):
        return None
