"""Tells what kind of file a user has handed over, and refuses one that cannot be read."""

from pathlib import Path

from praatseg.audio.io import sound_info
from praatseg.core.messages import collect_warnings
from praatseg.core.namesakes import SOUND_EXTENSIONS
from praatseg.errors import AudioError, LabelError, PraatsegError
from praatseg.labels.formats import LABEL_EXTENSIONS, MULTI_RECORDING_EXTENSIONS
from praatseg.labels.io import read_recordings
from praatseg.labels.text.encoding import read_text
from praatseg.transcripts.formats import TEXT_EXTENSIONS, TRANSCRIPT_EXTENSIONS
from praatseg.transcripts.reading import read_utterances

#: A file with one of these may be a transcript, a table of them, a word list or a dictionary.
TEXT_FILE_EXTENSIONS = (*TRANSCRIPT_EXTENSIONS, ".dict")
#: Only their use shows which of those they are, so they are read no further until then.
_PLAIN = (*TEXT_EXTENSIONS, ".csv", ".tsv", ".dict")


def findable_name(path: Path) -> str:
    """Reads the file. One with an unusual extension is given one that searches know."""
    suffix = path.suffix.lower()
    # What there is to say of a readable file is said when it is opened.
    with collect_warnings():
        if suffix in SOUND_EXTENSIONS:
            sound_info(path)
        elif suffix in _PLAIN:
            read_text(path)
        elif suffix == ".xlsx" or (suffix in TRANSCRIPT_EXTENSIONS and _is_transcript(path)):
            pass
        elif suffix in LABEL_EXTENSIONS:
            # One damaged entry of a master label file does not keep the others out.
            read_recordings(path, problems=[])
        else:
            return path.stem + _suffix_by_content(path)
    return path.name


def _is_transcript(path: Path) -> bool:
    """Raises if it is damaged, unless it may still be read as labels."""
    try:
        read_utterances(path, None)
    except LabelError:
        if path.suffix.lower() not in LABEL_EXTENSIONS:
            raise
        return False
    return True


def _suffix_by_content(path: Path) -> str:
    try:
        sound_info(path)
        return ".wav"
    except AudioError:
        try:
            read_recordings(path)
            return ".lab"
        except LabelError:
            raise PraatsegError(
                f"{path}: not a sound, labels, a transcription, a preset or a model that praatseg reads."
            ) from None


def is_for_one_sound(labels: Path) -> bool:
    return labels.suffix.lower() not in (*MULTI_RECORDING_EXTENSIONS, ".csv", ".tsv", ".txt")
