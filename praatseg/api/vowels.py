"""For the dashboard and its editor: the vowel plot, tracks to draw, and a person's choice for a vowel."""

from __future__ import annotations

from praatseg.api.plots import PLOT_CAPTION, TOKEN_FIELDS, vowel_plot
from praatseg.api.plots import plot_page as vowel_plot_page
from praatseg.measurement.tracks import LONGEST_STRETCH, VowelTracks, pitch_track, vowel_tracks
from praatseg.measurement.vowels.corrections import (
    CEILINGS,
    CORRECTIONS_TIER,
    EXCLUDED,
    Correction,
    read_corrections,
    with_correction,
)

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
