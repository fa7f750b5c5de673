"""Finds each sound's text: beside it, in a folder of transcripts, or in a table."""

import contextlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from praatseg.core.files import PathLike
from praatseg.core.messages import collect_warnings, listed, shell_command, warn
from praatseg.core.namesakes import namesakes
from praatseg.corpus.finding import find_labels
from praatseg.errors import LabelError, PraatsegError
from praatseg.labels import notes
from praatseg.labels.io import read_labels
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.formats import DATA_EXTENSIONS, TEXT_EXTENSIONS, TRANSCRIPT_EXTENSIONS
from praatseg.transcripts.reading import read_transcript, read_utterances
from praatseg.transcripts.rows import row_utterances
from praatseg.transcripts.sound_index import SoundIndex
from praatseg.transcripts.speakers import split_turns
from praatseg.transcripts.tables import TABLE_EXTENSIONS, Table, is_transcript_table, read_table

Transcripts = PathLike | Mapping[Any, str]
_MOST_TABLES_TRIED = 5
#: Seconds. A recogniser writes its several files at once, so one that is newer by this much was edited.
_EDITED_SINCE = 60


class TextFinder:
    """The text for each of `sounds`. A table is read here, and its rows with no sound are warned of.

    Args:
        sounds: All the sounds of the call.
        transcripts: A table, a folder, texts by name, or one sound's transcript. None: beside each sound.
        spelling: Prefer a column of ordinary spelling to one of IPA.
        encoding: That of the text; detected by default.
    """

    def __init__(
        self, sounds: Sequence[Path], transcripts: Transcripts | None, *, spelling: bool, encoding: str | None
    ) -> None:
        self._encoding, self._spelling, self._sounds = encoding, spelling, sounds
        self._place = None if transcripts is None or isinstance(transcripts, Mapping) else Path(transcripts)
        self._table: Table | None = None
        self._files: dict[Path, list[Path]] = {}
        self._tables_near: dict[Path, Path | None] = {}
        if isinstance(transcripts, Mapping):
            self._table = Table.of_mapping(transcripts, SoundIndex(sounds))
        elif self._place is not None:
            (self._search_folder if self._place.is_dir() else self._read_file)(
                self._place, SoundIndex(sounds)
            )
        #: The texts of a table, also for other sounds: they show its writer's conventions.
        self.table_texts: list[str] = self._table.texts if self._table else []

    def utterances(self, sound: Path) -> list[Utterance]:
        """In the order in which they are said. Raises `LabelError` if the sound has no text."""
        place = self._place or "transcripts"
        if self._table and (rows := self._table.rows_of(sound)):
            on_table = notes.Notes(str(place))
            utterances = row_utterances(rows, on_table, str(sound))
            notes.warn(on_table.gathered)
            return split_turns(utterances, spelling=self._spelling)
        if path := self.source(sound):
            _warn_of_newer(path, self._candidates(sound))
            return read_utterances(path, self._encoding, spelling=self._spelling)
        if self._table:
            raise LabelError(
                f"{sound}: it has no text, since {place} has no row for '{sound.stem}'. Add one."
            )
        if self._place is None:
            raise LabelError(f"{sound}: it has no text. {self._advice(sound)}")
        if self._place.is_dir():
            raise LabelError(f"{sound}: it has no text, since {place} has no file {sound.stem}.txt. Add one.")
        raise LabelError(f"{sound}: it has no text, since {place} is another sound's. Give a folder of them.")

    def source(self, sound: Path) -> Path | None:
        """The file that has the sound's text. None if there is none, or the texts were given by name."""
        if self._table:
            return self._place if self._table.rows_of(sound) else None
        return next(
            (path for path in self._candidates(sound) if path == self._place or self._is_text(path)), None
        )

    def _candidates(self, sound: Path) -> list[Path]:
        files = self._files.get(sound, []) if self._place else namesakes(sound, TRANSCRIPT_EXTENSIONS)
        return sorted(files, key=preference) if len(files) > 1 else files

    def _is_text(self, path: Path) -> bool:
        """False for the labels, measurements or metadata that share a sound's name. Damage counts as text."""
        if path.suffix.lower() in DATA_EXTENSIONS:
            try:
                read_transcript(path, self._encoding, spelling=self._spelling)
            except LabelError as error:
                return not isinstance(error, notes.NotLabels)
        return True

    def _search_folder(self, folder: Path, index: SoundIndex) -> None:
        with collect_warnings():  # of label files that are passed over
            files = [path for path, _ in find_labels(folder, extensions=TRANSCRIPT_EXTENSIONS)]
        self._files = files_by_sound(files, folder, index)
        if not self._files:
            raise LabelError(
                f"{folder}: no transcript here has a sound's name, such as {self._sounds[0].stem}.txt."
            )
        used = {path.stem for own in self._files.values() for path in own}
        if unused := {path.stem for path in files if path.suffix.lower() not in DATA_EXTENSIONS} - used:
            warn(f"{folder}: there is no sound for {listed(sorted(unused), 5, quote=True)}.")

    def _read_file(self, path: Path, index: SoundIndex) -> None:
        """A table for many sounds, or the transcript of the only sound or of the one with its name."""
        suffix, sounds = path.suffix.lower(), self._sounds
        own = list(sounds) if len(sounds) == 1 else index.find(path.stem)[0]
        may_be_table = suffix in (*TABLE_EXTENSIONS, *TEXT_EXTENSIONS) or suffix not in TRANSCRIPT_EXTENSIONS
        failure = None
        try:
            if may_be_table:
                self._table = read_table(path, index, spelling=self._spelling, encoding=self._encoding)
        except LabelError as error:  # FAVE's column of names may have that of the sound
            failure = error
        if self._table:
            return
        if own and (self._has_times_or_speakers(path) if failure or suffix in TABLE_EXTENSIONS else True):
            self._files = {sound: [path] for sound in own}
        elif not may_be_table:
            raise LabelError(
                f"{path}: it is the transcript of one sound, and there are {len(sounds)}. "
                "Give it that sound's name, or name that sound alone."
            )
        else:
            raise failure or LabelError(
                f"{path}: no row names one of the sounds, such as '{sounds[0].stem}'. "
                "The table needs a column 'file' with their names, and a column 'transcription'."
            )

    def _has_times_or_speakers(self, path: Path) -> bool:
        with contextlib.suppress(notes.NotLabels):
            if not is_transcript_table(path):
                utterances, _ = read_transcript(path, self._encoding, spelling=self._spelling)
                return any(one.is_timed or one.speaker for one in utterances)
        return False

    def _advice(self, sound: Path) -> str:
        if sound.parent not in self._tables_near:
            self._tables_near[sound.parent] = _table_near(sound.parent, self._sounds)
        table, tiers = self._tables_near[sound.parent], ""
        for path in namesakes(sound, (".textgrid", ".eaf"))[:1]:
            with collect_warnings(), contextlib.suppress(PraatsegError):
                names = read_labels(path, encoding=self._encoding).names
                tiers = f"a tier of {path.name} with `text_tier=` ({listed(names, 5, quote=True)})"
        if table:
            guess = f"Did you mean `transcripts=` {shell_command(table)}?"
            return f"{guess} Or name {tiers}." if tiers else guess
        tiers = tiers or "a tier with `text_tier=`"
        return (
            f"Put it in {sound.stem}.txt beside the sound, or name {tiers}, or a table with `transcripts=`."
        )


def preference(path: Path) -> int:
    """Of the transcripts with one name, the lowest is used."""
    return TRANSCRIPT_EXTENSIONS.index(path.suffix.lower())


def _warn_of_newer(used: Path, candidates: Sequence[Path]) -> None:
    """Somebody who mends the subtitles must hear that the text is taken from another file."""
    for other in candidates:
        with contextlib.suppress(OSError):
            is_text = other != used and other.suffix.lower() not in (".lab", *DATA_EXTENSIONS)
            if is_text and other.stat().st_mtime > used.stat().st_mtime + _EDITED_SINCE:
                warn(
                    f"{used}: this is the text, though {other.name} is newer. Name that with `transcripts=`."
                )


def label_files_in(folders: Sequence[Path], sounds: Sequence[Path]) -> dict[Path, list[Path]]:
    """Each sound's label files in other folders, such as another aligner's output; TextGrids first."""
    index = SoundIndex(sounds)
    found: dict[Path, list[Path]] = defaultdict(list)
    for folder in folders:
        files = sorted(
            (path for path, _ in find_labels(folder)), key=lambda p: p.suffix.lower() != ".textgrid"
        )
        if not (paired := files_by_sound(files, folder, index, timed=True)):
            raise LabelError(
                f"{folder}: no label file here has a sound's name, such as {sounds[0].stem}.TextGrid."
            )
        for sound, own in paired.items():
            found[sound] += own
    return dict(found)


def files_by_sound(
    files: Sequence[Path], folder: Path, index: SoundIndex, *, timed: bool = False
) -> dict[Path, list[Path]]:
    """The files of each sound's name. Of several, those in folders named like the sound's own.

    A text may serve several sounds, and a `timed` file only one.
    """
    by_depth: dict[Path, dict[int, list[Path]]] = defaultdict(lambda: defaultdict(list))
    for path in files:
        sounds, depth = index.find(str(path.relative_to(folder).with_suffix("")))
        for sound in () if timed and len(sounds) > 1 else sounds:
            by_depth[sound][depth].append(path)
    return {sound: own[max(own)] for sound, own in by_depth.items()}


def _table_near(folder: Path, sounds: Sequence[Path]) -> Path | None:
    """A table of transcriptions in the folder or just above it."""
    for place in dict.fromkeys((folder, folder.parent)):
        with contextlib.suppress(OSError):
            tables = sorted(path for path in place.iterdir() if path.suffix.lower() in TABLE_EXTENSIONS)
            if table := next(
                (path for path in tables[:_MOST_TABLES_TRIED] if is_transcript_table(path, sounds)), None
            ):
                return table
    return None
