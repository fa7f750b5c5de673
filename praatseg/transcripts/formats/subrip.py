"""SubRip subtitles (.srt). Each has a number, a line of times, its text and a blank line."""

import html
import re

from praatseg.labels.reading.source import LabelSource
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.formats.cues import Cue, cue_utterances, parse_times

#: Only these are markup: `<laughs>` is a comment, and SAMPA has braces among its vowels.
_MARKUP = re.compile(r"</?(?:[biu]|font\b[^<>]*)>|\{\\[^{}]*\}|\{/?[biu]\}", re.IGNORECASE)
_ENTITY = re.compile(r"&#?\w{2,8};")
_OPENING = re.compile(r"\s*(?:\d+\s*\n[\d:.,]+ *-->|[\d:.,]+ *--> *[\d:.,]+ *\n)")
_MEANT_AS_TIMES = re.compile(r"\s*\d+:\d\S*\s*[-–—]*>|.*-->\s*\d|\s*\d+:\d\d:\d\d[,.]\d+\s*$")


def parse(source: LabelSource, spelling: bool) -> list[Utterance] | None:
    if source.path.suffix.lower() != ".srt" and not _OPENING.match(source.head):
        return None
    lines = source.lines()
    cues: list[Cue] = []
    for index, (number, line) in enumerate(lines):
        following = lines[index + 1][1] if index + 1 < len(lines) else ""
        opens_block = index == 0 or lines[index - 1][0] < number - 1
        if _MEANT_AS_TIMES.match(line):
            cues.append(Cue(*parse_times(line, number, source.notes), []))
        elif line.strip().isdecimal() and _MEANT_AS_TIMES.match(following) and not _is_text(lines, index):
            continue
        elif not cues or (line.strip().isdecimal() and opens_block and cues[-1].lines):
            cause = "a subtitle must open with its number and a line of times. Mend it."
            raise source.notes.error(cause, number + line.strip().isdecimal())
        else:
            text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), _MARKUP.sub("", line))
            cues[-1].lines.append(("", text))
    # Whisper can underline each word as it is said.
    return cue_utterances(cues, follows_words=2 * source.text.count("<u>") >= len(cues))


def _is_text(lines: list[tuple[int, str]], index: int) -> bool:
    """In a file that numbers no subtitles, a number that ends one is part of its text."""
    return index > 0 and lines[index - 1][0] + 1 == lines[index][0] < lines[index + 1][0] - 1
