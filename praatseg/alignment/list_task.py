"""Aligns a recording of a word list, of which only the list is known."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from praatseg.alignment import doubts
from praatseg.alignment.aligner import align_passage
from praatseg.alignment.building import filled_tier, rounded, tiers_of
from praatseg.alignment.evidence import Evidence
from praatseg.alignment.result import Alignment, Passage
from praatseg.alignment.search import TextTooLongError
from praatseg.alignment.spotting import Spots, best_chain, by_voice, is_close_call, spot
from praatseg.alignment.statistics import Statistics
from praatseg.alignment.tiers import AlignedTiers
from praatseg.alignment.tokens import tokenise
from praatseg.audio.source import Source
from praatseg.core.tiers import Interval
from praatseg.errors import LabelError
from praatseg.labels.groups import tier_name
from praatseg.labels.utterances import WordList
from praatseg.network.inputs import STEP
from praatseg.phonetics.reader import Reader
from praatseg.phonetics.transcript import Word

#: Frames of the silence on either side in which a token's edges may still move.
_MARGIN = 20
_NEVER_FOUND = "these items of the list were never found", "Check whether they were said, and in this order."


@dataclass(frozen=True)
class ListTask:
    """`words` has the words of each item of the list."""

    word_list: WordList
    words: tuple[tuple[Word, ...], ...]

    @classmethod
    def read(cls, word_list: WordList, reader: Reader, sound: Source) -> ListTask:
        """Raises `LabelError` if no item has a word. A comment in an item is not looked for."""
        read = ((item, reader.read(item[0])) for item in word_list.rows)
        spoken = [(item, own) for item, words in read if (own := tuple(w for w in words if not w.is_comment))]
        if not spoken:
            raise LabelError(f"{sound.name}: its word list is empty. Write one item on each line.")
        rows, words = zip(*spoken, strict=True)
        return cls(word_list._replace(rows=rows), words)

    @property
    def phone_count(self) -> int:
        return sum(len(word.variants[0]) for item in self.words for word in item)

    def align(self, evidence: Evidence, statistics: Statistics | None) -> list[Alignment]:
        """One alignment for each token."""
        items = [tuple(tokenise(Passage(0, 0, words))[0]) for words in self.words]
        spots = spot(evidence, items, statistics)
        spots = by_voice(spots, best_chain(spots, len(evidence)), evidence)
        return list(self._aligned(spots, evidence, statistics))

    def _aligned(
        self, spots: Sequence[Spots], evidence: Evidence, statistics: Statistics | None
    ) -> Iterator[Alignment]:
        chain, is_speech = best_chain(spots, len(evidence)), evidence.posteriors[:, 0] < 0.5
        middles = [(one.last + next_one.first) // 2 for one, next_one in pairwise(chain)]
        for token, earliest, latest in zip(chain, [0, *middles], [*middles, len(evidence)], strict=False):
            first = max(token.first - _silence(is_speech[: token.first][::-1]), earliest)
            last = min(token.last + _silence(is_speech[token.last :]), latest)
            start, end = (
                min(round(evidence.start + frame * STEP, 6), evidence.end) for frame in (first, last)
            )
            try:
                passage = Passage(max(start, evidence.start), end, self.words[token.item], item=token.item)
                found = align_passage(evidence, passage, statistics, slips=False)
            except TextTooLongError:
                continue
            yield (
                replace(found, suspects=frozenset(found.word_spans)) if is_close_call(token, spots) else found
            )

    def finish(self, source: Source, evidence: Evidence, alignments: Sequence[Alignment]) -> AlignedTiers:
        alignments = [rounded(each) for each in alignments]
        spans = [(each.aligned[0].start, each.aligned[-1].end) for each in alignments]
        rows, ends = self.word_list.rows, {each.passage.item: each.aligned[-1].end for each in alignments}
        found = [doubt for each in alignments for doubt in doubts.doubtful_words(each)]
        time = spans[0][0] if spans else evidence.start
        for number, row in enumerate(rows):
            time = ends.get(number, time)
            if number not in ends:
                found.append(doubts.unheard(row[0], time, _NEVER_FOUND))
        list_tiers = []
        for column, heading in enumerate(("items", *self.word_list.headings)):
            labels = (rows[each.passage.item][column] for each in alignments)
            tokens = [Interval(*span, label) for span, label in zip(spans, labels, strict=True)]
            list_tiers.append(filled_tier(tier_name(None, heading), evidence, tokens))
        return replace(
            tiers_of(source, evidence, alignments, found),
            list_tiers=tuple(list_tiers),
            placed=len(ends),
            word_count=len(rows),
        )


def _silence(is_speech: np.ndarray) -> int:
    """How many frames of silence there are at the start, up to the margin. The first few always count."""
    return int(np.append(is_speech[3:_MARGIN], True).argmax()) + 3
