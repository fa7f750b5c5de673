"""What tiers can be made from, for the recordings of a review, and the settings of one such pass."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from praatseg.core.tiers import IntervalTier
from praatseg.corpus.watching import WatchedRecording
from praatseg.errors import PraatsegError
from praatseg.labels.groups import content_tiers, tier_name
from praatseg.labels.select import level_of
from praatseg.methods import DEFAULT_METHOD, METHOD_NAMES
from praatseg.review.files import ReviewFile
from praatseg.transcripts.tables import is_transcript_table

ALPHABETS = {"ipa": "IPA", "sampa": "SAMPA or X-SAMPA", "arpabet": "ARPAbet"}
#: The choice of tiers is made from this many recordings.
_SAMPLED = 20


class TextSource(NamedTuple):
    """Where the text comes from. `name` is that of a tier, or the path of a table."""

    kind: Literal["table", "files", "tier", "refine", "typed", "sound"]
    name: str = ""


@dataclass
class PassSettings:
    source: TextSource
    #: One of ALPHABETS, or a language's code; None until the user has said which.
    notation: str | None = "ipa"
    #: One of ALPHABETS; None to guess it.
    refined_alphabet: str | None = None
    spaces_part_phones: bool = False
    dictionary: str | None = None
    within: str | None = None
    method: str = DEFAULT_METHOD
    points: bool = True

    @property
    def method_used(self) -> str:
        """Whatever has a text is aligned by the network."""
        return self.method if self.source.kind == "sound" else DEFAULT_METHOD

    @property
    def is_complete(self) -> bool:
        return self.source.kind in ("sound", "refine") or self.notation is not None


def tiers_on_offer(recordings: Sequence[WatchedRecording]) -> dict[str, IntervalTier]:
    """The labelled interval tiers of the first recordings, by name."""
    tiers: dict[str, IntervalTier] = {}
    for recording in recordings[:_SAMPLED]:
        for files in recording.files:
            with contextlib.suppress(PraatsegError):
                for tier in content_tiers(files.choose(lambda grid: grid)):
                    if isinstance(tier, IntervalTier) and tier.labelled:
                        tiers.setdefault(tier.name, tier)
    return tiers


def sources_on_offer(
    recordings: Sequence[WatchedRecording], text_files: Sequence[Path], others: Sequence[Path] = ()
) -> list[TextSource]:
    """The likeliest first. `others` are those of `text_files` that came from elsewhere than the sounds."""
    tiers = tiers_on_offer(recordings)
    made = set[str]()
    for recording in recordings[:_SAMPLED]:
        with contextlib.suppress(PraatsegError):
            made |= {tier.name for one in recording.labels().groups if one.made_by for tier in one.tiers}
    own, aligned = [name for name in tiers if name not in made], tier_name(None, "phones")
    texts = [name for name in own if level_of(tiers[name]) != "phones"]
    sampled = (files for one in recordings[:_SAMPLED] for files in one.files)
    suffixes = {path.suffix.lower() for files in sampled for group in files.groups for path in group}
    sounds = [one.sound for one in recordings]
    tables = [path for path in text_files if is_transcript_table(path, sounds)]
    return [
        *(TextSource("table", str(path)) for path in tables if path not in others),
        *[TextSource("files")] * (not recordings or bool(suffixes & {".txt", ".lab"})),
        *(TextSource("refine", name) for name in own if name not in texts),
        *(TextSource("tier", name) for name in sorted(texts, key=lambda name: -len(tiers[name].labelled))),
        *(TextSource("table", str(path)) for path in tables if path in others),
        *[TextSource("refine", aligned)] * (aligned in tiers),
        TextSource("sound"),
        TextSource("typed"),
        *(TextSource("tier", name) for name in own if name not in texts),
    ]


def first_settings(files: Sequence[ReviewFile], sources: list[TextSource]) -> PassSettings:
    """A first guess. How the text of tiers that were aligned elsewhere was written is not guessed."""
    made = [file.tier for file in files if file.is_machine_made]
    tier = next(iter(made), None)
    if tier in METHOD_NAMES:
        return PassSettings(TextSource("sound"), method=tier)
    return PassSettings(sources[0], notation=None if tier else "ipa")
