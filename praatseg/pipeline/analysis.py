"""From a sound to a Segmentation: cut it into stretches, analyse, decide, apply the VAD gate, and join."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from praatseg.audio.chunks import stretches
from praatseg.audio.io import open_sound
from praatseg.audio.sound import RATE, Audio
from praatseg.audio.source import Source
from praatseg.audio.vad import speech_level, vad_mask
from praatseg.core.curve import Curve, Curves
from praatseg.core.files import PathLike
from praatseg.core.spans import parse_within
from praatseg.errors import UsageError
from praatseg.methods.base import Boundaries, GatedMethod, HeardCurves, Method, TrainedMethod
from praatseg.methods.presets import configure
from praatseg.network.conditions import Conditions, warn_if_hard
from praatseg.pipeline.joining import Decision, join
from praatseg.pipeline.result import Segmentation

#: Called with the fraction done.
Progress = Callable[[float], None]
#: Seconds. A shorter sound gets no boundaries.
MIN_DURATION = 0.05
GATE_CURVE = "speech level"
_NO_BOUNDARIES = Boundaries(np.empty(0), np.empty(0))

# Once a block this large has been freed, glibc keeps smaller ones for reuse (see M_MMAP_THRESHOLD in
# mallopt(3)). Else each stretch's arrays are paged in anew, which is a fifth of `entropy`'s time.
np.empty(8 << 20, np.uint8)


@dataclass(frozen=True, eq=False)
class _AnalysedStretch:
    """Its curves count time from `origin`. It has none if it is silent or outside `within`."""

    origin: float
    start: float
    end: float
    curves: Curves | None = None
    speech_level: Curve | None = None

    def decide(self, method: Method, keep_curves: bool) -> Decision:
        if self.curves is None:
            return Decision(self.origin, self.start, self.end, _NO_BOUNDARIES, np.empty(0, bool))
        found = method.decide(self.curves)
        in_speech = np.ones(len(found.times), bool)
        curves = {**self.curves, **found.curves} if keep_curves else {}
        if self.speech_level is not None and (gate := _gate_of(method)):
            in_speech = vad_mask(self.speech_level, found.times, gate)
            curves |= {GATE_CURVE: self.speech_level} if keep_curves else {}
        run = self.curves.networks if isinstance(self.curves, HeardCurves) else ()
        return Decision(self.origin, self.start, self.end, replace(found, curves=curves), in_speech, run)

    @property
    def conditions(self) -> list[Conditions]:
        """Empty unless a network has heard the stretch."""
        return [self.curves.conditions] if isinstance(self.curves, HeardCurves) else []


class Analysis:
    """A sound after a method's costly step, as `analyse` gives it. `decide` repeats only the cheap one.

    Attributes:
        sound: The recording.
        method: The method, with its parameters.
    """

    def __init__(
        self, sound: Source, method: Method, spans: np.ndarray | None, progress: Progress | None = None
    ) -> None:
        self.sound = sound
        self.method = method
        self._spans = spans
        self._model = _load_model(method)
        self._stretches = [each for _, each in _analyse(sound, [method], spans, progress, always_vad=True)]

    def decide(self, *, curves: bool = True, **parameters: Any) -> Segmentation:
        """Place the boundaries with some parameters changed.

        Args:
            curves: False leaves the method's evidence off the result.
            **parameters: The method's own, but not those of its analysis. Another `model=` is allowed,
                and costs a new analysis.
        """
        method = configure(self.method, **parameters) if parameters else self.method
        for declared in method.parameters():
            name = declared.name
            if declared.step == "analysis" and getattr(method, name) != getattr(self.method, name):
                raise UsageError(f"Changing {name} needs a new analysis: give it to analyse().")
        is_stale = parameters.get("model") is not None and _load_model(method) is not self._model
        analysed = (Analysis(self.sound, method, self._spans) if is_stale else self)._stretches
        return join(self.sound, method, [each.decide(method, curves) for each in analysed], self._spans)


def segment(
    sound: Any,
    method: str | Method | None = None,
    *,
    preset: PathLike = "default",
    model: PathLike | None = None,
    sample_rate: float | None = None,
    channel: int | None = None,
    within: Any = None,
    curves: bool = True,
    progress: Progress | None = None,
    **parameters: Any,
) -> Segmentation:
    """Place phone boundaries in a sound.

    Args:
        sound: A file's path, a `parselmouth.Sound`, or an array of samples.
        method: A method's name. By default `brnn`, or the one that `preset` or `model` was made for.
        preset: "default", "paper", or the path of a preset file.
        model: The path of a model from `train`.
        sample_rate: In Hz; only for an array of samples.
        channel: The channel to use, counted from 1. By default all are mixed.
        within: An interval tier, or (start, end) pairs in seconds. Boundaries are placed only inside
            the labelled intervals, whose edges are kept.
        curves: False leaves the method's evidence off the result, which saves memory.
        progress: Called with the fraction done.
        **parameters: The method's own, as `praatseg methods NAME` lists them.

    >>> import praatseg
    >>> sound, _ = praatseg.demo_files()
    >>> praatseg.segment(sound, "wavelet", wavelet="sym6").method
    'wavelet'
    """
    chosen = configure(method, preset=preset, model=model, **parameters)
    source = open_sound(sound, sample_rate=sample_rate, channel=channel)
    return segment_with_each(source, [chosen], within=within, curves=curves, progress=progress)[0]


def analyse(
    sound: Any,
    method: str | Method | None = None,
    *,
    preset: PathLike = "default",
    model: PathLike | None = None,
    sample_rate: float | None = None,
    channel: int | None = None,
    within: Any = None,
    progress: Progress | None = None,
    **parameters: Any,
) -> Analysis:
    """Do the costly half of `segment`, to try many thresholds on one sound.

    Args:
        sound, method, preset, model, sample_rate, channel, within, progress, **parameters: As in `segment`.
    """
    chosen = configure(method, preset=preset, model=model, **parameters)
    source = open_sound(sound, sample_rate=sample_rate, channel=channel)
    analysis = Analysis(source, chosen, _parse_spans(within), progress)
    warn_if_hard(source.name, [each for stretch in analysis._stretches for each in stretch.conditions])
    return analysis


def segment_with_each(
    source: Source,
    methods: Sequence[Method],
    *,
    within: Any = None,
    curves: bool = True,
    progress: Progress | None = None,
) -> list[Segmentation]:
    """A result for each method, from one reading of the sound."""
    spans = _parse_spans(within)
    decisions: list[list[Decision]] = [[] for _ in methods]
    conditions = []
    for index, stretch in _analyse(source, methods, spans, progress):
        decisions[index].append(stretch.decide(methods[index], curves))
        conditions += stretch.conditions
    warn_if_hard(source.name, conditions)
    return [join(source, method, own, spans) for method, own in zip(methods, decisions, strict=True)]


def _parse_spans(within: Any) -> np.ndarray | None:
    if within is None:
        return None
    spans = np.array(parse_within(within)).reshape(-1, 2)
    if (spans[:, 0] == spans[:, 1]).any() or (spans[1:, 0] < spans[:-1, 1]).any():
        raise UsageError("within= takes (start, end) pairs that are not empty and do not overlap.")
    return spans


def _gate_of(method: Method) -> float:
    return method.gate if isinstance(method, GatedMethod) else 0.0


def _load_model(method: Method) -> object:
    if not (isinstance(method, TrainedMethod) and method.model):
        return None
    from praatseg.models.store import load_model

    return load_model(method.model, method.name)


def _analyse(
    source: Source,
    methods: Sequence[Method],
    spans: np.ndarray | None,
    progress: Progress | None,
    *,
    always_vad: bool = False,
) -> Iterator[tuple[int, _AnalysedStretch]]:
    """Each stretch as each method sees it, with the method's index. `always_vad` allows a gate later."""
    needs_vad = always_vad or any(map(_gate_of, methods))
    any_signal = False
    for stretch in stretches(source):
        audio = stretch.audio
        has_signal = audio.duration >= MIN_DURATION and audio.samples.min() < audio.samples.max()
        any_signal = any_signal or has_signal
        is_within = spans is None or ((spans[:, 0] < stretch.end) & (spans[:, 1] > stretch.start)).any()
        level = speech_level(audio) if has_signal and is_within and needs_vad else None
        for index, method in enumerate(methods):
            if method.listens:
                curves = method.analyse(Audio(audio.samples)) if has_signal and is_within else None
                yield index, _AnalysedStretch(audio.start, stretch.start, stretch.end, curves, level)
        if progress:
            progress(min((stretch.end - source.start) / source.duration, 1.0))
    for index, method in enumerate(methods):
        if not method.listens:
            # A baseline needs only the length, and this view of one zero takes no memory.
            blank = Audio(np.broadcast_to(np.float32(0), round(source.duration * RATE)))
            curves = method.analyse(blank) if any_signal else None
            yield index, _AnalysedStretch(source.start, source.start, source.end, curves)
