"""The review editor's side of the server: answers the requests of editor_page/, one at each run.

The browser names a file only by its ID in the library's list, so it reaches no file that is not open.
"""

import math
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st
from streamlit.components.v1 import declare_component

from praatseg.api.editing import (
    Change,
    Version,
    are_nested,
    conflict_copies,
    content_tiers,
    doubtful_boundaries,
    is_checked,
    read_version,
    rescue_edits,
    reviewed_tier,
    save_changes,
    strength_tier,
)
from praatseg.api.review import ReviewFile, review_order
from praatseg.api.sounds import RATE
from praatseg.core.messages import listed
from praatseg.core.tiers import Interval, IntervalTier, Tier
from praatseg.errors import LabelError, UsageError
from praatseg_dashboard.library import LibraryItem
from praatseg_dashboard.messages import failure
from praatseg_dashboard.opened import Opened
from praatseg_dashboard.uploads import as_uploaded
from praatseg_dashboard.workspace import Workspace

Json = dict[str, Any]

#: Samples that the browser fetches at once, and samples to a step of the envelope that it draws from afar.
BLOCK_SIZE, STEP_SIZE = 16 * RATE, RATE // 100
_KEY, _LAST_ANSWER = "editor", "editor's last answer"

_editor = declare_component("editor", path=Path(__file__).with_name("editor_page"))


@st.fragment
def show(space: Workspace, *, reruns_on_opening: bool = False) -> None:
    """`reruns_on_opening` has the whole page follow the editor to another recording."""
    request, chosen = st.session_state.get(_KEY), space.chosen
    last = st.session_state.get(_LAST_ANSWER, {})
    if isinstance(request, dict) and request.get("id") != last.get("id"):
        last = st.session_state[_LAST_ANSWER] = respond(space, request)
    if reruns_on_opening and space.chosen != chosen:
        st.rerun()
    answer = {name: value for name, value in last.items() if name != "binary"}
    _editor(answer=answer, binary=last.get("binary"), corpus=space.library.scan_id, key=_KEY)


def respond(space: Workspace, request: Json) -> Json:
    """The answer to a request. A failure is its "error"."""
    try:
        if request["kind"] == "list":
            answer = _list(space)
        elif recording := space.library.by_id(request["file"]):
            answer = _ABOUT_A_FILE[request["kind"]](space, recording, request)
        else:
            answer = {"isClosed": True}
    except Exception as error:
        answer = {"error": as_uploaded(failure(error).text, space.store)}
    for name in answer.keys() & {"notices", "remarks"}:
        answer[name] = [as_uploaded(text, space.store) for text in answer[name]]
    return {**answer, "id": request.get("id")}


def _list(space: Workspace) -> Json:
    recordings = space.library.recordings
    notices = [text for recording in recordings.values() for text in _rescued(recording.review)]
    files = sorted(
        ((one, one.review.refreshed()) for one in recordings.values()), key=lambda pair: review_order(pair[1])
    )
    chosen = recordings.get(space.chosen)
    return {"files": [_row(*pair) for pair in files], "chosen": chosen and chosen.id, "notices": notices}


def _rescued(file: ReviewFile) -> tuple[str, ...]:
    return rescue_edits(file.textgrid) if file.textgrid and file.textgrid.is_file() else ()


def _row(recording: LibraryItem, file: ReviewFile) -> Json:
    return {
        "id": recording.id,
        "name": recording.name,
        "hasTiers": file.tier is not None,
        "checked": file.checked,
        "doubtful": len(file.doubtful),
        "problem": file.problem and "its TextGrid cannot be edited",
    }


def _open(space: Workspace, recording: LibraryItem, request: Json) -> Json:
    space.chosen = recording.name
    opened, file = space.opened(), recording.review.refreshed()
    envelope = opened.envelope(STEP_SIZE)
    count = len(opened.audio.samples)
    facts = {"id": opened.id, "start": opened.span[0], "end": opened.span[1], "rate": RATE, "count": count}
    answer: Json = {
        "sound": {**facts, "blockSize": BLOCK_SIZE, "stepSize": STEP_SIZE, "steps": len(envelope)},
        "binary": envelope.tobytes() + _block(opened, 0),
        "remarks": [note.text for note in opened.notes],
        "notices": _rescued(file),
    }
    if file.textgrid is None:
        return answer
    try:
        version = read_version(file.textgrid)
        answer["version"] = _version(version)
    except LabelError as error:
        return {**answer, "error": as_uploaded(str(error), space.store)}
    if version.damage:
        answer["remarks"].append(f"{version.damage} Until then it cannot be edited here.")
    if (copies := conflict_copies(file.textgrid)) and not answer["notices"]:
        answer["remarks"].append(f"Another version is kept as {listed(copy.name for copy in copies)}.")
    return answer


def _samples(space: Workspace, recording: LibraryItem, request: Json) -> Json:
    if space.chosen not in ("", recording.name):  # the browser has gone on to another
        return {}
    space.chosen = recording.name
    return {"binary": _block(space.opened(), request["block"])}


def _block(opened: Opened, number: int) -> bytes:
    samples = opened.audio.samples[number * BLOCK_SIZE : (number + 1) * BLOCK_SIZE]
    return np.round(samples * (32767 * opened.gain)).astype("<i2").tobytes()


def _look(space: Workspace, recording: LibraryItem, request: Json) -> Json:
    answer, path = _list(space), recording.review.textgrid
    if path is not None and (version := read_version(path)).revision != request["revision"]:
        answer["version"] = _version(version)
    return answer


def _save(space: Workspace, recording: LibraryItem, request: Json) -> Json:
    path, checked = recording.review.textgrid, request["checked"]
    if path is None:
        raise LabelError(f"{recording.sound}: its TextGrid is gone.")
    changes = [
        Change(one["tier"][0], _intervals(one["removed"]), _intervals(one["added"]), one["tier"][1])
        for one in request["changes"]
    ]
    saved = save_changes(
        path, changes, request["revision"], checked=None if checked is None else bool(checked)
    )
    answer: Json = {"revision": saved.version.revision, "notices": saved.messages}
    if saved.was_outdated or request["revision"] is None:
        answer["version"] = _version(saved.version)
    if saved.was_outdated or checked is not None:
        answer["row"] = _row(recording, recording.review.refreshed())
    return answer


def _intervals(given: list[list[Any]]) -> frozenset[Interval]:
    # Half of a surrogate pair, which a browser's string may hold, cannot be written.
    found = [
        Interval(float(start), float(end), label.encode(errors="replace").decode())
        for start, end, label in given
    ]
    if not all(math.isfinite(one.end - one.start) and one.start < one.end for one in found):
        raise UsageError("An interval must end after it starts.")
    return frozenset(found)


def _version(version: Version) -> Json:
    grid = version.grid
    tiers, reviewed = content_tiers(grid), reviewed_tier(grid)
    ranks: Counter[str] = Counter()

    def described(tier: Tier) -> Json:
        rank = ranks[tier.name]
        ranks[tier.name] += 1
        return {
            "key": [tier.name, rank],
            "isPoints": not isinstance(tier, IntervalTier),
            "items": tier.items,
            "isReviewed": tier is reviewed,
            "hasStrengths": strength_tier(grid, tier.name) is not None,
            "doubtful": [] if rank else doubtful_boundaries(grid, tier.name),
            "linked": [at for at, other in enumerate(tiers) if other is not tier and are_nested(tier, other)],
        }

    return {
        "revision": version.revision,
        "tiers": [described(tier) for tier in tiers],
        "checked": reviewed is not None and is_checked(grid, reviewed.name),
        "isLocked": bool(version.damage),
    }


_ABOUT_A_FILE: dict[str, Callable[[Workspace, LibraryItem, Json], Json]] = {
    "open": _open,
    "samples": _samples,
    "look": _look,
    "save": _save,
}
