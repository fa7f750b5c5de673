"""Voice onset time against people's measurements: python benchmarks/stops.py AUTOVOT TIMIT VOXANGELES

The signs in prevoicing.tsv are model-labelled, from waveforms and spectrograms, before praatseg's were seen.
"""

import argparse
import csv
import sys
import warnings
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import praatseg
from benchmarks.halves import half_of
from benchmarks.measuring import print_table
from benchmarks.vowels import sound_of
from praatseg import Interval, IntervalTier, TextGrid

_TIMIT_VOWELS = (
    "aa",
    "ae",
    "ah",
    "ao",
    "aw",
    "ax",
    "axr",
    "ay",
    "eh",
    "er",
    "ey",
    "ih",
    "ix",
    "iy",
    "ow",
    "oy",
    "uh",
    "uw",
    "ux",
)


def intervals(grid: TextGrid, name: str) -> tuple[Interval, ...]:
    tier = grid.tier(name)
    assert isinstance(tier, IntervalTier)
    return tier.intervals


def stop_rows(labels: Path, phones: object) -> list[dict]:
    table = praatseg.measure(phones, sound=sound_of(labels), vot=True)
    return [row for row in table.rows if row["vot"] is not None]


def lag_errors(rows: Sequence[dict], lags: Sequence[Interval]) -> Iterator[float]:
    """In ms. A stop that got no value is infinitely wrong."""
    for start, end, _ in lags:
        near = [row for row in rows if row["start"] - 0.03 < start < row["end"] + 0.03]
        row = min(near, key=lambda row: abs(row["end"] - end), default=None)
        yield 1000 * (row["vot_lag"] - (end - start)) if row else np.inf


def aligned(labels: Path, grid: TextGrid) -> object:
    """praatseg's own phone tier, from the sequence of the corpus's phones."""
    text = " ".join(one.label for one in intervals(grid, "phones") if one.label)
    return praatseg.align(sound_of(labels), text, alphabet="arpabet", spaces="phones").phones


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("autovot", "timit", "voxangeles"):
        parser.add_argument(name, type=Path)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    errors: dict[str, list[float]] = {}
    for labels in [
        *sorted(arguments.autovot.glob("*.TextGrid")),
        *sorted(arguments.timit.glob("*.TextGrid")),
    ]:
        grid = praatseg.read_labels(labels)
        if "vot" in grid.names:
            lags = {"AutoVOT": [one for one in intervals(grid, "vot") if one.label]}
        else:
            released = [
                one for one, after in pairwise(intervals(grid, "phonetic")) if after.label in _TIMIT_VOWELS
            ]
            lags = {
                f"TIMIT {' '.join(stops)}{half}": [one for one in released if one.label in [*stops]]
                for stops in ("ptk", "bdg")
                for half in (["", ", test half"] if half_of(labels.stem) == "test" else [""])
            }
        for source, phones in (("the corpus's", grid.tier("phones")), ("align's", aligned(labels, grid))):
            rows = stop_rows(labels, phones)
            for name, own in lags.items():
                errors.setdefault(f"{name}, from {source} phones", []).extend(lag_errors(rows, own))
    print_table(
        "The lag",
        ("", "stops", "within 5 ms", "within 10 ms", "no value", "median error, ms"),
        (
            (
                name,
                len(found),
                *(f"{np.mean(np.abs(found) <= most):.2f}" for most in (5, 10)),
                np.isinf(found).sum(),
                f"{np.median(found):+.1f}",
            )
            for name, found in sorted(errors.items())
        ),
    )

    signs = []
    with Path(__file__).with_name("prevoicing.tsv").open(encoding="utf-8") as stream:
        for name, start, sign in list(csv.reader(stream, delimiter="\t"))[1:]:
            labels = arguments.voxangeles / f"{name}.TextGrid"
            rows = stop_rows(labels, praatseg.read_labels(labels))
            row = next((row for row in rows if abs(row["start"] - float(start)) < 0.002), None)
            signs.append((sign, "none" if row is None else "-" if row["vot"] < 0 else "+"))
    print_table(
        "The sign, in VoxAngeles",
        ("model-labelled", "found -", "found +", "no value"),
        ((sign, *(signs.count((sign, found)) for found in ("-", "+", "none"))) for sign in "-+"),
    )


if __name__ == "__main__":
    main()
