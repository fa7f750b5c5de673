"""Reads one recording's transcript, in any format, into utterances."""

from pathlib import Path

from praatseg.labels.notes import Notes, warn
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.text.encoding import MAX_BYTES, note_guess, read_bytes
from praatseg.labels.utterances import MAX_CHARACTERS, Utterance
from praatseg.transcripts.formats import FORMATS, TEXT_EXTENSIONS
from praatseg.transcripts.sheets import refuse_other_documents
from praatseg.transcripts.speakers import split_turns

__all__ = ["TEXT_EXTENSIONS", "read_utterances"]


def read_utterances(path: Path, encoding: str | None, *, spelling: bool = True) -> list[Utterance]:
    """What the file says, in order of time or, if it has no times, of its turns.

    Args:
        path: A transcript in one of `formats.FORMATS`, or plain text.
        encoding: That of the text; detected by default.
        spelling: The text is wanted in ordinary spelling, and not in a phonetic alphabet.
    """
    refuse_other_documents(path)
    notes, suffix = Notes(str(path)), path.suffix.lower()
    own = [each for each in FORMATS if suffix in each.extensions]
    data = read_bytes(path, notes, MAX_BYTES if own else 4 * MAX_CHARACTERS)
    source = LabelSource(path, data, notes, encoding=encoding)
    if not own and (source.text.startswith("{\\rtf") or "\0" in source.text):
        raise notes.error("it is not plain text. Save it as plain text, in UTF-8.")
    for format in own or [each for each in FORMATS if each.in_text]:
        if (utterances := format.parse(source, spelling)) is not None:
            break
    else:
        utterances = [Utterance(source.text)]
    if source.decoded:
        note_guess(source.decoded, notes)
    warn(notes.gathered)
    return split_turns(sorted(utterances, key=lambda utterance: utterance.start), spelling=spelling)
