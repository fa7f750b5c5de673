"""The order of a transcript's utterances, and times for those that have none where others have."""

import math
from collections.abc import Sequence

from praatseg.labels.utterances import Utterance


def in_spoken_order(utterances: Sequence[Utterance]) -> list[Utterance]:
    """By their times if all are exact. Rough times say less about the order than the file does."""
    if any(one.times == "hint" for one in utterances):
        return list(utterances)
    return sorted(utterances, key=lambda one: one.start)


def fill_times(utterances: Sequence[Utterance]) -> list[Utterance]:
    """Puts each utterance that lacks a time between its neighbours in the file, as a hint.

    The first may still start at minus infinity, and the last end at infinity.
    """
    if len(utterances) < 2 or not any(one.is_timed for one in utterances):
        return list(utterances)
    starts, floor = [], -math.inf
    for one in utterances:
        starts.append(one.start if math.isfinite(one.start) else floor)
        floor = one.end if math.isfinite(one.end) else starts[-1]
    filled, ceiling = [], math.inf
    for one, start in zip(reversed(utterances), reversed(starts), strict=True):
        if math.isfinite(one.start) and math.isfinite(one.end):
            filled.append(one)
        else:
            end = one.end if math.isfinite(one.end) else ceiling
            # Neighbours that touch or overlap leave no gap, so it lies round the place where they meet.
            if end <= start:
                start, end = (start, start + 1) if math.isfinite(one.start) else (max(end - 1, 0), start + 1)
            filled.append(one._replace(start=start, end=end, times="hint"))
        if math.isfinite(one.start):
            ceiling = one.start
        elif math.isfinite(one.end):
            ceiling = one.end
    return filled[::-1]
