"""Continuous multiresolution divergence (CMD): Kullback-Leibler divergence between wavelet histograms.

Cherniz, Torres, Rufiner and Esposito, "Multiresolution Analysis applied to Text-Independent Phone
Segmentation", section 2.3.

Where the paper leaves a choice open, we read it as follows.

- Equation 5 is infinite when a bin of the later window is empty, so every bin gets a pseudo-count: with
  `paper`, half a coefficient for a window of 320.
- The two windows share their bins, and the value belongs midway between their centres.
- The wavelet and scales are ours, as for `entropy`.
"""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from praatseg.audio.sound import Audio
from praatseg.core.curve import Curve, Curves
from praatseg.features.cwt import WAVELETS
from praatseg.features.frames import moving_mean
from praatseg.features.information import BINNINGS, SPACINGS, Histograms, principal_components
from praatseg.methods.base import Boundaries
from praatseg.methods.jumps import JumpDetector
from praatseg.methods.parameters import choice, parameter, switch
from praatseg.methods.peaks import interpolate_peaks, saturate, standing_peaks


@dataclass(frozen=True, kw_only=True)
class Divergence(JumpDetector):
    """Cut where the wavelet coefficients of neighbouring windows diverge (Cherniz and others)."""

    name = "divergence"
    paper: ClassVar = {
        "gate": 0.0,
        "alpha": 6,
        "detector": "jumps",
        "scales": 32,
        "spacing": "linear",
        "bins": 16,
        "binning": "window",
        "lag": 1,
        "symmetric": False,
        "prior": 0.025,
    }

    alpha: int = parameter(3, 1, 8, "frames", "For jumps: how much is averaged on each side", tuned=False)
    beta: float = parameter(
        0.01, 0.001, 0.5, "", "For jumps: how far one must stand above its valleys", tuned=False
    )
    detector: str = choice(
        "peaks", ("peaks", "jumps"), "Cut at the peaks of the divergence, or at its jumps", tuned=False
    )
    threshold: float = parameter(
        0.24, 0.02, 1.5, "", "For peaks: the root mean divergence that makes a boundary"
    )
    wavelet: str = choice("morlet", WAVELETS, "The wavelet of the continuous transform", step="analysis")
    scales: int = parameter(24, 8, 48, "", "How many scales are analysed", step="analysis", tuned=False)
    spacing: str = choice("mel", SPACINGS, "How the scales are spread", step="analysis", tuned=False)
    bins: int = parameter(8, 4, 256, "", "How many bins a histogram has", step="analysis", tuned=False)
    binning: str = choice("log", BINNINGS, "What range the bins span", step="analysis", tuned=False)
    lag: int = parameter(3, 1, 6, "frames", "How far apart the two compared windows are", step="analysis")
    symmetric: bool = switch(True, "Take the mean of both directions", step="analysis", tuned=False)
    prior: float = parameter(
        0.2, 0.001, 2.0, "", "The pseudo-counts, as a share of the real ones", step="analysis", tuned=False
    )

    def analyse(self, sound: Audio) -> Curves:
        histograms = Histograms(self.wavelet, self.scales, self.spacing, self.bins, self.binning)
        return {
            "divergence": histograms.divergence(
                sound, lag=self.lag, symmetric=self.symmetric, prior=self.prior
            )
        }

    def decide(self, curves: Curves) -> Boundaries:
        divergence = curves["divergence"]
        if self.detector == "jumps":
            tracks = principal_components(divergence)
            found = self.count_jumps(tracks)
            return replace(found, curves={"principal components": tracks, **found.curves})
        mean = moving_mean(np.sqrt(np.maximum(divergence.values.mean(axis=1), 0)), self.gamma - 1)
        frames, scores = standing_peaks(mean, self.threshold * self.strictness)
        return Boundaries(
            divergence.time_at(interpolate_peaks(mean, frames)),
            saturate(scores, 2 * self.threshold),
            curves={"root mean divergence": Curve(divergence.times, mean)},
        )
