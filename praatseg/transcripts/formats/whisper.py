"""What Whisper and WhisperX write: JSON with times in seconds, and TSV with times in whole milliseconds.

The JSON of whisper.cpp and of Hugging Face's pipeline differs in its keys, and is read too. The words' own
times are not used: whoever mends the transcript mends a segment's text, and not its list of words.
"""

import math
import re
from statistics import median
from typing import Any

from praatseg.labels.formats.json_labels import parse_json
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.sheets import split_table
from praatseg.transcripts.timing import fill_times

_LISTS = ("segments", "transcription", "chunks")
_JSON = re.compile(r'\s*(?:\{\s*"|\[\s*\{)')
_TSV_HEADER = re.compile(r'\s*"?start"?\t"?end"?\t("?speaker"?\t)?"?text"?\t*\n', re.IGNORECASE)
#: A table with these headings whose rows typically last fewer units than this counts seconds.
_LEAST_MILLISECONDS = 100


def parse(source: LabelSource, spelling: bool) -> list[Utterance] | None:
    if header := _TSV_HEADER.match(source.head):
        return _from_tsv(source, has_speakers=bool(header[1]))
    if _JSON.match(source.head) and '"text"' in source.text:
        return _from_json(source)
    return None


def _from_tsv(source: LabelSource, *, has_speakers: bool) -> list[Utterance] | None:
    rows = split_table(source.text, "\t")[1:]
    whole = {
        line: cells
        for line, cells in rows
        if len(cells) > 2 and cells[0].isdecimal() and cells[1].isdecimal()
    }
    lengths = [float(cells[1]) - float(cells[0]) for cells in whole.values()]
    if not whole or 2 * len(whole) < len(rows) or median(map(abs, lengths)) < _LEAST_MILLISECONDS:
        return None
    utterances = []
    for line, cells in rows:
        if line not in whole or float(cells[1]) < float(cells[0]):
            raise source.notes.error(
                "it needs a start and a later end in milliseconds, then text. Mend it.", line
            )
        start, end = float(cells[0]) / 1000, float(cells[1]) / 1000
        text = " ".join(cells[2 + has_speakers :]).strip()
        utterances.append(Utterance(text, start, end, cells[2] if has_speakers else "", times="hint"))
    return [one for one in utterances if one.text]


def _from_json(source: LabelSource) -> list[Utterance] | None:
    document = parse_json(source)
    if isinstance(document, dict):
        document = next((document[key] for key in _LISTS if isinstance(document.get(key), list)), None)
    if document is None or (
        document and not any(isinstance(one, dict) and "text" in one for one in document)
    ):
        return None
    utterances = []
    for number, segment in enumerate(document, 1):
        try:
            start, end = _times(segment)
            utterance = Utterance(segment["text"].strip(), start, end, str(segment.get("speaker") or ""))
        except (AttributeError, KeyError, TypeError, ValueError):
            raise source.notes.error(
                f'segment {number} needs a "start", a later "end" and a "text". Mend it.'
            ) from None
        if utterance.text:
            utterances.append(utterance._replace(times="hint"))
    return fill_times(utterances)


def _times(segment: Any) -> tuple[float, float]:
    if "offsets" in segment:
        start, end = segment["offsets"]["from"] / 1000, segment["offsets"]["to"] / 1000
    else:
        start, end = segment.get("timestamp") or (segment["start"], segment["end"])
    # A recogniser leaves out the times that it could not find.
    start = -math.inf if start is None or math.isnan(float(start)) else float(start)
    end = math.inf if end is None or math.isnan(float(end)) else float(end)
    if end < start:
        raise ValueError
    return start, end
