"""What all pages share: the look, the navigation and the messages about opened files."""

from pathlib import Path

import streamlit as st

from praatseg.api.figures import tables
from praatseg_dashboard.pages import adapt, compare, plot, review, segment, tune
from praatseg_dashboard.state.session import set_cookie, workspace
from praatseg_dashboard.widgets import common, notices, sidebar, table_step

_HERE = Path(__file__).parent
_STYLE = f"<style>{(_HERE / 'style.css').read_text(encoding='utf-8')}{tables.TABLE_STYLE}</style>"


def show() -> None:
    # A file: for a Material or emoji icon in the browser's tab, Streamlit would ask another host.
    st.set_page_config(page_icon=str(_HERE / "icon.svg"), layout="wide", initial_sidebar_state=280)
    st.logo(str(_HERE / "logo.svg"), icon_image=str(_HERE / "icon.svg"), size="large")
    st.html(_STYLE)
    space = workspace()
    space.refresh()
    pages = [
        st.Page(review.show, title="Review", icon=":material/edit_note:", default=True),
        st.Page(segment.show, title="Segment", icon=":material/graphic_eq:", url_path="segment"),
        st.Page(tune.show, title="Tune", icon=":material/tune:", url_path="tune"),
        st.Page(compare.show, title="Compare", icon=":material/leaderboard:", url_path="compare"),
        st.Page(adapt.show, title="Adapt", icon=":material/model_training:", url_path="adapt"),
    ]
    plot_page = st.Page(
        plot.show,
        title="Plot",
        icon=":material/scatter_plot:",
        url_path="plot",
        visibility="visible" if plot.applies(space) else "hidden",
    )
    pages.insert(1, plot_page)
    page = st.navigation(pages, position="top")
    st.set_page_config(page_title=f"{page.title} · praatseg")
    if title := st.session_state.pop(common.NEXT_PAGE, None):
        st.switch_page(next(one for one in pages if one.title == title))
    with st.container(key="cookie"):
        set_cookie(space.store)
        delivery = st.container()
    with st.sidebar, st.container(key="steps", gap="xsmall"), notices.guarded():
        (review.steps if page in pages[:2] else sidebar.show)(space)
    with delivery:
        table_step.deliver(space)
    # One container, so that what follows keeps its place, and its zoom, as messages come and go.
    with st.container(key="arrivals", horizontal=True, wrap=False):
        if messages := [one for one in space.messages if page is pages[0] or one.level != "success"]:
            notices.show(*messages)
            st.button(
                "Dismiss" if len(messages) < 3 else f"Dismiss all {len(messages)}", on_click=space.dismiss
            )
    with notices.guarded():
        page.run()
