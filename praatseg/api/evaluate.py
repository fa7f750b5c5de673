"""`praatseg.evaluate`: scores an estimate against a reference, whatever form the two come in."""

from __future__ import annotations

import os
from collections.abc import Iterable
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
from praatseg.labels.exchange import as_textgrid
from praatseg.labels.io import read_labels
from praatseg.labels.select import is_guess, phone_tier
from praatseg.scoring.cases import Case, context_tiers, estimate_tiers, score_cases, warn_if_misleading
from praatseg.scoring.details import DEFAULT_TOLERANCE, parse_tolerance
from praatseg.scoring.measures import Scores


def evaluate(
    reference: Any,
    estimate: Any,
    *,
    reference_tier: str | None = None,
    tier: str | None = None,
    within: Any = None,
    given: Any = None,
    tolerance: float = DEFAULT_TOLERANCE,
    silence: Iterable[str] | None = None,
    encoding: str | None = None,
) -> Scores:
    """Score the boundaries of `estimate` against those of `reference`.

    Args:
        reference: A label file, a folder of them, a TextGrid or tier (ours, tgt's or Parselmouth's), a
            Segmentation, or times in seconds.
        estimate: The same. Two folders pair by file name.
        reference_tier: The tier to score against; by default the phone tier.
        tier: The tier to score; by default the one that `segment` or `align` made, or the only one.
        within: Score only inside the labelled intervals of this tier (or the tier of this name), or inside
            these (start, end) pairs in seconds.
        given: Leave out the edges of these intervals, which the estimate was given. Takes what `within` does.
        tolerance: How near a hit must be, in seconds.
        silence: The labels that mean silence, in place of sil, sp, pau and the like. A blank always does.
        encoding: The label files' encoding; detected by default.

    Returns:
        The scores, pooled over files. Each file's are in `per_file`.

    >>> round(evaluate([0.1, 0.2, 0.4], [0.11, 0.3, 0.39]).strict.recall, 2)
    0.67
    """
    tolerance = parse_tolerance(tolerance)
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
    cases = [replace(case, **{key: spans[key] for key in spans.keys() - named}) for case in cases]
    by_tier = score_cases(cases, tolerance, silence=silence)
    if len(by_tier) > 1:
        raise UsageError(f"Several tiers could be scored. Name one with `tier=`: {', '.join(by_tier)}.")
    (scores,) = by_tier.values()
    warn_if_misleading(cases, [scores])
    return scores if scores.files > 1 else scores.per_file[0]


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
    side, role = reference, "The reference"
    try:
        chosen = phone_tier(grid, reference_tier)
        spans: dict[str, Any] = {
            key: interval_tier(
                other_grid if name in {*other_grid.names} - {*grid.names} else grid, name, f"`{key}=`"
            )
            for key, name in span_tiers.items()
        }
        side, role = estimate, "The estimate"
        estimates = estimate_tiers(other_grid, names)
    except LabelError as error:
        raise LabelError(f"{side if _is_path(side) else role}: {error}") from None
    if reference_tier is None and is_guess(grid):
        announce_guesses([chosen.name])
    name = Path(reference).stem if _is_path(reference) else ""
    return Case(name, chosen, estimates, context=context_tiers(grid, other_grid, estimates), **spans)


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
