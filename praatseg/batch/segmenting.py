"""Segments one sound of a batch."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from praatseg.batch.job import Job
from praatseg.batch.outcomes import Outcome
from praatseg.batch.output import Made, Output
from praatseg.batch.redo import Step
from praatseg.batch.shortcut import unchanged, with_stamp
from praatseg.core.messages import warn
from praatseg.labels.origins import Origin, file_fingerprint
from praatseg.methods.base import Method, TrainedMethod
from praatseg.models.store import shipped_path
from praatseg.pipeline.analysis import Progress, segment_with_each


def segment_job(methods: Mapping[str, Method], within: str | None, job: Job, progress: Progress) -> Outcome:
    """`methods` has a method for each tier's name."""
    origins = [_origin(job, name, method) for name, method in methods.items()]
    job = with_stamp(job, [within, [(each.name, each.inputs) for each in origins]])
    if outcome := unchanged(job):
        return outcome
    output = Output(job)
    source = None if within is None else output.source_tier(within, "`within=`")

    def make(steps: Sequence[Step]) -> Iterator[Made]:
        spans = source.tier if source else None
        if spans is not None and not spans.labelled:
            warn(f"{job.sound}: tier '{spans.name}' has no labels, so no boundaries are placed.")
        chosen = [methods[step.origin.name] for step in steps]
        results = segment_with_each(job.open_sound(), chosen, within=spans, curves=False, progress=progress)
        for step, result in zip(steps, results, strict=True):
            origin = step.origin.with_network(result._network)
            yield Made(origin, result.to_textgrid(origin.name, points=step.points).tiers)

    return output.write_tiers([source.recorded_in(each) for each in origins] if source else origins, make)


def _origin(job: Job, name: str, method: Method) -> Origin:
    models = {}
    if isinstance(method, TrainedMethod):
        models["model"] = file_fingerprint(method.model or shipped_path(method.name))
    origin = job.origin(name, "segment", [method.name, method.settings()], **models)
    return replace(origin, settings={"method": method.name})
