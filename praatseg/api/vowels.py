"""For the dashboard and its editor: the vowel plot, tracks to draw, and a person's choice for a vowel."""

from __future__ import annotations

from typing import TYPE_CHECKING

from praatseg.measurement.table import Measurements
from praatseg.measurement.tracks import LONGEST_STRETCH, VowelTracks, pitch_track, vowel_tracks
from praatseg.measurement.vowels.corrections import (
    CEILINGS,
    CORRECTIONS_TIER,
    EXCLUDED,
    Correction,
    read_corrections,
    with_correction,
)
from praatseg.plots.vowels import PLOT_CAPTION, TOKEN_FIELDS, vowel_figure, vowel_page

if TYPE_CHECKING:
    import plotly.graph_objects as go

__all__ = [
    "CEILINGS",
    "CORRECTIONS_TIER",
    "EXCLUDED",
    "LONGEST_STRETCH",
    "PLOT_CAPTION",
    "TOKEN_FIELDS",
    "Correction",
    "VowelTracks",
    "pitch_track",
    "read_corrections",
    "vowel_plot",
    "vowel_plot_page",
    "vowel_tracks",
    "with_correction",
]


def vowel_plot(table: Measurements, *, normalised: bool = False) -> go.Figure:
    """The plot of a table that was measured with `vowels=True`. Each token carries `TOKEN_FIELDS`."""
    return vowel_figure(_rows(table), normalised=normalised)


def vowel_plot_page(table: Measurements) -> bytes:
    """The plots as one HTML file that works offline."""
    return vowel_page(_rows(table))


def _rows(table: Measurements) -> list[dict[str, object]]:
    return [{**row, "tier": tier} for row, tier in zip(table.rows, table.row_tiers, strict=True)]
