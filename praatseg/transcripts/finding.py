"""Finds each sound's text: beside it, in a folder of text files, or in a table."""

import contextlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from praatseg.core.files import PathLike
from praatseg.core.messages import collect_warnings, listed, shell_command, warn
from praatseg.core.namesakes import folded, namesakes
from praatseg.corpus.finding import find_labels
from praatseg.errors import LabelError, PraatsegError
from praatseg.labels.io import read_labels
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.formats import TRANSCRIPT_EXTENSIONS
from praatseg.transcripts.reading import read_utterances
from praatseg.transcripts.speakers import split_turns
from praatseg.transcripts.tables import (
    TABLE_EXTENSIONS,
    Row,
    SoundIndex,
    is_transcript_table,
    mapping_rows,
    read_rows,
)

Transcripts = PathLike | Mapping[Any, str]
_MOST_TABLES_TRIED = 5


class TextFinder:
    """The text for each of `sounds`. A table is read here, and its rows with no sound are warned of.

    Args:
        sounds: All the sounds of the call.
        transcripts: A table, a folder, texts by name, or a single sound's text file. None: beside each sound.
        spelling: Prefer a column of ordinary spelling to one of IPA.
        encoding: That of the text; detected by default.
    """

    def __init__(
        self, sounds: Sequence[Path], transcripts: Transcripts | None, *, spelling: bool, encoding: str | None
    ) -> None:
        self._encoding, self._spelling = encoding, spelling
        self._place = None if transcripts is None or isinstance(transcripts, Mapping) else Path(transcripts)
        self._source = self._place or "transcripts"
        self._is_beside = transcripts is None
        self._rows: dict[Path, list[Row]] = {}
        self._files: dict[Path, Path] = {}
        self._tables_near: dict[Path, Path | None] = {}
        #: Every text of a table, also for other sounds: they show its writer's conventions.
        self.table_texts: list[str] = []
        index = SoundIndex(sounds)
        if isinstance(transcripts, Mapping):
            self._assign(mapping_rows(transcripts), index)
        elif self._place is not None:
            self._read(self._place, sounds, index, spelling)

    def utterances(self, sound: Path) -> list[Utterance]:
        """In order of time or, without times, of the turns. Raises `LabelError` if the sound has no text."""
        if sound in self._rows:
            return split_turns(self._from_rows(sound, self._rows[sound]), spelling=self._spelling)
        if path := self.source(sound):
            return read_utterances(path, self._encoding, spelling=self._spelling)
        if self._is_beside:
            raise LabelError(f"{sound}: it has no text. {self._advice(sound)}")
        missing = f"file {sound.stem}.txt" if self._files else f"row for '{sound.stem}'"
        raise LabelError(f"{sound}: it has no text, since {self._source} has no {missing}. Add one.")

    def source(self, sound: Path) -> Path | None:
        """The file that has the sound's text. None if there is none, or the texts were given by name."""
        if sound in self._rows:
            return self._place
        if self._is_beside:
            return min(namesakes(sound, TRANSCRIPT_EXTENSIONS), key=_preference, default=None)
        return self._files.get(sound)

    def _read(self, place: Path, sounds: Sequence[Path], index: SoundIndex, spelling: bool) -> None:
        if place.is_dir():
            files = [path for path, _ in find_labels(place) if path.suffix.lower() in TRANSCRIPT_EXTENSIONS]
            files.sort(key=_preference)
            self._files = {sound: own[0] for sound, own in _files_by_sound(files, place, index).items()}
            if not self._files:
                raise LabelError(
                    f"{place}: no .txt or .lab file here has a sound's name, such as {sounds[0].stem}.txt."
                )
            if unused := {path.stem for path in files} - {path.stem for path in self._files.values()}:
                warn(f"{place}: there is no sound for {listed(sorted(unused), 5, quote=True)}.")
        elif place.suffix.lower() == ".eaf" and len(sounds) == 1:
            self._files[sounds[0]] = place
        elif rows := read_rows(place, index, spelling=spelling, encoding=self._encoding):
            self._assign(rows, index)
        elif len(sounds) == 1 and place.suffix.lower() not in TABLE_EXTENSIONS:
            self._files[sounds[0]] = place
        else:
            raise LabelError(
                f"{place}: no row names one of the sounds, such as '{sounds[0].stem}'. "
                "The table needs a column 'file' with their names, and a column 'transcription'."
            )

    def _assign(self, rows: list[Row], index: SoundIndex) -> None:
        self.table_texts = [row.utterance.text for row in rows]
        by_depth: dict[Path, dict[int, list[Row]]] = defaultdict(lambda: defaultdict(list))
        unused = []
        for row in rows:
            sounds, depth = index.find(row.name)
            if len(sounds) > 1 and row.utterance.speaker:
                # Where each speaker has a folder, the speaker says which of the namesakes is meant.
                speaker = folded(row.utterance.speaker)
                if own := [one for one in sounds if speaker in map(folded, one.absolute().parent.parts)]:
                    sounds, depth = own, depth + 1
            for sound in sounds:
                by_depth[sound][depth].append(row)
            unused += [row.name] * (not sounds)
        self._rows = {sound: own[max(own)] for sound, own in by_depth.items()}
        if unused:
            rows_have = "1 row has" if len(unused) == 1 else f"{len(unused)} rows have"
            warn(f"{self._source}: {rows_have} no sound: {listed(unused, 5, quote=True)}.")

    def _from_rows(self, sound: Path, rows: list[Row]) -> list[Utterance]:
        """Rows of different speakers may overlap, and rows with speakers but no times are turns."""
        rows = [row for row in rows if row.utterance.text.strip()]
        if all(row.utterance.speaker and not row.utterance.is_timed for row in rows):
            return [row.utterance for row in rows]
        places = {row.utterance: row.place for row in rows}
        utterances = sorted(places, key=lambda utterance: utterance.start)
        latest: dict[str, Utterance] = {}
        for other in utterances:
            if (one := latest.get(other.speaker)) and other.start < one.end:
                pair = f"{sound}: {places[one]} and {places[other]} of {self._source}"
                if one.is_timed and other.is_timed:
                    raise LabelError(
                        f"{pair} overlap in time. Mend their times or, if two people speak, "
                        "give them different names in a column 'speaker'."
                    )
                raise LabelError(
                    f"{pair} give it different texts. Keep one, or put each sound's folder before its name."
                )
            latest[other.speaker] = other
        return utterances

    def _advice(self, sound: Path) -> str:
        if sound.parent not in self._tables_near:
            self._tables_near[sound.parent] = _table_near(sound.parent)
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


def _preference(path: Path) -> int:
    return TRANSCRIPT_EXTENSIONS.index(path.suffix.lower())


def label_files_in(folders: Sequence[Path], sounds: Sequence[Path]) -> dict[Path, list[Path]]:
    """Each sound's label files in other folders, such as another aligner's output; TextGrids first."""
    index = SoundIndex(sounds)
    found: dict[Path, list[Path]] = defaultdict(list)
    for folder in folders:
        files = sorted(
            (path for path, _ in find_labels(folder)), key=lambda p: p.suffix.lower() != ".textgrid"
        )
        if not (paired := _files_by_sound(files, folder, index, timed=True)):
            raise LabelError(
                f"{folder}: no label file here has a sound's name, such as {sounds[0].stem}.TextGrid."
            )
        for sound, own in paired.items():
            found[sound] += own
    return dict(found)


def _files_by_sound(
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


def _table_near(folder: Path) -> Path | None:
    """A table of transcriptions in the folder or just above it."""
    for place in dict.fromkeys((folder, folder.parent)):
        with contextlib.suppress(OSError):
            tables = sorted(path for path in place.iterdir() if path.suffix.lower() in TABLE_EXTENSIONS)
            if table := next(filter(is_transcript_table, tables[:_MOST_TABLES_TRIED]), None):
                return table
    return None
