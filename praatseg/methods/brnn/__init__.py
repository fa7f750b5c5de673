"""The dissertation chapter's bidirectional recurrent network, and the decision that follows it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from praatseg.audio.sound import Audio
from praatseg.core.curve import Curves
from praatseg.methods.base import Boundaries, HeardCurves, TrainedMethod, gate_parameter
from praatseg.methods.brnn.decoding import (
    FAINTEST_PEAK,
    best_path,
    clear_of_edges,
    likeliest_classes,
    peaks,
    with_releases,
)
from praatseg.methods.parameters import Value, choice, switch
from praatseg.models.store import load_model
from praatseg.network.choice import hear
from praatseg.network.runtime import (
    BOUNDARY_CURVE,
    CLASS_CURVE,
    RELEASE_CURVE,
    as_curves,
    network_kind,
)

LABELS = ("", "V", "N", "F", "S")


@dataclass(frozen=True, kw_only=True)
class Brnn(TrainedMethod):
    """Cut where a trained recurrent network hears one phone give way to the next."""

    name: ClassVar[str] = "brnn"
    paper: ClassVar[Mapping[str, Value]] = {"refine": False}

    gate: float = gate_parameter(0.0)
    stops: str = choice(
        "whole", ("whole", "split"), "A stop is one segment, or closure and release are apart"
    )
    refine: bool = switch(
        True, "Place boundaries between frames, and choose them together with the classes", tuned=False
    )

    @property
    def strictness(self) -> float:
        """As usual near the middle, but from 128 to 1/128: on clear speech most peaks are near 0 or 1."""
        return float(super().strictness ** (1 + 10 * (self.sensitivity - 0.5) ** 2))

    def analyse(self, sound: Audio) -> Curves:
        heard = hear(load_model(self.model, self.name), sound)
        return HeardCurves(as_curves(heard.logits), heard.networks, heard.conditions)

    def decide(self, curves: Curves) -> Boundaries:
        model = load_model(self.model, self.name)
        threshold = model.number("threshold", 0.001, 1)
        # Sensitivity scales the odds, so that the threshold stays a probability.
        threshold *= self.strictness / (1 + threshold * (self.strictness - 1))
        if CLASS_CURVE not in curves:
            return Boundaries(*peaks(curves[BOUNDARY_CURVE], threshold, refine=self.refine))
        found = peaks(curves[BOUNDARY_CURVE], FAINTEST_PEAK if self.refine else threshold, refine=self.refine)
        if network_kind(model) == "features":
            found = clear_of_edges(found, curves[BOUNDARY_CURVE])
        if self.refine:
            found, classes = best_path(found, curves[CLASS_CURVE], threshold)
        else:
            classes = likeliest_classes(curves[CLASS_CURVE], found.times)
        # A model adapted to a tier with split stops keeps to that convention.
        if "split" in (self.stops, model.settings.get("stops")):
            releases = peaks(curves[RELEASE_CURVE], threshold, refine=self.refine)
            found, classes = with_releases(found, classes, releases)
        return Boundaries(*found, labels=tuple(LABELS[number] for number in classes.tolist()))
