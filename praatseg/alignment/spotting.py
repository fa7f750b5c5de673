"""Finds the tokens of a word list: each item may be said any number of times, with other talk between.

First each item is spotted wherever it might be. Then the best chain of those is chosen, in the list's order.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from praatseg.alignment.acoustic import GAP, PAUSE, FrameScores
from praatseg.alignment.evidence import Evidence
from praatseg.alignment.statistics import Statistics
from praatseg.alignment.token_search import TokenSearch
from praatseg.alignment.tokens import Token

#: Frames: the ends that one search looks for, and what it hears before them for each phone of an item.
_STRETCH, _LEAD_A_PHONE = 3000, 30
#: Frames. An item is spotted only once in so many.
_APART = 12
#: Most tokens stand alone. An edge costs this much if the frames outside it are all speech.
JOINED_PENALTY, _OUTSIDE = 8.0, 12
#: The log speaking rate lies between the usual one and this, since lists are read slowly.
_SLOWEST = 1.0
#: An item that has no token; and a run of such items, however long, as when a session covers half the list.
SKIP_PENALTY, RUN_PENALTY = 5.0, 25.0
#: A token that gains less than this over other talk, or over a neighbour in the list, is doubted.
_LEAD_OVER_TALK, _LEAD_OVER_ITEMS = 2.0, 3.0
#: What a token gains if its voice is surely the right one; and the frames that each voice needs for that.
VOICE_WEIGHT, _LEAST_VOICE = 5.0, 100
#: Frames to a step of the time axis on which the chain is chosen.
_STEP = 4
_OPTIONAL_PAUSE = Token(((PAUSE,), ()))
Item = tuple[Token, ...]


class Spots(NamedTuple):
    """Where one item may be, in order of the ends: frames, and the gain over calling them other talk."""

    firsts: np.ndarray
    lasts: np.ndarray
    gains: np.ndarray


class Found(NamedTuple):
    item: int
    first: int
    last: int
    gain: float


def spot(evidence: Evidence, items: Sequence[Item], statistics: Statistics | None) -> list[Spots]:
    parts: dict[Item, list[Spots]] = {item: [] for item in items}
    lead = _LEAD_A_PHONE * max(sum(token.size for token in item) for item in items) + 100
    for start in range(0, len(evidence), _STRETCH):
        offset = max(start - lead, 0)
        scores = FrameScores(evidence.cut(offset, start + _STRETCH + 2 * _APART), statistics)
        search = TokenSearch(scores, scores.calibrate(_SLOWEST))
        entering, leaving = _beside_other_talk(scores)
        for item, own in parts.items():
            firsts, lasts, gains = _spots(search, item, entering, leaving)
            is_own = (start < lasts + offset) & (lasts + offset <= start + _STRETCH)
            own.append(Spots(firsts[is_own] + offset, lasts[is_own] + offset, gains[is_own]))
    return [Spots(*map(np.concatenate, zip(*parts[item], strict=True))) for item in items]


def _beside_other_talk(scores: FrameScores) -> tuple[np.ndarray, np.ndarray]:
    """For each edge, the score of starting a token there, and that of ending one."""
    gap_starts, gap_ends = scores.edge_scores(GAP)
    speech = np.cumsum(np.pad(scores.speech, (_OUTSIDE + 1, _OUTSIDE)))
    shares = (speech[_OUTSIDE:] - speech[:-_OUTSIDE]) / _OUTSIDE
    before, after = shares[:-_OUTSIDE], shares[_OUTSIDE:]
    entering, leaving = gap_ends - JOINED_PENALTY * before, -gap_starts - JOINED_PENALTY * after
    return entering.astype(np.float32), leaving.astype(np.float32)


def _spots(search: TokenSearch, item: Item, entering: np.ndarray, leaving: np.ndarray) -> Spots:
    tokens = [part for token in item for part in (_OPTIONAL_PAUSE, token)][1:]
    graphs = []
    for token in tokens:
        nodes, entering = search.after_token(entering, token)
        graphs.append(nodes)
    gains = entering + leaving
    around = sliding_window_view(np.pad(gains, _APART, constant_values=-np.inf), 2 * _APART + 1)
    lasts = np.flatnonzero(gains > -SKIP_PENALTY)
    firsts = lasts = lasts[around[lasts].argmax(axis=1) == _APART]
    for token, nodes in zip(tokens[::-1], graphs[::-1], strict=True):
        firsts = search.token_starts(token, nodes, firsts)
    return Spots(firsts, lasts, gains[lasts])


def best_chain(spots: Sequence[Spots], frames: int) -> list[Found]:
    """The tokens, in order of time and of the list, that gain most together."""
    # Each token that was tried, with the number of the one before it in its best chain.
    tried: list[tuple[Found, int]] = []
    # For each step of time, the best chain of the items so far that has ended by then; and its last token.
    scores, ends = np.zeros(frames // _STEP + 2), np.full(frames // _STEP + 2, -1)
    run_scores, run_ends = scores - RUN_PENALTY, ends
    for item, own in enumerate(spots):
        starts = own.firsts // _STEP + 1
        steps, totals, numbers = [0], [-np.inf], [-1]
        rows = zip(*(each.tolist() for each in (*own, starts, scores[starts], ends[starts])), strict=True)
        for first, last, gain, start, score, previous in rows:
            repeated = bisect_right(steps, start) - 1
            score, previous = max((score, previous), (totals[repeated], numbers[repeated]))
            if score + gain > totals[-1]:
                steps.append(last // _STEP + 1)
                totals.append(score + gain)
                numbers.append(len(tried))
                tried.append((Found(item, first, last, gain), previous))
        counts = np.diff([*steps, len(scores)])
        said = np.repeat(totals, counts), np.repeat(numbers, counts)
        scores, ends = _better(_better(said, (scores - SKIP_PENALTY, ends)), (run_scores, run_ends))
        run_scores, run_ends = _better((run_scores, run_ends), (scores - RUN_PENALTY, ends))
    return list(_chain(tried, ends[-1]))[::-1]


def by_voice(spots: Sequence[Spots], chain: Sequence[Found], evidence: Evidence) -> list[Spots]:
    """The spots, with more gain where the voice is that of the chain's tokens, and less where it is not.

    Prompts mostly come from another person. A linear discriminant tells the tokens from all other speech.
    """
    is_speech, is_token = evidence.posteriors[:, 0] < 0.5, np.zeros(len(evidence), bool)
    is_rest = is_speech.copy()
    for token in chain:
        is_token[token.first : token.last] = token.gain >= _LEAD_OVER_TALK
        is_rest[max(token.first - _OUTSIDE, 0) : token.last + _OUTSIDE] = False
    own, rest = evidence.cepstra[is_speech & is_token], evidence.cepstra[is_rest]
    if min(len(own), len(rest)) < _LEAST_VOICE:
        return list(spots)
    covariance = (np.cov(own.T) + np.cov(rest.T)) / 2 + 1e-6 * np.eye(own.shape[1])
    weights = np.linalg.solve(covariance, own.mean(axis=0) - rest.mean(axis=0))
    ratios = evidence.cepstra @ weights - (own.mean(axis=0) + rest.mean(axis=0)) @ weights / 2
    summed = np.append(0, np.cumsum(VOICE_WEIGHT * np.tanh(ratios / 2) * is_speech))
    bonuses = ((summed[each.lasts] - summed[each.firsts]) / (each.lasts - each.firsts) for each in spots)
    return [each._replace(gains=each.gains + bonus) for each, bonus in zip(spots, bonuses, strict=True)]


def is_close_call(token: Found, spots: Sequence[Spots]) -> bool:
    """Whether other talk, or an item next to it in the list, explains the token's sound nearly as well."""
    for rival in (*spots[max(token.item - 1, 0) : token.item], *spots[token.item + 1 : token.item + 2]):
        shared = np.minimum(rival.lasts, token.last) - np.maximum(rival.firsts, token.first)
        if (rival.gains[2 * shared > token.last - token.first] > token.gain - _LEAD_OVER_ITEMS).any():
            return True
    return token.gain < _LEAD_OVER_TALK


def _better(
    one: tuple[np.ndarray, np.ndarray], other: tuple[np.ndarray, np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    return np.maximum(one[0], other[0]), np.where(one[0] >= other[0], one[1], other[1])


def _chain(tried: Sequence[tuple[Found, int]], number: int) -> Iterator[Found]:
    while number >= 0:
        found, number = tried[number]
        yield found
