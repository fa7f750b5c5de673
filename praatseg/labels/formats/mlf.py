"""HTK master label files: the labels of many recordings, each between its quoted name and a full stop."""

from __future__ import annotations

import re
from typing import NamedTuple

from praatseg.core.messages import shown
from praatseg.core.tiers import IntervalTier, TextGrid
from praatseg.labels.choice import main_tier
from praatseg.labels.formats import htk
from praatseg.labels.notes import Notes
from praatseg.labels.reading.raw import RawGrid
from praatseg.labels.reading.recordings import parse_recordings
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.reading.units import HTK_TICKS
from praatseg.labels.writing import (
    LabelTarget,
    Span,
    choose_single_tier,
    drop_gaps,
    encode_lines,
    is_words,
    quantise,
)

HEADER = "#!MLF!#"
_PATTERN = re.compile(
    r"""("(?:\\.|[^"\\])*+"|'[^']*+'|[^\s"']\S*\.(?:lab|rec))\s*+([-=]>.*)?""", re.IGNORECASE
)
_TITLE = "a master label file"


class _Entry(NamedTuple):
    pattern: str
    lines: list[tuple[int, str]]


def parse(source: LabelSource) -> list[RawGrid]:
    entries, is_cut = _entries(source)
    if not entries:
        raise source.notes.error("the master label file lists no labels.")
    if is_cut:
        source.notes.repair("the file ends early, without its last full stop", "what is there was read")
    listing = [(_without_extension(entry.pattern), entry.lines) for entry in entries]
    return parse_recordings(listing, htk.parse_lines, source, name_single=True)


def _entries(source: LabelSource) -> tuple[list[_Entry], bool]:
    entries: list[_Entry] = []
    is_open = False
    for number, line in source.lines():
        line = line.strip()
        if (
            line == "." or line.lstrip("\ufeff").upper() == HEADER
        ):  # files joined end to end repeat the header
            is_open = False
        elif (match := _PATTERN.fullmatch(line)) and (not is_open or "/" in line or "." in line):
            is_open = not match[2]
            if is_open:
                entries.append(_Entry(match[1], []))
            else:
                source.notes.tell(f"line {number} points to another folder, which was not searched.")
        elif is_open:
            entries[-1].lines.append((number, line))
        elif not line.startswith("#"):
            raise source.notes.error(f"expected a file name in quotes, found {shown(line)}. Mend it.", number)
    return entries, is_open


def _without_extension(pattern: str) -> str:
    # In a Windows path, a backslash before digits is no octal escape.
    if "/" not in pattern and re.match(r"""["']?([A-Za-z]:|\*|\.+)\\""", pattern):
        pattern = pattern.replace("\\", "/")
    return re.sub(r"\.[^./\\]*$", "", htk.unquote(pattern))


def render(grid: TextGrid, target: LabelTarget) -> bytes:
    notes, main = target.notes, main_tier(grid)
    spans = quantise(main, HTK_TICKS, notes, _TITLE)
    words = next((tier for tier in grid.tiers if is_words(tier) and tier is not main), None)
    word_at = None
    if words is not None and isinstance(main, IntervalTier):
        word_at = _word_starts(spans, quantise(words, HTK_TICKS, Notes(""), _TITLE))
    choose_single_tier(grid, notes, _TITLE, also=words if word_at else None)
    lines = [HEADER, htk.quote(f"*/{target.name}.lab", always=True)]
    for span in spans if word_at else drop_gaps(spans):
        line = htk.format_line(span)
        if word_at and (word := word_at.get(span.start)) is not None:
            line += " " + htk.quote(word)
        lines.append(line)
    return encode_lines([*lines, "."])


def _word_starts(phones: list[Span], words: list[Span]) -> dict[int, str] | None:
    """None unless every word begins and ends with a phone, as a higher level must."""
    starts = {phone.start for phone in phones}
    if words and all(word.start in starts for word in words) and words[-1].end == phones[-1].end:
        return {word.start: word.label for word in words}
    return None
