"""One sound of a batch: the labels it has, and the rules for adding new tiers to its output."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from praatseg.audio.io import open_sound, sound_info
from praatseg.audio.source import Source
from praatseg.audio.wav_copy import write_wav_copy
from praatseg.batch.outcomes import Outcome
from praatseg.core.messages import listed, warn
from praatseg.core.tiers import IntervalTier, TextGrid, Tier
from praatseg.corpus.label_files import LabelFiles, interval_tier
from praatseg.errors import LabelError
from praatseg.labels.checked import checked_names, strength_tier
from praatseg.labels.formats import Format
from praatseg.labels.io import read_labels, write_labels
from praatseg.labels.merge import Existing, add_tiers

#: Computes the tiers of the given names, with their strength tiers if those were asked for.
MakeTiers = Callable[[list[str]], Sequence[Tier]]
#: A function is asked about each output, again after the work, so that an editor can spare a file in use.
Overwrite = bool | Callable[[Path], bool]


@dataclass(frozen=True, kw_only=True)
class JobOptions:
    """The options that all sounds of a batch share."""

    format: Format
    in_place: bool
    overwrite: Overwrite
    points: bool
    channel: int | None
    encoding: str | None


@dataclass(frozen=True, kw_only=True)
class Job:
    """A sound and its output. It is pickled to reach a worker."""

    options: JobOptions
    sound: Path
    #: The sound's place below its input folder.
    relative: Path
    target: Path
    #: The label files beside the sound, TextGrids first.
    labels: tuple[Path, ...]
    #: The target lies, perhaps through a link, beside this sound or another of its name.
    beside_a_sound: bool
    #: What the command knows about this sound alone, such as its transcription.
    data: Any = None

    def open_sound(self) -> Source:
        return open_sound(self.sound, channel=self.options.channel)

    def interval_tier(self, name: str, option: str) -> IntervalTier:
        """The tier `name`, which the user gave to `option`."""
        return interval_tier(self.grid_with_tier(name, option), name, option)

    def grid_with_tier(self, name: str, option: str) -> TextGrid:
        """The labels that hold the interval tier `name`: those beside the sound, else an earlier output."""
        beside = LabelFiles(self.sound.stem, self.options.encoding)
        for path in self.labels:
            beside.add(path)
        try:
            if not self.labels:
                lack = f"{option} needs a TextGrid beside the sound, with the tier '{name}'."
                raise LabelError(f"{self.sound}: {lack}")
            return beside.choose(lambda grid: (interval_tier(grid, name, option), grid))[1]
        except LabelError:
            earlier = self._read_output()[0].grid if self.options.format.holds_tiers else None
            if earlier and name in earlier.names and isinstance(earlier.tier(name), IntervalTier):
                return earlier
            raise

    def needs(self, name: str) -> bool:
        """Whether `write_tiers` would have to compute the tier `name`."""
        if not self.options.format.holds_tiers:
            return not self.target.exists() or self._may_overwrite()
        return self._is_wanted(name, self._read_output(self._read_users_grid())[1])

    def write_tiers(self, names: Sequence[str], make: MakeTiers) -> Outcome:
        """Give the output the tiers `names`. `make` is called only for those that may be written."""
        if not self.sound.is_file():
            self.open_sound()  # raises, with the cause
        write = self._add_to_grid if self.options.format.holds_tiers else self._write_single_tier
        outcome = write(list(names), make)
        if self.options.format.extension == ".TextGrid":
            write_wav_copy(self.sound, self.target)
        return outcome

    def _add_to_grid(self, names: list[str], make: MakeTiers) -> Outcome:
        users = self._read_users_grid()
        existing, grid = self._read_output(users)
        wanted = [name for name in names if self._is_wanted(name, grid)]
        if wanted or grid != existing.grid:
            self._refuse_users_file()
        written: tuple[str, ...] = ()
        if wanted:
            tiers = make(wanted)
            if existing.outdated:
                # An hour of sound takes long enough for the user to save corrections in Praat.
                existing, grid = self._read_output(users)
                self._refuse_users_file()
            grid, written, kept = add_tiers(grid, tiers, clash="replace" if self._may_overwrite() else "keep")
            wanted = [name for name in wanted if name not in kept]
        assert grid is not None
        if grid != existing.grid:
            existing.write(grid)
        message = self._explain_kept([name for name in names if name not in wanted], checked_names(grid))
        return Outcome(self.sound, "done" if wanted or written else "skipped", message, target=self.target)

    def _write_single_tier(self, names: list[str], make: MakeTiers) -> Outcome:
        """For formats that hold one nameless tier, which is the last of `names`."""
        if self.target.exists() and not self._may_overwrite():
            message = (
                f"{self.target}: kept, since it may hold corrections. "
                "Replace it with `overwrite=True`; this format has no room for another `tier_name=`."
            )
            return Outcome(self.sound, "skipped", message, target=self.target)
        if self._is_users_file():
            raise LabelError(
                f"{self.target}: it lies beside a sound and may hold your own labels, so it is never "
                "replaced. Move it away, or write to another folder with `output=`."
            )
        tier = next(tier for tier in make(names) if tier.name == names[-1])
        grid, rate = TextGrid(tier.start, tier.end, (tier,)), sound_info(self.sound).sample_rate
        write_labels(grid, self.target, format=self.options.format.name, sample_rate=rate)
        return Outcome(self.sound, "done", target=self.target)

    def _may_overwrite(self) -> bool:
        overwrite = self.options.overwrite
        return overwrite(self.target) if callable(overwrite) else overwrite

    def _is_wanted(self, name: str, grid: TextGrid | None) -> bool:
        if grid is None or name not in grid.names:
            return True
        if self._may_overwrite():
            return name not in checked_names(grid)
        # A tier that turns out unchanged can still gain its strength tier.
        return self.options.points and strength_tier(grid, name) is None

    def _read_users_grid(self) -> TextGrid | None:
        """The TextGrid beside the sound, when the output is another file."""
        path = next((path for path in self.labels if path.suffix.lower() == ".textgrid"), self.target)
        try:
            return None if path == self.target else read_labels(path, encoding=self.options.encoding)
        except LabelError as error:
            warn(f"{error} Its tiers are not in {self.target}.")
            return None

    def _read_output(self, users: TextGrid | None = None) -> tuple[Existing, TextGrid | None]:
        """The output as it is, and its tiers followed by those of `users` that it lacks."""
        existing = Existing.read(self.target, self.options.format, self.options.encoding)
        if existing.grid is None or users is None:
            return existing, existing.grid or users
        return existing, add_tiers(existing.grid, users.tiers, clash="keep").grid

    def _explain_kept(self, kept: list[str], checked: Sequence[str]) -> str:
        if not kept:
            return ""
        start = f"{self.target}: kept its tier {listed(kept, len(kept), quote=True)}, which"
        if all(name in checked for name in kept):
            return f"{start} is marked as checked. Add another with `tier_name=`."
        return (
            f"{start} may hold corrections. Replace it with `overwrite=True`. "
            "Or add another with `tier_name=`."
        )

    def _is_users_file(self) -> bool:
        """Whether the output is, perhaps through a link, a label file that lies beside a sound."""
        return self.target.exists() and (
            self.beside_a_sound or any(path.exists() and self.target.samefile(path) for path in self.labels)
        )

    def _refuse_users_file(self) -> None:
        if not self.options.in_place and self._is_users_file():
            raise LabelError(
                f"{self.target}: labels beside a sound change only with `in_place=True`. "
                "Give that instead of -o, or name another folder."
            )
