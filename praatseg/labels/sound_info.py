"""The duration and sample rate of the sound beside a label file, which many formats lack."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from praatseg.core.messages import collect_warnings
from praatseg.core.namesakes import sound_beside
from praatseg.errors import AudioError
from praatseg.labels.notes import Notes

TIMIT_RATE = 16_000


class SoundInfo(NamedTuple):
    path: Path
    sample_rate: float
    duration: float


def find_sound_info(labels: Path, notes: Notes) -> SoundInfo | None:
    path = sound_beside(labels)
    if path is None:
        return None
    from praatseg.audio.io import sound_info  # imports NumPy

    try:
        with collect_warnings():  # whoever reads the samples will be told
            info = sound_info(path)
    except AudioError:
        notes.tell(f"the sound {path.name} cannot be read, so its length and sample rate were not used.")
        return None
    return SoundInfo(path, info.sample_rate, info.duration)


def choose_sample_rate(given: float | None, sound: SoundInfo | None, notes: Notes) -> float:
    """The rate in Hz for times that count samples: the given one, else the sound's, else TIMIT's."""
    if given or sound:
        return given or sound.sample_rate  # type: ignore[union-attr]
    notes.tell(
        f"times are in samples and no sound gives their rate, so {TIMIT_RATE} Hz (16 kHz) was assumed. "
        "For another rate, convert with `sample_rate=`."
    )
    return TIMIT_RATE
