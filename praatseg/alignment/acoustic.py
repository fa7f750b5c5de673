"""The acoustic model: how well each frame fits each phone, by its articulatory features."""

from functools import cache, cached_property, lru_cache
from math import exp, log
from statistics import median

import numpy as np

from praatseg.alignment.evidence import Evidence, columns_of
from praatseg.alignment.statistics import Statistics
from praatseg.network.outputs import CLASS_NAMES, CLASS_OF_MANNER
from praatseg.network.runtime import sigmoid
from praatseg.phonetics.features import ANY, CHART, FEATURES, SILENCE, Articulation, articulations, is_closure

#: Keys beside those of IPA segments: a pause, a comment such as [laughs], and sound that has no text,
#: in a short stretch and in a long one.
PAUSE, COMMENT, GAP, LONG_GAP = " ", "[]", "*", "**"
# TIMIT's `epi`, the silence between a fricative and a sonorant.
_SILENT_GAP = "ʔ\u031a"
#: Weights of the log posteriors. They are small because neighbouring frames are far from independent.
WEIGHTS = {
    "class": 0.04,
    "manner": 0.06,
    "place": 0.03,
    "voicing": 0.06,
    "height": 0.04,
    "backness": 0.04,
    "rounding": 0.03,
}
POSTERIOR_FLOOR = 0.03
SYMBOL_WEIGHT = 0.1
BOUNDARY_WEIGHT = 0.5
#: The cost of a speech frame that no phone covers. It lies between those of matching and mismatched text.
#: A second pass adds the second penalty, and a long gap takes off the relief.
GAP_FRAME_PENALTY, GAP_SYMBOL_PENALTY, LONG_GAP_RELIEF = 0.2, 0.03, 0.13
#: A gap is credited with these shares of the scores of the boundaries and the releases in it.
PEAK_SHARE, RELEASE_SHARE = 0.6, 0.8
#: Frames. A boundary so near to a gap's edge is that edge.
_OWN_EDGE = 2
#: Frames of speech at the usual rate: for each boundary that the network hears, and for each that is wanted.
PEAK_FRAMES, WANTED_PEAK_FRAMES = 9.0, 7.5
#: Frames at the usual rate that an estimate of the rate starts from; and the most that a boundary gains.
_RATE_PRIOR, _MOST_RAISED = 50.0, 2.0
PRIOR_WEIGHT, PRIOR_FRAMES = 1.1, 1.0
RELEASE_WEIGHT = 1.5
#: Added to each frame of a glottal stop. Most are creak, which the network takes for the vowel beside it.
GLOTTAL_BONUS = 0.25
BOUNDARY_LIMITS = (-6.0, 6.0)
# For a written manner or class, the share of another's posterior that counts for it.
_CONFUSIONS = {
    "stop": {"none": 0.05, "silence": 0.05, "fricative": 0.1, "affricate": 0.2, "vowel or approximant": 0.03},
    "affricate": {"stop": 0.4, "sibilant": 0.4},
    "sibilant": {"affricate": 0.2},
    "fricative": {"sibilant": 0.2, "stop": 0.1, "glide": 0.1, "vowel or approximant": 0.05},
    "tap": {"rhotic": 0.4, "stop": 0.1},
    "rhotic": {"tap": 0.4},
}
# Likewise for the next value of a feature whose values are in order, and squared for any further one.
_NEIGHBOUR_SHARE = 0.3
_ORDERED = ("place", "height", "backness")
_CHOICES = {"class": CLASS_NAMES, **FEATURES}
_VALUES = [(name, value) for name, choices in _CHOICES.items() for value in (*choices, ANY)]


@cache
def _confusion_matrix() -> np.ndarray:
    """Posterior columns by `_VALUES`."""
    matrix = np.zeros((columns_of("rounding").stop, len(_VALUES)), np.float32)
    for column, (name, written) in enumerate(_VALUES):
        choices = _CHOICES[name]
        for number, heard in enumerate(choices):
            share = _CONFUSIONS.get(written, {}).get(heard, 0.0)
            if written == ANY:
                share = 0.5 if number or name not in ("class", "manner") else 0.0
            elif written == heard:
                share = 1.0
            elif name in _ORDERED and number and written != "none":
                share = _NEIGHBOUR_SHARE ** min(abs(choices.index(written) - number), 2)
            matrix[columns_of(name).start + number, column] = share
    return matrix


@lru_cache(maxsize=4096)
def _selector(articulation: Articulation) -> np.ndarray:
    broad = ANY if articulation.manner == ANY else CLASS_NAMES[CLASS_OF_MANNER[articulation.manner]]
    values = {"class": broad, **articulation._asdict()}
    return np.array([WEIGHTS[name] * (values[name] == value) for name, value in _VALUES], np.float32)


@cache
def _inventory() -> np.ndarray:
    return np.array([_selector(each) for each in dict.fromkeys((SILENCE, *CHART.values()))])


def _between_frames(logits: np.ndarray) -> np.ndarray:
    limited = logits.clip(*BOUNDARY_LIMITS).astype(float)
    return BOUNDARY_WEIGHT * np.concatenate([[0.0], (limited[:-1] + limited[1:]) / 2, [0.0]])


class FrameScores:
    """Log scores of a stretch of frames. The segment that fits a frame best scores 0 there."""

    def __init__(self, evidence: Evidence, statistics: Statistics | None = None) -> None:
        self.evidence, self.statistics, self.frames = evidence, statistics, len(evidence)
        self.speech = 1 - evidence.posteriors[:, 0]
        self._features = np.log(_confusion_matrix().T @ evidence.posteriors.T + np.float32(POSTERIOR_FLOOR))
        self._best = (_inventory() @ self._features).max(axis=0)
        self._symbols = statistics.log_ratios(evidence.cepstra) if statistics else None
        self._cumulative: dict[str, np.ndarray] = {}
        self._fits: dict[str, np.ndarray] = {}
        self._release = RELEASE_WEIGHT * sigmoid(evidence.release)
        #: For each edge between frames, the outer two included, the score of a boundary there.
        self.boundary = _between_frames(evidence.boundary)

    def cut(self, first: int, last: int) -> "FrameScores":
        return FrameScores(self.evidence.cut(first, last), self.statistics)

    def duration_shift(self, key: str) -> float:
        return self.statistics.duration_shift(key) if self.statistics else 0.0

    def boundary_after(self, key: str, prior: float | None = None) -> np.ndarray:
        """As `boundary`, but a closure may also end at a release. `prior` is another aligner's frame."""
        scores = self.boundary
        if is_closure(key):
            scores = np.maximum(scores, _between_frames(self.evidence.release))
        return scores if prior is None else scores + self.closeness(prior)

    def closeness(self, prior: float) -> np.ndarray:
        """The score of each edge, given another aligner's. That aligner is either close, or says nothing."""
        return -PRIOR_WEIGHT * np.log1p(np.abs(np.arange(self.frames + 1) - prior) / PRIOR_FRAMES)

    @cached_property
    def peaks(self) -> np.ndarray:
        """For each edge, the score of a boundary there if it is a positive peak, and otherwise 0."""
        peaks, edges = np.zeros(self.frames + 1), self._summits
        peaks[edges] = np.maximum(self.boundary[edges], 0)
        return peaks

    @cached_property
    def _summits(self) -> np.ndarray:
        inner = self.boundary[1:-1]
        return 1 + np.flatnonzero((inner > self.boundary[:-2]) & (inner >= self.boundary[2:]))

    def calibrate(self, text_rate: float) -> float:
        """The log speaking rate: the median of the usual one, the text's, and that of the boundaries heard.

        Echoes hide boundaries from the network. Then each phone would cost so much that the search would
        fall behind in the text, so the boundary scores are raised until there are about enough of them.
        """
        speech, heights = self.speech.sum() + _RATE_PRIOR, np.sort(self.boundary[self._summits])[::-1]
        heard_rate = log(speech / (PEAK_FRAMES * np.count_nonzero(heights > 0) + _RATE_PRIOR))
        rate = median((0.0, text_rate, heard_rate))
        wanted = min(int((speech / exp(rate) - _RATE_PRIOR) / WANTED_PEAK_FRAMES), len(heights))
        if wanted > 0:
            self.boundary[1:-1] += min(max(-heights[wanted - 1], 0.0), _MOST_RAISED)
        return rate

    def edge_scores(self, key: str) -> tuple[np.ndarray, np.ndarray]:
        """A segment scores the second at its last edge, less the first at its first edge.

        A gap or a comment is credited with the boundaries inside it, or wrong text would win by collecting
        them. Those close to its own edges do not count, or they would count twice.
        """
        summed = self.cumulative(key)
        if key not in (GAP, LONG_GAP, COMMENT):
            return summed, summed + self.boundary_after(key)
        at_start, at_end = self._inner_peaks
        return summed + at_start, summed + at_end

    @cached_property
    def _inner_peaks(self) -> tuple[np.ndarray, np.ndarray]:
        inside, edges = PEAK_SHARE * self.peaks.cumsum(), np.arange(self.frames + 1)
        before_end = inside.take(edges - _OWN_EDGE - 1, mode="clip")
        return inside.take(edges + _OWN_EDGE, mode="clip"), before_end + self.boundary

    def summed_fit(self, key: str, first: int, last: int) -> float:
        """The summed score of these frames by the network alone."""
        self.cumulative(key)
        return float(np.add.reduce(self._fits[key][first:last])) if key in self._fits else 0.0

    def advantage(self, key: str, first: int, last: int) -> float:
        """The summed score of these frames, less their score as a gap."""
        own, gap = self.cumulative(key), self.cumulative(GAP)
        return float(own[last] - own[first] - gap[last] + gap[first])

    def cumulative(self, key: str) -> np.ndarray:
        """For each edge between frames, the summed score of the frames before it."""
        if key not in self._cumulative:
            scores = self._any_sound(key) if key in (GAP, LONG_GAP, COMMENT) else self._frame_scores(key)
            self._cumulative[key] = _summed(scores)
        return self._cumulative[key]

    def _frame_scores(self, key: str) -> np.ndarray:
        parts = (SILENCE,) if key == PAUSE else articulations(key) + (SILENCE,) * (key == _SILENT_GAP)
        scores = _selector(parts[0]) @ self._features
        for part in parts[1:]:
            scores = np.maximum(scores, _selector(part) @ self._features)
        scores -= self._best
        self._fits[key] = scores
        if parts[-1].manner in ("stop", "affricate") or key == _SILENT_GAP:
            # A release belongs to a stop, even after a closure that sounds like a pause.
            scores = scores + (self._release + GLOTTAL_BONUS if key == "ʔ" else self._release)
        if self._symbols:
            scores = scores + SYMBOL_WEIGHT * self._symbols(key)
        return scores

    def _any_sound(self, key: str) -> np.ndarray:
        """Each frame is a pause, or else speech of any kind. That scores less where the network is unsure."""
        penalty = GAP_FRAME_PENALTY
        if self.statistics:
            penalty += GAP_SYMBOL_PENALTY - SYMBOL_WEIGHT * self.statistics.usual_ratio
        penalty -= LONG_GAP_RELIEF * (key == LONG_GAP)
        pause = self.cumulative(PAUSE)
        return np.maximum(pause[1:] - pause[:-1], RELEASE_SHARE * self._release + self._best - penalty)


def _summed(scores: np.ndarray) -> np.ndarray:
    summed = np.zeros(len(scores) + 1)
    np.add.accumulate(scores, dtype=float, out=summed[1:])
    return summed
