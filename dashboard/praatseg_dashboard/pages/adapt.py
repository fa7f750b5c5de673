"""Adapt: train a model on the visitor's own labels, and use it."""

import streamlit as st

from praatseg.api.methods import configure, method_class
from praatseg.api.review import Progress
from praatseg.api.train import TRAINABLE, missing_extra, train
from praatseg.core.messages import Message, shell_command
from praatseg_dashboard.state.background import BackgroundTask
from praatseg_dashboard.state.session import workspace
from praatseg_dashboard.state.shelf import KeptModel
from praatseg_dashboard.state.workspace import Workspace
from praatseg_dashboard.widgets import common, notices, viewer


def show() -> None:
    space = workspace()
    amount = common.count(len(space.library.labelled), "labelled recording")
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
    task = space.activity.training
    if task is not None and task.running:
        common.progress(task)
    elif task is not None:
        with st.container(key="notes-adapt"):
            notices.show(*task.messages)
    if models := space.shelf.models():
        _models(space, models)


def _start(space: Workspace) -> None:
    recordings = space.library.labelled
    name = space.adapted = st.radio(
        "Method",
        TRAINABLE,
        TRAINABLE.index(space.adapted),
        captions=[method_class(name).summary() for name in TRAINABLE],
        key="adapted",
    )
    lacking, can_score = missing_extra(name), common.can_score(space)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        blocked = common.is_running(space.activity.training) or not recordings or lacking is not None
        start = st.button(
            "Train", type="primary", icon=":material/play_arrow:", disabled=blocked or not can_score
        )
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
    stem, place = space.model_stem(name), space.memory.key

    def work(progress: Progress, messages: list[Message]) -> KeptModel:
        corpus = reference.corpus(recordings, messages)
        training = train(
            corpus,
            name,
            silence=reference.silence,
            channel=channel,
            from_scratch=from_scratch,
            progress=progress,
        )
        return space.shelf.add_trained(training, stem, place, (one.sound for one in corpus))

    space.activity.training = BackgroundTask(work, doing="Training")
    st.rerun()


def _models(space: Workspace, models: list[KeptModel]) -> None:
    notices.heading("Your models", "each folder of recordings has its own choice")
    for name in TRAINABLE:
        if used := space.model(name):
            with st.container(horizontal=True, vertical_alignment="center"):
                notices.show(Message("info", f"For these recordings, {name} uses {used.title}."))
                st.button(
                    "Back to the shipped model",
                    key=f"shipped {name}",
                    on_click=space.use_model,
                    args=(name, None),
                )
    by_path = {str(model.path): model for model in models}
    # The key brings the box to each new model.
    model = by_path[
        st.selectbox(
            "Model",
            list(by_path),
            format_func=lambda path: by_path[path].title,
            key=f"model {models[0].path} {len(models)}",
            width=460,
        )
    ]
    report = model.report
    if report is None:
        notices.remark("This model was uploaded, or trained by an earlier release, so it has no scores here.")
    else:
        notices.remark(f"Before is the shipped model, and after is this one. {report.split}")
        common.gains_table(report.gains)
        notices.show(Message("success" if report.improved else "warning", report.verdict))
    with st.container(horizontal=True):
        st.button(
            "Use this model",
            type="primary" if report and report.improved else "secondary",
            disabled=space.model(model.method) == model,
            on_click=_use,
            args=(space, model),
        )
        st.download_button(
            "Download model",
            model.path.read_bytes,
            model.name,
            "application/octet-stream",
            icon=":material/download:",
            on_click="ignore",
        )
        if st.button("Delete model", type="tertiary"):
            _confirm_deletion(space, model)
    st.code(shell_command("praatseg", "segment", "recordings", "--model", model.name), "bash")
    _picture(space, model)


def _use(space: Workspace, model: KeptModel) -> None:
    space.use_model(model.method, model)
    space.show_method(model.method)


@st.dialog("Delete the model?")
def _confirm_deletion(space: Workspace, model: KeptModel) -> None:
    notices.remark(f"{model.title} is deleted for good. Folders that use it go back to the shipped model.")
    with st.container(horizontal=True):
        if st.button("Delete it", type="primary"):
            if space.model(model.method) == model:
                space.use_model(model.method, None)
            space.shelf.delete(model)
            st.rerun()
        if st.button("Keep it"):
            st.rerun()


def _picture(space: Workspace, model: KeptModel) -> None:
    notices.heading(space.recording.name, "with both models; yours may have been trained on it")
    opened = space.opened()
    labelled = space.reference.labelled(space.recording, opened.source.end, [])
    methods = {"before": configure(model.method), "after": configure(model=model.path)}
    tiers = [common.segmentation(opened, one).to_tier(name) for name, one in methods.items()]
    viewer.show(opened, common.scene(space, labelled, tiers), "adapt viewer")
