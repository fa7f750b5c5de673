"""Reads one recording's transcript, in any format, into utterances."""

from pathlib import Path

from praatseg.labels.notes import Notes, warn
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.text.encoding import note_guess, read_bytes
from praatseg.labels.utterances import MAX_CHARACTERS, Utterance
from praatseg.transcripts.formats import FORMATS, parse_text
from praatseg.transcripts.sheets import MAX_BYTES, refuse_other_documents
from praatseg.transcripts.speakers import split_turns
from praatseg.transcripts.timing import in_spoken_order


def read_utterances(path: Path, encoding: str | None, *, spelling: bool = True) -> list[Utterance]:
    """What the file says, in order of time if its times are exact, and else in its own order.

    Args:
        path: A transcript in one of `formats.FORMATS`, or plain text.
        encoding: That of the text; detected by default.
        spelling: The text is wanted in ordinary spelling, and not in a phonetic alphabet.

    Raises:
        NotLabels: The file is not in the format that its extension promises.
        LabelError: It is missing or damaged.
    """
    utterances, source = read_transcript(path, encoding, spelling=spelling)
    warn(source.notes.gathered)
    return utterances


def read_transcript(
    path: Path, encoding: str | None, *, spelling: bool
) -> tuple[list[Utterance], LabelSource]:
    """As `read_utterances`, but leaves its notes on the source instead of warning."""
    notes = Notes(str(path))
    own = [each for each in FORMATS if path.suffix.lower() in each.extensions]
    if not own:
        refuse_other_documents(path)
    data = read_bytes(path, notes, MAX_BYTES if own else 4 * MAX_CHARACTERS)
    source = LabelSource(path, data, notes, encoding=encoding)
    if own:
        parsed = (found for format in own if (found := format.parse(source, spelling)) is not None)
        if (utterances := next(parsed, None)) is None:
            raise notes.not_labels(
                "no transcript was found in it. A table needs the headings 'start', 'end' and 'text', "
                "and JSON needs Whisper's "
                '"segments".'
            )
    elif source.text.startswith("{\\rtf") or "\0" in source.text:
        raise notes.error("it is not plain text. Save it as plain text, in UTF-8.")
    else:
        utterances = parse_text(source, spelling)
    if source.decoded:
        note_guess(source.decoded, notes)
    return in_spoken_order(split_turns(utterances, spelling=spelling)), source
