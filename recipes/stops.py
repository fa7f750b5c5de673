"""Trains the network behind `praatseg vot`. See praatseg/models/stops.md.

python -m recipes.stops DATA [--cache FILE.npz]
"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soxr
import torch
from scipy import ndimage, signal
from torch.nn import functional

from praatseg.audio.io import read_audio
from praatseg.audio.sound import RATE
from praatseg.core.tiers import IntervalTier
from praatseg.labels.io import read_labels
from praatseg.measurement.stops import network
from praatseg.measurement.stops.network import BURST, CLOSURE, DILATIONS, HOP, INPUTS, MARGIN, ONSET, VOICED
from praatseg.models.store import Model, save_model, shipped_path

FRAMES, WIDTH, EXAMPLES, EPOCHS, BATCH = 256, 24, 16_000, 6, 32
#: In place of an event's frame: the stop has no such event, or the corpus does not say.
ABSENT, UNKNOWN = -1.0, -2.0
#: Frames of sound before an example, whose echo reaches into it.
RUN_UP = 150
_VOWELS = tuple("aeiouyAEIOUY@69")


class Stop(NamedTuple):
    """Times are in ms. `voiced` has a value for each ms of `samples`."""

    samples: np.ndarray
    voiced: np.ndarray
    start: float
    end: float
    after_pause: bool
    #: Of CLOSURE, BURST and ONSET.
    events: tuple[float, float, float]


def voiced_frames(samples: np.ndarray) -> np.ndarray:
    """Where a studio recording has a voice bar. No corpus marks that, so this rule teaches it."""
    low = signal.sosfiltfilt(signal.butter(3, [80, 450], "band", fs=RATE, output="sos"), samples)
    level = 10 * np.log10(ndimage.uniform_filter1d(low**2, 10 * HOP)[::HOP].clip(1e-14))
    frames = np.arange(MARGIN, len(samples) // HOP - MARGIN)
    repeats = np.zeros(len(level))
    repeats[frames] = network.periodicity(soxr.resample(low, RATE, 4000), frames).max(axis=1)
    is_loud = level > np.maximum(ndimage.maximum_filter1d(level, 400) - 25, level.max() - 40)
    return ndimage.median_filter(is_loud & (repeats > 0.7), 13)


def read_stops(data: Path) -> Iterator[Stop]:
    for labels in sorted(
        path for corpus in ("emodb", "czech") for path in (data / corpus).glob("*.TextGrid")
    ):
        grid = read_labels(labels)
        phones, parts = grid.tier("phones"), grid.tiers[-1]
        assert isinstance(phones, IntervalTier) and isinstance(parts, IntervalTier)
        intervals = phones.intervals
        places = [place for place, one in enumerate(intervals[:-1]) if one.label in [*"ptkbdg"]]
        if not places:
            continue
        samples = read_audio(
            next(one for one in labels.parent.glob(f"{labels.stem}.*") if one != labels)
        ).samples
        samples = np.pad(samples, RATE // 2)
        voiced = voiced_frames(samples)
        for place in places:
            (start, end, _), following = intervals[place], intervals[place + 1].label
            after_pause = not place or not intervals[place - 1].label
            before_vowel = following.startswith(_VOWELS)
            if not before_vowel and following not in [*"lrjmnNR"]:
                continue
            events = [UNKNOWN] * 3
            if parts is not phones:
                bursts = [
                    one.start for one in parts.intervals if start <= one.start < end and one.label[:1] == "!"
                ]
                events[BURST] = 1000 * bursts[0] + 500 if bursts else ABSENT
                events[ONSET] = 1000 * end + 500 if bursts and before_vowel else UNKNOWN
                events[CLOSURE] = UNKNOWN if after_pause or start in bursts else 1000 * start + 500
            yield Stop(
                samples,
                voiced,
                1000 * start + 500,
                1000 * end + 500,
                after_pause,
                (events[0], events[1], events[2]),
            )


def degraded(
    samples: np.ndarray,
    rooms: Sequence[np.ndarray],
    noises: Sequence[np.ndarray],
    random: np.random.Generator,
) -> np.ndarray:
    """The samples as a worse room, microphone or line would give them."""
    size = len(samples)
    if random.random() < 0.4:
        room = rooms[int(random.integers(len(rooms)))][:size].copy()
        room[2 * HOP :] *= random.uniform(0.1, 1)
        samples = signal.fftconvolve(samples, room)[:size]
    peak = np.sqrt(ndimage.uniform_filter1d(samples**2, 20 * HOP).max())

    def add(noise: np.ndarray, least: float, most: float) -> np.ndarray:
        return samples + noise / (noise.std() + 1e-9) * peak * 10 ** (-random.uniform(least, most) / 20)

    samples = add(signal.lfilter([1], [1, -random.choice([0, 0.9, 0.99])], random.normal(size=size)), 25, 75)
    if random.random() < 0.3:
        noise = noises[int(random.integers(len(noises)))]
        first = random.integers(len(noise) - size)
        samples = add(noise[first : first + size], 18, 45)
    if random.random() < 0.25:  # mains hum
        phases = 2 * np.pi * random.choice([50, 60]) * np.arange(size) / RATE
        samples = add(
            np.sum(
                [random.random() ** 2 * np.sin(k * phases + random.uniform(0, 7)) for k in range(1, 5)],
                axis=0,
            ),
            22,
            50,
        )
    if random.random() < 0.3:  # rumble, and breath on the microphone
        spectrum = np.fft.rfft(random.normal(size=size))
        spectrum[np.fft.rfftfreq(size, 1 / RATE) > random.uniform(30, 80)] = 0
        samples = add(np.fft.irfft(spectrum, size), 12, 40)
    frequencies = np.fft.rfftfreq(size, 1 / RATE) + 1
    gains = 10 ** (
        np.interp(np.log(frequencies), np.log([60, 250, 1000, 3000, 8000]), random.normal(0, 5, 5)) / 20
    )
    if random.random() < 0.2:
        gains /= 1 + (frequencies / random.uniform(3400, 7000)) ** 24
    samples = np.fft.irfft(np.fft.rfft(samples) * gains, size)
    if random.random() < 0.25:
        samples = signal.lfilter(*signal.butter(2, random.uniform(60, 300), "high", fs=RATE), samples)
    return samples.astype(np.float32)


def example(
    stop: Stop, rooms: Sequence[np.ndarray], noises: Sequence[np.ndarray], random: np.random.Generator
) -> tuple[np.ndarray, ...]:
    """A stop's inputs, events and voicing, at another speed and with an aligner's errors in its edges."""
    speed = random.choice([0.7, 0.8, 0.9, 1, 1, 1.1, 1.2])
    spread = random.choice([5, 12, 22])
    start = stop.start + (
        random.uniform(-80, stop.end - stop.start - 10) if stop.after_pause else random.normal(0, spread)
    )
    # Some aligners give the aspiration to the vowel.
    is_early = random.random() < 0.2 and 0 <= stop.events[BURST] < stop.end
    end = (random.uniform(stop.events[BURST], stop.end) if is_early else stop.end) + random.normal(0, spread)
    # The window hangs on the faulty edge. Hung on the true one, it would give the answer away.
    first = max(round(end - speed * (FRAMES - random.uniform(90, 140))), 2 * RUN_UP)
    count = RUN_UP + FRAMES + 2 * MARGIN + 10
    begin = round((first - speed * (RUN_UP + MARGIN)) * HOP)
    samples = soxr.resample(
        stop.samples[begin : begin + round(count * HOP * speed) + HOP], RATE * speed, RATE
    )
    samples = degraded(samples[: count * HOP], rooms, noises, random)[RUN_UP * HOP : -10 * HOP]
    start, end = ((time - first) / speed for time in (start, end))
    events = np.array([time if time < 0 else (time - first) / speed for time in stop.events])
    events[(events != ABSENT) & (events < 0)] = UNKNOWN
    events[events >= FRAMES] = UNKNOWN
    voiced = stop.voiced[np.rint(first + speed * np.arange(FRAMES)).astype(int)]
    if events[BURST] >= 0 and events[ONSET] >= 0:  # the rule takes the ringing of a burst for voicing
        before = max(int(events[BURST]) - 10, 0)
        voiced[before : int(events[ONSET])] = voiced[before]
    return network.network_inputs(samples, min(start, end - 20), end).astype(np.float16), events, voiced


def make_examples(data: Path) -> dict[str, np.ndarray]:
    random = np.random.default_rng(0)
    stops = list(read_stops(data))
    rooms = []
    for path in sorted(one for one in (data / "rooms").iterdir() if one.suffix != ".md"):
        response = read_audio(path).samples
        rooms.append(response[abs(response).argmax() :])
    paths = sorted(
        path for kind in ("ambient", "household") for path in (data / "noise" / kind).glob("*.ogg")
    )
    noises = [read_audio(path).samples for path in paths]
    noises = [noise for noise in noises if len(noise) > RATE]
    made = (example(stops[index % len(stops)], rooms, noises, random) for index in range(EXAMPLES))
    return dict(zip(("inputs", "events", "voiced"), map(np.stack, zip(*made, strict=True)), strict=True))


class Network(torch.nn.Module):
    """As `network.predict`."""

    def __init__(self) -> None:
        super().__init__()
        self.first, self.last = torch.nn.Linear(INPUTS, WIDTH), torch.nn.Linear(WIDTH, 4)
        self.layers = torch.nn.ModuleList(torch.nn.Linear(3 * WIDTH, WIDTH) for _ in DILATIONS)

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        hidden = self.first(inputs)
        for layer, dilation in zip(self.layers, DILATIONS, strict=True):
            padded = functional.pad(hidden, (0, 0, dilation, dilation))
            hidden = (
                hidden + layer(torch.cat([padded[:, :FRAMES], hidden, padded[:, 2 * dilation :]], 2)).relu()
            )
        return self.last(hidden)


def loss_of(outputs: torch.Tensor, events: torch.Tensor, voiced: torch.Tensor) -> torch.Tensor:
    """Each event is a softmax over the frames and, with a score of 0, over its absence."""
    scores = functional.pad(outputs[..., :VOICED], (0, 0, 0, 1)).log_softmax(1)
    # Labellers differ by a millisecond or two, and by more on where a closure starts.
    near = (
        -0.5 * ((torch.arange(FRAMES)[:, None] - events[:, None]) / torch.tensor([3, 1.2, 1.5])) ** 2
    ).softmax(1)
    targets = torch.cat([near * (events[:, None] >= 0), (events[:, None] == ABSENT).float()], 1)
    timing = -(targets * scores * torch.tensor([0.5, 1, 1])).sum() / len(events)
    return timing + 5 * functional.binary_cross_entropy_with_logits(outputs[..., VOICED], voiced)


def train(examples: dict[str, np.ndarray]) -> Model:
    torch.manual_seed(0)
    inputs, events, voiced = (torch.from_numpy(examples[name]) for name in ("inputs", "events", "voiced"))
    net = Network()
    optimiser = torch.optim.AdamW(net.parameters(), weight_decay=0.02)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, 8e-3, EPOCHS * (len(inputs) // BATCH + 1), pct_start=0.1
    )
    for epoch in range(EPOCHS):
        losses = []
        for batch in torch.randperm(len(inputs)).split(BATCH):
            loss = loss_of(net(inputs[batch].float()), events[batch].float(), voiced[batch].float())
            optimiser.zero_grad()
            loss.backward()
            torch.nn.utils.clip_grad_norm_(net.parameters(), 5)
            optimiser.step()
            schedule.step()
            losses.append(loss.item())
        print(f"epoch {epoch + 1}: loss {np.mean(losses):.3f}", flush=True)
    arrays: dict[str, np.ndarray] = {}
    named = {"first": net.first, "last": net.last} | {f"layer_{n}": one for n, one in enumerate(net.layers)}
    for name, layer in named.items():
        weight, bias = (one.detach().numpy() for one in layer.parameters())
        arrays |= {name: weight.T, f"{name}_bias": bias}
    return Model(network.MODEL, arrays=arrays)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="holds emodb, czech, rooms and noise")
    parser.add_argument("--cache", type=Path, help="keeps the examples between runs")
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    if arguments.cache and arguments.cache.exists():
        prepared = dict(np.load(arguments.cache))
    else:
        prepared = make_examples(arguments.data)
        if arguments.cache:
            np.savez(arguments.cache, **prepared)  # type: ignore[arg-type]
    save_model(train(prepared), shipped_path(network.MODEL))
