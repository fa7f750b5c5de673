"""The zoomable figure. The browser says what is in view and what was clicked; only that is sent to it."""

from bisect import bisect_right
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from streamlit.components.v1 import declare_component

from praatseg.api.figures import CONFIG, DARK, THEME_SCRIPT, Scene, Window, slice_audio, wav_bytes
from praatseg.core.tiers import Interval, IntervalTier, Tier
from praatseg_dashboard.state.opened import Opened

#: Seconds.
LONGEST_CLIP = 60.0
_ANSWERED = "last request played"

_viewer = declare_component("viewer", path=Path(__file__).with_name("viewer_page"))
# Never drawn: declaring them has Streamlit serve their scripts, so that none comes from another host.
declare_component("plotly", path=Path(plotly.__file__).with_name("package_data"))
declare_component("plots", path=THEME_SCRIPT.parent)


@st.fragment
def show(opened: Opened, scene: Scene, key: str) -> None:
    answer = st.session_state.get(key) or {}
    heard, clip = None, None
    if answer.get("sound") == opened.id:
        opened.view = _inside(opened.span, *answer["view"])
        # The browser's last answer stays in the state, and a minute of sound is not sent twice.
        if (request := answer.get("request")) and request["id"] != st.session_state.get(_ANSWERED):
            heard = {"id": request["id"], **wanted(scene, opened.view, request)}
            clip = wav_bytes(slice_audio(opened.audio, heard["start"], heard["end"]), gain=opened.gain)
    _viewer(
        figure=scene.figure(window(opened.view, opened.span), checked=False).to_json(validate=False),
        sound=opened.id,
        span=opened.span,
        view=opened.view,
        outline=opened.outline,
        heard=heard,
        clip=clip,
        dark=DARK,
        config=CONFIG | {"modeBarButtons": [["toImage"]], "doubleClick": False, "showTips": False},
        key=key,
    )
    if heard:
        st.session_state[_ANSWERED] = heard["id"]


def window(view: tuple[float, float], span: tuple[float, float]) -> Window:
    """A little is drawn on each side of the view, to be there while the next figure is on its way."""
    margin = (view[1] - view[0]) / 4
    return Window(*view, max(span[0], view[0] - margin), min(span[1], view[1] + margin))


def wanted(scene: Scene, view: tuple[float, float], request: dict[str, Any]) -> dict[str, Any]:
    """What to play, and what to say of it: the segment that was clicked, or else the view."""
    start, end, text = *view, ""
    if "time" in request and scene.tiers:
        # A click on the sound or the evidence stands for the first method's segment there.
        fallback = (*scene.estimates, *scene.tiers)[0]
        tier = dict(enumerate(scene.tiers)).get(request["tier"], fallback)
        start, end, label = _segment_at(tier, request["time"])
        named = f" “{label}”" if label.strip() else ""
        text = f"{tier.name}{named}: {start:.3f} to {end:.3f} s ({1000 * (end - start):.0f} ms)"
    return {"start": start, "end": min(end, start + LONGEST_CLIP), "text": text}


def _segment_at(tier: Tier, time: float) -> Interval:
    edges = (tier.start, *tier.boundaries, tier.end)
    index = bisect_right(edges, time, 1, len(edges) - 1) - 1
    return (
        tier.intervals[index] if isinstance(tier, IntervalTier) else Interval(edges[index], edges[index + 1])
    )


def _inside(span: tuple[float, float], start: float, end: float) -> tuple[float, float]:
    start, end = max(span[0], float(start)), min(span[1], float(end))
    return (start, end) if start < end else span
