"""Finds which channel is each speaker's own microphone, from the times at which they speak."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from praatseg.audio.io import open_sound, sound_info
from praatseg.audio.sound import RATE
from praatseg.audio.source import Source
from praatseg.core.spans import Span

_FRAME = 0.02
#: Seconds of a speaker talking alone that are enough to judge by.
_LEAST_SPEECH = 0.1
#: A channel is a speaker's own if it favours them over the others by this many dB more than another does.
_CLEAR_CONTRAST = 8.0
#: A channel this many dB under the loudest has no microphone.
_DEAD_CHANNEL = 45.0
#: Sound within this many dB of a speaker's mean level may be speech, and anything fainter is a pause.
_SPEECH_RANGE = 20.0


def speaker_channels(sound: Any, speakers: Sequence[Sequence[Span]]) -> list[int | None]:
    """Each speaker's channel, counted from 1; None where no channel is clearly theirs.

    A speaker is compared with the other speakers on each channel, so the microphones' gains do not matter.
    `sound` is a path or a Praat Sound. An open `Source` has had its channel chosen.
    """
    source = sound_info(sound) if isinstance(sound, str | os.PathLike) else open_sound(sound)
    if source.channels_on_offer == 1 or source is sound:
        return [None] * len(speakers)
    powers = [_frame_powers(open_sound(sound, channel=n + 1)) for n in range(source.channels_on_offer)]
    power = np.column_stack([each[: min(map(len, powers))] for each in powers])
    times = source.start + _FRAME * (np.arange(len(power)) + 0.5)
    talks = np.zeros((len(speakers), len(power)), bool)
    for row, spans in zip(talks, speakers, strict=True):
        for first, last in np.searchsorted(times, np.reshape(spans, (-1, 2))):
            row[first:last] = True
    return [_own_channel(power, row, np.delete(talks, number, 0)) for number, row in enumerate(talks)]


def _own_channel(power: np.ndarray, talks: np.ndarray, others: np.ndarray) -> int | None:
    others_talk = others.any(axis=0)
    alone, rest = talks & ~others_talk, others_talk & ~talks
    if alone.sum() * _FRAME < _LEAST_SPEECH:
        alone = talks
    if not alone.any():
        return None
    own = _level(power[alone])
    if not len(others):
        rest = ~talks & (power.max(axis=1) > 10 ** ((own.max() - _SPEECH_RANGE) / 10))
    elif rest.sum() * _FRAME < _LEAST_SPEECH and alone is not talks:
        rest = others_talk
    if rest.sum() * _FRAME < _LEAST_SPEECH:
        return None
    overall = _level(power)
    live = np.flatnonzero(overall > overall.max() - _DEAD_CHANNEL)
    contrast = _balance(power[alone][:, live]) - _balance(power[rest][:, live])
    # Noise outside a lone speaker's intervals is no second speaker, unless it is louder than they are.
    has_rival = len(others) > 0 or (own - _level(power[rest]))[live].min() < -_CLEAR_CONTRAST / 2
    return int(live[contrast.argmax()]) + 1 if has_rival and np.ptp(contrast) >= _CLEAR_CONTRAST else None


def _balance(power: np.ndarray) -> np.ndarray:
    """Each channel's typical level in dB against the others, in the frames that have speech.

    It is a median, so that times which take in some of another speaker's words do not spoil it.
    """
    loudest = power.max(axis=1)
    levels = 10 * np.log10(power[loudest >= loudest.mean() * 10 ** (-_SPEECH_RANGE / 10)] + 1e-12)
    balance: np.ndarray = np.median(levels - levels.mean(axis=1, keepdims=True), axis=0)
    return balance


def _level(power: np.ndarray) -> np.ndarray:
    level: np.ndarray = 10 * np.log10(power.mean(axis=0) + 1e-12)
    return level


def _frame_powers(source: Source) -> np.ndarray:
    """The variance of each frame, which an offset in the samples does not change."""
    size, powers, rest = round(_FRAME * RATE), [], np.empty(0, np.float32)
    for block in source.blocks():
        samples = np.concatenate([rest, block])
        whole = len(samples) // size * size
        powers.append(samples[:whole].reshape(-1, size).var(axis=1, dtype=float))
        rest = samples[whole:]
    return np.concatenate(powers)
