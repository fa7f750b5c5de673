"""Aligns a long recording a window at a time, so that time and memory grow with its length alone.

Each window is searched with gaps and an open end, and kept up to its last anchor: a join between words
after a run of phones that fit well. A window with no anchor is widened.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from praatseg.alignment.acoustic import GAP, PAUSE, FrameScores
from praatseg.alignment.durations import speaking_rate, usual_log_duration
from praatseg.alignment.evidence import Evidence
from praatseg.alignment.search import Gaps, Search, Segment, TextTooLongError, Token
from praatseg.alignment.statistics import Statistics

#: Frames.
WINDOW, _WIDE_WINDOWS = 2000, (6000, 12000)
_KEPT_SHARE = 0.85
#: The text offered to a window: more than anyone says in the time, up to a limit set by memory.
_PHONES_A_FRAME, _MOST_PHONES = 0.16, 1500
ANCHOR_PHONES, ANCHOR_FIT = 20, -0.15


class Piece(NamedTuple):
    """A path whose frames count from `offset`."""

    offset: int
    scores: FrameScores
    path: list[Segment]


def search_whole(
    evidence: Evidence,
    tokens: Sequence[Token],
    statistics: Statistics | None,
    *,
    edge_pauses: bool,
    gaps: Gaps = None,
) -> Iterator[Piece]:
    """Places every token. In a long recording, each share of the text gets its share of the time."""
    phones_before = np.cumsum([0, *(len(token.variants[0]) for token in tokens)])
    count = -(-len(evidence) // (2 * WINDOW))
    cuts = np.unique(np.searchsorted(phones_before, np.linspace(0, phones_before[-1], count + 1)))
    for done, upto in pairwise(cuts.tolist()):
        first, last = (len(evidence) * phones_before[[done, upto]] // phones_before[-1]).tolist()
        scores, offered = FrameScores(evidence.cut(first, last), statistics), tokens[done:upto]
        rate = _rate(scores, (key for token in offered for key in token.variants[0]))
        path = Search(scores, statistics, rate).best_path(offered, edge_pauses=edge_pauses, gaps=gaps)
        if not path:
            raise TextTooLongError
        yield Piece(first, scores, _renumbered(path, done))


def search_near(
    evidence: Evidence, keys: Sequence[str], ends: Sequence[float], statistics: Statistics | None
) -> Iterator[Piece]:
    """Places a tier's segments anew, with their old `ends` (frames) as priors. Token `i` is segment `i`.

    A long tier is cut into pieces of about a window, in the middle of a pause where there is one.
    """
    offset, done = 0, 0
    for number, (key, start, end) in enumerate(zip(keys, [0.0, *ends], ends, strict=False)):
        last, in_pause = number == len(keys) - 1, key == PAUSE and end - start > 4
        if not last and end - offset < (WINDOW if in_pause else 3 * WINDOW):
            continue
        cut = len(evidence) if last else round((start + end) / 2 if in_pause else end)
        scores, own = FrameScores(evidence.cut(offset, cut), statistics), tuple(keys[done : number + 1])
        priors = tuple(frame - offset for frame in ends[done : number + 1])
        search = Search(scores, statistics, _rate(scores, own))
        # An aligner may run its first or last phone on through the silence, so a pause can be added there.
        if not (path := search.best_path([Token((own,), priors=priors)], edge_pauses=True)):
            raise TextTooLongError
        for index, each in enumerate(path):
            if each.token == 0:
                token = -1 if each.key == PAUSE else done + each.position
                path[index] = each._replace(token=token, position=0, prior=priors[each.position])
        yield Piece(offset, scores, path)
        offset, done = cut, number + (not in_pause)
        if offset == len(evidence) and not last:
            raise TextTooLongError


def _rate(scores: FrameScores, keys: Iterable[str]) -> float:
    usual = sum(np.exp(usual_log_duration(key)) for key in keys if key != PAUSE)
    return speaking_rate(scores.speech.sum(keepdims=True), np.log([usual + 1]))


def _renumbered(path: list[Segment], tokens_before: int) -> list[Segment]:
    return [each._replace(token=each.token + tokens_before) if each.token >= 0 else each for each in path]


def search_windows(
    evidence: Evidence, tokens: Sequence[Token], statistics: Statistics | None
) -> Iterator[Piece]:
    """Places the tokens that are in the sound."""
    phones_before = [0, *accumulate(len(token.variants[0]) for token in tokens)]
    offset, done, size = 0, 0, WINDOW
    while offset < len(evidence):
        final = len(evidence) - offset <= 1.25 * size
        scores = FrameScores(evidence.cut(offset, len(evidence) if final else offset + size), statistics)
        allowance = _PHONES_A_FRAME * 1.25 * size if size == WINDOW else _MOST_PHONES
        offered = tokens[done : max(bisect_right(phones_before, phones_before[done] + allowance), done + 1)]
        closed = final and done + len(offered) == len(tokens)
        path = Search(scores, statistics).best_path(
            offered, edge_pauses=True, gaps="anywhere", open_end=not closed
        )
        if not closed:
            # A narrow window may miss the true way round a gap, so it is trusted only up to the first.
            path = _up_to_anchor(_before_first_gap(path) if size == WINDOW else path, scores)
        if not path and size < _WIDE_WINDOWS[-1]:
            size = next(wider for wider in _WIDE_WINDOWS if wider > size)
            continue
        path = _renumbered(path, done) or [Segment(GAP, 0, scores.frames if final else scores.frames // 2)]
        yield Piece(offset, scores, path)
        offset += path[-1].last
        if spoken := [each.token for each in path if each.token >= 0]:
            done, size = spoken[-1] + 1, WINDOW


def _before_first_gap(path: list[Segment]) -> list[Segment]:
    reached = -1
    for number, segment in enumerate(path):
        if segment.key == GAP or segment.token > reached + 1:
            return path[:number]
        reached = max(reached, segment.token)
    return path


def _up_to_anchor(path: list[Segment], scores: FrameScores) -> list[Segment]:
    """The part of the path that more sound or text would not change. It ends in a pause if it can."""
    limit = int(_KEPT_SHARE * scores.frames)
    if path and path[0].key == PAUSE and path[0].last > limit:
        return [path[0]._replace(last=limit)]
    run: list[tuple[float, int]] = []
    best: list[Segment] = []
    best_reach, reached = 0.0, -1
    for number, (segment, following) in enumerate(pairwise(path), 1):
        if segment.last > limit:
            break
        if segment.key == GAP or segment.token > reached + 1:
            run.clear()
        reached = max(reached, segment.token)
        if segment.token >= 0:
            run.append(
                (scores.summed_fit(segment.key, segment.first, segment.last), segment.last - segment.first)
            )
        if segment.token < 0 or segment.token == following.token or len(run) < ANCHOR_PHONES:
            continue
        fit, frames = np.sum(run[-ANCHOR_PHONES:], axis=0)
        pause = following.key == PAUSE
        reach = segment.last + 0.25 * scores.frames * pause
        if fit / frames >= ANCHOR_FIT and reach > best_reach:
            half = following._replace(last=(following.first + following.last + 1) // 2)
            best, best_reach = path[:number] + [half] * pause, reach
    return best
