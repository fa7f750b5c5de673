"""The plots of a table of measurements. Each token in them carries `TOKEN_FIELDS` as its `customdata`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from praatseg.errors import UsageError
from praatseg.measurement.table import Measurements
from praatseg.measurement.table_files import PLOT_TITLE
from praatseg.plots.page import page_html
from praatseg.plots.stops import VOT_CAPTION, vot_figure, vot_section
from praatseg.plots.vowels import PLOT_CAPTION, TOKEN_FIELDS, Row, vowel_figure, vowel_section

if TYPE_CHECKING:
    import plotly.graph_objects as go

__all__ = ["PLOT_CAPTION", "TOKEN_FIELDS", "VOT_CAPTION", "plot_page", "vot_plot", "vowel_plot"]


def vowel_plot(table: Measurements, *, normalised: bool = False) -> go.Figure:
    """For a table that was measured with `vowels=True`."""
    return vowel_figure(_rows(table), normalised=normalised)


def vot_plot(table: Measurements) -> go.Figure:
    """For a table that was measured with `vot=True`."""
    return vot_figure(_rows(table))


def plot_page(table: Measurements) -> bytes:
    """The plots that the table has values for, as one HTML file that works offline."""
    rows = _rows(table)
    sections = {"f2_50": vowel_section, "vot": vot_section}
    drawn = [
        draw(rows)
        for column, draw in sections.items()
        if any(isinstance(row.get(column), float) for row in rows)
    ]
    if not drawn:
        raise UsageError("No vowel and no voice onset time was measured, so there is nothing to plot.")
    hint = "<p>Point at a plot, and the camera at its top right saves it as a picture.</p>"
    return page_html(PLOT_TITLE, "".join(drawn) + hint).encode("utf-8", "replace")


def _rows(table: Measurements) -> list[Row]:
    return [{**row, "tier": tier} for row, tier in zip(table.rows, table.row_tiers, strict=True)]
