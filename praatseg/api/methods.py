"""The segmenters and their parameters, from which front ends make forms and controls."""

from praatseg.methods import DEFAULT_METHOD, METHOD_NAMES, method_class
from praatseg.methods.base import Method, TrainedMethod
from praatseg.methods.parameters import Parameter, Value
from praatseg.methods.presets import NAMED_PRESETS, configure, preset_text

__all__ = [
    "DEFAULT_METHOD",
    "METHOD_NAMES",
    "NAMED_PRESETS",
    "Method",
    "Parameter",
    "TrainedMethod",
    "Value",
    "configure",
    "method_class",
    "preset_text",
]
