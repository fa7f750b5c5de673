"""Compare tiers: scores for the Info window, and as a Table."""

from __future__ import annotations

from collections.abc import Iterator

from praatseg import Scores
from praatseg.api.editing import file_groups
from praatseg.api.evaluate import Case, context_tiers, score_against_chance
from praatseg.errors import LabelError
from praatseg.plugin.objects import find_tier, optional_tier, read_grid
from praatseg.plugin.request import Request, write_table

#: Users' scripts read the Table by these names.
COLUMNS = {
    "strict_r_value": "R-value",
    "strict_precision": "Precision",
    "strict_recall": "Recall",
    "strict_f1": "F1",
    "strict_over_segmentation": "Over-segmentation",
    "fuzzy_precision": "Precision",
    "fuzzy_recall": "Recall",
    "fuzzy_f1": "F1",
}


def compare(job: Request) -> Iterator[str]:
    cases = [_case(job, path, name) for path, name in zip(job.every("grid"), job.every("name"), strict=True)]
    scores, chance = score_against_chance(cases, job.number("tolerance"))
    (name,) = cases[0].estimates
    header = ["tier", *COLUMNS, "tolerance", "references", "estimates", "hits"]
    write_table(job["answer"], header, [_row(name, scores), _row("uniform (chance)", chance)])

    where = cases[0].name if len(cases) == 1 else f"{len(cases)} TextGrids"
    counts = scores.counts
    yield f"Tier '{name}' against '{cases[0].reference.name}' in {where}"
    yield f"{counts.references} reference boundaries, {counts.estimates} scored, {counts.hits} hits"
    for family, title in (("strict", f"Strict, within {scores.tolerance * 1000:g} ms"), ("fuzzy", "Fuzzy")):
        yield f"\n{title:<26}{'score':>7}{'chance':>9}"
        for column in (column for column in COLUMNS if column.startswith(family)):
            yield f"  {COLUMNS[column]:<24}{_measure(scores, column):7.3f}{_measure(chance, column):9.3f}"
    yield "\nThe headline is the R-value: 1 is perfect. Chance is evenly spaced boundaries.\n"


def _case(job: Request, path: str, name: str) -> Case:
    grid = read_grid(path)
    try:
        reference, scored = find_tier(grid, job["reference"]), find_tier(grid, job["tier"])
        within = optional_tier(grid, job["within"], "Within tier")
        given = optional_tier(grid, job["given"], "Given tier")
    except LabelError as error:
        raise LabelError(f"{name}: {error}") from error
    context = context_tiers(file_groups(grid, None), ())
    return Case(name, reference, {scored.name: scored}, within=within, given=given, context=context)


def _measure(scores: Scores, column: str) -> float:
    return scores.measure(column.replace("_", ".", 1))


def _row(name: str, scores: Scores) -> list[object]:
    counts = scores.counts
    measures = [_measure(scores, column) for column in COLUMNS]
    return [name, *measures, scores.tolerance, counts.references, counts.estimates, counts.hits]
