"""Builds the tiers of a sound from the alignments of its passages."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from praatseg.alignment.doubts import Doubt, as_intervals, warn_of
from praatseg.alignment.evidence import Evidence
from praatseg.alignment.result import LONGEST_WORD, Alignment
from praatseg.alignment.stress_tier import stress_tier
from praatseg.alignment.tiers import AlignedTiers
from praatseg.audio.source import Source
from praatseg.core.tiers import SAME_TIME, Interval, IntervalTier
from praatseg.labels.groups import tier_name


def tiers_of(
    source: Source,
    evidence: Evidence,
    alignments: Sequence[Alignment],
    doubts: Sequence[Doubt],
    edges: Sequence[float] = (),
    crowded: Sequence[Interval] = (),
) -> AlignedTiers:
    """Warns of the doubts. `edges` are the user's, and `crowded` is the text that has no room for phones."""
    warn_of(doubts, source.name)
    phones = [phone for each in alignments for phone in each.phones]
    words = [word for each in alignments for word in _words(each)]
    phone_tier = filled_tier(tier_name(None, "phones"), evidence, phones, edges)
    doubted = as_intervals(doubts, evidence)
    return AlignedTiers(
        phones=phone_tier,
        word_tiers=(filled_tier(tier_name(None, "words"), evidence, [*words, *crowded], edges),),
        strengths=boundary_strengths(phone_tier, alignments),
        fits=all(each.fits for each in alignments),
        is_refined=False,
        sound=source,
        stress=stress_tier(phone_tier, alignments),
        doubts=filled_tier(tier_name(None, "doubts"), evidence, doubted) if doubted else None,
    )


def filled_tier(
    name: str, sound: Source | Evidence, items: Sequence[Interval], edges: Iterable[float] = ()
) -> IntervalTier:
    """A tier over the whole sound. Its gaps are blank intervals, which are split at `edges`."""
    labels = {item.start: item.label for item in items}
    # An edge of the user's may differ from the sound's own in its last decimals.
    times = {*labels, *(item.end for item in items)}
    times |= {edge for edge in edges if sound.start + SAME_TIME < edge < sound.end - SAME_TIME}
    inside = [sound.start, *sorted(time for time in times if sound.start < time < sound.end), sound.end]
    intervals = tuple(Interval(start, end, labels.get(start, "")) for start, end in pairwise(inside))
    return IntervalTier(name, sound.start, sound.end, intervals)


def rounded(alignment: Alignment) -> Alignment:
    """The alignment with its times in whole microseconds, but for the edges that it was given."""

    def time(exact: float) -> float:
        return exact if exact in alignment.passage[:2] else round(exact, 6)

    phones = tuple(each._replace(start=time(each.start), end=time(each.end)) for each in alignment.aligned)
    return replace(alignment, aligned=phones)


def boundary_strengths(phones: IntervalTier, alignments: Iterable[Alignment]) -> tuple[float, ...]:
    """The strength of each boundary; 1 for one that the user placed."""
    strengths = {time: strength for each in alignments for time, strength in each.strengths.items()}
    return tuple(strengths.get(time, 1.0) for time in phones.boundaries)


def _words(alignment: Alignment) -> Iterator[Interval]:
    """The words. A long string of spaced phones, with no word marked, is parted at its pauses."""
    for number, group in groupby(alignment.aligned, lambda phone: phone.word):
        word, phones = alignment.passage.words[number], list(group)
        runs = [[phones[0]]]
        is_string = len(word.variants[0]) > LONGEST_WORD and " " in word.label
        for previous, phone in pairwise(phones):
            if is_string and phone.start > previous.end:
                runs.append([])
            runs[-1].append(phone)
        for run in runs:
            label = word.label if len(runs) == 1 else " ".join(each.phone.label for each in run)
            yield Interval(run[0].start, run[-1].end, label)
