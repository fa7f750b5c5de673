"""What is downloaded: the table of a review, and all its results."""

import io
import zipfile
from pathlib import Path

from praatseg.api.editing import conflict_copies
from praatseg.api.measure import measure
from praatseg.api.train import TRAINABLE
from praatseg.core.messages import collect_warnings
from praatseg.core.namesakes import sound_beside
from praatseg.errors import PraatsegError
from praatseg_dashboard.uploads import as_uploaded
from praatseg_dashboard.workspace import Workspace

#: Bytes. A download is built in memory, so larger uploads are left out of it.
MAX_SOUND = 500 << 20


def review_table(space: Workspace, *, acoustics: bool = False, notes: list[str] | None = None) -> bytes:
    """The measurements of the tiers under review, as CSV. `notes` gains what there is to say of them."""
    files = [recording.review.refreshed() for recording in space.library.recordings.values()]
    tiers = {file.tier for file in files if file.tier}
    tier = tiers.pop() if len(tiers) == 1 else None
    inputs = space.library.inputs or [files[0].sound.parent]
    with collect_warnings() as warned:
        table = measure(
            inputs,
            tier=tier,
            acoustics=acoustics,
            channel=space.channel,
            search_nearby=bool(space.library.inputs),
        )
    if notes is not None:
        notes += warned
    return table.to_csv()


def review_archive(space: Workspace, *, acoustics: bool = False) -> bytes:
    """The TextGrids, their table, the models in use, and the sounds if they were uploaded."""
    contents: dict[str, Path] = {}
    sounds: dict[str, Path] = {}
    for recording in space.library.recordings.values():
        if textgrid := recording.review.textgrid:
            for path in (textgrid, *conflict_copies(textgrid)):
                contents[f"recordings/{recording.relative.with_name(path.name).as_posix()}"] = path
        if not space.library.inputs:
            sound = sound_beside(textgrid or recording.sound) or recording.sound
            sounds[f"recordings/{sound.name}"] = sound
    notes = []
    if sum(path.stat().st_size for path in sounds.values()) > MAX_SOUND:
        sounds = {}
        notes.append(f"The sounds are left out, being over {MAX_SOUND >> 20} MB.")
    models = (getattr(space.method(name), "model", None) for name in TRAINABLE)
    contents |= {Path(model).name: Path(model) for model in models if model}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as files:
        for name, path in (contents | sounds).items():
            files.write(path, name, zipfile.ZIP_STORED if name in sounds else None)
        try:
            files.writestr("measurements.csv", review_table(space, acoustics=acoustics, notes=notes))
        except PraatsegError as error:
            notes.append(f"There is no table. {error}")
        if notes:
            text = "".join(f"{as_uploaded(note, space.store)}\n" for note in notes)
            files.writestr("notes.txt", text.encode(errors="replace"))
    return packed.getvalue()
