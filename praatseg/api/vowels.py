"""For the editors: tracks to draw, and a person's choice for a vowel."""

from __future__ import annotations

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
    "Correction",
    "VowelTracks",
    "pitch_track",
    "read_corrections",
    "vowel_tracks",
    "with_correction",
]
