"""Review, the first page: open recordings, get tiers, correct them, and download the result."""

from praatseg_dashboard import editor, notices, passes, sidebar, table_step, tiers_step, widgets
from praatseg_dashboard.session import workspace
from praatseg_dashboard.workspace import Workspace


def show() -> None:
    space = workspace()
    editor.show(space, reruns_on_opening=passes.settings(space).source.kind == "typed")


def steps(space: Workspace) -> None:
    """The page's sidebar."""
    widgets.step_heading("Open recordings", 1)
    sidebar.opening(space)
    widgets.step_heading("Get tiers", 2)
    tiers_step.show(space)
    widgets.step_heading("Review", 3)
    notices.remark("Edits are saved as you make them.")
    tiers_step.adapting(space)
    widgets.step_heading("Download", 4)
    table_step.show(space)
