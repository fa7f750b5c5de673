"""The JSON of Whisper and WhisperX, with times in seconds. Their TSV is read as any other `table`.

The JSON of whisper.cpp and of Hugging Face's pipeline differs in its keys, and is read too. The words' own
times are not used: whoever mends the transcript mends a segment's text, and not its list of words.
"""

import math
import re
from typing import Any

from praatseg.labels.formats.json_labels import parse_json
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.timing import fill_times

_LISTS = ("segments", "transcription", "chunks")
_JSON = re.compile(r'\s*(?:\{\s*"|\[\s*\{)')


def parse(source: LabelSource, spelling: bool) -> list[Utterance] | None:
    if not (_JSON.match(source.head) and '"text"' in source.text):
        return None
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
