"""Chooses a network for each stretch of sound, and runs it.

The shipped model holds two: its first for clear speech, and a "field" network for echo and noise, whose parts
have the prefix "field.". A model from `train` holds one.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from praatseg.audio.sound import Audio
from praatseg.models.store import Model, load_model
from praatseg.network.conditions import Conditions, estimate_conditions
from praatseg.network.runtime import GRAPH, network_inputs, network_kind, predict_logits

CLEAR, FIELD = "clear", "field"
#: In dB. Below either, the field network does better than the other.
_LEAST_CLARITY, _LEAST_SIGNAL_TO_NOISE = 10.0, 23.0


class Heard(NamedTuple):
    """`network` is `CLEAR` or `FIELD`, or blank for a model that has no choice."""

    logits: np.ndarray
    network: str
    conditions: Conditions


def hear(model: Model, sound: Audio, inputs: np.ndarray | None = None) -> Heard:
    """`inputs` are those of the shipped network, and save computing them again."""
    if inputs is None:
        inputs = network_inputs(sound, "features")
    conditions = conditions_of(sound, inputs)
    name, chosen = _choose(model, _needs_field(conditions))
    return Heard(
        predict_logits(chosen, sound, None if network_kind(chosen) == "paper" else inputs), name, conditions
    )


def conditions_of(sound: Audio, inputs: np.ndarray) -> Conditions:
    return estimate_conditions(_shipped(), sound.samples, inputs)


def network_for(model: Model, sounds: Iterable[Audio]) -> Model:
    """A model of the one network that suits most of the speech."""
    found = [conditions_of(sound, network_inputs(sound, "features")) for sound in sounds]
    votes = sum(each.seconds if _needs_field(each) else -each.seconds for each in found)
    return _choose(model, votes > 0)[1]


def _needs_field(conditions: Conditions) -> bool:
    is_hard = conditions.clarity < _LEAST_CLARITY or conditions.signal_to_noise < _LEAST_SIGNAL_TO_NOISE
    return is_hard and conditions.seconds > 0


def _choose(model: Model, needs_field: bool) -> tuple[str, Model]:
    if f"{FIELD}.{GRAPH}" not in model.blobs:
        return "", model
    return (FIELD, _field_part(model)) if needs_field else (CLEAR, model)


@lru_cache(maxsize=1)
def _shipped() -> Model:
    return load_model(None, "brnn")


@lru_cache(maxsize=2)
def _field_part(model: Model) -> Model:
    prefix = f"{FIELD}."
    arrays = {name.removeprefix(prefix): own for name, own in model.arrays.items() if name.startswith(prefix)}
    settings = {**model.settings, "network": FIELD}
    return Model(
        model.method, settings, arrays, {GRAPH: model.blob(prefix + GRAPH)}, model.source, model.version
    )
