"""Putting results into a TextGrid that a front end holds in memory."""

from praatseg.labels.merge import free_name
from praatseg.labels.select import is_method_tier
from praatseg.review.patching import (
    check_room,
    speakers_text_tiers,
    text_between,
    with_aligned_span,
    with_alignment,
    with_boundaries,
    with_results,
    with_segmentation,
)

__all__ = [
    "check_room",
    "free_name",
    "is_method_tier",
    "speakers_text_tiers",
    "text_between",
    "with_aligned_span",
    "with_alignment",
    "with_boundaries",
    "with_results",
    "with_segmentation",
]
