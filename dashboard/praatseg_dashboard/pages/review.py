"""Review, the first page: open recordings, get tiers, correct them, and download the result."""

from praatseg_dashboard import editor
from praatseg_dashboard.state import passes
from praatseg_dashboard.state.session import workspace
from praatseg_dashboard.state.workspace import Workspace
from praatseg_dashboard.widgets import common, notices, sidebar, table_step, tiers_step


def show() -> None:
    space = workspace()
    editor.show(space, reruns_on_opening=passes.settings(space).source.kind == "typed")


def steps(space: Workspace) -> None:
    """The page's sidebar."""
    common.step_heading("Open recordings", 1)
    sidebar.opening(space)
    common.step_heading("Get tiers", 2)
    tiers_step.show(space)
    common.step_heading("Review", 3)
    notices.remark("Edits are saved as you make them.")
    tiers_step.voice_onsets(space)
    tiers_step.adapting(space)
    common.step_heading("Download", 4)
    table_step.show(space)
