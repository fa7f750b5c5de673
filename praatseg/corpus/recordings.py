"""Reunites sounds with their labels, also where `segment` and `align` wrote those to another folder."""

from __future__ import annotations

import contextlib
import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from praatseg.audio.source import Source
from praatseg.core.files import PathLike, as_paths
from praatseg.core.messages import collect_warnings, listed, warn
from praatseg.core.namesakes import SOUND_EXTENSIONS, sound_beside
from praatseg.core.spans import Span
from praatseg.corpus.finding import find_sounds
from praatseg.corpus.label_files import LabelFiles, label_files, noting_failure
from praatseg.corpus.nearby import NearbySounds, output_folders, same_duration
from praatseg.corpus.pairing import pair_names
from praatseg.errors import LabelError
from praatseg.labels.formats import LABEL_EXTENSIONS, SHARED_EXTENSIONS
from praatseg.labels.groups import TierGroup
from praatseg.labels.io import NotLabels
from praatseg.labels.origins import read_origins, resolved_path

#: Seconds by which a last phone may outlast its sound, as it does after rounding or a codec's trimming.
_OVERHANG = 0.25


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

    @cached_property
    def groups(self) -> list[TierGroup]:
        """The groups of tiers in all its label files; none if those are only transcripts."""
        found: list[TierGroup] = []
        for files in self.labels:
            with contextlib.suppress(NotLabels):
                found += files.tier_groups()
        # An output's copy of a person's tier adds nothing, unless it has been corrected or checked there.
        originals = {group.name for group in found if not group.is_copy}
        return [
            one for one in found if not one.is_copy or one.edited or one.checked or one.name not in originals
        ]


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
    for place in sorted(places, key=_sounds_first):
        with noting_failure(problems, place):
            read = _in_folder if place.is_dir() else _in_file
            own = [one for one in read(place, problems, encoding) if one.name not in seen]
            seen.update(one.name for one in own)
            found[place if place.is_dir() else None] += own
    return found


def _sounds_first(place: Path) -> tuple[bool, ...]:
    suffix = place.suffix.lower()
    return (
        not place.is_dir(),
        suffix not in SOUND_EXTENSIONS,
        suffix not in LABEL_EXTENSIONS,
        suffix in SHARED_EXTENSIONS,
    )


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
        return not files.doubtful and any(group.made_by for group in files.tier_groups())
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
    # Labels that were made for this very file stay with it if it is replaced, and are then found stale.
    if _recorded_sound(partner.labels[0]) == _absolute(recording.sound):
        return True
    return same_duration(recording.sound, partner.labels[0])


def _recorded_sound(labels: LabelFiles) -> Path | None:
    with collect_warnings():
        stored = read_origins(labels.path).sound
    return resolved_path(stored, _absolute(labels.path)) if stored else None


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
    taken = {_absolute(one.sound) for one in recordings if one.sound}
    nearby = cache(lambda: NearbySounds(folders, taken))
    for recording in loose:
        recorded = _recorded_sound(recording.labels[0])
        is_free = recorded is not None and recorded not in taken and recorded.is_file()
        if sound := recorded if is_free else nearby().sound_of(recording.name, recording.labels[0]):
            recording.sound, recording.output = _shortest(sound), recording.labels[0].path
    if used := dict.fromkeys(one.sound.parent for one in loose if one.sound):
        warn(f"Taking the sounds from {listed(used)}, which the labels belong to.")


def _shortest(path: Path) -> Path:
    """An absolute path as the user would type it."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
