"""Checking tiers by hand, as the dashboard and the plugin offer it."""

from __future__ import annotations

from collections.abc import Sequence

from praatseg.api.train import Training, train
from praatseg.batch.running import Progress
from praatseg.corpus.references import LabelledSound
from praatseg.errors import LabelError
from praatseg.labels.checked import strength_tier
from praatseg.review.edits import read_version
from praatseg.review.files import ReviewFile, review_order

__all__ = ["ReviewFile", "adapt_to_checked", "review_order"]


def adapt_to_checked(
    files: Sequence[ReviewFile], method: str, *, channel: int | None = None, progress: Progress | None = None
) -> Training:
    """Train `method` on the checked tiers, as `train` does."""
    corpus = []
    for file in (file.refreshed() for file in files):
        if file.checked and file.textgrid and file.tier:
            grid = read_version(file.textgrid).grid
            strengths = strength_tier(grid, file.tier)
            corpus.append(LabelledSound(file.name, file.sound, grid.tier(file.tier), None, True, strengths))
    if not corpus:
        raise LabelError("No file is checked yet. Correct some and mark them as checked, to adapt to them.")
    return train(corpus, method, channel=channel, progress=progress)
