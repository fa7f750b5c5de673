"""Finds the tiers that `measure` makes rows of: one for each speaker of each recording."""

from __future__ import annotations

import contextlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from praatseg.audio.speaker_channels import speaker_channels
from praatseg.batch.staleness import Staleness, explain_stale
from praatseg.core.messages import listed, shown, warn
from praatseg.core.spans import Span, intersection, length
from praatseg.core.tiers import IntervalTier, TextGrid, Tier
from praatseg.corpus.label_files import nothing_usable, noting_failure
from praatseg.corpus.recordings import Recording, find_recordings
from praatseg.errors import LabelError, UsageError
from praatseg.labels.checked import CORRECTIONS_TIER
from praatseg.labels.choice import (
    is_same_speaker,
    named_groups,
    ranked,
    source_group,
    speaker_groups,
    text_groups,
)
from praatseg.labels.exchange import as_textgrid
from praatseg.labels.groups import TierGroup, content_tiers, tier_groups
from praatseg.labels.io import NotLabels
from praatseg.labels.select import holds_longer_units, speech_spans
from praatseg.measurement.table_files import is_table_file


class Subject(NamedTuple):
    """A tier to measure. `place` names its file in messages. It is pickled to reach a worker."""

    name: str
    place: str
    grid: TextGrid
    tier: Tier
    sound: Any
    #: The recording's other tiers, by the name of the column that gets their labels.
    columns: Mapping[str, IntervalTier] = {}
    #: Whose the tier is. Blank if the recording has one speaker, whom the labels do not name.
    speaker: str = ""
    checked: bool = False
    #: The command that made the tier; blank for a person.
    made_by: str = ""
    #: The speaker's words, and the utterances that they were aligned from.
    words: IntervalTier | None = None
    text: IntervalTier | None = None
    #: The rest of the speaker's tiers, where they have them.
    doubts: IntervalTier | None = None
    items: IntervalTier | None = None
    stress: Tier | None = None
    voice_onset: IntervalTier | None = None
    #: Why that tier is stale, if it is.
    voice_onset_note: str = ""
    #: The recording's files that hold choices for vowels, which may lie beside a copy of the tier.
    corrected: Sequence[TextGrid] = ()
    #: When the recording's other speakers talk, and the other tiers that are measured.
    others_speech: Sequence[Sequence[Span]] = ()

    def own_channel(self) -> int | None:
        """The channel on which the speaker is clearly louder than the others, if there is one."""
        channel = speaker_channels(self.sound, [speech_spans(self.tier), *self.others_speech])[0]
        if channel:
            warn(f"{self.place}: {shown(self.speaker or self.tier.name)} is measured on channel {channel}.")
        return channel


def subjects_in_memory(labels: Any, names: Sequence[str], sound: Any, name: str) -> list[Subject]:
    if isinstance(labels, list | tuple):
        raise UsageError("sound= goes with one TextGrid or tier. The sounds of files are found by name.")
    groups, place = tier_groups(as_textgrid(labels)), name or "The TextGrid"
    sound = getattr(labels, "sound", None) if sound is None else sound
    try:
        if not groups:
            raise LabelError("it has no tiers.")
        chosen = [pair for one in _or_default(names) for pair in _chosen(groups, one)]
    except LabelError as error:
        raise LabelError(f"{place}: {error}") from None
    return _subjects(name, sound, groups, chosen, [groups[0].grid])


def find_subjects(
    places: Sequence[Path], names: Sequence[str], problems: list[str], **search: Any
) -> list[Subject]:
    """Warns of each tier that is out of date, and of corrections that the table will lack."""
    recordings = find_recordings(places, problems, **search)
    staleness = Staleness(recordings)
    subjects, unlabelled = [], []
    files_by_note: dict[str, list[str]] = defaultdict(list)
    for recording in recordings:
        main, groups = recording.labels[0] if recording.labels else None, None
        with noting_failure(problems, main and main.path):
            groups = (
                [] if main and main.doubtful and is_table_file(main.path) else staleness.groups(recording)
            )
        if not (main and groups):
            unlabelled += [recording.name] if groups is not None and recording.sound else []
            continue
        chosen: list[tuple[TierGroup, Tier]] = []
        for name in _or_default(names):
            try:
                chosen += _chosen(groups, name)
            except LabelError as error:
                problems.append(f"{main.place}: {error}")
        subjects += _subjects(recording.name, recording.sound, groups, chosen, _grids(recording))
        for note in _notes([group for group, _ in chosen], groups, is_named=bool(names)):
            files_by_note[note].append(recording.name)
    if not subjects:
        advice = "no labels found. Run segment or align first, or name their output folder."
        raise nothing_usable(problems or [f"{listed(places)}: {advice}"])
    if unlabelled:
        warn(f"Sounds without labels are left out: {listed(dict.fromkeys(unlabelled))}.")
    for note, files in files_by_note.items():
        warn(f"{listed(files, 20)}: {note}")
    return subjects


def keep_phones(subjects: Sequence[Subject]) -> list[Subject]:
    """Where no tier was named, files that have only words are left out from among those with phones."""
    longer = {one.name for one in subjects if holds_longer_units(one.tier)}
    if not 0 < len(longer) < len({one.name for one in subjects}):
        return list(subjects)
    warn(f"Files with words or utterances, but no phones, are left out: {listed(sorted(longer))}.")
    return [one for one in subjects if one.name not in longer]


def _grids(recording: Recording) -> list[TextGrid]:
    grids = []
    for files in recording.labels:
        with contextlib.suppress(NotLabels):
            grids += [grid for _, grid in files.read()]
    return grids


def _or_default(names: Sequence[str]) -> Sequence[str | None]:
    return names or (None,)


def _chosen(groups: Sequence[TierGroup], name: str | None) -> list[tuple[TierGroup, Tier]]:
    return [(one, one.tier) for one in speaker_groups(groups)] if name is None else named_groups(groups, name)


def _notes(chosen: Sequence[TierGroup], groups: Sequence[TierGroup], *, is_named: bool) -> list[str]:
    notes = [explain_stale(group) for group in chosen if group.stale]
    sources = {group.source_name for group in chosen}
    for other in (one for one in groups if one.has_phones and one not in chosen):
        is_copy = any(one.name == other.name for one in chosen)
        if (is_named and not is_copy) or any(one.tier == other.tier for one in chosen):
            continue
        if other.stale and not is_named:
            left = (
                "It is not in the table, and nor are your corrections to it"
                if other.edited
                else "It is left out"
            )
            notes.append(f"{explain_stale(other, advise=False)} {left}.")
        elif (other.edited or other.checked) and other.name not in sources:
            where = f" in {other.path.parent}" if other.path and is_copy else ""
            notes.append(
                f"tier {shown(other.name)}{where} has been corrected or checked too, but the table is "
                "made from another. To measure it, name it with `tier=`, and give only its own folder."
            )
    return notes


def _subjects(
    name: str,
    sound: Any,
    groups: Sequence[TierGroup],
    chosen: Sequence[tuple[TierGroup, Tier]],
    grids: Sequence[TextGrid],
) -> list[Subject]:
    speakers = speaker_groups(groups)
    subjects = []
    for group, tier in chosen:
        owner = (
            group
            if group.has_phones
            else next((one for one in speakers if is_same_speaker(one, group)), group)
        )
        present = dict.fromkeys((*speakers, *(one for one, _ in chosen if one.has_phones)))
        others = [one for one in present if one is not owner and not is_same_speaker(one, owner)]
        # Refining moves boundaries only, so the stress that was aligned still holds.
        source = source_group(group, groups) if group.made_by == "refine" else None
        roles = {
            one.name.rpartition(" ")[2]: one for one in (*(source.others if source else ()), *group.others)
        }
        items = roles.get("items")
        vots = (one for one in ranked(groups) if one.made_by == "vot")
        vot = next((one for one in vots if _is_vot_of(one, owner, len(speakers))), None)
        subjects.append(
            Subject(
                name=name,
                place=str(group.path or name or "The TextGrid"),
                grid=group.grid,
                tier=tier,
                sound=sound,
                columns=_columns(tier, group, groups),
                speaker=owner.voice or owner.name if others else _named_speaker(owner),
                checked=group.checked or (holds_longer_units(tier) and _is_speaker_checked(group, groups)),
                made_by=group.made_by,
                words=group.words,
                text=_utterances_of(group, groups) if others or _named_speaker(owner) else None,
                doubts=group.doubts,
                items=items if isinstance(items, IntervalTier) else None,
                stress=roles.get("stress"),
                voice_onset=vot.tier if vot and isinstance(vot.tier, IntervalTier) else None,
                voice_onset_note=explain_stale(vot) if vot and vot.stale else "",
                corrected=[grid for grid in grids if CORRECTIONS_TIER in grid.names],
                others_speech=[one.speech for one in present if one is not owner],
            )
        )
    return subjects


def _utterances_of(group: TierGroup, groups: Sequence[TierGroup]) -> IntervalTier | None:
    """The person's tier that the group was aligned from, or else the one that fits its speech best."""
    own = group.speech
    texts = [one for one in text_groups(groups) if length(intersection(one.speech, own)) >= 0.9 * length(own)]
    best = min(texts, key=lambda one: (one.name != group.source_name, length(one.speech)), default=None)
    tier = group.text if group.made_by == "align" and group.text else best and best.tier
    return tier if isinstance(tier, IntervalTier) and group.has_phones else None


def _is_speaker_checked(group: TierGroup, groups: Sequence[TierGroup]) -> bool:
    """Words are checked with their speaker's phones, but one phone tier says nothing of another."""
    return any(one.checked and is_same_speaker(one, group) for one in groups)


def _named_speaker(group: TierGroup) -> str:
    return group.origin.speaker if group.origin else ""


def _is_vot_of(vot: TierGroup, phones: TierGroup, speaker_count: int) -> bool:
    if speaker_count < 2:
        return True
    return vot.source_name == phones.name or vot.speaker in (phones.voice, phones.name)


def _columns(tier: Tier, group: TierGroup, groups: Sequence[TierGroup]) -> dict[str, IntervalTier]:
    """The other tiers of the same file, and then a person's tiers from the recording's other files."""
    hidden = {id(one.doubts) for one in groups} | {id(tier)}
    for one in groups:
        if one.made_by == "vot" or (one.stale and one is not group):
            hidden |= set(map(id, one.tiers))
    elsewhere = {
        each.name: each
        for one in reversed(ranked(groups))
        for each in one.tiers
        if one.grid is not group.grid and not one.made_by
    }
    # The output's copy of a person's tier is no longer among the groups if it only repeats the original.
    present = {id(each) for one in groups for each in one.tiers}
    own = [
        each if id(each) in present else elsewhere.get(each.name, each) for each in content_tiers(group.grid)
    ]
    more = [each for one in groups for each in one.tiers if elsewhere.get(each.name) is each]
    columns: dict[str, IntervalTier] = {}
    for other in (*own, *(each for each in more if each.name not in group.grid.names)):
        if isinstance(other, IntervalTier) and id(other) not in hidden:
            column = other.name or "unnamed"
            while column in columns:
                column += " tier"
            columns[column] = other
    return columns
