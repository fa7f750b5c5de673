"""The recordings that are open: those of a folder, else the uploads, else the demo."""

from __future__ import annotations

import contextlib
import hashlib
import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import unquote

from praatseg.core.messages import collect_warnings
from praatseg.core.namesakes import SOUND_EXTENSIONS
from praatseg.core.tiers import TextGrid
from praatseg.corpus import recordings as corpus
from praatseg.corpus.label_files import LabelFiles
from praatseg.demo import DEMO_IPA, demo_files
from praatseg.errors import PraatsegError
from praatseg.labels.formats import LABEL_EXTENSIONS, MULTI_RECORDING_EXTENSIONS
from praatseg.labels.io import NotLabels
from praatseg.review.files import ReviewFile, find_reviewable, review_file
from praatseg_dashboard.messages import Message, as_warnings, failure
from praatseg_dashboard.store import Store
from praatseg_dashboard.uploads import TEXT_EXTENSIONS


def stamp(path: Path) -> tuple[str, int, int]:
    """Changes when the file does."""
    try:
        status = path.stat()
    except OSError:
        return str(path), 0, 0
    return str(path), status.st_mtime_ns, status.st_size


@dataclass(eq=False)
class LibraryItem:
    """`name` is for showing; `relative` is its place in a download; `typed` is how a command names it."""

    name: str
    sound: Path
    relative: Path
    typed: str
    review: ReviewFile
    #: Its label files: those beside it, and those in an output folder.
    files: tuple[LabelFiles, ...]
    #: What reading the labels had to say.
    notes: list[Message] = field(default_factory=list)
    _read_at: object = None

    @property
    def id(self) -> str:
        return hashlib.sha256(os.fsencode(self.sound.absolute())).hexdigest()[:20]

    def stamp(self) -> tuple[object, ...]:
        paths = (path for files in self.files for group in files.groups for path in group)
        return stamp(self.sound), *map(stamp, paths)

    def labels(self) -> corpus.Recording:
        """Read again if they have changed, as they do in a review or in Praat."""
        if self._read_at != (now := self.stamp()):
            self.files = tuple(
                one if one.path.suffix.lower() in MULTI_RECORDING_EXTENSIONS else replace(one, grids={})
                for one in self.files
            )
            with collect_warnings() as notes:
                self._first_grid()
            self.notes, self._read_at = as_warnings(notes), now
        return corpus.Recording(self.name, self.sound, self.files)

    def grid(self) -> TextGrid | None:
        """The tiers of its main label file; None if it has none, or only a transcription."""
        self.labels()
        return self._first_grid()

    def textgrid(self) -> TextGrid | None:
        """The tiers that `praatseg segment` would put before its own."""
        return self.grid() if self.files and self.files[0].path.suffix.lower() == ".textgrid" else None

    def _first_grid(self) -> TextGrid | None:
        for files in self.files:
            with contextlib.suppress(NotLabels):
                return files.choose(lambda grid: grid)
        return None


class Library:
    def __init__(self, store: Store) -> None:
        self._store = store
        #: The folders and files that the user opened; none for the uploads or the demo.
        self.inputs: tuple[Path, ...] = ()
        self.is_demo = True
        self.recordings: dict[str, LibraryItem] = {}
        self.messages: list[Message] = []
        #: Changes with each search for files.
        self.scan_id = ""
        self._by_id: dict[str, LibraryItem] = {}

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
        """Files that belong to no one sound, and may be a table of transcriptions or a dictionary."""
        own = {files.path.with_suffix("") for one in self.recordings.values() for files in one.files}
        folders = [self._store.uploads, *(path for path in self.inputs if path.is_dir())]
        found = [path for folder in folders for path in sorted(folder.glob("[!.~]*"))]
        # A table often stands beside the folder of its name.
        found += [
            folder.parent / f"{folder.name}{suffix}" for folder in folders[1:] for suffix in TEXT_EXTENSIONS
        ]
        texts = (path for path in found if path.suffix.lower() in TEXT_EXTENSIONS)
        return [path for path in texts if path.with_suffix("") not in own and path.is_file()]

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
        # The search for labels says that it passes over a workbook, which "Get tiers" offers.
        offered = tuple(f"{path}: passed over" for path in self.text_files())
        self.messages = as_warnings(note for note in notes if not note.startswith(offered))

    def reopen(self, inputs: Sequence[Path]) -> None:
        """As `open`, but falls back on the uploads."""
        try:
            self.open(inputs)
        except PraatsegError as error:
            self.open()
            self.messages.insert(0, failure(error))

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
            and _is_for_one_sound(labels[0])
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
        review = review_file(corpus.Recording(sound.stem, copy, (own,) if own else ()))
        return LibraryItem(sound.name, sound, Path(sound.name), sound.name, review, (known,))

    def copy_demo(self) -> None:
        sound = demo_files()[0]
        copy = Path(shutil.copyfile(sound, self._store.subfolder("demo") / sound.name))
        copy.with_suffix(".txt").write_text(DEMO_IPA, encoding="utf-8")


def _is_for_one_sound(labels: Path) -> bool:
    return labels.suffix.lower() not in (*MULTI_RECORDING_EXTENSIONS, ".csv", ".tsv", ".txt")


def _recording(found: corpus.Recording, *, is_uploaded: bool) -> LibraryItem:
    assert found.sound is not None
    relative = _legible(found.name + found.sound.suffix)
    name = unquote(relative) if is_uploaded else relative
    typed = name if is_uploaded else _legible(str(found.sound))
    return LibraryItem(name, found.sound, Path(relative), typed, review_file(found), found.labels)


def _legible(name: str) -> str:
    return name.encode("utf-8", "replace").decode()
