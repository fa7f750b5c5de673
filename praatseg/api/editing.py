"""What an editor needs: read a TextGrid, find its doubts, and save changes without losing anyone's.

Praat waits for this module at every step of a review, so it must not import NumPy.
"""

from praatseg.audio.wav_copy import is_wav_copy, write_wav_copy
from praatseg.labels.checked import doubtful_boundaries, is_checked, strength_tier
from praatseg.labels.io import render_labels
from praatseg.labels.select import content_tiers
from praatseg.review.edits import (
    Version,
    conflict_copies,
    keep_as_conflict,
    read_version,
    rescue_edits,
    save_changes,
    save_edited,
)
from praatseg.review.tiers import Change, are_nested, reviewed_tier

__all__ = [
    "Change",
    "Version",
    "are_nested",
    "conflict_copies",
    "content_tiers",
    "doubtful_boundaries",
    "is_checked",
    "is_wav_copy",
    "keep_as_conflict",
    "read_version",
    "render_labels",
    "rescue_edits",
    "reviewed_tier",
    "save_changes",
    "save_edited",
    "strength_tier",
    "write_wav_copy",
]
