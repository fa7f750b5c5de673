"""The base class of methods: declared parameters, a costly analysis and a cheap decision.

A method sees one stretch of speech at a time, from 50 ms to about 17 s long and never digital
silence, and counts time from its start. The pipeline cuts long recordings, applies the speech gate,
drops boundaries outside the sound and joins the stretches.
"""

import functools
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from praatseg.audio.sound import Audio
from praatseg.core.curve import Curve, Curves
from praatseg.methods.parameters import Parameter, Value, parameter

if TYPE_CHECKING:
    from praatseg.network.conditions import Conditions


@dataclass(frozen=True, eq=False)
class Boundaries:
    """A decision: rising times in seconds, each with a strength from 0 to 1.

    `kinds`, if given, has a type for each boundary, and `labels` one label for each segment (one more
    than there are boundaries; blank for silence). `curves` holds what the decision itself computed.
    """

    times: np.ndarray
    strengths: np.ndarray
    kinds: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    curves: Mapping[str, Curve] = field(default_factory=dict)


class HeardCurves(Curves):
    """The curves of `brnn`, with the names of the networks that were run, and how the sound was recorded."""

    def __init__(self, curves: Curves, networks: tuple[str, ...], conditions: "Conditions") -> None:
        super().__init__(curves)
        self.networks, self.conditions = networks, conditions


def gate_parameter(default: float) -> float:
    """Declares `gate`, for a method that needs another default than the common one."""
    help = "Drop boundaries under this share of the way from noise floor to peak; 0 is off"
    return parameter(default, 0.0, 0.9, "", help)


@dataclass(frozen=True, kw_only=True)
class Method(ABC):
    """The first line of a method's docstring is its summary for users."""

    name: ClassVar[str]
    #: Where the `paper` preset differs from the defaults.
    paper: ClassVar[Mapping[str, Value]] = {}
    #: False for the baselines, which stand for chance: they get the whole sound at once, and no gate.
    listens: ClassVar[bool] = True

    sensitivity: float = parameter(
        0.5, 0.0, 1.0, "", "Higher finds more boundaries, lower fewer", tuned=False
    )

    def __post_init__(self) -> None:
        for declared in self.parameters():
            object.__setattr__(self, declared.name, declared.check(getattr(self, declared.name)))

    @classmethod
    @functools.cache
    def parameters(cls) -> tuple[Parameter, ...]:
        declared = (each for each in fields(cls) if "parameter" in each.metadata)
        return tuple(replace(each.metadata["parameter"], name=each.name) for each in declared)

    @classmethod
    def summary(cls) -> str:
        return (cls.__doc__ or "").strip().splitlines()[0]

    def settings(self) -> dict[str, Value]:
        return {declared.name: getattr(self, declared.name) for declared in self.parameters()}

    @property
    def strictness(self) -> float:
        """What `sensitivity` multiplies a method's main threshold by: 4 at 0, 1 at 0.5, 1/4 at 1."""
        return float(4.0 ** (1.0 - 2.0 * self.sensitivity))

    @abstractmethod
    def analyse(self, sound: Audio) -> Curves:
        """Curves over time, named for users. May use only parameters declared with step="analysis"."""

    @abstractmethod
    def decide(self, curves: Curves) -> Boundaries:
        """Boundaries from the curves of `analyse`. Sliders and the tuner repeat this step alone."""


@dataclass(frozen=True, kw_only=True)
class GatedMethod(Method):
    """A method whose boundaries are dropped where the energy VAD finds no speech."""

    gate: float = gate_parameter(0.4)


@dataclass(frozen=True, kw_only=True)
class TrainedMethod(GatedMethod):
    """A method with a model file."""

    #: The path of a model from `praatseg train`; None for the shipped one.
    model: str | None = None
