"""Where the reviewer stopped in each recording: the view, the cursor, and the doubts that were visited.

The server keeps this, so that it outlasts the tab, and serves every browser and port of this account.
"""

import contextlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from praatseg.core.files import write_atomically
from praatseg.errors import PraatsegError
from praatseg_dashboard.state.store import Store, stores_folder

PLACE_VERSION = 1


def recall_place(store: Store, recording_id: str) -> Any:
    """The place as the editor gave it; None if there is none that can be read."""
    with contextlib.suppress(OSError, ValueError):
        stored = json.loads((_folder(store) / f"{recording_id}.json").read_bytes())
        if isinstance(stored, dict) and stored.get("version") == PLACE_VERSION:
            return stored.get("place")
    return None


def remember_place(store: Store, recording_id: str, place: Any) -> None:
    # A folder can be reviewed even where the data folder is read-only.
    with contextlib.suppress(OSError, PraatsegError):
        content = json.dumps({"version": PLACE_VERSION, "place": place}).encode()
        write_atomically(_folder(store) / f"{recording_id}.json", content)


def last_visited(store: Store, recording_ids: Iterable[str]) -> str | None:
    """Of these recordings, the one that was on show last."""
    wanted = set(recording_ids)
    with contextlib.suppress(OSError, ValueError):
        places = (path for path in _folder(store).iterdir() if path.stem in wanted)
        return max(places, key=lambda path: path.stat().st_mtime_ns).stem
    return None


def _folder(store: Store) -> Path:
    """The places of another machine's visitor are deleted with that visitor's uploads."""
    return (stores_folder(local=True).parent if store.local else store.folder) / "places"
