"""Tells the user where a text and its sound disagree."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from praatseg.alignment.aligner import Alignment, Passage
from praatseg.alignment.evidence import Evidence
from praatseg.audio.source import Source
from praatseg.core.messages import listed, shown, warn
from praatseg.core.spans import Span, difference, union
from praatseg.core.tiers import Interval
from praatseg.network.inputs import STEP

#: The posterior of silence, and the seconds under it in one pause that are worth a warning.
_MOST_SILENCE_IN_SPEECH, _LEAST_BLANK_SPEECH = 0.2, 0.25
_MOST_LISTED = 50
NO_TEXT, NOT_HEARD, DOES_NOT_FIT, UNKNOWN_WORD = "no text", "not heard", "does not fit", "unknown word"


def find_doubts(
    evidence: Evidence, alignments: Sequence[Alignment], others: Sequence[Span]
) -> list[Interval]:
    """In order of time. `others` are the spans in which other people speak."""
    doubts = []
    for each in alignments:
        if each.fits:
            spans = difference(list(_blank_speech(each, evidence)), union(others))
            doubts += [Interval(start, end, NO_TEXT) for start, end in spans]
        else:
            doubts.append(Interval(*each.passage[:2], DOES_NOT_FIT))
    return doubts


def warn_of_doubts(
    source: Source, evidence: Evidence, alignments: Sequence[Alignment], left: Sequence[Passage]
) -> None:
    """One warning for each kind of doubt. `left` are the passages that could not be aligned."""

    def tell(problem: str, places: Sequence[str], advice: str) -> None:
        if places:
            warn(f"{source.name}: {problem}: {listed(places, _MOST_LISTED, separator='; ')}. {advice}")

    tell(
        "this text lies outside the sound, and is left out",
        [_quoted(each) for each in left if each.end <= each.start],
        "Check that the labels belong to this sound.",
    )
    tell(
        "this text is too long for its interval, and gets no phones",
        [_placed(each) for each in left if each.end > each.start],
        "Each phone needs 10 ms.",
    )
    tell(
        "the text does not seem to fit the sound",
        [_placed(each.passage) for each in alignments if not each.fits],
        "It is aligned all the same: check it.",
    )
    tell(
        "these words were not found in the sound, and are left out",
        [run for each in alignments for run in _missing_runs(each)],
        "Check the text there.",
    )
    tell(
        "this speech has no text, and is left blank",
        [
            f"{start:.2f} to {end:.2f} s"
            for each in alignments
            for start, end in _blank_speech(each, evidence)
        ],
        "If words are repeated or left out there, add them to the text.",
    )


def text_of(passage: Passage) -> str:
    return " ".join(word.label for word in passage.words)


def _blank_speech(alignment: Alignment, evidence: Evidence) -> Iterator[Span]:
    """The speech in the pauses, such as a repetition that the text leaves out."""
    for start, end in difference([alignment.passage[:2]], union(each[:2] for each in alignment.aligned)):
        pause = evidence.cut(evidence.frame_at(start), evidence.frame_at(end))
        spoken = np.flatnonzero(pause.posteriors[:, 0] < _MOST_SILENCE_IN_SPEECH) * STEP
        if len(spoken) * STEP >= _LEAST_BLANK_SPEECH:
            yield pause.start + spoken[0], pause.start + spoken[-1] + STEP


def _missing_runs(alignment: Alignment) -> Iterator[str]:
    ends = {phone.word: phone.end for phone in alignment.aligned}
    for _, run in groupby(enumerate(alignment.missing_words), lambda pair: pair[1] - pair[0]):
        numbers = [number for _, number in run]
        text = " ".join(alignment.passage.words[number].label for number in numbers)
        yield f"{shown(text)} near {ends.get(numbers[0] - 1, alignment.passage.start):.2f} s"


def _quoted(passage: Passage) -> str:
    return shown(text_of(passage))


def _placed(passage: Passage) -> str:
    return f"{_quoted(passage)} from {passage.start:.2f} to {passage.end:.2f} s"
