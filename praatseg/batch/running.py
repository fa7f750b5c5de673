"""Runs a command over many sounds: decides where each output goes, and shares the work among processes."""

from __future__ import annotations

import contextlib
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from praatseg.audio.io import sound_info
from praatseg.audio.wav_copy import is_wav_copy
from praatseg.batch.job import Job, JobOptions, Overwrite
from praatseg.batch.outcomes import BatchReport, Outcome
from praatseg.batch.workers import in_processes, on_cluster, usable_cores
from praatseg.core.files import PathLike, as_paths, remove_partial_files
from praatseg.core.messages import collect_warnings, explain, listed
from praatseg.core.namesakes import SOUND_EXTENSIONS, folded, namesakes
from praatseg.corpus.finding import DEFAULT_OUTPUT, Found, find_sounds, labels_beside
from praatseg.errors import AudioError, UsageError
from praatseg.labels.formats import LABEL_EXTENSIONS, format_named
from praatseg.labels.text.encoding import check_encoding
from praatseg.pipeline.analysis import Progress

#: The work on one sound. It must pickle: a module's function, or a `partial` of one.
Work = Callable[[Job, Progress], Any]

#: Less sound than this is done before other processes have started.
_SECONDS_WORTH_SHARING = 600
#: Short sounds go to a worker in groups of at most this size, to spread the cost of sending them.
_GROUP_BYTES, _GROUP_FILES = 2 << 20, 24
_GROUPS_PER_WORKER = 8
_GROUPS_PER_CLUSTER = 256


class Attempt(NamedTuple):
    """What some work returned for a sound, or else the message of its `error`; and its warnings."""

    sound: Path
    value: Any = None
    error: str = ""
    notes: tuple[str, ...] = ()


class Batch:
    """The sounds of one call, as `jobs`. The arguments are those of `segment_folder`.

    A wrong call is refused here, and folders are listed here, before anything is written into them.
    `cost` is the work on a second of sound, where one method's segmentation counts 1.
    """

    def __init__(
        self,
        inputs: PathLike | Iterable[PathLike],
        *,
        output: PathLike | None = None,
        in_place: bool = False,
        overwrite: Overwrite = False,
        points: bool = False,
        format: str = "textgrid",
        channel: int | None = None,
        encoding: str | None = None,
        jobs: int | None = 1,
        scheduler: str | None = None,
        cost: float = 1.0,
    ) -> None:
        if in_place and output is not None:
            raise UsageError("`in_place=True` writes beside each sound, so it does not go with `output=`.")
        if jobs is not None and jobs < 1:
            raise UsageError("`jobs=` must be 1 or more.")
        if scheduler is not None and jobs not in (None, 1):
            raise UsageError("With `scheduler=` the cluster decides how many run at once. Leave out `jobs=`.")
        check_encoding(encoding)
        self.options = JobOptions(
            format=format_named(format),
            in_place=in_place,
            overwrite=overwrite,
            points=points,
            channel=channel,
            encoding=encoding,
        )
        if points and not self.options.format.holds_tiers:
            raise UsageError(f"{self.options.format.name} holds one tier: leave out `points=True`.")
        self.output = None if in_place else output_folder(output)
        self._workers, self._scheduler, self._cost = jobs, scheduler, cost
        paths, folder = as_paths(inputs), self.output
        if scheduler is not None:
            # Workers have their own current folders.
            paths, folder = [path.absolute() for path in paths], folder and folder.absolute()
        sounds = find_sounds(paths, skip=folder)
        if not sounds:
            raise AudioError(f"{listed(paths)}: no sounds found (WAV, FLAC, MP3, M4A, video and others).")
        self.jobs, self._collisions = _plan(sounds, self.options, folder)

    def run(
        self,
        work: Callable[[Job, Progress], Outcome],
        jobs: Sequence[Job] | None = None,
        *,
        settled: Iterable[Outcome] = (),
        progress: Progress | None = None,
        on_outcome: Callable[[Outcome], None] | None = None,
    ) -> BatchReport:
        """Do `work`, ending in `Output.write_tiers`, for `jobs`: by default all. The rest is `settled`."""

        def finished() -> Iterator[Outcome]:
            yield from self._collisions
            yield from settled
            for sound, outcome, error, notes in self.map(work, jobs, progress=progress):
                yield replace(outcome or Outcome(sound, "failed", error), notes=notes)

        outcomes = []
        for outcome in finished():
            outcomes.append(outcome)
            if on_outcome:
                on_outcome(outcome)
        remove_partial_files({job.target.parent for job in self.jobs})
        return BatchReport(tuple(sorted(outcomes, key=lambda outcome: outcome.source)), self.output)

    def map(
        self, work: Work, jobs: Sequence[Job] | None = None, *, progress: Progress | None = None
    ) -> Iterator[Attempt]:
        """An attempt for each job, in the order in which they finish. One that fails stops no other."""
        jobs = self.jobs if jobs is None else jobs
        report = progress or _ignore
        sizes = {job.sound: _file_size(job.sound) for job in jobs}
        total, finished = sum(sizes.values()), 0
        workers = min(len(jobs), self._workers or (usable_cores() if self._is_worth_sharing(jobs) else 1))

        def run_here(job: Job) -> Attempt:
            return _attempt(work, job, lambda part: report((finished + part * sizes[job.sound]) / total))

        attempts: Iterable[Attempt] = map(run_here, jobs)
        if self._scheduler is not None:
            groups = _group(jobs, sizes, total // _GROUPS_PER_CLUSTER)
            attempts = on_cluster(partial(_attempt, work), groups, self._scheduler, _crashed)
        elif workers > 1:
            groups = _group(jobs, sizes, total // (workers * _GROUPS_PER_WORKER))
            attempts = in_processes(partial(_attempt, work), groups, workers, _crashed)
        for attempt in attempts:
            finished += sizes[attempt.sound]
            report(finished / total)
            yield attempt

    def _is_worth_sharing(self, jobs: Sequence[Job]) -> bool:
        seconds = 0.0
        for job in jobs if len(jobs) > 1 and usable_cores() > 1 else ():
            # A bad file is reported when its turn comes.
            with collect_warnings(), contextlib.suppress(Exception):
                seconds += sound_info(job.sound).duration * self._cost
            if seconds >= _SECONDS_WORTH_SHARING:
                return True
        return False


def output_folder(output: PathLike | None) -> Path:
    """The folder that -o names, or the default one."""
    folder = Path(output or DEFAULT_OUTPUT)
    if not folder.exists() and folder.resolve().exists():
        folder = folder.resolve()  # "missing/.." would hide the files that are there
    if folder.exists() and not folder.is_dir():
        raise UsageError(f"{folder}: -o names a folder, and this is a file.")
    if not folder.exists() and folder.suffix.lower() in LABEL_EXTENSIONS:
        raise UsageError(f"{folder}: -o names a folder. Each file in it is named after its input.")
    return folder


def check_tier_name(name: str) -> str:
    if not name.strip() or not name.isprintable():
        raise UsageError("`tier_name=` needs a name, on one line.")
    return name


def _plan(sounds: list[Found], options: JobOptions, output: Path | None) -> tuple[list[Job], list[Outcome]]:
    """A job for each sound, but a failure for those that would write the same file."""
    extension = options.format.extension
    look_up = cache(lambda folder: (os.path.realpath(folder), not folder.exists()))
    by_target: dict[object, list[Job]] = defaultdict(list)
    for sound, relative in sounds:
        labels = tuple(labels_beside(sound))
        if output is None:
            own = (label for label in labels if label.suffix.lower() == extension.lower())
            target = next(own, sound.with_suffix(extension))
        else:
            target = output / relative.with_suffix(extension)
        folder, is_new = look_up(target.parent)
        is_link = not is_new and target.is_symlink()
        real = os.path.realpath(target) if is_link else f"{folder}{os.sep}{target.name}"
        beside = output is None or (
            not is_new and (_is_beside_a_sound(target) or (is_link and _is_beside_a_sound(real)))
        )
        job = Job(
            options=options,
            sound=sound,
            relative=relative,
            target=target,
            labels=labels,
            beside_a_sound=beside,
        )
        # A missing file writes nothing. Names that differ in case alone are one on Windows and macOS.
        by_target[folded(real) if sound.is_file() else sound].append(job)
    jobs = [rivals[0] for rivals in by_target.values() if len(rivals) == 1]
    return jobs, [_collision(job, rivals) for rivals in by_target.values() if rivals[1:] for job in rivals]


def _is_beside_a_sound(labels: PathLike) -> bool:
    """A WAV copy that an earlier run wrote does not count."""
    return not all(map(is_wav_copy, namesakes(labels, SOUND_EXTENSIONS)))


def _collision(job: Job, rivals: list[Job]) -> Outcome:
    others = listed(rival.sound for rival in rivals[:4] if rival is not job)
    message = f"{job.sound}: it and {others} would both write {job.target}. Rename one, or run them apart."
    return Outcome(job.sound, "failed", message)


def _ignore(fraction: float) -> None:
    pass


def _attempt(work: Work, job: Job, progress: Progress = _ignore) -> Attempt:
    with collect_warnings() as notes:
        try:
            value, error = work(job, progress), ""
        except Exception as cause:
            value, error = None, explain(cause, job.sound, memory_advice="Split the file. Or try `jobs=1`.")
    return Attempt(job.sound, value, error, tuple(notes))


def _crashed(job: Job) -> Attempt:
    cause = "the process died on this file, which may be damaged or too large for the memory."
    return Attempt(job.sound, error=f"{job.sound}: {cause}")


def _file_size(sound: Path) -> int:
    try:
        return max(sound.stat().st_size, 1)
    except OSError:
        return 1


def _group(jobs: Sequence[Job], sizes: dict[Path, int], share: int) -> list[list[Job]]:
    """Groups of about `share` bytes, largest sounds first, so that no worker ends alone with a long one."""
    groups: list[list[Job]] = []
    room = 0
    for job in sorted(jobs, key=lambda job: -sizes[job.sound]):
        if room < sizes[job.sound] or len(groups[-1]) == _GROUP_FILES:
            groups.append([])
            room = min(share, _GROUP_BYTES)
        groups[-1].append(job)
        room -= sizes[job.sound]
    return groups
