"""Where Jump and Next doubtful go: to each doubt, and then to each doubtful boundary after the cursor.

Mending a doubt takes the cursor to other tiers and times, so the last visit is remembered between clicks.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from praatseg.api.editing import TierGroup, Visit, visits
from praatseg.core.messages import shown
from praatseg.core.tiers import SAME_TIME, Tier
from praatseg.plugin.memory import Progress

_NOUNS = {"doubt": "Doubt", "boundary": "Doubtful boundary", "stop": "Stop"}
#: The most seconds that the editor shows around a place. A burst needs a closer look than a boundary.
_VIEW, _STOP_VIEW = 1.5, 0.4


class Jump(NamedTuple):
    #: The cells that @goToAnswer in praat_scripts/parts/doubtful.praat reads.
    cells: dict[str, object]
    progress: Progress


def jump(group: TierGroup, last: Progress, cursor: float, selected: Tier | None) -> Jump:
    """The next place. With the tier of doubts selected, it is the doubt after the cursor if there is one."""
    every, view = visits(group), _STOP_VIEW if group.made_by == "vot" else _VIEW
    if selected is not None and selected is group.doubts:
        last = Progress("doubt", (cursor + SAME_TIME,))
    visit = next((one for one in every if _is_due(one, last, cursor)), None)
    if visit is None:
        number = group.grid.tiers.index(group.tier) + 1
        cells = {"tier": number, "time": "", "end": "", "view": view, "status": _nothing_left(group, every)}
        return Jump(cells, last if last.kind == "stop" else Progress("boundary"))
    alike = [one for one in every if one.kind == visit.kind]
    count = f"{_NOUNS[visit.kind]} {alike.index(visit) + 1} of {len(alike)}"
    status = f"{count}: {shown(visit.label)}." if visit.label else f"{count} on tier {shown(visit.tier)}."
    number = group.grid.names.index(visit.tier) + 1
    cells = {"tier": number, "time": visit.start, "end": visit.end, "view": view, "status": status}
    return Jump(cells, Progress(visit.kind, visit.rank))


def _is_due(visit: Visit, last: Progress, cursor: float) -> bool:
    if visit.kind == "boundary":
        return visit.start > (-math.inf if last.kind == "doubt" else cursor + SAME_TIME)
    return last.kind in ("", visit.kind) and visit.rank > tuple(last.rank)


def _nothing_left(group: TierGroup, every: Sequence[Visit]) -> str:
    name = shown(group.name)
    if group.made_by == "vot":
        return f"No more stops on tier {name}."
    if every:
        return f"No more doubtful boundaries on tier {name}."
    if group.strengths:
        return f"No boundary is doubtful on tier {name}."
    return f"Tier {name} has no strength tier to show doubt."
