"""Pairs an estimate with its reference, whatever form the two come in: paths, objects or bare times."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from praatseg.core.messages import warn
from praatseg.core.tiers import Point, PointTier, TextGrid, Tier
from praatseg.corpus.cases import load_cases
from praatseg.corpus.label_files import interval_tier
from praatseg.corpus.references import announce_guesses
from praatseg.errors import LabelError, UsageError
from praatseg.labels.choice import is_guess, reference_of
from praatseg.labels.exchange import as_textgrid
from praatseg.labels.groups import file_groups
from praatseg.labels.io import read_labels
from praatseg.scoring.cases import Case, context_tiers, estimate_tiers


def cases_of(
    reference: Any,
    estimate: Any,
    *,
    reference_tier: str | None,
    tier: str | None,
    within: Any,
    given: Any,
    encoding: str | None,
) -> list[Case]:
    """The arguments are those of `praatseg.evaluate`."""
    names = () if tier is None else (tier,)
    spans = {"within": within, "given": given}
    named: dict[str, Any] = {key: value for key, value in spans.items() if isinstance(value, str)}
    if _is_path(reference) and _is_path(estimate):
        cases, problems = load_cases(
            reference, estimate, reference_tier=reference_tier, tiers=names, encoding=encoding, **named
        )
        for problem in problems:
            warn(f"{problem} It is left out.")
    else:
        cases = [_case(reference, estimate, reference_tier, names, named, encoding)]
    return [replace(case, **{key: spans[key] for key in spans.keys() - named}) for case in cases]


def _case(
    reference: Any,
    estimate: Any,
    reference_tier: str | None,
    names: tuple[str, ...],
    span_tiers: dict[str, str],
    encoding: str | None,
) -> Case:
    grid, other_grid = _as_grid(reference, "reference", encoding), _as_grid(estimate, "estimate", encoding)
    if _is_times(reference):
        # Bare times do not say how long the recording is.
        start, end = min(grid.start, other_grid.start), max(grid.end, other_grid.end)
        grid = TextGrid(start, end, (replace(grid.tiers[0], start=start, end=end),))
    # To hand over one tier is to name it.
    is_one_tier = (
        isinstance(reference, Tier) or hasattr(reference, "annotations") or hasattr(reference, "to_tier")
    )
    if reference_tier is None and is_one_tier:
        reference_tier = grid.names[0]
    references, others = (
        file_groups(each, Path(given) if _is_path(given) else None)
        for each, given in ((grid, reference), (other_grid, estimate))
    )
    side, role = reference, "The reference"
    try:
        _, chosen = reference_of(references, reference_tier)
        spans: dict[str, Any] = {
            key: interval_tier(
                other_grid if name in {*other_grid.names} - {*grid.names} else grid, name, f"`{key}=`"
            )
            for key, name in span_tiers.items()
        }
        side, role = estimate, "The estimate"
        estimates = estimate_tiers(others, names)
    except LabelError as error:
        raise LabelError(f"{side if _is_path(side) else role}: {error}") from None
    if reference_tier is None and is_guess(references):
        announce_guesses([chosen.name])
    name = Path(reference).stem if _is_path(reference) else ""
    return Case(name, chosen, estimates, context=context_tiers(references, others), **spans)


def _is_path(given: object) -> bool:
    return isinstance(given, str | os.PathLike)


def _is_times(given: object) -> bool:
    return isinstance(given, list | tuple | range) or getattr(given, "ndim", None) is not None


def _as_grid(given: Any, role: str, encoding: str | None) -> TextGrid:
    if _is_path(given):
        if Path(given).is_dir():
            raise UsageError(f"{given}: a folder can be scored only against another folder or a label file.")
        return read_labels(given, encoding=encoding)
    if not _is_times(given):
        return as_textgrid(given)
    try:
        times = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        times = np.array(np.nan)
    if times.ndim != 1 or not np.isfinite(times).all():
        raise UsageError(f"The {role} must be a flat list of finite times in seconds.")
    start, end = float(times.min(initial=0)), float(times.max(initial=0))
    points = tuple(Point(time) for time in np.sort(times).tolist())
    return TextGrid(start, end, (PointTier(role, start, end, points),))
