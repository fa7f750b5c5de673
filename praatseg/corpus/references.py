"""Loads the reference tiers of a corpus: the user's own, or automatic tiers that the user has corrected."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from praatseg.core.files import PathLike, as_paths
from praatseg.core.messages import listed, warn
from praatseg.core.tiers import IntervalTier, Tier
from praatseg.corpus.label_files import find_interval_tier, nothing_usable, noting_failure
from praatseg.corpus.recordings import find_recordings
from praatseg.labels.checked import strength_tier
from praatseg.labels.select import NoPhoneTier, is_guess, phone_tier


class LabelledSound(NamedTuple):
    name: str
    sound: Path
    tier: Tier
    within: IntervalTier | None = None
    checked: bool = False
    #: The strength tier, whose points show where the boundaries were before any correction.
    strengths: Tier | None = None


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
            try:
                found = recording.select(reference_tier, partial(phone_tier, automatic=True))
            except NoPhoneTier as error:
                unclear[recording.name] = str(error)
                continue
            if found is None:
                unlabelled.append(recording.name)
                continue
            spans = None if within is None else find_interval_tier(recording.labels, within)
            strengths = strength_tier(found.grid, found.tier.name)
            corpus.append(
                LabelledSound(recording.name, recording.sound, found.tier, spans, found.checked, strengths)
            )
            if reference_tier is None and (is_guess(found.grid) or len(recording.labels) > 1):
                guessed.append(found.tier.name)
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
