"""What a window tells its user before and after a pass: what is stale, what was done, and what was kept."""

from __future__ import annotations

import contextlib
from collections import defaultdict
from collections.abc import Sequence

from praatseg.batch.outcomes import BatchReport
from praatseg.batch.staleness import Staleness, explain_stale
from praatseg.core.messages import Message, as_warnings, collect_warnings, listed
from praatseg.corpus.recordings import Recording
from praatseg.errors import PraatsegError
from praatseg.labels.choice import speaker_groups
from praatseg.review.files import ReviewFile
from praatseg.review.settings import PassSettings
from praatseg.review.transcripts import transcripts_beside

_KEPT = {
    "checked": "kept, being checked.",
    "edited": "kept, with your corrections.",
    "unknown": "kept, since nothing shows whether you have corrected the tiers. "
    "To redo them, use `overwrite=True`.",
}


def stale_messages(recordings: Sequence[Recording], remedy: str) -> list[Message]:
    """One warning for all the recordings that are stale for one reason. `remedy` says how to redo them."""
    staleness, names = Staleness(recordings), defaultdict(list)
    for recording in recordings:
        with contextlib.suppress(PraatsegError), collect_warnings():
            for group in speaker_groups(staleness.groups(recording), to_review=True):
                if group.stale:
                    first = "Take its checked mark off. " if group.checked else ""
                    names[f"{explain_stale(group, advise=False)} {first}{remedy}"].append(recording.name)
    return as_warnings(f"{listed(own)}: {reason}" for reason, own in names.items())


def replaced_texts(files: Sequence[ReviewFile], settings: PassSettings) -> list[Message]:
    """A warning if the pass puts another text in the place of one that was typed for a recording."""
    if settings.source.kind not in ("table", "transcript", "tier"):
        return []
    typed = [
        file.sound.name
        for file in files
        for tier in file.tiers
        if tier.made_by == "align" and tier.has_origin and not tier.checked
        if not tier.settings.keys() & {"transcripts", "text_tier"} and transcripts_beside(file.sound)
    ]
    text = (
        "the tiers had been made from the text file beside the sound, and now follow your new choice. "
        "If you mended that text, it is still in that file."
    )
    return as_warnings([f"{listed(dict.fromkeys(typed))}: {text}"] if typed else [])


def pass_messages(report: BatchReport, files: Sequence[ReviewFile]) -> list[Message]:
    """The last of them sums the run up. `files` are as they were before it."""
    summary, *losses = report.summary.split("\n")
    messages = [Message("error", text) for text in (*losses, *(one.message for one in report.failed))]
    messages += as_warnings(report.notes)
    skipped, kept = {one.source.absolute() for one in report.skipped}, defaultdict(list)
    for file in (file for file in files if file.sound.absolute() in skipped):
        kept[_reason_to_keep(file)].append(file.sound.name)
    if current := kept.pop("", []):
        summary += f" {len(current)} {'was' if len(current) == 1 else 'were'} up to date."
    messages += [Message("info", f"{listed(names)}: {_KEPT[reason]}") for reason, names in kept.items()]
    # A text that does not fit its sound is placed in full too, so that share must not look like success.
    return [
        *messages,
        Message("warning" if report.failed or losses else "info" if report.notes else "success", summary),
    ]


def _reason_to_keep(file: ReviewFile) -> str:
    if any(tier.checked for tier in file.tiers):
        return "checked"
    if any(tier.edited for tier in file.tiers):
        return "edited"
    return "" if all(tier.has_origin for tier in file.tiers) else "unknown"
