"""The role of each tier of a TextGrid: whose it is, which tiers belong with it, and what became of it.

For praatseg's tiers these are facts from their origin. For all others, `_guessed_group` alone guesses them.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from praatseg.core.messages import shown
from praatseg.core.spans import Span
from praatseg.core.tiers import METHOD_NAMES, IntervalTier, TextGrid, Tier
from praatseg.labels.checked import checked_names, is_auxiliary, strength_tier
from praatseg.labels.origins import (
    NO_ORIGINS,
    Origin,
    Origins,
    is_as_made,
    labels_fingerprint,
    read_origins,
    tier_fingerprint,
)
from praatseg.labels.select import holds_longer_units, is_empty, level_of, phone_name_rank, speech_spans

#: The first word of the aligner's tiers' names, unless the user or a speaker gives another.
ALIGNED = "aligned"
VOICE_ONSET = "voice onset"
_REFINED = " refined"
#: A tier's role ends its name, as in "Ann phones" or "Ann - words", or opens it, as in ELAN's "words@Ann".
_ROLES = r"(?P<role>phones?|phonemes?|segments?|words?|utterances?)"
_ROLE_LAST = re.compile(rf"(?:(?P<owner>.*?)(?: ?[-–_:.] ?| ))?{_ROLES}(?P<rest>(?: refined)*)", re.I | re.S)
_ROLE_FIRST = re.compile(rf"{_ROLES}(?: ?[-–_@:] ?)(?P<owner>.+?)(?P<rest>(?: refined)*)", re.I | re.S)
#: In Praat a second run numbers its tiers, as in "aligned phones 2".
_NUMBERED = re.compile(r"(.*?)( \d+)?", re.S)


@dataclass(frozen=True, kw_only=True, eq=False)
class TierGroup:
    """One version of one speaker's tiers. A tier that belongs with no other is a group of its own."""

    grid: TextGrid = field(repr=False)
    #: The label file; None for a TextGrid in memory.
    path: Path | None = None
    #: The main tier. It holds the phones if `has_phones`, and else words, utterances or anything else.
    tier: Tier
    has_phones: bool = False
    #: Blank if nothing says whose the tiers are.
    speaker: str = ""
    #: The channel that was aligned, counted from 1; None for all of them.
    channel: int | None = None
    #: The tier that this group was made from, if the same file has it.
    text: IntervalTier | None = None
    words: IntervalTier | None = None
    strengths: Tier | None = None
    doubts: IntervalTier | None = None
    #: The rest of what was made with the main tier, such as its stress marks or a word list's glosses.
    others: tuple[Tier, ...] = ()
    origin: Origin | None = field(default=None, repr=False)
    #: "segment", "align", "refine" or "vot"; blank for a person. Without an origin, the name suggests it.
    made_by: str = ""
    #: A person has marked the main tier as checked.
    checked: bool = False
    #: The tiers are a person's, copied into an output file from the TextGrid beside the sound.
    is_copy: bool = False
    #: A time or a label is known to differ from what praatseg wrote.
    edited: bool = False
    #: The inputs that have changed since, in words. `batch.staleness` adds those outside this file.
    stale: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.tier.name

    @property
    def phones(self) -> Tier | None:
        return self.tier if self.has_phones else None

    @property
    def tiers(self) -> tuple[Tier, ...]:
        """All that belong to the group. The tier that it was made from does not."""
        every = (self.words, self.tier, self.strengths, *self.others, self.doubts)
        return tuple(tier for tier in every if tier is not None)

    @cached_property
    def speech(self) -> list[Span]:
        return speech_spans(self.tier)

    @property
    def voice(self) -> str:
        """Whose the group is, or else the name of the tier that its text came from."""
        return self.speaker or (self.source_name if self.made_by in ("align", "segment") else "")

    @property
    def source_name(self) -> str:
        """The name of the tier that this group was made from; blank if there is none."""
        if self.origin:
            return self.origin.source_tier
        return _stem(self.name)[: -len(_REFINED)] if self.made_by == "refine" else ""


def tier_name(owner: str | None, role: str) -> str:
    """The name of the aligner's tier of "words", "phones" or "doubts", for a speaker or a `tier_name=`."""
    return f"{owner or ALIGNED} {role}"


def is_doubts(name: str) -> bool:
    """Of the tiers of a group, whether this one holds the doubts."""
    return name.endswith(" doubts")


def refined_name(name: str) -> str:
    """The name of the tier that refining makes of the tier `name`."""
    return name + _REFINED


def split_name(name: str) -> tuple[str, str]:
    """The owner and the role that a tier's name gives. Either may be blank.

    >>> split_name("Ann - phones"), split_name("words@Bob"), split_name("aligned words"), split_name("Ann")
    (('Ann', 'phones'), ('Bob', 'words'), ('', 'words'), ('', ''))
    """
    match = _match_role(name)
    owner = (match and match["owner"]) or ""
    return "" if owner.casefold() == ALIGNED else owner, match["role"].casefold() if match else ""


def content_tiers(grid: TextGrid) -> list[Tier]:
    """All tiers but those that describe the others, such as strengths and the record of what is checked."""
    return [tier for tier in grid.tiers if not is_auxiliary(tier, grid)]


def tier_groups(grid: TextGrid, origins: Origins = NO_ORIGINS, path: Path | None = None) -> list[TierGroup]:
    """The groups of a grid, in the order of their main tiers. Each content tier is in exactly one."""
    free, groups = content_tiers(grid), []

    def claim(group: TierGroup) -> None:
        groups.append(group)
        free[:] = [tier for tier in free if not any(tier is member for member in group.tiers)]

    for origin in origins.groups.values():
        if (main := _named(free, origin.name)) is not None:
            claim(_recorded_group(grid, main, _closest_origin(origin, free), free))
    # Phones go first, because they claim the words that belong with them.
    for tier, level in sorted(((one, _level(one)) for one in free), key=lambda pair: pair[1] != "phones"):
        if any(tier is one for one in free):
            group = _guessed_group(grid, tier, level, free)
            copied = [(origins.copies.get(one.name), one) for one in group.tiers]
            edited = any(was and was != tier_fingerprint(one) for was, one in copied)
            claim(replace(group, edited=edited, is_copy=tier.name in origins.copies))
    marked, places = checked_names(grid), {id(tier): place for place, tier in enumerate(grid.tiers)}
    groups.sort(key=lambda group: places[id(group.tier)])
    for number, group in enumerate(groups):
        # A tier of the source's name is the source only if it is not a namesake from another file.
        is_here = not (group.origin and group.origin.source_file) or group.source_name in origins.copies
        text = _named(grid.tiers, group.source_name) if group.source_name and is_here else None
        is_stale = text and group.origin and labels_fingerprint(text) != group.origin.inputs.get("text")
        groups[number] = replace(
            group,
            path=path,
            checked=group.name in marked,
            strengths=strength_tier(grid, group.name),
            text=text,
            stale=(f"the tier {shown(group.source_name)}",) if is_stale else (),
        )
    return groups


def file_groups(grid: TextGrid, path: Path | None) -> list[TierGroup]:
    """The groups of a grid that was read from `path`, by the origins that are stored beside that file."""
    return tier_groups(grid, read_origins(path) if path else NO_ORIGINS, path)


def _closest_origin(origin: Origin, tiers: list[Tier]) -> Origin:
    """The earlier origin if the tiers are more like its own: an old copy was then saved over the new one."""

    def likeness(candidate: Origin) -> int:
        pairs = ((now, candidate.tier(now.name)) for now in tiers)
        return sum(len(set(now.items).intersection(made.items)) for now, made in pairs if made)

    return origin.earlier if origin.earlier and likeness(origin.earlier) > likeness(origin) else origin


def _recorded_group(grid: TextGrid, tier: IntervalTier, origin: Origin, free: list[Tier]) -> TierGroup:
    by_name = {one.name: one for one in reversed(free)}
    pairs = [(by_name[made.name], made) for made in origin.tiers if made.name in by_name]
    others = [now for now, _ in pairs if now is not tier]
    doubts = _named(others, next((one.name for one in others if is_doubts(one.name)), tier.name))
    # The aligner writes the words before the phones.
    words = _named(others, origin.tiers[0].name) if others else None
    return TierGroup(
        grid=grid,
        tier=tier,
        has_phones=origin.command != "vot",
        speaker=origin.speaker or split_name(tier.name)[0],
        channel=origin.channel,
        words=words,
        doubts=doubts,
        others=tuple(one for one in others if one is not words and one is not doubts),
        origin=origin,
        made_by=origin.command,
        edited=not all(is_as_made(now, made) for now, made in pairs),
    )


def _guessed_group(grid: TextGrid, tier: Tier, level: str | None, free: list[Tier]) -> TierGroup:
    """The group of a tier without an origin, by the names that praatseg, MFA, FAVE and ELAN's users give."""
    owner, role = split_name(tier.name)
    made_by = _guessed_command(tier, grid)
    if level == "vot":
        owner = _stem(tier.name)[: -len(VOICE_ONSET)].strip()
    if level != "phones" and (made_by in ("", "vot") or level is not None):
        return TierGroup(grid=grid, tier=tier, speaker=owner, made_by=made_by)
    # An empty tier is a template, so the words beside it stand alone.
    relatives = dict(_relatives(tier, free)) if role and not is_empty(tier) else {}
    words, doubts = (
        next((one for one in map(relatives.get, roles) if isinstance(one, IntervalTier)), None)
        for roles in (("words", "word"), ("doubts",))
    )
    if not role and not made_by:
        # FAVE's early versions call the two tiers by the speaker's name alone, with the phones first.
        words = _named([one for one in free if one is not tier and level_of(one) == "words"], tier.name)
        owner = tier.name if words else ""
    return TierGroup(
        grid=grid,
        tier=tier,
        has_phones=True,
        speaker=owner,
        words=words,
        doubts=doubts,
        others=tuple(relatives[role] for role in ("stress", "items") if role in relatives),
        made_by=made_by,
    )


def _level(tier: Tier) -> str | None:
    """As `level_of`. An empty tier is a template, whatever its name."""
    stem = _stem(tier.name).casefold()
    if stem == VOICE_ONSET or stem.endswith(f" {VOICE_ONSET}"):
        return "vot"
    if stem in METHOD_NAMES or (phone_name_rank(tier) is not None and not holds_longer_units(tier)):
        return "phones"
    return None if is_empty(tier) else level_of(tier)


def _guessed_command(tier: Tier, grid: TextGrid) -> str:
    stem = _stem(tier.name).casefold()
    if stem in METHOD_NAMES:
        return "segment"
    if stem.endswith(_REFINED):
        return "refine"
    if stem in (tier_name(None, "words"), tier_name(None, "phones")):
        return "align"
    if stem == VOICE_ONSET or stem.endswith(f" {VOICE_ONSET}"):
        return "vot"
    if strength_tier(grid, tier.name) is None:
        return ""
    # Only praatseg writes strengths. Its methods give no labels, or else one of four broad classes.
    return "segment" if {item.label for item in tier.items} <= {"", *"VNFS"} else "align"


def _relatives(tier: Tier, free: list[Tier]) -> Iterator[tuple[str, Tier]]:
    """The tiers whose names differ from this one's in the role alone, by their role."""
    match = _match_role(tier.name)
    assert match is not None
    before, after = _stem(tier.name)[: match.start("role")], _stem(tier.name)[match.end("role") :]
    for other in reversed(free):
        stem = _stem(other.name)
        is_same_run = other.name[len(stem) :] == tier.name[len(_stem(tier.name)) :]
        if is_same_run and stem.startswith(before) and stem.endswith(after):
            yield stem[len(before) : len(stem) - len(after)].casefold(), other


def _match_role(name: str) -> re.Match[str] | None:
    return _ROLE_LAST.fullmatch(_stem(name)) or _ROLE_FIRST.fullmatch(_stem(name))


def _stem(name: str) -> str:
    match = _NUMBERED.fullmatch(name)
    assert match is not None
    return match[1]


def _named(tiers: list[Tier] | tuple[Tier, ...], name: str) -> IntervalTier | None:
    return next((tier for tier in tiers if tier.name == name and isinstance(tier, IntervalTier)), None)
