"""The recordings that are open: those of a folder, else the uploads, else the demo."""

from __future__ import annotations

import hashlib
import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from praatseg.api.files import DEMO_IPA, LABEL_EXTENSIONS, TEXT_FILE_EXTENSIONS, demo_files, is_for_one_sound
from praatseg.api.review import (
    LabelFiles,
    Recording,
    ReviewFile,
    WatchedRecording,
    find_reviewable,
    review_file,
    stale_messages,
    stamp,
    transcripts_beside,
)
from praatseg.core.messages import Message, as_warnings, collect_warnings
from praatseg.core.namesakes import SOUND_EXTENSIONS, folded
from praatseg_dashboard.state.store import Store

#: In a larger corpus, the stale tiers of the rest are named by the table, and redone by Get tiers.
_MOST_WATCHED = 200


@dataclass(eq=False, kw_only=True)
class LibraryItem(WatchedRecording):
    #: How a command names the sound.
    typed: str
    review: ReviewFile

    @property
    def id(self) -> str:
        return hashlib.sha256(os.fsencode(self.sound.absolute())).hexdigest()[:20]


class Library:
    def __init__(self, store: Store) -> None:
        self._store = store
        #: The folders and files that the user opened; none for the uploads or the demo.
        self.inputs: tuple[Path, ...] = ()
        self.is_demo = True
        self.recordings: dict[str, LibraryItem] = {}
        #: What the search for files had to say.
        self.notes: list[Message] = []
        #: Changes with each search for files.
        self.scan_id = ""
        self._by_id: dict[str, LibraryItem] = {}
        self._watched: dict[Path, object] = {}

    @property
    def own(self) -> list[LibraryItem]:
        """The user's recordings, which the demo is not."""
        return [] if self.is_demo else list(self.recordings.values())

    @property
    def labelled(self) -> list[LibraryItem]:
        return [one for one in self.recordings.values() if any(files.holds_labels() for files in one.files)]

    @property
    def folder(self) -> Path | None:
        """The one folder that was opened."""
        return self.inputs[0] if len(self.inputs) == 1 and self.inputs[0].is_dir() else None

    def by_id(self, id: str) -> LibraryItem | None:
        return self._by_id.get(id)

    def text_files(self) -> list[Path]:
        """Files that belong to no one sound, such as tables: the folder's own, then the newest uploads."""
        own = {(one.sound.parent, folded(one.sound.stem)) for one in self.recordings.values()}
        opened = [path for path in self.inputs if path.is_dir()]
        found = [path for folder in opened for path in sorted(folder.glob("[!.~]*"))]
        # A table often stands beside the folder of its name.
        found += [
            folder.parent / f"{folder.name}{suffix}" for folder in opened for suffix in TEXT_FILE_EXTENSIONS
        ]
        found += sorted(self._store.uploads.glob("[!.~]*"), key=lambda path: stamp(path)[1], reverse=True)
        texts = (path for path in found if path.suffix.lower() in TEXT_FILE_EXTENSIONS)
        return [path for path in texts if (path.parent, folded(path.stem)) not in own and path.is_file()]

    def open(self, inputs: Sequence[Path] = ()) -> None:
        """Search `inputs`, or with none the uploads. Inputs without a sound raise, and change nothing."""
        with collect_warnings() as notes:
            if inputs:
                found = [_recording(one, is_uploaded=False) for one in find_reviewable(inputs)]
            else:
                found = self._uploaded(notes)
        self.inputs, self.is_demo = tuple(inputs), not found
        self.recordings = {recording.name: recording for recording in found or [self._demo()]}
        self._by_id = {recording.id: recording for recording in self.recordings.values()}
        self.scan_id = os.urandom(8).hex()
        first = self.own[:_MOST_WATCHED]
        sources = [path for one in first for path in _inputs_of(one)]
        self._watched = {path: stamp(path) for path in (*self.text_files()[:_MOST_WATCHED], *sources)}
        made = [one.labels() for one in first if one.review.is_machine_made]
        self.notes = [*stale_messages(made, "Press Get tiers to redo it."), *as_warnings(notes)]

    def has_changed(self) -> bool:
        """Whether a folder has gone, or another program has changed what tiers are made from."""
        is_there = all(path.exists() for path in self.inputs)
        return not is_there or any(stamp(path) != before for path, before in self._watched.items())

    def _uploaded(self, notes: list[str]) -> list[LibraryItem]:
        folder = self._store.uploads
        files = [path for path in folder.glob("[!.]*") if path.is_file()]
        sounds = [path for path in files if path.suffix.lower() in SOUND_EXTENSIONS]
        if not sounds:
            if files:
                notes.append("The uploads hold no sound yet. Upload the recordings too.")
            return []
        labels = [path for path in files if path.suffix.lower() in LABEL_EXTENSIONS]
        if (
            len(sounds) == len(labels) == 1
            and is_for_one_sound(labels[0])
            and labels[0].stem != sounds[0].stem
        ):
            labels[0].replace(labels[0].with_stem(sounds[0].stem))
            notes.append(f"{labels[0]}: taken as the labels of {sounds[0]}, and named after it.")
        return [_recording(one, is_uploaded=True) for one in find_reviewable(folder, search_nearby=False)]

    def _demo(self) -> LibraryItem:
        """Scored against its known tiers, and reviewed in a copy that has only its transcription."""
        sound, labels = demo_files()
        known = LabelFiles(sound.stem)
        known.add(labels)
        copy = self._store.folder / "demo" / sound.name
        own = LabelFiles.beside(copy)
        review = review_file(Recording(sound.stem, copy, (own,) if own else ()))
        return LibraryItem(sound.name, sound, Path(sound.name), (known,), typed=sound.name, review=review)

    def copy_demo(self) -> None:
        sound = demo_files()[0]
        copy = Path(shutil.copyfile(sound, self._store.subfolder("demo") / sound.name))
        if not copy.with_suffix(".txt").exists():
            copy.with_suffix(".txt").write_text(DEMO_IPA, encoding="utf-8")


def _inputs_of(item: LibraryItem) -> set[Path]:
    """The editor follows the TextGrid under review by itself."""
    labels = (path for files in item.files for group in files.groups for path in group)
    return {
        path
        for path in (item.sound, *transcripts_beside(item.sound), *labels)
        if path != item.review.textgrid
    }


def _recording(found: Recording, *, is_uploaded: bool) -> LibraryItem:
    assert found.sound is not None
    relative = _legible(found.name + found.sound.suffix)
    name = unquote(relative) if is_uploaded else relative
    typed = name if is_uploaded else _legible(str(found.sound))
    return LibraryItem(
        name, found.sound, Path(relative), found.labels, typed=typed, review=review_file(found)
    )


def _legible(name: str) -> str:
    return name.encode("utf-8", "replace").decode()
