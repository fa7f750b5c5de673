"""The Review page's controls for making tiers: what from, in which language, and with which model."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from praatseg.api.languages import LANGUAGES
from praatseg.api.methods import METHOD_NAMES
from praatseg.api.review import (
    ALPHABETS,
    BY_DICTIONARY,
    PassSettings,
    TextSample,
    TextSource,
)
from praatseg.api.train import TRAINABLE, missing_extra
from praatseg.core.messages import Message, listed
from praatseg_dashboard.state import passes
from praatseg_dashboard.state.workspace import Workspace
from praatseg_dashboard.widgets import common, notices, sidebar, snippets

_NOTATIONS = {
    **ALPHABETS,
    **{language.code: f"{language.name} spelling" for language in LANGUAGES},
    BY_DICTIONARY: "Another spelling, by my dictionary",
}
_SOURCE_TITLES = {
    "table": "The table {file}",
    "transcript": "The transcript {file}",
    "list": "The word list {file}",
    "files": "Each sound's {suffixes} file",
    "speakers": "Each speaker's tier",
    "tier": "The text in tier “{name}”",
    "refine": "Refining the tier “{name}”",
    "typed": "A text that I type",
    "sound": "The sound alone, with no text",
}


def show(space: Workspace) -> None:
    task, settings = space.activity.making_tiers, passes.settings(space)
    is_busy = common.is_running(task) or space.is_behind
    offer = passes.sources(space)
    st.selectbox(
        "From",
        list(offer),
        format_func=lambda one: _title(one, offer[one]),
        **_bound(space, settings, "source"),
    )
    if (speakers := offer[settings.source].speakers) and settings.speakers:
        notices.remark(f"Speakers: {listed(speakers, 4)}")
    typed = _main_choice(space, settings)
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        is_blocked = is_busy or not settings.is_complete
        is_asked = st.button("Get tiers", type="primary", width="stretch", disabled=is_blocked)
        with st.popover("More"):
            _more(space, settings)
            is_redo = st.button(
                "Redo all that is not checked",
                disabled=is_blocked,
            )
    if is_redo:
        _confirm_redo(space, settings)
    if is_asked and typed is not None and not typed.strip():
        space.tell(Message("warning", "Type what is said in the recording on show, then press Get tiers."))
    elif is_asked or (space.library.is_demo and not is_blocked and not space.recording.review.sound.exists()):
        if typed is not None:
            passes.keep_typed(space, typed)
        passes.start(space, settings)
        st.rerun()
    with st.container():
        if task is not None and is_busy:
            common.progress(task)


@st.dialog("Redo all tiers that are not checked?")
def _confirm_redo(space: Workspace, settings: PassSettings) -> None:
    st.write(
        "Your corrections in those tiers are replaced. "
        "A copy of each TextGrid is kept in the hidden folder .praatseg-history beside it."
    )
    with st.container(horizontal=True):
        if st.button("Redo them", type="primary"):
            passes.start(space, settings, overwrite=True)
            st.rerun()
        if st.button("Keep them"):
            st.rerun()


def _title(source: TextSource, sample: TextSample) -> str:
    suffixes = " or ".join(sample.suffixes)
    return _SOURCE_TITLES[source.kind].format(
        name=source.name, file=common.file_name(source.name), suffixes=suffixes
    )


def _bound(
    space: Workspace, settings: PassSettings, name: str, among: Sequence[Any] | None = None
) -> dict[str, Any]:
    """With `among`, a value that is not one of those shows as none."""
    value = getattr(settings, name)
    shown = value if among is None or value in among else None
    return common.bound(f"tiers {name}", shown, lambda new: passes.choose(space, **{name: new}))


def _main_choice(space: Workspace, settings: PassSettings) -> str | None:
    """The one thing that the source needs to be told. Gives the typed text, if that is the source."""
    kind, typed = settings.source.kind, None
    if kind == "sound":
        tiers = passes.tiers(space)
        st.selectbox(
            "Only inside",
            tiers,
            None,
            placeholder="The whole recording",
            disabled=not tiers,
            help="Place boundaries only inside this tier's labelled intervals, and keep their edges.",
            **_bound(space, settings, "within", tiers),
        )
    elif kind == "refine":
        st.selectbox(
            "The phones are in",
            list(ALPHABETS),
            None,
            placeholder="Any alphabet",
            format_func=ALPHABETS.__getitem__,
            **_bound(space, settings, "refined_alphabet"),
        )
    else:
        if kind == "typed":
            text = passes.text_on_show(space)
            key = f"typed {space.recording.id} {hash(text)}"
            typed = st.text_area("The text of the recording on show", text, height=68, key=key)
        st.selectbox(
            "The text is",
            list(_NOTATIONS),
            None,
            placeholder="Choose a language, or IPA",
            format_func=_NOTATIONS.__getitem__,
            **_bound(space, settings, "notation", list(_NOTATIONS)),
        )
    return typed


def _more(space: Workspace, settings: PassSettings) -> None:
    kind = settings.source.kind
    if kind == "sound":
        st.selectbox(
            "Method",
            METHOD_NAMES,
            help="With its settings from the Tune page.",
            **_bound(space, settings, "method"),
        )
    elif kind != "refine":
        files = [str(path) for path in space.library.text_files() if str(path) != settings.source.name]
        st.selectbox(
            "Dictionary",
            list(dict.fromkeys([*files, *filter(None, [settings.dictionary])])),
            None,
            format_func=common.file_name,
            placeholder="None" if files else "Upload one to choose it",
            help="A list of words with their phones, or of letters with their sounds.",
            **_bound(space, settings, "dictionary"),
        )
        if settings.notation in ALPHABETS:
            st.checkbox("Spaces part phones, not words", **_bound(space, settings, "spaces_part_phones"))
        if kind not in ("speakers", "tier", "list"):
            st.checkbox(
                "Each speaker gets their own tiers",
                help="For a text that says who speaks.",
                **_bound(space, settings, "speakers"),
            )
    st.checkbox(
        "Add a tier of strengths",
        help="They show which boundaries are doubtful.",
        **_bound(space, settings, "points"),
    )
    sidebar.channel_choice(space)
    _model_choice(space, settings.method_used)


def _model_choice(space: Workspace, method: str) -> None:
    if models := {str(model.path): model for model in space.shelf.models(method)}:
        used = space.model(method)
        st.selectbox(
            "Model",
            list(models),
            None,
            format_func=lambda path: models[path].title,
            placeholder="The shipped model",
            **common.bound(
                "tiers model", used and str(used.path), lambda new: space.use_model(method, models.get(new))
            ),
        )
    if snippets.changed(space.method(method)):
        notices.remark(" ".join(snippets.changes([space.method(method)])))


def adapting(space: Workspace) -> None:
    settings = passes.settings(space)
    is_possible = settings.source.kind != "typed" and settings.method_used in TRAINABLE
    if st.button(
        "Adapt and redo unchecked",
        icon=":material/model_training:",
        width="stretch",
        disabled=common.is_running(space.activity.making_tiers) or not is_possible or space.library.is_demo,
        help="Learns from the files that you have checked, then does step 2 again for those not yet touched.",
    ):
        if not settings.is_complete:
            text = (
                "These tiers were made elsewhere. In step 2, first say where their text is, and what it is."
            )
            space.tell(Message("warning", text))
        elif lacking := missing_extra(settings.method_used):
            space.tell(Message("warning", lacking))
        else:
            passes.start(space, settings, adapts=True)
        st.rerun()
