"""The tiers that a job starts from: those in its label file, and those beside its sound."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from praatseg.batch.copies import Copied, copy_users_tiers
from praatseg.batch.job import Job
from praatseg.core.messages import shown, warn
from praatseg.core.tiers import IntervalTier, TextGrid
from praatseg.corpus.label_files import LabelFiles, interval_tier
from praatseg.errors import LabelError
from praatseg.labels.groups import TierGroup, tier_groups
from praatseg.labels.io import read_labels
from praatseg.labels.merge import Existing
from praatseg.labels.origins import (
    NO_ORIGINS,
    Origin,
    Origins,
    labels_fingerprint,
    read_origins,
    relative_path,
)


class SourceTier(NamedTuple):
    """A tier that a command works from."""

    grid: TextGrid
    tier: IntervalTier
    #: The label file that holds it, relative to the sound. Blank if that is the output itself.
    file: str

    def recorded_in(self, origin: Origin) -> Origin:
        inputs = {**origin.inputs, "text": labels_fingerprint(self.tier)}
        return replace(origin, inputs=inputs, source_tier=self.tier.name, source_file=self.file)


class OutputFile:
    """A job's label file as it is now, with the tiers of the TextGrid beside the sound copied into it."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._beside = LabelFiles(job.sound.stem, job.options.encoding)
        for path in job.labels:
            self._beside.add(path)
        self._users_path = next((path for path in job.labels if path.suffix.lower() == ".textgrid"), None)

    @cached_property
    def groups(self) -> list[TierGroup]:
        grid, origins, _ = self._copied
        return tier_groups(grid, origins, self.job.target) if grid else []

    def group(self, name: str) -> TierGroup | None:
        """The group whose main tier is called `name`. A tier inside another group stands for itself."""
        grid = self._copied.grid
        if grid is None or name not in grid.names:
            return None
        found = next((group for group in self.groups if group.name == name), None)
        return found or TierGroup(grid=grid, tier=grid.tier(name))

    def was_made(self, name: str) -> bool:
        """Whether an origin names this tier, even one whose main tier has been removed."""
        return any(origin.tier(name) for origin in self._copied.origins.groups.values())

    def users_groups(self) -> list[TierGroup]:
        """The groups of the label files beside the sound."""
        return self._beside.tier_groups() if self.job.labels and self._beside.holds_labels() else []

    def source_tier(self, name: str, option: str) -> SourceTier:
        """The interval tier `name`, which the user gave to `option`: from beside the sound, else from here.

        Where the output holds a copy of the tier, a change to either of the two counts.
        """
        job = self.job
        try:
            if not job.labels:
                raise LabelError(
                    f"{job.sound}: {option} needs a TextGrid beside the sound, with the tier '{name}'."
                )
            tier, grid = self._beside.choose(lambda grid: (interval_tier(grid, name, option), grid))
        except LabelError:
            own = self._copied.grid
            if own and name in own.names and isinstance(own.tier(name), IntervalTier):
                return SourceTier(own, interval_tier(own, name), "")
            raise
        path = next(path for path, other in self._beside.read() if other is grid)
        if path == job.target:
            return SourceTier(grid, tier, "")
        own, origins, clashes = self._copied
        if own and path == self._users_path:
            if tier.name in clashes:
                raise LabelError(
                    f"{job.target}: its tier {shown(tier.name)} was changed both here and in {path}. "
                    "Make the two agree, or remove the tier here, and run this again."
                )
            if tier.name in origins.copies:
                grid, tier = own, interval_tier(own, tier.name, option)
            elif self.was_made(tier.name):
                return SourceTier(own, interval_tier(own, tier.name, option), "")
            else:
                warn(f"{job.target}: its tier {shown(tier.name)} differs from that in {path}, which is used.")
        return SourceTier(grid, tier, relative_path(path, job.sound))

    @cached_property
    def _existing(self) -> Existing:
        return Existing.read(self.job.target, self.job.options.format, self.job.options.encoding)

    @cached_property
    def _stored(self) -> Origins:
        return read_origins(self.job.target) if self._existing.grid else NO_ORIGINS

    @cached_property
    def _copied(self) -> Copied:
        if not self.job.options.format.holds_tiers:
            return Copied(None, NO_ORIGINS)
        grid, path = self._existing.grid, self._users_path
        if path is not None and path != self.job.target:
            try:
                users = read_labels(path, encoding=self.job.options.encoding)
                return copy_users_tiers(grid, self._stored, users, read_origins(path))
            except LabelError as error:
                warn(f"{error} Its tiers are not in {self.job.target}.")
        return Copied(grid, self._stored)
