"""Weighs a model's networks for each stretch of sound, and runs them.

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
#: In dB. Above both, the field network gains too little to be worth its time.
_SLIGHT_ECHO, _SLIGHT_NOISE = 8.0, 22.0
#: Its weight rises from a half to this, at this clarity. It never reaches 1: a mixture does as well in added
#: echo, and better on the real echoing recordings of the development half.
_MOST_WEIGHT, _STRONG_ECHO = 0.75, 3.0


class Heard(NamedTuple):
    """`networks` names those that were run, and is empty for a model that has only one."""

    logits: np.ndarray
    networks: tuple[str, ...]
    conditions: Conditions


def hear(model: Model, sound: Audio, inputs: np.ndarray | None = None) -> Heard:
    """`inputs` are those of the shipped network, and save computing them again."""
    if inputs is None:
        inputs = network_inputs(sound, "features")
    conditions = conditions_of(sound, inputs)
    if network_kind(model) == "paper":
        return Heard(predict_logits(model, sound), (), conditions)
    if not _has_field(model):
        return Heard(predict_logits(model, sound, inputs), (), conditions)
    clear, weight = predict_logits(model, sound, inputs), _field_weight(conditions)
    if weight == 0:
        return Heard(clear, (CLEAR,), conditions)
    field = predict_logits(_field_part(model), sound, inputs)
    return Heard(clear + weight * (field - clear), (CLEAR, FIELD), conditions)


def conditions_of(sound: Audio, inputs: np.ndarray) -> Conditions:
    return estimate_conditions(_shipped(), sound.samples, inputs)


def network_for(model: Model, sounds: Iterable[Audio]) -> Model:
    """A model whose first network is the one that suits most of the speech, for training to start from."""
    if not _has_field(model):
        return model
    found = (conditions_of(sound, network_inputs(sound, "features")) for sound in sounds)
    lead = sum(each.seconds * (_field_weight(each) - 0.5) for each in found)
    return _field_part(model) if lead > 0 else model


def _field_weight(conditions: Conditions) -> float:
    is_clear = conditions.clarity > _SLIGHT_ECHO and conditions.signal_to_noise > _SLIGHT_NOISE
    if is_clear or not conditions.seconds:
        return 0.0
    return float(np.interp(conditions.clarity, (_STRONG_ECHO, _SLIGHT_ECHO), (_MOST_WEIGHT, 0.5)))


def _has_field(model: Model) -> bool:
    return f"{FIELD}.{GRAPH}" in model.blobs


@lru_cache(maxsize=1)
def _shipped() -> Model:
    return load_model(None, "brnn")


@lru_cache(maxsize=2)
def _field_part(model: Model) -> Model:
    prefix = f"{FIELD}."
    arrays = {name.removeprefix(prefix): own for name, own in model.arrays.items() if name.startswith(prefix)}
    settings, blobs = {**model.settings, "network": FIELD}, {GRAPH: model.blob(prefix + GRAPH)}
    return Model(model.method, settings, arrays, blobs, model.source, model.version)
