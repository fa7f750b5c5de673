"""Reading and writing label files of any format."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from praatseg.core.files import PathLike, as_paths, write_atomically
from praatseg.core.messages import explain, listed
from praatseg.core.tiers import TextGrid
from praatseg.errors import LabelError, UsageError
from praatseg.labels.formats import Format, format_for, format_named, reader_named
from praatseg.labels.formats.textgrid_binary import MAGIC
from praatseg.labels.notes import Note, Notes, NotLabels, warn
from praatseg.labels.reading.raw import RawGrid
from praatseg.labels.reading.repair import build_grid, normalise_grid
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.reading.units import parse_time_unit
from praatseg.labels.sound_info import find_sound_info
from praatseg.labels.text.encoding import check_encoding, note_guess, read_bytes
from praatseg.labels.writing import LabelTarget

__all__ = ["Flavour", "NotLabels", "read_flavoured", "read_labels", "read_recordings", "write_labels"]


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of `read_labels`. A wrong value is a UsageError, before any file is opened."""

    format: str | None = None
    sample_rate: float | None = None
    encoding: str | None = None
    time_unit: str | None = None
    strict: bool = False

    def __post_init__(self) -> None:
        if self.format is not None:
            reader_named(self.format)
        _check_rate(self.sample_rate)
        check_encoding(self.encoding)
        parse_time_unit(self.time_unit)


@dataclass(frozen=True)
class Flavour:
    """How a file was written. Given as the `format` of a writer, it gives the file back as it came."""

    format: str
    encoding: str = "utf-8"
    line_end: str = "\n"


class LabelFile(NamedTuple):
    recordings: dict[str, TextGrid]
    flavour: Flavour
    notes: list[Note]
    failures: list[LabelError]  # of single recordings, in a file that holds many
    size: int  # in bytes


def read_labels(
    path: PathLike | Sequence[PathLike],
    *,
    format: str | None = None,
    sample_rate: float | None = None,
    encoding: str | None = None,
    time_unit: str | None = None,
    strict: bool = False,
) -> TextGrid:
    """Read the tiers of one recording, with times in seconds.

    Args:
        path: A label file, or several that hold tiers of one recording, as SA1.PHN and SA1.WRD do.
        format: A format's name, such as "htk" or "ctm". By default the content tells it.
        sample_rate: In Hz, for times that count samples. By default that of the sound beside the file,
            else 16000.
        encoding: Of a file that is not Unicode, such as "cp1251". Detected by default.
        time_unit: Of times whose unit the file does not state: "s", "ms", "samples", "frames" (10 ms)
            or a step such as "20ms". By default it is inferred from the times and the sound.
        strict: Refuse a file that needs a repair. By default a repair is a `PraatsegWarning`.

    Raises:
        LabelError: The file is missing or damaged, holds no labels, or holds those of many recordings.
    """
    paths = as_paths(path)
    if not paths:
        raise UsageError("no label file was given.")
    options = ReadOptions(format, sample_rate, encoding, time_unit, strict)
    return stack_grids([_read_single(each, options)[0] for each in paths])


def read_flavoured(
    path: PathLike, *, encoding: str | None = None, strict: bool = False
) -> tuple[TextGrid, Flavour]:
    """Like `read_labels` for one file, and also gives the flavour to write it back in."""
    return _read_single(path, ReadOptions(encoding=encoding, strict=strict))


def _read_single(path: PathLike, options: ReadOptions) -> tuple[TextGrid, Flavour]:
    file = load(path, options)
    if file.failures:
        raise file.failures[0]
    if len(file.recordings) > 1:
        raise LabelError(
            f"{path}: holds {len(file.recordings)} recordings ({listed(file.recordings, quote=True)}), "
            "not one. Split it with 'praatseg convert'."
        )
    warn(file.notes)
    return next(iter(file.recordings.values())), file.flavour


def read_recordings(
    path: PathLike, *, encoding: str | None = None, problems: list[str] | None = None
) -> dict[str, TextGrid]:
    """Each recording's tiers by its name: the file's stem, or the names that an MLF or a CTM lists.

    A damaged recording is an error, unless there is a list of `problems` to add its message to.
    """
    file = load(path, ReadOptions(encoding=encoding))
    if problems is not None:
        problems += map(str, file.failures)
    elif file.failures:
        raise file.failures[0]
    warn(file.notes)
    return file.recordings


def load(path: PathLike, options: ReadOptions) -> LabelFile:
    """Reads a file, and hands its notes back instead of warning."""
    try:
        return _load(path, options)
    except MemoryError:
        pass  # leaving this block frees what the traceback holds
    raise LabelError(explain(MemoryError(), path))


def _load(path: PathLike, options: ReadOptions) -> LabelFile:
    from praatseg.labels.detection import detect_format  # imports many readers, which writing does not need

    notes = Notes(os.fspath(path), strict=options.strict)
    source = LabelSource(Path(path), read_bytes(Path(path), notes), notes, options.sample_rate)
    source.encoding, source.per_second = options.encoding, parse_time_unit(options.time_unit)
    format = reader_named(options.format or detect_format(source))
    if format.module == "textgrid" and source.data.startswith(MAGIC):
        format = reader_named("textgrid-binary")
    if options.format and source.per_second is None:
        source.per_second = parse_time_unit(format.time_unit)
    recordings, failures = {}, []
    for raw in format.parse(source):
        try:
            recordings[raw.name or source.path.stem] = _build(raw, source.recording(raw.name))
        except LabelError as error:
            failures.append(error)
    if not recordings:
        raise failures[0]
    if source.decoded:
        note_guess(source.decoded, notes)
    return LabelFile(recordings, _flavour(format, source), notes.gathered, failures, len(source.data))


def _check_rate(sample_rate: float | None) -> None:
    if sample_rate is not None and not 100 <= sample_rate <= 1e7:
        raise UsageError(
            f"a sample rate of {sample_rate:g} Hz cannot be right. Give it in Hz, such as 16000."
        )


def _build(raw: RawGrid, source: LabelSource) -> TextGrid:
    if raw.error:
        raise raw.error
    sound = source.sound if raw.end is None else None
    grid = build_grid(raw, source.notes, sound.duration if sound else None)
    if sound and grid.end > sound.duration + 0.05:
        source.notes.tell(
            f"the labels end at {grid.end:g} s, but {sound.path.name} at {sound.duration:g} s. "
            "Check that they belong together, and the unit of the times (`time_unit=`)."
        )
    return grid


def _flavour(format: Format, source: LabelSource) -> Flavour:
    if format.module != "textgrid" or source.decoded is None:
        return Flavour(format.name)
    has_returns = b"\r\n" in source.data[:400].replace(b"\0", b"")
    return Flavour(format.name, source.decoded.encoding, "\r\n" if has_returns else "\n")


def stack_grids(grids: Sequence[TextGrid]) -> TextGrid:
    """One grid with the tiers of all, whatever their names."""
    if len(grids) == 1:
        return grids[0]
    tiers = tuple(tier for grid in grids for tier in grid.tiers)
    return TextGrid(min(grid.start for grid in grids), max(grid.end for grid in grids), tiers)


def write_labels(
    grid: TextGrid, path: PathLike, *, format: str | Flavour | None = None, sample_rate: float | None = None
) -> None:
    """Write tiers to a file, atomically. What the format cannot hold is named in a `PraatsegWarning`.

    Args:
        grid: The tiers, with times in seconds.
        path: The file, which is replaced if it exists.
        format: A format's name, such as "xlabel". By default the extension tells it.
        sample_rate: In Hz, for TIMIT labels. By default that of the sound beside the file, else 16000.
    """
    format = format or format_for(Path(path)).name
    target = LabelTarget(Path(path).stem, Notes(os.fspath(path)), sample_rate)
    if isinstance(format, str) and format_named(format).name == "timit" and sample_rate is None:
        target.sound = find_sound_info(Path(path), target.notes)
    write_atomically(path, render(grid, format, target))
    warn(target.notes.gathered)


def render_labels(
    grid: TextGrid, format: str | Flavour, *, name: str = "labels", sample_rate: float | None = None
) -> bytes:
    """The content of a label file for the recording called `name`."""
    target = LabelTarget(name, Notes(name), sample_rate)
    content = render(grid, format, target)
    warn(target.notes.gathered)
    return content


def render(grid: TextGrid, format: str | Flavour, target: LabelTarget) -> bytes:
    """As `render_labels`, but leaves its notes on `target` instead of warning."""
    _check_rate(target.sample_rate)
    if not grid.tiers:
        raise target.notes.error("there are no tiers to write.")
    if isinstance(format, str):
        return format_named(format).render(normalise_grid(grid, target.notes), target)
    content = format_named(format.format).render(grid, target)
    return content if format == Flavour(format.format) else _recode(content.decode(), format)


def _recode(text: str, flavour: Flavour) -> bytes:
    text = text.replace("\n", flavour.line_end)
    if flavour.encoding.startswith(("utf-16-", "utf-32-")):
        return f"\ufeff{text}".encode(flavour.encoding)
    try:
        # The same bytes go back, so no harm is done if a code page was guessed wrong.
        return text.encode(flavour.encoding)
    except UnicodeEncodeError:
        return text.encode()
