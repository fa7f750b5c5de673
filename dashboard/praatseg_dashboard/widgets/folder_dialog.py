"""Choosing a folder of this machine by clicking through it. A browser's own dialog never reveals a path."""

import contextlib
import os
import re
import string
from pathlib import Path

import streamlit as st

from praatseg.core.messages import Message, listed
from praatseg.core.namesakes import SOUND_EXTENSIONS
from praatseg_dashboard.state.workspace import Workspace
from praatseg_dashboard.widgets import common, notices

_PATH = "folder path"
_MAX_FOLDERS = 300


@st.dialog("Open a folder of recordings", width="medium")
def show(space: Workspace) -> None:
    inputs = space.library.inputs
    st.session_state.setdefault(_PATH, str(inputs[0].parent if inputs else Path.home()))
    with st.container(horizontal=True, gap="xsmall"):
        for name, place in _places(space).items():
            st.button(name, on_click=_go, args=(place,))
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        typed = st.text_input("A folder on this machine", key=_PATH)
        # Windows copies a path with quotes around it.
        folder = Path(os.path.expanduser(typed.strip().strip("\"'"))).absolute()  # noqa: PTH111  (never raises)
        st.button("Up", icon=":material/arrow_upward:", on_click=_go, args=(folder.parent,))
    folders, files = _listing(folder)
    if folder == space.store.folder.parent:
        folders = [uploads.parent.name for uploads in space.store.earlier_uploads()]
    with st.container(height=270, key="folders", gap=None):
        for number, name in enumerate(folders[:_MAX_FOLDERS]):
            st.button(
                _as_markdown(_title(folder / name, space)),
                key=f"folder {number}",
                icon=":material/folder:",
                type="tertiary",
                on_click=_go,
                args=(_inside(folder / name, space),),
            )
        sounds = sum(Path(name).suffix.lower() in SOUND_EXTENSIONS for name in files)
        more = f"{len(folders) - _MAX_FOLDERS} more folders, and " * (len(folders) > _MAX_FOLDERS)
        notices.remark(f"{more}{common.count(sounds, 'sound')} here")
    with st.container(horizontal=True, vertical_alignment="center"):
        is_chosen = st.button("Open folder", type="primary")
        st.caption("The folders inside it are searched too.")
    if is_chosen:
        with st.spinner("Searching"):
            refusal = space.open_inputs([folder])
        if refusal is None:
            st.rerun()
        notices.show(Message("error", refusal or ""))


def _go(folder: Path) -> None:
    st.session_state[_PATH] = str(folder)


def _inside(folder: Path, space: Workspace) -> Path:
    """For another browser's store, the folder of its uploads."""
    return folder / space.store.uploads.name if folder.parent == space.store.folder.parent else folder


def _title(folder: Path, space: Workspace) -> str:
    """A store's name is a date and a code, so it is shown by the sounds that it holds."""
    if (uploads := _inside(folder, space)) == folder:
        return folder.name
    names = sorted(_listing(uploads)[1])
    sounds = [name for name in names if Path(name).suffix.lower() in SOUND_EXTENSIONS]
    return f"{folder.name.partition(' ')[0]}: {listed(map(common.file_name, sounds or names))}"


def _places(space: Workspace) -> dict[str, Path]:
    places = {"Home": Path.home(), **{name: Path.home() / name for name in ("Desktop", "Documents")}}
    if os.name == "nt":
        places |= {f"{letter}:": Path(f"{letter}:/") for letter in string.ascii_uppercase[2:]}
    else:
        places["Drives"] = Path("/Volumes" if Path("/Volumes").is_dir() else "/media")
    if Path.cwd() not in places.values():
        places["Started in"] = Path.cwd()
    if space.store.earlier_uploads():
        places["Earlier uploads"] = space.store.folder.parent
    return {name: place for name, place in places.items() if os.path.isdir(place)}  # noqa: PTH112  (never raises)


def _listing(folder: Path) -> tuple[list[str], list[str]]:
    """The names of the folders and of the files in it, hidden ones left out."""
    with contextlib.suppress(ValueError):
        for _, folders, files in os.walk(folder):
            return sorted((name for name in folders if not name.startswith(".")), key=str.casefold), files
    return [], []


def _as_markdown(name: str) -> str:
    legible = name.encode(errors="replace").decode()
    return re.sub(f"[{re.escape(string.punctuation)}]", lambda found: f"\\{found[0]}\u2060", legible)
