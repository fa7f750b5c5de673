"""Vowels: the plot of the table's vowels. A click on a token opens it in the editor."""

from functools import partial

import streamlit as st

from praatseg.api.figures import CONFIG
from praatseg.api.measure import Measurements
from praatseg.api.vowels import PLOT_CAPTION, TOKEN_FIELDS, vowel_plot, vowel_plot_page
from praatseg_dashboard import editor
from praatseg_dashboard.state import exports
from praatseg_dashboard.state.session import workspace
from praatseg_dashboard.state.workspace import Workspace
from praatseg_dashboard.widgets import common, notices


def applies(space: Workspace) -> bool:
    return bool(exports.table_options(space).get("vowels"))


def show() -> None:
    space = workspace()
    notices.heading("Vowels", "click a token to hear it, and to correct it in the editor", level=1)
    if not applies(space):
        notices.remark("Tick the vowels under Columns in the sidebar.")
        return
    task = exports.measuring(space)
    if task.running:
        common.progress(task)
    elif task.result is None:
        notices.show(*task.messages)
    else:
        _plot(space, task.result, task.id)
        notices.show(*task.messages)


def _plot(space: Workspace, table: Measurements, key: str) -> None:
    speakers = {row.get("speaker") for row in table.rows if row.get("f1_norm") is not None}
    normalised = len(speakers) > 1 and st.toggle("All speakers in one plot, normalised", key="normalised")
    figure = common.in_page_colours(vowel_plot(table, normalised=normalised))
    # A new key after each click lets the same token be clicked again.
    key = f"vowels {key} {space.revision}"
    st.plotly_chart(
        figure, config=CONFIG, key=key, on_select=partial(_open_token, space, key), selection_mode="points"
    )
    notices.remark(PLOT_CAPTION)
    st.download_button(
        "Download the plot",
        lambda: vowel_plot_page(table),
        "vowels.html",
        "text/html",
        icon=":material/download:",
        on_click="ignore",
    )


def _open_token(space: Workspace, key: str) -> None:
    points = st.session_state[key]["selection"]["points"]
    if data := next((point["customdata"] for point in points if point.get("customdata")), None):
        token = dict(zip(TOKEN_FIELDS, data.values() if isinstance(data, dict) else data, strict=False))
        for recording in space.library.recordings.values():
            if recording.review.name == token["file"]:
                editor.open_at(space, recording, token["tier"], token["start"], token["end"])
                common.go_to("Review")
