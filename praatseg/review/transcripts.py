"""Mending the transcript of one recording in a review.

A mended text goes into the file beside the sound. Kept anywhere else, the next run would undo it.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path, PurePath

from praatseg.core.files import write_atomically
from praatseg.core.messages import Message
from praatseg.core.namesakes import folded, namesakes
from praatseg.errors import LabelError
from praatseg.labels.backups import HISTORY, back_up
from praatseg.labels.groups import tier_name
from praatseg.labels.text.encoding import read_text
from praatseg.review.files import ReviewFile
from praatseg.review.versions import read_version
from praatseg.transcripts.formats import TEXT_EXTENSIONS, TRANSCRIPT_EXTENSIONS


def sound_of_transcript(name: str, sounds: Sequence[Path]) -> Path | None:
    """The sound that a file of this name is the transcript of, or None. Raises if there are several."""
    given = PurePath(name)
    if given.suffix.lower() not in TRANSCRIPT_EXTENSIONS:
        return None
    own = [sound for sound in sounds if folded(sound.stem) == folded(given.stem)]
    if len(own) > 1:
        raise LabelError(
            f"{name}: {len(own)} of the open sounds have that name. Copy it into its sound's folder yourself."
        )
    return own[0] if own else None


def replace_transcript(sound: Path, suffix: str, content: bytes) -> Message:
    """Write the sound's transcript of that extension. An earlier one is backed up first."""
    earlier = namesakes(sound, (suffix.lower(),))
    path = earlier[0] if earlier else sound.with_suffix(suffix)
    if earlier and path.read_bytes() == content:
        return Message("info", f"{path}: it has that text already.")
    back_up(earlier[:1])
    write_atomically(path, content)
    kept = f" The earlier text is kept in the hidden folder {HISTORY} beside it." if earlier else ""
    return Message("info", f"{path}: it now has your text.{kept}")


def transcripts_beside(sound: Path) -> list[Path]:
    return namesakes(sound, TRANSCRIPT_EXTENSIONS)


def plain_transcript(sound: Path) -> str | None:
    """The content of the text file beside the sound, if there is one."""
    beside = (path for suffix in TEXT_EXTENSIONS for path in namesakes(sound, (suffix,)))
    return next((read_text(path) for path in beside), None)


def aligned_words(file: ReviewFile) -> str:
    """The words that the aligner wrote for the file's only speaker; else blank."""
    grid = read_version(file.textgrid).grid if file.textgrid and not file.problem else None
    name = tier_name(None, "words")
    words = grid.tier(name) if grid and name in grid.names else None
    return " ".join(item.label for item in words.items if item.label.strip()) if words else ""
