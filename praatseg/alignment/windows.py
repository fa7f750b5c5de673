"""Aligns a long recording a window at a time, so that time and memory grow with its length alone.

Each window is searched with slips and an open end, and kept up to its last anchor: a join between words
after a run of phones that fit well. A window with no anchor is widened.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise, takewhile
from typing import NamedTuple

import numpy as np

from praatseg.alignment.acoustic import COMMENT, GAP, PAUSE, FrameScores
from praatseg.alignment.durations import speaking_rate, usual_frames
from praatseg.alignment.evidence import Evidence
from praatseg.alignment.hints import MARGIN
from praatseg.alignment.search import Search, TextTooLongError
from praatseg.alignment.slips import tidied
from praatseg.alignment.statistics import Statistics
from praatseg.alignment.token_search import Segment
from praatseg.alignment.tokens import Token
from praatseg.network.inputs import STEP

#: Frames.
WINDOW, _WIDE_WINDOWS, _LONGEST_WHOLE = 1500, (5000, 12000), 4000
#: Frames of speech in a gap, and phones skipped, beyond which a narrow window is not trusted.
_LONG_GAP, _LONG_SKIP = 150, 20
_KEPT_SHARE = 0.85
#: The text offered to a window: more than anyone says in the time, up to a limit set by memory.
_PHONES_A_FRAME, _MOST_PHONES = 0.25, 1500
#: An anchor is so many phones in a row, with at least this mean fit.
ANCHOR_PHONES, ANCHOR_FIT = 20, -0.15
#: Words that make no anchor must fit better than that.
_SCATTERED_FIT = -0.07


class Piece(NamedTuple):
    """A path whose frames count from `offset`."""

    offset: int
    scores: FrameScores
    path: list[Segment]
    #: How many phones the search found by itself, when it was free to skip them.
    heard: int = 0


def search_whole(
    evidence: Evidence, tokens: Sequence[Token], statistics: Statistics | None, *, edge_pauses: bool
) -> Iterator[Piece]:
    """Places every token. In a long recording, each share of the text gets its share of the time."""
    phones_before = np.cumsum([0, *(len(token.variants[0]) for token in tokens)])
    count = -(-len(evidence) // _LONGEST_WHOLE)
    cuts = np.unique(np.searchsorted(phones_before, np.linspace(0, phones_before[-1], count + 1)))
    for done, upto in pairwise(cuts.tolist()):
        first, last = (len(evidence) * phones_before[[done, upto]] // phones_before[-1]).tolist()
        scores, offered = FrameScores(evidence.cut(first, last), statistics), tokens[done:upto]
        search = Search(
            scores, _rate(scores.evidence, (key for each in offered for key in each.variants[0])), first
        )
        if not (path := search.best_path(offered, edge_pauses=edge_pauses)):
            raise TextTooLongError
        yield Piece(first, scores, _renumbered(tidied(path, offered, search) if edge_pauses else path, done))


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
        search = Search(scores, _rate(scores.evidence, own))
        # An aligner may run its first or last phone on through the silence, so a pause can be added there.
        if not (path := search.best_path([Token((own,), priors=priors)])):
            raise TextTooLongError
        for index, each in enumerate(path):
            if each.token == 0:
                token = -1 if each.key == PAUSE else done + each.position
                path[index] = each._replace(token=token, position=0, prior=priors[each.position])
        yield Piece(offset, scores, path)
        offset, done = cut, number + (not in_pause)
        if offset == len(evidence) and not last:
            raise TextTooLongError


def _rate(evidence: Evidence, keys: Iterable[str]) -> float:
    usual = usual_frames(key for key in keys if key != PAUSE)
    return speaking_rate((1 - evidence.posteriors[:, 0]).sum(keepdims=True), np.log([usual + 1]))


def _renumbered(path: list[Segment], tokens_before: int) -> list[Segment]:
    return [each._replace(token=each.token + tokens_before) if each.token >= 0 else each for each in path]


def search_windows(
    evidence: Evidence, tokens: Sequence[Token], statistics: Statistics | None
) -> Iterator[Piece]:
    """Places the tokens that are in the sound."""
    phones_before = [0, *accumulate(len(token.variants[0]) for token in tokens)]
    text_rate = _rate(evidence, (key for token in tokens for key in token.variants[0]))
    offset, done, size = 0, 0, WINDOW
    while offset < len(evidence):
        is_last = len(evidence) - offset <= 1.25 * size
        scores = FrameScores(evidence.cut(offset, len(evidence) if is_last else offset + size), statistics)
        search = Search(scores, scores.calibrate(text_rate), offset)
        while done < len(tokens) and (hint := tokens[done].hint) and hint[1] < offset - MARGIN / STEP:
            done += 1
        allowance = _PHONES_A_FRAME * size if size == WINDOW and not is_last else _MOST_PHONES
        offered = tokens[done : max(bisect_right(phones_before, phones_before[done] + allowance), done + 1)]
        is_closed = is_last and done + len(offered) == len(tokens)
        if is_last:
            path = search.best_path(offered, slips=True, end="closed" if is_closed else "open")
        elif not (path := _sure_path(search, offered)):
            size = next(wider for wider in _WIDE_WINDOWS if wider > size)
            continue
        passed = len(offered) if is_closed else max(each.token for each in path) + 1
        heard = sum(each.token >= 0 for each in path)
        yield Piece(offset, scores, _renumbered(tidied(path, offered[:passed], search), done), heard)
        offset, done, size = offset + path[-1].last, done + passed, WINDOW if passed else size


def _sure_path(search: Search, tokens: Sequence[Token]) -> list[Segment]:
    """The start of a window's best path, as far as it can be trusted; or nothing, if a wider one may do."""
    scores = search.scores
    if not tokens:
        return _first_half(search.best_path(tokens, slips=True))
    if scores.frames == WINDOW:
        path = search.best_path(tokens, slips=True, end="near")
        return _up_to_anchor(_before_long_detour(path, tokens, scores), scores)
    if tokens[0].hint:
        # Hints say which text belongs to the window, and stand in for an anchor.
        end = search.offset + scores.frames
        path = search.best_path(
            list(takewhile(lambda each: each.hint and each.hint[0] < end, tokens)), slips=True
        )
        return _up_to_anchor(path, scores) or _first_half(path)
    path = search.best_path(tokens, slips=True, end="open")
    if (anchored := _up_to_anchor(path, scores)) or scores.frames < _WIDE_WINDOWS[-1]:
        return anchored
    # Single words between prompts make no anchor, and nor do the last few words of a text.
    said = [each for each in path if each.token >= 0]
    fit = sum(scores.summed_fit(*each[:3]) for each in said)
    if fit > _SCATTERED_FIT * sum(each.last - each.first for each in said):
        return _first_half(path)
    return [Segment(GAP, 0, scores.frames // 2)]


def _first_half(path: list[Segment]) -> list[Segment]:
    """Up to the middle, or to the end of the word that is there."""
    middle = path[-1].last // 2
    there = next(each for each in path if each.last > middle)
    if there.token < 0:
        return [each._replace(last=min(each.last, middle)) for each in path if each.first < middle]
    return [each for each in path if each.last <= middle or each.token == there.token]


def _before_long_detour(path: list[Segment], tokens: Sequence[Token], scores: FrameScores) -> list[Segment]:
    """A narrow window may miss the true way round a long gap or skip, so it is trusted only up to one."""
    reached = 0
    for number, (key, first, last, token, *_) in enumerate(path):
        if key in (GAP, COMMENT) and scores.speech[first:last].sum() > _LONG_GAP:
            return path[:number]
        if sum(each.size for each in tokens[reached : max(token, 0)]) > _LONG_SKIP:
            return path[:number]
        reached = max(reached, token + 1)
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
        if segment.key in (GAP, COMMENT) or segment.token > reached + 1:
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
