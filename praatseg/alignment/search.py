"""Segmental Viterbi search: which words, pronunciations and pauses there are, and roughly where.

Between two words there may be a pause or a gap, which is sound that has no text. A word may be skipped. So
a word that the text leaves out is a gap, one that it adds is a skip, and a wrong one is both.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from praatseg.alignment.acoustic import GAP, LONG_GAP, PAUSE
from praatseg.alignment.token_search import Segment, TokenSearch
from praatseg.alignment.tokens import Token

#: Frames.
SHORTEST_PAUSE, SHORTEST_GAP = 6, 8
#: Opening a gap. Beside a lone word, one is a whole repetition or prompt, and not that word's drawn-out end.
GAP_PENALTY, LONE_GAP_PENALTY = 3.0, 10.0
#: A long gap costs less for each frame and more to open, so that words are not strewn over it. Between two
#: hints that are so many frames apart, one is expected.
LONG_GAP_PENALTY, HINTED_GAP_PENALTY, _HINTS_APART = 14.0, 5.0, 50
#: Starting to skip words: at most joins, and after a gap. Then the cost of each phone that is skipped.
#: A slip of a word or two is cheap to start, and a passage that was never said is cheap to go on with.
SKIPS = ((6.0, 1.5, 1.5), (20.0, 20.0, 0.4))
_FEW_PHONES = 12
#: With an open end, the search stops once the text has run past the sound, and its score has fallen so far.
_OVERRUN = 20.0
End = Literal["closed", "open", "near"]


class TextTooLongError(ValueError):
    """There are more phones than frames of 10 ms."""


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


class Search(TokenSearch):
    """Joins the searches for single tokens into one for a text."""

    def best_path(
        self, tokens: Sequence[Token], *, edge_pauses: bool = True, slips: bool = False, end: End = "closed"
    ) -> list[Segment]:
        """Segments that cover all frames, or none if the text cannot fit in them.

        With `slips`, there may be gaps and skips. Unless `end` is "closed", the text may go on after the
        sound. If it is "near", the search gives up soon after the last text that fits.
        """
        fillers = _fillers(tokens, edge_pauses, slips)
        # A text of a few phones has no use for the long skip.
        skips = SKIPS if sum(token.size for token in tokens) > _FEW_PHONES else SKIPS[:1]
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
                    for kind, (opening, after_gap, each_phone) in enumerate(skips)
                ]
            nodes, said = self.after_token(ready, token)
            joins.append(_Join(said, skipped, fillers[number + 1], nodes))
        return self._trace(tokens, joins[: best + 1]) if np.isfinite(best_score) else []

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
