"""The review editor's side of the server: answers the requests of editor_page/, one at each run.

The browser names a file only by its ID in the library's list, so it reaches no file that is not open.
"""

import contextlib
import json
import os
from collections.abc import Callable
from pathlib import Path

import streamlit as st
from streamlit.components.v1 import declare_component

from praatseg.api import editing
from praatseg.api.review import read_groups_to_check, review_order
from praatseg.api.sounds import RATE
from praatseg.errors import LabelError, PraatsegError
from praatseg_dashboard import editor_actions, places
from praatseg_dashboard import editor_protocol as protocol
from praatseg_dashboard.editor_protocol import Json
from praatseg_dashboard.editor_sound import BLOCK_SIZE, STEP_SIZE, sound_of
from praatseg_dashboard.state.library import LibraryItem
from praatseg_dashboard.state.messages import failure
from praatseg_dashboard.state.uploads import as_uploaded
from praatseg_dashboard.state.workspace import Workspace

#: The most tokens of one search that go to the browser.
MOST_TOKENS = 20_000
_KEY, _LAST_ANSWER = "editor", "editor's last answer"
_TARGET, _JUMP = "editor's target", "editor's last jump"

_editor = declare_component("editor", path=Path(__file__).with_name("editor_page"))


@st.fragment
def show(space: Workspace, *, reruns_on_opening: bool = False) -> None:
    """`reruns_on_opening` has the whole page follow the editor to another recording."""
    if space.refresh():
        st.rerun()
    request, chosen = st.session_state.get(_KEY), space.chosen
    last = st.session_state.get(_LAST_ANSWER, {})
    if isinstance(request, dict) and request.get("id") != last.get("answered"):
        answer = respond(space, request)
        if request.get("kind") == "list":
            answer["target"] = st.session_state.pop(_TARGET, None)
        # As bytes, an hour's tiers are parsed once, and not again at each of Streamlit's redraws.
        binary, text = answer.pop("binary", None), json.dumps(answer, separators=(",", ":")).encode()
        last = st.session_state[_LAST_ANSWER] = {"answered": answer["id"], "answer": text, "binary": binary}
    if reruns_on_opening and space.chosen != chosen:
        st.rerun()
    _editor(**last, corpus=space.library.scan_id + st.session_state.get(_JUMP, ""), key=_KEY)


def open_at(
    space: Workspace,
    recording: LibraryItem,
    tier: str,
    start: float,
    end: float,
    *,
    ceiling: float | None = None,
) -> None:
    """When the editor is next shown, have it select and play the token of `tier` between these seconds.

    `ceiling` is that at which a table measured the vowel, in Hz. The editor then draws those formants.
    """
    space.choose(recording)
    target = {"file": recording.id, "tier": (tier, 0), "start": float(start), "end": float(end)}
    target |= {"ceiling": float(ceiling)} if ceiling else {}
    st.session_state.update({_TARGET: target, _JUMP: os.urandom(4).hex()})


def respond(space: Workspace, request: Json) -> Json:
    """The answer to a request. A failure is its "error"."""
    try:
        if request["kind"] in _ABOUT_ALL_FILES:
            answer = _ABOUT_ALL_FILES[request["kind"]](space, request)
        elif recording := space.library.by_id(request["file"]):
            answer = _ABOUT_A_FILE[request["kind"]](space, recording, request)
        else:
            answer = {"isClosed": True}
    except Exception as error:
        answer = {"error": as_uploaded(failure(error).text, space.store)}
    for name in answer.keys() & {"notices", "remarks"}:
        answer[name] = [as_uploaded(text, space.store) for text in answer[name]]
    return {**answer, "id": request.get("id")}


def _list(space: Workspace, request: Json) -> Json:
    recordings = space.library.recordings
    textgrids = [one.review.textgrid for one in recordings.values() if one.review.textgrid]
    for textgrid in textgrids:
        _rescue(textgrid)
    conflicts = editing.conflict_copies_of(textgrids)
    files = sorted(
        ((one, one.review.refreshed()) for one in recordings.values()), key=lambda pair: review_order(pair[1])
    )
    rows = [protocol.row(one, file, has_conflict=file.textgrid in conflicts) for one, file in files]
    if chosen := recordings.get(space.chosen):
        return {"files": rows, "chosen": chosen.id}
    return {"files": rows, "chosen": places.last_visited(space.store, (row["id"] for row in rows))}


def _rescue(textgrid: Path) -> None:
    """One file that is gone or locked must not keep the others from being listed. Saving to it says why."""
    with contextlib.suppress(PraatsegError, OSError):
        editing.rescue_edits(textgrid)


def _search(space: Workspace, request: Json) -> Json:
    searched = {one.review.textgrid: one for one in space.library.recordings.values() if one.review.textgrid}
    recordings, found = list(searched.values()), editing.find_tokens(list(searched), str(request["text"]))
    ids = [recording.id for recording in recordings]
    return {
        "found": {
            "tokens": [{**token._asdict(), "file": ids[token.file]} for token in found.tokens[:MOST_TOKENS]],
            "count": len(found.tokens),
            "isExact": found.is_exact,
            "unreadable": [recordings[file].name for file in found.unreadable],
        }
    }


def _open(space: Workspace, recording: LibraryItem, request: Json) -> Json:
    space.chosen = recording.name
    sound, textgrid = sound_of(space, recording.sound), recording.review.textgrid
    source = sound.source
    facts = {"id": sound.id, "start": source.start, "end": source.end, "count": round(source.duration * RATE)}
    place = places.recall_place(space.store, recording.id)
    # Writing it back makes this the recording that was on show last.
    places.remember_place(space.store, recording.id, place)
    answer: Json = {
        "sound": {**facts, "rate": RATE, "blockSize": BLOCK_SIZE, "stepSize": STEP_SIZE},
        "remarks": [],
        **_outline(space, recording, request),
        "place": place,
    }
    if textgrid is None:
        return answer
    _rescue(textgrid)
    try:
        version = editing.read_version(textgrid)
    except LabelError as error:
        return {**answer, **_state(recording), "error": as_uploaded(str(error), space.store)}
    if version.damage:
        answer["remarks"].append(f"{version.damage} Until then it cannot be edited here.")
    return {**answer, **_state(recording), "version": _version(recording, version)}


def _version(recording: LibraryItem, version: editing.Version) -> Json:
    return protocol.version(version, _textgrid(recording), recording.review.refreshed())


def _state(recording: LibraryItem) -> Json:
    """A recording's row in the list, and its conflict. Both are read from the disk."""
    answer = _conflict(_textgrid(recording))
    row = protocol.row(recording, recording.review.refreshed(), has_conflict=answer["conflict"] is not None)
    return {**answer, "row": row}


def _conflict(textgrid: Path) -> Json:
    """The newest comes first. The next comes up once that is settled."""
    copies = editing.conflict_copies(textgrid)
    return {"conflict": protocol.conflict(textgrid, copies[-1]) if copies else None}


def _textgrid(recording: LibraryItem) -> Path:
    if recording.review.textgrid is None:
        raise LabelError(f"{recording.sound}: its TextGrid is gone.")
    return recording.review.textgrid


def _samples(space: Workspace, recording: LibraryItem, request: Json) -> Json:
    if not _is_on_show(space, recording):
        return {}
    block = sound_of(space, recording.sound).block(request["block"])
    return {"binary": block.samples, "peak": block.peak}


def _outline(space: Workspace, recording: LibraryItem, request: Json) -> Json:
    """The envelope and then the first block, so that a short sound needs no further request."""
    if not _is_on_show(space, recording):
        return {}
    sound = sound_of(space, recording.sound)
    if sound.outline is None:
        # The page asks again once it shows the recording. Until then the processor is needed for that.
        if request["kind"] == "outline":
            sound.decode_meanwhile()
        return {"isDecoding": True}
    (envelope, peak, notes), block = sound.outline, sound.block(0)
    outline = {"steps": len(envelope) // 2, "peak": peak}
    return {
        "outline": outline,
        "binary": envelope + block.samples,
        "peak": block.peak,
        "remarks": list(notes),
    }


def _is_on_show(space: Workspace, recording: LibraryItem) -> bool:
    """False if the browser has gone on to another. After a restart, the server learns here which it shows."""
    space.chosen = space.chosen or recording.name
    return space.chosen == recording.name


def _place(space: Workspace, recording: LibraryItem, request: Json) -> Json:
    places.remember_place(space.store, recording.id, request["place"])
    return {}


def _look(space: Workspace, recording: LibraryItem, request: Json) -> Json:
    answer = _list(space, request)
    if textgrid := recording.review.textgrid:
        if (version := editing.read_version(textgrid)).revision != request["revision"]:
            answer["version"] = _version(recording, version)
        answer |= _state(recording)
    return answer


def _save(space: Workspace, recording: LibraryItem, request: Json) -> Json:
    textgrid, changes = _textgrid(recording), protocol.changes_from(request["changes"])
    checked, tier = None if request["checked"] is None else bool(request["checked"]), request.get("tier")
    if tier is not None and tier not in editing.read_version(textgrid).grid.names:
        checked = None  # Another program has removed the tier, as the answer's version will show.
    saved = editing.save_changes(textgrid, changes, request["revision"], checked=checked, tier=tier)
    answer = editor_actions.act(recording, textgrid, request["action"]) if request.get("action") else {}
    version = editing.read_version(textgrid) if answer else saved.version
    # Working out a long file's row would take as long as the save. After a plain edit the page knows it.
    is_plain = checked is None and not saved.was_outdated
    answer |= {**(_conflict(textgrid) if is_plain else _state(recording)), "revision": version.revision}
    # The page shows a conflict for as long as it lasts, and needs no message about it.
    answer["notices"] = [*(() if answer["conflict"] else saved.messages), *answer.get("notices", ())]
    if saved.was_outdated or request["revision"] is None or answer.get("changes"):
        answer["version"] = _version(recording, version)
    elif checked is not None:
        answer["speakers"] = protocol.speakers(read_groups_to_check(textgrid, version))
    return answer


def _settle(space: Workspace, recording: LibraryItem, request: Json) -> Json:
    textgrid = _textgrid(recording)
    for copy in editing.conflict_copies(textgrid):
        if copy.name == request["copy"]:
            editing.settle(textgrid, copy, request["revision"], set(request["taken"]))
    return {**_state(recording), "version": _version(recording, editing.read_version(textgrid))}


_ABOUT_ALL_FILES: dict[str, Callable[[Workspace, Json], Json]] = {"list": _list, "search": _search}
_ABOUT_A_FILE: dict[str, Callable[[Workspace, LibraryItem, Json], Json]] = {
    "open": _open,
    "samples": _samples,
    "outline": _outline,
    "place": _place,
    "look": _look,
    "save": _save,
    "settle": _settle,
    "tracks": editor_actions.tracks,
}
