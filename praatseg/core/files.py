"""Paths as users give them, atomic writes and scratch folders. A killed run leaves nothing that lasts."""

import contextlib
import functools
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, BinaryIO

from praatseg.core.messages import explain_os_error
from praatseg.errors import PraatsegError

PathLike = str | os.PathLike[str]
PARTIAL_SUFFIX = ".praatseg-partial"
_SCRATCH_SUFFIX, _OWNER = ".scratch", "owner"
#: Seconds. Where no lock can tell, what has not changed for this long belongs to no living run.
_SURELY_DEAD = 7 * 24 * 3600


def as_paths(given: PathLike | Iterable[PathLike]) -> list[Path]:
    """One path or several, as a list."""
    return [Path(given)] if isinstance(given, str | os.PathLike) else [Path(each) for each in given]


def write_atomically(path: PathLike, content: bytes) -> None:
    """Write `content` to `path`, making its folder if need be."""
    with open_atomically(path) as stream:
        stream.write(content)


@contextlib.contextmanager
def open_atomically(path: PathLike) -> Iterator[BinaryIO]:
    """A stream to a hidden file, which takes the place of `path` if the block ends without an error."""
    target = Path(path)
    if target.is_symlink():
        target = target.resolve()
    partial = target.with_name(f".{os.urandom(6).hex()}{PARTIAL_SUFFIX}")
    try:
        _remove_dead_partials_once(target.parent.absolute())
        replacing = target.exists()
        if replacing and not os.access(target, os.W_OK):
            raise PermissionError(0, "the file is read-only")
        if not target.parent.is_dir():
            target.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("xb") as stream:
            _try_lock(stream)
            yield stream
            if replacing:
                # The old content must not be given up before the new is on the disk.
                stream.flush()
                os.fsync(stream.fileno())
        if replacing:
            with contextlib.suppress(OSError):  # some network drives have no modes
                shutil.copymode(target, partial)
        partial.replace(target)
    except BaseException as error:
        with contextlib.suppress(OSError):
            partial.unlink()
        if isinstance(error, OSError):
            raise PraatsegError(f"{path}: cannot be written: {explain_os_error(error)}") from error
        raise


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """A private temporary folder. It goes when the block ends or, after a kill, in a later run."""
    _remove_dead_scratch_once()
    folder = Path(tempfile.mkdtemp(prefix="praatseg-", suffix=_SCRATCH_SUFFIX))
    try:
        with (folder / _OWNER).open("xb", buffering=0) as owner:
            _try_lock(owner)
            owner.write(b"Locked while praatseg uses this folder.\n")
            (folder / "files").mkdir()
            yield folder / "files"
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def remove_partial_files(folders: Iterable[Path]) -> None:
    """Remove what killed processes have left: their hidden files in `folders`, and their scratch folders."""
    _remove_dead_scratch()
    _remove_dead_partials(*folders)


def _remove_dead_partials(*folders: Path) -> None:
    left: dict[Path, int] = {}
    for folder in folders:
        for path in _listed(folder, f".*{PARTIAL_SUFFIX}"):
            with contextlib.suppress(OSError):
                if _is_abandoned(path):
                    left[path] = path.stat().st_size
    if left:
        # A living writer holds no lock just after it has made the file, and just before it renames it.
        time.sleep(1)
    for partial, size in left.items():
        with contextlib.suppress(OSError):
            if partial.stat().st_size == size and _is_abandoned(partial):
                partial.unlink()


def _remove_dead_scratch() -> None:
    for folder in _listed(Path(tempfile.gettempdir()), f"praatseg-*{_SCRATCH_SUFFIX}"):
        with contextlib.suppress(OSError):
            status, owner = folder.lstat(), folder / _OWNER
            if sys.platform != "win32" and status.st_uid != os.getuid():
                continue
            # The owner writes to its file once it has the lock.
            is_marked = owner.is_file() and owner.stat().st_size > 0
            if _is_abandoned(owner) if is_marked else time.time() - status.st_mtime > _SURELY_DEAD:
                shutil.rmtree(folder, ignore_errors=True)  # it follows no links


# Whatever writes to a folder also tidies it, but one look is enough for a process.
_remove_dead_partials_once = functools.cache(_remove_dead_partials)
_remove_dead_scratch_once = functools.cache(_remove_dead_scratch)


def _listed(folder: Path, pattern: str) -> list[Path]:
    """Tidying is never worth an error."""
    try:
        return list(folder.glob(pattern))
    except OSError:
        return []


def _is_abandoned(path: Path) -> bool:
    """Whether no process holds the file's lock. The system frees a lock however its process ends."""
    if not path.is_file():
        return False
    with path.open("r+b") as stream:
        is_free = _try_lock(stream)
    return time.time() - path.stat().st_mtime > _SURELY_DEAD if is_free is None else is_free


def _try_lock(stream: IO[bytes]) -> bool | None:
    """Locks the file until it is closed. False if another has it, and None on a drive that has no locks."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        return None
    return True
