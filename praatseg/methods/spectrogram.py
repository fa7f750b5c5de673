"""Runs of one sign in the frame-to-frame difference of a coarse spectrogram.

Jassem, "Automatic Segmentation of the Speech Signal into Phone-length Elements".

Where the paper leaves a choice open, we read it as follows.

- Short spectra, after pre-emphasis, stand in for the 63 analogue filters. Our bands end at 8000 Hz, not
  8310, and sound above 7300 Hz is left out, because resamplers differ there.
- The floor is 40 dB under the loudest cell. The binary spectrogram's threshold is the mean of 15 channels.
- Cells without a sign do not end a run.
- For D the paper has `c(k+2)`. We read `c(k+1)`, without which D overlaps F and G.
"""

from dataclasses import dataclass, replace
from functools import cache
from typing import ClassVar

import numpy as np

from praatseg.audio.sound import Audio
from praatseg.core.curve import Curve, Curves, LazyCurves
from praatseg.features.channels import channel_levels
from praatseg.features.frames import moving_mean
from praatseg.methods.base import Boundaries, GatedMethod, gate_parameter
from praatseg.methods.parameters import parameter, switch
from praatseg.methods.peaks import saturate

LEVEL_STEP = 0.6  # dB
#: The binary spectrogram compares each cell with the mean of this many channels around it.
_NEIGHBOURHOOD = 15
#: Levels are raised to this power of intensity, which lies between loudness and amplitude.
_LOUDNESS_POWER = 0.4
TYPES = ("A", "BB", "C", "D", "F", "G")


@cache
def _neighbours(channels: int) -> np.ndarray:
    return (_NEIGHBOURHOOD * moving_mean(np.eye(channels, dtype=np.float32), _NEIGHBOURHOOD)).round().T


def binary_spectrogram(level: Curve) -> Curve:
    """1 where a cell is above a threshold that runs along the spectrum, which picks out the formants."""
    sums = level.values @ _neighbours(level.values.shape[1])
    return replace(level, values=(level.values * _NEIGHBOURHOOD > sums).astype(np.float32), unit="")


def _runs(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Run-length encode: where each run of equal values starts, and its length."""
    changes = np.ones(len(values) + 1, bool)
    changes[1:-1] = values[1:] != values[:-1]
    edges = np.flatnonzero(changes)
    return edges[:-1], edges[1:] - edges[:-1]


def count_runs(signs: np.ndarray, shortest: int) -> tuple[np.ndarray, np.ndarray]:
    """For each column c, its runs of one sign, and z, the sign of the top run. Blank cells are skipped."""
    # One number for each changed cell, which differs from the last where a run or a column starts.
    cells = (2 * np.arange(len(signs), dtype=np.int32)[:, None] + (signs > 0))[signs != 0]
    starts, lengths = _runs(cells)
    runs = cells[starts[lengths >= shortest]]
    runs = runs[_runs(runs)[0]]
    counts = np.bincount(runs // 2, minlength=len(signs))
    top = np.zeros(len(signs), int)
    top[counts > 0] = 2 * (runs[counts.cumsum()[counts > 0] - 1] % 2) - 1
    return counts, top


def classify_boundaries(counts: np.ndarray, top: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The column of each boundary, which for BB lies between two, and its index in TYPES.

    In a column, c counts the runs of one sign, and z is the top run's sign. For n columns in a row with the
    same c and z:

    type  c  condition                              boundary
    A     1  n = 1                                  at the column
    BB    1  n = 2                                  between the two
    C     1  n >= 3                                 at the first and the last
    D     2  n = 1; the next c is neither 1 nor 2   at the column
    F     2  the next c is 2, with the other z      at the first
    G     2  n >= 2; the next c is neither 1 nor 2  at the first

    D, F and G also need the c before not to be 1.
    """
    first, length = _runs(2 * counts + (top > 0))
    around = np.concatenate(([0], counts[first], [0]))
    before, c, after = around[:-2], around[1:-1], around[2:]
    double = (c == 2) & (before != 1)
    ending = double & (after != 1) & (after != 2)
    places = (
        (0, first[(c == 1) & (length == 1)]),
        (1, first[(c == 1) & (length == 2)] + 0.5),
        (2, first[(c == 1) & (length >= 3)]),
        (2, (first + length - 1)[(c == 1) & (length >= 3)]),
        (3, first[ending & (length == 1)]),
        (4, first[double & (after == 2)]),
        (5, first[ending & (length >= 2)]),
    )
    columns = np.concatenate([found for _, found in places])
    types = np.repeat([kind for kind, _ in places], [len(found) for _, found in places])
    order = columns.argsort()
    return columns[order], types[order]


def refine_columns(columns: np.ndarray, level: np.ndarray) -> np.ndarray:
    """Each boundary, moved by up to half a column towards the neighbour that changes more."""
    # In decibels, a column with only the edge of a loud sound would take most of the change.
    loudness = np.exp(level * np.float32(_LOUDNESS_POWER * LEVEL_STEP * np.log(10) / 10))
    weights = np.concatenate(([0], np.abs(loudness[1:] - loudness[:-1]).sum(axis=1), [0])) + 1e-9
    first = columns.astype(int)
    before, own, after = weights[first], weights[first + 1], weights[first + 2]
    before = np.where(columns == first, before, 0)
    return np.clip(first + (after - before) / (before + own + after), columns - 0.49, columns + 0.49)


@dataclass(frozen=True, kw_only=True)
class Spectrogram(GatedMethod):
    """Cut where a whole column of the spectrogram rises or falls together (Jassem)."""

    name = "spectrogram"
    paper: ClassVar = {
        "gate": 0.0,
        "depth": 40.0,
        "run": 1,
        "threshold": 0.0,
        "cell": 0.0,
        "centre": False,
    }

    gate: float = gate_parameter(0.3)
    column: float = parameter(0.023, 0.01, 0.04, "s", "The width of a column", step="analysis")
    depth: float = parameter(55.0, 20.0, 80.0, "dB", "How far under the peak the floor lies", step="analysis")
    run: int = parameter(8, 1, 30, "channels", "Shorter runs of one sign are ignored")
    threshold: float = parameter(4.4, 0.0, 15.0, "dB", "A column whose mean change is less has no signs")
    cell: float = parameter(
        0.9, 0.0, 2.0, "", "A cell needs this share of its column's mean change to have a sign"
    )
    centre: bool = switch(True, "Place boundaries between columns, where the change is", tuned=False)

    def analyse(self, sound: Audio) -> Curves:
        channels = channel_levels(sound, column=self.column)
        steps = np.maximum(0, np.floor((channels.values + self.depth) / LEVEL_STEP))
        return {"level spectrogram": replace(channels, values=steps, unit=f"steps of {LEVEL_STEP} dB")}

    def decide(self, curves: Curves) -> Boundaries:
        level = curves["level spectrogram"]
        junctions = (level.times[1:] + level.times[:-1]) / 2
        difference = replace(level, times=junctions, values=np.diff(level.values, axis=0))
        sizes = LEVEL_STEP * np.abs(difference.values)
        change = sizes.mean(axis=1, keepdims=True)
        counted = (change >= self.threshold * self.strictness) & (sizes >= self.cell * change)
        signs = np.sign(difference.values) * counted
        columns, types = classify_boundaries(*count_runs(signs, self.run))
        evidence = np.maximum(change[columns.astype(int), 0], change[np.ceil(columns).astype(int), 0])
        if self.centre:
            columns = refine_columns(columns, level.values)
        display = LazyCurves(
            lambda: {
                "difference spectrogram": difference,
                "sign spectrogram": replace(difference, values=signs, unit=""),
                "binary spectrogram": binary_spectrogram(level),
            }
        )
        kinds = tuple(TYPES[index] for index in types.tolist())
        return Boundaries(difference.time_at(columns), saturate(evidence, 10), kinds, curves=display)
