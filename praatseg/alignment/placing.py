"""From a path's frames to phones with times, strengths and fit."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from praatseg.alignment.acoustic import COMMENT, GAP, PAUSE, FrameScores
from praatseg.alignment.confidence import boundary_strengths, misfit
from praatseg.alignment.durations import edge_effect, speaking_rate, usual_log_duration
from praatseg.alignment.evidence import Evidence
from praatseg.alignment.lattice import boundary_posteriors
from praatseg.alignment.result import AlignedPhone, Alignment, Passage
from praatseg.alignment.statistics import Statistics
from praatseg.alignment.token_search import Segment
from praatseg.alignment.tokens import Variants
from praatseg.alignment.windows import Piece
from praatseg.core.spans import union
from praatseg.network.inputs import STEP
from praatseg.phonetics.features import is_closure

#: Frames of speech in a gap that keep it from counting as a pause.
_LEAST_GAP_SPEECH = 10


class _Placed(NamedTuple):
    """For each edge of a path, its place in frames and its strength; for each segment, the rest."""

    places: np.ndarray
    strengths: list[float]
    fits: list[float]
    duration_residuals: list[float]


def place_phones(
    pieces: Iterable[Piece],
    evidence: Evidence,
    passage: Passage,
    origins: Sequence[tuple[int, Variants]],
    statistics: Statistics | None,
) -> Alignment:
    """`origins` gives each token's word and phones."""
    aligned, gaps, scored = [], [], []
    heard, suspects = 0, set()
    for offset, scores, path, count in pieces:
        heard += count
        places, strengths, fits, residuals = _place_path(path, scores, statistics)
        times = (evidence.start + (offset + places) * STEP).tolist()
        # The user's edges need not lie between frames.
        if offset == 0:
            times[0], strengths[0] = passage.start, 1.0
        if offset + path[-1].last == len(evidence):
            times[-1], strengths[-1] = passage.end, 1.0
        for n, segment in enumerate(path):
            scored.append((fits[n], segment.last - segment.first, segment.token >= 0))
            if segment.token >= 0:
                word, variants = origins[segment.token]
                if segment.is_forced and segment.key != COMMENT:
                    suspects.add(word)
                phone = variants[segment.variant][segment.position]
                measures = (
                    fits[n],
                    strengths[n],
                    strengths[n + 1],
                    residuals[n],
                    scores.advantage(*segment[:3]),
                )
                aligned.append(AlignedPhone(times[n], times[n + 1], phone, word, *measures))
            elif (
                segment.key == GAP and scores.speech[segment.first : segment.last].sum() >= _LEAST_GAP_SPEECH
            ):
                gaps.append((times[n], times[n + 1]))
    return Alignment(
        passage, tuple(aligned), misfit(*np.array(scored).T), tuple(union(gaps)), heard, frozenset(suspects)
    )


def _place_path(path: Sequence[Segment], scores: FrameScores, statistics: Statistics | None) -> _Placed:
    edges = np.array([path[0].first, *(segment.last for segment in path)])
    lengths, usual = edges[1:] - edges[:-1], _usual_log_durations(path)
    shifts = np.array([statistics.duration_shift(each.key) if statistics else 0.0 for each in path])
    usual += speaking_rate(lengths, usual + shifts)
    places, confidence = boundary_posteriors(
        edges,
        [scores.cumulative(each.key) for each in path],
        [scores.boundary_after(each.key, each.prior) for each in path],
        usual + shifts,
    )
    fits = np.array([scores.summed_fit(each.key, each.first, each.last) for each in path]) / lengths
    strengths = boundary_strengths(confidence, fits, np.isnan(usual))
    residuals = np.where(np.isnan(usual), 0.0, np.log(places[1:] - places[:-1]) - usual)
    return _Placed(places, strengths.tolist(), fits.tolist(), residuals.tolist())


def _usual_log_durations(path: Sequence[Segment]) -> np.ndarray:
    """NaN for a pause, a gap or a comment, which may last any time."""
    keys, free = ["", *(segment.key for segment in path), ""], (PAUSE, GAP, COMMENT)
    return np.array(
        [
            np.nan
            if key in free
            else usual_log_duration(key)
            + edge_effect(key, after_silence=before in free or is_closure(before), before_pause=after in free)
            for before, key, after in zip(keys, keys[1:], keys[2:], strict=False)
        ]
    )
