"""`praatseg.cut`: a sound and a TextGrid for each labelled interval."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

from praatseg.batch.clip_files import ClipWriter
from praatseg.batch.cutting import CutReport, Cutter
from praatseg.batch.outcomes import Outcome
from praatseg.batch.running import output_folder
from praatseg.core.files import PathLike, as_paths
from praatseg.errors import UsageError
from praatseg.labels.text.encoding import check_encoding

__all__ = ["CutReport", "cut"]


def cut(
    inputs: Iterable[PathLike] | PathLike,
    *,
    tier: str,
    output: PathLike,
    margin: float = 0.0,
    channel: int | None = None,
    encoding: str | None = None,
    overwrite: bool = False,
    progress: Callable[[float], None] | None = None,
    on_outcome: Callable[[Outcome], None] | None = None,
) -> CutReport:
    """Write a WAV file and a TextGrid for each labelled interval, such as talk_003_cat.wav.

    The samples, their rate and the channels stay as they are. A bad file fails, and stops no other.

    Args:
        inputs: Sounds, label files or folders: the recordings, their output, or both.
        tier: The tier whose intervals are cut out. "words" also stands for every speaker's word tier.
        output: The folder to write to, which mirrors the inputs' tree.
        margin: Seconds of sound to keep before and after each interval.
        channel: Keep this channel alone, counted from 1.
        encoding: Of label files that are not Unicode, such as "cp1251". Detected by default.
        overwrite: Replace clips that differ from the new ones, unless they are marked as checked.
        progress: Called with the fraction done, from 0 to 1.
        on_outcome: Called as each recording is finished.

    Raises:
        UsageError: The margin, the encoding or the output folder cannot be right.
        LabelError: There are no labels at all.
    """
    if not (math.isfinite(margin) and margin >= 0):
        raise UsageError(f"`margin=` takes seconds, 0 or more, and not {margin:g}.")
    if not (places := as_paths(inputs)):
        raise UsageError("No recording was given.")
    check_encoding(encoding)
    cutter = Cutter(tier, output_folder(output), channel, ClipWriter(margin, overwrite))
    return cutter.run(places, encoding, progress or (lambda _: None), on_outcome or (lambda _: None))
