"""Puts new tiers and their origins into a job's label file, without losing what it holds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from praatseg.audio.io import sound_info
from praatseg.audio.wav_copy import write_wav_copy
from praatseg.batch.outcomes import Outcome
from praatseg.batch.output_file import OutputFile
from praatseg.batch.redo import Step, next_step, with_same_words
from praatseg.core.files import write_atomically
from praatseg.core.messages import collect_warnings, shown, warn
from praatseg.core.tiers import TextGrid, Tier
from praatseg.errors import LabelError
from praatseg.labels.backups import back_up, forget_edits
from praatseg.labels.checked import is_strength_tier
from praatseg.labels.io import read_labels, render_labels, write_labels
from praatseg.labels.merge import replace_tiers
from praatseg.labels.origins import (
    Origin,
    Origins,
    content_fingerprint,
    file_fingerprint,
    labels_fingerprint,
    relative_path,
    resolved_path,
    write_origins,
)


class Made(NamedTuple):
    """A group's tiers. The origin has tiers of its own only if these hold some of the user's corrections."""

    origin: Origin
    tiers: Sequence[Tier]
    #: Some corrections had to give way, so the file is backed up first.
    costs_corrections: bool = False


#: Does the work of some steps. It may leave out one that it cannot do, with a warning.
MakeTiers = Callable[[list[Step]], Iterable[Made]]


class Output(OutputFile):
    """A job's label file, and the writing of new tiers to it."""

    def steps(self, wanted: Sequence[Origin]) -> list[Step]:
        job, overwrite = self.job, self.job.may_overwrite
        if job.options.format.holds_tiers:
            if not overwrite:
                self._refuse_namesakes_file()
            olds = [self.group(one.name) for one in wanted]
            if callable(job.options.overwrite) and not overwrite:
                # The caller has said that this file is in use, so even its stale tiers stay.
                olds = [old and replace(old, origin=None) for old in olds]
            pairs = zip(wanted, olds, strict=True)
            return [next_step(one, old, overwrite=overwrite, points=job.options.points) for one, old in pairs]
        reason = (
            "kept, since it may hold corrections. Replace it with `overwrite=True`. "
            "This format has no room for another tier."
        )
        is_kept = job.target.exists() and not overwrite
        return [Step("keep", one, reason=reason) if is_kept else Step("make", one) for one in wanted]

    def settle(self, wanted: Sequence[Origin]) -> Outcome | None:
        """What `write_tiers` gives if no group needs work, and else None."""
        return (
            None
            if any(step.is_work for step in self.steps(wanted))
            else self.write_tiers(wanted, lambda _: ())
        )

    def write_tiers(self, wanted: Sequence[Origin], make: MakeTiers) -> Outcome:
        """Give the file the groups that `wanted` describes. `make` is called only if some need work."""
        job = self.job
        if not job.sound.is_file():
            job.open_sound()  # This raises, with the cause.
        steps = self.steps(wanted)
        made: list[Made] = []
        if work := [step for step in steps if step.is_work]:
            self._refuse_users_file()
            made = list(make(work))
        if job.options.format.holds_tiers:
            # An hour of sound takes long enough for the user to save corrections in Praat.
            now = Output(job) if made and self._existing.outdated else self
            steps, made = _still_due(steps, now.steps(wanted), made) if made else (steps, made)
            now._write(steps, made)
        elif made:
            self._write_single_tier(made[0])
        if job.options.format.extension == ".TextGrid":
            write_wav_copy(job.sound, job.target)
        kept = [
            step for step in steps if step.reason and all(step.origin.name != one.origin.name for one in made)
        ]
        for step in kept:
            if step.is_warning:
                warn(f"{job.target}: {step.reason}")
        message = " ".join(f"{job.target}: {step.reason}" for step in kept if not step.is_warning)
        return Outcome(job.sound, "done" if made else "skipped", message, target=job.target)

    def _write(self, steps: Sequence[Step], made: Sequence[Made]) -> None:
        job, (grid, origins, _) = self.job, self._copied
        groups = dict(origins.groups)
        for step in steps:
            if step.action == "record" and step.old and step.old.origin:
                groups[step.origin.name] = with_same_words(step.old.origin, step.origin)
        run = 1 + max((origin.run for origin in groups.values()), default=0)
        for each in made:
            grid, origin = self._put(grid, each)
            groups[origin.name] = replace(origin, run=run)
        if grid is None:
            return
        groups = {name: origin for name, origin in groups.items() if name in grid.names}
        origins = replace(origins, groups=groups, sound=relative_path(job.sound, job.target))
        if grid == self._existing.grid:
            is_changed = (groups, origins.copies) != (self._stored.groups, self._stored.copies)
            if groups and is_changed and (job.options.in_place or not self._is_users_file()):
                write_origins(job.target, origins)
            return
        self._refuse_users_file()
        self._back_up_corrections(made)
        if job.options.format.extension != ".TextGrid":
            self._existing.write(grid)
            write_origins(job.target, self._as_saved(origins, run))
            return
        content = render_labels(grid, self._existing.flavour, name=str(job.target))
        is_all_new = len(made) == len(steps) and all(step.action == "make" for step in steps)
        if job.stamp and is_all_new and file_fingerprint(job.target) == job.target_before:
            origins = replace(origins, last_call=(job.stamp, content_fingerprint(content)))
        # Were the run stopped between the two files, a new origin must not vouch for an old tier.
        if self._existing.grid is None:
            write_origins(job.target, origins)
        write_atomically(job.target, content)
        if self._existing.grid is not None:
            write_origins(job.target, origins)

    def _back_up_corrections(self, made: Sequence[Made]) -> None:
        replaced = (self.group(each.origin.name) for each in made if not each.origin.tiers)
        if any(each.costs_corrections for each in made) or any(old and old.edited for old in replaced):
            (backup,) = back_up([self.job.target])
            forget_edits(self.job.target)
            warn(f"{self.job.target}: the version with your corrections is kept as {backup}.")

    def _put(self, grid: TextGrid | None, made: Made) -> tuple[TextGrid, Origin]:
        """The grid with a new group in the place of the old, and the origin to record for it."""
        origin, old = made.origin, self.group(made.origin.name)
        if old is None:
            # A user may delete the phones to have them made again. Words that nobody changed go with them.
            earlier = self._copied.origins.groups.get(origin.name)
            outgoing = [tier.name for tier in earlier.tiers if grid and tier in grid.tiers] if earlier else []
        else:
            outgoing = [tier.name for tier in old.tiers if old.origin or tier is not old.words]
        spared = set(grid.names if grid else ()) - set(outgoing)
        if self.job.may_overwrite:
            spared &= {origin.source_tier} if old is None or not old.made_by else set()
        tiers = [
            tier for tier in made.tiers if tier.name not in spared or is_strength_tier(tier, origin.name)
        ]
        for tier in made.tiers:
            if tier not in tiers and grid and tier != grid.tier(tier.name):
                warn(f"{self.job.target}: kept its tier {shown(tier.name)}, which may hold corrections.")
        own = origin.tiers or tuple(tier for tier in tiers if not is_strength_tier(tier, origin.name))
        was = old.origin if old else None
        origin = replace(origin, tiers=own, earlier=was if was and was.inputs != origin.inputs else None)
        if source := next((tier for tier in tiers if tier.name == origin.source_tier), None):
            origin = replace(origin, inputs={**origin.inputs, "text": labels_fingerprint(source)})
        return replace_tiers(grid, outgoing, tiers), origin

    def _as_saved(self, origins: Origins, run: int) -> Origins:
        """Other formats round times, which must not look like corrections afterwards."""
        with collect_warnings():
            saved = {tier.name: tier for tier in read_labels(self.job.target).tiers}
        groups = dict(origins.groups)
        for name, origin in groups.items():
            old = self.group(name)
            if origin.run == run and not (old and old.edited and not self.job.may_overwrite):
                groups[name] = replace(origin, tiers=tuple(saved.get(one.name, one) for one in origin.tiers))
        return replace(origins, groups=groups)

    def _write_single_tier(self, made: Made) -> None:
        """For formats that hold one nameless tier."""
        job = self.job
        tier = next(tier for tier in made.tiers if tier.name == made.origin.name)
        grid, rate = TextGrid(tier.start, tier.end, (tier,)), sound_info(job.sound).sample_rate
        write_labels(grid, job.target, format=job.options.format.name, sample_rate=rate)

    def _is_users_file(self) -> bool:
        """Whether the output is, perhaps through a link, a label file that lies beside a sound."""
        job = self.job
        return job.target.exists() and (
            job.beside_a_sound or any(path.exists() and job.target.samefile(path) for path in job.labels)
        )

    def _refuse_namesakes_file(self) -> None:
        """Two folders of sounds with the same names must not take turns at one output."""
        job, stored = self.job, self._stored
        if not stored.sound or stored.sound == relative_path(job.sound, job.target):
            return
        other, sounds = (
            resolved_path(stored.sound, job.target),
            {one.inputs["sound"] for one in stored.groups.values()},
        )
        if file_fingerprint(job.sound) not in sounds and file_fingerprint(other) in sounds:
            raise LabelError(
                f"{job.target}: it holds the tiers of another sound, {other}. "
                f"Write those of {job.sound} to another folder with `output=`."
            )

    def _refuse_users_file(self) -> None:
        options, target = self.job.options, self.job.target
        if not options.format.holds_tiers and self._is_users_file():
            raise LabelError(
                f"{target}: it lies beside a sound and may hold your own labels, so it is never "
                "replaced. Move it away, or write to another folder with `output=`."
            )
        if not options.in_place and self._is_users_file():
            raise LabelError(
                f"{target}: labels beside a sound change only with `in_place=True`. "
                "Give that instead of `output=`, or name another folder."
            )


def _still_due(before: list[Step], now: list[Step], made: list[Made]) -> tuple[list[Step], list[Made]]:
    """The results that may still be written, now that the user may have saved the file."""
    steps = {step.origin.name: (was, step) for was, step in zip(before, now, strict=True)}
    due = []
    for each in made:
        was, step = steps[each.origin.name]
        old_tiers = [one.old.tiers if one.old else () for one in (was, step)]
        is_same = step.old is not None and step.old.tier in each.tiers
        if (
            (step.action == "make" and was.action == "make")
            or (step.action == "mend" == was.action and old_tiers[0] == old_tiers[1])
            or (step.action == "compare" and is_same)
        ):
            due.append(each)
        elif not step.reason:
            warn(
                f"{step.old and step.old.path}: it was saved during this run, so it is kept. Run this again."
            )
    return now, due
