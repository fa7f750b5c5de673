"""xlabel files (ESPS, Festival, Buckeye): a header up to `#`, then `end colour label`, in seconds.

A label may have several fields, parted by the header's separator. Each field becomes a tier.
"""

from __future__ import annotations

import re

from praatseg.core.messages import listed, shown
from praatseg.core.tiers import PointTier, TextGrid
from praatseg.labels.reading.lines import BLANK, NO_TIMES, default_tier_name, rows_to_tier
from praatseg.labels.reading.raw import RawGrid, Row
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.text.numbers import NUMBER, parse_number
from praatseg.labels.writing import LabelTarget, choose_single_tier, encode_lines, quantise, sanitise_labels

_TITLE = "an xlabel file"
_NANOSECONDS = 10**9
_ENTRY = re.compile(rf"\s*+({NUMBER})(?:\s++-?[0-9]++(?!\S))?(?:\s++(.*)|$)")
_MAX_FIELDS = 100


def parse(source: LabelSource) -> list[RawGrid]:
    lines = source.lines()
    body = next((index + 1 for index, (_, line) in enumerate(lines) if line.strip() == "#"), 0)
    header = {words[0].lower(): words[1] for _, line in lines[:body] if len(words := line.split()) > 1}
    separator = header.get("separator", ";")
    rows = _parse_entries(lines[body:], separator, source)
    # Buckeye's and Festival's files have more fields than they declare.
    is_single = header.get("nfields") == "1" and source.path.suffix.lower() not in (
        ".words",
        ".phones",
        ".segs",
    )
    fields = [row.label.split(separator, 0 if is_single else _MAX_FIELDS) for row in rows]
    tiers = []
    for index in range(max(map(len, fields))):
        labels = [each[index].strip() if index < len(each) else "" for each in fields]
        if index == 0 or any(labels):
            named = (
                row._replace(label="" if label == BLANK else label)
                for row, label in zip(rows, labels, strict=True)
            )
            name = f"field {index + 1}" if index else default_tier_name(source)
            tiers.append(rows_to_tier(name, named, source.notes))
    return [RawGrid(tiers)]


def _parse_entries(lines: list[tuple[int, str]], separator: str, source: LabelSource) -> list[Row]:
    rows: list[Row] = []
    for number, line in lines:
        if match := _ENTRY.match(line):
            end = float(match[1].replace(",", "."))
            rows.append(Row(number, rows[-1].end if rows else min(end, 0), end, (match[2] or "").strip()))
        elif rows and line.lstrip().startswith(separator) and len(rows[-1].label) < 10_000:
            rows[-1] = rows[-1]._replace(label=rows[-1].label + line.strip())  # Buckeye wraps some entries
        elif not line.lstrip().startswith(("#", separator)):
            cause = f"expected a time, a colour and a label, found {shown(line.strip())}. Mend it."
            raise source.notes.error(cause, number)
    if not rows:
        raise source.notes.not_labels(NO_TIMES)
    return rows


def render(grid: TextGrid, target: LabelTarget) -> bytes:
    notes = target.notes
    tier = choose_single_tier(grid, notes, _TITLE)
    spans = sanitise_labels(quantise(tier, _NANOSECONDS, notes, _TITLE), notes, _TITLE)
    ends = [(span.end, span.label) for span in spans]
    if isinstance(tier, PointTier):
        notes.tell(f"{_TITLE} has no points: each point of {shown(tier.name)} now ends an interval.")
    elif spans and spans[0].start > 0:
        ends.insert(0, (spans[0].start, ""))
    labels = dict.fromkeys(label for _, label in ends)
    if BLANK in labels:
        notes.tell(f"in {_TITLE} the label {BLANK} stands for a blank, and will be read as one.")
    # HTK's reader of these files knows no quoting.
    if unfit := [
        label for label in labels if parse_number(label) is not None or re.search(r"[\s,]|^;", label)
    ]:
        notes.mention(f"HTK would stop at {listed(unfit, quote=True)} in {_TITLE}. For HTK, use `to=htk`.")
    lines = [f"signal {' '.join(target.name.split())}", "separator ;", "nfields 1", "#"]
    for end, label in ends:
        time = f"{end // _NANOSECONDS}.{end % _NANOSECONDS:09d}".removesuffix("000")
        lines.append(f"{time} 121 {label or BLANK}")
    return encode_lines(lines)
