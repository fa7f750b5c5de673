"""Takes uploaded files into a store. Only those that can be read get in, and none replaces an edited one."""

import itertools
import os
import re
import tempfile
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol
from urllib.parse import unquote

from praatseg.api.editing import keep_as_conflict
from praatseg.api.files import findable_name
from praatseg.api.methods import Method, configure
from praatseg.core.messages import Message
from praatseg.core.namesakes import SOUND_EXTENSIONS, folded
from praatseg_dashboard.messages import failure, for_the_page
from praatseg_dashboard.store import Store

#: What Windows forbids in a name, what searches pass over, and what looks like an escape.
_UNSAFE = re.compile(
    r'[<>:"/\\|?*\x00-\x1f]|%(?=[0-9a-fA-F]{2}|$)|^\.|[. ]$|^(?=(?i:con|prn|aux|nul|com\d|lpt\d) *(?:\.|$)).'
)
_LONGEST_STEM = 150  # bytes


class Upload(Protocol):
    name: str

    def getvalue(self) -> bytes: ...


@dataclass
class Arrivals:
    """The files that went into the store's uploads, and the settings that presets and models held."""

    files: list[Path] = field(default_factory=list)
    settings: list[Method] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)


def safe_name(name: str) -> str:
    """A name that is one plain file on every system. Names that differ stay different."""
    escaped = _UNSAFE.sub(lambda found: f"%{ord(found[0]):02X}", name.encode("utf-8", "replace").decode())
    stem, suffix = os.path.splitext(escaped or "%")  # noqa: PTH122  (Path would parse drives)
    if len(suffix) > 12:
        stem, suffix = stem + suffix, ""
    if len(stem.encode()) > _LONGEST_STEM:
        stem = (
            f"{stem.encode()[: _LONGEST_STEM - 10].decode(errors='ignore')}-{zlib.crc32(stem.encode()):08x}"
        )
    return stem + suffix


def as_uploaded(text: str, store: Store) -> str:
    """A message that names files and options as the visitor knows them."""
    text = for_the_page(text)
    if str(store.folder) not in text:
        return text
    separator = re.escape(os.sep)
    folder = rf"{re.escape(str(store.folder))}{separator}(models{separator})?\w+"
    return unquote(re.sub(folder, "The uploads", re.sub(folder + separator, "", text)))


def keep_model(store: Store, name: str, content: bytes) -> Path:
    """Each model has a folder of its own, since loaded models are cached by their path."""
    path = Path(tempfile.mkdtemp(dir=store.subfolder("models")), safe_name(name))
    path.write_bytes(content)
    return path


def take_uploads(store: Store, uploads: Iterable[Upload]) -> Arrivals:
    arrivals = Arrivals()
    present = {folded(path.name): path for path in store.uploads.glob("*")}
    with tempfile.TemporaryDirectory(prefix="incoming", dir=store.subfolder("")) as incoming:
        for upload in uploads:
            path = Path(incoming, safe_name(upload.name))
            try:
                path.write_bytes(upload.getvalue())
                if path.suffix.lower() == ".toml":
                    arrivals.settings.append(configure(preset=path))
                elif path.suffix.lower() == ".model":
                    configure(model=path)
                    arrivals.settings.append(
                        configure(model=keep_model(store, upload.name, path.read_bytes()))
                    )
                else:
                    target = store.subfolder(store.uploads.name) / findable_name(path)
                    arrivals.files.append(_place(path, target, present, arrivals.messages))
            except Exception as error:
                arrivals.messages.append(failure(error, path))
    return arrivals


def _place(path: Path, target: Path, present: dict[str, Path], messages: list[Message]) -> Path:
    old = present.get(folded(target.name))
    if old is not None and old.read_bytes() != path.read_bytes():
        if old.suffix.lower() in SOUND_EXTENSIONS:
            # The old sound's tiers must not pass to another recording.
            numbered = (target.with_stem(f"{target.stem} ({number})") for number in itertools.count(2))
            target, old = next(one for one in numbered if folded(one.name) not in present), None
            text = f"{path}: another sound has that name, so this one is called {target.name}."
        elif old.suffix.lower() == ".textgrid":
            text = (
                f"{path}: takes the place of the earlier one, which is kept as {keep_as_conflict(old).name}."
            )
        else:
            text = f"{path}: takes the place of the earlier one."
        messages.append(Message("info", text))
    present[folded(target.name)] = path.replace(old or target)
    return old or target
