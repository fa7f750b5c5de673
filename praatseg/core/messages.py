"""The wording that every front end shares: exceptions, options, lists, shell commands and warnings.

A message names an option as Python does, between backticks: `text_tier=`, `spaces=phones`, `overwrite=True`.
Each front end then words it in its own way, with `with_flags` or `with_controls`.
"""

from __future__ import annotations

import contextlib
import errno
import importlib.util
import os
import re
import shlex
import sys
import threading
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextvars import ContextVar
from typing import Any, Literal, NamedTuple

from praatseg.errors import PraatsegError, PraatsegWarning

#: ERROR_SHARING_VIOLATION, ERROR_LOCK_VIOLATION and ERROR_USER_MAPPED_FILE.
_WINDOWS_LOCK_CODES = (32, 33, 1224)
#: How ONNX Runtime, Praat and the C++ library report a failed allocation.
_ALLOCATION_FAILURE = re.compile(r"bad.alloc|failed to allocate|out of memory|cannot allocate memory", re.I)
_MISSING_RUNTIME = (
    "Windows could not load a library, most likely because Microsoft's Visual C++ Redistributable "
    "(MSVCP140.dll) is missing or old. Install it from https://aka.ms/vs/17/release/vc_redist.x64.exe "
    "and try again."
)
_OPTION = re.compile(r"`(?P<key>[a-z][a-z_]*)=(?P<value>[^`\s]*)`")
_SENTENCE_START = re.compile(r"(?<=[.?])(?= [A-Z])")
#: The flags that are not spelled like their keys.
_FLAGS = {"format": "--to", "source_format": "--from", "output": "-o"}


class Message(NamedTuple):
    """For a front end that shows messages of several kinds side by side."""

    level: Literal["error", "warning", "info", "success"]
    text: str


def as_warnings(texts: Iterable[str]) -> list[Message]:
    return [Message("warning", text) for text in texts]


def with_flags(message: str) -> str:
    """The message for the command line.

    >>> with_flags("Give `text_tier=`, `spaces=phones` or `overwrite=True`.")
    'Give --text-tier, --spaces phones or --overwrite.'
    """
    return _OPTION.sub(_flag, message)


def with_controls(message: str, controls: Mapping[str, str | None]) -> str:
    """The message for a window, in which `controls` says what each option is called.

    An entry for "key=value" goes before one for "key". None marks advice that is of no use in this window,
    so a later sentence that names only such options is left out. Other options are named by their flags.

    >>> advice = "No text. Name it with `text_tier=`. Try `jobs=1`. Or give `encoding=`."
    >>> with_controls(advice, {"text_tier": "'Text tier'", "jobs": None})
    "No text. Name it with 'Text tier'. Or give --encoding (on the command line)."
    """

    def control(option: re.Match[str]) -> str | None:
        elsewhere = f"{_flag(option)} (on the command line)"
        return controls.get(f"{option['key']}={option['value']}", controls.get(option["key"], elsewhere))

    def is_of_use(sentence: str) -> bool:
        options = list(_OPTION.finditer(sentence))
        return not options or any(map(control, options))

    lines = []
    for line in message.split("\n"):
        first, *later = _SENTENCE_START.split(line)
        lines.append("".join([first, *filter(is_of_use, later)]))
    return _OPTION.sub(lambda option: control(option) or _flag(option), "\n".join(lines))


def _flag(option: re.Match[str]) -> str:
    flag = _FLAGS.get(option["key"], "--" + option["key"].replace("_", "-"))
    return flag if option["value"] in ("", "True") else f"{flag} {option['value']}"


def explain(error: BaseException, file: object = None, *, memory_advice: str = "") -> str:
    """Word any exception for the user: the file, the cause and the remedy.

    Args:
        error: What was raised.
        file: The file being worked on, for errors that do not name one.
        memory_advice: This front end's remedy for running out of memory, as a sentence.
    """
    if _is_missing_runtime(error):
        return _MISSING_RUNTIME
    if isinstance(error, PraatsegError):
        return str(error)
    if is_out_of_memory(error):
        advice = memory_advice or "Close other programs, or split the file."
        cause = f"there is not enough memory. {advice}"
    elif isinstance(error, OSError):
        file, cause = error.filename or file, explain_os_error(error)
    elif isinstance(error, ImportError):
        return f"The installation in {sys.executable} is incomplete: {error}. Install praatseg again."
    else:
        cause = f"unexpected {type(error).__name__}: {error}. Please report this."
    return f"{file}: {cause}" if file else cause[0].upper() + cause[1:]


def is_expected(error: BaseException) -> bool:
    """False for a bug in praatseg, whose traceback is worth logging."""
    return isinstance(error, PraatsegError | OSError | ImportError) or is_out_of_memory(error)


def is_out_of_memory(error: BaseException) -> bool:
    return isinstance(error, MemoryError) or bool(_ALLOCATION_FAILURE.search(str(error)))


def explain_os_error(error: OSError) -> str:
    """The cause and the remedy, to follow "FILE: cannot be read: ". Ends in a full stop."""
    if getattr(error, "winerror", None) in _WINDOWS_LOCK_CODES:
        return "it is open in another program. Close it there, and try again."
    cause = str(error.strerror or error).rstrip(".")
    # open() and os.replace() report a locked file on Windows as a mere denial.
    if sys.platform == "win32" and error.errno == errno.EACCES:
        return f"{cause}. If it is open in another program, such as Excel, close it and try again."
    return f"{cause}."


def _is_missing_runtime(error: BaseException | None) -> bool:
    while error is not None:
        if isinstance(error, ImportError) and "DLL load failed" in str(error):
            return True
        error = error.__cause__
    return False


def shown(text: str) -> str:
    """A user's text for a message: quoted, short, on one line, and without control characters."""
    clipped = text if len(text) <= 40 else text[:37] + "..."
    return "'" + "".join(c if c.isprintable() else repr(c)[1:-1] for c in clipped) + "'"


def listed(items: Iterable[object], most: int = 3, *, quote: bool = False, separator: str = ", ") -> str:
    """The first `most` items, and a count of the rest. `quote` passes each through `shown`.

    >>> listed("abcde"), listed(["a"], quote=True)
    ('a, b, c and 2 more', "'a'")
    """
    every = list(items)
    texts = [shown(str(item)) if quote else str(item) for item in every[:most]]
    gap = separator if "\n" in separator else " "
    return separator.join(texts) + (f"{gap}and {len(every) - most} more" if len(every) > most else "")


def shell_command(*words: object) -> str:
    """The words as they must be typed in this system's terminal."""
    if os.name != "nt":
        return shlex.join(map(str, words))
    return " ".join(word if re.fullmatch(r"[\w=:./\\-]+", word) else f'"{word}"' for word in map(str, words))


def install_command(*requirements: str) -> str:
    """The command that adds libraries to this Python. uv makes environments without pip."""
    if importlib.util.find_spec("pip"):
        return shell_command(sys.executable, "-m", "pip", "install", *requirements)
    return shell_command("uv", "pip", "install", "--python", sys.executable, *requirements)


def warn(message: str) -> None:
    """Tell the user something without stopping the work."""
    warnings.warn(message, PraatsegWarning, stacklevel=3)


@contextlib.contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Collect this thread's `PraatsegWarning`s, each text once, and drop its other warnings.

    `warnings.catch_warnings` would also take those of other threads, such as the dashboard's other tabs.
    """
    collected: list[str] = []
    token = _collector.set((collected, set()))
    try:
        with _router:
            yield collected
    finally:
        _collector.reset(token)


class _WarningRouter:
    """Stands in for `warnings.showwarning` while any thread collects."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._installed = contextlib.ExitStack()
        self._usual = warnings.showwarning

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._installed.enter_context(warnings.catch_warnings())
            self._users += 1
            warnings.simplefilter("always", PraatsegWarning)
            if warnings.showwarning is not self:
                self._usual, warnings.showwarning = warnings.showwarning, self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._installed.close()

    def __call__(self, message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if (collector := _collector.get()) is None:
            return self._usual(message, category, *place, **more)
        collected, seen = collector
        if issubclass(category, PraatsegWarning) and str(message) not in seen:
            seen.add(str(message))
            collected.append(str(message))


_collector: ContextVar[tuple[list[str], set[str]] | None] = ContextVar("collector", default=None)
_router = _WarningRouter()
