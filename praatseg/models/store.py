"""The model file: a zip of JSON, arrays and opaque blobs. Loading one runs no code.

    model.json        format, version, method, settings, and the SHA-256 of every other member
    arrays/NAME.npy   numbers only, never pickles
    blobs/NAME        bytes that the method interprets, such as an ONNX graph

Equal models give equal bytes on every system: members are sorted, undated and not compressed.
"""

from __future__ import annotations

import functools
import hashlib
import io
import json
import math
import re
import stat
import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from praatseg.core.files import PathLike, write_atomically
from praatseg.core.messages import explain_os_error
from praatseg.core.tiers import DEFAULT_METHOD
from praatseg.errors import ModelError

FORMAT = "praatseg-model"
#: Version 2 is that of the `brnn` models with a field network. All others are still written as version 1.
VERSION = 2
MAX_BYTES = 200_000_000
MAX_MEMBERS = 500

_MANIFEST = "model.json"
_ZIP_HEADER_BYTES = 30
_MAX_MANIFEST_BYTES = 2_000_000
_MEMBER = re.compile(r"arrays/(?P<array>[\w.-]+)\.npy|blobs/(?P<blob>[\w.-]+)", re.ASCII)
_NUMERIC_KINDS = "biuf"
# What zipfile, json and numpy raise between them when the bytes are not what they expect.
_UNREADABLE = (zipfile.BadZipFile, zlib.error, ValueError, EOFError, OSError, RuntimeError, OverflowError)


@dataclass(frozen=True, eq=False)
class Model:
    """What a trained method needs. A loaded model is shared, so copy its parts before changing them."""

    method: str
    settings: dict[str, Any] = field(default_factory=dict)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    blobs: dict[str, bytes] = field(default_factory=dict)
    #: Where it was loaded from, for messages.
    source: str = "the model"
    version: int = 1

    def damaged(self, cause: str) -> ModelError:
        """The error for content that the method cannot use."""
        return _damaged(self.source, cause)

    def array(self, name: str, *shape: int | None) -> np.ndarray:
        """The array of that name, which must have that shape; None stands for any length but 0."""
        found = self.arrays.get(name)
        if found is None:
            raise self.damaged(f"it has no array '{name}'")
        fits = found.ndim == len(shape) and all(
            size > 0 if wanted is None else size == wanted
            for size, wanted in zip(found.shape, shape, strict=True)
        )
        if not fits:
            raise self.damaged(f"its array '{name}' has the wrong shape, {found.shape}")
        return found

    def blob(self, name: str) -> bytes:
        if name not in self.blobs:
            raise self.damaged(f"it has no part '{name}'")
        return self.blobs[name]

    def number(self, name: str, low: float, high: float) -> float:
        """The setting of that name, which must be a number in that range."""
        found = self.settings.get(name)
        if isinstance(found, bool) or not isinstance(found, int | float) or not low <= found <= high:
            raise self.damaged(f"its setting '{name}' is not a number from {low:g} to {high:g}")
        return float(found)


@functools.cache
def shipped_path(method: str) -> Path:
    return Path(__file__).with_name(f"{method}.model")


def save_model(model: Model, path: PathLike) -> None:
    write_atomically(path, model_bytes(model))


def is_model_file(path: PathLike) -> bool:
    """Whether it begins as a model does, even if it is damaged further on."""
    with Path(path).open("rb") as stream:
        head = stream.read(_ZIP_HEADER_BYTES + len(_MANIFEST))
    return head.startswith(b"PK") and head.endswith(_MANIFEST.encode())


def model_bytes(model: Model) -> bytes:
    members = {f"blobs/{name}": bytes(blob) for name, blob in model.blobs.items()}
    for name, array in model.arrays.items():
        if array.dtype.kind not in _NUMERIC_KINDS or not np.isfinite(array).all():
            raise ModelError(f"The model cannot be saved: '{name}' holds more than finite numbers.")
        stream = io.BytesIO()
        portable = np.asarray(array, dtype=array.dtype.newbyteorder("<"), order="C")
        np.lib.format.write_array(stream, portable, version=(1, 0), allow_pickle=False)
        members[f"arrays/{name}.npy"] = stream.getvalue()
    for name in members:
        if not _MEMBER.fullmatch(name):
            raise ModelError(f"The model cannot be saved: '{name}' is not a plain name.")
    manifest = {
        "format": FORMAT,
        "version": model.version,
        "method": model.method,
        "settings": model.settings,
        "members": {name: hashlib.sha256(content).hexdigest() for name, content in members.items()},
    }
    text = json.dumps(manifest, indent=1, sort_keys=True, allow_nan=False).encode("ascii")
    total = len(text) + sum(map(len, members.values()))
    if total > MAX_BYTES or len(text) > _MAX_MANIFEST_BYTES or len(members) >= MAX_MEMBERS:
        raise ModelError(
            f"The model cannot be saved: the limit is {MAX_BYTES // 10**6} MB in {MAX_MEMBERS} parts."
        )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in [(_MANIFEST, text), *sorted(members.items())]:
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # zipfile would otherwise record whether this is Windows
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content)
    return packed.getvalue()


def load_model(path: PathLike | None, method: str | None) -> Model:
    """The model at `path`, or the shipped one: the same object until the file changes.

    It must be a model of `method`, unless that is None.
    """
    file = shipped_path(method or DEFAULT_METHOD) if path is None else Path(path)
    try:
        status = file.stat()
    except (FileNotFoundError, NotADirectoryError, ValueError):
        cure = "Install praatseg again" if path is None else "Give a file that 'praatseg train' wrote"
        raise ModelError(f"{file}: there is no such model. {cure}.") from None
    except OSError as error:
        raise ModelError(f"{file}: cannot be read: {explain_os_error(error)}.") from error
    if not stat.S_ISREG(status.st_mode):
        raise ModelError(f"{file}: is not a file. Give a model that 'praatseg train' wrote.")
    if status.st_size > MAX_BYTES:
        raise _too_large(str(file))
    stamp = (status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    model = _load(str(file), stamp)
    if method is not None and model.method != method:
        raise ModelError(
            f"{file}: is a model for the method '{model.method}', not '{method}'. "
            f"Choose that method, or train a model for '{method}'."
        )
    return model


@functools.lru_cache(maxsize=8)
def _load(source: str, stamp: tuple[int, ...]) -> Model:
    """`stamp` only keys the cache."""
    try:
        content = Path(source).read_bytes()
    except OSError as error:
        raise ModelError(f"{source}: cannot be read: {explain_os_error(error)}.") from error
    if not content.startswith(b"PK"):
        raise _foreign(source)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _unpack(archive, source)
    except _UNREADABLE as error:
        raise _damaged(source, "it is cut short or has been altered") from error


def _unpack(archive: zipfile.ZipFile, source: str) -> Model:
    entries = {entry.filename: entry for entry in archive.infolist()}
    if _MANIFEST not in entries:
        raise _foreign(source)
    if (
        len(entries) > MAX_MEMBERS
        or entries[_MANIFEST].file_size > _MAX_MANIFEST_BYTES
        or sum(entry.file_size for entry in entries.values()) > MAX_BYTES
    ):
        raise _too_large(source)
    manifest = _checked_manifest(json.loads(_read(archive, entries[_MANIFEST])), source)
    arrays, blobs = {}, {}
    for name, checksum in manifest["members"].items():
        match = _MEMBER.fullmatch(name)
        if not match or name not in entries:
            raise _damaged(source, f"its part {name[:60]!r} is missing")
        content = _read(archive, entries[name])
        if hashlib.sha256(content).hexdigest() != checksum:
            raise _damaged(source, f"its part '{name}' does not match its checksum")
        if match["blob"]:
            blobs[match["blob"]] = content
        else:
            arrays[match["array"]] = _array(content, match["array"], source)
    return Model(manifest["method"], manifest["settings"], arrays, blobs, source, manifest["version"])


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """Never unpacks more than the declared size, which has been checked."""
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("zipfile cannot bound the output of other compressions")
    with archive.open(entry) as stream:
        return stream.read(entry.file_size + 1)


def _checked_manifest(manifest: Any, source: str) -> dict[str, Any]:
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise _foreign(source)
    version = manifest.get("version")
    if type(version) is not int or version < 1:
        raise _damaged(source, "it has no version")
    if version > VERSION:
        raise ModelError(
            f"{source}: comes from a later version of praatseg (model format {version}; this version "
            f"reads {VERSION}). Update praatseg."
        )
    for key, kind in (("method", str), ("settings", dict), ("members", dict)):
        if not isinstance(manifest.get(key), kind):
            raise _damaged(source, f"it has no {key}")
    if not re.fullmatch(r"\w{1,40}", manifest["method"]):
        raise _damaged(source, "it has no method")
    return manifest


def _array(content: bytes, name: str, source: str) -> np.ndarray:
    """A read-only view. `np.load` would first set aside whatever memory the header asks for."""
    stream = io.BytesIO(content)
    try:
        np.lib.format.read_magic(stream)
        shape, by_columns, dtype = np.lib.format.read_array_header_1_0(stream)
    except Exception as error:  # numpy lets the errors of Python's tokenizer through
        raise _damaged(source, f"its array '{name}' cannot be read") from error
    if dtype.kind not in _NUMERIC_KINDS:
        raise _damaged(source, f"its array '{name}' holds something other than numbers")
    if math.prod(shape) * dtype.itemsize != len(content) - stream.tell():
        raise _damaged(source, f"its array '{name}' is not of the size that it declares")
    array = np.frombuffer(content, dtype, offset=stream.tell())
    if not np.isfinite(array).all():
        raise _damaged(source, f"its array '{name}' holds numbers that are not finite")
    return array.reshape(shape, order="F" if by_columns else "C")


def _damaged(source: str, cause: str) -> ModelError:
    return ModelError(f"{source}: the model is damaged: {cause}. Copy it or train it again.")


def _foreign(source: str) -> ModelError:
    return ModelError(f"{source}: is not a praatseg model. Give a file that 'praatseg train' wrote.")


def _too_large(source: str) -> ModelError:
    return ModelError(
        f"{source}: is too large to be a praatseg model: the limit is {MAX_BYTES // 10**6} MB "
        f"in {MAX_MEMBERS} parts. Give a file that 'praatseg train' wrote."
    )
