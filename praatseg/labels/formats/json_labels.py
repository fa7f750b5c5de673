"""praatseg's own JSON, which holds all that a TextGrid does."""

from __future__ import annotations

import json
from typing import Any

from praatseg.core.tiers import Interval, IntervalTier, Point, TextGrid, Tier
from praatseg.labels.reading.raw import RawGrid, RawTier
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.writing import LabelTarget

FORMAT = "praatseg-labels"
VERSION = 1
_KINDS = {float: "a number", str: "a text", list: "a list"}


def load_json(source: LabelSource) -> Any:
    if FORMAT not in source.text and '"tiers"' not in source.text:
        raise source.notes.not_labels("JSON, but not the labels of praatseg, praatIO or MFA.")
    return parse_json(source)


def parse_json(source: LabelSource) -> Any:
    """The document, with every number as a float."""
    notes, text = source.notes, source.text
    source.check_counts(items=text.count("\n") // 8 + text.count(",") // 8)
    try:
        return json.loads(text, parse_int=float)
    except json.JSONDecodeError as error:
        cause = (
            "the file ends early"
            if error.pos >= len(text.rstrip())
            else error.msg.removesuffix(" at").lower()
        )
        raise notes.error(
            f"damaged JSON: {cause}. Mend it, or restore it from a copy.", error.lineno
        ) from None
    except RecursionError:
        raise notes.error("damaged JSON: it is nested too deeply.") from None


def parse(source: LabelSource) -> list[RawGrid]:
    document, notes = load_json(source), source.notes
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise notes.not_labels(f'JSON, but not praatseg\'s labels: it lacks "format": "{FORMAT}".')

    def get(holder: Any, key: str, kind: type, place: str) -> Any:
        value = holder.get(key) if isinstance(holder, dict) else None
        if not isinstance(value, kind):
            raise notes.error(f'{place} needs "{key}", {_KINDS[kind]}. Mend it.')
        return value

    def span(holder: Any, place: str) -> tuple[float, float]:
        return get(holder, "start", float, place), get(holder, "end", float, place)

    version = get(document, "version", float, "the file")
    if version != VERSION:
        raise notes.error(
            f"version {version:g} of the format, and this praatseg reads {VERSION}. Update praatseg."
        )
    raw = RawGrid([], *span(document, "the file"))
    tiers = get(document, "tiers", list, "the file")
    source.check_counts(tiers=len(tiers))
    count = 0
    for number, held in enumerate(tiers, 1):
        tier = RawTier(get(held, "name", str, f"tier {number}"), is_points="points" in held)
        tier.start, tier.end = span(held, f"tier {number}")
        items = get(held, "points" if tier.is_points else "intervals", list, f"tier {number}")
        source.check_counts(items=(count := count + len(items)))
        for index, item in enumerate(items, 1):
            place = f"tier {number}, item {index}"
            label = get(item, "label", str, place)
            if tier.is_points:
                tier.points.append(Point(get(item, "time", float, place), label))
            else:
                tier.intervals.append(Interval(*span(item, place), label))
        raw.tiers.append(tier)
    return [raw]


def _members(**values: Any) -> str:
    return json.dumps(values, ensure_ascii=False, default=float)[1:-1]


def _tier(tier: Tier) -> str:
    key = "intervals" if isinstance(tier, IntervalTier) else "points"
    items = ",".join(f"\n      {{{_members(**item._asdict())}}}" for item in tier.items)
    return f'    {{{_members(name=tier.name, start=tier.start, end=tier.end)}, "{key}": [{items}\n    ]}}'


def render(grid: TextGrid, target: LabelTarget) -> bytes:
    """One line an item, so that two versions of a file compare well."""
    head = _members(format=FORMAT, version=VERSION, start=grid.start, end=grid.end)
    tiers = ",\n".join(map(_tier, grid.tiers))
    return f'{{\n  {head},\n  "tiers": [\n{tiers}\n  ]\n}}\n'.encode("utf-8", "backslashreplace")
