"""Trains the gauge of `praatseg.network.conditions`, on speech to which a known room and noise were added."""

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from praatseg.network.conditions import BEST, DECIBELS, LAYERS, PREFIX
from praatseg.network.inputs import BURST_BANDS, FINE_BANDS
from praatseg.network.outputs import SILENCE
from praatseg.training.brnn.clips import LABEL_TARGETS
from recipes.brnn.field import FieldAugmenter
from recipes.brnn.stages import Draw, Stage

_UNITS, _HEADS = 48, 3
_EXAMPLES, _ROWS = 24_000, 48
#: An example is cut to the first, and a batch to some length between the two: from a word to a sentence.
_MOST_FRAMES, _FEWEST_FRAMES = 280, 80


class Gauge(nn.Module):
    """Gives the logit that there is speech, its clarity, and its signal-to-noise ratio."""

    def __init__(self) -> None:
        super().__init__()
        widths = (2 * BURST_BANDS, _UNITS)
        self.layers = nn.ModuleList(
            nn.Linear(span * width, _UNITS) for (span, _), width in zip(LAYERS, widths, strict=True)
        )
        self.attention = nn.Linear(_UNITS, _HEADS)
        self.hidden = nn.Linear(_HEADS * _UNITS, _UNITS)
        self.output = nn.Linear(_UNITS, 3)

    def forward(self, state: torch.Tensor, lengths: torch.Tensor) -> torch.Tensor:
        for layer, (span, stride) in zip(self.layers, LAYERS, strict=True):
            state = layer(state.unfold(1, span, stride).mT.flatten(2)).relu()
            lengths = (lengths - span) // stride + 1
        padding = torch.arange(state.shape[1]) >= lengths[:, None]
        weights = self.attention(state).mT.masked_fill(padding[:, None], -1e4).softmax(dim=2)
        return self.output(self.hidden((weights @ state).flatten(1)).relu())

    def arrays(self) -> dict[str, np.ndarray]:
        return {PREFIX + name: weight.numpy().copy() for name, weight in self.state_dict().items()}


def train(draw: Draw, augment: FieldAugmenter, stage: Stage) -> Gauge:
    """`draw` gives inputs and targets through `augment`, which knows what it did to them."""
    inputs, lengths, truths = _examples(draw, augment)
    gauge = Gauge()
    adam = torch.optim.AdamW(gauge.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        adam, stage.rates[0], total_steps=stage.steps, pct_start=0.1
    )
    for _ in range(stage.steps):
        rows, frames = (
            torch.randint(len(inputs), (_ROWS,)),
            int(torch.randint(_FEWEST_FRAMES, _MOST_FRAMES, ())),
        )
        found, truth = gauge(inputs[rows, :frames], lengths[rows]), truths[rows]
        errors = functional.smooth_l1_loss(found[:, 1:], truth[:, 1:], reduction="none", beta=0.3)
        loss = (errors * truth[:, :1]).mean()
        adam.zero_grad()
        (loss + 0.2 * functional.binary_cross_entropy_with_logits(found[:, 0], truth[:, 0])).backward()
        adam.step()
        schedule.step()
    return gauge


def _examples(draw: Draw, augment: FieldAugmenter) -> tuple[torch.Tensor, ...]:
    inputs = np.zeros((_EXAMPLES, _MOST_FRAMES, 2 * BURST_BANDS), np.float32)
    lengths, truths = np.zeros(_EXAMPLES, int), np.zeros((_EXAMPLES, 3), np.float32)
    for number in range(_EXAMPLES):
        bands, targets = draw()
        # A batch is cut short at its end, so an example starts shortly before its speech.
        spoken = np.flatnonzero(targets[:, LABEL_TARGETS.start] != SILENCE)
        first = max(spoken[0] - int(augment.random.integers(40)), 0) if len(spoken) else 0
        bands = bands[first : first + _MOST_FRAMES, FINE_BANDS:]
        inputs[number, : len(bands)], lengths[number] = bands, len(bands)
        if len(spoken):
            truths[number] = 1, *np.minimum((augment.clarity, augment.signal_to_noise), BEST) / DECIBELS
    return tuple(map(torch.from_numpy, (inputs, lengths, truths)))
