"""The recording on show: its samples, and what the methods have made of it so far."""

import uuid
from collections import OrderedDict
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np

from praatseg import Analysis, Segmentation, analyse
from praatseg.api.figures import LONGEST_SOUND, column_extremes, listening_gain
from praatseg.api.methods import Method
from praatseg.api.review import Progress
from praatseg.api.sounds import Source, open_sound
from praatseg.core.messages import as_warnings, collect_warnings
from praatseg.errors import AudioError

T = TypeVar("T")

#: Seconds in view when a long recording opens.
FIRST_VIEW = 10.0
_OUTLINE_COLUMNS = 500


class LruCache(Generic[T]):
    """The last few things that were made, by what they were made from."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._kept: OrderedDict[Hashable, T] = OrderedDict()

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        found = self._kept.pop(key) if key in self._kept else make()
        self._kept[key] = found
        while len(self._kept) > self._size:
            self._kept.popitem(last=False)
        return found


def check_length(path: Path, source: Source) -> None:
    if source.duration > LONGEST_SOUND:
        raise AudioError(
            f"{path}: {source.duration / 3600:.1f} hours long, and the dashboard shows up to "
            f"{LONGEST_SOUND // 3600}. Cut it into parts, or use the command line."
        )


class Opened:
    def __init__(self, path: Path, channel: int | None) -> None:
        self.id = uuid.uuid4().hex
        with collect_warnings() as notes:
            self.source = open_sound(path, channel=channel)
            check_length(path, self.source)
            self.audio = self.source.read()
        self.notes = as_warnings(notes)
        if not len(self.audio.samples):
            raise AudioError(f"{path}: no sound could be read from it. Export it again.")
        self.span = (self.source.start, self.source.end)
        is_short = self.source.duration <= 1.5 * FIRST_VIEW
        self.view = self.span if is_short else (self.span[0], self.span[0] + FIRST_VIEW)
        self.gain = listening_gain(self.audio)
        _, lows, highs = column_extremes(self.audio.samples, _OUTLINE_COLUMNS)
        self.outline: list[int] = np.round(100 * self.gain * np.maximum(highs, -lows)).astype(int).tolist()
        # An analysis is about as large as its sound, so fewer are kept of a long one.
        self._analyses: LruCache[Analysis] = LruCache(int(np.clip(3600 / self.source.duration, 2, 16)))
        self._bare: LruCache[Segmentation] = LruCache(32)
        self._with_curves: LruCache[Segmentation] = LruCache(1)

    def segmentation(
        self, method: Method, *, curves: bool = False, progress: Progress | None = None
    ) -> Segmentation:
        """Repeats the analysis only if one of its own parameters has changed."""

        def decide() -> Segmentation:
            costly = [getattr(method, one.name) for one in method.parameters() if one.step == "analysis"]
            key = (method.name, getattr(method, "model", None), *costly)
            analysis = self._analyses.get(key, lambda: analyse(self.source, method, progress=progress))
            return analysis.decide(curves=curves, **method.settings())

        return (self._with_curves if curves else self._bare).get(method, decide)
