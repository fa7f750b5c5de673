"""Finds sounds and label files in folders. What looks like one and is passed over gets a warning."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from praatseg.audio.signatures import looks_like_sound, read_head
from praatseg.audio.wav_copy import is_wav_copy
from praatseg.core.files import PARTIAL_SUFFIX, PathLike, as_paths
from praatseg.core.messages import explain_os_error, listed, warn
from praatseg.core.namesakes import FFMPEG_SOUNDS, NATIVE_SOUNDS, SOUND_EXTENSIONS, folded, namesakes
from praatseg.errors import AudioError
from praatseg.labels.formats import LABEL_EXTENSIONS
from praatseg.labels.origins import ORIGIN_SUFFIX

DEFAULT_OUTPUT = "praatseg-out"
#: Headerless sound, dictation machines' formats and editors' projects.
_OTHER_SOUNDS = (
    *(".raw", ".pcm", ".gsm", ".ul", ".al", ".vox", ".voc", ".nsp", ".ds2", ".msv", ".dvf", ".ra", ".rm"),
    *(".dv", ".aup", ".aup3", ".sound"),
)
_OTHER_LABELS = (
    *(".trs", ".exb", ".xra", ".flextext", ".rttm", ".stm", ".lbl", ".label"),
    *(".labels", ".seg", ".phs", ".intervaltier", ".texttier", ".xls", ".ods"),
)
_LABEL_SIGNATURE = re.compile(
    rb'"TextGrid"|\x08TextGrid|Praat chronological|<ANNOTATION_DOCUMENT|#!MLF!#|LHD:\s+Partitur'
)
_CONFLICT_COPY = re.compile(r" \(conflict \d+\)\.TextGrid$")
_KNOWN_EXTENSIONS = frozenset((*SOUND_EXTENSIONS, *LABEL_EXTENSIONS))


class Found(NamedTuple):
    """`relative` is the file's place in an output folder that mirrors the input."""

    path: Path
    relative: Path


def find_sounds(inputs: Iterable[PathLike] | PathLike, *, skip: PathLike | None = None) -> list[Found]:
    """Named files, even missing ones, and the sounds in named folders. `skip` is the output folder.

    A video or M4A gives way to a WAV of its name, and so do the labels and texts that `folder/*` names.
    """
    found = _find(as_paths(inputs), SOUND_EXTENSIONS, skip, _resembles_sound, "a recording")
    sounds: dict[tuple[Path, str], list[Path]] = defaultdict(list)
    for path, _ in found:
        if path.suffix.lower() in SOUND_EXTENSIONS:
            sounds[path.parent, folded(path.stem)].append(path)
    kept, superseded = [], []
    for each in found:
        suffix, group = each.path.suffix.lower(), sounds.get((each.path.parent, folded(each.path.stem)), [])
        native = [path for path in group if path.suffix.lower() in NATIVE_SOUNDS]
        if suffix in FFMPEG_SOUNDS and native:
            superseded += [] if is_wav_copy(native[0], of=each.path) else [each.path]
        elif suffix in SOUND_EXTENSIONS or not group or _resembles_sound(each.path):
            kept.append(each)
    if superseded:
        warn(f"{listed(superseded)}: passed over for the sound of the same name. Rename it to use both.")
    return kept


def find_labels(
    inputs: Iterable[PathLike] | PathLike,
    *,
    skip: PathLike | None = None,
    extensions: Collection[str] = LABEL_EXTENSIONS,
) -> list[Found]:
    """Named files, even missing ones, and the files in named folders that have a label extension."""
    paths = as_paths(inputs)
    found = _find(paths, extensions, skip, _resembles_labels, "a label file")
    conflicts = {path for path, _ in found if _CONFLICT_COPY.search(path.name)}.difference(paths)
    if conflicts:
        warn(
            f"{listed(sorted(conflicts))}: passed over, as a copy from a clash in a review. "
            "Delete it, or give it the name of the TextGrid beside it."
        )
    return [each for each in found if each.path not in conflicts]


def labels_beside(sound: PathLike) -> list[Path]:
    """The label files with the sound's name, TextGrids first."""
    return sorted(namesakes(sound, LABEL_EXTENSIONS), key=lambda path: path.suffix.lower() != ".textgrid")


def _find(
    paths: list[Path],
    extensions: Collection[str],
    skip: PathLike | None,
    resembles: Callable[[Path], bool],
    kind: str,
) -> list[Found]:
    several_folders = sum(path.is_dir() for path in paths) > 1
    found: dict[str, Found] = {}
    others: dict[str, Path] = {}
    for path in paths:
        if not path.is_dir():
            found.setdefault(str(path.parent.resolve() / path.name), Found(path, Path(path.name)))
            continue
        # Speakers' folders often hold the same names, so each keeps its own.
        top = Path(path.resolve().name if several_folders else "")
        seen = {os.path.realpath(skip)} if skip is not None else set()
        for folder, real, names in _walk(path, seen):
            place = top / folder.relative_to(path)
            for name in names:
                suffix, key = name[name.rfind(".") :].lower(), f"{real}{os.sep}{name}"
                if suffix in extensions and name[0] != ".":
                    found.setdefault(key, Found(folder / name, place / name))
                elif suffix in extensions or (suffix not in _KNOWN_EXTENSIONS and resembles(folder / name)):
                    others[key] = folder / name
    if passed_over := [path for key, path in others.items() if key not in found]:
        warn(
            f"{listed(passed_over)}: passed over. It looks like {kind}, but is hidden or has an extension "
            "that praatseg does not search for. Name it as an input to try it."
        )
    return list(found.values())


def _walk(folder: Path, seen: set[str]) -> Iterator[tuple[Path, str, list[str]]]:
    """Each folder once, even through links, with its real path and its files' names."""
    real = os.path.realpath(folder)
    seen.add(real)
    try:
        with os.scandir(folder) as listing:
            entries = sorted((entry.name, entry.is_dir()) for entry in listing)
    except OSError as error:
        warn(f"{folder}: cannot be searched: {explain_os_error(error)}")
        return
    # macOS keeps a file's attributes in "._NAME", and Office its lock in "~$NAME".
    files = [name for name, is_folder in entries if not (is_folder or name.startswith(("._", "~$")))]
    yield folder, real, [name for name in files if not name.endswith((PARTIAL_SUFFIX, ORIGIN_SUFFIX))]
    for name, is_folder in entries:
        is_wanted = is_folder and name[0] != "." and name not in (DEFAULT_OUTPUT, "__MACOSX")
        if is_wanted and os.path.realpath(folder / name) not in seen:
            yield from _walk(folder / name, seen)


def _resembles_sound(path: Path) -> bool:
    return path.suffix.lower() in _OTHER_SOUNDS or looks_like_sound(_head(path))


def _resembles_labels(path: Path) -> bool:
    if path.suffix.lower() in _OTHER_LABELS:
        return True
    return bool(_LABEL_SIGNATURE.search(_head(path).replace(b"\0", b"")[:100]))  # UTF-16 too


def _head(path: Path) -> bytes:
    try:
        return read_head(path)
    except AudioError:
        return b""
