"""`praatseg segment` as a function."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from praatseg.batch.job import Overwrite
from praatseg.batch.outcomes import BatchReport, Outcome
from praatseg.batch.running import Batch, check_tier_name
from praatseg.batch.segmenting import segment_job
from praatseg.core.files import PathLike
from praatseg.errors import UsageError
from praatseg.labels.formats import format_named
from praatseg.methods.base import Method
from praatseg.methods.presets import configure_each
from praatseg.pipeline.analysis import Progress


def segment_folder(
    inputs: PathLike | Iterable[PathLike],
    method: str | Method | Sequence[str | Method] | None = None,
    *,
    preset: PathLike = "default",
    model: PathLike | None = None,
    output: PathLike | None = None,
    in_place: bool = False,
    overwrite: Overwrite = False,
    points: bool = False,
    within: str | None = None,
    tier_name: str | None = None,
    format: str = "textgrid",
    channel: int | None = None,
    encoding: str | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    on_outcome: Callable[[Outcome], None] | None = None,
    **parameters: Any,
) -> BatchReport:
    """Segment many sounds, and write a label file for each. A bad file is reported and stops no other.

    Args:
        inputs: A folder, which is searched in depth, or a sound, or several of either.
        method: A method's name, or several for a tier from each. By default as in `segment`.
        preset: "default", "paper", or the path of a preset file.
        model: The path of a model from `train`.
        output: The folder to write to, "praatseg-out" by default. It mirrors the input's tree.
        in_place: Add the tiers to the TextGrid beside each sound instead.
        overwrite: Replace a tier of the same name even if it is up to date or holds corrections. One that
            is marked as checked stays. Without this, only tiers whose inputs have changed are redone.
        points: Add a point tier with each boundary's strength.
        within: The name of a tier. Boundaries are placed only inside its labelled intervals.
        tier_name: The new tier's name; the method's by default.
        format: Any format that `convert` writes.
        channel: The channel to use, counted from 1. By default all are mixed.
        encoding: That of the label files beside the sounds, such as "cp1251". Detected by default.
        jobs: The number of processes. None uses all cores where that pays. A script that uses more
            than one must make its calls under `if __name__ == "__main__":`.
        scheduler: The address of a Dask cluster that shares the files.
        progress: Called with the fraction done.
        on_outcome: Called with each sound's `Outcome` as it finishes.
        **parameters: The methods' own. Each goes to the methods that have it.
    """
    chosen = [method] if isinstance(method, str | Method) else list(method or ())
    methods = configure_each(chosen, preset=preset, model=model, parameters=parameters)
    if len(methods) > 1 and tier_name is not None:
        raise UsageError("`tier_name=` names one tier, so it goes with one method.")
    if len(methods) > 1 and not format_named(format).holds_tiers:
        raise UsageError(f"{format_named(format).name} holds one tier: give one method.")
    by_tier = {each.name if tier_name is None else check_tier_name(tier_name): each for each in methods}
    batch = Batch(
        inputs,
        output=output,
        in_place=in_place,
        overwrite=overwrite,
        points=points,
        format=format,
        channel=channel,
        encoding=encoding,
        jobs=jobs,
        scheduler=scheduler,
        cost=len(methods),
    )
    return batch.run(partial(segment_job, by_tier, within), progress=progress, on_outcome=on_outcome)
