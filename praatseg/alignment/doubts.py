"""Where a text and its sound disagree: as intervals for a tier, and as warnings."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from praatseg.alignment.evidence import Evidence
from praatseg.alignment.result import Alignment, Passage
from praatseg.core.messages import listed, shown, warn
from praatseg.core.spans import Span, difference, union
from praatseg.core.tiers import Interval
from praatseg.network.inputs import STEP

#: The labels of the tier. The second is followed by a colon and the words.
NO_TEXT, NOT_HEARD, DOES_NOT_FIT, UNKNOWN_WORD = "no text", "not heard", "does not fit", "unknown word"
#: A frame is speech if its posterior of silence is lower.
_MOST_SILENCE_IN_SPEECH = 0.2
#: Seconds of speech without text that are worth a doubt, and a warning too.
LEAST_BLANK_SPEECH, _LEAST_WARNED_SPEECH = 0.12, 0.25
#: Seconds. A longer silence parts two stretches of such speech.
_LONGEST_SILENCE = 0.5
#: Seconds. Words that were not heard take no time, so their doubt reaches so far to each side of their place.
_REACH = 0.04
_MOST_LISTED = 10

_OUTSIDE = "this text lies outside the sound, and is left out", "Check that the labels belong to this sound."
_CROWDED = "this text is too long for its interval, and gets no phones", "Each phone needs 10 ms."
_MISFIT = "the text does not seem to fit the sound", "It is aligned all the same: check it."
_UNHEARD = "these words were not found in the sound, and are left out", "Check the text there."
_BLANK = (
    "this speech has no text, and is left blank",
    "If words are repeated or left out there, add them to the text.",
)


class Doubt(NamedTuple):
    """`warning` is a problem and its advice, and `place` is how the warning lists this doubt."""

    start: float
    end: float
    label: str
    warning: tuple[str, str] | None = None
    place: str = ""


def text_of(passage: Passage) -> str:
    return " ".join(word.label for word in passage.words)


def unaligned(passage: Passage, evidence: Evidence) -> Doubt:
    """The doubt for a passage that has no room for its phones."""
    text = text_of(passage)
    if passage.end > passage.start:
        return Doubt(*passage[:2], DOES_NOT_FIT, _CROWDED, f"{shown(text)} {_from_to(*passage[:2])}")
    time = min(passage.start, evidence.end)
    return Doubt(time - _REACH, time + _REACH, f"{NOT_HEARD}: {text}", _OUTSIDE, shown(text))


def doubtful_words(alignment: Alignment) -> Iterator[Doubt]:
    """A single word that fits badly gives no warning, since some are found in every long recording."""
    passage, spans = alignment.passage, alignment.word_spans
    if not alignment.fits and spans:
        place = f"{shown(text_of(passage))} {_from_to(*passage[:2])}"
        yield Doubt(alignment.aligned[0].start, alignment.aligned[-1].end, DOES_NOT_FIT, _MISFIT, place)
    for number, span in spans.items():
        if passage.words[number].is_unknown:
            yield Doubt(*span, UNKNOWN_WORD)
    for number in alignment.doubtful_words:
        yield Doubt(*spans[number], DOES_NOT_FIT)


def unheard_words(alignment: Alignment) -> Iterator[Doubt]:
    """Each run of missing words, at the end of the word before it, or else at the start of the first."""
    spans, missing = alignment.word_spans, set(alignment.missing_words)
    time = alignment.aligned[0].start if alignment.aligned else alignment.passage.start
    for is_missing, run in groupby(sorted({*spans, *missing}), missing.__contains__):
        numbers = list(run)
        if is_missing:
            yield unheard(" ".join(alignment.passage.words[number].label for number in numbers), time)
        else:
            time = spans[numbers[-1]][1]


def unheard(text: str, time: float, warning: tuple[str, str] = _UNHEARD) -> Doubt:
    return Doubt(
        time - _REACH, time + _REACH, f"{NOT_HEARD}: {text}", warning, f"{shown(text)} near {time:.2f} s"
    )


def blank_speech(alignment: Alignment, evidence: Evidence, others: Sequence[Span]) -> Iterator[Doubt]:
    """The speech between the words, such as a filler or a repetition. `others` speak in their own spans."""
    taken = union([*(each[:2] for each in alignment.aligned), *others])
    for start, end in difference([alignment.passage[:2]], taken):
        pause = evidence.cut(evidence.frame_at(start), evidence.frame_at(end))
        times = pause.start + np.flatnonzero(pause.posteriors[:, 0] < _MOST_SILENCE_IN_SPEECH) * STEP
        for run in np.split(times, 1 + np.flatnonzero(np.diff(times) > _LONGEST_SILENCE)):
            if len(run) * STEP >= LEAST_BLANK_SPEECH:
                # A stretch that comes close to a word goes up to it, so that no sliver is left between them.
                first = start if run[0] - start < _REACH else float(run[0])
                last = end if end - run[-1] < _REACH else float(run[-1]) + STEP
                warning = _BLANK if len(run) * STEP >= _LEAST_WARNED_SPEECH else None
                yield Doubt(first, last, NO_TEXT, warning, f"{first:.2f} to {last:.2f} s")


def as_intervals(doubts: Iterable[Doubt], evidence: Evidence) -> list[Interval]:
    """In order, and with no overlap. Doubts that overlap become one, with all their labels."""
    joined: list[tuple[float, float, dict[str, None]]] = []
    for start, end, label, *_ in sorted(doubts, key=lambda doubt: doubt[:3]):
        start, end = max(start, evidence.start), min(end, evidence.end)
        if joined and (start < joined[-1][1] or (start == joined[-1][1] and label in joined[-1][2])):
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]), joined[-1][2] | {label: None})
        elif end > start:
            joined.append((start, end, {label: None}))
    return [Interval(start, end, "; ".join(labels)) for start, end, labels in joined]


def warn_of(doubts: Iterable[Doubt], name: str) -> None:
    """One warning for each kind of doubt in the sound of that name."""
    places: dict[tuple[str, str], list[str]] = {}
    for doubt in doubts:
        if doubt.warning:
            places.setdefault(doubt.warning, []).append(doubt.place)
    for (problem, advice), own in places.items():
        warn(f"{name}: {problem}: {listed(own, _MOST_LISTED, separator='; ')}. {advice}")


def _from_to(start: float, end: float) -> str:
    return f"from {start:.2f} to {end:.2f} s"
