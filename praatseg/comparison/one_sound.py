"""The scores of the tiers that one figure shows."""

from praatseg.plots.segmentation import Scene
from praatseg.scoring.cases import CHANCE, chance_times, warn_if_partly_labelled
from praatseg.scoring.details import compare
from praatseg.scoring.measures import Scores


def scene_scores(shown: Scene) -> dict[str, Scores]:
    """Each estimate's scores, then those of chance. Empty without a reference."""
    if not shown.details:
        return {}
    pairs = zip(shown.estimates, shown.details, strict=True)
    found = {tier.name: details.scores(tier=tier.name) for tier, details in pairs}
    if CHANCE not in found:
        times = chance_times(shown.estimates[0].start, shown.estimates[0].end)
        found[CHANCE] = compare(shown.details[0].prepared, times, shown.tolerance).scores(tier=CHANCE)
    if shown.within is None:
        warn_if_partly_labelled(found.values())
    return found
