"""Batches, loss, optimiser and the loop that joins them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from praatseg.network.outputs import BOUNDARY, RELEASE, SOFTMAXES
from praatseg.training.brnn.clips import BOUNDARY_TARGET, LABEL_TARGETS, RELEASE_TARGET, UNKNOWN

ROWS, ROW_FRAMES = 16, 160
_SHUFFLED_BATCHES = 8
_EDGE_FRAMES = [0, 1, -2, -1]
# Loss weights, against 1 for the boundary.
_RELEASE_WEIGHT = 0.7
_SOFTMAX_WEIGHTS = {**dict.fromkeys(SOFTMAXES, 0.025), "class": 0.1, "manner": 0.08}
Batch = tuple[torch.Tensor, torch.Tensor]


def batches(
    draw: Callable[[], tuple[np.ndarray, np.ndarray]], random: np.random.Generator
) -> Iterator[Batch]:
    """Lays drawn (inputs, targets) end to end and cuts them into rows, so that no work goes on padding."""
    needed = _SHUFFLED_BATCHES * ROWS * ROW_FRAMES
    while True:
        drawn, frames = [], 0
        while frames < needed:
            drawn.append(draw())
            frames += len(drawn[-1][0])
        inputs, targets = (
            torch.from_numpy(np.concatenate(part)[:needed]).unflatten(0, (-1, ROW_FRAMES))
            for part in zip(*drawn, strict=True)
        )
        # To the network a row's edge is a sound's edge, where it must not make a boundary out of nothing.
        targets[:, _EDGE_FRAMES, BOUNDARY_TARGET] = 0
        for rows in torch.from_numpy(random.permutation(len(inputs))).split(ROWS):
            yield inputs[rows], targets[rows]


def loss(logits: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
    total = _event_loss(logits[..., BOUNDARY], targets[..., BOUNDARY_TARGET])
    if logits.shape[-1] > 1:
        total = total + _RELEASE_WEIGHT * _event_loss(logits[..., RELEASE], targets[..., RELEASE_TARGET])
    for target, (name, columns) in enumerate(SOFTMAXES.items(), LABEL_TARGETS.start):
        if columns.stop <= logits.shape[-1]:
            total = total + _SOFTMAX_WEIGHTS[name] * _label_loss(logits[..., columns], targets[..., target])
    return total


def _event_loss(logits: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
    known = (targets != UNKNOWN).float()
    return functional.binary_cross_entropy_with_logits(logits, targets * known, weight=known)


def _label_loss(logits: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
    # A softmax over a few classes is several times quicker when they are not the last axis.
    summed = functional.cross_entropy(logits.mT, targets.long(), ignore_index=UNKNOWN, reduction="sum")
    return summed / targets.numel()


class _Muon:
    """Momentum with orthogonalised updates (Jordan et al., 2024), which needs fewer steps than Adam.

    torch has it only from 2.9, for plain matrices, and in a precision that most CPUs emulate slowly.
    """

    def __init__(self, weights: list[nn.Parameter], decay: float) -> None:
        self.weights, self.decay = weights, decay
        self.momenta = [torch.zeros_like(weight) for weight in weights]

    @torch.no_grad()
    def step(self, rate: float) -> None:
        for weight, momentum in zip(self.weights, self.momenta, strict=True):
            assert weight.grad is not None
            momentum.lerp_(weight.grad, 0.05)
            update = _orthogonalised(weight.grad.lerp(momentum, 0.95).flatten(1))
            # At this scale a rate means what it does for Adam.
            scale = 0.2 * max(update.shape) ** 0.5
            weight.mul_(1 - rate * self.decay).sub_(update.reshape(weight.shape), alpha=rate * scale)


def _orthogonalised(matrix: torch.Tensor) -> torch.Tensor:
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonalised(matrix.T).T
    matrix = (matrix / (matrix.norm() + 1e-12)).to(torch.bfloat16 if _has_bfloat16() else torch.float32)
    for _ in range(5):
        gram = matrix @ matrix.T
        mixer = torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315)
        matrix = torch.addmm(matrix, mixer, matrix, beta=3.4445)
    return matrix.float()


@cache
def _has_bfloat16() -> bool:
    """Half precision nearly doubles the speed on CPUs that have it, and is far slower on the others."""
    return bool(getattr(torch.cpu, "_is_avx512_bf16_supported", bool)())


@contextmanager
def _without_denormals() -> Iterator[None]:
    """Gradients that fade through an LSTM reach numbers so small that CPUs handle them slowly."""
    torch.set_flush_denormal(True)
    try:
        yield
    finally:
        torch.set_flush_denormal(False)


@_without_denormals()
def optimise(
    network: nn.Module,
    source: Iterator[Batch],
    *,
    steps: int,
    rates: tuple[float, float],
    decay: float = 0.05,
    progress: Callable[[float], None] | None = None,
) -> None:
    """Trains in place, at a rate that warms up and then goes linearly from `rates[0]` to `rates[1]`.

    The network ends with the running average of its weights over about the last tenth of the steps.
    """
    named = dict(network.named_parameters())
    inner = [name for name, weight in named.items() if weight.dim() > 1 and not name.startswith("output")]
    muon = _Muon([named[name] for name in inner], decay)
    adam = torch.optim.Adam([weight for name, weight in named.items() if name not in inner])
    averages = [weight.detach().clone() for weight in named.values()]
    network.train()
    for step in range(steps):
        rate = float(np.interp(step, [0, steps], rates)) * min(1.0, (step + 1) / min(30, steps / 5))
        inputs, targets = next(source)
        network.zero_grad()
        with torch.autocast("cpu", torch.bfloat16, enabled=_has_bfloat16()):
            logits = network(inputs)
        loss(logits.float(), targets).backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        adam.param_groups[0]["lr"] = rate
        adam.step()
        muon.step(rate)
        for average, weight in zip(averages, named.values(), strict=True):
            average.lerp_(weight.detach(), min(1.0, 10 / steps))
        if progress:
            progress((step + 1) / steps)
    for average, weight in zip(averages, named.values(), strict=True):
        weight.data.copy_(average)
    network.eval()
