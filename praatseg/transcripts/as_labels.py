"""A timed transcript as tiers, one for each speaker."""

import math
from itertools import groupby
from pathlib import Path

from praatseg.core.tiers import Interval
from praatseg.labels.io import Flavour, LabelFile
from praatseg.labels.reading.raw import RawGrid, RawTier
from praatseg.labels.reading.repair import build_grid
from praatseg.transcripts.formats import FORMATS
from praatseg.transcripts.reading import read_transcript

#: The tier for text that has no speaker. The name keeps it from being taken for phones.
UNNAMED = "utterances"
#: Seconds that a character takes in slow speech.
_PER_CHARACTER = 0.1
_NAMES = {"srt", "vtt", "cha", *(format.module for format in FORMATS)} - {"elan", "table"}


def names_transcript_format(name: str | None) -> bool:
    return name is not None and name.strip().lower().lstrip(".").replace("-", "_") in _NAMES


def load_transcript(path: Path, encoding: str | None) -> LabelFile:
    """Raises `NotLabels` if the file has no times."""
    utterances, source = read_transcript(path, encoding, spelling=True)
    if not any(one.is_timed for one in utterances):
        raise source.notes.not_labels("it has no times. To give it some, use 'praatseg align'.")
    duration = source.sound.duration if source.sound else None
    tiers: dict[str, RawTier] = {}
    for speaker in dict.fromkeys(one.speaker for one in utterances):
        # Subtitles overlap by a moment, and that is not worth a second tier.
        tier = tiers[speaker] = RawTier(speaker or UNNAMED, max_overlap=0.5)
        own = (one for one in utterances if one.speaker == speaker)
        for (start, end), turns in groupby(own, key=lambda one: (max(one.start, 0.0), one.end)):
            text = " ".join(word for one in turns for word in one.text.split())
            if math.isinf(end) and duration and duration > start:
                end = duration
            elif math.isinf(end):
                end = start + max(_PER_CHARACTER * len(text), 1.0)
                source.notes.tell("the last text has no end, so one was guessed. Put its sound beside it.")
            tier.intervals.append(Interval(start, end, text))
    grid = build_grid(RawGrid(list(tiers.values())), source.notes, duration)
    return LabelFile({path.stem: grid}, Flavour("transcript"), source.notes.gathered, [], len(source.data))
