"""Keeps praatseg's own uncorrected output out of what it learns from."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from praatseg.core.messages import collect_warnings, listed, warn
from praatseg.corpus.references import LabelledSound
from praatseg.errors import PraatsegError
from praatseg.labels.select import is_method_tier
from praatseg.pipeline.analysis import segment
from praatseg.scoring.details import ROUNDED_TIME

_HOW_TO_MARK = "Mark the corrected files as checked with 'praatseg review', and only those are used."


def keep_corrected(corpus: Sequence[LabelledSound], channel: int | None = None) -> list[LabelledSound]:
    """The files with the best evidence of a person's work. Warns of the rest, and of any doubt.

    Checked files are best. Without marks, the user's own tiers and those that are known to be
    corrected come next, and last those that are known to be as they were written.
    """
    if checked := [one for one in corpus if one.checked]:
        _warn_left_out(corpus, checked, "are not marked as checked")
        return checked
    kept = [one for one in corpus if _shows_work(one)]
    kept = kept or [one for one in corpus if _may_be_corrected(one, channel)]
    names = listed(dict.fromkeys(one.tier.name for one in kept or corpus if one.made_by), quote=True)
    if not kept:
        warn(
            f"Tier {names} is praatseg's own output, and no boundary in it has been corrected, so it teaches "
            f"nothing new. Correct some files first. {_HOW_TO_MARK}"
        )
        return list(corpus)
    _warn_left_out(corpus, kept, "hold praatseg's own output, with no sign of correction")
    if names:
        warn(
            f"Tier {names} is praatseg's own output, and no file is marked as checked. It is taken as "
            f"corrected throughout {len(kept)} of {len(corpus)} files. {_HOW_TO_MARK}"
        )
    return kept


def _shows_work(labelled: LabelledSound) -> bool:
    """Without an origin, a tier shows corrections by having moved off its strength points."""
    if labelled.edited is not None:
        return labelled.edited
    if labelled.strengths is None:
        return not labelled.made_by
    return not _same_times(labelled.tier.boundaries, labelled.strengths.boundaries)


def _may_be_corrected(labelled: LabelledSound, channel: int | None) -> bool:
    """With neither an origin nor strengths, segmenting again tells, at least for the default settings."""
    if labelled.edited is not None or labelled.strengths is not None:
        return False
    if not is_method_tier(labelled.tier.name):
        return True
    try:
        with collect_warnings():
            again = segment(labelled.sound, labelled.tier.name, channel=channel, curves=False)
    except (PraatsegError, MemoryError):  # reported when the examples are read
        return True
    return not _same_times(labelled.tier.boundaries, again.boundaries.tolist())


def _same_times(first: Sequence[float], second: Sequence[float]) -> bool:
    return len(first) == len(second) and np.allclose(first, second, rtol=0, atol=ROUNDED_TIME)


def _warn_left_out(corpus: Sequence[LabelledSound], kept: Sequence[LabelledSound], reason: str) -> None:
    used = set(map(id, kept))
    if names := [one.name for one in corpus if id(one) not in used]:
        warn(f"Files that {reason} are left out: {listed(names)}.")
