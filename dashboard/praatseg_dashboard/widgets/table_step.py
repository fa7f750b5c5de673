"""The Review page's last step: the table's columns, and the downloads."""

from functools import partial
from typing import Any

import streamlit as st

from praatseg.api.measure import FAMILIES, SPEAKER_SOURCES, Option
from praatseg.api.methods import Value
from praatseg_dashboard.state import exports, passes
from praatseg_dashboard.state.workspace import Export, Workspace
from praatseg_dashboard.widgets import common, snippets

_TABLES = (".csv", ".tsv", ".xlsx")
#: Presses the download button once it is drawn, and once only, however often the page is drawn again.
_DELIVER = """<script>
(function press(tries) {
  const button = document.querySelector(".st-key-KEY button");
  if (window.praatsegDelivered === "KEY") return;
  if (!button || button.disabled) return void (tries && setTimeout(press, 100, tries - 1));
  window.praatsegDelivered = "KEY";
  button.click();
})(600);
</script>"""


def show(space: Workspace) -> None:
    is_empty = not any(recording.review.tier for recording in space.library.recordings.values())
    is_blocked = is_empty or common.is_running(space.exporting)
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        if st.button("Table", icon=":material/table:", width="stretch", disabled=is_blocked):
            exports.start_table(space)
        with st.popover("Columns"):
            _columns(space)
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        if st.button("Everything", icon=":material/download:", width="stretch", disabled=is_blocked):
            exports.start_archive(space)
        with st.popover("Clips", disabled=is_empty or space.library.is_demo):
            _clips(space, is_blocked)
    with st.container():
        if space.exporting and space.exporting.running:
            common.progress(space.exporting)


def deliver(space: Workspace) -> None:
    """Hands the finished download to the browser, whichever page is on show."""
    task = space.exporting
    if task is None or task.running or task.result is None:
        return
    export: Export = task.result
    key = f"export-{task.id}"
    st.download_button(
        "Save", lambda: export.content, export.name, "application/octet-stream", key=key, on_click="ignore"
    )
    st.html(_DELIVER.replace("KEY", key), unsafe_allow_javascript=True)


def _clips(space: Workspace, is_blocked: bool) -> None:
    st.caption("A sound and a TextGrid for each labelled interval, with the samples untouched.")
    tiers = sorted(passes.tiers(space), key=lambda name: not name.endswith("words"))
    tier = st.selectbox("Cut by the tier", tiers, key=f"clips {hash(tuple(tiers))}")
    margin = st.number_input(
        "Margin (ms)", 0, 5000, 50, 10, help="The sound to keep on each side.", key="margin"
    )
    if st.button("Cut and download", disabled=is_blocked) and tier:
        exports.start_clips(space, tier, margin / 1000)


def _columns(space: Workspace) -> None:
    chosen = exports.table_options(space)

    st.caption("Each row is a phone, with its times and its word. Tick what to add.")
    with st.container(horizontal=True, gap="small", width=430):
        for family in FAMILIES:
            is_ticked = bool(chosen.get(family.name))
            st.checkbox(family.title, is_ticked, help=family.help, **_bound(space, family.name, is_ticked))
    ticked = (family for family in FAMILIES if chosen.get(family.name))
    with st.container(horizontal=True, gap="xsmall", width=430):
        for option in {option.name: option for family in ticked for option in family.options}.values():
            _option(space, option, chosen.get(option.name, option.default))
    with st.container(horizontal=True, gap="xsmall", width=430):
        common.choice(
            "The speaker is named by",
            SPEAKER_SOURCES,
            chosen.get("speaker_from"),
            partial(_choose, space, "speaker_from"),
            empty="the tiers",
            help="For recordings with one speaker each. Vowels are normalised for each speaker.",
        )
        tables = [path for path in space.library.text_files() if path.suffix.lower() in _TABLES]
        common.choice(
            "Facts about speakers",
            common.file_titles([*tables, chosen.get("speaker_info")]),
            chosen.get("speaker_info"),
            partial(_choose, space, "speaker_info"),
            empty="None" if tables else "Upload a table",
            help="A table with a column “speaker”. Its other columns, such as age, are added to the rows.",
        )


def _option(space: Workspace, option: Option, value: Value) -> None:
    """Numbers are typed as text, since some options take a word too. `measure` checks them."""
    title = f"{option.title} ({option.unit})" if option.unit else option.title
    binding = _bound(space, option.name, value)
    if isinstance(value, bool):
        st.checkbox(title, value, help=option.help, **binding)
    else:
        help = f"{option.help}.\n\nAllowed: {option.allowed}."
        st.text_input(title, snippets.as_typed(value), help=help, width=200, **binding)


def _bound(space: Workspace, name: str, value: Value) -> dict[str, Any]:
    return common.bound(f"table {name}", value, partial(_choose, space, name))


def _choose(space: Workspace, name: str, value: Any) -> None:
    space.memory.remember(table=space.memory.recall("table", {}) | {name: None if value == "" else value})
