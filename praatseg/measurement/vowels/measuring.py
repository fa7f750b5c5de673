"""From a tier's labels to its vowels' formants, in two steps: for each recording, and then for the corpus."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from praatseg.core.messages import listed, warn
from praatseg.core.tiers import Interval, IntervalTier, Tier
from praatseg.errors import LabelError
from praatseg.measurement.family import Reading, Take, Token
from praatseg.measurement.segments import PAUSE, UNKNOWN, Segment, parse_labels, read_segments
from praatseg.measurement.vowels.candidates import Candidates, find_candidates, tracks_at
from praatseg.measurement.vowels.choosing import Vowel, choose
from praatseg.measurement.vowels.corrections import CORRECTIONS_TIER, EXCLUDED, Correction, read_corrections

#: Seconds about its midpoint. The formants of a consonant or a word have no smooth track to follow.
_CONSONANT_STRETCH = 0.03
_TELEPHONE_TOP = 4000.0


class Evidence(NamedTuple):
    #: None if the vowel cannot be measured, or is excluded.
    candidates: Candidates | None
    segment: Segment
    correction: Correction | None


def vowel_segments(
    tier: IntervalTier, words: IntervalTier | None = None, marks: Tier | None = None, named: str = ""
) -> list[Segment]:
    """As `read_segments`. The vowels are the labels `named`, if any are; and on a tier of vowels, all."""
    segments, wanted = read_segments(tier, words, marks), parse_labels(named)
    if not wanted and "vowel" not in re.split(r"[\W\d_]+", tier.name.casefold().replace("vowels", "vowel")):
        return segments
    return [
        one._replace(kind="vowel" if not wanted or {one.base, interval.label.strip()} & wanted else "other")
        if one.kind != PAUSE or wanted
        else one
        for one, interval in zip(segments, tier.labelled, strict=True)
    ]


def read_vowels(take: Take, *, with_consonants: bool = False) -> dict[int, Reading]:
    """A reading for each vowel, with `Evidence` and no formants yet."""
    subject = take.subject
    assert isinstance(subject.tier, IntervalTier)
    segments = vowel_segments(subject.tier, subject.words, subject.stress, take.settings["vowel_labels"])
    corrections = _corrections(take, segments)
    vowels = {index: one for index, one in enumerate(take.intervals) if segments[index].kind == "vowel"}
    found = dict(zip(vowels, find_candidates(take.source, list(vowels.values()), take.progress), strict=True))
    if with_consonants:
        rest = {
            index: _about_midpoint(one) for index, one in enumerate(take.intervals) if index not in vowels
        }
        found |= zip(rest, find_candidates(take.source, list(rest.values())), strict=True)
    readings = {}
    for index, candidates in found.items():
        correction = corrections.get(index)
        if correction == EXCLUDED or isinstance(candidates, str):
            reason = "excluded by hand" if correction == EXCLUDED else str(candidates)
            readings[index] = Reading({}, reason, Evidence(None, segments[index], correction))
        else:
            readings[index] = Reading(evidence=Evidence(candidates, segments[index], correction))
    if not with_consonants and (unknown := sorted({one.base for one in segments if one.kind == UNKNOWN})):
        warn(
            f"praatseg cannot read {listed(unknown, 6, quote=True)} as phones, so they have no rows. "
            "If some are vowels, name all your vowels with `vowel_labels=`."
        )
    return readings


def fill_formants(tokens: Sequence[Token], columns: Mapping[float, Sequence[str]]) -> None:
    """Give the tokens of `read_vowels` their `ceiling`, and F1 to F3 at each share of the vowel."""
    measured = [token for token in tokens if token.reading.evidence.candidates]
    vowels = [token for token in measured if token.reading.evidence.segment.kind == "vowel"]
    _fill(vowels, columns, {})
    tops = [token.reading.evidence.candidates.top for token in measured]
    if narrow := [top for top in tops if top < _TELEPHONE_TOP]:
        warn(
            f"For {len(narrow)} of {len(tops)} tokens the sound ends near {round(median(narrow), -2):g} Hz, "
            "as on the telephone. That makes a high F2 or F3 less certain, and may raise a low F1."
        )
    ceilings = defaultdict(list)
    for token in vowels:
        ceilings[token.speaker].append(token.reading.values["ceiling"])
    others = [token for token in measured if token.reading.evidence.segment.kind != "vowel"]
    _fill(others, columns, {speaker: median(own) for speaker, own in ceilings.items()})  # type: ignore[type-var,misc]


def prior_label(segment: Segment) -> str:
    """The name under which a vowel is compared with others; blank for a broad class or a consonant."""
    return "" if segment.kind != "vowel" or (segment.base == "V" and not segment.ipa) else segment.base


def _fill(
    tokens: Sequence[Token], columns: Mapping[float, Sequence[str]], ceilings: Mapping[str, float]
) -> None:
    if not tokens:
        return
    vowels = []
    for reading, speaker, _ in tokens:
        candidates, segment, correction = reading.evidence
        vowels.append(Vowel(candidates, speaker, prior_label(segment), correction or ceilings.get(speaker)))
    chosen = choose(vowels)
    tracks = np.exp(tracks_at(chosen.terms, list(columns))).tolist()
    for (reading, *_), vowel, track, ceiling in zip(tokens, vowels, tracks, chosen.ceilings, strict=True):
        reading.values["ceiling"] = int(ceiling)
        for number, values in enumerate(track):
            for names, value in zip(columns.values(), values, strict=True):
                if value < vowel.candidates.highest:
                    reading.values[names[number]] = round(value, 1)
                else:
                    reading.reason = reading.reason or f"F{number + 1} is above the recording's band"


def _about_midpoint(interval: Interval) -> Interval:
    middle = (interval.start + interval.end) / 2
    return Interval(middle - _CONSONANT_STRETCH / 2, middle + _CONSONANT_STRETCH / 2)


def _corrections(take: Take, segments: Sequence[Segment]) -> dict[int, Correction]:
    subject = take.subject
    assert isinstance(subject.tier, IntervalTier)
    try:
        marked = [one for grid in subject.corrected for one in read_corrections(grid, subject.tier)]
    except LabelError as error:
        raise LabelError(f"{subject.place}: {error}") from None
    corrections, astray = {}, []
    for time, correction in marked:
        index = bisect_right(take.intervals, time, key=lambda interval: interval.start) - 1
        if index >= 0 and time < take.intervals[index].end and segments[index].kind == "vowel":
            corrections[index] = correction
        else:
            astray.append(f"{time:.3f} s")
    if astray:
        warn(
            f"{subject.place}: a choice in the tier '{CORRECTIONS_TIER}' lies in no vowel of "
            f"'{subject.tier.name}', so it is not used: at {listed(astray)}."
        )
    return corrections
