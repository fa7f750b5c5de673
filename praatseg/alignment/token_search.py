"""The Viterbi steps through the phones of one token, each step over all frames at once.

A score array has one entry for each edge between frames: the best score of a path that has come so far in the
text and ends there.
"""

from collections.abc import Sequence
from functools import reduce
from math import exp, log
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided

from praatseg.alignment.acoustic import COMMENT, GAP, LONG_GAP, PAUSE, FrameScores
from praatseg.alignment.durations import duration_scores, usual_log_duration
from praatseg.alignment.tokens import Token, graph_of

#: Giving sound to a comment. It is under a pause's penalty, so that a comment takes a pause at its place.
COMMENT_PENALTY = 1.5
#: A word that ends so many frames outside its hint costs the weight times log 2.
HINT_WEIGHT, HINT_FRAMES = 1.5, 50.0
#: Durations are scored exactly up to so many frames, and along a straight line beyond.
EXACT_FRAMES, TAIL_SLOPE = 24, 0.1
_LENGTHS = np.arange(1.0, EXACT_FRAMES + 1)


class Segment(NamedTuple):
    """Frames `first` up to `last`. A pause or a gap has `token` -1."""

    key: str
    first: int
    last: int
    token: int = -1
    variant: int = 0
    position: int = 0
    prior: float | None = None
    #: The search skipped its token, which was then put into the gap at its place.
    is_forced: bool = False


class _Unit(NamedTuple):
    """A stretch from edge `a` to edge `b` scores `leaving[b] - entering[a]`, and more for its length.

    That is `lengths[b - a - 1]`, or the last of them if it is longer.
    """

    entering: np.ndarray
    leaving: np.ndarray
    lengths: np.ndarray


class TokenSearch:
    """`rate` is the log of how much slower than usual the speech is. Hints count from `offset` frames."""

    def __init__(self, scores: FrameScores, rate: float = 0.0, offset: int = 0) -> None:
        self.scores, self.rate, self.offset = scores, rate, offset
        self._edges = np.arange(scores.frames + 1, dtype=np.float32)
        self._units: dict[str, _Unit] = {}
        buffer = np.full(EXACT_FRAMES + len(self._edges), -np.inf, np.float32)
        shape, step = (EXACT_FRAMES, len(self._edges)), buffer.itemsize
        # Row d - 1 of `_delayed` is `_entered`, delayed by d frames.
        self._entered, self._delayed = buffer[EXACT_FRAMES:], as_strided(buffer, shape, (step, step))[::-1]
        self._by_length = np.empty(shape, np.float32)

    def after_token(self, entering: np.ndarray, token: Token) -> tuple[list[np.ndarray], np.ndarray]:
        """The scores at each node of the token's graph, and after the whole token."""
        graph, nodes = graph_of(token.variants), [entering]
        for arcs in graph.arcs[1:]:
            nodes.append(reduce(np.maximum, [self._after_phone(nodes[node], key) for node, key in arcs]))
            if token.priors:
                nodes[-1] += self.scores.closeness(token.priors[len(nodes) - 2])
        leaving = reduce(np.maximum, [nodes[end] for end in graph.ends])
        if token.hint and token.size:
            first, last = (frame - self.offset for frame in token.hint)
            outside = np.maximum(np.maximum(first - self._edges, self._edges - last), 0)
            leaving = leaving - HINT_WEIGHT * np.log1p(outside / HINT_FRAMES)
        return nodes, leaving

    def trace_token(self, token: Token, number: int, nodes: Sequence[np.ndarray], edge: int) -> list[Segment]:
        """The phones of the best path through a token that ends at `edge`."""
        graph, steps = graph_of(token.variants), []
        node = max(graph.ends, key=lambda end: nodes[end][edge])
        while node:
            options = [(*self._best_start(nodes[n], key, edge), n, key) for n, key in graph.arcs[node]]
            _, first, node, key = max(options)
            steps.append((key, first, edge))
            edge = first
        steps.reverse()
        variant = token.variants.index(tuple(key for key, _, _ in steps))
        return [Segment(*step, number, variant, position) for position, step in enumerate(steps)]

    def token_starts(self, token: Token, nodes: Sequence[np.ndarray], edges: np.ndarray) -> np.ndarray:
        """Where the best paths through a token start, for many ends at once. No phone exceeds a second."""
        graph, edges, lengths = graph_of(token.variants), edges.copy(), np.arange(1, 101)
        reached = np.array(graph.ends)[np.argmax([nodes[end][edges] for end in graph.ends], axis=0)]
        for node in range(len(graph.arcs) - 1, 0, -1):
            here = np.flatnonzero(reached == node)
            firsts, best = np.maximum(edges[here, None] - lengths, 0), np.full(len(here), -np.inf)
            ends = edges[here]
            for source, key in graph.arcs[node]:
                unit = self._unit(key)
                scores = (nodes[source] - unit.entering)[firsts] + unit.lengths.take(lengths - 1, mode="clip")
                chosen = np.arange(len(here)), scores.argmax(axis=1)
                own = scores[chosen] + unit.leaving[ends]
                edges[here[own >= best]], reached[here[own >= best]] = firsts[chosen][own >= best], source
                best = np.maximum(best, own)
        return edges

    def _unit(self, key: str) -> _Unit:
        if key in self._units:
            return self._units[key]
        entering, leaving = self.scores.edge_scores(key)
        lengths = np.zeros(EXACT_FRAMES)
        if key == COMMENT:
            lengths = duration_scores(_LENGTHS, log(EXACT_FRAMES)) - COMMENT_PENALTY
        elif key not in (PAUSE, GAP, LONG_GAP):
            mean = usual_log_duration(key) + self.rate + self.scores.duration_shift(key)
            # The cost of each frame beyond the exact lengths is moved into the scores of the edges.
            slope = TAIL_SLOPE * min(1.0, EXACT_FRAMES / exp(mean))
            lengths = duration_scores(_LENGTHS, min(mean, log(EXACT_FRAMES))) + slope * _LENGTHS
            ramp = slope * self._edges
            entering, leaving = entering - ramp, leaving - ramp
        unit = _Unit(entering.astype(np.float32), leaving.astype(np.float32), lengths.astype(np.float32))
        return self._units.setdefault(key, unit)

    def _after_phone(self, entering: np.ndarray, key: str) -> np.ndarray:
        unit, by_length = self._unit(key), self._by_length
        np.subtract(entering, unit.entering, out=self._entered)
        np.add(self._delayed, unit.lengths[:, None], out=by_length)
        np.maximum.accumulate(by_length[-1], out=by_length[-1])
        best = np.maximum.reduce(by_length)
        best += unit.leaving
        return best

    def _best_start(self, entering: np.ndarray, key: str, edge: int) -> tuple[float, int]:
        """The score and the first frame of the best phone that ends at `edge`."""
        if not edge:
            return -np.inf, 0
        unit = self._unit(key)
        starts = entering[:edge] - unit.entering[:edge]
        starts[-EXACT_FRAMES:] += unit.lengths[:edge][::-1]
        starts[:-EXACT_FRAMES] += unit.lengths[-1]
        first = int(starts.argmax())
        return starts[first] + unit.leaving[edge], first
