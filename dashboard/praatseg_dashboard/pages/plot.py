"""Plot: the table's vowels and voice onset times. A click on a token opens it in the editor."""

from functools import partial

import plotly.graph_objects as go
import streamlit as st

from praatseg.api.figures import CONFIG
from praatseg.api.measure import Measurements
from praatseg.api.plots import PLOT_CAPTION, TOKEN_FIELDS, VOT_CAPTION, plot_page, vot_plot, vowel_plot
from praatseg_dashboard import editor
from praatseg_dashboard.state import exports
from praatseg_dashboard.state.session import workspace
from praatseg_dashboard.state.workspace import Workspace
from praatseg_dashboard.widgets import common, notices


def applies(space: Workspace) -> bool:
    return any(map(exports.table_options(space).get, ("vowels", "vot")))


def show() -> None:
    space = workspace()
    notices.heading("Plot", "click a token to hear it, and to correct it in the editor", level=1)
    if not applies(space):
        notices.remark("Tick the vowels or the voice onset time under Columns in the sidebar.")
        return
    task = exports.measuring(space)
    if task.running:
        common.progress(task)
    elif task.result is None:
        notices.show(*task.messages)
        if st.button("Measure again"):
            space.measuring = None
            st.rerun()
    else:
        _plots(space, task.result, task.id)
        notices.show(*(message for message in task.messages if message not in space.messages))


def _plots(space: Workspace, table: Measurements, key: str) -> None:
    if "f1_50" in table.columns:
        speakers = {row.get("speaker") for row in table.rows if row.get("f1_norm") is not None}
        normalised = len(speakers) > 1 and st.toggle("All speakers in one plot, normalised", key="normalised")
        with notices.guarded():
            _chart(space, vowel_plot(table, normalised=normalised), f"vowels {key}", PLOT_CAPTION)
    if "vot" in table.columns:
        with notices.guarded():
            _chart(space, vot_plot(table), f"stops {key}", VOT_CAPTION)
    st.download_button(
        "Download the plot",
        lambda: plot_page(table),
        "plot.html",
        "text/html",
        icon=":material/download:",
        on_click="ignore",
    )


def _chart(space: Workspace, figure: go.Figure, key: str, caption: str) -> None:
    # A new key after each click lets the same token be clicked again.
    key = f"{key} {space.revision}"
    on_click = partial(_open_token, space, key)
    st.plotly_chart(
        common.in_page_colours(figure), config=CONFIG, key=key, on_select=on_click, selection_mode="points"
    )
    notices.remark(caption)


def _open_token(space: Workspace, key: str) -> None:
    points = st.session_state[key]["selection"]["points"]
    if data := next((point["customdata"] for point in points if point.get("customdata")), None):
        token = dict(zip(TOKEN_FIELDS, data.values() if isinstance(data, dict) else data, strict=False))
        for recording in space.library.recordings.values():
            if recording.review.name == token["file"]:
                editor.open_at(
                    space,
                    recording,
                    token["tier"],
                    token["start"],
                    token["end"],
                    ceiling=token.get("ceiling"),
                )
                common.go_to("Review")
