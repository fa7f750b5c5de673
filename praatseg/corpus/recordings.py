"""Reunites sounds with their labels, also where `segment` and `align` wrote those to another folder."""

from __future__ import annotations

import contextlib
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from praatseg.audio.source import Source
from praatseg.core.files import PathLike, as_paths
from praatseg.core.messages import collect_warnings, listed, warn
from praatseg.core.namesakes import SOUND_EXTENSIONS, sound_beside
from praatseg.core.spans import Span
from praatseg.core.tiers import TextGrid, Tier
from praatseg.corpus.finding import find_sounds
from praatseg.corpus.label_files import LabelFiles, label_files, noting_failure
from praatseg.corpus.nearby import NearbySounds, output_folders, same_duration
from praatseg.corpus.pairing import pair_names
from praatseg.errors import LabelError
from praatseg.labels.checked import is_checked
from praatseg.labels.formats import LABEL_EXTENSIONS, SHARED_EXTENSIONS
from praatseg.labels.io import NotLabels
from praatseg.labels.select import holds_longer_units, is_automatic, is_empty, is_refined, main_tier

#: Seconds by which a last phone may outlast its sound, as it does after rounding or a codec's trimming.
_OVERHANG = 0.25


class Selection(NamedTuple):
    """A tier, and the file that it is from."""

    path: Path
    grid: TextGrid
    tier: Tier
    checked: bool


@dataclass(eq=False)
class Recording:
    """A sound and its labels, either of which may be missing."""

    #: The path without extension, below the folder that holds all the recordings.
    name: str
    sound: Path | None
    #: Those in the places that the user named come first.
    labels: tuple[LabelFiles, ...]
    #: The label file in an output folder.
    output: Path | None = None

    def select(
        self, name: str | None = None, pick: Callable[[TextGrid], Tier] = main_tier
    ) -> Selection | None:
        """The tier called `name`, else the best that `pick` finds; None if there are only transcripts.

        Checked tiers are best, then phones before words, then refined, the user's own, and automatic ones.
        """
        found: list[Selection] = []
        errors = []
        for files in self.labels:
            with contextlib.suppress(NotLabels):
                for path, grid in files.read():
                    try:
                        tier = pick(grid) if name is None else grid.tier(name)
                        found.append(Selection(path, grid, tier, is_checked(grid, tier.name)))
                    except LabelError as error:
                        errors.append(type(error)(f"{files.place}: {error}"))
                        continue
                    if name is not None or not (is_automatic(tier.name) or holds_longer_units(tier)):
                        break
        if errors and not found:
            raise errors[0]
        return min(found, key=_rank, default=None) if len(found) != 1 else found[0]


def _rank(selection: Selection) -> tuple[bool, ...]:
    tier = selection.tier
    lacks_phones = is_empty(tier), holds_longer_units(tier)
    return *lacks_phones, not selection.checked, not is_refined(tier.name), is_automatic(tier.name)


def find_recordings(
    inputs: Iterable[PathLike] | PathLike,
    problems: list[str],
    *,
    encoding: str | None = None,
    search_nearby: bool = True,
    search_sounds: bool = True,
) -> list[Recording]:
    """The recordings in folders and files, in order of name. What cannot be read is added to `problems`.

    With `search_nearby`, sounds gain the labels in a `praatseg-out` that was not named, and labels gain a
    sound from the folders around theirs, unless `search_sounds` is False.
    """
    places = list(dict.fromkeys(as_paths(inputs)))
    by_place = _in_places(places, problems, encoding)
    for own in by_place.values():
        if loose := [one for one in own if not one.sound]:
            others = [one for other in by_place.values() if other is not own for one in other if one.sound]
            for recording, partner in _pairs(others, loose):
                # Two speakers' folders may hold the same names.
                if (
                    not recording.labels
                    or recording.labels[0].doubtful
                    or _fits(recording, partner) is not False
                ):
                    _attach(recording, partner, first=True)
    recordings = [one for own in by_place.values() for one in own if one.sound or one.labels]
    folders = list(dict.fromkeys(_absolute(place if place.is_dir() else place.parent) for place in places))
    # To name a label file is to ask for that file, and not for later output.
    named = set(places)
    by_sound = [
        one for one in recordings if one.sound in named or not one.labels or one.labels[0].path not in named
    ]
    if search_nearby:
        _add_outputs(by_sound, folders, encoding)
    if search_nearby and search_sounds:
        _add_sounds(recordings, folders)
    _shorten_names(recordings, folders)
    return sorted(recordings, key=lambda recording: recording.name)


def _shorten_names(recordings: Sequence[Recording], folders: Sequence[Path]) -> None:
    """From absolute paths to those below the one folder that holds all `folders` in use."""
    own = {Path(one.name).parent for one in recordings}
    used = {above for folder in own for above in (folder, *folder.parents)}.intersection(folders)
    with contextlib.suppress(ValueError):  # none, or on different drives
        top = os.path.commonpath(list(used))
        for recording in recordings:
            recording.name = Path(os.path.relpath(recording.name, top)).as_posix()


def check_labels_fit(phones: Sequence[Span], source: Source) -> None:
    """Raise LabelError if some of the rising `phones` lie outside the sound, which then cannot be its own."""
    if phones and (phones[0][0] < source.start - _OVERHANG or phones[-1][1] > source.end + _OVERHANG):
        raise LabelError(f"{source.name}: its labels go on after the sound has ended. Are they its own?")


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 - resolve() would follow links out of the folder


def _in_places(
    places: Sequence[Path], problems: list[str], encoding: str | None
) -> dict[Path | None, list[Recording]]:
    """The recordings of each folder and, under None, of the files. Names are absolute for now."""
    found: dict[Path | None, list[Recording]] = defaultdict(list)
    seen: set[str] = set()
    # `folder/*` names a sound, its labels and its transcript: the first stands for them all.
    kinds = (LABEL_EXTENSIONS, SHARED_EXTENSIONS)
    for place in sorted(
        places, key=lambda one: [not one.is_dir(), *(one.suffix.lower() in kind for kind in kinds)]
    ):
        with noting_failure(problems, place):
            read = _in_folder if place.is_dir() else _in_file
            own = [one for one in read(place, problems, encoding) if one.name not in seen]
            seen.update(one.name for one in own)
            found[place if place.is_dir() else None] += own
    return found


def _in_folder(folder: Path, problems: list[str], encoding: str | None) -> list[Recording]:
    top = _absolute(folder)
    sounds: dict[str, Recording] = {}
    for path, relative in find_sounds(folder):
        name = (top / relative.with_suffix("")).as_posix()
        if sounds.setdefault(name, Recording(name, path, ())).sound != path:
            warn(f"{path}: left out, since {sounds[name].sound} has the same name.")
    labels = _without_sounds(top, label_files(folder, problems, encoding=encoding))
    for recording, partner in _pairs(list(sounds.values()), labels):
        recording.labels, partner.labels = partner.labels, ()
    # The folder may hold an output folder of any name.
    outputs = [one for one in labels if sounds and one.labels and _is_output(one.labels[0])]
    for recording, partner in _pairs(list(sounds.values()), outputs):
        _attach(recording, partner)
    return [*sounds.values(), *(one for one in labels if one.labels)]


def _is_output(files: LabelFiles) -> bool:
    with contextlib.suppress(LabelError, MemoryError):
        return not files.doubtful and files.choose(lambda grid: any(map(is_automatic, grid.names)))
    return False


def _attach(recording: Recording, output: Recording, *, first: bool = False) -> None:
    """Move the labels of `output` to `recording`."""
    recording.labels = output.labels + recording.labels if first else recording.labels + output.labels
    recording.output = recording.output or output.labels[0].path
    output.labels = ()


def _in_file(path: Path, problems: list[str], encoding: str | None) -> list[Recording]:
    if path.suffix.lower() not in LABEL_EXTENSIONS and path.is_file():
        beside = LabelFiles.beside(path, encoding)
        if path.suffix.lower() in SOUND_EXTENSIONS or beside:
            return [Recording(_absolute(path).with_suffix("").as_posix(), path, (beside,) if beside else ())]
    recordings = _without_sounds(_absolute(path.parent), label_files(path, problems, encoding=encoding))
    for recording in recordings:
        recording.sound = sound_beside(path.parent / f"{recording.labels[0].name}.lab")
    return recordings


def _without_sounds(top: Path, labels: Iterable[LabelFiles]) -> list[Recording]:
    return [Recording((top / files.name).as_posix(), None, (files,)) for files in labels]


def _pairs(first: Sequence[Recording], second: Sequence[Recording]) -> list[tuple[Recording, Recording]]:
    pairs = pair_names([one.name for one in first], [one.name for one in second])
    return [(first[one], second[other]) for one, other in pairs.items()]


def _fits(recording: Recording, partner: Recording) -> bool | None:
    assert recording.sound is not None
    return same_duration(recording.sound, partner.labels[0])


def _add_outputs(recordings: Sequence[Recording], folders: Sequence[Path], encoding: str | None) -> None:
    sounding = [one for one in recordings if one.sound]
    held = {os.path.realpath(files.path) for one in recordings for files in one.labels}
    for output in output_folders(folders) if sounding else ():
        with collect_warnings():  # it may be about another corpus
            labels = label_files(_shortest(output), [], encoding=encoding)
        new = (files for files in labels if os.path.realpath(files.path) not in held)
        pairs = _pairs(sounding, _without_sounds(output, new))
        fits = [_fits(*pair) for pair in pairs]
        if fits.count(False) > fits.count(True):
            continue
        if earlier := next((one.output for one, _ in pairs if one.output), None):
            warn(f"{earlier} has a namesake in {_shortest(output)}. A checked file is used, else the first.")
        for (recording, partner), fit in zip(pairs, fits, strict=True):
            if fit is False:
                warn(f"{partner.labels[0].path}: not used, since it is not as long as {recording.sound}.")
            else:
                _attach(recording, partner)


def _add_sounds(recordings: Sequence[Recording], folders: Sequence[Path]) -> None:
    loose = [one for one in recordings if not one.sound and not one.labels[0].doubtful]
    if not loose:
        return
    index = NearbySounds(folders, taken={_absolute(one.sound) for one in recordings if one.sound})
    for recording in loose:
        if sound := index.sound_of(recording.name, recording.labels[0]):
            recording.sound, recording.output = _shortest(sound), recording.labels[0].path
    if used := dict.fromkeys(one.sound.parent for one in loose if one.sound):
        warn(f"Taking the sounds from {listed(used)}, which have the labels' names and durations.")


def _shortest(path: Path) -> Path:
    """An absolute path as the user would type it."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
