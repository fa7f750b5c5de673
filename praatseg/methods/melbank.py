"""Jumps in log-mel band levels.

The baseline of Cherniz, Torres, Rufiner and Esposito, "Multiresolution Analysis applied to
Text-Independent Phone Segmentation", section 2.1.

Where the paper leaves a choice open, we read it as follows.

- The bands are triangles up to 7.5 kHz, in decibels, after pre-emphasis by 0.97.
- `beta` applies after all tracks are scaled together to 0..1, so that a flat track stays flat.
- In equation 8, each window of `gamma` frames that holds a jump votes for the frame with the least summed
  distance to its jumps. Tied frames share the vote.
"""

from dataclasses import dataclass
from typing import ClassVar

from praatseg.audio.sound import Audio
from praatseg.core.curve import Curves
from praatseg.features.mel import log_mel
from praatseg.methods.base import Boundaries
from praatseg.methods.jumps import JumpDetector, support_parameter, weighted_parameter
from praatseg.methods.parameters import parameter


@dataclass(frozen=True, kw_only=True)
class Melbank(JumpDetector):
    """Cut where several mel bands jump at once (Esposito and Aversano's detector)."""

    name = "melbank"
    paper: ClassVar = {"gate": 0.0, "alpha": 2, "weighted": False, "bands": 8, "depth": 80.0}

    weighted: bool = weighted_parameter()
    support: float = support_parameter(0.017)
    bands: int = parameter(16, 4, 32, "", "How many mel bands are watched", step="analysis")
    depth: float = parameter(
        50.0, 20.0, 100.0, "dB", "How far under the peak a band levels off", step="analysis"
    )

    def analyse(self, sound: Audio) -> Curves:
        return {
            "mel bands": log_mel(sound, bands=self.bands, step=160, top=7500, depth=self.depth, emphasis=0.97)
        }

    def decide(self, curves: Curves) -> Boundaries:
        bands = curves["mel bands"]
        return self.weigh_jumps(bands, self.support) if self.weighted else self.count_jumps(bands)
