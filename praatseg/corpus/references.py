"""Loads the reference tiers of a corpus: the user's own, or automatic tiers that the user has corrected."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from praatseg.core.files import PathLike, as_paths
from praatseg.core.messages import listed, warn
from praatseg.core.spans import difference, union
from praatseg.core.tiers import Interval, IntervalTier, Tier
from praatseg.corpus.label_files import find_interval_tier, nothing_usable, noting_failure
from praatseg.corpus.recordings import find_recordings
from praatseg.errors import LabelError
from praatseg.labels.checked import is_checked, strength_tier
from praatseg.labels.choice import NoPhoneTier, is_guess, reference_of, speaker_groups
from praatseg.labels.groups import TierGroup


class LabelledSound(NamedTuple):
    name: str
    sound: Path
    tier: Tier
    within: IntervalTier | None = None
    checked: bool = False
    #: The strength tier, whose points show where the boundaries were before any correction.
    strengths: Tier | None = None
    #: The command that made the tier; blank for a person.
    made_by: str = ""
    #: Whether a person has changed it since. None where no origin tells.
    edited: bool | None = None

    @classmethod
    def of(
        cls, name: str, sound: Path, group: TierGroup, tier: Tier, within: IntervalTier | None
    ) -> LabelledSound:
        """For `tier`, which belongs to `group`."""
        checked, strengths = is_checked(group.grid, tier.name), strength_tier(group.grid, tier.name)
        edited = group.edited if group.origin else None
        return cls(name, sound, tier, within, checked, strengths, group.made_by, edited)


def speakers_references(name: str, sound: Path, speakers: Sequence[TierGroup]) -> list[LabelledSound]:
    """One for each speaker. Where there are several, each counts only while no other one talks."""
    if len(speakers) == 1:
        return [LabelledSound.of(name, sound, speakers[0], speakers[0].tier, None)]
    found = []
    for group in speakers:
        others = union(span for other in speakers if other is not group for span in other.speech)
        alone = difference([(group.tier.start, group.tier.end)], others)
        edges = sorted({group.tier.start, group.tier.end, *(time for span in alone for time in span)})
        starts = {start for start, _ in alone}
        labels = (Interval(*span, "alone" if span[0] in starts else "") for span in pairwise(edges))
        within = IntervalTier("alone", edges[0], edges[-1], tuple(labels))
        found.append(
            LabelledSound.of(f"{name} ({group.voice or group.name})", sound, group, group.tier, within)
        )
    return found


def load_corpus(
    inputs: Iterable[PathLike] | PathLike,
    *,
    reference_tier: str | None = None,
    within: str | None = None,
    encoding: str | None = None,
    search_nearby: bool = True,
    problems: list[str] | None = None,
) -> list[LabelledSound]:
    """Each sound in the folders and files that has labels, beside it or in an output folder.

    A file that cannot be used is left out, and its message is added to `problems` if given, else warned of.
    """
    places, failed = as_paths(inputs), list[str]()
    corpus, guessed, unlabelled, soundless = [], [], [], []
    unclear: dict[str, str] = {}
    for recording in find_recordings(places, failed, encoding=encoding, search_nearby=search_nearby):
        if recording.sound is None:
            soundless += [recording.name] * recording.labels[0].holds_labels()
            continue
        with noting_failure(failed, recording.sound):
            if not recording.groups:
                unlabelled.append(recording.name)
                continue
            speakers = speaker_groups(recording.groups) if reference_tier is None and within is None else []
            if len(speakers) > 1:
                corpus += speakers_references(recording.name, recording.sound, speakers)
                guessed += [group.name for group in speakers]
                continue
            try:
                group, tier = reference_of(recording.groups, reference_tier, unchecked=True)
            except NoPhoneTier as error:
                unclear[recording.name] = f"{recording.labels[0].place}: {error}"
                continue
            except LabelError as error:
                raise LabelError(f"{recording.labels[0].place}: {error}") from None
            spans = None if within is None else find_interval_tier(recording.labels, within)
            corpus.append(LabelledSound.of(recording.name, recording.sound, group, tier, spans))
            if reference_tier is None and is_guess(recording.groups):
                guessed.append(tier.name)
    # Once a review has begun, the files that it has not reached are no fault.
    if any(one.checked for one in corpus):
        unlabelled += unclear
    else:
        failed += unclear.values()
    if not corpus:
        advice = (
            f"{listed(places)}: no sound with labels. Each sound needs a TextGrid of the same name. "
            "If they are in different folders, name both."
        )
        raise nothing_usable(failed or [advice])
    if unlabelled:
        warn(f"Sounds without a tier of phones are left out: {listed(unlabelled)}.")
    if soundless:
        warn(f"Labels without a sound are left out: {listed(soundless)}.")
    announce_guesses(guessed)
    if problems is not None:
        problems += failed
    else:
        for message in failed:
            warn(f"{message} It is left out.")
    return corpus


def announce_guesses(tiers: Iterable[str]) -> None:
    if names := listed(dict.fromkeys(tiers), quote=True):
        warn(f"Taking tier {names} as the reference. Name another with `reference_tier=`.")
