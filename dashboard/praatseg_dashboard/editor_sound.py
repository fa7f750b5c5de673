"""The samples of the recording in the editor. A long one is shown at once, and decoded meanwhile."""

import threading
import uuid
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from praatseg.api.review import stamp
from praatseg.api.sounds import RATE, open_sound
from praatseg.core.messages import collect_warnings
from praatseg.errors import AudioError
from praatseg_dashboard.state.messages import failure
from praatseg_dashboard.state.opened import check_length
from praatseg_dashboard.state.workspace import Workspace

#: Samples that the browser fetches at once, and samples to a step of the envelope that it draws from afar.
BLOCK_SIZE, STEP_SIZE = 16 * RATE, RATE // 100
#: Seconds. A sound up to this long is decoded before it is shown.
_SHORT = 120


class Block(NamedTuple):
    """Samples as 16-bit integers, scaled so that `peak` is the largest of them."""

    samples: bytes
    peak: float


class Outline(NamedTuple):
    """What is known only once the whole sound has been read."""

    #: The lowest and the highest of each STEP_SIZE samples, as int8, scaled so that `peak` is the largest.
    envelope: bytes
    peak: float
    notes: list[str]


class EditorSound:
    def __init__(self, path: Path, channel: int | None) -> None:
        self.id, self.key = uuid.uuid4().hex, (stamp(path), channel)
        self.outline: Outline | None = None
        #: Set when another recording takes its place, to stop the decoding.
        self.is_closed = False
        self._blocks: list[Block] = []
        with collect_warnings():
            self.source = open_sound(path, channel=channel)
        check_length(path, self.source)
        self._decoding = threading.Thread(target=self._decode, args=(path, channel))
        if self.source.duration > _SHORT:
            return
        notes = self._decode(path, channel).notes
        if not self._blocks:
            raise AudioError(
                notes[-1] if notes else f"{path}: no sound could be read from it. Export it again."
            )

    def decode_meanwhile(self) -> None:
        """Begins to read a long sound through, which ends in its `outline`."""
        if self.outline is None and self._decoding.ident is None:
            self._decoding.start()

    def block(self, number: int) -> Block:
        if self.outline is not None or number < len(self._blocks):
            return self._blocks[number] if number < len(self._blocks) else _scaled(np.empty(0))
        start, seconds = self.source.start + number * BLOCK_SIZE / RATE, BLOCK_SIZE / RATE
        with collect_warnings():
            return _scaled(self.source.read(start, start + seconds + 0.01).samples[:BLOCK_SIZE])

    def _decode(self, path: Path, channel: int | None) -> Outline:
        """Reads from a source of its own, since `block` may be using the other."""
        extremes = [np.empty((0, 2))]
        with collect_warnings() as notes:
            try:
                for samples in _in_blocks(open_sound(path, channel=channel).blocks()):
                    if self.is_closed or not threading.main_thread().is_alive():
                        break
                    self._blocks.append(_scaled(samples))
                    steps = np.arange(0, len(samples), STEP_SIZE)
                    both = np.minimum.reduceat(samples, steps), np.maximum.reduceat(samples, steps)
                    extremes.append(np.stack(both, axis=1))
            except Exception as error:
                notes.append(failure(error, path).text)
        peak = max((block.peak for block in self._blocks), default=1.0)
        envelope = np.round(np.concatenate(extremes) * (127 / peak)).astype(np.int8)
        self.outline = Outline(envelope.tobytes(), peak, notes)
        return self.outline


_sounds: weakref.WeakKeyDictionary[Workspace, EditorSound] = weakref.WeakKeyDictionary()


def sound_of(space: Workspace, path: Path) -> EditorSound:
    """Each tab keeps one recording."""
    earlier = _sounds.get(space)
    if earlier is None or earlier.key != (stamp(path), space.channel):
        _sounds[space] = EditorSound(path, space.channel)
        if earlier is not None:
            earlier.is_closed = True
    return _sounds[space]


def _scaled(samples: np.ndarray) -> Block:
    peak = float(np.abs(samples).max(initial=1e-9))
    return Block(np.round(samples * (32767 / peak)).astype("<i2").tobytes(), peak)


def _in_blocks(parts: Iterator[np.ndarray]) -> Iterator[np.ndarray]:
    """The same samples in arrays of BLOCK_SIZE, but for the last."""
    rest = np.empty(0, np.float32)
    for part in parts:
        rest = np.concatenate([rest, part])
        while len(rest) >= BLOCK_SIZE:
            yield rest[:BLOCK_SIZE]
            rest = rest[BLOCK_SIZE:]
    if len(rest):
        yield rest
