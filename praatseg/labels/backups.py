"""The hidden folder beside label files that keeps their replaced versions, and a review's record of edits."""

import itertools
import time
from collections.abc import Iterable
from pathlib import Path

from praatseg.core.files import write_atomically

HISTORY = ".praatseg-history"


def back_up(paths: Iterable[Path]) -> list[Path]:
    """Copy each file into the HISTORY beside it, under the present time, and give the copies' paths."""
    return [write_backup(path, path.read_bytes()) for path in paths]


def write_backup(path: Path, content: bytes) -> Path:
    """Keep `content` as a replaced version of the label file `path`."""
    folder = path.parent / HISTORY / time.strftime("%Y-%m-%d %H.%M.%S")
    endings = itertools.chain(["bak"], (f"{number}.bak" for number in itertools.count(2)))
    backups = (folder / f"{path.name}.{ending}" for ending in endings)
    backup = next(one for one in backups if not one.exists() or one.read_bytes() == content)
    write_atomically(backup, content)
    return backup


def review_record(path: Path, kind: str) -> Path:
    """One of the files in which `review.history` follows the edits to a TextGrid."""
    return path.parent / HISTORY / f"{path.name}.{kind}"


def forget_edits(path: Path) -> None:
    """For a file whose corrections were replaced on purpose, so that a review does not bring them back."""
    if review_record(path, "last").is_file():
        write_backup(path, review_record(path, "last").read_bytes())
    for kind in ("last", "edits", "first"):
        review_record(path, kind).unlink(missing_ok=True)
