"""Which of a recording's groups of tiers is measured, reviewed, exported or taken as the reference.

One order, `_rank`, serves them all, so that the tier which a user checks is the one that reaches the table.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence

from praatseg.core import spans
from praatseg.core.tiers import Interval, IntervalTier, TextGrid, Tier
from praatseg.errors import LabelError
from praatseg.labels.groups import TierGroup, split_name, tier_groups
from praatseg.labels.select import holds_longer_units, is_empty, level_of, phone_name_rank

#: Tiers under different names are versions of one speaker's if they share this much of all their speech.
_SAME_SPEECH = 0.8


class NoPhoneTier(LabelError):
    """The file can be read, but it is not clear that any one tier holds the phones."""


def ranked(groups: Sequence[TierGroup], *, to_review: bool = False) -> list[TierGroup]:
    """The groups, best first. With `to_review`, praatseg's tiers come before a person's own."""
    if len(groups) < 2:
        return list(groups)
    order = sorted(enumerate(groups), key=lambda pair: (*_rank(pair[1], groups, to_review), *_age(*pair)))
    return [group for _, group in order]


def speaker_groups(groups: Sequence[TierGroup], *, to_review: bool = False) -> list[TierGroup]:
    """The best group of each speaker, in the order of `groups`. Without phones, the one best group."""
    best = ranked(groups, to_review=to_review)
    chosen = best[:1]
    for group in best[1:]:
        is_spoken = group.has_phones and isinstance(group.tier, IntervalTier) and group.tier.labelled
        if is_spoken and not any(is_same_speaker(group, other) for other in chosen):
            chosen.append(group)
    return [group for group in groups if group in chosen]


def text_groups(groups: Sequence[TierGroup]) -> list[TierGroup]:
    """Each speaker's tier of utterances or words. A later tier over the same speech is a translation."""
    chosen: list[TierGroup] = []
    for group in groups:
        is_text = not group.made_by and not group.has_phones and holds_longer_units(group.tier)
        if is_text and group.speech and not any(_shares_speech(group, other) for other in chosen):
            chosen.append(group)
    return chosen


def is_same_speaker(one: TierGroup, other: TierGroup) -> bool:
    """Whether two groups are versions of the same speech, so that a table should hold only one of them."""
    # A method cuts all sound, whoever speaks.
    if any(group.made_by == "segment" and not group.source_name for group in (one, other)):
        return True
    if not (one.speech and other.speech) or one.voice.casefold() == other.voice.casefold() != "":
        return True
    if all(_is_named_speaker(group) and not group.stale for group in (one, other)):
        return False
    if one.voice and other.voice and one.words and other.words:
        return _shares_speech(one, other) or _shares_words(one.words, other.words)
    shared = spans.length(spans.intersection(one.speech, other.speech))
    return 2 * shared >= min(spans.length(group.speech) for group in (one, other))


def main_tier(grid: TextGrid) -> Tier:
    """The tier to export where a format holds one. It is never in doubt, so callers say which was taken."""
    return next((group.tier for group in ranked(tier_groups(grid))), None) or grid.tiers[0]


def named_groups(groups: Sequence[TierGroup], name: str) -> list[tuple[TierGroup, Tier]]:
    """The best version of the tier `name`, in any letter case, with the group that it belongs to.

    Where no tier has that name, "words" or "phones" stands for that tier of every named speaker.
    """
    for same in (str, str.casefold):
        found = [(one, tier) for one in ranked(groups) for tier in one.tiers if same(tier.name) == same(name)]
        if found:
            return found[:1]
    if not groups:
        raise LabelError("it has no tiers.")
    speakers = [one for one in speaker_groups(groups) if one.speaker]
    if found := [(one, tier) for one in speakers for tier in one.tiers if split_name(tier.name)[1] == name]:
        return found
    # This raises, with a suggestion, unless the tier is one that belongs to no group.
    tier = groups[0].grid.tier(name)
    return [(TierGroup(grid=groups[0].grid, path=groups[0].path, tier=tier), tier)]


def reference_group(groups: Sequence[TierGroup], *, unchecked: bool = False) -> TierGroup:
    """The group whose phones other tiers are scored against. Raises `NoPhoneTier` where that is in doubt.

    Beside a person's tiers, praatseg's own count only once they are checked, since they would otherwise be
    scored against themselves. `unchecked` lifts that.
    """
    if not groups:
        raise LabelError("it has no tiers.")
    own = [group for group in groups if not group.made_by]
    found = [group for group in groups if group.has_phones]
    if own and not unchecked:
        named = [group for group in own if phone_name_rank(group.tier) is not None]
        found = [group for group in found if group.checked or group in named]
    if not found and len(own) == 1 and not holds_longer_units(own[0].tier):
        found = own
    if best := ranked(found):
        # Copies of one tier in several files, and newer runs of the aligner, leave no doubt.
        first = best[0]
        tied = (one for one in best if _rank(one, found, False) == _rank(first, found, False))
        if all(
            one.name == first.name
            or one.path != first.path
            or (one.made_by == "align" and is_same_speaker(one, first))
            for one in tied
        ):
            return first
    names = dict.fromkeys(tier.name for one in groups for tier in one.tiers if tier is not one.strengths)
    advice = f"Name one with `reference_tier=`: {', '.join(names)}."
    if not found and all(holds_longer_units(group.tier) for group in own or groups):
        tier = (own or groups)[0].tier
        raise NoPhoneTier(
            f"tier '{tier.name}' holds {level_of(tier)}, and no tier of phones was found. {advice}"
        )
    raise NoPhoneTier(f"which tier holds the phones? {advice}")


def reference_of(
    groups: Sequence[TierGroup], name: str | None = None, *, unchecked: bool = False
) -> tuple[TierGroup, Tier]:
    """The tier called `name`, or else that of `reference_group`; and its group."""
    if name is None:
        group = reference_group(groups, unchecked=unchecked)
        return group, group.tier
    found = named_groups(groups, name)
    if len(found) > 1:
        raise NoPhoneTier(
            f"each speaker has such a tier. Name one: {', '.join(tier.name for _, tier in found)}."
        )
    return found[0]


def is_guess(groups: Sequence[TierGroup]) -> bool:
    """Whether `reference_group` had a choice, or took a tier without knowing it for a person's phones."""
    first, *others = groups
    is_unclear = isinstance(first.tier, IntervalTier) and level_of(first.tier) is None
    return bool(others or first.words or first.made_by) or is_unclear


def source_group(group: TierGroup, groups: Sequence[TierGroup]) -> TierGroup | None:
    """The group whose main tier this one was made from, if there is one. The same file is searched first."""
    found = (one for one in groups if one is not group and one.name == group.source_name != "")
    return min(found, key=lambda one: one.path != group.path, default=None)


def _rank(group: TierGroup, groups: Sequence[TierGroup], to_review: bool) -> tuple[object, ...]:
    """Lower is better. A refined group stands just before the one that it was refined from."""
    root, depth = group, 0
    while root.made_by == "refine" and (source := source_group(root, groups)) and depth < len(groups):
        root, depth = source, depth + 1
    name_rank = phone_name_rank(root.tier)
    return (
        is_empty(group.tier) and not group.made_by,
        not group.has_phones,
        group.made_by == "vot",
        not isinstance(group.tier, IntervalTier),
        not group.checked,
        bool(group.stale),
        not (group.edited or root.edited),
        not group.made_by if to_review else bool(root.made_by),
        root.made_by == "segment",
        0 if root.made_by or not root.has_phones else 99 if name_rank is None else name_rank,
        -(root.origin.run if root.origin else 0) if root.made_by == "align" else 0,
        # Without origins, a later run of the aligner is known only by its place in the file.
        -root.grid.tiers.index(root.tier) if root.made_by == "align" and not root.origin else 0,
        -depth,
    )


def _age(place: int, group: TierGroup) -> tuple[int, int]:
    return -(group.origin.run if group.origin else 0), place


def _is_named_speaker(group: TierGroup) -> bool:
    """Whether the name is surely a speaker's, and not that of a version, as in "old phones"."""
    if group.origin:
        return bool(group.origin.speaker)
    return bool(group.speaker and group.words and not group.name.startswith(f"{group.speaker} p"))


def _shares_words(one: IntervalTier, other: IntervalTier) -> bool:
    """Whether most words of the tier that has fewer stand in the other at the same time."""
    fewer, more = sorted((one.labelled, other.labelled), key=len)
    places = (bisect_left(more, (word.start + word.end) / 2, key=lambda each: each.end) for word in fewer)
    same = [
        word for word, n in zip(fewer, places, strict=True) if n < len(more) and _is_same_word(word, more[n])
    ]
    return 2 * len(same) > len(fewer)


def _is_same_word(one: Interval, other: Interval) -> bool:
    return other.start < one.end and one.label.casefold() == other.label.casefold()


def _shares_speech(one: TierGroup, other: TierGroup) -> bool:
    shared = spans.length(spans.intersection(one.speech, other.speech))
    return shared >= _SAME_SPEECH * spans.length(spans.union([*one.speech, *other.speech]))
