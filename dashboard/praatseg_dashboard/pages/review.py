"""Review, the first page: open recordings, get tiers, correct them, and download the result."""

import contextlib
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import streamlit as st

from praatseg.api.languages import LANGUAGES
from praatseg.api.methods import DEFAULT_METHOD, METHOD_NAMES
from praatseg.api.review import (
    ALPHABETS,
    PassSettings,
    TextSource,
    first_settings,
    review_order,
    sources_on_offer,
    tiers_on_offer,
)
from praatseg.api.train import TRAINABLE, missing_extra
from praatseg.core.messages import Message
from praatseg_dashboard import editor, exports, notices, passes, sidebar, widgets
from praatseg_dashboard.session import workspace
from praatseg_dashboard.workspace import Workspace

_FOLLOWS_EDITOR = "sidebar follows the editor"
_NOTATIONS = ALPHABETS | {language.code: f"{language.name} spelling" for language in LANGUAGES}
_SOURCE_TITLES = {
    "table": "The table {}",
    "files": "A text file beside each sound",
    "tier": "The text in tier “{}”",
    "refine": "Refining the tier “{}”",
    "typed": "A text that I type",
    "sound": "The sound alone, with no text",
}


def show() -> None:
    editor.show(workspace(), reruns_on_opening=st.session_state.get(_FOLLOWS_EDITOR, False))


def steps(space: Workspace) -> None:
    """The page's sidebar."""
    job = passes.current_job(space)
    if job is not None and not job.running and job is not space.shown_pass:
        space.shown_pass = job
        was_first_pass = not (job.was_shown or space.recording.review.is_machine_made)
        space.library.reopen(space.library.inputs)
        if was_first_pass and not st.session_state.get(_FOLLOWS_EDITOR):
            space.chosen = min(
                space.library.recordings.values(), key=lambda one: review_order(one.review)
            ).name
        if not job.was_shown:
            space.library.messages += job.messages
            if job.result is not None:
                space.use(job.result, fitted=True)
        job.was_shown = True
    is_busy = job is not None and job is not space.shown_pass
    widgets.step_heading("Open recordings", 1)
    sidebar.opening(space)
    widgets.step_heading("Get tiers", 2)
    settings, typed = _settings(space)
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        is_blocked = is_busy or not settings.is_complete
        is_asked = st.button("Get tiers", type="primary", width="stretch", disabled=is_blocked)
        with st.popover("More"):
            settings = _more_settings(space, settings)
    if is_asked or (space.library.is_demo and not is_blocked and _is_demo_new(space)):
        passes.start(space, settings, typed=typed)
        st.rerun()
    with st.container():
        if job is not None and is_busy:
            widgets.progress(job)
    widgets.step_heading("Review", 3)
    notices.remark("Edits are saved as you make them.")
    _adapting(space, settings, is_busy)
    widgets.step_heading("Download", 4)
    _downloads(space)


def _is_demo_new(space: Workspace) -> bool:
    return not space.recording.review.sound.exists()


def _settings(space: Workspace) -> tuple[PassSettings, str]:
    library = space.library
    sources = space.cache.get(
        ("sources", library.scan_id), lambda: sources_on_offer(library.own, library.text_files())
    )
    settings = first_settings([one.review for one in library.own], sources)
    with contextlib.suppress(TypeError):  # nothing is stored yet
        stored = PassSettings(**space.store.recall("tiers"))
        settings = replace(stored, source=TextSource(*stored.source))
    source = st.selectbox(
        "From",
        sources,
        sources.index(settings.source) if settings.source in sources else 0,
        format_func=lambda one: _SOURCE_TITLES[one.kind].format(
            _file_name(one.name) if one.kind == "table" else one.name
        ),
        key=f"source {space.revision}",
    )
    st.session_state[_FOLLOWS_EDITOR] = source.kind == "typed"
    if source.kind == "sound":
        within = st.selectbox(
            "Only inside",
            (tiers := list(space.cache.get(("tiers", library.scan_id), lambda: tiers_on_offer(library.own)))),
            tiers.index(settings.within) if settings.within in tiers else None,
            placeholder="The whole recording",
            disabled=not tiers,
            key=f"within {space.revision}",
            help="Place boundaries only inside this tier's labelled intervals, and keep their edges.",
        )
        return replace(settings, source=source, within=within), ""
    typed = ""
    if source.kind == "typed":
        typed = st.text_area(
            "The text of the recording on show", height=68, key=f"typed {space.recording.id}"
        )
    notation = st.selectbox(
        "The text is",
        list(_NOTATIONS),
        list(_NOTATIONS).index(settings.notation) if settings.notation in _NOTATIONS else None,
        placeholder="Choose IPA or a language",
        format_func=_NOTATIONS.__getitem__,
        key=f"notation {space.revision}",
    )
    return replace(settings, source=source, notation=notation), typed


def _file_name(path: str) -> str:
    return unquote(Path(path).name).encode(errors="replace").decode()


def _more_settings(space: Workspace, settings: PassSettings) -> PassSettings:
    if settings.source.kind == "sound":
        index = METHOD_NAMES.index(settings.method) if settings.method in METHOD_NAMES else 0
        method = st.selectbox("Method", METHOD_NAMES, index, help="With its settings from the Tune page.")
        settings = replace(settings, method=method)
    else:
        files = [str(path) for path in space.library.text_files() if str(path) != settings.source.name]
        dictionary = st.selectbox(
            "Dictionary",
            files,
            files.index(settings.dictionary) if settings.dictionary in files else None,
            format_func=_file_name,
            placeholder="None" if files else "Upload one to choose it",
            help="A list of words with their phones, or of letters with their sounds.",
        )
        spaces = st.checkbox("Spaces part phones, not words", settings.spaces_part_phones)
        settings = replace(settings, dictionary=dictionary, spaces_part_phones=spaces, method=DEFAULT_METHOD)
    points = st.checkbox(
        "Add a tier of strengths", settings.points, help="They show which boundaries are doubtful."
    )
    sidebar.channel_choice(space)
    widgets.own_settings(space, [settings.method])
    return replace(settings, points=points)


def _adapting(space: Workspace, settings: PassSettings, is_busy: bool) -> None:
    is_possible = settings.source.kind != "typed" and settings.method in TRAINABLE
    if st.button(
        "Adapt and redo unchecked",
        icon=":material/model_training:",
        width="stretch",
        disabled=is_busy or not is_possible or space.library.is_demo,
        help="Learns from the files that you have checked, then does step 2 again for those not yet touched.",
    ):
        if not settings.is_complete:
            text = (
                "These tiers were made elsewhere. In step 2, first say where their text is, and what it is."
            )
            space.library.messages.append(Message("warning", text))
        elif lacking := missing_extra(settings.method):
            space.library.messages.append(Message("warning", lacking))
        else:
            passes.start(space, settings, adapts=True)
        st.rerun()


def _downloads(space: Workspace) -> None:
    is_empty = not any(recording.review.tier for recording in space.library.recordings.values())
    row = st.container(horizontal=True, gap="xsmall", wrap=False)
    acoustics = st.checkbox("With pitch, intensity, formants", key="acoustics")
    row.download_button(
        "Everything",
        lambda: exports.review_archive(space, acoustics=acoustics),
        "praatseg.zip",
        "application/zip",
        on_click="ignore",
        icon=":material/download:",
        width="stretch",
        disabled=is_empty,
    )
    row.download_button(
        "Table",
        lambda: exports.review_table(space, acoustics=acoustics),
        "measurements.csv",
        "text/csv",
        on_click="ignore",
        icon=":material/table:",
        disabled=is_empty,
    )
