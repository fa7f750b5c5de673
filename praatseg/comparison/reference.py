"""A user's choice of what to score against, applied to recordings."""

from collections.abc import Iterable
from dataclasses import dataclass

from praatseg.audio.io import sound_info
from praatseg.core.messages import Message
from praatseg.core.tiers import IntervalTier, Tier
from praatseg.corpus.label_files import find_interval_tier
from praatseg.corpus.references import LabelledSound
from praatseg.corpus.watching import WatchedRecording
from praatseg.errors import LabelError, PraatsegError
from praatseg.labels.choice import reference_of
from praatseg.labels.groups import TierGroup
from praatseg.labels.select import SILENCE_LABELS

#: Seconds. Decoders disagree on an MP3's length by less than this.
_SLACK = 0.15


@dataclass(frozen=True)
class ReferenceChoice:
    #: None for the phone tier.
    tier: str | None = None
    within: str | None = None
    silence: tuple[str, ...] = SILENCE_LABELS
    is_scored: bool = True

    def labelled(
        self, recording: WatchedRecording, sound_end: float, messages: list[Message]
    ) -> LabelledSound | None:
        """The recording with its reference, if it has one that can be used. If not, `messages` says why."""
        try:
            found = self._select(recording, messages) if self.is_scored else None
            if found is None:
                return None
            within = None if self.within is None else find_interval_tier(recording.files, self.within)
            _check_length(*found, sound_end, messages)
        except PraatsegError as error:
            messages.append(Message("error", str(error)))
            return None
        return LabelledSound.of(recording.name, recording.sound, *found, within)

    def _select(self, recording: WatchedRecording, messages: list[Message]) -> tuple[TierGroup, Tier] | None:
        groups = recording.labels().groups
        messages += recording.notes
        try:
            found = reference_of(groups, self.tier) if groups else None
        except LabelError as error:
            if self.tier is not None:
                raise LabelError(f"{recording.files[0].place}: {error}") from None
            messages.append(Message("info", f"No scores. {recording.files[0].place}: {error}"))
            return None
        # An unchecked tier of praatseg's own would be scored against itself.
        return None if found and self.tier is None and found[0].made_by and not found[0].checked else found

    def corpus(self, recordings: Iterable[WatchedRecording], messages: list[Message]) -> list[LabelledSound]:
        found = []
        for recording in recordings:
            try:
                found.append(self.labelled(recording, sound_info(recording.sound).end, messages))
            except PraatsegError as error:
                messages.append(Message("error", str(error)))
        if not any(found):
            raise LabelError(
                "No recording has phone labels that can be used. Check some under Review, or add your own."
            )
        return [labelled for labelled in found if labelled]


def _check_length(found: TierGroup, tier: Tier, sound_end: float, messages: list[Message]) -> None:
    lengths = f"{found.path}: the labels run to {tier.end:.2f} s, and the sound to {sound_end:.2f} s."
    spoken = [each.end for each in tier.labelled] if isinstance(tier, IntervalTier) else []
    if max((*spoken[-1:], *tier.boundaries[-1:]), default=0) > sound_end + _SLACK:
        raise LabelError(f"{lengths} They cannot be its own, so they are not used as a reference.")
    # Most formats end with their last label. Only a TextGrid says how long its sound is.
    least = sound_end - _SLACK if found.path and found.path.suffix.lower() == ".textgrid" else sound_end / 2
    if not least <= tier.end <= sound_end + _SLACK:
        messages.append(Message("warning", f"{lengths} Check that they belong together."))
