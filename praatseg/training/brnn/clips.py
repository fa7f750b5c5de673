"""A labelled clip of speech, and its frame targets."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from praatseg.audio.sound import RATE
from praatseg.core.curve import frame_times
from praatseg.core.spans import Span, inside
from praatseg.network.inputs import STEP
from praatseg.network.outputs import CLASS_OF_MANNER, SOFTMAXES
from praatseg.phonetics.features import ANY, FEATURES, Articulation

UNKNOWN = -1
#: Target columns: two probabilities, then a label for each softmax. Any of them may be `UNKNOWN`.
BOUNDARY_TARGET, RELEASE_TARGET, LABEL_TARGETS = 0, 1, slice(2, 2 + len(SOFTMAXES))
_SIGMA_FRAMES = 1.0


@dataclass(frozen=True, eq=False)
class Clip:
    """Times are seconds. The row `labels[i]` holds from `changes[i - 1]` to `changes[i]`.

    The loss ignores boundaries and labels within `masked`, and releases within `masked_releases`.
    """

    samples: np.ndarray
    boundaries: np.ndarray
    changes: np.ndarray
    labels: np.ndarray
    releases: np.ndarray = field(default_factory=lambda: np.empty(0))
    masked: list[Span] = field(default_factory=list)
    masked_releases: list[Span] = field(default_factory=list)

    @property
    def duration(self) -> float:
        return len(self.samples) / RATE

    def targets(self, times: np.ndarray) -> np.ndarray:
        """Frames by targets, for frames centred at `times`, which need not be evenly spaced."""
        targets = np.empty((len(times), LABEL_TARGETS.stop), np.float32)
        targets[:, BOUNDARY_TARGET] = _gaussians(self.boundaries, times)
        targets[:, LABEL_TARGETS] = self.labels[np.searchsorted(self.changes, times)]
        targets[inside(times, self.masked)] = UNKNOWN
        targets[:, RELEASE_TARGET] = _gaussians(self.releases, times)
        targets[inside(times, self.masked_releases), RELEASE_TARGET] = UNKNOWN
        return targets


def label_row(articulation: Articulation) -> list[int]:
    """The target of each softmax."""
    features = zip(articulation, FEATURES.values(), strict=True)
    values = (UNKNOWN if value == ANY else choices.index(value) for value, choices in features)
    return [CLASS_OF_MANNER.get(articulation.manner, UNKNOWN), *values]


def spread_labels(
    edges: np.ndarray, duration: float, rows: Sequence[Sequence[Sequence[int]]]
) -> tuple[np.ndarray, np.ndarray]:
    """A clip's `changes` and `labels`. The rows of one segment, such as a diphthong's, share it equally."""
    limits = [0.0, *edges, duration]
    starts = [
        start + (end - start) * part / len(own)
        for start, end, own in zip(limits, limits[1:], rows, strict=False)
        for part in range(len(own))
    ]
    return np.array(starts[1:]), np.array([row for own in rows for row in own])


def frame_centres(count: int) -> np.ndarray:
    return frame_times(count, first=STEP / 2, step=STEP)


def _gaussians(events: np.ndarray, times: np.ndarray) -> np.ndarray:
    """A Gaussian at each event's true time, so that the network learns times between its frames."""
    frames = np.arange(len(times))
    places = np.interp(events, times, frames, left=np.inf, right=np.inf)
    distance = np.abs(frames[:, None] - places).min(axis=1, initial=10.0)
    return np.exp(-0.5 * (distance / _SIGMA_FRAMES) ** 2)
