"""Each browser tab has a workspace. The tabs of one browser share a store on disk, which a cookie names."""

import streamlit as st

from praatseg_dashboard import privacy
from praatseg_dashboard.state.store import Store
from praatseg_dashboard.state.workspace import Workspace

_COOKIE = "praatseg-store"
_COOKIE_SECONDS = 400 * 86400  # the most that browsers allow


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        local = privacy.is_local(st.get_option("server.address"), st.context.headers)
        store = Store(st.context.cookies.get(_COOKIE), local=local)
        st.session_state["workspace"] = Workspace(store, privacy.launch if local else None)
    found: Workspace = st.session_state["workspace"]
    return found


def set_cookie(store: Store) -> None:
    cookie = f"{_COOKIE}={store.token}; path=/; max-age={_COOKIE_SECONDS}; samesite=strict"
    st.html(f'<script>document.cookie = "{cookie}"</script>', unsafe_allow_javascript=True)
