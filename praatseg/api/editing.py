"""What an editor needs: read a TextGrid, find its doubts, and save changes without losing anyone's.

Praat waits for this module at every step of a review, so it must not import NumPy.
"""

from praatseg.audio.wav_copy import is_wav_copy, write_wav_copy
from praatseg.labels.checked import doubtful_boundaries, is_checked, strength_tier
from praatseg.labels.groups import TierGroup, content_tiers, file_groups
from praatseg.labels.io import render_labels
from praatseg.review.changes import Change, changes_between, keyed_tiers
from praatseg.review.conflicts import compare, settle
from praatseg.review.edits import Saved, keep_as_conflict, rescue_edits, save, save_changes, save_edited
from praatseg.review.history import conflict_copies, conflict_copies_of
from praatseg.review.marks import review_groups, reviewed_group
from praatseg.review.search import find_tokens
from praatseg.review.tiers import linked_tiers
from praatseg.review.versions import Version, read_version
from praatseg.review.visits import Visit, visits

__all__ = [
    "Change",
    "Saved",
    "TierGroup",
    "Version",
    "Visit",
    "changes_between",
    "compare",
    "conflict_copies",
    "conflict_copies_of",
    "content_tiers",
    "doubtful_boundaries",
    "file_groups",
    "find_tokens",
    "is_checked",
    "is_wav_copy",
    "keep_as_conflict",
    "keyed_tiers",
    "linked_tiers",
    "read_version",
    "render_labels",
    "rescue_edits",
    "review_groups",
    "reviewed_group",
    "save",
    "save_changes",
    "save_edited",
    "settle",
    "strength_tier",
    "visits",
    "write_wav_copy",
]
