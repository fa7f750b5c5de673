"""Segmental Viterbi search: which words, pronunciations and pauses there are, and roughly where.

The search steps through the phones, each step over all frames at once. A score array has one entry for each
edge between frames: the best score of a path that has come so far in the text and ends there.

Between two words there may be a pause or a gap, which is sound that has no text. A word may be skipped. So
a word that the text leaves out is a gap, one that it adds is a skip, and a wrong one is both.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from math import exp, log
from typing import Literal, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided

from praatseg.alignment.acoustic import COMMENT, GAP, LONG_GAP, PAUSE, FrameScores
from praatseg.alignment.durations import duration_scores, usual_log_duration
from praatseg.alignment.tokens import Token, graph_of

#: Frames.
SHORTEST_PAUSE, SHORTEST_GAP = 6, 8
#: Opening a gap. Beside a lone word, one is a whole repetition or prompt, and not that word's drawn-out end.
GAP_PENALTY, LONE_GAP_PENALTY = 3.0, 10.0
#: A long gap costs less for each frame and more to open, so that words are not strewn over it. Between two
#: hints that are so many frames apart, one is expected.
LONG_GAP_PENALTY, HINTED_GAP_PENALTY, _HINTS_APART = 14.0, 5.0, 50
#: Giving sound to a comment. It is under a pause's penalty, so that a comment takes a pause at its place.
COMMENT_PENALTY = 1.5
#: Starting to skip words: at most joins, and after a gap. Then the cost of each phone that is skipped.
#: A slip of a word or two is cheap to start, and a passage that was never said is cheap to go on with.
SKIPS = ((6.0, 1.5, 1.5), (20.0, 20.0, 0.4))
#: A word that ends so many frames outside its hint costs the weight times log 2.
HINT_WEIGHT, HINT_FRAMES = 1.5, 50.0
#: Durations are scored exactly up to so many frames, and along a straight line beyond.
EXACT_FRAMES, TAIL_SLOPE = 24, 0.1
#: With an open end, the search stops once the text has run past the sound, and its score has fallen so far.
_OVERRUN = 20.0
_LENGTHS = np.arange(1.0, EXACT_FRAMES + 1)
End = Literal["closed", "open", "near"]


class TextTooLongError(ValueError):
    """There are more phones than frames of 10 ms."""


class Segment(NamedTuple):
    """Frames `first` up to `last`. A pause or a gap has `token` -1."""

    key: str
    first: int
    last: int
    token: int = -1
    variant: int = 0
    position: int = 0
    prior: float | None = None


class _Unit(NamedTuple):
    """A stretch from edge `a` to edge `b` scores `leaving[b] - entering[a]`, and more for its length.

    That is `lengths[b - a - 1]`, or the last of them if it is longer.
    """

    entering: np.ndarray
    leaving: np.ndarray
    lengths: np.ndarray


class _Filler(NamedTuple):
    """A pause or a gap that may stand at a join between tokens."""

    key: str
    shortest: int
    penalty: float


class _Join(NamedTuple):
    """The scores of paths that reach a join by saying the last token and by skipping it."""

    said: np.ndarray
    #: One array for each of `SKIPS`, or none.
    skipped: Sequence[np.ndarray]
    fillers: Sequence[_Filler]
    #: The scores at each node of the last token's graph.
    nodes: Sequence[np.ndarray] = ()


class Search:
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

    def best_path(
        self, tokens: Sequence[Token], *, edge_pauses: bool = True, slips: bool = False, end: End = "closed"
    ) -> list[Segment]:
        """Segments that cover all frames, or none if the text cannot fit in them.

        With `slips`, there may be gaps and skips. Unless `end` is "closed", the text may go on after the
        sound. If it is "near", the search gives up soon after the last text that fits.
        """
        fillers = _fillers(tokens, edge_pauses, slips)
        joins = [_Join(np.where(self._edges == 0, 0, -np.inf).astype(np.float32), (), fillers[0])]
        best, best_score = 0, -np.inf
        for number in range(len(tokens) + 1):
            said, skipped = joins[-1][:2]
            filled = {filler.key: self._after_filler(said, filler) for filler in fillers[number]}
            stayed = reduce(np.maximum, filled.values(), said)
            ready = reduce(np.maximum, skipped, stayed)
            if ready[-1] > best_score or end == "closed":
                best, best_score = number, ready[-1]
            if number == len(tokens) or (end == "near" and ready[-1] < best_score - _OVERRUN):
                break
            token = tokens[number]
            if slips:
                skipped = [
                    reduce(np.maximum, (stayed - opening, filled[GAP] - after_gap, *skipped[kind : kind + 1]))
                    - each_phone * token.size
                    for kind, (opening, after_gap, each_phone) in enumerate(SKIPS)
                ]
            nodes, said = self.after_token(ready, token)
            joins.append(_Join(said, skipped, fillers[number + 1], nodes))
        return self._trace(tokens, joins[: best + 1]) if np.isfinite(best_score) else []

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

    def _trace(self, tokens: Sequence[Token], joins: Sequence[_Join]) -> list[Segment]:
        path: list[Segment] = []
        # `kind` numbers the skip that the path is in.
        edge, kind = self.scores.frames, None
        for number in reversed(range(len(joins))):
            said, skipped, fillers, nodes = joins[number]
            opening, after_gap = (0.0, 0.0) if kind is None else SKIPS[kind][:2]
            options = [(said[edge] - opening, edge, "")]
            for filler in fillers:
                score, first = self._best_filler(said, filler, edge)
                options.append((score - (after_gap if filler.key == GAP else opening), first, filler.key))
            score, first, key = max(options)
            skips = [
                (own[edge], n) for n, own in enumerate(skipped) if kind in (None, n) and own[edge] > score
            ]
            kind = max(skips)[1] if skips else None
            if skips:
                continue
            if key:
                path.append(Segment(PAUSE if key == PAUSE else GAP, first, edge))
            phones = self.trace_token(tokens[number - 1], number - 1, nodes, first) if number else []
            path += reversed(phones)
            edge = phones[0].first if phones else first
        return path[::-1]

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

    def _after_filler(self, entering: np.ndarray, filler: _Filler) -> np.ndarray:
        unit, result = self._unit(filler.key), np.empty_like(entering)
        result[: filler.shortest] = -np.inf
        np.maximum.accumulate((entering - unit.entering)[: -filler.shortest], out=result[filler.shortest :])
        result += unit.leaving
        result -= filler.penalty
        return result

    def _best_filler(self, entering: np.ndarray, filler: _Filler, edge: int) -> tuple[float, int]:
        """The score and the first frame of the best pause or gap that ends at `edge`."""
        unit, count = self._unit(filler.key), edge - filler.shortest + 1
        if count < 1:
            return -np.inf, edge
        starts = entering[:count] - unit.entering[:count]
        first = int(starts.argmax())
        return starts[first] + unit.leaving[edge] - filler.penalty, first


def _fillers(tokens: Sequence[Token], edge_pauses: bool, slips: bool) -> list[list[_Filler]]:
    """What may stand at each join, the two ends included."""
    fillers = [[_Filler(PAUSE, 1, 0.0)] if edge_pauses else [] for _ in range(len(tokens) + 1)]
    fillers[1:-1] = [[_Filler(PAUSE, SHORTEST_PAUSE, token.pause_penalty)] for token in tokens[:-1]]
    for end in (0, -1):
        if tokens and tokens[end].variants[0][end] == PAUSE:
            fillers[end] = []
    hints = [None, *(token.hint for token in tokens), None]
    for own, (before, after) in zip(fillers, pairwise(hints), strict=True) if slips else ():
        is_expected = before and after and after[0] > before[1] + _HINTS_APART
        own.append(_Filler(GAP, SHORTEST_GAP, LONE_GAP_PENALTY if len(tokens) == 1 else GAP_PENALTY))
        own.append(_Filler(LONG_GAP, SHORTEST_GAP, HINTED_GAP_PENALTY if is_expected else LONG_GAP_PENALTY))
    return fillers
