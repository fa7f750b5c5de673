"""One sound of a batch: the labels that it has, and where its output goes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from praatseg.audio.io import open_sound
from praatseg.audio.source import Source
from praatseg.labels.formats import Format
from praatseg.labels.origins import Origin, file_fingerprint, fingerprint

#: A function is asked about each output, again after the work, so that an editor can spare a file in use.
Overwrite = bool | Callable[[Path], bool]


@dataclass(frozen=True, kw_only=True)
class JobOptions:
    """The options that all sounds of a batch share."""

    format: Format
    in_place: bool
    overwrite: Overwrite
    points: bool
    channel: int | None
    encoding: str | None


@dataclass(frozen=True, kw_only=True)
class Job:
    """A sound and its output. It is pickled to reach a worker."""

    options: JobOptions
    sound: Path
    #: The sound's place below its input folder.
    relative: Path
    target: Path
    #: The label files beside the sound, TextGrids first.
    labels: tuple[Path, ...]
    #: The target lies, perhaps through a link, beside this sound or another of its name.
    beside_a_sound: bool
    #: What the command knows about this sound alone, such as its transcription.
    data: Any = None
    #: For `batch.shortcut`: fingerprints of the call and its inputs, and of the target, before the work.
    stamp: str = ""
    target_before: str = ""

    def open_sound(self, channel: int | None = None) -> Source:
        """The channel that the user asked for, or else `channel`, or else all channels mixed."""
        return open_sound(self.sound, channel=self.options.channel or channel)

    def origin(self, name: str, command: str, options: object = None, **inputs: str) -> Origin:
        """How `command` is about to make the tier `name`, from this sound and these fingerprints."""
        every = {
            "sound": file_fingerprint(self.sound),
            "options": fingerprint([self.options.channel, options]),
        }
        return Origin(name=name, command=command, inputs=every | inputs, channel=self.options.channel)

    @property
    def may_overwrite(self) -> bool:
        overwrite = self.options.overwrite
        return overwrite(self.target) if callable(overwrite) else overwrite
