"""Continuous multiresolution entropy (CME): jumps in the Shannon entropy of wavelet histograms.

Cherniz, Torres, Rufiner and Esposito, "Multiresolution Analysis applied to Text-Independent Phone
Segmentation", section 2.2.

Where the paper leaves a choice open, we read it as follows.

- The paper names no wavelet, scales or number of bins. Our smallest scale responds most to 6.5 kHz.
- Large scales are computed at a half or a quarter of the sample rate.
- The components are found afresh for each stretch.
"""

from dataclasses import dataclass
from typing import ClassVar

from praatseg.audio.sound import Audio
from praatseg.core.curve import Curves
from praatseg.features.cwt import WAVELETS
from praatseg.features.information import BINNINGS, SPACINGS, Histograms, principal_components
from praatseg.methods.base import Boundaries
from praatseg.methods.jumps import JumpDetector, support_parameter, weighted_parameter
from praatseg.methods.parameters import choice, parameter, switch


@dataclass(frozen=True, kw_only=True)
class Entropy(JumpDetector):
    """Cut where the entropy of wavelet coefficients jumps (Cherniz and others)."""

    name = "entropy"
    paper: ClassVar = {
        "gate": 0.0,
        "alpha": 6,
        "beta": 0.05,
        "weighted": False,
        "wavelet": "morlet",
        "scales": 32,
        "spacing": "linear",
        "bins": 128,
        "binning": "window",
        "standardise": True,
    }

    weighted: bool = weighted_parameter()
    support: float = support_parameter(0.0067)
    wavelet: str = choice("mexican-hat", WAVELETS, "The wavelet of the continuous transform", step="analysis")
    scales: int = parameter(12, 8, 48, "", "How many scales are analysed", step="analysis", tuned=False)
    spacing: str = choice("mel", SPACINGS, "How the scales are spread", step="analysis", tuned=False)
    bins: int = parameter(96, 4, 256, "", "How many bins a histogram has", step="analysis")
    binning: str = choice("stretch", BINNINGS, "What range the bins span", step="analysis", tuned=False)
    standardise: bool = switch(
        False,
        "Give every scale the same variance before the components are found",
        step="analysis",
        tuned=False,
    )

    def analyse(self, sound: Audio) -> Curves:
        entropy = Histograms(self.wavelet, self.scales, self.spacing, self.bins, self.binning).entropy(sound)
        components = principal_components(entropy, standardise=self.standardise)
        return {"entropy": entropy, "principal components": components}

    def decide(self, curves: Curves) -> Boundaries:
        tracks = curves["principal components"]
        return self.weigh_jumps(tracks, self.support) if self.weighted else self.count_jumps(tracks)
