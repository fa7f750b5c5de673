"""A recording's reference with its estimates, and the scores of many such cases."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from praatseg.core.curve import Curve
from praatseg.core.messages import shown, warn
from praatseg.core.tiers import IntervalTier, Tier
from praatseg.errors import LabelError
from praatseg.labels.choice import reference_of
from praatseg.labels.groups import TierGroup, content_tiers
from praatseg.labels.select import level_of, silence_set
from praatseg.methods.uniform import Uniform
from praatseg.scoring.details import DEFAULT_TOLERANCE, ROUNDED_TIME, Details, compare
from praatseg.scoring.matching import has_neighbour
from praatseg.scoring.measures import Scores, pool
from praatseg.scoring.reference import Reference, Spans, span_edges

CHANCE = "uniform"
#: The warning about unlabelled speech needs this share of all estimates, and this many.
_STRAY_SHARE, _STRAY_COUNT = 0.15, 5


@dataclass(frozen=True)
class Case:
    name: str
    reference: Tier
    estimates: Mapping[str, Tier]
    #: Only these intervals are scored.
    within: IntervalTier | Spans | None = None
    sound: Path | None = None
    #: The edges of these intervals are not scored.
    given: IntervalTier | Spans | None = None
    #: The user's other tiers, whose edges an estimate may have been given.
    context: Sequence[Tier] = ()

    def compare(
        self, tolerance: float, silence: Iterable[str] | None = None, *, chance: bool = False
    ) -> dict[str, Details]:
        """Each estimate against the reference, by its name. `chance` adds `uniform`."""
        reference = Reference.of(self.reference, within=self.within, given=self.given, silence=silence)
        compared = {name: compare(reference, tier, tolerance) for name, tier in self.estimates.items()}
        if chance:
            extent = next(iter(self.estimates.values()), self.reference)
            compared[CHANCE] = compare(reference, chance_times(extent.start, extent.end), tolerance)
        return compared


def estimate_tiers(groups: Sequence[TierGroup], names: Sequence[str] = ()) -> dict[str, Tier]:
    """The named tiers, else the phone tiers of `segment` and `align`, else the first file's only tier."""
    if names:
        return {name: _as_estimate(*reference_of(groups, name)) for name in names}
    if not groups:
        raise LabelError("it has no tiers.")
    if made := [group for group in groups if group.made_by and group.has_phones]:
        made = [group for group in reversed(made) if group.grid is made[0].grid]
        found = {one.name if one.origin else one.name.casefold(): _as_estimate(one, one.tier) for one in made}
        return dict(reversed(found.items()))
    tiers = content_tiers(groups[0].grid)
    if len(tiers) == 1:
        return {tiers[0].name: tiers[0]}
    choices = ", ".join(tier.name for tier in tiers)
    raise LabelError(f"no tier is named after a method or made by align. Name one with `tier=`: {choices}.")


def _as_estimate(group: TierGroup, tier: Tier) -> Tier:
    """A method's tier is scored as that method's, whatever name it was given."""
    method = group.origin.settings.get("method") if group.origin else None
    return replace(tier, name=method) if method else tier


def context_tiers(references: Sequence[TierGroup], estimates: Sequence[TierGroup]) -> list[Tier]:
    """For `Case.context`. The word tier in another aligner's file is its output, and was not given."""
    groups = [*references, *(estimates if any(group.made_by for group in estimates) else ())]
    tiers = (tier for group in groups if not group.made_by for tier in group.tiers)
    return [tier for tier in tiers if isinstance(tier, IntervalTier)]


def chance_times(start: float, end: float) -> np.ndarray:
    """Where `uniform` cuts a sound of this extent, in seconds."""
    extent = Curve(np.array([0.0, end - start]), np.zeros(2))
    return start + Uniform().decide({"extent": extent}).times


def score_cases(
    cases: Iterable[Case],
    tolerance: float = DEFAULT_TOLERANCE,
    *,
    silence: Iterable[str] | None = None,
    chance: bool = False,
) -> dict[str, Scores]:
    """Pooled scores by tier name. With `chance`, `uniform` comes last unless a tier has that name."""
    cases, silence = list(cases), silence_set(silence)
    chance = chance and not any(CHANCE in case.estimates for case in cases)
    by_tier: dict[str, list[Scores]] = {name: [] for case in cases for name in case.estimates}
    for case in cases:
        for name, details in case.compare(tolerance, silence, chance=chance).items():
            by_tier.setdefault(name, []).append(details.scores(tier=name, name=case.name))
    return {name: pool(parts) for name, parts in by_tier.items()}


def warn_if_misleading(cases: Sequence[Case], scores: Iterable[Scores]) -> None:
    """Warn of what distorts the scores: no boundaries to find, unlabelled speech, or given edges."""
    scores, within = list(scores), cases[0].within
    if not any(one.counts.references for one in scores):
        where = (
            f" inside the labelled intervals of '{within.name}'" if isinstance(within, IntervalTier) else ""
        )
        warn(f"Tier '{cases[0].reference.name}' has no boundaries{where} to find.")
        return
    if within is None:
        warn_if_partly_labelled(scores)
    warn_if_edges_were_given(cases)


def warn_if_partly_labelled(scores: Iterable[Scores]) -> None:
    """One warning, for the first tier with many boundaries where the reference has no labels."""
    for one in scores:
        stray, estimates = one.counts.in_long_blanks, one.counts.estimates
        if one.tier not in (CHANCE, "random") and stray >= max(_STRAY_COUNT, _STRAY_SHARE * estimates):
            warn(
                f"{stray} of {estimates} estimated boundaries fall in long blank stretches of the "
                "reference. If it is only partly labelled, score with `within=TIER`."
            )
            return


def warn_if_edges_were_given(cases: Sequence[Case]) -> None:
    """One warning, if in most files an estimate has every edge of a tier of words or utterances."""
    files: Counter[tuple[str, str]] = Counter()
    edges: Counter[tuple[str, str]] = Counter()
    for case in cases:
        copied = _copied_edges(case) if case.given is None else {}
        files.update(copied.keys())
        edges.update(copied)
    for (estimate, source), count in edges.most_common():
        if 2 * files[estimate, source] > len(cases):
            warn(
                f"Tier {shown(estimate)} has all {count} edges of tier {shown(source)}. If it was given "
                f"them, they flatter its scores: leave them out with `given=` {shown(source)}."
            )
            return


def _copied_edges(case: Case) -> dict[tuple[str, str], int]:
    """By the names of an estimate and of a tier whose edges it has, the number of those edges."""
    copied = {}
    for source in (*case.context, case.within):
        if not isinstance(source, IntervalTier) or source.boundaries == case.reference.boundaries:
            continue
        edges = span_edges(source, case.reference)
        for name, tier in case.estimates.items():
            is_copied = len(edges) and has_neighbour(np.array(tier.boundaries), edges, ROUNDED_TIME).all()
            if is_copied and tier.boundaries != case.reference.boundaries and level_of(source) != "phones":
                copied[name, source.name] = len(edges)
    return copied
