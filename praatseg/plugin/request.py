"""One request from Praat, and the way back. praat_scripts/parts/bridge.praat is the other end.

A job's files share a prefix. PREFIX-request.txt has lines of a key and a value; a key may come again.
Values are code points, each followed by a full stop. Python writes the files that the request names,
then PREFIX-error.txt if it failed, and last PREFIX-report.txt, which is for the Info window.

An installed plugin outlives an upgrade, so every protocol stays served. They differ in how a TextGrid is
changed: see `edits`.
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from praatseg.core.files import write_atomically
from praatseg.errors import PraatsegError

PROTOCOLS = ("1", "2")
REINSTALL = "In a terminal, run: praatseg plugin install"
#: Matches the files of any job.
JOB_FILES = "[0-9]" * 12 + "-*"


def encode(text: str) -> str:
    return "".join(f"{ord(character)}." for character in text)


def decode(code_points: str) -> str:
    return "".join(chr(int(number)) for number in code_points.split(".")[:-1])


def praat_text(text: str) -> bytes:
    """Encode as UTF-16, the one encoding that Praat reads alike whatever its preferences."""
    return text.encode("utf-16", errors="replace")


def write_for_praat(path: str | Path, text: str) -> None:
    write_atomically(path, praat_text(text))


def write_table(path: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a Table in Praat's own text format, since a tab-separated file cannot hold every label."""
    head, *body = (" ".join([str(len(row)), *(quoted(str(cell)) for cell in row)]) for row in (header, *rows))
    lines = ['File type = "ooTextFile"', 'Object class = "Table"', "", head, str(len(body)), *body]
    write_for_praat(path, "\n".join(lines) + "\n")


def quoted(text: str) -> str:
    """A string literal for a Praat script or text file."""
    return '"' + text.replace('"', '""') + '"'


@dataclass(frozen=True)
class Request:
    prefix: Path
    entries: tuple[tuple[str, str], ...]

    @classmethod
    def read(cls, prefix: str) -> Request:
        content = Path(f"{prefix}-request.txt").read_bytes()
        # Praat may be set to write even plain ASCII as UTF-16.
        text = content.decode("utf-16" if content.startswith((b"\xfe\xff", b"\xff\xfe")) else "utf-8-sig")
        lines = (line.partition(" ") for line in text.splitlines())
        job = cls(Path(prefix), tuple((key, decode(value)) for key, _, value in lines))
        if job["protocol"] not in PROTOCOLS:
            raise PraatsegError(
                f"The plugin is from a later version of praatseg than its Python. {REINSTALL}"
            )
        return job

    @property
    def work_folder(self) -> Path:
        return self.prefix.parent

    def every(self, key: str) -> list[str]:
        return [value for name, value in self.entries if name == key]

    def __getitem__(self, key: str) -> str:
        """The first value of that key, or a blank."""
        return next(iter(self.every(key)), "")

    def text(self, key: str) -> str | None:
        """A text field, stripped; None if it was left blank."""
        return self[key].strip() or None

    def flag(self, key: str) -> bool:
        return self[key] == "1"

    def number(self, key: str) -> float:
        """NaN if it is missing or undefined."""
        return math.nan if self[key] in ("", "--undefined--") else float(self[key])

    def file(self, key: str) -> Path | None:
        """A file field. Praat turns one that was left blank into a folder with a closing separator."""
        given = self[key].strip()
        return None if not given or given.endswith(("/", os.sep)) else Path(given)
