"""What SubRip's and WebVTT's subtitles share: a line of times, then the lines that are shown."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from praatseg.core.messages import shown
from praatseg.labels.notes import Notes
from praatseg.labels.text.numbers import parse_time
from praatseg.labels.utterances import Utterance

_TIME = r"(\d{1,6}(?::\d{1,2}){1,2}(?:[.,]\d+)?)"
#: Settings for the place on the screen may follow.
_TIMES = re.compile(rf"\s*{_TIME}\s*-->\s*{_TIME}(?:\s|$)")
#: A dash or `>>` marks a change of speaker, and a note marks singing.
_MARKS = re.compile(r"^(?:[-–—]\s*(?!\d)|>>+\s*)|[♪♫]")
#: Seconds between two cues that follow each other at once.
_TOUCHING = 0.05


class Cue(NamedTuple):
    start: float
    end: float
    #: Each line's speaker, if the format names one, and its text without markup.
    lines: list[tuple[str, str]]


def parse_times(line: str, number: int, notes: Notes) -> tuple[float, float]:
    match = _TIMES.match(line)
    start, end = map(parse_time, match.groups()) if match else (None, None)
    if start is None or end is None:
        cause = f"{shown(line.strip())} should be two times, such as 00:01:02.500 --> 00:01:04.000. Mend it."
        raise notes.error(cause, number)
    if end < start:
        raise notes.error("the subtitle ends before it starts. Mend its times.", number)
    return start, end


def cue_utterances(cues: Sequence[Cue], *, follows_words: bool) -> list[Utterance]:
    """An utterance for each speaker of each cue.

    Args:
        cues: In the file's order.
        follows_words: The file marks each word as it is said, and so shows the same lines again and again.
    """
    cleaned = (
        cue._replace(
            lines=[(name, text) for name, line in cue.lines if (text := _MARKS.sub("", line.strip()).strip())]
        )
        for cue in cues
    )
    cues = [cue for cue in cleaned if cue.lines]
    repeats = [0, *(_repeated_lines(*pair) for pair in pairwise(cues))]
    # Live captions scroll: each cue opens with the last line of the one before.
    scrolling = sum(0 < count < len(cue.lines) for count, cue in zip(repeats, cues, strict=False))
    drops_repeats = follows_words or (scrolling > 1 and 3 * scrolling >= len(cues))
    utterances: list[Utterance] = []
    for cue, count in zip(cues, repeats, strict=False):
        lines = cue.lines[count:] if drops_repeats else cue.lines
        if not lines:
            utterances[-1] = utterances[-1]._replace(end=cue.end)
        for number, (speaker, text) in enumerate(lines):
            if number and utterances[-1].speaker == speaker:
                text = f"{utterances.pop().text}\n{text}"
            utterances.append(Utterance(text, cue.start, cue.end, speaker, times="hint"))
    return utterances


def _repeated_lines(before: Cue, cue: Cue) -> int:
    if abs(cue.start - before.end) > _TOUCHING:
        return 0
    counts = range(min(len(cue.lines), len(before.lines), 10), 0, -1)
    return next((count for count in counts if cue.lines[:count] == before.lines[-count:]), 0)
