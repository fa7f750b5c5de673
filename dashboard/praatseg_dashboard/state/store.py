"""One browser's folder on disk: its uploads, the edits made to them, its models, and what it had open.

It is in the user's data folder and not a temporary one, because edits must outlast the server.
"""

from __future__ import annotations

import contextlib
import datetime
import hashlib
import json
import os
import re
import secrets
import shutil
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import platformdirs

from praatseg.core.files import write_atomically
from praatseg.errors import PraatsegError

STATE_VERSION = 2
#: The stores of other machines' visitors, and those that hold no upload, go when unused for this long.
DAYS_KEPT = 30
_TOKEN = re.compile(r"\d{4}-\d\d-\d\d-[0-9a-f]{32}")
#: Tabs and background tasks all write the state.
_writing = threading.RLock()
#: The state of each store that could not be written.
_unsaved: dict[Path, bytes] = {}


def stores_folder(*, local: bool) -> Path:
    top = os.environ.get("PRAATSEG_DATA_DIR") or platformdirs.user_data_path("praatseg", appauthor=False)
    return Path(top).absolute() / ("uploads" if local else "visitors")


class Store:
    """`token` is the secret from the browser's cookie. Without a valid one, a new store begins."""

    def __init__(self, token: object = None, *, local: bool) -> None:
        if not (isinstance(token, str) and _TOKEN.fullmatch(token)):
            token = f"{datetime.date.today()}-{secrets.token_hex(16)}"
        self.token = token
        self.local = local
        # Messages and listings show the folder's name, so it must not give the token away.
        name = f"{token[:10]} {hashlib.sha256(token.encode()).hexdigest()[:16]}"
        self.folder = stores_folder(local=local) / name
        self.uploads = self.folder / "recordings"
        self._state_file = self.folder / "state.json"
        with contextlib.suppress(OSError):
            os.utime(self.folder)
        self._remove_abandoned()

    def subfolder(self, name: str) -> Path:
        """Made if need be, for this account's eyes only."""
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        (self.folder / name).mkdir(parents=True, exist_ok=True)
        return self.folder / name

    def recall(self, key: str, default: Any = None) -> Any:
        return self._read_state().get(key, default)

    def remember(self, **values: Any) -> None:
        with _writing:
            state = self._read_state()
            if any(state.get(key) != value for key, value in values.items()):
                content = json.dumps({**state, **values, "version": STATE_VERSION}).encode()
                # A folder can be reviewed even where the data folder is read-only.
                try:
                    self.subfolder("")
                    write_atomically(self._state_file, content)
                    _unsaved.pop(self.folder, None)
                except (OSError, PraatsegError):
                    _unsaved[self.folder] = content

    def memory_of(self, inputs: Sequence[Path]) -> FolderMemory:
        """That of the folders and files that were opened together; with none, that of the uploads."""
        return FolderMemory(self, _place_key(inputs))

    def earlier_uploads(self) -> list[Path]:
        """The uploads of this user's other browsers, or from before a cookie was lost. Newest first."""
        folders = self.folder.parent.glob(f"*/{self.uploads.name}") if self.local else ()
        return sorted((one for one in folders if one != self.uploads and any(one.iterdir())), reverse=True)

    def remove_uploads(self) -> None:
        """What belongs to the user's folders stays."""
        with _writing:
            places = {key: kept for key, kept in self.recall("places", {}).items() if key}
            self.remember(places=places)
            has_more = places or any(self.folder.glob("models/*"))
            for folder in (self.uploads, self.folder / "demo") if has_more else (self.folder,):
                with contextlib.suppress(FileNotFoundError):
                    shutil.rmtree(folder)

    def _read_state(self) -> dict[str, Any]:
        with contextlib.suppress(OSError, ValueError, TypeError, AttributeError):
            state: dict[str, Any] = json.loads(_unsaved.get(self.folder) or self._state_file.read_bytes())
            if state.get("version") == 1:
                return _from_version_1(state)
            if state.get("version") == STATE_VERSION:
                return state
        return {}

    def _remove_abandoned(self) -> None:
        for folder in self.folder.parent.glob("????-??-?? *"):
            with contextlib.suppress(OSError):
                is_old = time.time() - folder.stat().st_mtime > DAYS_KEPT * 86400
                holds_work = any(any(folder.glob(f"{name}/*")) for name in (self.uploads.name, "models"))
                if is_old and not (self.local and holds_work):
                    shutil.rmtree(folder)


class FolderMemory:
    """What was chosen for one set of recordings, and what became of it. It is read anew each time."""

    def __init__(self, store: Store, key: str) -> None:
        self._store = store
        #: Blank for the uploads.
        self.key = key

    def recall(self, name: str, default: Any = None) -> Any:
        found = self._store.recall("places", {}).get(self.key, {}).get(name)
        return default if found is None else found

    def remember(self, **values: Any) -> None:
        with _writing:
            places = self._store.recall("places", {})
            self._store.remember(places=places | {self.key: places.get(self.key, {}) | values})


def _place_key(inputs: Sequence[Path | str]) -> str:
    return "\n".join(map(str, inputs))


def _from_version_1(state: dict[str, Any]) -> dict[str, Any]:
    """It had one set of settings and models. They go to the recordings that were open."""
    models = {method: path for method, (path, _) in state.pop("models", {}).items()}
    own = {"tiers": state.pop("tiers", None), "models": models}
    return state | {"places": {_place_key(state.get("inputs", [])): own}}
