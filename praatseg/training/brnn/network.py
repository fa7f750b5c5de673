"""The networks. Each turns (batch, frames, inputs) into logits (batch, frames, outputs)."""

from functools import lru_cache

import numpy as np
import torch
from torch import nn

from praatseg.network.inputs import BURST_BANDS, FINE_BANDS
from praatseg.network.outputs import CLASSES, OUTPUT_COUNTS

LSTM_HIDDEN_SIZE = 64
#: Frames on each side over which `FieldNetwork` averages a band's power.
DECAY_REACH = 64
#: Its comparisons are cut off at this, in the inputs' unit of 13 dB.
DECAY_LIMIT = 1.5


class BoundaryNetwork(nn.Module):
    """Convolutions over time and frequency, then two bidirectional LSTM layers.

    Sharing the first weights across frequency carries what one voice teaches over to others.
    """

    channels = 1

    def __init__(self, hidden_size: int = LSTM_HIDDEN_SIZE, outputs: int = OUTPUT_COUNTS["features"]) -> None:
        super().__init__()
        width = 2 * hidden_size
        self.spectral = nn.Sequential(
            nn.Conv2d(self.channels, 16, (3, 5), stride=(1, 2), padding=(1, 2)),
            nn.ReLU(inplace=True),
            nn.Conv2d(16, 32, (3, 3), stride=(1, 2), padding=(1, 1)),
            nn.ReLU(inplace=True),
        )
        self.bursts = nn.Conv1d(2 * BURST_BANDS, 32, 3, padding=1)
        self.merge = nn.Linear(32 * FINE_BANDS // 4 + 32, width)
        self.norm = nn.LayerNorm(width)
        self.context = nn.Conv1d(width, width, 3, padding=1)
        self.recurrent = nn.ModuleList(
            nn.LSTM(width, hidden_size, batch_first=True, bidirectional=True) for _ in range(2)
        )
        self.hidden = nn.Linear(width, width)
        self.output = nn.Linear(width, outputs)
        self.output.bias.data[: CLASSES.start] = torch.tensor([-1.5, -3.5])

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        image = self._image(inputs[:, :, :FINE_BANDS]).permute(0, 3, 1, 2)
        spectral = self.spectral(image).permute(0, 2, 3, 1).flatten(2)
        bursts = self.bursts(inputs[:, :, FINE_BANDS:].mT).relu().mT
        state = self._drop(self.norm(self.merge(torch.cat([spectral, bursts], dim=2))).relu())
        state = state + self.context(state.mT).relu().mT
        for layer in self.recurrent:
            state = 0.5 * state + self._drop(layer(state)[0])
        return self.output(self.hidden(state).relu())

    def _image(self, mel: torch.Tensor) -> torch.Tensor:
        """(batch, frames, bands, channels)"""
        return mel[..., None].contiguous()

    def _drop(self, state: torch.Tensor) -> torch.Tensor:
        """Dropout with one mask for all frames, which adds no changes over time."""
        return state * nn.functional.dropout(torch.ones_like(state[:, :1]), 0.07, self.training)


class FieldNetwork(BoundaryNetwork):
    """For echo and noise. It also sees how far each band stands above its own recent and usual power.

    An echo only decays, so a band that rises above its recent past holds new, direct sound.
    """

    channels = 4

    @classmethod
    def continuing(cls, network: BoundaryNetwork) -> "FieldNetwork":
        """One that starts out with the same outputs as `network`."""
        weights, name = network.state_dict(), "spectral.0.weight"
        weights[name] = nn.functional.pad(weights[name], (0, 0, 0, 0, 0, cls.channels - network.channels))
        field = cls()
        field.load_state_dict(weights)
        return field

    def _image(self, mel: torch.Tensor) -> torch.Tensor:
        with torch.autocast("cpu", enabled=False):
            means = _averaging_matrices(mel.shape[1]) @ torch.exp(3 * mel)[:, None]
            rises = (mel[:, None] - torch.log(means) / 3).clamp(-DECAY_LIMIT, DECAY_LIMIT) * DECAY_LIMIT
            return torch.stack([mel, *rises.unbind(1)], dim=3)


def decay_kernels() -> torch.Tensor:
    """Weights over the frames round one: for the last 40 ms or so, the last 150 ms, and both sides."""
    lags = torch.arange(-DECAY_REACH, DECAY_REACH + 1.0)
    taper = (1 - lags.abs() / (DECAY_REACH + 1)) ** 2
    return taper * torch.stack(
        [(lags <= 0) * torch.exp(lags / 4.5), (lags <= 0) * torch.exp(lags / 24), lags * 0 + 1]
    )


@lru_cache(maxsize=1)
def _averaging_matrices(frames: int) -> torch.Tensor:
    """The kernels as one product over a row, which in training is quicker than a convolution."""
    lags = torch.arange(frames) - torch.arange(frames)[:, None]
    weights = decay_kernels()[:, (lags + DECAY_REACH).clamp(0, 2 * DECAY_REACH)] * (lags.abs() <= DECAY_REACH)
    return weights / weights.sum(dim=2, keepdim=True)


class PaperNetwork(nn.Module):
    """The chapter's: one bidirectional layer of tanh units, with outputs for "boundary" and "none"."""

    mean: torch.Tensor
    deviation: torch.Tensor

    def __init__(self, inputs: int = 26, units: int = 60) -> None:
        super().__init__()
        self.register_buffer("mean", torch.zeros(inputs))
        self.register_buffer("deviation", torch.ones(inputs))
        self.recurrent = nn.RNN(inputs, units, batch_first=True, bidirectional=True)
        self.output = nn.Linear(2 * units, 2)

    @classmethod
    def scaled_for(cls, features: np.ndarray) -> "PaperNetwork":
        network = cls()
        network.mean[:] = torch.from_numpy(features.mean(axis=0))
        network.deviation[:] = torch.from_numpy(features.std(axis=0) + 1e-6)
        return network

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        both = self.output(self.recurrent((inputs - self.mean) / self.deviation)[0])
        # A softmax over two outputs is the logistic function of their difference.
        return both[..., :1] - both[..., 1:]
