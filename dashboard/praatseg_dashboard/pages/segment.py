"""Segment: see and hear where each method cuts, and download the tiers."""

from collections.abc import Sequence

import streamlit as st

from praatseg import Segmentation
from praatseg.api.compare import scene_scores
from praatseg.api.editing import render_labels
from praatseg.api.figures import Scene, tables
from praatseg.api.files import FORMATS, Format
from praatseg.api.tiers import free_name, with_results
from praatseg.core.messages import Message, as_warnings, collect_warnings
from praatseg.core.tiers import TextGrid
from praatseg_dashboard.state.session import workspace
from praatseg_dashboard.state.workspace import Workspace
from praatseg_dashboard.widgets import common, notices, viewer


def show() -> None:
    space = workspace()
    opened, labelled = common.recording(space)
    with st.container(horizontal=True, gap="medium"):
        with st.container():
            space.shown = common.method_choice(space, space.shown, "shown")
        with st.container(width=170):
            common.tolerance(space)
    results = []
    with st.container(key="notes-methods"):
        for name in space.shown:
            with notices.guarded():
                results.append(common.segmentation(opened, space.method(name)))
    scene = common.scene(space, labelled, [result.to_tier() for result in results], context=True)
    viewer.show(opened, scene, "segment viewer")
    if not results:
        notices.show(Message("info", "Choose a method to see its boundaries."))
        return
    with notices.guarded():
        _scores(space, scene)
    notices.heading("Download", "your own tiers first, then one for each method")
    _download(space, results)


def _scores(space: Workspace, scene: Scene) -> None:
    scores = scene_scores(scene)
    if scores:
        rows = [
            [tables.tier_cell(name), str(one.counts.estimates), *tables.score_cells(one, fuzzy_parts=True)]
            for name, one in scores.items()
        ]
        notices.table(tables.table(("Method", "Boundaries", *tables.ALL_SCORE_HEADS), rows))
    else:
        notices.remark(
            ", ".join(f"{tier.name}: {len(tier.boundaries)} boundaries" for tier in scene.estimates)
        )
        common.no_reference(space)
    common.own_settings(space, space.shown)


def _download(space: Workspace, results: Sequence[Segmentation]) -> None:
    recording, source = space.recording, results[0].sound
    row = st.container(horizontal=True, vertical_alignment="bottom")
    names = list(FORMATS)
    chosen = FORMATS[row.selectbox("Format", names, format_func=_title, key="format", width=290)]
    messages: list[Message] = []
    points, users = False, None
    if chosen.holds_tiers:
        users = common.users_tiers(space, messages)
    elif len(results) > 1:
        by_name = {result.method: result for result in results}
        results = [by_name[row.selectbox("This format holds one tier", list(by_name), width=190)]]
    button = row.container(width="content")
    if chosen.holds_tiers:
        points = row.checkbox("Add a point tier with each boundary's strength", key="points")
    for result in results:
        if (name := free_name(result.method, users)) != result.method:
            text = f"Your tier '{result.method}' is kept, and the new one is named '{name}'."
            messages.append(Message("info", text))
    stem = recording.relative.stem
    content, notes = space.cache.get(
        ("labels", recording.stamp(), *results, chosen, points),
        lambda: _rendered(with_results(users, results, points=points), chosen, stem, source.sample_rate),
    )
    button.download_button(
        f"Download {chosen.extension}",
        content,
        stem + chosen.extension,
        "application/octet-stream",
        on_click="ignore",
        type="primary",
        icon=":material/download:",
    )
    notices.show(*messages, *notes)
    options = ["--points"] * points + ["--to", chosen.name] * (chosen.name != "textgrid")
    with st.expander("The same from the command line"):
        commands = (common.command(space, space.method(result.method), *options) for result in results)
        st.code("\n".join(commands), "bash", wrap_lines=True)


def _title(name: str) -> str:
    return f"{FORMATS[name].title} ({FORMATS[name].extension})"


def _rendered(grid: TextGrid, format: Format, stem: str, sample_rate: float) -> tuple[bytes, list[Message]]:
    with collect_warnings() as notes:
        content = render_labels(grid, format.name, name=stem, sample_rate=sample_rate)
    return content, as_warnings(notes)
