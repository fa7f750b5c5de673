"""`--refine`: moves the boundaries of another aligner's phone tier, and those of its words with them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from praatseg.alignment.aligner import Alignment, refine_phones
from praatseg.alignment.building import boundary_strengths, filled_tier, rounded
from praatseg.alignment.evidence import Evidence
from praatseg.alignment.search import TextTooLongError
from praatseg.alignment.statistics import Statistics
from praatseg.alignment.tiers import AlignedTiers
from praatseg.audio.source import Source
from praatseg.core.messages import warn
from praatseg.core.tiers import Interval, IntervalTier, TextGrid
from praatseg.errors import LabelError
from praatseg.labels.groups import refined_name
from praatseg.labels.select import level_of, merge_silences
from praatseg.phonetics.alphabets import check_alphabet, guess_alphabet, is_noise
from praatseg.phonetics.reader import Reader
from praatseg.phonetics.transcript import Phone

#: Seconds. Aligners round the times of each tier on its own, to milliseconds at worst.
_SHARED_EDGE = 0.002
_LEAST_SHARED_EDGES = 0.9


def alphabet_of(tiers: Iterable[IntervalTier], named: str | None) -> str:
    """The alphabet that the user named, or else the one that the tiers' labels seem to be in."""
    if named is not None:
        return check_alphabet(named)
    return guess_alphabet(each.label for tier in tiers for each in merge_silences(tier).labelled)


@dataclass(frozen=True)
class RefineTask:
    """`phones[i]`, or None for a pause, lasts from `edges[i]` to `edges[i + 1]` seconds."""

    tier: IntervalTier
    word_tiers: tuple[IntervalTier, ...]
    edges: tuple[float, ...]
    phones: tuple[Phone | None, ...]

    @classmethod
    def read(
        cls, grid: TextGrid, tier: IntervalTier, alphabet: str, reader: Reader, sound: Source
    ) -> RefineTask:
        """Raises `LabelError` unless `tier` holds labelled phones that lie in the sound."""
        merged = merge_silences(tier)
        if not merged.labelled:
            raise LabelError(f"{sound.name}: tier '{tier.name}' has no labels, and `refine=` needs phones.")
        # MFA's `spn`, for a word that it does not know, lasts as long as that word.
        is_noise_alone = all(is_noise(each.label) for each in merged.labelled)
        if not is_noise_alone and (level := level_of(tier)) in ("words", "utterances"):
            raise LabelError(
                f"{sound.name}: tier '{tier.name}' holds {level}, and `refine=` needs phones. "
                "Use `text_tier=`."
            )
        if merged.labelled[0].end <= sound.start or merged.labelled[-1].start >= sound.end:
            raise LabelError(
                f"{sound.name}: tier '{tier.name}' has phones outside the sound, which ends at "
                f"{sound.end:.2f} s. Check that the labels belong to this sound."
            )
        clipped = [Interval(max(a, sound.start), min(b, sound.end), label) for a, b, label in merged.labelled]
        intervals = filled_tier(tier.name, sound, clipped).intervals
        spoken = iter(reader.read_labels([each.label for each in clipped], alphabet))
        return cls(
            tier,
            tuple(
                other
                for other in grid.tiers
                if isinstance(other, IntervalTier) and _groups(other, tier, grid)
            ),
            (*(each.start for each in intervals), sound.end),
            tuple(next(spoken) if each.label else None for each in intervals),
        )

    @property
    def phone_count(self) -> int:
        return len(self.phones)

    def align(self, evidence: Evidence, statistics: Statistics | None) -> list[Alignment]:
        try:
            return [refine_phones(evidence, self.edges, self.phones, statistics)]
        except TextTooLongError:
            return []

    def finish(self, source: Source, evidence: Evidence, alignments: Sequence[Alignment]) -> AlignedTiers:
        if not alignments:
            raise LabelError(
                f"{source.name}: tier '{self.tier.name}' has too many intervals: each needs 10 ms."
            )
        if not alignments[0].fits:
            warn(
                f"{source.name}: the labels of tier '{self.tier.name}' do not seem to fit the sound. "
                "They are refined all the same: check them."
            )
        alignments, moved = [rounded(alignments[0])], list(self.edges)
        for phone in alignments[0].aligned:
            moved[phone.word : phone.word + 2] = phone.start, phone.end
        phones = self._moved(self.tier, moved, evidence)
        return AlignedTiers(
            phones=phones,
            word_tiers=tuple(self._moved(tier, moved, evidence) for tier in self.word_tiers),
            strengths=boundary_strengths(phones, alignments),
            fits=alignments[0].fits,
            is_refined=True,
            sound=source,
        )

    def _moved(self, tier: IntervalTier, moved: Sequence[float], evidence: Evidence) -> IntervalTier:
        """The tier with all its labels, silences too. An edge inside a phone keeps its share of it."""
        times = np.array([each[:2] for each in tier.labelled]).clip(evidence.start, evidence.end)
        if tier is not self.tier:
            nearest = _nearest(times, np.array(self.edges))
            times = np.where(np.abs(nearest - times) <= _SHARED_EDGE, nearest, times)
        spans = np.interp(times, self.edges, moved).tolist()
        items = [Interval(a, b, each.label) for (a, b), each in zip(spans, tier.labelled, strict=True)]
        return filled_tier(
            refined_name(tier.name), evidence, [each for each in items if each.end > each.start]
        )


def _groups(other: IntervalTier, phones: IntervalTier, grid: TextGrid) -> bool:
    """Whether `other` holds words or syllables that are made of these phones."""
    spoken = merge_silences(other).labelled
    if other == phones or not spoken or any(other.name == refined_name(name) for name in grid.names):
        return False
    level = level_of(other)
    if level == "utterances" or (level != "words" and len(spoken) >= len(merge_silences(phones).labelled)):
        return False
    times = np.array([each[:2] for each in spoken])
    edges = np.array([phones.start, *phones.boundaries, phones.end])
    return bool(np.mean(np.abs(_nearest(times, edges) - times) <= _SHARED_EDGE) >= _LEAST_SHARED_EDGES)


def _nearest(times: np.ndarray, edges: np.ndarray) -> np.ndarray:
    return edges[np.searchsorted((edges[1:] + edges[:-1]) / 2, times)]
