"""Divides a recording's transcript among its speakers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise

from praatseg.core.messages import shown
from praatseg.core.namesakes import folded
from praatseg.errors import LabelError
from praatseg.labels.groups import ALIGNED
from praatseg.labels.origins import items_fingerprint
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.speakers import as_one_speaker

#: Seconds. Transcribers' times often cross by this much where nobody talks at once.
_SLIGHT_OVERLAP = 0.1
_LONGEST_NAME = 100


def speaker_names(utterances: Iterable[Utterance]) -> list[str]:
    """In the order in which they first speak."""
    return list(dict.fromkeys(each.speaker for each in utterances if each.speaker))


def talk_at_once(utterances: Sequence[Utterance]) -> bool:
    """Whether two speakers' exact times overlap, so that one tier cannot hold them both."""
    exact = sorted(
        (one for one in utterances if one.is_timed and one.times == "exact"), key=lambda one: one.start
    )
    is_crossed = any(one.end - other.start > _SLIGHT_OVERLAP for one, other in pairwise(exact))
    return is_crossed and len(speaker_names(exact)) > 1


def check_speakers(utterances: Sequence[Utterance], place: object) -> None:
    """Raise `LabelError` unless each utterance has a speaker whose name can head a tier."""
    if nameless := next((each for each in utterances if not each.speaker.strip()), None):
        raise LabelError(f"{place}: {shown(nameless.text)} has no speaker. Give it a name, as the rest has.")
    check_names(speaker_names(utterances), place)


def check_names(names: Sequence[str], place: object) -> None:
    seen: dict[str, str] = {}
    for name in names:
        key = " ".join(folded(name).split())
        if key in seen:
            raise LabelError(
                f"{place}: the speakers {shown(seen[key])} and {shown(name)} have the same name. "
                "Spell it one way if they are one person, and else rename one."
            )
        if not name.isprintable() or len(name) > _LONGEST_NAME or key in ("", ALIGNED):
            raise LabelError(
                f"{place}: {shown(name)} cannot be a speaker's name, which heads a tier. Change it."
            )
        seen[key] = name


def speakers_part(utterances: Sequence[Utterance], speaker: str) -> list[Utterance]:
    """What one speaker says, or for a blank name what all say, as utterances that one tier can hold."""
    if not speaker:
        return _without_overlaps(as_one_speaker(utterances))
    turns = (
        as_one_speaker(list(own))
        for name, own in groupby(utterances, lambda one: one.speaker)
        if name == speaker
    )
    return _without_overlaps([each for turn in turns for each in turn])


def text_fingerprint(utterances: Iterable[Utterance]) -> str:
    return items_fingerprint((each.start, each.end, each.text) for each in utterances)


def _without_overlaps(utterances: list[Utterance]) -> list[Utterance]:
    """Where two exact utterances cross, they meet half way; one that lies inside another joins it."""
    if not all(each.is_timed and each.times == "exact" for each in utterances):
        return utterances
    result: list[Utterance] = []
    for each in sorted(utterances, key=lambda one: one.start):
        if result and each.end <= result[-1].end:
            each = result[-1]._replace(text=f"{result.pop().text}\n{each.text}")
        elif result and each.start < result[-1].end:
            middle = (max(each.start, result[-1].start) + result[-1].end) / 2
            result[-1], each = result[-1]._replace(end=middle), each._replace(start=middle)
        result.append(each)
    return result
