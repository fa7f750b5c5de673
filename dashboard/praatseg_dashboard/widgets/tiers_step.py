"""The Review page's controls for making tiers: what from, in which language, and with which model."""

from collections.abc import Mapping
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
from praatseg_dashboard.state import exports, passes
from praatseg_dashboard.state.workspace import Workspace
from praatseg_dashboard.widgets import common, notices, sidebar, snippets

_NOTATIONS = {
    **ALPHABETS,
    **{language.code: f"{language.name} spelling" for language in LANGUAGES},
    BY_DICTIONARY: "Another spelling, by my dictionary",
}
_INCOMPLETE = "First say what the text is: choose its language or alphabet under “The text is”."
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
    _choice(space, "From", "source", {source: _title(source, sample) for source, sample in offer.items()})
    # One container, so that More stays open as its choices add and remove lines here.
    with st.container(gap="xsmall", key="notes-source"):
        if (speakers := offer[settings.source].speakers) and settings.speakers:
            notices.remark(f"Speakers: {listed(speakers, 4)}")
        typed = _main_choice(space, settings)
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        is_blocked = is_busy or not settings.is_complete
        is_asked = st.button("Get tiers", type="primary", width="stretch", disabled=is_busy)
        with st.popover("More"), st.container(gap="xsmall"):
            _more(space, settings)
            is_redo = st.button(
                "Redo all that is not checked",
                disabled=is_blocked,
            )
    if is_redo:
        _confirm_redo(space, settings)
    if is_asked and not settings.is_complete:
        space.tell(Message("warning", _INCOMPLETE))
    elif is_asked and typed is not None and not typed.strip():
        space.tell(Message("warning", "Type what is said in the recording on show, then press Get tiers."))
    elif is_asked or (space.library.is_demo and not is_blocked and not space.recording.review.sound.exists()):
        saved = [] if typed is None else passes.keep_typed(space, typed)
        passes.start(space, settings)
        space.tell(*saved)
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
    if source == TextSource("list"):
        return f"Each sound's word list ({suffixes})"
    return _SOURCE_TITLES[source.kind].format(
        name=source.name, file=common.file_name(source.name), suffixes=suffixes
    )


def _choice(space: Workspace, label: str, name: str, titles: Mapping[Any, str], **options: Any) -> None:
    """A box for the setting of that name."""
    value = getattr(passes.settings(space), name)
    common.choice(label, titles, value, lambda new: passes.choose(space, **{name: new}), **options)


def _tick(space: Workspace, label: str, name: str, help: str | None = None) -> None:
    value = getattr(passes.settings(space), name)
    binding = common.bound(f"tiers {name}", value, lambda new: passes.choose(space, **{name: new}))
    st.checkbox(label, value, help=help, **binding)


def _main_choice(space: Workspace, settings: PassSettings) -> str | None:
    """The one thing that the source needs to be told. Gives the typed text, if that is the source."""
    kind, typed = settings.source.kind, None
    if kind == "sound":
        if tiers := {name: name for name in passes.tiers(space)}:
            help = "Place boundaries only inside this tier's labelled intervals, and keep their edges."
            _choice(space, "Only inside", "within", tiers, empty="The whole recording", help=help)
    elif kind == "refine":
        _choice(space, "The phones are in", "refined_alphabet", ALPHABETS, empty="Any alphabet")
    else:
        if kind == "typed":
            text = passes.text_on_show(space)
            key = f"typed {space.recording.id} {hash(text)}"
            typed = st.text_area("The text of the recording on show", text, height=68, key=key)
        titles = _NOTATIONS | {code: code for code in [settings.notation] if code and code not in _NOTATIONS}
        _choice(space, "The text is", "notation", titles, placeholder="Choose a language, or IPA")
        if settings.notation == BY_DICTIONARY:
            _dictionary(space, settings)
    return typed


def _dictionary(space: Workspace, settings: PassSettings) -> None:
    files = [path for path in space.library.text_files() if str(path) != settings.source.name]
    _choice(
        space,
        "Dictionary",
        "dictionary",
        common.file_titles([*files, settings.dictionary]),
        empty="None" if files else "Upload one to choose it",
        help="A list of words with their phones, or of letters with their sounds.",
    )


def _more(space: Workspace, settings: PassSettings) -> None:
    kind = settings.source.kind
    if kind == "sound":
        methods = {name: name for name in METHOD_NAMES}
        _choice(space, "Method", "method", methods, help="With its settings from the Tune page.")
    elif kind != "refine":
        if settings.notation != BY_DICTIONARY:
            _dictionary(space, settings)
        if settings.reads_spelling and st.button(
            "Download the pronunciations",
            icon=":material/download:",
            disabled=common.is_running(space.exporting) or not settings.is_complete,
            help="Every word with its phones, the doubtful ones first. Correct the list, and upload it.",
        ):
            exports.start_pronunciations(space, settings)
        if settings.may_use_arpabet:
            _tick(space, "Label the phones in ARPAbet", "arpabet", "As FAVE and MFA do: IY1, not iː.")
        if settings.notation in ALPHABETS:
            _tick(space, "Spaces part phones, not words", "spaces_part_phones")
        if kind not in ("speakers", "tier", "list"):
            _tick(space, "Each speaker gets their own tiers", "speakers", "For a text that says who speaks.")
        if kind not in ("list", "typed"):
            _tick(
                space,
                "Its times are only rough",
                "rough_times",
                "Words may then lie outside their intervals.",
            )
    _tick(space, "Add a tier of strengths", "points", "They show which boundaries are doubtful.")
    sidebar.channel_choice(space)
    _model_choice(space, settings)


def _model_choice(space: Workspace, settings: PassSettings) -> None:
    name = settings.method_used
    if models := {model.path: model for model in space.shelf.models(name)}:
        used = space.model(name)
        common.choice(
            "Model",
            {path: model.title for path, model in models.items()},
            used and used.path,
            lambda path: space.use_model(name, models.get(path)),
            empty=common.file_name(settings.model) if settings.model else "The shipped model",
        )
    if settings.source.kind == "sound" and snippets.changed(space.method(name)):
        notices.remark(" ".join(snippets.changes([space.method(name)])))


def adapting(space: Workspace) -> None:
    settings = passes.settings(space)
    is_possible = settings.source.kind != "typed" and settings.method_used in TRAINABLE
    has_tiers = any(one.review.tiers for one in space.library.own)
    if st.button(
        "Adapt and redo unchecked",
        icon=":material/model_training:",
        width="stretch",
        disabled=common.is_running(space.activity.making_tiers) or not (is_possible and has_tiers),
        help="Learns from the files that you have checked, then does step 2 again for those not yet touched.",
    ):
        if not settings.is_complete:
            space.tell(Message("warning", f"Nothing records how these tiers were made. {_INCOMPLETE}"))
        elif lacking := missing_extra(settings.method_used):
            space.tell(Message("warning", lacking))
        else:
            passes.start(space, settings, adapts=True)
        st.rerun()


def voice_onsets(space: Workspace) -> None:
    """Offered once the table is to have voice onset times."""
    if exports.table_options(space).get("vot") and st.button(
        "Mark the voice onsets",
        icon=":material/straighten:",
        width="stretch",
        disabled=common.is_running(space.activity.making_tiers) or not space.recording.review.tiers,
        help="Adds the tier “voice onset” for you to correct. The table then follows that tier.",
    ):
        passes.start_voice_onsets(space)
        st.rerun()
