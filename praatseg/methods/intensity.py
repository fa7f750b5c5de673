"""Peaks in the fuzzy distance between frames of Praat's intensity contour.

Huerta-Hernández and Reyes-García, "On the Processing of Fuzzy Patterns for Text Independent Phonetic
Speech Segmentation".

Where the paper leaves a choice open, we read it as follows.

- Praat's filter ends by scaling the sound to a peak of 0.99 Pa. The paper's 25 and 46.8 dB fit only with
  that.
- Condition 2, `V > 46.8 dB`, tests the intensity of the later frame, since V has no unit.
- Normalising divides the six memberships of the two frames by their largest.
- The shortest segment, printed as "0.021 msec", is 21 ms. Of two nearer peaks, the higher stays.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from praatseg.audio.sound import Audio
from praatseg.core.curve import Curve, Curves
from praatseg.features.intensity import praat_intensity, window_spread
from praatseg.methods.base import Boundaries, GatedMethod, gate_parameter
from praatseg.methods.parameters import choice, parameter, switch
from praatseg.methods.peaks import saturate, standing_peaks, suppress_non_maxima

#: A sentence's usual peak intensity after Praat's pre-emphasis, which scales it to 0.99 Pa.
_REFERENCE_PEAK_DB = 82.0
#: Added to the power, so that fluctuations of fainter sound make no peaks.
_NOISE_FLOOR_DB = 38.0


def memberships(level: np.ndarray, low: float, high: float) -> np.ndarray:
    """Fuzzy memberships (frames, 3) in three triangular sets that span `low` to `high` dB."""
    position = np.clip((level - low) / max(high - low, 1e-9), 0, 1)
    return np.maximum(0, 1 - np.abs(2 * position[:, None] - np.arange(3)))


def fuzzy_distance(members: np.ndarray, lag: int, normalise: bool) -> np.ndarray:
    """Equations 3 and 6, between each frame and the one `lag` later."""
    distance = np.sqrt(np.square(members[lag:] - members[:-lag]) @ np.ones(3))
    if normalise:
        largest = np.maximum(np.maximum(members[:, 0], members[:, 1]), members[:, 2])
        distance /= np.maximum(largest[lag:], largest[:-lag])
    return distance


def normalise_level(level: np.ndarray) -> np.ndarray:
    """Shift the peak to a fixed level, so that a click cannot scale the rest, and add a noise floor."""
    power = 10 ** ((level + (_REFERENCE_PEAK_DB - level.max())) / 10)
    noise = np.partition(power, len(power) // 10)[len(power) // 10]
    return 10 * np.log10(power + noise + 10 ** (_NOISE_FLOOR_DB / 10))


def window_lead(slope: np.ndarray, spread: float) -> np.ndarray:
    """Seconds from the steepest `slope` (dB/s) of the contour to the step in the signal that causes it.

    In decibels an onset shows as soon as the window's tail reaches it. The tail is about Gaussian, with
    the standard deviation `spread`, so the slope is proportional to the distance from the step.
    """
    steepness = np.abs(slope) * spread * np.log(10) / 10
    return np.sign(slope) * spread * np.clip(0.9 * (steepness - 0.6), 0, 3)


@dataclass(frozen=True, kw_only=True)
class Intensity(GatedMethod):
    """Cut where Praat's intensity moves between fuzzy levels (Huerta-Hernández and Reyes-García)."""

    name = "intensity"
    paper: ClassVar = {
        "gate": 0.0,
        "subtract_mean": True,
        "relative": False,
        "floor": 25.0,
        "quiet": 46.8,
        "lag": 2,
        "phi": 0.0855,
        "valley": 0.0,
        "centre": False,
        "shortest": 0.021,
    }

    gate: float = gate_parameter(0.25)
    emphasis: float = parameter(50.0, 10.0, 4000.0, "Hz", "Where pre-emphasis starts", step="analysis")
    pitch: float = parameter(
        93.0, 50.0, 300.0, "Hz", "Praat's minimum pitch; lower smooths more", step="analysis"
    )
    step: float = parameter(
        0.003, 0.002, 0.01, "s", "The time from one frame to the next", step="analysis", tuned=False
    )
    subtract_mean: bool = switch(
        False,
        "Remove the mean in each window; off, once for all, which is faster",
        step="analysis",
        tuned=False,
    )
    relative: bool = switch(
        True, "Put the peak at 82 dB, and level off at the recording's noise", tuned=False
    )
    low_end: str = choice(
        "floor", ("floor", "minimum"), "Start the fuzzy sets at floor, or at the lowest level", tuned=False
    )
    floor: float = parameter(18.0, 0.0, 60.0, "dB", "The level that is wholly low")
    quiet: float = parameter(0.0, 0.0, 70.0, "dB", "No boundary is placed under this level")
    lag: int = parameter(3, 1, 10, "frames", "How far apart the two compared frames are")
    normalise: bool = switch(True, "Divide the memberships of the two frames by their largest")
    phi: float = parameter(0.093, 0.005, 1.0, "", "The fuzzy distance that makes a boundary")
    valley: float = parameter(0.5, 0.0, 1.0, "", "The share of its higher valley that is taken off a peak")
    centre: bool = switch(True, "Correct for the window, which hears a loud sound early", tuned=False)
    shortest: float = parameter(0.024, 0.003, 0.1, "s", "The shortest segment")

    def analyse(self, sound: Audio) -> Curves:
        contour = praat_intensity(
            sound, emphasis=self.emphasis, pitch=self.pitch, step=self.step, subtract_mean=self.subtract_mean
        )
        return {"intensity": contour}

    def decide(self, curves: Curves) -> Boundaries:
        intensity, lag = curves["intensity"], self.lag
        level = normalise_level(intensity.values) if self.relative else intensity.values
        members = memberships(level, self.floor if self.low_end == "floor" else level.min(), level.max())
        middles = (intensity.times[lag:] + intensity.times[:-lag]) / 2
        distance = Curve(middles, fuzzy_distance(members, lag, self.normalise))
        frames, scores = standing_peaks(distance.values, self.phi * self.strictness, self.valley)
        audible = level[frames + lag] > self.quiet
        frames, scores = frames[audible], scores[audible]
        times = middles[frames]
        if self.centre:
            slope = (level[frames + lag] - level[frames]) / (lag * self.step)
            times = times + window_lead(slope, window_spread(self.pitch))
        order = times.argsort(kind="stable")
        kept = order[suppress_non_maxima(times[order], distance.values[frames[order]], self.shortest)]
        display = {
            "memberships": Curve(intensity.times, members, "", ("low", "middle", "high")),
            "fuzzy distance": distance,
        }
        return Boundaries(times[kept], saturate(scores[kept], 2 * self.phi), curves=display)
