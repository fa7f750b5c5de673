"""Rebuilds the shipped `brnn` model: python -m recipes.brnn.build DATA WORK --piper VOICE -o brnn.model

DATA holds the corpora, as `recipes.brnn.prepare` writes them. WORK keeps the synthetic speech and each
stage's model, and a stopped run goes on from them. README.md says what must be installed.
"""

import argparse
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import torch
from rich.progress import Progress

from praatseg.models.store import Model, load_model, save_model
from praatseg.network.choice import FIELD
from praatseg.training.brnn.augment import Augmenter
from praatseg.training.brnn.export import from_model, to_model
from praatseg.training.brnn.network import BoundaryNetwork, FieldNetwork
from recipes.brnn import corpora, gauge, noises, piper, rooms, stages, synthesis
from recipes.brnn.field import FieldAugmenter
from recipes.brnn.quantising import quantised
from recipes.brnn.sources import Sources
from recipes.brnn.stages import CLEAR_STAGES, FIELD_STAGES, GAUGE_STAGE, Draw, Speech, Stage
from recipes.brnn.voices import VOICES

THRESHOLD = 0.17


def synthesise(data: Path, work: Path, piper_voice: Path) -> None:
    prompts = [row["text"] for row in corpora.read_index(data / "speechocean")]
    for voice in VOICES:
        if not (work / voice.name / f"{voice.utterances - 1}.txt").exists():
            synthesis.synthesise(voice, prompts, work / voice.name)
    piper.synthesise(piper_voice, prompts, work / piper.VOICE)


class Builder:
    """Trains what `work` lacks, and reads the rest from there."""

    def __init__(self, data: Path, work: Path) -> None:
        self.data, self.work = data, work
        self._labels: tuple[Model | None, Speech] | None = None

    def clear(self) -> Model:
        model = None
        for name, stage in CLEAR_STAGES.items():
            model = self._stage(name, stage, start=model, labeller=model)
        assert model is not None
        return model

    def field(self, clear: Model) -> Model:
        model = clear
        for name, stage in FIELD_STAGES.items():
            model = self._stage(name, stage, start=model, labeller=clear)
        return model

    def gauge(self, clear: Model) -> Model:
        def train() -> Model:
            draw, augment = self._drawing(GAUGE_STAGE, clear)
            assert isinstance(augment, FieldAugmenter)
            return Model("brnn", arrays=gauge.train(draw, augment, GAUGE_STAGE).arrays())

        return self._kept("gauge", train)

    def _stage(self, name: str, stage: Stage, start: Model | None, labeller: Model | None) -> Model:
        def train() -> Model:
            draw, augment = self._drawing(stage, labeller)
            network = BoundaryNetwork() if start is None else from_model(start)
            assert isinstance(network, BoundaryNetwork)
            if stage.field:
                network = FieldNetwork.continuing(network)
            with Progress() as bar:
                task = bar.add_task(f"Stage: {name}", total=stage.steps)
                stages.train(network, stage, draw, augment.random, lambda _: bar.advance(task))
            return to_model(network, threshold=THRESHOLD)

        return self._kept(name, train)

    def _kept(self, name: str, train: Callable[[], Model]) -> Model:
        path = self.work / f"{name}.model"
        if not path.exists():
            save_model(train(), path)
        return load_model(path, "brnn")

    @cached_property
    def _sources(self) -> Sources:
        return Sources(self.data, self.work)

    def _drawing(self, stage: Stage, labeller: Model | None) -> tuple[Draw, Augmenter]:
        if self._labels is None or self._labels[0] is not labeller:
            self._labels = labeller, self._sources.labelled(stage.shares, labeller)
        torch.manual_seed(stage.seed)
        recordings, measured = noises.recordings(self.data / "noise"), rooms.measured(self.data / "rooms")
        return stages.drawing(stage, self._labels[1], recordings, measured)


def combined(clear: Model, field: Model, gauge: Model) -> Model:
    """One model of the three, laid out as `praatseg.network.choice` reads it."""
    clear, field = _for_shipping(clear), _for_shipping(field)
    arrays = {f"{FIELD}.{name}": array for name, array in field.arrays.items()}
    blobs = {f"{FIELD}.{name}": blob for name, blob in field.blobs.items()}
    return replace(clear, arrays=clear.arrays | arrays | gauge.arrays, blobs=clear.blobs | blobs, version=2)


def _for_shipping(model: Model) -> Model:
    """The model's first network alone, quantised."""
    return quantised(to_model(from_model(model), threshold=THRESHOLD))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--piper", type=Path, required=True, help=f"{piper.VOICE}.onnx, beside its .json")
    parser.add_argument("--clear", type=Path, help="a model whose clear network is kept, and not trained")
    parser.add_argument("-o", "--output", type=Path, required=True)
    options = parser.parse_args()
    torch.set_num_threads(1)
    synthesise(options.data, options.work, options.piper)
    builder = Builder(options.data, options.work)
    clear = _for_shipping(load_model(options.clear, "brnn")) if options.clear else builder.clear()
    save_model(combined(clear, builder.field(clear), builder.gauge(clear)), options.output)


if __name__ == "__main__":
    main()
