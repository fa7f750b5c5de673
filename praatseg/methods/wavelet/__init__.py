"""Events in the power envelopes of DWT bands, grouped into boundaries. Arrays are (frames, bands).

Ziółko, Manandhar, Wilson and Ziółko (2011), "Phoneme Segmentation Based on Wavelet Spectra
Analysis".

Where the paper leaves a choice open, we read it as follows.

- Table 2 has the rate with its sign, and the text without. We follow the text.
- `t_i - t_{i+1} < alpha` is the gap to the previous event.
- Each band's filter delay is taken out.
- With two wavelets, `chains` adds their events, and `peaks` averages them.
- A seventh band has the window and weights of the band above.
- Each stretch of a long recording is scaled by its own peak.
"""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from praatseg.audio.sound import RATE, Audio
from praatseg.core.curve import Curve, Curves, LazyCurves
from praatseg.errors import UsageError
from praatseg.features.frames import extend, moving_mean, normalise_samples
from praatseg.features.wavelet_power import FRAME, band_powers, wavelet_name
from praatseg.methods.base import Boundaries, GatedMethod, gate_parameter
from praatseg.methods.parameters import choice, parameter, switch
from praatseg.methods.peaks import interpolate_peaks, saturate, standing_peaks, suppress_non_maxima
from praatseg.methods.wavelet.events import NAMED_EVENTS, PAPER_EVENTS, parse_events

#: Table 1 gives the three highest bands an envelope window of their own.
_HIGH_BANDS = 3
_MAX_WAVELETS = 2


def running_maximum(values: np.ndarray, reach: int) -> np.ndarray:
    padded = extend(values, reach, reach)
    highest = values.copy()
    for shift in range(2 * reach + 1):
        np.maximum(highest, padded[shift : shift + len(values)], out=highest)
    return highest


def power_envelope(power: np.ndarray, window: int, closing: bool) -> np.ndarray:
    """A running maximum or, with `closing`, a morphological closing, which does not widen a sound."""
    highest = running_maximum(power, window // 2)
    return -running_maximum(-highest, window // 2) if closing else highest


def rate_of_change(values: np.ndarray) -> np.ndarray:
    """The mask [1, 2, -2, -1]. Value n is the rise from frame n to n + 1."""
    padded = extend(values, 1, 2)
    return padded[3:] + 2 * (padded[2:-1] - padded[1:-2]) - padded[:-3]


def group_events(events: np.ndarray, tau: float, alpha: int) -> tuple[np.ndarray, np.ndarray]:
    """Steps 8 to 11: the weighted mean frame of each group, and its summed events."""
    frames = np.flatnonzero(events > max(tau - 1, 0))
    chain = np.cumsum(np.diff(frames, prepend=-alpha) >= alpha)
    # A chain becomes a group at its first frame over the full threshold.
    opened = np.maximum.accumulate(np.where(events[frames] > tau, chain, 0)) == chain
    frames, chain = frames[opened], chain[opened]
    totals, moments = np.bincount(chain, events[frames]), np.bincount(chain, events[frames] * frames)
    return moments[totals > 0] / totals[totals > 0], totals[totals > 0]


def _to_decibels(power: Curve, values: np.ndarray) -> Curve:
    return replace(power, values=10 * np.log10(values + np.float32(1e-5)), unit="dB")


def _rate_over_envelope(power: Curve, values: dict[str, np.ndarray]) -> Curve:
    ratio = values["rate"] / (values["envelope"] + values["p_min"])
    return replace(power, values=np.minimum(ratio, 5), unit="× envelope, up to 5")


def _display_curves(curves: Curves, inputs: dict[str, dict[str, np.ndarray]]) -> Curves:
    display = {}
    for suffix, values in inputs.items():
        power = curves[f"band power{suffix}"]
        display[f"band power{suffix}"] = replace(_to_decibels(power, power.values), kind="map")
        display[f"envelopes{suffix}"] = _to_decibels(power, values["envelope"])
        display[f"rates of change{suffix}"] = _rate_over_envelope(power, values)
    return display


@dataclass(frozen=True, kw_only=True)
class Wavelet(GatedMethod):
    """Cut where the power in wavelet bands changes about as fast as it is high (Ziółko and others)."""

    name = "wavelet"
    paper: ClassVar = {
        "gate": 0.0,
        "emphasis": 0.0,
        "low_window": 3,
        "high_window": 5,
        "closing": False,
        "smoothing": 1,
        "rate_of": "power",
        "events": "; ".join(PAPER_EVENTS),
        "grouping": "chains",
        "tau": 4.0,
        "alpha": 4,
    }

    gate: float = gate_parameter(0.3)
    wavelet: str = choice(
        "dmey", (), "A PyWavelets name such as db6, or two as in dmey+sym6", step="analysis"
    )
    bands: int = parameter(
        6, 6, 7, "", "Six bands reach down to 125 Hz, seven to 62.5 Hz", step="analysis", tuned=False
    )
    emphasis: float = parameter(0.8, 0.0, 1.0, "", "The pre-emphasis factor; 0 is none", step="analysis")
    low_window: int = parameter(7, 1, 13, "frames", "The envelope's window under 1 kHz, rounded up to odd")
    high_window: int = parameter(7, 1, 13, "frames", "The envelope's window over 1 kHz, rounded up to odd")
    closing: bool = switch(True, "Keep the envelope from spreading past a sound's edges", tuned=False)
    smoothing: int = parameter(4, 1, 10, "frames", "How much of the envelope is averaged")
    rate_of: str = choice(
        "envelope", ("envelope", "power"), "What the rate of change is taken from", tuned=False
    )
    events: str = choice("graded", (), "The events that count, separated by semicolons")
    beta: float = parameter(1.0, 0.1, 5.0, "", "What the rate of change is multiplied by")
    p: float = parameter(0.1, 0.0, 1.0, "", "How near rate and envelope must come to cross", tuned=False)
    p_min: float = parameter(0.0002, 0.000001, 0.01, "", "Power under this counts as silence")
    grouping: str = choice("peaks", ("peaks", "chains"), "How events become boundaries", tuned=False)
    tau: float = parameter(1.45, 0.1, 30.0, "", "The weight of events that makes a boundary")
    alpha: int = parameter(6, 1, 15, "frames", "Events nearer than this are one boundary")

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self._wavelets()) > _MAX_WAVELETS:
            raise UsageError(f"wavelet takes one name or two, as in dmey+sym6, not '{self.wavelet}'.")
        if not parse_events(self.events):
            raise UsageError(f"events needs at least one event, such as {', '.join(NAMED_EVENTS)}.")

    def _wavelets(self) -> dict[str, str]:
        """Each wavelet, with what is added to the names of its curves."""
        names = {wavelet_name(name): "" for name in self.wavelet.split("+")}
        return names if len(names) == 1 else {name: f", {name}" for name in names}

    def analyse(self, sound: Audio) -> Curves:
        samples = normalise_samples(sound.samples, self.emphasis)
        return {
            f"band power{suffix}": band_powers(samples, name, self.bands)
            for name, suffix in self._wavelets().items()
        }

    def decide(self, curves: Curves) -> Boundaries:
        inputs = {}
        total = np.zeros(1)
        for suffix in self._wavelets().values():
            power = curves[f"band power{suffix}"]
            values = inputs[suffix] = self._event_inputs(power.values)
            for event in parse_events(self.events):
                total = total + event.grades(values) @ event.weights_for(self.bands)
        tau = self.tau * self.strictness
        if self.grouping == "chains":
            events = total
            frames, weights = group_events(events, tau, self.alpha)
            strengths = saturate(weights, 10 * self.tau)
        else:
            events = moving_mean(total / len(self._wavelets()), self.alpha)
            frames, scores = standing_peaks(events, tau)
            kept = suppress_non_maxima(frames, scores, self.alpha)
            # The ends of the sound are boundaries already, and the filters ring there.
            kept &= (frames >= self.alpha) & (frames < len(events) - self.alpha)
            frames, strengths = interpolate_peaks(events, frames[kept]), saturate(scores[kept], 2 * self.tau)
        # The mask has an even length, so what it finds lies between a frame and the next.
        function = Curve(power.times + FRAME / 2 / RATE, events)
        display = LazyCurves(lambda: {**_display_curves(curves, inputs), "event function": function})
        return Boundaries(function.time_at(frames), strengths, curves=display)

    def _event_inputs(self, power: np.ndarray) -> dict[str, np.ndarray]:
        envelope = power_envelope(power, self.low_window, self.closing)
        if self.high_window != self.low_window:
            envelope[:, -_HIGH_BANDS:] = power_envelope(
                power[:, -_HIGH_BANDS:], self.high_window, self.closing
            )
        envelope = moving_mean(envelope, self.smoothing)
        slope = self.beta * rate_of_change(envelope if self.rate_of == "envelope" else power)
        numbers = {"p": np.array(self.p, np.float32), "p_min": np.array(self.p_min, np.float32)}
        return {"power": power, "envelope": envelope, "slope": slope, "rate": np.abs(slope), **numbers}
