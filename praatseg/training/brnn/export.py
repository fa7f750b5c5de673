"""Between torch networks and model files.

The ONNX graph is written by hand because torch's exporters change from version to version. The
weights are also stored as arrays, from which adaptation starts.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import torch
from onnx import TensorProto, helper, numpy_helper
from torch import nn

from praatseg.models.store import Model
from praatseg.network.inputs import FINE_BANDS, WIDTH
from praatseg.network.outputs import OUTPUT_COUNTS
from praatseg.network.runtime import GRAPH, INPUTS, network_kind
from praatseg.training.brnn.network import (
    DECAY_LIMIT,
    DECAY_REACH,
    BoundaryNetwork,
    FieldNetwork,
    PaperNetwork,
    decay_kernels,
)

_OPSET, _IR_VERSION = 17, 8
_OUTPUT_RANKS = (("output.weight", 2), ("output.bias", 1))
_GATE_ORDER = [0, 3, 1, 2]  # torch has input, forget, cell, output; ONNX input, output, forget, cell


def to_model(network: BoundaryNetwork | PaperNetwork, **settings: Any) -> Model:
    graph = _Graph()
    if isinstance(network, PaperNetwork):
        kind, content = "paper", graph.finish(_paper(graph, network), len(network.mean))
    else:
        kind = "bands" if network.output.out_features == OUTPUT_COUNTS["bands"] else "features"
        kind = "field" if isinstance(network, FieldNetwork) else kind
        content = graph.finish(_bands(graph, network), WIDTH)
    arrays = {name: _array(weight).copy() for name, weight in network.state_dict().items()}
    return Model(
        "brnn", {"network": kind, **settings}, arrays, {GRAPH: content}, version=2 if kind == "field" else 1
    )


def from_model(model: Model) -> BoundaryNetwork | PaperNetwork:
    kind = network_kind(model)
    if kind == "paper":
        network: BoundaryNetwork | PaperNetwork = PaperNetwork()
    else:
        network_class = FieldNetwork if kind == "field" else BoundaryNetwork
        network = network_class(len(model.array("hidden.bias", None)) // 2, OUTPUT_COUNTS[kind])
        # A "bands" model may also store phone outputs, which nothing reads.
        used = {
            name: model.array(name, *[None] * rank)[: OUTPUT_COUNTS[kind]] for name, rank in _OUTPUT_RANKS
        }
        model = replace(model, arrays={**model.arrays, **used})
    shapes = {name: weight.shape for name, weight in network.state_dict().items()}
    network.load_state_dict({name: torch.tensor(model.array(name, *shapes[name])) for name in shapes})
    return network.eval()


def _array(weight: torch.Tensor | None) -> np.ndarray:
    assert weight is not None
    return weight.detach().numpy()


class _Graph:
    """Nodes in the order they are added. An argument is an earlier node's name, a weight, or integers."""

    def __init__(self) -> None:
        self.nodes: list[Any] = []
        self.constants: list[Any] = []

    def __call__(self, operator: str, *arguments: Any, **attributes: Any) -> str:
        name = f"{operator}{len(self.nodes)}"
        self.nodes.append(helper.make_node(operator, list(map(self._name, arguments)), [name], **attributes))
        return name

    def _name(self, argument: Any) -> str:
        if isinstance(argument, str):
            return argument
        array = np.array(argument, np.int64) if isinstance(argument, list) else _array(argument)
        self.constants.append(numpy_helper.from_array(array, f"constant{len(self.constants)}"))
        return self.constants[-1].name

    def linear(self, rows: str, layer: nn.Linear) -> str:
        return self("Gemm", rows, layer.weight, layer.bias, transB=1)

    def convolution(self, image: str, layer: Any) -> str:
        shape = {"strides": layer.stride, "pads": layer.padding * 2}
        return self("Relu", self("Conv", image, layer.weight, layer.bias, **shape))

    def over_time(self, rows: str, layer: nn.Conv1d) -> str:
        """Three frames side by side and one product, which is quicker than Conv and can be quantised."""
        padded = self("Pad", rows, [1, 0, 1, 0])
        frames = self(
            "Concat", self("Slice", padded, [0], [-2]), rows, self("Slice", padded, [2], [2**62]), axis=1
        )
        return self("Relu", self("Gemm", frames, layer.weight.mT.flatten(1), layer.bias, transB=1))

    def recurrent(self, rows: str, layer: nn.RNNBase) -> str:
        operator, gates = ("LSTM", _GATE_ORDER) if isinstance(layer, nn.LSTM) else ("RNN", [0])

        def both_ways(name: str) -> torch.Tensor:
            stacked = torch.stack([getattr(layer, f"{name}_l0{way}") for way in ("", "_reverse")])
            return stacked.unflatten(1, (len(gates), -1))[:, gates].flatten(1, 2)

        states = self(
            operator,
            self("Unsqueeze", rows, [1]),
            both_ways("weight_ih"),
            both_ways("weight_hh"),
            torch.cat([both_ways("bias_ih"), both_ways("bias_hh")], dim=1),
            hidden_size=layer.hidden_size,
            direction="bidirectional",
        )
        return self("Reshape", states, [0, -1])

    def finish(self, output: str, width: int) -> bytes:
        inputs = helper.make_tensor_value_info(INPUTS, TensorProto.FLOAT, ["frames", width])
        outputs = helper.make_tensor_value_info(output, TensorProto.FLOAT, ["frames", "outputs"])
        graph = helper.make_graph(self.nodes, "brnn", [inputs], [outputs], self.constants)
        opsets = [helper.make_opsetid("", _OPSET)]
        return helper.make_model(graph, opset_imports=opsets, ir_version=_IR_VERSION).SerializeToString()


def _bands(graph: _Graph, network: BoundaryNetwork) -> str:
    image = graph("Unsqueeze", graph("Slice", INPUTS, [0], [FINE_BANDS], [1]), [0, 1])
    if isinstance(network, FieldNetwork):
        image = graph("Concat", image, _rises(graph, image), axis=1)
    for layer in list(network.spectral)[::2]:
        image = graph.convolution(image, layer)
    spectral = graph("Flatten", graph("Transpose", image, perm=[0, 2, 3, 1]), axis=2)
    bursts = graph.over_time(graph("Slice", INPUTS, [FINE_BANDS], [WIDTH], [1]), network.bursts)
    state = graph.linear(graph("Concat", spectral, bursts, axis=1), network.merge)
    state = graph("Relu", graph("LayerNormalization", state, network.norm.weight, network.norm.bias))
    state = graph("Add", state, graph.over_time(state, network.context))
    for layer in network.recurrent:
        assert isinstance(layer, nn.LSTM)
        state = graph("Add", graph("Mul", state, torch.tensor(0.5)), graph.recurrent(state, layer))
    return graph.linear(graph("Relu", graph.linear(state, network.hidden)), network.output)


def _rises(graph: _Graph, image: str) -> str:
    """The further channels of a `FieldNetwork`."""
    three, limit = torch.tensor(3.0), torch.tensor(DECAY_LIMIT)
    # A further band of ones gives the sum of the weights that fall within the sound.
    powers = graph("Pad", graph("Exp", graph("Mul", image, three)), [0] * 7 + [1], torch.tensor(1.0))
    sums = graph("Conv", powers, decay_kernels()[:, None, :, None], pads=[DECAY_REACH, 0] * 2)
    bands, weights = (graph("Slice", sums, [first], [last], [3]) for first, last in ((0, -1), (-1, 2**62)))
    usual = graph("Div", graph("Log", graph("Div", bands, weights)), three)
    return graph("Mul", graph("Clip", graph("Sub", image, usual), -limit, limit), limit)


def _paper(graph: _Graph, network: PaperNetwork) -> str:
    scaled = graph("Div", graph("Sub", INPUTS, network.mean), network.deviation)
    both = graph.linear(graph.recurrent(scaled, network.recurrent), network.output)
    return graph("MatMul", both, torch.tensor([[1.0], [-1.0]]))
