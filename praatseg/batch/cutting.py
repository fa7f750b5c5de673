"""Cuts recordings into a sound and a TextGrid for each labelled interval of a tier."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from praatseg.audio.io import open_sound
from praatseg.batch.clip_files import Clip, ClipWriter
from praatseg.batch.outcomes import BatchReport, Outcome, tally
from praatseg.batch.staleness import Staleness, explain_stale
from praatseg.core.file_names import UniqueNames, name_part
from praatseg.core.files import remove_partial_files
from praatseg.core.messages import collect_warnings, explain, is_expected, listed, shown, warn
from praatseg.core.tiers import IntervalTier, Tier
from praatseg.corpus.label_files import nothing_usable
from praatseg.corpus.recordings import Recording, check_labels_fit, find_recordings
from praatseg.errors import LabelError, UsageError
from praatseg.labels.choice import named_groups, ranked
from praatseg.labels.groups import TierGroup
from praatseg.labels.utterances import tier_utterances

#: Bytes of a clip's name. Windows allows 260 characters for the whole path.
_RECORDING_BYTES, _LABEL_BYTES = 80, 40
_NUMBER = re.compile(r"_\d{3,}(?=[_.])")


@dataclass(frozen=True, repr=False)
class CutReport(BatchReport):
    """What became of each recording.

    Attributes:
        clips: Those that are up to date. Each has `sound`, `labels`, `source`, `start`, `end` and `label`.
    """

    clips: tuple[Clip, ...] = ()

    @property
    def summary(self) -> str:
        """The counts, and where the clips are."""
        count = "1 clip is" if len(self.clips) == 1 else f"{len(self.clips)} clips are"
        return tally(self.outcomes) + (f" {count} in {self.output}." if self.clips else "")


@dataclass
class Cutter:
    tier: str
    output: Path
    channel: int | None
    writer: ClipWriter
    _names: UniqueNames = field(default_factory=UniqueNames)
    #: What each recording's clips are named after, and all their sounds.
    _prefixes: set[Path] = field(default_factory=set)
    _planned: set[Path] = field(default_factory=set)

    def run(
        self,
        places: Sequence[Path],
        encoding: str | None,
        progress: Callable[[float], None],
        on_outcome: Callable[[Outcome], None],
    ) -> CutReport:
        problems: list[str] = []
        recordings = self._find(places, problems, encoding)
        staleness = Staleness(recordings)
        outcomes = [Outcome(places[0], "failed", problem) for problem in problems]
        for failure in outcomes:
            on_outcome(failure)
        unlabelled = []
        for count, recording in enumerate(recordings, 1):
            place = recording.sound or recording.labels[0].path
            with collect_warnings() as notes:
                try:
                    outcome = (
                        self._cut(recording, groups) if (groups := staleness.groups(recording)) else None
                    )
                except Exception as error:
                    if not is_expected(error):
                        raise
                    outcome = Outcome(place, "failed", explain(error, place))
            if outcome:
                outcomes.append(replace(outcome, notes=tuple(notes)))
                on_outcome(outcomes[-1])
            elif recording.sound:
                unlabelled.append(recording.name)
            progress(count / len(recordings))
        if not outcomes:
            raise nothing_usable(
                [f"{listed(places)}: no labels found. Run align first, or name their folder."]
            )
        if unlabelled:
            warn(f"Sounds without labels are left out: {listed(unlabelled)}.")
        _warn_of_leftovers(self._prefixes, self._planned)
        remove_partial_files({prefix.parent for prefix in self._prefixes})
        return CutReport(tuple(outcomes), self.output, tuple(self.writer.clips))

    def _find(self, places: Sequence[Path], problems: list[str], encoding: str | None) -> list[Recording]:
        """The recordings, without the clips of an earlier run."""
        output, inputs = self.output.resolve(), [place.resolve() for place in places]
        if output in inputs:
            raise UsageError(f"{self.output}: the clips need a folder of their own. Name it with `output=`.")
        recordings = find_recordings(places, problems, encoding=encoding)
        if any(output.is_relative_to(place) for place in inputs):
            warn(f"{self.output} lies among the recordings, so other commands will find the clips too.")
            recordings = [
                one
                for one in recordings
                if not (one.sound or one.labels[0].path).resolve().is_relative_to(output)
            ]
        for one in recordings:
            self.writer.originals.update(
                os.path.realpath(path) for path in (one.sound, *(own.path for own in one.labels)) if path
            )
        return recordings

    def _cut(self, recording: Recording, groups: Sequence[TierGroup]) -> Outcome | None:
        place = recording.labels[0].place
        if recording.sound is None:
            if recording.labels[0].doubtful:
                return None  # such as a table from `measure`
            raise LabelError(f"{place}: its sound was not found. Name the sound's folder as an input too.")
        try:
            chosen = named_groups(groups, self.tier)
        except LabelError as error:
            raise LabelError(f"{place}: {error}") from None
        source, tiers = open_sound(recording.sound, channel=self.channel), _best_tiers(groups)
        *folders, stem = (name_part(part, _RECORDING_BYTES) or "_" for part in Path(recording.name).parts)
        written = 0
        kept: list[Path] = []
        for group, tier in chosen:
            if not isinstance(tier, IntervalTier):
                raise LabelError(f"{place}: {shown(tier.name)} is a point tier. Name an interval tier.")
            if group.stale:
                warn(f"{place}: {explain_stale(group)}")
            speaker = f"_{name_part(group.speaker, _LABEL_BYTES)}" if len(chosen) > 1 else ""
            prefix = self.output / self._names.take("/".join([*folders, stem + speaker]))
            clips = self._plan(tier, recording.sound, prefix)
            self._prefixes.add(prefix)
            self._planned.update(clip.sound for clip in clips)
            if not clips:
                warn(f"{place}: tier {shown(tier.name)} has no labels, so there is nothing to cut.")
                continue
            check_labels_fit([(clip.start, clip.end) for clip in clips], source)
            count, others = self.writer.write(clips, source, tier, tiers)
            written, kept = written + count, kept + others
        message = ""
        if kept:
            advice = (
                "Checked ones are never replaced."
                if self.writer.overwrite
                else "Replace them with `overwrite=True`."
            )
            message = f"{listed(kept)}: these clips exist, differ from the new ones, and were kept. {advice}"
        return Outcome(recording.sound, "done" if written else "skipped", message, target=prefix.parent)

    def _plan(self, tier: IntervalTier, sound: Path, prefix: Path) -> list[Clip]:
        clips = []
        spoken = tier_utterances(tier)
        for number, (label, start, end, *_) in enumerate(spoken, 1):
            name = f"{prefix.name}_{number:0{max(len(str(len(spoken))), 3)}}_{name_part(label, _LABEL_BYTES)}"
            name = self._names.take((prefix.parent / name.rstrip("_")).relative_to(self.output).as_posix())
            clips.append(
                Clip(self.output / f"{name}.wav", self.output / f"{name}.TextGrid", sound, start, end, label)
            )
        return clips


def _best_tiers(groups: Sequence[TierGroup]) -> list[Tier]:
    """The tiers of all the recording's label files, in order. Of namesakes, the best file's."""
    best = {tier.name: group.path for group in reversed(ranked(groups)) for tier in group.tiers}
    return [tier for group in groups for tier in group.tiers if best[tier.name] == group.path]


def _warn_of_leftovers(prefixes: Collection[Path], planned: Collection[Path]) -> None:
    """A changed label gives a new name, and the clip under the old one would pass for a further token."""
    found = (path for folder in {one.parent for one in prefixes} for path in folder.glob("*.wav"))
    left = [
        path
        for path in found
        if path not in planned
        and any(
            path.parent / path.name[: number.start()] in prefixes for number in _NUMBER.finditer(path.name)
        )
    ]
    if left:
        warn(f"{listed(sorted(left))}: left from an earlier run, when the tier was different. Delete them.")
