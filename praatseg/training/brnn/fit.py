"""Fine-tunes the BLSTM on a user's tiers, or trains it or the chapter's network from scratch."""

from collections.abc import Callable, Sequence

import numpy as np
import torch

from praatseg.core import spans
from praatseg.features.mfcc import mfcc
from praatseg.models.store import Model, load_model
from praatseg.network.choice import network_for
from praatseg.network.runtime import network_kind
from praatseg.training.brnn.augment import Augmenter
from praatseg.training.brnn.clips import UNKNOWN, frame_centres
from praatseg.training.brnn.conventions import read_tiers
from praatseg.training.brnn.export import from_model, to_model
from praatseg.training.brnn.loop import batches, optimise
from praatseg.training.brnn.network import BoundaryNetwork, PaperNetwork
from praatseg.training.dataset.examples import Example

Progress = Callable[[float], None] | None
#: To start from: `train` chooses its own on held-out speech.
_THRESHOLD = 0.3
#: Seconds of unlabelled sound that stay around each labelled part, as context.
_CONTEXT = 0.3
#: For each kind of training, the steps for a second of labelled speech, and the most steps.
#: The chapter's network gets no augmentation, and would soon overfit.
STEPS = {"adapt": (4.0, 500), "scratch": (10.0, 3000), "paper": (2.0, 3000)}
_LEAST_STEPS = 20


def fit(
    examples: Sequence[Example],
    *,
    seed: int = 0,
    preset: str = "default",
    from_scratch: bool = False,
    start: Model | None = None,
    progress: Progress = None,
) -> Model:
    """Adapts `start`, by default the shipped model. `paper` has no shipped model to start from."""
    parts = [part for example in examples for part in _labelled_parts(example)]
    random = np.random.default_rng(seed)
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(int(random.integers(2**63)))
        if preset == "paper" or (start is not None and network_kind(start) == "paper"):
            resumed = start is not None and not from_scratch and network_kind(start) == "paper"
            return _fit_paper(parts, start if resumed else None, random, progress)
        start = network_for(start or load_model(None, "brnn"), (part.audio for part in parts))
        return _fit_bands(parts, start, from_scratch, random, progress)


def _labelled_parts(example: Example) -> list[Example]:
    """No steps are spent on the rest, which teaches nothing."""
    around = spans.union((start - _CONTEXT, end + _CONTEXT) for start, end in example.known)
    parts = (example.part(*span) for span in spans.intersection(around, [(0.0, example.audio.duration)]))
    return [part for part in parts if len(part.boundaries)]


def _steps(examples: Sequence[Example], kind: str) -> int:
    seconds = sum(example.speech_seconds for example in examples)
    per_second, most = STEPS[kind]
    return min(max(round(per_second * seconds), _LEAST_STEPS), most)


def _fit_bands(
    examples: Sequence[Example],
    start: Model,
    from_scratch: bool,
    random: np.random.Generator,
    progress: Progress,
) -> Model:
    clips, stops = read_tiers(examples, start)
    network = BoundaryNetwork() if from_scratch else from_model(start)
    augment = Augmenter(random, 0.8 if from_scratch else 0.6)
    optimise(
        network,
        batches(lambda: augment.any_of(clips), random),
        steps=_steps(examples, "scratch" if from_scratch else "adapt"),
        rates=(4e-3, 2e-4) if from_scratch else (1.2e-3, 1e-4),
        progress=progress,
    )
    return to_model(network, threshold=_THRESHOLD, stops=stops)


def _fit_paper(
    examples: Sequence[Example], start: Model | None, random: np.random.Generator, progress: Progress
) -> Model:
    features = [mfcc(example.audio).values for example in examples]
    pairs = [(own, paper_targets(example, len(own))) for example, own in zip(examples, features, strict=True)]
    network = PaperNetwork.scaled_for(np.concatenate(features)) if start is None else from_model(start)
    optimise(
        network,
        batches(lambda: pairs[random.integers(len(pairs))], random),
        steps=_steps(examples, "paper"),
        rates=(6e-3, 3e-4),
        progress=progress,
    )
    return to_model(network, threshold=_THRESHOLD)


def paper_targets(example: Example, count: int) -> np.ndarray:
    """One column: 1 in the frame nearest to each boundary, and 0.5 in the frames beside it."""
    times = frame_centres(count)
    frames = np.abs(times[:, None] - example.boundaries).argmin(axis=0)
    targets = np.where(example.is_known(times), 0.0, UNKNOWN)
    targets[np.clip([frames - 1, frames + 1], 0, count - 1)] = 0.5
    targets[frames] = 1
    return targets[:, None].astype(np.float32)
