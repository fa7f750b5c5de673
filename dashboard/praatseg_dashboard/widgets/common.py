"""Widgets that several pages show."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import plotly.graph_objects as go
import streamlit as st

from praatseg import Segmentation
from praatseg.api.compare import LabelledSound
from praatseg.api.editing import content_tiers
from praatseg.api.figures import Scene, tables
from praatseg.api.methods import METHOD_NAMES, Method, method_class
from praatseg.api.tiers import is_method_tier
from praatseg.core.curve import Curves
from praatseg.core.messages import Message
from praatseg.core.tiers import TextGrid, Tier
from praatseg.errors import LabelError
from praatseg_dashboard.state.background import BackgroundTask
from praatseg_dashboard.state.opened import Opened
from praatseg_dashboard.state.workspace import Workspace
from praatseg_dashboard.widgets import notices, snippets

NEXT_PAGE = "next page"
_WORTH_A_BAR = 30.0  # seconds of sound
_MAX_OTHER_TIERS = 3


def recording(space: Workspace) -> tuple[Opened, LabelledSound | None]:
    """Shows the heading of the recording on show, and what is wrong with it."""
    chosen = space.recording
    opened = space.opened()
    source = opened.source
    minutes, seconds = divmod(source.duration, 60)
    facts = [
        f"{minutes:.0f} min {int(seconds)} s" if minutes else f"{seconds:.2f} s",
        f"{source.sample_rate / 1000:g} kHz",
        "mono" if source.channels == 1 else f"{source.channels} channels",
    ]
    if space.library.is_demo:
        facts.append("a synthetic voice; upload your own recordings in the sidebar")
    notices.heading(chosen.name, " · ".join(facts), level=1)
    messages = list(opened.notes)
    labelled = space.reference.labelled(chosen, source.end, messages)
    with st.container(key="notes-recording"):
        notices.show(*messages)
    return opened, labelled


def segmentation(opened: Opened, method: Method, *, curves: bool = False) -> Segmentation:
    if opened.source.duration < _WORTH_A_BAR:
        return opened.segmentation(method, curves=curves)
    place = st.empty()

    def progress(fraction: float) -> None:
        place.progress(fraction, f"Analysing with {method.name}")

    result = opened.segmentation(method, curves=curves, progress=progress)
    place.empty()
    return result


def scene(
    space: Workspace,
    labelled: LabelledSound | None,
    estimates: Sequence[Tier],
    *,
    context: bool = False,
    below: Sequence[Tier] = (),
    curves: Curves | None = None,
) -> Scene:
    """With `context`, the recording's other tiers, such as its words, stand above the reference."""
    above: list[Tier] = []
    if labelled and context and (grid := space.recording.grid()):
        others = (tier for tier in content_tiers(grid) if tier != labelled.tier)
        above = [tier for tier in others if not is_method_tier(tier.name)]
    return Scene(
        space.opened().audio,
        estimates,
        labelled.tier if labelled else None,
        curves or {},
        space.tolerance,
        labelled.within if labelled else None,
        space.reference.silence,
        above[:_MAX_OTHER_TIERS],
        below,
    )


def no_reference(space: Workspace) -> None:
    if space.reference.is_scored and not space.recording.files:
        stem = Path(space.recording.name).stem
        notices.show(
            Message("info", f"To see scores, add your own labels for this sound, such as {stem}.TextGrid.")
        )


def method_choice(space: Workspace, chosen: Sequence[str], key: str, *, without: str = "") -> list[str]:
    names = [name for name in METHOD_NAMES if name != without]
    key = f"{key} {space.revision}"
    picked = st.pills(
        "Methods",
        names,
        selection_mode="multi",
        default=[name for name in chosen if name in names],
        key=key,
        help="\n".join(f"- **{name}**: {method_class(name).summary()}" for name in names),
    )
    return [name for name in names if name in picked]


def tolerance(space: Workspace) -> None:
    milliseconds = st.slider(
        "Tolerance",
        1,
        100,
        round(1000 * space.tolerance),
        format="%d ms",
        key="tolerance",
        help="How near to a reference boundary a hit must be. The fuzzy scores need none.",
    )
    space.tolerance = milliseconds / 1000


def users_tiers(space: Workspace, messages: list[Message]) -> TextGrid | None:
    """What a download has before the new tiers."""
    try:
        return space.recording.textgrid()
    except LabelError:
        messages.append(Message("warning", "Your TextGrid cannot be read, so the download lacks its tiers."))
        return None


def own_settings(space: Workspace, names: Sequence[str], *, parameters: bool = True) -> None:
    """Says which methods are not as they were shipped, and may have seen this recording's labels."""
    methods = [space.method(name) for name in names]
    notes = [
        *snippets.changes(methods, parameters=parameters),
        *space.flattery(methods, [space.recording.sound]),
    ]
    if notes:
        notices.remark(" ".join(notes))


def can_score(space: Workspace) -> bool:
    """False, with a message, if the user has chosen to score against nothing."""
    if not space.reference.is_scored:
        text = "This needs your labels, but “Reference tier” in the sidebar is “none”. Choose a tier there."
        notices.show(Message("info", text))
    return space.reference.is_scored


def bound(name: str, shown: object, save: Callable[[Any], None]) -> dict[str, Any]:
    """The key and the callback for a widget whose value has its home elsewhere, and is given as its default.

    Whatever changes what is `shown` makes a new widget. Setting the old one's state would not do: a widget in
    a closed popover misses that, and reports its default as the user's choice once the popover opens.
    """
    uses = f"uses of {name}"
    key = f"{name} {hash(shown)} {st.session_state.get(uses, 0)}"

    def on_change() -> None:
        st.session_state[uses] = st.session_state.get(uses, 0) + 1
        save(st.session_state[key])

    return {"key": key, "on_change": on_change}


def choice(
    label: str,
    titles: Mapping[Any, str],
    value: Any,
    save: Callable[[Any], None],
    *,
    empty: str | None = None,
    **options: Any,
) -> None:
    """A bound box to choose in. `empty` is the title of None, if that can be chosen."""
    values: dict[str, Any] = {empty: None} if empty else {}
    for one, title in titles.items():
        values[title if title not in values else f"{title} ({len(values) + 1})"] = one
    index = next((index for index, one in enumerate(values.values()) if one == value), None)
    binding = bound(label, (*values, index), lambda title: save(values.get(title)))
    st.selectbox(label, list(values), index, **binding, **options)


def file_titles(paths: Iterable[str | Path | None]) -> dict[str, str]:
    return {str(path): file_name(path) for path in paths if path}


def file_name(path: str | Path) -> str:
    return unquote(Path(path).name).encode(errors="replace").decode()


def command(space: Workspace, method: Method, *options: str) -> str:
    channel = [] if space.channel is None else ["--channel", str(space.channel)]
    model = snippets.model_name(method)
    return snippets.command(space.recording.typed, method, model=model, options=[*channel, *options])


def step_heading(title: str, number: int | None = None) -> None:
    badge = "" if number is None else f"<span>{number}</span>"
    notices.markup(f'<h2 class="step">{badge}{title}</h2>')


def in_page_colours(figure: go.Figure) -> go.Figure:
    """Streamlit fills in what is left out, from its light or dark theme."""
    return figure.update_layout(
        dict.fromkeys(("paper_bgcolor", "plot_bgcolor", "font", "hoverlabel", "modebar")), overwrite=True
    )


def go_to(title: str) -> None:
    """Have the next run open the page of that title. A callback cannot switch pages by itself."""
    st.session_state[NEXT_PAGE] = title


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def gains_table(gains: Mapping[str, tuple[float, float]]) -> None:
    old, new = zip(*gains.values(), strict=True)
    rows = [
        ["Before", *(f"{value:.3f}" for value in old)],
        ["After", *(f"<b>{value:.3f}</b>" for value in new)],
        ["Gain", *(f"{two - one:+.3f}".replace("-", "−") for one, two in zip(old, new, strict=True))],
    ]
    notices.table(tables.table(("On speech held out", *gains), rows))


def is_running(job: BackgroundTask[Any] | None) -> bool:
    return job is not None and job.running


@st.fragment(run_every=1)
def progress(job: BackgroundTask[Any]) -> None:
    """A bar while `job` runs; when it ends, the page is drawn anew."""
    if not job.running:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        st.progress(job.fraction, "Stopping" if job.stopping else f"{job.doing}: {job.fraction:.0%}")
        st.button("Stop", on_click=job.stop, key=f"stop {job.doing}", disabled=job.stopping)
