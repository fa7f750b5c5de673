"""Adapt: train a model on the visitor's own labels, and use it."""

import streamlit as st

from praatseg.api.methods import Method, configure, method_class
from praatseg.api.review import Progress
from praatseg.api.train import TRAINABLE, Training, missing_extra, train
from praatseg.core.messages import Message
from praatseg_dashboard import notices, viewer, widgets
from praatseg_dashboard.background import BackgroundTask
from praatseg_dashboard.session import workspace
from praatseg_dashboard.uploads import keep_model
from praatseg_dashboard.workspace import Workspace


def show() -> None:
    space = workspace()
    amount = widgets.count(len(space.library.labelled), "labelled recording")
    notices.heading(
        "Adapt to your labels",
        "on the demo alone; open your own recordings in the sidebar"
        if space.library.is_demo
        else f"on {amount}",
        level=1,
    )
    notices.remark(
        "A model learns your speakers and your way of placing boundaries. "
        "Part of your speech is held out, to test it against the shipped model."
    )
    _start(space)
    job = space.training
    if job is not None and job.running:
        widgets.progress(job)
        return
    with st.container(key="notes-adapt"):
        notices.show(*(job.messages if job else ()))
        _models_in_use(space)
    if job is not None and job.result is not None:
        _outcome(space, *job.result)
        _picture(space, job.result[1])


def _start(space: Workspace) -> None:
    recordings = space.library.labelled
    name = space.adapted = st.radio(
        "Method",
        TRAINABLE,
        TRAINABLE.index(space.adapted),
        captions=[method_class(name).summary() for name in TRAINABLE],
        key="adapted",
    )
    lacking = missing_extra(name)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        blocked = widgets.is_running(space.training) or not recordings or lacking is not None
        start = st.button("Train", type="primary", icon=":material/play_arrow:", disabled=blocked)
        from_scratch = name == "brnn" and st.checkbox(
            "From scratch",
            help="Start from nothing, not from the shipped network. This needs much more speech.",
        )
    if lacking:
        notices.show(Message("warning", lacking))
    if not recordings:
        notices.show(
            Message("info", "Training needs your own labels. Add a TextGrid with each sound's name.")
        )
    if not start:
        return
    reference, channel = space.reference, space.channel

    def work(progress: Progress, messages: list[Message]) -> tuple[Training, Method]:
        training = train(
            reference.corpus(recordings, messages),
            name,
            silence=reference.silence,
            channel=channel,
            from_scratch=from_scratch,
            progress=progress,
        )
        path = keep_model(space.store, f"my-{name}.model", training.to_bytes())
        return training, configure(name, model=path)

    space.training = BackgroundTask(work, doing="Training")
    st.rerun()


def _models_in_use(space: Workspace) -> None:
    for name in TRAINABLE:
        if model := widgets.model_name(space, space.method(name)):
            with st.container(horizontal=True, vertical_alignment="center"):
                notices.show(Message("info", f"On every page, {name} now uses {model}."))
                st.button(
                    "Back to the shipped model",
                    key=f"shipped {name}",
                    on_click=space.use,
                    args=(configure(name),),
                )


def _outcome(space: Workspace, training: Training, method: Method) -> None:
    name = widgets.model_name(space, method)
    notices.heading("Before and after", training.split)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        widgets.gains_table(training.before, training.after)
    with right:
        notices.show(Message("success" if training.improved else "warning", training.verdict))
        with st.container(horizontal=True):
            st.button(
                "Use this model",
                type="primary" if training.improved else "secondary",
                disabled=getattr(space.method(method.name), "model", None) == getattr(method, "model", None),
                on_click=_use,
                args=(space, method),
            )
            st.download_button(
                "Download model",
                training.to_bytes,
                name,
                "application/octet-stream",
                icon=":material/download:",
                on_click="ignore",
            )
    st.code(f"praatseg segment recordings --model {name}", "bash")


def _use(space: Workspace, method: Method) -> None:
    space.use(method, fitted=True)
    space.tuned = method.name
    space.shown = list(dict.fromkeys([*space.shown, method.name]))


def _picture(space: Workspace, method: Method) -> None:
    notices.heading(space.recording.name, "with both models; the new one may have been trained on it")
    opened = space.opened()
    labelled = space.reference.labelled(space.recording, opened.source.end, [])
    methods = {"before": configure(method.name), "after": method}
    tiers = [widgets.segmentation(opened, one).to_tier(name) for name, one in methods.items()]
    viewer.show(opened, widgets.scene(space, labelled, tiers), "adapt viewer")
