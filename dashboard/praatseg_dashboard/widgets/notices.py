"""Puts text in the page as it was typed. Streamlit's own text elements would read it as Markdown."""

import contextlib
import os
from collections.abc import Iterator
from html import escape

import streamlit as st

from praatseg.core.messages import Message, as_warnings, collect_warnings
from praatseg_dashboard.state.messages import failure
from praatseg_dashboard.state.session import workspace
from praatseg_dashboard.state.uploads import as_uploaded

_MAX_SHOWN = 50


def show(*messages: Message) -> None:
    distinct = list(dict.fromkeys(messages))
    if len(distinct) > _MAX_SHOWN:
        distinct[_MAX_SHOWN:] = [Message("info", f"And {len(distinct) - _MAX_SHOWN} more.")]
    boxes = [
        f'<div class="notice typed {level}" role="{"alert" if level == "error" else "status"}">'
        f"{escape(_shortened(text))}</div>"
        for level, text in distinct
    ]
    if boxes:
        markup(f'<div class="notices">{"".join(boxes)}</div>')


def _shortened(text: str) -> str:
    """Paths start at the open folder's own name, which is enough to find them by."""
    space = workspace()
    text, folder = as_uploaded(text, space.store), space.library.folder
    return text.replace(f"{folder}{os.sep}", f"{folder.name}{os.sep}") if folder and folder.name else text


def markup(html: str) -> None:
    # A name from a folder may hold bytes that are no text at all.
    st.html(html.encode("utf-8", "replace").decode())


def heading(title: str, aside: str = "", *, level: int = 2) -> None:
    markup(
        f'<div class="heading"><h{level} class="typed">{escape(title)}</h{level}>'
        f'<span class="typed">{escape(aside)}</span></div>'
    )


def remark(text: str) -> None:
    markup(f'<div class="remark typed">{escape(text)}</div>')


def table(html: str) -> None:
    markup(f'<div class="wide">{html}</div>')


@contextlib.contextmanager
def guarded() -> Iterator[None]:
    """A failure becomes a message in its place, and the rest of the page goes on."""
    failures = []
    with collect_warnings() as notes:
        try:
            yield
        except Exception as error:
            failures.append(failure(error))
    show(*as_warnings(notes), *failures)
