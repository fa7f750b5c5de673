"""The review's values as the editor's page sends and takes them. editor_page/protocol.js has their types."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from praatseg.api import editing
from praatseg.api.review import ReviewFile
from praatseg.core.tiers import Interval, IntervalTier, Point
from praatseg.errors import LabelError, UsageError
from praatseg_dashboard.state.library import LibraryItem

Json = dict[str, Any]


def changes_from(sent: list[Json]) -> list[editing.Change]:
    return [
        editing.Change(one["tier"][0], _intervals(one["removed"]), _intervals(one["added"]), one["tier"][1])
        for one in sent
    ]


def _intervals(sent: list[list[Any]]) -> frozenset[Interval]:
    # Half of a surrogate pair, which a browser's string may hold, cannot be written.
    found = [
        Interval(float(start), float(end), label.encode(errors="replace").decode())
        for start, end, label in sent
    ]
    if not all(math.isfinite(one.end - one.start) and one.start < one.end for one in found):
        raise UsageError("An interval must end after it starts.")
    return frozenset(found)


def row(recording: LibraryItem, file: ReviewFile, *, has_conflict: bool) -> Json:
    return {
        "id": recording.id,
        "name": recording.name,
        "hasTiers": file.tier is not None,
        "checked": file.checked,
        "hasConflict": has_conflict,
        "doubtful": len(file.doubtful),
        "problem": file.problem and "its TextGrid cannot be edited",
    }


def version(read: editing.Version) -> Json:
    grid = read.grid
    content = editing.content_tiers(grid)
    keyed = {
        key: tier for key, tier in editing.keyed_tiers(grid).items() if any(tier is one for one in content)
    }
    tiers = [
        {
            "key": key,
            "isPoints": not isinstance(tier, IntervalTier),
            "items": _items(tier.items),
            "hasStrengths": editing.strength_tier(grid, tier.name) is not None,
            "doubtful": [] if key[1] else editing.doubtful_boundaries(grid, tier.name),
            "linked": [
                at
                for at, other in enumerate(content)
                if other is not tier and editing.are_nested(tier, other)
            ],
        }
        for key, tier in keyed.items()
    ]
    speakers = []
    if reviewed := editing.reviewed_group(grid):
        names = {"tier": reviewed.name, "tiers": grid.names, "words": None, "doubts": None}
        speakers = [{"name": "", **names, "checked": editing.is_checked(grid, reviewed.name)}]
    return {"revision": read.revision, "tiers": tiers, "speakers": speakers, "isLocked": bool(read.damage)}


def conflict(textgrid: Path, copy: Path) -> Json:
    try:
        compared = editing.compare(textgrid, copy)
    except LabelError:
        problem = "It cannot be read, so compare the two in Praat, and then remove the copy."
        return {"copy": copy.name, "revision": "", "differences": [], "problem": problem}
    differences = [
        {
            "kind": one.kind,
            "tier": one.tier,
            "inFile": one.in_file if isinstance(one.in_file, bool) else _items(one.in_file),
            "inCopy": one.in_copy if isinstance(one.in_copy, bool) else _items(one.in_copy),
            "isLost": one.is_lost,
        }
        for one in compared.differences
    ]
    return {"copy": copy.name, "revision": compared.revision, "differences": differences}


def _items(items: Sequence[Interval | Point]) -> Sequence[Sequence[object]]:
    if items and isinstance(items[0], Point):
        return [(item[0], *item) for item in items]
    return items
