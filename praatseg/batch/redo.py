"""The one rule for what a run does with tiers that exist: make them again, mend them, or keep them."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Literal, NamedTuple

from praatseg.core.messages import shown
from praatseg.labels.groups import TierGroup
from praatseg.labels.origins import Origin

#: Inputs that reach the tiers only through the words and pronunciations that are read from the text.
_READING = {"text", "reading", "dictionary"}
HOW_TO_GO_ON = "Replace it with `overwrite=True`. Or add another with `tier_name=`."


class Step(NamedTuple):
    """What is to be done for one group of tiers."""

    #: - "make": compute the tiers, and put them in the place of any old ones.
    #: - "mend": align only the words that differ, and leave the rest as the user has it.
    #: - "compare": compute the tiers, and take them only if the main tier turns out the same.
    #: - "read": the text has to be read into words before anything can be said.
    #: - "record": an input changed in a way that makes no difference, so only the origin is rewritten.
    action: Literal["make", "mend", "compare", "read", "record", "keep"]
    origin: Origin
    old: TierGroup | None = None
    #: Whether the tiers get a strength tier.
    points: bool = False
    #: Why the old tiers stay, to follow the file's name.
    reason: str = ""
    #: The old tiers stay although they no longer fit their inputs.
    is_warning: bool = False

    @property
    def is_work(self) -> bool:
        return self.action in ("make", "mend", "compare", "read")


def next_step(wanted: Origin, old: TierGroup | None, *, overwrite: bool, points: bool) -> Step:
    """Compare how a group is about to be made with how its `old` namesake was."""
    if old is None:
        return Step("make", wanted, points=points)

    def keep(reason: str, is_warning: bool = False) -> Step:
        text = f"kept its tier {shown(old.name)}, which {reason}"
        if wanted.command == "vot":  # its tier has a fixed name
            text = re.sub(r" (?:Or add|Add) another with `tier_name=`\.", "", text)
        return Step("keep", wanted, old, points, text, is_warning)

    origin = old.origin if old.origin and old.origin.command == wanted.command else None
    changed = _changed_inputs(wanted, origin) if origin else set()
    # A new dictionary, or a mended comma, leaves most files' words as they were.
    has_same_words = origin is not None and wanted.script is not None and wanted.script == origin.script
    is_unread = origin is not None and origin.script is not None and wanted.script is None
    rests: Literal["record", "keep"] = (
        "record" if has_same_words and changed & (_READING | {"times"}) else "keep"
    )
    changed -= _READING if has_same_words else set()
    if old.checked:
        if changed & _READING and is_unread:
            return Step("read", wanted, old)
        if "sound" in changed or changed & _READING:
            what = "its sound" if "sound" in changed else "its text" if wanted.script else "its source"
            advice = "To redo it, take its checked mark off and run this again."
            return keep(f"is marked as checked, although {what} has changed. {advice}", True)
        return keep("is marked as checked. Add another with `tier_name=`.")._replace(action=rests)
    if overwrite:
        return Step("make", wanted, old, points)
    has_points = old.strengths is not None
    if origin is None:
        kept = keep(f"may hold corrections. {HOW_TO_GO_ON}")
        return kept._replace(action="compare") if points and not has_points else kept
    if not old.edited and (changed or (points and not has_points)):
        return Step("make", wanted, old, points or has_points)
    if "sound" in changed:
        return keep(f"holds corrections, although its sound has changed. {HOW_TO_GO_ON}", True)
    if changed & _READING:
        if origin.script is not None and old.words is not None:
            return Step("mend", wanted, old, has_points)
        return keep(f"holds corrections, although what it was made from has changed. {HOW_TO_GO_ON}", True)
    state = "holds corrections" if old.edited else "is up to date"
    return keep(f"{state}. {HOW_TO_GO_ON}")._replace(action=rests)


def with_same_words(old: Origin, wanted: Origin) -> Origin:
    """The origin of tiers that stay, now that a changed text or dictionary has given the same words."""
    inputs = {name: value for name, value in old.inputs.items() if name not in _READING}
    inputs |= {name: value for name, value in wanted.inputs.items() if name in (*_READING, "times")}
    sourced = replace(old, source_tier=wanted.source_tier, source_file=wanted.source_file)
    return replace(sourced, inputs=inputs, settings=wanted.settings).with_network(
        old.settings.get("network", "")
    )


def _changed_inputs(wanted: Origin, old: Origin) -> set[str]:
    return {name for name in {*wanted.inputs, *old.inputs} if wanted.inputs.get(name) != old.inputs.get(name)}
