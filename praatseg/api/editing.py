"""What an editor needs: read a TextGrid, find its doubts, and save changes without losing anyone's.

Praat waits for this module at every step of a review, so it must not import NumPy.
"""

from praatseg.labels.checked import doubtful_boundaries, is_checked, strength_tier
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
    "keep_as_conflict",
    "read_version",
    "rescue_edits",
    "reviewed_tier",
    "save_changes",
    "save_edited",
    "strength_tier",
]
