"""The review's values as the editor's page sends and takes them. editor_page/protocol.js has their types."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from praatseg.api import editing
from praatseg.api.review import ReviewFile, read_groups_to_check
from praatseg.core.tiers import Interval, IntervalTier, Point
from praatseg.errors import LabelError, UsageError
from praatseg_dashboard.state.library import LibraryItem

Json = dict[str, Any]


def changes_from(sent: list[Json]) -> list[editing.Change]:
    return [
        editing.Change(one["tier"][0], intervals(one["removed"]), intervals(one["added"]), one["tier"][1])
        for one in sent
    ]


def intervals(sent: list[list[Any]]) -> frozenset[Interval]:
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
        "checked": file.checked and not file.has_unchecked_onsets,
        "hasUncheckedOnsets": file.has_unchecked_onsets,
        "hasConflict": has_conflict,
        "doubtful": sum(len(tier.doubtful) + tier.doubts for tier in file.tiers),
        "problem": file.problem and "its TextGrid cannot be edited",
    }


def version(read: editing.Version, textgrid: Path, file: ReviewFile) -> Json:
    """`file` saves working out again which boundaries are doubtful."""
    grid, groups = read.grid, read_groups_to_check(textgrid, read)
    content = {id(tier) for tier in editing.content_tiers(grid)}
    shown = {key: tier for key, tier in editing.keyed_tiers(grid).items() if id(tier) in content}
    links = editing.linked_tiers(list(shown.values()), groups)
    doubtful = {tier.name: list(tier.doubtful) for tier in file.tiers}
    for group in (one for one in groups if one.made_by == "vot"):
        # Of each stop, the editor selects the edge that is least sure.
        doubtful[group.name] = [visit.rank[-1] for visit in editing.visits(group)]
    tiers = [
        {
            "key": (name, rank),
            "isPoints": not isinstance(tier, IntervalTier),
            "items": _items(tier.items),
            "hasStrengths": editing.strength_tier(grid, name) is not None,
            "doubtful": [] if rank else doubtful.get(name) or editing.doubtful_boundaries(grid, name),
            "linked": linked,
        }
        for ((name, rank), tier), linked in zip(shown.items(), links, strict=True)
    ]
    described = {"tiers": tiers, "speakers": speakers(groups)}
    return {"revision": read.revision, **described, "isLocked": bool(read.damage)}


def speakers(groups: Sequence[editing.TierGroup]) -> list[Json]:
    is_one_speaker = sum(group.made_by != "vot" for group in groups) == 1
    return [
        {
            "name": group.name if group.made_by == "vot" or is_one_speaker else group.voice or group.name,
            "tier": group.name,
            "tiers": [tier.name for tier in (*group.tiers, group.text) if tier],
            "words": group.words and group.words.name,
            "doubts": group.doubts and group.doubts.name,
            "checked": group.checked,
            "holdsOnsets": group.made_by == "vot",
            "canAlign": group.origin is not None and group.made_by in ("align", "refine"),
        }
        for group in groups
    ]


def changes(made: Sequence[editing.Change]) -> list[Json]:
    return [
        {"tier": (one.tier, one.rank), "removed": sorted(one.removed), "added": sorted(one.added)}
        for one in made
    ]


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
