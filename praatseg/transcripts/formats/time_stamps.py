"""Text whose lines open with a time stamp, as people type it and as transcription programs export it.

    [00:01:02] Ann: hello           1:02 - 1:04 hello           Ann (1:02): hello

A stamp, or a name and a stamp, may have a line to itself. The stamps of f4, `#00:01:04-2#`, end their lines.
"""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from praatseg.core.messages import shown
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.text.numbers import parse_time
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.timing import fill_times

_CLOCK = r"\d{1,3}(?::\d\d){1,2}(?:[.,]\d{1,6})?"
_STAMP = (
    rf"(?P<bracket>[\[(<{{])?\s*+(?P<start>{_CLOCK})(?:\s*(?:-->|[-–—,\t])\s*(?P<end>{_CLOCK}))?"
    r"(?(bracket)\s*[\])>}]|(?=[\s:]|$)(?!:\d))"
)
_NAME = r"(?P<name>[^\W\d_][^\s:,;!?\[(]{0,29}(?: [^\s:,;!?\[(]{1,29}){0,2})"
_OPENINGS = (
    re.compile(rf"\s*+{_STAMP}(?:\s*[-–—:](?=\s))?\s*"),
    re.compile(rf"\s*{_NAME}:?\s*+{_STAMP}:?\s*$"),
    re.compile(rf"\s*{_NAME}(?::\s*(?=[\[(]|\d+:\d\d:)|\s*(?=[\[(][^\])]*[\])]:)){_STAMP}:?\s*"),
)
_F4_STAMP = re.compile(r"#(\d\d:\d\d:\d\d)[-.,](\d{1,3})#")


class _Stamp(NamedTuple):
    start: float
    end: float
    name: str
    rest: str
    #: A bare `10:30` may also be a time of day that somebody says.
    is_sure: bool


def parse(source: LabelSource, spelling: bool) -> list[Utterance] | None:
    if _F4_STAMP.search(source.text):
        return _ended_by_stamps(source)
    lines = source.lines()
    stamps = {number: stamp for number, line in lines if ":" in line and (stamp := _stamp(line))}
    if 2 * sum(stamp.is_sure for stamp in stamps.values()) >= max(len(stamps), 1):
        stamps = {number: stamp for number, stamp in stamps.items() if stamp.is_sure}
    elif len(stamps) < 2 or not _look_like_stamps(list(stamps.values())):
        return None
    utterances: list[Utterance] = [Utterance("", times="hint")]
    texts: list[list[str]] = [[]]
    starts = [stamp.start for stamp in stamps.values()]
    following = dict(zip(stamps, [*starts[1:], math.inf], strict=True))
    for number, line in lines:
        if stamp := stamps.get(number):
            before, after = utterances[-1].start, following[number]
            line = stamp.rest
            if stamp.start < before or before <= after < stamp.start or stamp.end < stamp.start:
                source.notes.tell(f"line {number}: its time stamp is out of order, and was not used.")
                stamp = stamp._replace(start=-math.inf, end=math.inf)
            speaker = stamp.name or utterances[-1].speaker
            utterances.append(Utterance("", stamp.start, stamp.end, speaker, times="hint"))
            texts.append([])
        texts[-1].append(line)
    if texts[0] and starts[0] < 1:
        source.notes.tell(f"{shown(texts[0][0])}, before the first time stamp, was taken for a title.")
        texts[0] = []
    spoken = [one._replace(text="\n".join(own).strip()) for one, own in zip(utterances, texts, strict=True)]
    return [one for one in fill_times(spoken) if one.text]


def _stamp(line: str) -> _Stamp | None:
    if not (match := next(filter(None, (opening.match(line) for opening in _OPENINGS)), None)):
        return None
    name = match.groupdict().get("name") or ""
    start, end = parse_time(match["start"]), parse_time(match["end"]) if match["end"] else math.inf
    if start is None or end is None or any(word[0].islower() for word in name.split()):
        return None
    is_sure = bool(match["bracket"]) or (not name and len(re.findall("[:.,]", match["start"])) > 1)
    return _Stamp(start, end, name, line[match.end() :], is_sure)


def _look_like_stamps(stamps: list[_Stamp]) -> bool:
    """They rise, and the first comes early in the recording."""
    backwards = sum(other.start < one.start for one, other in pairwise(stamps))
    return 10 * backwards < len(stamps) - 1 and (stamps[0].start < 60 or len(stamps) > 5)


def _ended_by_stamps(source: LabelSource) -> list[Utterance]:
    *parts, rest = _F4_STAMP.split(source.text)
    utterances, start = [], 0.0
    for text, clock, fraction in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        end = max(parse_time(f"{clock}.{fraction}") or 0.0, start)
        utterances.append(Utterance(text.strip(), start, end, times="hint"))
        start = end
    return [one for one in (*utterances, Utterance(rest.strip(), start, times="hint")) if one.text]
