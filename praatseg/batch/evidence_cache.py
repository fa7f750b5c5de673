"""Keeps the network's outputs on disk between the aligner's two passes. What it lacks is computed again."""

from __future__ import annotations

import contextlib
import dataclasses
import hashlib
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from praatseg.alignment.evidence import Evidence
from praatseg.core.files import scratch_folder


@dataclass(frozen=True)
class EvidenceCache:
    folder: Path
    is_writable: bool = True

    def read_only(self) -> EvidenceCache:
        return EvidenceCache(self.folder, False)

    def save(self, sound: Path, channel: int | None, evidence: Evidence) -> None:
        if not self.is_writable:
            return
        # The disk may be full, and a cluster's workers may not see the folder.
        with contextlib.suppress(OSError), self._path(sound, channel).open("wb") as stream:
            for field in dataclasses.fields(evidence):
                np.save(stream, getattr(evidence, field.name), allow_pickle=False)

    def load(self, sound: Path, channel: int | None) -> Evidence | None:
        try:
            with self._path(sound, channel).open("rb") as stream:
                values = [np.load(stream, allow_pickle=False) for _ in dataclasses.fields(Evidence)]
        except (OSError, ValueError, EOFError):
            return None
        return Evidence(*(value if value.ndim else value.item() for value in values))

    def _path(self, sound: Path, channel: int | None) -> Path:
        return self.folder / f"{hashlib.sha256(os.fsencode(sound)).hexdigest()[:32]}-{channel or 0}"


@contextlib.contextmanager
def evidence_cache() -> Iterator[EvidenceCache]:
    with scratch_folder() as folder:
        yield EvidenceCache(folder)
