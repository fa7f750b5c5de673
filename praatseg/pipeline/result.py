"""The result of segmenting, and its conversion to tiers and files."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from praatseg.audio.source import Source
from praatseg.core.curve import Curves
from praatseg.core.tiers import Interval, IntervalTier, PointTier, TextGrid, strength_tier_name
from praatseg.labels.checked import make_strength_tier
from praatseg.labels.exportable import Exportable
from praatseg.methods.parameters import Value

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Segmentation(Exportable):
    """The boundaries that a method placed in a sound.

    Attributes:
        boundaries: Rising times in seconds on the sound's own axis, strictly between `start` and `end`.
        strengths: For each boundary, a confidence from 0 to 1.
        kinds: For each boundary, its type; blank for all methods but `spectrogram`.
        labels: For each segment, its label; one more than there are boundaries.
        start, end: The sound's time range, in seconds.
        method, parameters: The method's name, and the values that it used.
        sound: The recording.
        curves: The evidence on which the method decided, by name; each has `times` and `values`.
    """

    boundaries: np.ndarray
    strengths: np.ndarray
    kinds: tuple[str, ...]
    labels: tuple[str, ...]
    start: float
    end: float
    method: str
    parameters: Mapping[str, Value]
    sound: Source
    curves: Curves = field(default_factory=dict)
    #: Internal: which of the shipped model's networks were chosen, as `networks_named` words it.
    _network: str = ""

    def __repr__(self) -> str:
        return (
            f"<Segmentation of {self.sound.name} by {self.method}: "
            f"{len(self.boundaries)} boundaries from {self.start:g} to {self.end:g} s>"
        )

    def to_tier(self, name: str | None = None) -> IntervalTier:
        """The segments as an interval tier, named after the method unless `name` is given."""
        edges = pairwise([self.start, *self.boundaries.tolist(), self.end])
        intervals = tuple(Interval(*span, label) for span, label in zip(edges, self.labels, strict=True))
        return IntervalTier(name or self.method, self.start, self.end, intervals)

    def to_point_tier(self, name: str | None = None) -> PointTier:
        """A point at each boundary, marked with its strength and kind; "METHOD strength" unless `name`."""
        tier = make_strength_tier(self.to_tier(), self.strengths.tolist(), self.kinds)
        return replace(tier, name=name or tier.name)

    def to_textgrid(self, name: str | None = None, *, points: bool = False) -> TextGrid:
        """A TextGrid with the tier `name`, by default the method's, and with `points` its strength tier."""
        tier = self.to_tier(name)
        grid = TextGrid(self.start, self.end, (tier,))
        return grid.with_tier(self.to_point_tier(strength_tier_name(tier.name))) if points else grid

    def plot(self, reference: Any = None, **options: Any) -> Figure:
        """A Plotly figure of the sound and its boundaries.

        Args:
            reference: Labels to draw beside them: a path, a TextGrid or a tier.
            **options: Those of `plots.segmentation.plot_segmentation`, such as `start` and `end` in seconds.
        """
        from praatseg.plots.segmentation import plot_segmentation

        return plot_segmentation(self, reference, **options)

    def _repr_html_(self) -> str:
        from praatseg.plots.segmentation import segmentation_html

        return segmentation_html(self)
