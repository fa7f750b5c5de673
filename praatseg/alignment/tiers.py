"""The result of aligning one sound, and its conversion to tiers and files."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from praatseg.audio.source import Source
from praatseg.core.tiers import IntervalTier, PointTier, TextGrid, Tier
from praatseg.errors import UsageError
from praatseg.labels.checked import make_strength_tier
from praatseg.labels.exportable import Exportable
from praatseg.labels.groups import ALIGNED, tier_name

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def tier_names(name: str | None) -> tuple[str, str]:
    """The names of the word tier and the phone tier, given `--tier-name`."""
    return tier_name(name, "words"), tier_name(name, "phones")


@dataclass(frozen=True, repr=False, kw_only=True)
class AlignedTiers(Exportable):
    """The words and phones of a sound. The tiers span the whole sound, and pauses are blank.

    Attributes:
        phones: The phone tier.
        word_tiers: The word tier. After `refine`, each tier whose edges moved with the phones: maybe none.
        strengths: For each of `phones.boundaries`, a confidence from 0 to 1.
        fits: False if the text, or that of any interval, does not seem to be what was said.
        is_refined: Whether the tiers are another aligner's, with their boundaries moved.
        sound: The recording.
        doubts: The stretches where the text and the sound disagree, or None if there are none. The labels
            are "no text", "not heard: WORDS", "does not fit" and "unknown word".
        stress: Points labelled 1, 2 or 0 in the vowels; None if the other tiers tell the stress.
        list_tiers: For a word list, a tier with each token's item, and one for each further column.
        placed, word_count: How many of the text's words were placed, and how many it has. For a word list
            they count its items, and after `refine` both are 0.
    """

    phones: IntervalTier
    word_tiers: tuple[IntervalTier, ...]
    strengths: tuple[float, ...]
    fits: bool
    is_refined: bool
    sound: Source
    doubts: IntervalTier | None = None
    stress: PointTier | None = None
    list_tiers: tuple[IntervalTier, ...] = ()
    placed: int = 0
    word_count: int = 0

    def __repr__(self) -> str:
        words = f"{len(self.words.labelled)} words and " if self.words else ""
        span = f"from {self.phones.start:g} to {self.phones.end:g} s"
        return f"<AlignedTiers: {words}{len(self.phones.labelled)} phones {span}>"

    @property
    def words(self) -> IntervalTier | None:
        """The word tier. None only after `refine` of phones that had no words beside them."""
        return self.word_tiers[0] if self.word_tiers else None

    def to_textgrid(self, name: str | None = None, *, points: bool = False) -> TextGrid:
        """The tiers as a TextGrid.

        Args:
            name: Takes the place of "aligned" in the tiers' names, as in "NAME words". A refined phone tier
                becomes NAME itself.
            points: Add a point tier with each boundary's strength.
        """
        words, phones = self.word_tiers, self.phones
        if name is not None:
            word_name, phone_name = tier_names(name)
            phones = replace(phones, name=name if self.is_refined else phone_name)
            words = tuple(
                replace(w, name=f"{name} {w.name}" if n else word_name) for n, w in enumerate(words)
            )
        tiers: tuple[Tier, ...] = (*words, phones)
        if points:
            tiers += (make_strength_tier(phones, self.strengths),)
        others: tuple[Tier | None, ...] = (self.stress, *self.list_tiers, self.doubts)
        for tier in filter(None, others):
            own = tier.name.removeprefix(f"{ALIGNED} ")
            tiers += (tier if name is None else replace(tier, name=f"{name} {own}"),)
        return TextGrid(phones.start, phones.end, tiers)

    def plot(self, *, start: float | None = None, end: float | None = None) -> Figure:
        """A Plotly figure of the sound and the tiers, from `start` to `end` seconds; by default all."""
        from praatseg.plots.segmentation import LONGEST_SOUND, Scene
        from praatseg.plots.stack import Window

        first = self.phones.start if start is None else max(start, self.phones.start)
        last = self.phones.end if end is None else min(end, self.phones.end)
        if not first < last:
            raise UsageError(f"start= and end= leave nothing of {self!r}.")
        audio = self.sound.read(first, last) if last - first <= LONGEST_SOUND else None
        return Scene(audio, [self.phones], above=self.word_tiers).figure(Window(first, last, first, last))
