"""The acoustic model: how well each frame fits each phone, by its articulatory features."""

from functools import cache, lru_cache

import numpy as np

from praatseg.alignment.evidence import Evidence, columns_of
from praatseg.alignment.statistics import Statistics
from praatseg.network.outputs import CLASS_NAMES, CLASS_OF_MANNER
from praatseg.network.runtime import sigmoid
from praatseg.phonetics.features import ANY, CHART, FEATURES, SILENCE, Articulation, articulations, is_closure

#: Keys beside those of IPA segments: a pause, a comment such as [laughs], and sound that has no text.
PAUSE, COMMENT, GAP = " ", "[]", "*"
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
#: A frame of speech in a gap: between what right and wrong text score. A second pass adds the second.
GAP_FRAME_PENALTY, GAP_SYMBOL_PENALTY = 0.2, 0.3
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
        self.frames = len(evidence)
        self.speech = 1 - evidence.posteriors[:, 0]
        self._features = np.log(_confusion_matrix().T @ evidence.posteriors.T + np.float32(POSTERIOR_FLOOR))
        self._best = (_inventory() @ self._features).max(axis=0)
        self._symbols = statistics.log_ratios(evidence.cepstra) if statistics else None
        self._cepstra = evidence.cepstra
        self._cumulative: dict[str, np.ndarray] = {}
        self._fits: dict[str, np.ndarray] = {}
        self._release = evidence.release
        #: For each edge between frames, the outer two included, the score of a boundary there.
        self.boundary = _between_frames(evidence.boundary)

    def boundary_after(self, key: str, prior: float | None = None) -> np.ndarray:
        """As `boundary`, but a closure may also end at a release. `prior` is another aligner's frame."""
        scores = (
            np.maximum(self.boundary, _between_frames(self._release)) if is_closure(key) else self.boundary
        )
        if prior is None:
            return scores
        # Heavy tails: the other aligner is either close, or says nothing.
        return scores - PRIOR_WEIGHT * np.log1p(np.abs(np.arange(len(scores)) - prior) / PRIOR_FRAMES)

    def gap_cost(self) -> np.ndarray:
        """For each edge between frames, the cost of leaving all speech before it without text.

        A gap is credited with every peak of the boundary score, or wrong text would win by collecting them.
        """
        inner = self.boundary[1:-1]
        peaks = np.maximum(inner, 0) * (inner > self.boundary[:-2]) * (inner >= self.boundary[2:])
        penalty = GAP_FRAME_PENALTY + GAP_SYMBOL_PENALTY * bool(self._symbols)
        return np.append(0, np.cumsum(penalty * self.speech - np.append(peaks, 0)))

    def summed_fit(self, key: str, first: int, last: int) -> float:
        self.cumulative(key)
        return float(self._fits[key][first:last].sum())

    def _fit(self, key: str) -> np.ndarray:
        """Each frame's score by the network alone."""
        if key == GAP:
            return np.zeros(self.frames, np.float32)
        if key == COMMENT:
            # The network takes a laugh or a cough for silence, so level decides between the two.
            level = self._cepstra[:, 0]
            return np.float32(0.02) * np.sign(level - (level.min() + 0.3 * np.ptp(level))) - np.float32(0.01)
        parts = (SILENCE,) if key == PAUSE else articulations(key) + (SILENCE,) * (key == _SILENT_GAP)
        scores = _selector(parts[0]) @ self._features
        for part in parts[1:]:
            scores = np.maximum(scores, _selector(part) @ self._features)
        return scores - self._best

    def cumulative(self, key: str) -> np.ndarray:
        """For each edge between frames, the summed score of the frames before it."""
        if key not in self._cumulative:
            scores = self._fits[key] = self._fit(key)
            if key not in (PAUSE, COMMENT, GAP) and articulations(key)[-1].manner in ("stop", "affricate"):
                # A release belongs to a stop, even after a closure that sounds like a pause.
                scores = scores + RELEASE_WEIGHT * sigmoid(self._release) + GLOTTAL_BONUS * (key == "ʔ")
            if self._symbols and key not in (COMMENT, GAP):
                scores = scores + SYMBOL_WEIGHT * self._symbols(key)
            self._cumulative[key] = summed = np.zeros(self.frames + 1)
            np.cumsum(scores, out=summed[1:])
        return self._cumulative[key]
