"""A recording with its phones in IPA, on the way to becoming a training clip."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from praatseg.audio.sound import RATE
from praatseg.core.spans import Span, union
from praatseg.network.outputs import STOP
from praatseg.phonetics import features
from praatseg.training.brnn.clips import UNKNOWN, Clip, label_row, spread_labels

PAUSE, UNKNOWN_PHONE = "", "?"


def table(text: str) -> dict[str, str]:
    """Reads "own=ipa own=ipa same ..."; a symbol by itself is IPA already."""
    return {entry.split("=")[0]: entry.split("=")[-1] for entry in text.split()}


def targets_of(phone: str) -> tuple[features.Articulation, ...]:
    return (features.SILENCE,) if phone == PAUSE else features.articulations(phone)


@dataclass(frozen=True, eq=False)
class Labelled:
    """`phones[i]` lasts from `edges[i - 1]` to `edges[i]` seconds.

    Unless `all_releases`, a stop without one of `releases` may still have a release.
    """

    samples: np.ndarray
    edges: np.ndarray
    phones: list[str]
    releases: np.ndarray = field(default_factory=lambda: np.empty(0))
    masked: list[Span] = field(default_factory=list)
    all_releases: bool = False

    def spans(self) -> list[Span]:
        return list(pairwise([0.0, *self.edges, np.inf]))

    def classes(self) -> np.ndarray:
        return np.array([label_row(targets_of(phone)[-1])[0] for phone in self.phones])

    def clip(self) -> Clip:
        open_stops = [
            (start, end + 0.015)
            for (start, end), kind in zip(self.spans(), self.classes(), strict=True)
            if kind in (STOP, UNKNOWN) and not ((self.releases > start) & (self.releases < end)).any()
        ]
        rows = [[label_row(part) for part in targets_of(phone)] for phone in self.phones]
        return Clip(
            self.samples,
            self.edges,
            *spread_labels(self.edges, len(self.samples) / RATE, rows),
            releases=self.releases,
            masked=union(self.masked),
            masked_releases=[] if self.all_releases else union(open_stops + self.masked),
        )
