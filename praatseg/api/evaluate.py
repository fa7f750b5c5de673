"""`praatseg.evaluate`: scores an estimate against a reference, whatever form the two come in."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from praatseg.corpus.any_cases import cases_of
from praatseg.errors import LabelError, UsageError
from praatseg.scoring.cases import (
    CHANCE,
    Case,
    context_tiers,
    score_cases,
    warn_if_misleading,
)
from praatseg.scoring.details import DEFAULT_TOLERANCE, parse_tolerance
from praatseg.scoring.measures import Scores

__all__ = ["CHANCE", "DEFAULT_TOLERANCE", "Case", "context_tiers", "evaluate", "score_against_chance"]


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
    cases = cases_of(
        reference,
        estimate,
        reference_tier=reference_tier,
        tier=tier,
        within=within,
        given=given,
        encoding=encoding,
    )
    by_tier = score_cases(cases, tolerance, silence=silence)
    if len(by_tier) > 1:
        raise UsageError(f"Several tiers could be scored. Name one with `tier=`: {', '.join(by_tier)}.")
    (scores,) = by_tier.values()
    warn_if_misleading(cases, [scores])
    return scores if scores.files > 1 else scores.per_file[0]


def score_against_chance(cases: Sequence[Case], tolerance: float) -> tuple[Scores, Scores]:
    """The pooled scores of each case's one estimate, and those of evenly spaced boundaries."""
    # A tier given by its number may have another name in each TextGrid.
    (name,) = cases[0].estimates
    cases = [replace(case, estimates={name: tier}) for case in cases for tier in case.estimates.values()]
    by_tier = score_cases(cases, parse_tolerance(tolerance), chance=True)
    scores, chance = by_tier[name], by_tier[CHANCE]
    if not scores.counts.references:
        raise LabelError(
            f"Tier '{cases[0].reference.name}' has no boundaries to score against. Choose another."
        )
    warn_if_misleading(cases, [scores])
    return scores, chance
