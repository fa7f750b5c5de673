"""Takes uploaded files in. Only those that can be read get in, and none destroys an edited one."""

import itertools
import os
import re
import tempfile
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol
from urllib.parse import unquote

from praatseg.api.editing import keep_as_conflict
from praatseg.api.files import findable_name
from praatseg.api.methods import Method, configure
from praatseg.api.review import replace_transcript, sound_of_transcript
from praatseg.core.messages import Message
from praatseg.core.namesakes import SOUND_EXTENSIONS, folded
from praatseg_dashboard.state.messages import failure, for_the_page
from praatseg_dashboard.state.shelf import KeptModel, ModelShelf
from praatseg_dashboard.state.store import Store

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
    #: Those that went into the store's uploads.
    files: list[Path] = field(default_factory=list)
    #: The sounds of the open folder that got a new transcript, each with its extension.
    transcripts: dict[Path, str] = field(default_factory=dict)
    presets: list[Method] = field(default_factory=list)
    models: list[KeptModel] = field(default_factory=list)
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


def take_uploads(store: Store, uploads: Iterable[Upload], place: str, sounds: Sequence[Path]) -> Arrivals:
    """`place` is the key of the recordings that are open, and `sounds` are those of an open folder."""
    arrivals = Arrivals()
    present = {folded(path.name): path for path in store.uploads.glob("*")}
    with tempfile.TemporaryDirectory(prefix="incoming", dir=store.subfolder("")) as incoming:
        for upload in uploads:
            path = Path(incoming, safe_name(upload.name))
            try:
                path.write_bytes(upload.getvalue())
                if path.suffix.lower() == ".toml":
                    arrivals.presets.append(configure(preset=path))
                elif path.suffix.lower() == ".model":
                    arrivals.models.append(ModelShelf(store).add_upload(path, place))
                else:
                    name = findable_name(path)
                    if sound := sound_of_transcript(upload.name, sounds):
                        arrivals.messages.append(replace_transcript(sound, path.suffix, path.read_bytes()))
                        arrivals.transcripts[sound] = path.suffix.lower()
                    else:
                        target = store.subfolder(store.uploads.name) / name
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
            target, old = next(
                (one, held)
                for one in numbered
                if (held := present.get(folded(one.name))) is None or held.read_bytes() == path.read_bytes()
            )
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
