"""Joins the decisions on a recording's stretches into one Segmentation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from praatseg.audio.source import Source
from praatseg.core.curve import Curve, Curves
from praatseg.core.spans import inside
from praatseg.methods.base import Boundaries, Method
from praatseg.network.conditions import networks_named
from praatseg.pipeline.result import Segmentation

#: Seconds. A boundary this near to an edge of `within` is that edge, found again.
SAME_BOUNDARY = 0.02
#: Seconds. Neighbouring stretches overlap, and may both find a boundary at their cut.
_SAME_ACROSS_CUT = 0.01
_MIN_SEGMENT = 0.001
_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class Decision:
    """The boundaries of one stretch, with times from `origin`. `in_speech` is the VAD mask over them."""

    origin: float
    start: float
    end: float
    found: Boundaries
    in_speech: np.ndarray
    networks: tuple[str, ...] = ()


def join(
    source: Source, method: Method, decisions: Sequence[Decision], spans: np.ndarray | None
) -> Segmentation:
    """`spans` are the rows of (start, end) of `within`, or None for the whole sound."""
    start, end = float(source.start), float(source.end)
    times, strengths, kinds = _join_boundaries(decisions, start, end)
    if spans is not None:
        times, strengths, kinds = _restrict(spans, times, strengths, kinds, start, end)
    if spans is None and len(decisions) == 1 and len(decisions[0].found.labels) == len(times) + 1:
        labels = np.array(decisions[0].found.labels, object)  # nothing was dropped or joined
    else:
        labels = _join_labels(decisions, times, start, end)
    if spans is not None:
        edges = np.concatenate([[start], times, [end]])
        labels[~inside((edges[:-1] + edges[1:]) / 2, spans)] = ""
    return Segmentation(
        boundaries=times,
        strengths=strengths,
        kinds=tuple(kinds),
        labels=tuple(labels),
        start=start,
        end=end,
        method=method.name,
        parameters=method.settings(),
        sound=source,
        curves=_join_curves(decisions),
        _network=networks_named(name for decision in decisions for name in decision.networks),
    )


def _join_boundaries(decisions: Sequence[Decision], start: float, end: float) -> tuple[np.ndarray, ...]:
    """The times, strengths and kinds of the boundaries that lie in speech and in their own stretch."""
    # Plain lists: on the few boundaries of a word they are quicker than arrays.
    times: list[float] = []
    strengths, kinds = [], []
    for decision in decisions:
        found = decision.found
        first = max(decision.start, start + _MIN_SEGMENT, times[-1] + _SAME_ACROSS_CUT if times else start)
        last = min(decision.end, end - _MIN_SEGMENT)
        own = (np.asarray(found.times, float) + decision.origin).round(_DECIMALS).tolist()
        for index, time in enumerate(own):
            if decision.in_speech[index] and first <= time < last and not (times and time <= times[-1]):
                times.append(time)
                strengths.append(min(max(float(found.strengths[index]), 0.0), 1.0))
                kinds.append(found.kinds[index] if found.kinds else "")
    return np.array(times), np.array(strengths), np.array(kinds, object)


def _restrict(
    spans: np.ndarray, times: np.ndarray, strengths: np.ndarray, kinds: np.ndarray, start: float, end: float
) -> tuple[np.ndarray, ...]:
    """The boundaries well inside the spans, and the spans' own edges at full strength."""
    flat = spans.ravel()
    clear = np.searchsorted(flat, times - SAME_BOUNDARY) == np.searchsorted(flat, times + SAME_BOUNDARY)
    kept = clear & inside(times, spans)
    edges = np.unique(flat[(flat > start + 1e-9) & (flat < end - 1e-9)])
    merged = np.concatenate([times[kept], edges])
    order = merged.argsort()
    return (
        merged[order],
        np.concatenate([strengths[kept], np.ones(len(edges))])[order],
        np.concatenate([kinds[kept], np.full(len(edges), "", object)])[order],
    )


def _join_labels(decisions: Sequence[Decision], times: np.ndarray, start: float, end: float) -> np.ndarray:
    """For each final segment, the label of the longest part that the method had labelled in it."""
    labels = np.full(len(times) + 1, "", object)
    if not any(decision.found.labels for decision in decisions):
        return labels
    starts = []
    given: list[str] = []
    for decision in decisions:
        inner = decision.found.times + decision.origin if decision.found.labels else np.empty(0)
        starts.append(np.clip(np.concatenate([[decision.start], inner]), decision.start, decision.end))
        given.extend(decision.found.labels or [""])
    old = np.concatenate(starts)
    cuts = np.unique(np.concatenate([old, times, [start, end]]))
    middles = (cuts[:-1] + cuts[1:]) / 2
    shortest_first = middles[np.diff(cuts).argsort(kind="stable")]
    longest = np.zeros(len(labels), int)
    np.maximum.at(longest, np.searchsorted(times, shortest_first), np.arange(len(shortest_first)))
    return np.array(given, np.object_)[np.searchsorted(old, shortest_first[longest], side="right") - 1]


def _join_curves(decisions: Sequence[Decision]) -> Curves:
    parts: dict[str, list[Curve]] = {}
    for decision in decisions:
        for name, curve in decision.found.curves.items():
            times = curve.times + decision.origin
            own = slice(*np.searchsorted(times, [decision.start, decision.end]))
            parts.setdefault(name, []).append(replace(curve, times=times[own], values=curve.values[own]))
    return {name: _concatenate(curves) for name, curves in parts.items()}


def _concatenate(curves: list[Curve]) -> Curve:
    if len(curves) == 1:
        return curves[0]
    # A very short stretch may have fewer components than the others.
    widest = max(curves, key=lambda curve: curve.values.shape[1:])
    alike = [curve for curve in curves if curve.values.shape[1:] == widest.values.shape[1:]]
    return replace(
        widest,
        times=np.concatenate([curve.times for curve in alike]),
        values=np.concatenate([curve.values for curve in alike]),
    )
