"""A sound with its tiers and a method's evidence, on one time axis."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import plotly.graph_objects as go

from praatseg.audio.sound import Audio
from praatseg.core.curve import Curves
from praatseg.core.tiers import Point, PointTier, Tier
from praatseg.errors import LabelError, UsageError
from praatseg.labels.choice import reference_of
from praatseg.labels.groups import tier_groups
from praatseg.plots.evidence import evidence_row
from praatseg.plots.sound import spectrogram_row, waveform_row
from praatseg.plots.stack import Window, stack
from praatseg.plots.style import ACCENT, INK, MUTED
from praatseg.plots.thumbnail import segmentation_html
from praatseg.plots.tiers import in_range, is_crowded, legend, tier_row
from praatseg.scoring.details import DEFAULT_TOLERANCE, Details, compare
from praatseg.scoring.reference import Reference, Spans

if TYPE_CHECKING:
    from praatseg.pipeline.result import Segmentation

__all__ = ["Scene", "plot_segmentation", "segmentation_html"]

#: Seconds. A wider window is drawn without its sound, which would have to be in memory.
LONGEST_SOUND = 2 * 3600
_MAX_GUIDES = 150
_REFERENCE_NOTE = f'<br><span style="color:{MUTED};font-size:11px">reference</span>'


@dataclass(frozen=True, eq=False)
class Scene:
    """All that a figure can show. The curves are the evidence for the first estimate."""

    sound: Audio | None
    estimates: Sequence[Tier]
    reference: Tier | None = None
    curves: Curves = field(default_factory=dict)
    tolerance: float = DEFAULT_TOLERANCE
    within: Tier | Spans | None = None
    silence: Iterable[str] | None = None
    #: Tiers that are shown and not scored.
    above: Sequence[Tier] = ()
    below: Sequence[Tier] = ()
    #: Intervals whose edges are not scored.
    given: Tier | Spans | None = None

    @property
    def tiers(self) -> list[Tier]:
        """From top to bottom."""
        reference = [] if self.reference is None else [self.reference]
        return [*self.above, *reference, *self.estimates, *self.below]

    @cached_property
    def details(self) -> list[Details]:
        """Each estimate against the reference; empty without one."""
        if self.reference is None:
            return []
        prepared = Reference.of(self.reference, within=self.within, given=self.given, silence=self.silence)
        return [compare(prepared, tier, self.tolerance) for tier in self.estimates]

    def figure(self, window: Window, *, checked: bool = True) -> go.Figure:
        rows = []
        if self.sound is not None:
            rows += [waveform_row(self.sound, window), spectrogram_row(self.sound, window)]
            if self.curves:
                # Room for the evidence on a laptop's screen.
                rows = [replace(row, height=round(0.68 * row.height)) for row in rows]
        first_estimate = len(self.above) + (self.reference is not None)
        verdicts = dict(enumerate(self.details, start=first_estimate))
        for number, tier in enumerate(self.tiers):
            is_users = number < first_estimate
            is_reference = is_users and number == len(self.above)
            rows.append(tier_row(tier, number, window, verdicts.get(number), INK if is_users else ACCENT))
            rows[-1].side += _REFERENCE_NOTE * is_reference
        if self.details:
            rows[-1].traces += legend()
        evidence = [evidence_row(name, curve, window) for name, curve in self.curves.items()]
        if self.estimates:
            times = np.array(self.estimates[0].boundaries)
            if in_range(times, window.start, window.end).sum() <= _MAX_GUIDES:
                for row in evidence:
                    row.guides = times[in_range(times, window.first, window.last)].tolist()
        note = ""
        if any(is_crowded(np.array(tier.boundaries), window) for tier in self.tiers):
            note = "Too many boundaries to draw: the tiers show how many fall in a second"
        return stack(rows + evidence, window, note=note, checked=checked)


def shown_curves(result: Segmentation) -> Curves:
    """The evidence that is worth a row: a baseline has only the sound's two ends."""
    return {name: curve for name, curve in result.curves.items() if len(curve.times) > 2}


def kinds_tiers(result: Segmentation) -> list[Tier]:
    """A tier of the boundaries' types, for a method that tells types apart."""
    if not any(result.kinds):
        return []
    points = tuple(map(Point, result.boundaries.tolist(), result.kinds))
    return [PointTier("type", result.start, result.end, points)]


def plot_segmentation(
    result: Segmentation,
    reference: Any = None,
    *,
    reference_tier: str | None = None,
    others: Sequence[Segmentation] = (),
    start: float | None = None,
    end: float | None = None,
    evidence: bool = True,
    tolerance: float = DEFAULT_TOLERANCE,
    silence: Iterable[str] | None = None,
) -> go.Figure:
    """The waveform, the spectrogram, the tiers and the method's evidence, on one time axis.

    Args:
        result: What to draw.
        reference: A label file, a TextGrid, a tier or a list of times, to mark hits and misses against.
        reference_tier: Its tier; by default the phone tier.
        others: More results for the same sound, each of which gets a tier.
        start: The first second to draw; by default the sound's start.
        end: The last; by default its end.
        evidence: Draw the method's curves.
        tolerance: How near a hit must be, in seconds.
        silence: The labels of silence, as in `evaluate`.
    """
    first = result.start if start is None else max(float(start), result.start)
    last = result.end if end is None else min(float(end), result.end)
    if not first < last:
        raise UsageError(
            f"start= and end= leave nothing: the sound runs from {result.start:g} to {result.end:g} s."
        )
    scene = Scene(
        result.sound.read(first, last) if last - first <= LONGEST_SOUND else None,
        [each.to_tier() for each in (result, *others)],
        None if reference is None else _reference_tier(reference, reference_tier, result),
        shown_curves(result) if evidence else {},
        tolerance,
        silence=silence,
        below=kinds_tiers(result) if evidence else (),
    )
    return scene.figure(Window(first, last, first, last))


def _reference_tier(given: Any, name: str | None, result: Segmentation) -> Tier:
    from praatseg.labels.exchange import as_textgrid

    if isinstance(given, list | tuple | np.ndarray):
        try:
            points = tuple(Point(time) for time in sorted(map(float, given)))
        except (TypeError, ValueError):
            raise UsageError("The reference must be a flat list of times in seconds.") from None
        return PointTier("times", result.start, result.end, points)
    grid = given.to_textgrid() if hasattr(given, "to_textgrid") else as_textgrid(given)
    try:
        return reference_of(tier_groups(grid), name)[1]
    except LabelError as error:
        source = given if isinstance(given, str | os.PathLike) else "The reference"
        raise LabelError(f"{source}: {error}") from None
