"""Runs a `brnn` model's network through ONNX Runtime."""

from functools import lru_cache
from typing import Any

import numpy as np

from praatseg.audio.sound import Audio
from praatseg.core.curve import Curve, Curves, frame_times
from praatseg.errors import ModelError
from praatseg.features.mfcc import mfcc
from praatseg.models.store import Model
from praatseg.network.inputs import STEP, band_powers, levels
from praatseg.network.outputs import BOUNDARY, CLASS_NAMES, CLASSES, OUTPUT_COUNTS, RELEASE

GRAPH, INPUTS = "network.onnx", "inputs"
BOUNDARY_CURVE, RELEASE_CURVE, CLASS_CURVE = (
    "boundary probability",
    "release probability",
    "class probability",
)


def network_kind(model: Model) -> str:
    kind = model.settings.get("network")
    if not isinstance(kind, str):
        raise model.damaged("it does not say what network it holds")
    if kind not in OUTPUT_COUNTS:
        raise ModelError(
            f"{model.source}: holds a network from a later version of praatseg. Update praatseg."
        )
    return kind


def network_inputs(sound: Audio, kind: str) -> np.ndarray:
    return mfcc(sound).values if kind == "paper" else levels(band_powers(sound.samples))


def predict_logits(model: Model, sound: Audio, inputs: np.ndarray | None = None) -> np.ndarray:
    """Frames by outputs; frame `i` is centred on `(i + 0.5) * 10` ms. `inputs` saves computing them again."""
    kind, session = network_kind(model), _session(model)
    if inputs is None:
        inputs = network_inputs(sound, kind)
    try:
        found = session.run(None, {INPUTS: inputs})[0]
    except Exception as error:  # ONNX Runtime's errors have no common base
        raise model.damaged("its network does not run") from error
    if np.shape(found) != (len(inputs), OUTPUT_COUNTS[kind]) or not np.isfinite(found).all():
        raise model.damaged("its network gives the wrong outputs")
    return found


def sigmoid(logits: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-np.maximum(np.minimum(logits, 30), -30)))


def softmax(logits: np.ndarray) -> np.ndarray:
    # NumPy is slow to reduce many short rows, so the few columns become the rows.
    odds = logits.T.copy()
    odds -= odds.max(axis=0)
    np.exp(odds, out=odds)
    return (odds / odds.sum(axis=0)).T


def as_curves(logits: np.ndarray) -> Curves:
    """The boundary, release and class posteriors over time."""
    times = frame_times(len(logits), first=STEP / 2, step=STEP)
    curves = {BOUNDARY_CURVE: Curve(times, sigmoid(logits[:, BOUNDARY]))}
    if logits.shape[1] > 1:
        curves[RELEASE_CURVE] = Curve(times, sigmoid(logits[:, RELEASE]))
        curves[CLASS_CURVE] = Curve(times, softmax(logits[:, CLASSES]), "", CLASS_NAMES, "map")
    return curves


@lru_cache(maxsize=4)
def _session(model: Model) -> Any:
    import onnxruntime

    # Its Windows builds report usage unless told not to.
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    # Files are spread over processes; more threads here would only compete with them.
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    # A plan for one length of input is no use for the next.
    options.enable_mem_pattern = False
    graph = model.blob(GRAPH)
    try:
        return onnxruntime.InferenceSession(graph, options, ["CPUExecutionProvider"], enable_fallback=False)
    except Exception as error:
        raise model.damaged("its network cannot be loaded") from error
