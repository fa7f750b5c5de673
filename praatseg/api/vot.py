"""`praatseg vot` as a function."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from praatseg.batch.job import Overwrite
from praatseg.batch.outcomes import BatchReport, Outcome
from praatseg.batch.running import Batch
from praatseg.core.files import PathLike
from praatseg.measurement.segments import parse_labels
from praatseg.measurement.stops.marking import vot_job


def vot(
    inputs: PathLike | Iterable[PathLike],
    *,
    tier: str | None = None,
    only: str | Iterable[str] | None = None,
    output: PathLike | None = None,
    in_place: bool = False,
    overwrite: Overwrite = False,
    channel: int | None = None,
    encoding: str | None = None,
    jobs: int | None = 1,
    progress: Callable[[float], None] | None = None,
    on_outcome: Callable[[Outcome], None] | None = None,
) -> BatchReport:
    """Mark each stop's closure, burst and voicing in the tier `voice onset`, for a person to check.

    `measure(vot=True)` then reads that tier. Several speakers each get their own, `NAME voice onset`.

    Args:
        inputs: A folder, which is searched in depth, or a sound, or several of either.
        tier: The phone tier, beside the sound or in `output`. By default each speaker's.
        only: The labels to mark, such as "p,t,k". By default all oral stops.
        output: The folder to write to, "praatseg-out" by default. It mirrors the input's tree.
        in_place: Add the tier to the TextGrid beside each sound instead.
        overwrite: Replace the tier even if it is up to date or holds corrections, unless it is checked.
        channel: The channel to use, counted from 1. By default a speaker's own, or else all mixed.
        encoding: That of the label files beside the sounds, such as "cp1251". Detected by default.
        jobs: The number of processes. None uses all cores where that pays.
        progress: Called with the fraction done.
        on_outcome: Called with each sound's `Outcome` as it finishes.
    """
    labels = parse_labels(only) if isinstance(only, str) else set(only or ())
    batch = Batch(
        inputs,
        output=output,
        in_place=in_place,
        overwrite=overwrite,
        points=True,
        channel=channel,
        encoding=encoding,
        jobs=jobs,
    )
    return batch.run(partial(vot_job, tier, sorted(labels)), progress=progress, on_outcome=on_outcome)
