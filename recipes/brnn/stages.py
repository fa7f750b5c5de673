"""One stage of training: a mixture of sources, heard through the augmenter."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
import torch

from praatseg.training.brnn.augment import Augmenter, Recordings
from praatseg.training.brnn.loop import ROWS, Batch, batches, optimise
from praatseg.training.brnn.network import BoundaryNetwork
from recipes.brnn import rooms
from recipes.brnn.field import Field, FieldAugmenter
from recipes.brnn.noises import babble
from recipes.brnn.utterance import Labelled
from recipes.brnn.widening import widened

Speech = Mapping[str, Sequence[Labelled]]
Draw = Callable[[], tuple[np.ndarray, np.ndarray]]


class Stage(NamedTuple):
    """`shares` gives each source's share of the frames."""

    seed: int
    steps: int
    rates: tuple[float, float]
    shares: Mapping[str, float]
    #: Seconds that a consonant takes from a vowel. It adds to what the labeller has learned.
    widening: float = 0.0
    #: As in `Augmenter`. Less at the end gains on clean speech, and loses next to nothing in noise.
    strength: float = 1.0
    noisiness: float = 1.0
    #: If given, it takes the place of `noisiness`.
    field: Field | None = None


_BABBLES, _ROOMS, _KEPT_BATCHES = 10, 4000, 200
_SECOND = {"emodb": 0.22, "czech": 0.08, "english voices": 0.15, "other voices": 0.2, "commonvoice": 0.35}
MIXTURE = {"emodb": 0.1, "czech": 0.05, "english voices": 0.07, "other voices": 0.12}
MIXTURE |= {"commonvoice": 0.47, "speechocean": 0.1, "piper": 0.09}
_THIRD = MIXTURE | {"emodb": 0.13, "english voices": 0.08, "commonvoice": 0.44, "piper": 0.08}
#: Each starts from the one before, which also labels its speech.
CLEAR_STAGES = {
    "first": Stage(1, 700, (4e-3, 4e-4), {"emodb": 0.72, "czech": 0.28}),
    "second": Stage(2, 1600, (3e-3, 5e-4), _SECOND),
    "third": Stage(3, 3000, (3e-3, 5e-4), _THIRD),
    "fourth": Stage(4, 4000, (2.5e-3, 4e-4), MIXTURE),
    "fifth": Stage(5, 10000, (2e-3, 3e-5), MIXTURE, widening=0.004, strength=0.55),
    "sixth": Stage(6, 1500, (1e-3, 3e-5), MIXTURE, widening=0.002, strength=0.6, noisiness=0.6),
}
#: The clear network labels the speech of the gauge and of the field network, which also starts from it.
GAUGE_STAGE = Stage(20, 6000, (6e-3, 0), MIXTURE, strength=0.45, field=Field(rooms=0.55, noise=0.6))
_FIELD = Field(rooms=0.72, noise=0.9)
FIELD_STAGES = {
    "field 1": Stage(8, 4000, (2.2e-3, 1.5e-3), MIXTURE, strength=0.45, field=_FIELD),
    "field 2": Stage(9, 2600, (1.5e-3, 6.5e-4), MIXTURE, strength=0.45, field=_FIELD),
    "field 3": Stage(10, 2000, (6.5e-4, 2e-5), MIXTURE, strength=0.45, field=_FIELD),
}


def drawing(
    stage: Stage, speech: Speech, recordings: Recordings, measured: Sequence[np.ndarray]
) -> tuple[Draw, Augmenter]:
    """A function that gives one clip's inputs and targets at each call, and the augmenter behind it."""
    random = np.random.default_rng(stage.seed)
    talkers = [each.samples for each in speech.get("commonvoice", ())]
    crowds = [babble(talkers, random) for _ in range(_BABBLES if talkers else 0)]
    recordings = recordings._replace(noises=[*recordings.noises, *crowds])
    if stage.field:
        recordings = recordings._replace(
            rooms=rooms.responses([*measured, *recordings.rooms], _ROOMS, random)
        )
        augment: Augmenter = FieldAugmenter(random, stage.strength, recordings, stage.field, talkers)
    else:
        augment = Augmenter(random, stage.strength, recordings, stage.noisiness)
    clips = [[widened(each, stage.widening).clip() for each in speech[name]] for name in stage.shares]
    odds = np.array([*stage.shares.values()]) / [np.mean([clip.duration for clip in own]) for own in clips]
    return lambda: augment.any_of(clips[random.choice(len(clips), p=odds / odds.sum())]), augment


def train(
    network: BoundaryNetwork,
    stage: Stage,
    draw: Draw,
    random: np.random.Generator,
    progress: Callable[[float], None] | None = None,
) -> None:
    source = _twice(batches(draw, random)) if stage.field else batches(draw, random)
    optimise(network, source, steps=stage.steps, rates=stage.rates, progress=progress)


def _twice(source: Iterator[Batch]) -> Iterator[Batch]:
    """Uses each row again in another batch, because putting speech in a room takes a third of the time."""
    while True:
        inputs, targets = map(torch.cat, zip(*islice(source, _KEPT_BATCHES), strict=True))
        for _ in range(2):
            for rows in torch.randperm(len(inputs)).split(ROWS):
                yield inputs[rows], targets[rows]
