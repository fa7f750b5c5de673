"""The network's outputs and the cepstra of a whole recording, at a 10 ms hop."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from praatseg.audio.chunks import stretches
from praatseg.audio.sound import Audio
from praatseg.audio.source import Source
from praatseg.models.store import Model, load_model
from praatseg.network.inputs import FINE_BANDS, HOP, STEP
from praatseg.network.outputs import BOUNDARY, CLASSES, RELEASE, SOFTMAXES
from praatseg.network.runtime import network_inputs, network_kind, predict_logits, softmax

CEPSTRA = 13
_DCT = np.cos(np.pi * np.outer(np.arange(FINE_BANDS) + 0.5, np.arange(CEPSTRA)) / FINE_BANDS) / FINE_BANDS


@dataclass(frozen=True, eq=False)
class Evidence:
    """One row a frame. Frame `i` lasts from `start + i * STEP` seconds.

    `boundary` and `release` hold logits; `posteriors` holds the network's softmaxes side by side.
    """

    start: float
    end: float
    boundary: np.ndarray
    release: np.ndarray
    posteriors: np.ndarray
    cepstra: np.ndarray

    def __len__(self) -> int:
        return len(self.boundary)

    def frame_at(self, time: float) -> int:
        """The frame that starts nearest to `time`."""
        return min(max(round((time - self.start) / STEP), 0), len(self))

    def cut(self, first: int, last: int) -> "Evidence":
        rows = (each[first:last] for each in (self.boundary, self.release, self.posteriors, self.cepstra))
        return Evidence(self.start + first * STEP, self.start + last * STEP, *rows)


def compute_evidence(
    source: Source, model: Model | None = None, progress: Callable[[float], None] | None = None
) -> Evidence:
    """Runs a `brnn` model, by default the shipped one, over the recording, a chunk at a time."""
    model = model or load_model(None, "brnn")
    parts = []
    for chunk in stretches(source):
        first, last = (round((time - chunk.audio.start) / STEP) for time in (chunk.start, chunk.end))
        sound = Audio(np.pad(chunk.audio.samples, (0, max(HOP - len(chunk.audio.samples), 0))))
        parts.append([rows[first:last] for rows in _analyse(sound, model)])
        if progress:
            progress(min((chunk.end - source.start) / source.duration, 1.0))
    return Evidence(source.start, source.end, *map(np.concatenate, zip(*parts, strict=True)))


def _analyse(sound: Audio, model: Model) -> tuple[np.ndarray, ...]:
    kind, inputs = network_kind(model), network_inputs(sound, "features")
    own = predict_logits(model, sound, None if kind == "paper" else inputs)
    logits = own
    if kind != "features":
        # The outputs that this model lacks come from the shipped one.
        logits = predict_logits(load_model(None, "brnn"), sound, inputs)
        logits[: len(own), : own.shape[1]] = own[: len(logits)]
    posteriors = np.hstack([softmax(logits[:, columns]) for columns in SOFTMAXES.values()])
    cepstra = (inputs[:, :FINE_BANDS] @ _DCT).astype(np.float32)
    return logits[:, BOUNDARY].copy(), logits[:, RELEASE].copy(), posteriors, cepstra


def columns_of(name: str) -> slice:
    """Where a softmax lies in `Evidence.posteriors`."""
    return slice(SOFTMAXES[name].start - CLASSES.start, SOFTMAXES[name].stop - CLASSES.start)
