"""The network's outputs and the cepstra of a whole recording, at a 10 ms hop."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from praatseg.audio.chunks import stretches
from praatseg.audio.sound import Audio
from praatseg.audio.source import Source
from praatseg.models.store import Model, load_model
from praatseg.network.choice import hear
from praatseg.network.conditions import networks_named, warn_if_hard
from praatseg.network.inputs import FINE_BANDS, HOP, STEP
from praatseg.network.outputs import BOUNDARY, CLASSES, OUTPUT_COUNTS, RELEASE, SOFTMAXES
from praatseg.network.runtime import network_inputs, softmax

CEPSTRA = 13
_DCT = np.cos(np.pi * np.outer(np.arange(FINE_BANDS) + 0.5, np.arange(CEPSTRA)) / FINE_BANDS) / FINE_BANDS


@dataclass(frozen=True, eq=False)
class Evidence:
    """One row a frame. Frame `i` lasts from `start + i * STEP` seconds.

    `boundary` and `release` hold logits; `posteriors` holds the network's softmaxes side by side.
    `network` names those of the shipped model that were chosen, and is blank for a model of one network.
    """

    start: float
    end: float
    boundary: np.ndarray
    release: np.ndarray
    posteriors: np.ndarray
    cepstra: np.ndarray
    network: str = ""

    def __len__(self) -> int:
        return len(self.boundary)

    def frame_at(self, time: float) -> int:
        """The frame that starts nearest to `time`."""
        return min(max(round((time - self.start) / STEP), 0), len(self))

    def cut(self, first: int, last: int) -> "Evidence":
        rows, start, end = slice(first, last), self.start + first * STEP, self.start + last * STEP
        arrays = self.boundary[rows], self.release[rows], self.posteriors[rows], self.cepstra[rows]
        return Evidence(start, end, *arrays, self.network)


def compute_evidence(
    source: Source, model: Model | None = None, progress: Callable[[float], None] | None = None
) -> Evidence:
    """Runs a `brnn` model, by default the shipped one, over the recording, a chunk at a time.

    A hard recording gets a `PraatsegWarning`.
    """
    model = model or load_model(None, "brnn")
    parts, conditions = [], []
    networks: set[str] = set()
    for chunk in stretches(source):
        first, last = (round((time - chunk.audio.start) / STEP) for time in (chunk.start, chunk.end))
        sound = Audio(np.pad(chunk.audio.samples, (0, max(HOP - len(chunk.audio.samples), 0))))
        inputs = network_inputs(sound, "features")
        heard = hear(model, sound, inputs)
        parts.append([rows[first:last] for rows in _rows(heard.logits, sound, inputs)])
        networks.update(heard.networks)
        conditions.append(heard.conditions)
        if progress:
            progress(min((chunk.end - source.start) / source.duration, 1.0))
    warn_if_hard(source.name, conditions)
    boundary, release, posteriors, cepstra = map(np.concatenate, zip(*parts, strict=True))
    return Evidence(
        source.start, source.end, boundary, release, posteriors, cepstra, networks_named(networks)
    )


def _rows(own: np.ndarray, sound: Audio, inputs: np.ndarray) -> tuple[np.ndarray, ...]:
    logits = own
    if own.shape[1] < OUTPUT_COUNTS["features"]:
        # The outputs that this model lacks come from the shipped one.
        logits = hear(load_model(None, "brnn"), sound, inputs).logits
        logits[: len(own), : own.shape[1]] = own[: len(logits)]
    posteriors = np.ascontiguousarray(
        np.hstack([softmax(logits[:, columns]) for columns in SOFTMAXES.values()])
    )
    cepstra = (inputs[:, :FINE_BANDS] @ _DCT).astype(np.float32)
    return logits[:, BOUNDARY].copy(), logits[:, RELEASE].copy(), posteriors, cepstra


def columns_of(name: str) -> slice:
    """Where a softmax lies in `Evidence.posteriors`."""
    return slice(SOFTMAXES[name].start - CLASSES.start, SOFTMAXES[name].stop - CLASSES.start)
