"""Dynamic quantisation, which makes the shipped network faster to run."""

import tempfile
from dataclasses import replace
from pathlib import Path

from praatseg.models.store import Model
from praatseg.network.runtime import GRAPH


def quantised(model: Model) -> Model:
    """The graph's LSTM and linear layers in int8. The arrays, from which fine-tuning starts, stay."""
    from onnxruntime.quantization import QuantType, quantize_dynamic

    with tempfile.TemporaryDirectory() as folder:
        before, after = Path(folder, "float.onnx"), Path(folder, "whole.onnx")
        before.write_bytes(model.blob(GRAPH))
        # With 7 bits, no sum overflows on processors that lack VNNI.
        quantize_dynamic(
            before,
            after,
            op_types_to_quantize=["LSTM", "MatMul"],
            weight_type=QuantType.QInt8,
            per_channel=True,
            reduce_range=True,
        )
        return replace(model, blobs={GRAPH: after.read_bytes()})
