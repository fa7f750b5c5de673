"""Turns utterances into passages. Those whose times are only hints are searched together, as one text."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from praatseg.alignment.result import Passage
from praatseg.core.spans import Span
from praatseg.labels.utterances import Utterance
from praatseg.phonetics.transcript import Word

#: Seconds. Words are looked for so far from their hints, so a longer stretch with no hint is never searched.
MARGIN = 30.0
#: Seconds. An utterance that ends so long before the one above it starts was said earlier.
_OUT_OF_ORDER = 1.0
Read = tuple[Utterance, Sequence[Word]]


def passages_of(read: Sequence[Read]) -> list[Passage]:
    """In order of time. `read` has each utterance with its words, in the order of the transcript."""
    hinted = [each for each in read if each[0].times == "hint"]
    exact = [Passage(each.start, each.end, words) for each, words in read if each.times != "hint"]
    exact.sort(key=lambda passage: passage.start)
    # Hinted words must stay out of the exact passages, so each belongs to one of the rooms between those.
    middles = [(each.start + each.end) / 2 for each in exact]
    rooms: dict[int, list[Read]] = {}
    for each in _in_spoken_order(hinted):
        rooms.setdefault(bisect_left(middles, each[0].start), []).append(each)
    ends, starts = [-math.inf, *(each.end for each in exact)], [*(each.start for each in exact), math.inf]
    joined = [passage for n, own in rooms.items() for passage in _joined(own, ends[n], starts[n])]
    return sorted(exact + joined, key=lambda passage: passage.start)


def _in_spoken_order(hinted: Sequence[Read]) -> list[Read]:
    """The transcript's order is trusted over small disorders in its times."""
    keys, latest = [], -math.inf
    for utterance, _ in hinted:
        is_earlier = utterance.end < latest - _OUT_OF_ORDER
        latest = utterance.start if is_earlier else max(latest, utterance.start)
        keys.append(latest)
    return [hinted[number] for number in sorted(range(len(hinted)), key=keys.__getitem__)]


def _joined(hinted: Sequence[Read], earliest: float, latest: float) -> Iterator[Passage]:
    starts = [utterance.start for utterance, _ in hinted]
    for number in reversed(range(len(starts) - 1)):
        starts[number] = min(starts[number : number + 2])
    words: list[Word] = []
    hints: list[Span] = []
    first, reached = starts[0], -math.inf
    for (utterance, own), following in zip(hinted, [*starts[1:], math.inf], strict=True):
        words += own
        hints += [(utterance.start, utterance.end)] * len(own)
        reached = max(reached, utterance.end)
        if following == math.inf or following > reached + 2 * MARGIN:
            yield Passage(max(first - MARGIN, earliest), min(reached + MARGIN, latest), words, hints=hints)
            words, hints, first = [], [], following
