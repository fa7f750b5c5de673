"""Checking tiers by hand, as the dashboard and the plugin offer it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from praatseg.api.align import align_folder
from praatseg.api.pronunciations import Pronunciations, pronunciations
from praatseg.api.segment import segment_folder
from praatseg.api.train import Training, train
from praatseg.batch.align_options import AlignOptions
from praatseg.batch.running import Progress
from praatseg.batch.staleness import explain_stale, stale_notes
from praatseg.corpus.label_files import LabelFiles
from praatseg.corpus.recordings import Recording
from praatseg.corpus.references import speakers_references
from praatseg.corpus.watching import WatchedRecording, stamp
from praatseg.errors import LabelError
from praatseg.labels.origins import origins_path
from praatseg.methods.base import Method
from praatseg.review.files import (
    ReviewFile,
    ReviewTier,
    find_reviewable,
    read_groups_to_check,
    review_file,
    review_files,
    review_order,
)
from praatseg.review.marks import review_groups
from praatseg.review.outcomes import pass_messages, replaced_texts, stale_messages
from praatseg.review.passes import Command, run_pass
from praatseg.review.respelling import respell_word
from praatseg.review.settings import ALPHABETS, BY_DICTIONARY, PassSettings, channel_as_made, settings_for
from praatseg.review.sources import TextSample, TextSource, sources_on_offer, tiers_on_offer
from praatseg.review.transcripts import (
    aligned_words,
    plain_transcript,
    replace_transcript,
    sound_of_transcript,
    transcripts_beside,
)
from praatseg.review.versions import read_version

__all__ = [
    "ALPHABETS",
    "BY_DICTIONARY",
    "AlignOptions",
    "LabelFiles",
    "PassSettings",
    "Progress",
    "Recording",
    "ReviewFile",
    "ReviewTier",
    "TextSample",
    "TextSource",
    "WatchedRecording",
    "adapt_to_checked",
    "aligned_words",
    "channel_as_made",
    "explain_stale",
    "find_reviewable",
    "origins_path",
    "pass_command",
    "pass_messages",
    "pass_pronunciations",
    "plain_transcript",
    "read_groups_to_check",
    "replace_transcript",
    "replaced_texts",
    "respell_word",
    "review_file",
    "review_files",
    "review_order",
    "run_pass",
    "settings_for",
    "sound_of_transcript",
    "sources_on_offer",
    "stale_messages",
    "stale_notes",
    "stamp",
    "tiers_on_offer",
    "transcripts_beside",
]


def adapt_to_checked(
    files: Sequence[ReviewFile], method: str, *, channel: int | None = None, progress: Progress | None = None
) -> Training:
    """Train `method` on the checked tiers, as `train` does."""
    corpus = []
    for file in (file.refreshed() for file in files):
        if file.textgrid and any(one.checked for one in file.tiers):
            groups = review_groups(read_version(file.textgrid).grid, file.textgrid)
            corpus += [one for one in speakers_references(file.name, file.sound, groups) if one.checked]
    if not corpus:
        raise LabelError("No file is checked yet. Correct some and mark them as checked, to adapt to them.")
    return train(corpus, method, channel=channel, progress=progress)


def pass_command(settings: PassSettings, method: Method, channel: int | None) -> Command:
    if settings.source.kind == "sound":
        return partial(
            segment_folder, method=method, within=settings.within, points=settings.points, channel=channel
        )
    model = getattr(method, "model", None) or settings.model
    return partial(
        align_folder, model=model, points=settings.points, channel=channel, **settings.align_options()
    )


def pass_pronunciations(sounds: Sequence[Path], settings: PassSettings) -> Pronunciations:
    """Those that a pass with these settings uses."""
    options = settings.align_options()
    del options["spaces"], options["tier_name"], options["rough_times"]
    return pronunciations(sounds, **options)
