"""Where praatseg's tiers came from: the command, fingerprints of its inputs, and the tiers as they were made.

The origins of NAME.TextGrid are JSON in the hidden file .NAME.TextGrid.origin beside it. They therefore
survive a save from Praat and, since their paths are relative, a move of the folder. A tier whose origin is
missing or damaged counts as a person's work, so no fault in this file can cost a user anything.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import json
import math
import os
import sys
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from praatseg.core.files import PathLike, write_atomically
from praatseg.core.messages import warn
from praatseg.core.tiers import SAME_TIME, Interval, IntervalTier, Point, PointTier, Tier

ORIGIN_VERSION = 1
ORIGIN_SUFFIX = ".origin"
_MOST_BYTES, _SMALL_FILE = 256 << 20, 256 << 10
#: File systems allow 255 bytes in a name.
_LONGEST_NAME = 240
_WINDOWS_HIDDEN = 0x02


class ScriptLine(NamedTuple):
    """An utterance as the aligner read it. The times are None if the transcript gave none."""

    start: float | None
    end: float | None
    words: tuple[str, ...]
    #: For each word, a fingerprint of its pronunciations.
    pronunciations: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Origin:
    """How one group of tiers was made. Without `tiers`, it says how a command is about to make them."""

    #: The main tier of the group, such as "aligned phones".
    name: str
    #: "segment", "align", "refine" or "vot".
    command: str
    #: A fingerprint for each input, such as "sound", "text", "options" and "model".
    inputs: Mapping[str, str]
    #: The options as they were given, with files relative to the sound's folder.
    settings: Mapping[str, Any] = field(default_factory=dict)
    #: The tier that held the text, or that was refined or segmented.
    source_tier: str = ""
    #: The label file that held it, relative to the sound's folder. Blank if it is the group's own file.
    source_file: str = ""
    #: Blank unless the command was told that the recording has several speakers.
    speaker: str = ""
    channel: int | None = None
    #: None until the text has been read, and for commands without one.
    script: tuple[ScriptLine, ...] | None = None
    #: The group's tiers as they were made, but for the strengths.
    tiers: tuple[Tier, ...] = ()
    #: Counts the runs that wrote to this file, so the newest group has the highest.
    run: int = 0
    #: The origin of the tiers that these replaced. Praat may still hold those, and save them over these.
    earlier: Origin | None = None

    def with_network(self, network: str) -> Origin:
        """Records which of the shipped model's networks were chosen for the sound, if there was a choice."""
        return replace(self, settings={**self.settings, "network": network}) if network else self

    def tier(self, name: str) -> Tier | None:
        return next((tier for tier in self.tiers if tier.name == name), None)


@dataclass(frozen=True)
class Origins:
    """All that is recorded about one label file."""

    #: By the name of each group's main tier.
    groups: Mapping[str, Origin] = field(default_factory=dict)
    #: The fingerprint that each of the user's tiers had when it was copied from beside the sound.
    copies: Mapping[str, str] = field(default_factory=dict)
    #: The sound, relative to the label file's folder.
    sound: str = ""
    #: Fingerprints of the call that last wrote the file, with all its inputs, and of the file as written.
    last_call: tuple[str, ...] = ()
    #: A later release wrote the record, so this one must neither trust nor replace it.
    is_too_new: bool = False


NO_ORIGINS = Origins()


def origins_path(labels: PathLike) -> Path:
    path = Path(os.path.realpath(labels) if os.path.islink(labels) else labels)  # noqa: PTH114 - far quicker
    name = path.name if len(os.fsencode(path.name)) <= _LONGEST_NAME else fingerprint(path.name)
    return path.with_name(f".{name}{ORIGIN_SUFFIX}")


def read_origins(labels: PathLike) -> Origins:
    """The origins of a label file's tiers. There are none if the record is missing or damaged."""
    path = origins_path(labels)
    try:
        record = _read_record(path)
        if record["version"] > ORIGIN_VERSION:
            return Origins(is_too_new=True)
        if record["check"] != fingerprint(record["content"]):
            raise ValueError("the content has changed")
        content = record["content"]
        groups = {each["name"]: _parse(each) for each in content["groups"]}
        return Origins(groups, dict(content["copies"]), str(content["sound"]))
    except (FileNotFoundError, NotADirectoryError):
        return NO_ORIGINS
    except (OSError, ValueError, TypeError, LookupError, RecursionError):
        warn(
            f"{labels}: the record of how its tiers were made, {path.name}, is damaged. "
            "They count as your own work, and a rerun keeps them."
        )
        return NO_ORIGINS


def read_last_call(labels: PathLike) -> object:
    """`Origins.last_call` as a list, which is much quicker to get alone. `read_origins` leaves it out."""
    with contextlib.suppress(OSError, ValueError, TypeError, LookupError, RecursionError):
        record = _read_record(origins_path(labels))
        return record["last call"] if record["version"] == ORIGIN_VERSION else None
    return None


def _read_record(path: Path) -> Any:
    with path.open("rb") as stream:
        return json.loads(stream.read(min(os.fstat(stream.fileno()).st_size, _MOST_BYTES)))


def write_origins(labels: PathLike, origins: Origins) -> None:
    if origins.is_too_new:
        return
    groups = [_stored_origin(each) for each in origins.groups.values()]
    content = {"sound": origins.sound, "copies": dict(origins.copies), "groups": groups}
    record = {"version": ORIGIN_VERSION, "check": fingerprint(content), "content": content}
    record["last call"] = origins.last_call
    path = origins_path(labels)
    write_atomically(path, _json(record))
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetFileAttributesW(str(path), _WINDOWS_HIDDEN)


def _stored_origin(origin: Origin) -> dict[str, Any]:
    earlier = origin.earlier and _stored_origin(replace(origin.earlier, earlier=None))
    return vars(origin) | {"tiers": list(map(_stored, origin.tiers)), "earlier": earlier}


def _stored(tier: Tier) -> dict[str, Any]:
    labels, kind = (
        [each.label for each in tier.items],
        "intervals" if isinstance(tier, IntervalTier) else "points",
    )
    return {
        "name": tier.name,
        "kind": kind,
        "edges": [tier.start, *tier.boundaries, tier.end],
        "labels": labels,
    }


def _parse_tier(name: str, kind: str, edges: list[float], labels: list[str]) -> Tier:
    if kind == "points":
        return PointTier(name, edges[0], edges[-1], tuple(map(Point, edges[1:], labels)))
    return IntervalTier(name, edges[0], edges[-1], tuple(map(Interval, edges, edges[1:], labels)))


def _parse(stored: dict[str, Any]) -> Origin:
    tiers = tuple(_parse_tier(**each) for each in stored["tiers"])
    lines = stored["script"]
    script = None if lines is None else tuple(ScriptLine(a, b, tuple(c), tuple(d)) for a, b, c, d in lines)
    earlier = stored["earlier"] and _parse(stored["earlier"])
    return replace(Origin(**stored), tiers=tiers, script=script, earlier=earlier)


def _json(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":"), sort_keys=True, default=str).encode()


def fingerprint(value: object) -> str:
    """A digest of anything that JSON can hold."""
    return hashlib.sha256(_json(value)).hexdigest()[:16]


def content_fingerprint(content: bytes) -> str:
    """What `file_fingerprint` will give for a file with this content."""
    return hashlib.sha256(content).hexdigest()[:16]


def file_fingerprint(path: PathLike) -> str:
    """A digest of a file's content, which a copy or a move leaves alone. Blank if it cannot be read."""
    with contextlib.suppress(OSError, ValueError):
        status = os.stat(path)  # noqa: PTH116 - far quicker
        # A small file is quickly read again, and may change twice within one tick of the clock.
        digest = _remembered_digest if status.st_size > _SMALL_FILE else _file_digest
        return digest(os.fspath(path), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    return ""


def _file_digest(path: str, *stamp: int) -> str:
    digest = hashlib.sha256()
    with open(path, "rb", buffering=0) as stream:  # noqa: PTH123
        while block := stream.read(1 << 18):
            digest.update(block)
    return digest.hexdigest()[:16]


_remembered_digest = functools.lru_cache(maxsize=50_000)(_file_digest)


def items_fingerprint(items: Iterable[Iterable[object]]) -> str:
    """A digest of intervals, points or utterances, which a save from Praat or a text editor leaves alone."""

    def plain(value: object) -> object:
        if isinstance(value, str):
            return " ".join(_composed(value).split())
        return round(float(value), 6) if isinstance(value, int | float) and math.isfinite(value) else None

    return fingerprint([list(map(plain, item)) for item in items])


def tier_fingerprint(tier: Tier) -> str:
    return items_fingerprint(tier.items)


def labels_fingerprint(tier: Tier) -> str:
    """As `tier_fingerprint`, without the blank intervals, which give a command nothing to work from."""
    return items_fingerprint(item for item in tier.items if item.label.strip())


def is_same_item(one: Interval | Point, other: Interval | Point) -> bool:
    """Whether two intervals, or two points, differ by no more than saving them can."""
    times = zip(one[:-1], other[:-1], strict=True)
    return _composed(one.label) == _composed(other.label) and all(abs(a - b) <= SAME_TIME for a, b in times)


def is_as_made(tier: Tier, made: Tier) -> bool:
    if type(tier) is not type(made) or len(tier.items) != len(made.items):
        return False
    return tier.items == made.items or all(map(is_same_item, tier.items, made.items))


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def relative_path(path: PathLike, to: Path) -> str:
    """`path` as seen from the folder of the file `to`. It stays absolute if it is on another drive."""
    try:
        return os.path.relpath(path, to.parent).replace(os.sep, "/")
    except ValueError:
        return Path(path).absolute().as_posix()


def resolved_path(stored: str, to: Path) -> Path:
    """The inverse of `relative_path`."""
    return Path(os.path.normpath(to.parent / stored))
