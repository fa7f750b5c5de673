"""Tune: move a method's parameters, and watch its scores and its evidence follow."""

from collections.abc import Mapping
from html import escape
from typing import Any

import streamlit as st

from praatseg import Scores, Segmentation
from praatseg.api.compare import LabelledSound, headline_gains, scene_scores
from praatseg.api.editing import render_labels
from praatseg.api.evaluate import CHANCE
from praatseg.api.figures import kinds_tiers, shown_curves
from praatseg.api.methods import METHOD_NAMES, Method, configure, preset_text
from praatseg.api.review import Progress
from praatseg.api.tiers import with_results
from praatseg.api.tune import OBJECTIVES, TIME_LIMIT, Tuning, tune
from praatseg.core.messages import Message
from praatseg.errors import PraatsegError
from praatseg_dashboard.state.background import BackgroundTask
from praatseg_dashboard.state.messages import failure
from praatseg_dashboard.state.opened import Opened
from praatseg_dashboard.state.session import workspace
from praatseg_dashboard.state.workspace import Workspace
from praatseg_dashboard.widgets import common, controls, notices, snippets, viewer


def show() -> None:
    space = workspace()
    found = space.tuning.result if space.tuning and not space.tuning.running else None
    if found is not None and found is not space.applied:
        space.applied = found
        if found.improved:
            space.use_settings(found.method, fitted=True)
    _workbench(space, *common.recording(space))


# A fragment, so that a slider does not run the sidebar again.
@st.fragment
def _workbench(space: Workspace, opened: Opened, labelled: LabelledSound | None) -> None:
    left, right = st.container(key="workbench").columns([1, 2.75])
    with left, st.container(key="controls"):
        method, refusal = _controls(space)
    with right:
        with st.container(horizontal=True, vertical_alignment="center", gap="small", key="live"):
            tiles = st.container()
            with st.container(width=130):
                common.tolerance(space)
        result = None
        with st.container(key="notes-tune"), notices.guarded():
            notices.show(*refusal)
            result = common.segmentation(opened, method, curves=True)
            scene = common.scene(
                space, labelled, [result.to_tier()], below=kinds_tiers(result), curves=shown_curves(result)
            )
            scores = scene_scores(scene)
            with tiles:
                _tiles(space, result, scores)
            common.own_settings(space, [method.name], parameters=False)
        if result is not None:
            viewer.show(opened, scene, "tune viewer")
        with notices.guarded():
            _tuner(space, method)
        if result is not None:
            with notices.guarded():
                _keep(space, method, result)


def _controls(space: Workspace) -> tuple[Method, list[Message]]:
    """The settings, which stay as they were if the controls hold one that the method refuses."""
    index = METHOD_NAMES.index(space.tuned)
    space.tuned = st.selectbox("Method", METHOD_NAMES, index, key=f"tuned {space.revision}")
    method = space.method(space.tuned)
    st.caption(method.summary())
    with st.container(horizontal=True):
        for preset in ("default", "paper"):
            st.button(
                f"{preset.capitalize()} preset",
                on_click=lambda preset=preset: space.use_settings(configure(method.name, preset=preset)),
                width="stretch",
            )
    values: dict[str, Any] = controls.show(method, space.revision)
    try:
        space.adjust(configure(method, **values))
    except PraatsegError as error:
        return method, [failure(error)]
    return space.method(method.name), []


def _tiles(space: Workspace, result: Segmentation, scores: Mapping[str, Scores]) -> None:
    if not scores:
        notices.remark(f"{len(result.boundaries)} boundaries")
        common.no_reference(space)
        return
    own = scores[result.method]
    fuzzy, strict, counts = own.fuzzy, own.strict, own.counts
    chance = scores[CHANCE].strict.r_value
    groups = (
        _group("Fuzzy", "", {"Precision": fuzzy.precision, "Recall": fuzzy.recall, "F": fuzzy.f1}),
        _group(
            "Strict",
            f"{counts.hits} of {counts.references} hit; R-value by chance {chance:.2f}",
            {
                "Precision": strict.precision,
                "Recall": strict.recall,
                "F1": strict.f1,
                "R-value": strict.r_value,
            },
        ),
    )
    notices.markup(f'<div class="tiles">{"".join(groups)}</div>')


def _group(title: str, aside: str, values: Mapping[str, float]) -> str:
    """The last value is the one that sums the others up."""
    last = list(values)[-1]
    cells = "".join(
        f'<div class="{"main" * (name == last)}"><dt>{name}</dt><dd>{value:.3f}</dd></div>'
        for name, value in values.items()
    )
    head = f"<header>{title}<span>{escape(aside)}</span></header>"
    return f'<section aria-label="{title} scores">{head}<dl>{cells}</dl></section>'


def _tuner(space: Workspace, method: Method) -> None:
    recordings = space.library.labelled
    amount = common.count(len(recordings), "labelled recording")
    aside = f"on {amount}, for {TIME_LIMIT:g} seconds at most"
    notices.heading(
        "Let the tuner search", "it needs more speech than the demo" if space.library.is_demo else aside
    )
    running = common.is_running(space.tuning)
    is_blocked = not common.can_score(space) or running or not recordings
    with st.container(horizontal=True, vertical_alignment="center"):
        start = st.button("Run the tuner", type="primary", icon=":material/play_arrow:", disabled=is_blocked)
        objective = st.radio(
            "What to raise",
            list(OBJECTIVES),
            format_func=lambda name: "for the fuzzy F" if name == "fuzzy" else "for the R-value",
            horizontal=True,
            label_visibility="collapsed",
            key="objective",
        )
    if start:
        reference, channel, tolerance = space.reference, space.channel, space.tolerance

        def work(progress: Progress, messages: list[Message]) -> Tuning:
            return tune(
                reference.corpus(recordings, messages),
                method,
                silence=reference.silence,
                channel=channel,
                objective=objective,
                tolerance=tolerance,
                progress=progress,
            )

        space.tuning = BackgroundTask(work, doing="Tuning")
        st.rerun()
    if space.tuning is None:
        return
    if running or (space.tuning.result or space.applied) is not space.applied:
        common.progress(space.tuning)
        return
    found = space.tuning.result
    if found is not None and found.method.name != method.name:
        return
    if found is not None and found.method.settings() != method.settings():
        # The tuner's scores would pass for those of the settings on show.
        if found.improved:
            st.button(
                "Back to the tuner's settings", on_click=lambda: space.use_settings(found.method, fitted=True)
            )
        return
    notices.show(*space.tuning.messages)
    if found is not None:
        if found.improved:
            notices.show(Message("success", f"The controls were set to what the tuner found. {found.split}"))
        else:
            notices.show(
                Message("info", f"The tuner found nothing better, so nothing has changed. {found.split}")
            )
        common.gains_table(headline_gains(found.before, found.after))


def _keep(space: Workspace, method: Method, result: Segmentation) -> None:
    recording = space.recording
    stem = recording.relative.stem
    messages: list[Message] = []
    users = common.users_tiers(space, messages)
    notices.heading("Keep these settings", "the other pages use them too")
    with st.container(horizontal=True):
        icon = ":material/download:"
        st.download_button(
            "Download preset",
            lambda: preset_text(method),
            f"{method.name}.toml",
            "application/toml",
            icon=icon,
            on_click="ignore",
        )
        st.download_button(
            "Download .TextGrid",
            lambda: render_labels(with_results(users, [result]), "textgrid", name=stem),
            f"{stem}.TextGrid",
            "application/octet-stream",
            icon=icon,
            on_click="ignore",
        )
    notices.show(*messages)
    model = snippets.model_name(method)
    target = f"{stem}-{method.name}.TextGrid"
    st.code(common.command(space, method), "bash", wrap_lines=True)
    st.code(snippets.python(recording.typed, target, method, model=model, channel=space.channel), "python")
