"""Real Praat makes the listed edits, and must arrive at the grid that Python meant."""

import random
from itertools import pairwise

from praat_driver import AWKWARD

import praatseg
from praatseg import Interval, IntervalTier, Point, PointTier, TextGrid
from praatseg.plugin.edits import Edit, list_edits
from praatseg.plugin.objects import write_grid
from praatseg.plugin.request import write_table

CASES = 150
START, END = -0.1, 1 / 3
TIMES = [START + (END - START) * step / 9 for step in range(1, 9)]
LABELS = ["", "", "a", " t͡ʃ ", "two\nlines", "007", AWKWARD]


def random_tier(rng, kind, name):
    times = sorted(rng.sample(TIMES, rng.randrange(6)))
    if kind is PointTier:
        return PointTier(name, START, END, tuple(Point(time, rng.choice(LABELS)) for time in times))
    spans = pairwise([START, *times, END])
    return IntervalTier(name, START, END, tuple(Interval(*span, rng.choice(LABELS)) for span in spans))


def random_grids(rng):
    """Two grids that each have some of the same five tiers, changed or not."""
    places = [
        (IntervalTier, "a b"),
        (PointTier, "a b"),
        (IntervalTier, AWKWARD),
        (PointTier, "2"),
        (IntervalTier, ""),
    ]
    first = {place: random_tier(rng, *place) for place in places}
    second = {place: rng.choice([first[place], random_tier(rng, *place)]) for place in places}
    for tiers in (first, second):
        kept = rng.sample(places, rng.randint(1, len(places)))
        yield TextGrid(START, END, tuple(tiers[place] for place in places if place in kept))


def test_praat_arrives_at_the_new_grid(run):
    rng = random.Random(0)
    pairs = [tuple(random_grids(rng)) for _ in range(CASES)]
    for number, (before, after) in enumerate(pairs, 1):
        write_grid(str(run.plugin / f"{number}.TextGrid"), before)
        write_table(str(run.plugin / f"{number}.Table"), Edit._fields, list_edits(before, after))
    (run.plugin / "edit.praat").write_text(
        f"""include parts/objects.praat
        for case to {CASES}
            grid = Read from file: string$ (case) + ".TextGrid"
            @makeEdits: grid, string$ (case) + ".Table"
            selectObject: grid
            Save as binary file: string$ (case) + ".TextGrid"
        endfor
        """
    )
    run.run(run.command("edit"))
    for number, (_, after) in enumerate(pairs, 1):
        assert praatseg.read_labels(run.plugin / f"{number}.TextGrid") == after


def test_an_unchanged_grid_needs_no_edit():
    grid = praatseg.read_labels(praatseg.demo_files()[1])
    assert not list(list_edits(grid, grid))
