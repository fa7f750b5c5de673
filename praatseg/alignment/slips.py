"""Tidies a path that has gaps, skips and comments."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from praatseg.alignment.acoustic import COMMENT, GAP, PAUSE, FrameScores
from praatseg.alignment.durations import speaking_rate, usual_frames
from praatseg.alignment.search import Search
from praatseg.alignment.token_search import Segment
from praatseg.alignment.tokens import Token

#: Skipped words are put into a gap if neither is more than so many times as long as the other, give or take
#: so many frames.
_MOST_STRETCH, _SLACK = 3.0, 10
#: Frames, by the phones of the text. A larger search would take too much memory.
_LARGEST_SEARCH = 4_000_000
#: The most phones that may have matched by chance.
_MOST_BY_CHANCE = 4
#: Frames of sound that a comment needs.
_LEAST_SOUNDING = 8
#: A frame sounds if it is so far up the range of levels: where the network hears speech, and where it does
#: not. It takes a laugh or a cough for silence.
_SOUNDING_LEVELS = (0.1, 0.35)


def tidied(path: Sequence[Segment], tokens: Sequence[Token], search: Search) -> list[Segment]:
    """`tokens` are all that the path has said or skipped."""
    return [
        part
        for segment in _with_wrong_words(path, tokens, search)
        for part in (_trimmed(segment, tokens, search.scores) if segment.key == COMMENT else [segment])
    ]


def _with_wrong_words(path: Sequence[Segment], tokens: Sequence[Token], search: Search) -> Iterator[Segment]:
    """Where words were skipped at a gap of about their length, they take the gap.

    They may be wrong, or only hard to hear. Either way they are doubted, and spoil nothing beside them.
    """
    for before, after in pairwise([-1, *_settled(path, tokens), len(path)]):
        if between := path[before + 1 : after]:
            first = path[before].token + 1 if before >= 0 else 0
            skipped = tokens[first : path[after].token if after < len(path) else len(tokens)]
            yield from _forced(skipped, first, between, search) or between
        yield from path[after : after + 1]


def _settled(path: Sequence[Segment], tokens: Sequence[Token]) -> list[int]:
    """The places of the path's phones, but for those few that lie between a skip and a gap.

    Such a short word has mostly matched by chance, and keeps the skipped words from their sound.
    """
    runs: list[list[int]] = [[]]
    # What stands before each run, and after the last.
    detours: list[set[str]] = [set()]
    reached = 0
    for number, segment in enumerate([*path, Segment(PAUSE, 0, 0, len(tokens))]):
        is_skip = any(token.size for token in tokens[reached : max(segment.token, 0)])
        if is_skip or segment.key == GAP:
            if runs[-1]:
                runs.append([])
                detours.append(set())
            detours[-1].add("skip" if is_skip else GAP)
        if segment.token >= 0 and number < len(path):
            runs[-1].append(number)
            reached = segment.token + 1
    return [
        number
        for run, (left, right) in zip(runs, pairwise([*detours, set()]), strict=True)
        if len(run) > _MOST_BY_CHANCE
        or not (("skip" in left and right == {GAP}) or (left == {GAP} and "skip" in right))
        for number in run
    ]


def _forced(tokens: Sequence[Token], number: int, gap: Sequence[Segment], search: Search) -> list[Segment]:
    """The tokens in the gap, or nothing if they do not belong there. `number` is that of the first."""
    first, last, phones = gap[0].first, gap[-1].last, sum(token.size for token in tokens)
    if not phones or all(each.key != GAP for each in gap) or phones * (last - first) > _LARGEST_SEARCH:
        return []
    speech = search.scores.speech[first:last].sum(keepdims=True)
    usual = usual_frames(key for token in tokens if token.size for key in token.variants[0])
    expected = usual * np.exp(search.rate)
    if max(speech[0], expected) > _MOST_STRETCH * min(speech[0], expected) + _SLACK:
        return []
    inside = Search(
        search.scores.cut(first, last), speaking_rate(speech, np.log([usual])), search.offset + first
    )
    return [
        each._replace(
            is_forced=True,
            first=first + each.first,
            last=first + each.last,
            token=each.token + number * (each.token >= 0),
        )
        for each in inside.best_path(tokens)
    ]


def _trimmed(comment: Segment, tokens: Sequence[Token], scores: FrameScores) -> list[Segment]:
    """A comment or an unknown word without the silence at its ends. A comment on silence becomes a pause."""
    levels, own = scores.evidence.cepstra[:, 0], slice(comment.first, comment.last)
    quiet, loud = np.percentile(levels, [5, 95])
    is_sounding = levels[own] > quiet + np.where(scores.speech[own] > 0.5, *_SOUNDING_LEVELS) * (loud - quiet)
    sounding = (comment.first + np.flatnonzero(is_sounding)).tolist()
    if len(sounding) < _LEAST_SOUNDING:
        return [comment if tokens[comment.token].size else Segment(PAUSE, comment.first, comment.last)]
    # A comment fits silence as well as a pause does, so priors keep the edges between them in place.
    parts = (
        Segment(PAUSE, comment.first, sounding[0], prior=sounding[0]),
        comment._replace(first=sounding[0], last=sounding[-1] + 1, prior=sounding[-1] + 1),
        Segment(PAUSE, sounding[-1] + 1, comment.last),
    )
    return [part for part in parts if part.last > part.first]
