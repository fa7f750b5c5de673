"""The two networks. Both turn (batch, frames, inputs) into logits (batch, frames, outputs)."""

import numpy as np
import torch
from torch import nn

from praatseg.network.inputs import BURST_BANDS, FINE_BANDS
from praatseg.network.outputs import CLASSES, OUTPUT_COUNTS

LSTM_HIDDEN_SIZE = 64


class BoundaryNetwork(nn.Module):
    """Convolutions over time and frequency, then two bidirectional LSTM layers.

    Sharing the first weights across frequency carries what one voice teaches over to others.
    """

    def __init__(self, hidden_size: int = LSTM_HIDDEN_SIZE, outputs: int = OUTPUT_COUNTS["features"]) -> None:
        super().__init__()
        width = 2 * hidden_size
        self.spectral = nn.Sequential(
            nn.Conv2d(1, 16, (3, 5), stride=(1, 2), padding=(1, 2)),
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
        mel = inputs[:, :, :FINE_BANDS, None].contiguous().permute(0, 3, 1, 2)
        spectral = self.spectral(mel).permute(0, 2, 3, 1).flatten(2)
        bursts = self.bursts(inputs[:, :, FINE_BANDS:].mT).relu().mT
        state = self._drop(self.norm(self.merge(torch.cat([spectral, bursts], dim=2))).relu())
        state = state + self.context(state.mT).relu().mT
        for layer in self.recurrent:
            state = 0.5 * state + self._drop(layer(state)[0])
        return self.output(self.hidden(state).relu())

    def _drop(self, state: torch.Tensor) -> torch.Tensor:
        """Dropout with one mask for all frames, which adds no changes over time."""
        return state * nn.functional.dropout(torch.ones_like(state[:, :1]), 0.07, self.training)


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
