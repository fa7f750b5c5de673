"""Looks again at the files that praatseg's tiers were made from, and names those that have changed since."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from praatseg.batch.align_options import GIVEN_TEXTS, AlignOptions
from praatseg.core.messages import collect_warnings, shown
from praatseg.corpus.recordings import Recording
from praatseg.errors import PraatsegError
from praatseg.labels.choice import source_group, speaker_groups
from praatseg.labels.groups import TierGroup
from praatseg.labels.io import read_labels
from praatseg.labels.origins import (
    Origin,
    file_fingerprint,
    fingerprint,
    labels_fingerprint,
    read_origins,
    resolved_path,
    tier_fingerprint,
)
from praatseg.transcripts.finding import TextFinder
from praatseg.transcripts.parts import speakers_part, text_fingerprint
from praatseg.transcripts.word_list import ListFinder

#: The command that redoes a group, by the command that its origin names.
_COMMANDS = {"refine": "align"}


class Staleness:
    """For the recordings of one call. A table of transcriptions is read once for them all.

    An input that can no longer be found or read has not changed, as far as anyone can tell.
    """

    def __init__(self, recordings: Sequence[Recording]) -> None:
        self._sounds = [recording.sound for recording in recordings if recording.sound]
        self._known = set(self._sounds)
        self._finders: dict[object, TextFinder | ListFinder | None] = {}

    def groups(self, recording: Recording) -> list[TierGroup]:
        """The recording's groups, with `stale` filled in."""
        groups = [self._checked(group, recording.sound) for group in recording.groups]
        # What was made from a stale tier is stale too. Sources come first in a file, so one round is enough.
        for number, group in enumerate(groups):
            if group.origin and (source := source_group(group, groups)):
                groups[number] = replace(group, stale=tuple(dict.fromkeys((*group.stale, *source.stale))))
        return groups

    def _checked(self, group: TierGroup, sound: Path | None) -> TierGroup:
        if group.origin is None or group.path is None:
            return group
        own_sound = resolved_path(read_origins(group.path).sound, group.path) if sound is None else sound
        with collect_warnings():
            changed = self._changed_inputs(group, group.origin, own_sound)
        return replace(group, stale=tuple(dict.fromkeys((*group.stale, *changed))))

    def _changed_inputs(self, group: TierGroup, origin: Origin, sound: Path) -> list[str]:
        files = {"sound": sound}
        if dictionary := origin.settings.get("dictionary"):
            files["dictionary"] = resolved_path(dictionary, sound)
        changed = [
            f"the {name}"
            for name, path in files.items()
            if file_fingerprint(path) not in ("", origin.inputs.get(name))
        ]
        with contextlib.suppress(PraatsegError):
            if origin.source_file and _source_has_changed(group, origin, sound):
                changed.append(f"the tier {shown(origin.source_tier)}")
            elif (
                origin.command == "align" and not origin.source_tier and self._text_has_changed(origin, sound)
            ):
                changed.append("the text")
        return changed

    def _text_has_changed(self, origin: Origin, sound: Path) -> bool:
        if origin.settings.get("transcripts") == GIVEN_TEXTS:
            return False
        options = AlignOptions.from_stored(origin.settings, sound)
        sounds = self._sounds if sound in self._known else [sound]
        key = (
            str(options.transcripts),
            options.reads_spelling,
            options.word_list,
            options.encoding,
            sounds is self._sounds or sound,
        )
        if key not in self._finders:
            self._finders[key] = None
            self._finders[key] = options.finder(sounds)
        if (finder := self._finders[key]) is None:
            return False
        if isinstance(finder, ListFinder):
            return fingerprint(finder.word_list(sound)) != origin.inputs.get("text")
        now = speakers_part(options.timed(finder.utterances(sound)), origin.speaker)
        return text_fingerprint(now) != origin.inputs.get("text")


def stale_notes(recordings: Sequence[Recording]) -> dict[str, list[str]]:
    """By the recording's name, a sentence for each stale tier that would be reviewed or measured."""
    staleness, notes = Staleness(recordings), {}
    for recording in recordings:
        with contextlib.suppress(PraatsegError):
            groups = speaker_groups(staleness.groups(recording))
            if own := [explain_stale(group) for group in groups if group.stale]:
                notes[recording.name] = own
    return notes


def explain_stale(group: TierGroup, *, advise: bool = True) -> str:
    """Why a group is stale and what to do, to follow the names of its files."""
    command = _COMMANDS.get(group.made_by, group.made_by)
    advice = "Take its checked mark off, and run" if group.checked else "Run"
    why = f"tier {shown(group.name)} is stale: {' and '.join(group.stale)} changed after it was made."
    return f"{why} {advice} {command} again." if advise else why


def _source_has_changed(group: TierGroup, origin: Origin, sound: Path) -> bool:
    assert group.path is not None
    tier = read_labels(
        resolved_path(origin.source_file, sound), encoding=origin.settings.get("encoding")
    ).tier(origin.source_tier)
    if labels_fingerprint(tier) == origin.inputs.get("text"):
        return False
    # The group may have been made from a mended copy of the tier, while the original stayed as it was.
    return read_origins(group.path).copies.get(tier.name) != tier_fingerprint(tier)
