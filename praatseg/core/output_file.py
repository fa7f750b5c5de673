"""Guards the file that `train`, `tune` or `measure` is about to write."""

import os
from collections.abc import Callable
from pathlib import Path

from praatseg.core.files import PathLike
from praatseg.errors import PraatsegError, UsageError


def check_output(output: PathLike, kind: str, is_same_kind: Callable[[Path], bool]) -> None:
    """Refuse now what would otherwise fail, or destroy another kind of file, after minutes of work."""
    path = Path(output)
    if path.is_dir():
        raise UsageError(f"{path}: is a folder. Give the name of the {kind} to write.")
    if path.is_file() and path.stat().st_size and not is_same_kind(path):
        raise UsageError(f"{path}: exists and is not a {kind}. Give another name.")
    folder = next((parent for parent in path.absolute().parents if parent.exists()), path)
    if not folder.is_dir() or not all(os.access(one, os.W_OK) for one in (folder, path) if one.exists()):
        raise PraatsegError(f"{path}: cannot be written. Give another place.")
