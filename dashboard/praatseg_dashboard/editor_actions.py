"""What the editor asks beyond plain edits: a mended word's phones, tracks, and a choice for a vowel."""

from dataclasses import asdict
from pathlib import Path

from praatseg.api import editing, vowels
from praatseg.api.review import respell_word
from praatseg.api.sounds import open_sound
from praatseg.core.messages import collect_warnings, shown
from praatseg.core.tiers import IntervalTier, TextGrid
from praatseg.errors import LabelError, PraatsegError
from praatseg_dashboard import editor_protocol as protocol
from praatseg_dashboard.editor_protocol import Json
from praatseg_dashboard.editor_sound import sound_of
from praatseg_dashboard.state.library import LibraryItem
from praatseg_dashboard.state.workspace import Workspace


def act(recording: LibraryItem, textgrid: Path, action: Json) -> Json:
    """Save a `Respelling` or a `VowelChoice` of protocol.js. Gives the "notices", and the "changes" made.

    What cannot be done is a notice, and no error: the page would repeat the request for ever.
    """
    answer: Json = {}

    def edit(grid: TextGrid) -> tuple[TextGrid, bool]:
        try:
            with collect_warnings() as notes:
                tier = _tier(grid, action["tier"])
                if action["kind"] == "respell":
                    edited = _respelled(grid, textgrid, recording.review.sound, tier, action["word"])
                else:
                    edited = vowels.with_correction(grid, tier, action["time"], action["choice"])
        except PraatsegError as error:
            what = "The word's phones stay as they were" if action["kind"] == "respell" else "Not saved"
            edited, notes = grid, [f"{what}. {error}"]
        answer.update(notices=notes, changes=protocol.changes(editing.changes_between(grid, edited)))
        return edited, True

    editing.save(textgrid, edit)
    return answer


def _respelled(
    grid: TextGrid, textgrid: Path, sound: Path, tier: IntervalTier, sent: list[object]
) -> TextGrid:
    (word,) = protocol.intervals([sent])
    if word not in tier.intervals:  # Its text went to a conflict copy, or the request is a repeat.
        return grid
    return respell_word(grid, textgrid, sound, tier.name, (word.start + word.end) / 2, word.label)


def tracks(space: Workspace, recording: LibraryItem, request: Json) -> Json:
    """Pitch, and the formants of the vowels on one tier, on the channel of that tier's speaker."""
    start, end, file = request["start"], request["end"], recording.review.refreshed()
    channel = space.channel or next((one.channel for one in file.tiers if one.name == request["tier"]), None)
    sound = sound_of(space, recording.sound)
    source = sound.source
    if channel != space.channel:
        source = space.cache.get(
            ("channel", sound.id, channel), lambda: open_sound(file.sound, channel=channel)
        )
    found = []
    if file.textgrid and request["tier"] is not None:
        grid = editing.read_version(file.textgrid).grid
        found = vowels.vowel_tracks(source, grid, _tier(grid, request["tier"]), start, end)
    return {"tracks": {"pitch": vowels.pitch_track(source, start, end), "vowels": list(map(asdict, found))}}


def _tier(grid: TextGrid, name: str) -> IntervalTier:
    tier = grid.tier(name)
    if not isinstance(tier, IntervalTier):
        raise LabelError(f"The tier {shown(name)} holds points, and not intervals.")
    return tier
