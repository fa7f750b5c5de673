"""The sidebar's controls for opening recordings, and for choosing the one on show and its reference."""

import contextlib
import functools
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from praatseg.api.compare import SILENCE_LABELS, ReferenceChoice
from praatseg.api.editing import content_tiers
from praatseg.api.review import stamp
from praatseg.api.sounds import sound_info
from praatseg.core.messages import collect_warnings, listed
from praatseg.core.tiers import IntervalTier, Tier
from praatseg.errors import PraatsegError
from praatseg_dashboard.state import passes
from praatseg_dashboard.state.workspace import Workspace
from praatseg_dashboard.widgets import common, folder_dialog, notices

#: Megabytes in one upload, at this machine and from another.
LOCAL_LIMIT, VISITOR_LIMIT = 1000, 200
_SAMPLED = 20
_UPLOADS_TAKEN = "uploads taken"
#: Among the reference tiers. No tier's name holds a null character.
_NO_REFERENCE = "\0none"


@dataclass
class _Take:
    name: str
    content: bytes

    def getvalue(self) -> bytes:
        return self.content


def opening(space: Workspace) -> None:
    # Once they are in the store, a new key empties the widgets and frees their memory.
    taken = st.session_state.setdefault(_UPLOADS_TAKEN, 0)
    with st.container(key="opening", horizontal=True, gap="xsmall"):
        uploads: list[_Take] = list(
            st.file_uploader(  # type: ignore[arg-type]
                "Sounds, labels and transcriptions",
                accept_multiple_files=True,
                key=f"uploads {taken}",
                max_upload_size=LOCAL_LIMIT if space.local else VISITOR_LIMIT,
                label_visibility="collapsed",
            )
        )
        if space.local and st.button("Folder", icon=":material/folder_open:", width="stretch"):
            folder_dialog.show(space)
        with st.popover("Record", icon=":material/mic:", width="stretch"):
            take = st.audio_input(
                "Record from the microphone", sample_rate=44100, key=f"take {taken}", width=320
            )
    if take is not None:
        uploads.append(_Take(time.strftime("microphone-%Y%m%d-%H%M%S.wav"), take.getvalue()))
    if uploads:
        st.session_state[_UPLOADS_TAKEN] += 1
        passes.prefer(space, space.take(uploads))
        st.rerun()
    _summary(space)


def _summary(space: Workspace) -> None:
    library = space.library
    amount = common.count(len(library.recordings), "recording")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall", key="summary"):
        if library.inputs:
            notices.remark(f"{amount} in {listed((path.name for path in library.inputs), 2)}")
            if st.button("Close", type="tertiary"):
                space.open_inputs(())
                st.rerun()
        elif any(space.store.uploads.glob("*")):
            notices.remark("No sound yet" if library.is_demo else f"{amount} uploaded")
            if st.button("Remove", type="tertiary"):
                _confirm_removal(space)
        elif space.store.earlier_uploads():
            notices.remark("The demo. Earlier uploads are under Folder.")
        else:
            notices.remark("This is the demo, a synthetic voice.")


@st.dialog("Remove the uploads?")
def _confirm_removal(space: Workspace) -> None:
    st.write(
        "This deletes the uploaded files, their tiers, your edits to them, and the models trained on them."
    )
    if space.local:
        notices.remark(f"They are in {space.store.uploads}")
    with st.container(horizontal=True):
        if st.button("Remove them", type="primary"):
            space.remove_uploads()
            st.rerun()
        if st.button("Keep them"):
            st.rerun()


def show(space: Workspace) -> None:
    """The sidebar of the pages that score."""
    common.step_heading("Open recordings")
    opening(space)
    names = list(space.library.recordings)
    index = names.index(space.recording.name)
    space.chosen = st.selectbox("Recording", names, index, key=f"recording {space.revision} {index}")
    channel_choice(space)
    _reference_choice(space)


def channel_choice(space: Workspace) -> None:
    """Offered if any of the first recordings, or the one on show, has several channels."""
    sounds = (space.recording.sound, *(one.sound for one in space.library.own[:_SAMPLED]))
    channels = max(space.channel or 1, *(_channels(path, stamp(path)) for path in sounds))
    if channels > 1:
        common.choice(
            "Channel",
            {None: "All"} | {number: str(number) for number in range(1, channels + 1)},
            space.channel,
            lambda new: space.memory.remember(channel=new or 0),
            help="“All” mixes them, unless each speaker has their own. A mono sound is used as it is.",
        )


@functools.lru_cache(maxsize=1000)
def _channels(sound: Path, stamp: object) -> int:
    with contextlib.suppress(PraatsegError), collect_warnings():  # the page says what is wrong
        return sound_info(sound).channels_on_offer
    return 1


def _reference_choice(space: Workspace) -> None:
    tiers: list[Tier] = []
    with contextlib.suppress(PraatsegError):
        for files in space.recording.labels().labels:
            tiers += content_tiers(files.choose(lambda grid: grid))
    reference = _tier_choice(
        space,
        "Reference tier",
        [*(tier.name for tier in tiers), _NO_REFERENCE],
        space.reference.tier if space.reference.is_scored else _NO_REFERENCE,
        "The phone tier",
        "The tier that boundaries are scored against, in every recording.",
    )
    within = _tier_choice(
        space,
        "Score only inside",
        [tier.name for tier in tiers if isinstance(tier, IntervalTier)],
        space.reference.within,
        "The whole recording",
        "For recordings that are only partly labelled: score inside this tier's labelled intervals alone.",
    )
    silence = st.text_input(
        "Labels for silence",
        " ".join(SILENCE_LABELS),
        key="silence",
        help="With spaces between them. Neighbouring silences count as one, and a blank label always is one.",
    )
    is_scored = reference != _NO_REFERENCE
    space.reference = ReferenceChoice(
        reference if is_scored else None, within, tuple(silence.split()), is_scored
    )


def _tier_choice(
    space: Workspace, label: str, names: Sequence[str], chosen: str | None, otherwise: str, help: str
) -> str | None:
    options = list(dict.fromkeys([*names, *([] if chosen is None else [chosen])]))
    key = f"{label} {space.revision}"
    # Starting empty is what gives the box its button to clear it.
    st.session_state.setdefault(key, chosen)
    return st.selectbox(
        label,
        options,
        None,
        format_func=lambda name: "none" if name == _NO_REFERENCE else name,
        key=key,
        placeholder=otherwise,
        help=help,
        disabled=not options,
    )
