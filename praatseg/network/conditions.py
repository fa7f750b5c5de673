"""The gauge: a very small network that estimates how much echo and noise a stretch of sound has.

It reads the 8 ms bands of the network's inputs, because echo shows in how their level falls. Its weights are
the arrays "gauge.*" of the shipped model.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from praatseg.audio.sound import RATE
from praatseg.core.messages import warn
from praatseg.network.inputs import FINE_BANDS

if TYPE_CHECKING:
    from praatseg.models.store import Model

PREFIX = "gauge."
#: Each layer joins so many neighbouring rows, and goes on by so many. Together they span 160 ms.
LAYERS = ((6, 2), (6, 2))
#: The gauge gives decibels in this unit, and tells no more than this apart: clarity, then signal to noise.
DECIBELS, BEST = 10.0, (20.0, 35.0)
#: A sample this near to the peak counts as clipped. Resampling leaves a ripple on a flat top.
_NEAR_PEAK = 0.9
_FEWEST_FRAMES = 16


class Conditions(NamedTuple):
    """How a stretch was recorded.

    Attributes:
        seconds: Its length, or 0 if it holds no speech.
        clarity: C20 in dB: the energy that arrives within 20 ms, against that of the later echo.
        signal_to_noise: In dB, of the speech without its pauses.
        clipped: The share of the samples that lie at the peak.
    """

    seconds: float
    clarity: float
    signal_to_noise: float
    clipped: float


#: Past each limit, the R-value on the development half has fallen by about 0.04 or more.
_CAUSES: dict[str, Callable[[Conditions], bool]] = {
    "a strong echo": lambda each: each.clarity < 3.5,
    "loud noise": lambda each: each.signal_to_noise < 10.0,
    "heavy clipping": lambda each: each.clipped > 0.3,
}
#: A recording is hard if more than this share of its speech is.
_HARD_SHARE = 1 / 3
HARD_ADVICE = "so more boundaries than usual will be wrong. Check them before you measure."


def estimate_conditions(gauge: Model, samples: np.ndarray, inputs: np.ndarray) -> Conditions:
    if len(inputs) < _FEWEST_FRAMES:
        return Conditions(0.0, *BEST, 0.0)
    state = inputs[:, FINE_BANDS:]
    for number, (span, stride) in enumerate(LAYERS):
        state = np.maximum(_layer(gauge, f"layers.{number}", _joined(state, span, stride)), 0)
    # Some moments tell much about the room, such as the end of a word, and long pauses tell nothing more.
    attention = _layer(gauge, "attention", state).T
    weights = np.exp(attention - attention.max(axis=1, keepdims=True))
    pooled = (weights @ state / weights.sum(axis=1, keepdims=True)).ravel()
    speech, clarity, noise = _layer(gauge, "output", np.maximum(_layer(gauge, "hidden", pooled), 0)).tolist()
    size = np.abs(samples)
    clipped = np.count_nonzero(size > _NEAR_PEAK * size.max()) / len(size)
    return Conditions(
        len(samples) / RATE if speech > 0 else 0.0, DECIBELS * clarity, DECIBELS * noise, clipped
    )


def _joined(rows: np.ndarray, span: int, stride: int) -> np.ndarray:
    rows = np.ascontiguousarray(rows)
    shape = ((len(rows) - span) // stride + 1, span * rows.shape[1])
    return np.ndarray(shape, rows.dtype, rows.data, strides=(stride * rows.strides[0], rows.itemsize)).copy()


def _layer(gauge: Model, name: str, rows: np.ndarray) -> np.ndarray:
    weight = gauge.arrays[f"{PREFIX}{name}.weight"]
    return rows @ weight.T + gauge.arrays[f"{PREFIX}{name}.bias"]


def warn_if_hard(name: str, stretches: Sequence[Conditions]) -> None:
    """Tells the user if the boundaries in the recording `name` will be much worse than usual."""
    speech = sum(each.seconds for each in stretches)
    causes = [
        cause
        for cause, has_it in _CAUSES.items()
        if sum(each.seconds for each in stretches if has_it(each)) > _HARD_SHARE * speech
    ]
    if causes:
        warn(f"{name}: the recording has {' and '.join(causes)}, {HARD_ADVICE}")


def networks_named(names: Iterable[str]) -> str:
    """What a result says of the networks of its stretches: "clear", "clear+field" or nothing."""
    return "+".join(sorted(set(names)))
