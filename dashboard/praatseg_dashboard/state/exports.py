"""What a review's user downloads: the table, all the results, clips, and the pronunciations used."""

import io
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from praatseg import cut
from praatseg.api.editing import conflict_copies
from praatseg.api.measure import OPTIONS, Measurements, measure
from praatseg.api.review import PassSettings, Progress, origins_path, pass_pronunciations, stamp
from praatseg.api.train import TRAINABLE
from praatseg.core.messages import Message, as_warnings, collect_warnings, shown, warn
from praatseg.core.namesakes import sound_beside
from praatseg.errors import PraatsegError
from praatseg_dashboard.state.background import BackgroundTask
from praatseg_dashboard.state.uploads import as_uploaded
from praatseg_dashboard.state.workspace import Export, Workspace

#: Bytes. A download is built in memory, so larger uploads are left out of it.
MAX_SOUND = 500 << 20
_TABLE = "measurements.csv"
#: Seconds. Most downloads are ready by then, and need no progress bar.
_QUICK = 0.7


def start_table(space: Workspace) -> None:
    def make(progress: Progress) -> Export:
        basis = _basis(space)
        with collect_warnings() as notes:
            table = review_table(space, progress)

        def repeat(*_: object) -> Measurements:
            for note in notes:
                warn(note)
            return table

        # The plot is of this very table, so it need not be measured again.
        space.measuring = basis, BackgroundTask(repeat, doing="Measuring")
        repeat()
        return Export(_TABLE, table.to_csv(), table.summary)

    _start(space, make, "Measuring")


def start_archive(space: Workspace) -> None:
    def make(progress: Progress) -> Export:
        table = None
        with collect_warnings() as notes:
            try:
                table = review_table(space, progress)
            except PraatsegError as error:
                notes.append(f"There is no table. {error}")
        content = _archive(space, table, notes)
        for note in notes:
            warn(note)
        return Export("praatseg.zip", content, table.summary if table else "the TextGrids.")

    _start(space, make, "Measuring")


def start_clips(space: Workspace, tier: str, margin: float) -> None:
    """A sound and a TextGrid for each labelled interval of `tier`. `margin` is in seconds."""

    def make(progress: Progress) -> Export:
        packed = io.BytesIO()
        with tempfile.TemporaryDirectory(prefix="clips", dir=space.store.subfolder("")) as folder:
            report = cut(places(space), tier=tier, output=folder, margin=margin, progress=progress)
            problems = [outcome.message for outcome in report.failed]
            if not report.clips:
                raise PraatsegError(
                    problems[0] if problems else f"Tier {shown(tier)} has no labels to cut out."
                )
            for note in (*problems, *report.notes):
                warn(note)
            paths = [path for clip in report.clips for path in (clip.sound, clip.labels)]
            if sum(path.stat().st_size for path in paths) > MAX_SOUND:
                raise PraatsegError(
                    f"The clips come to over {MAX_SOUND >> 20} MB. Use praatseg cut in a terminal."
                )
            with zipfile.ZipFile(packed, "w") as files:
                for path in paths:
                    files.write(path, path.relative_to(folder).as_posix())
        return Export("clips.zip", packed.getvalue(), f"{len(report.clips)} clips of tier {shown(tier)}.")

    _start(space, make, "Cutting")


def start_pronunciations(space: Workspace, settings: PassSettings) -> None:
    sounds = [one.review.sound for one in space.library.recordings.values()]

    def make(progress: Progress) -> Export:
        found = pass_pronunciations(sounds, settings)
        advice = "Correct it in a spreadsheet program, upload it, and press Get tiers."
        return Export("pronunciations.xlsx", found.to_xlsx(), f"{found.summary} {advice}")

    _start(space, make, "Reading")


def _start(space: Workspace, make: Callable[[Progress], Export], doing: str) -> None:
    """In the background, so that a download has a progress bar, and its notes and errors reach the page."""

    def work(progress: Progress, messages: list[Message]) -> Export:
        with collect_warnings() as notes:
            export = make(progress)
        messages += [
            *as_warnings(notes),
            Message("success", f"{export.name} is in your downloads: {export.summary}"),
        ]
        return export

    space.exporting = BackgroundTask(work, doing=doing)
    space.exporting.wait(_QUICK)


def table_options(space: Workspace) -> dict[str, Any]:
    """The keywords of `measure` that the user has chosen for these recordings."""
    known = {"speaker_from", "speaker_info", *(option.name for option in OPTIONS)}
    chosen = space.memory.recall("table", {})
    return {name: value for name, value in chosen.items() if name in known and value is not None}


def places(space: Workspace) -> Sequence[Path]:
    """What a command must be given to find the open recordings."""
    return space.library.inputs or [space.recording.review.sound.parent]


def measuring(space: Workspace) -> BackgroundTask[Measurements]:
    """The task that measures the files as they now are. It is started if there is none."""
    basis = _basis(space)
    if space.measuring is None or space.measuring[0] != basis:
        if space.measuring:
            space.measuring[1].stop()
        task = BackgroundTask(lambda progress, _: review_table(space, progress), doing="Measuring")
        space.measuring = basis, task
    return space.measuring[1]


def _basis(space: Workspace) -> object:
    """Changes when the table would."""
    files = [one.review for one in space.library.recordings.values()]
    stamps = [stamp(path) for file in files for path in (file.sound, file.textgrid) if path]
    return (table_options(space), space.channel, stamps)


def review_table(space: Workspace, progress: Progress | None = None) -> Measurements:
    """The measurements of the tiers under review."""
    files = (recording.review.refreshed() for recording in space.library.recordings.values())
    names = {tier.name for file in files for tier in file.tiers}
    return measure(
        places(space),
        tier=names.pop() if len(names) == 1 else None,
        channel=space.channel,
        search_nearby=bool(space.library.inputs),
        progress=progress,
        **table_options(space),
    )


def _archive(space: Workspace, table: Measurements | None, notes: list[str]) -> bytes:
    """The TextGrids, their table, the models in use, and the sounds if they were uploaded."""
    contents: dict[str, Path] = {}
    sounds: dict[str, Path] = {}
    for recording in space.library.recordings.values():
        if textgrid := recording.review.textgrid:
            for path in filter(Path.exists, (textgrid, origins_path(textgrid), *conflict_copies(textgrid))):
                contents[f"recordings/{recording.relative.with_name(path.name).as_posix()}"] = path
        if not space.library.inputs:
            sound = sound_beside(textgrid or recording.sound) or recording.sound
            sounds[f"recordings/{sound.name}"] = sound
    if sum(path.stat().st_size for path in sounds.values()) > MAX_SOUND:
        sounds = {}
        notes.append(f"The sounds are left out, being over {MAX_SOUND >> 20} MB.")
    contents |= {model.path.name: model.path for model in map(space.model, TRAINABLE) if model}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as files:
        for name, path in (contents | sounds).items():
            files.write(path, name, zipfile.ZIP_STORED if name in sounds else None)
        if table is not None:
            files.writestr(_TABLE, table.to_csv())
        if notes:
            text = "".join(f"{as_uploaded(note, space.store)}\n" for note in notes)
            files.writestr("notes.txt", text.encode(errors="replace"))
    return packed.getvalue()
