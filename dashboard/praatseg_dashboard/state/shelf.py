"""The models that a user has trained or uploaded. They stay until they are deleted, whichever is in use.

Each has a folder of its own in the store, with the model's file and `about.json`, which says how it was made.
"""

from __future__ import annotations

import contextlib
import datetime
import itertools
import json
import shutil
import tempfile
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from urllib.parse import unquote

from praatseg.api.compare import TrainingReport
from praatseg.api.methods import configure
from praatseg.api.train import Training
from praatseg.core.files import write_atomically
from praatseg.errors import PraatsegError
from praatseg_dashboard.state.store import Store

ABOUT_VERSION = 1
_ABOUT = "about.json"


@dataclass(frozen=True)
class KeptModel:
    path: Path
    method: str
    kept_at: datetime.datetime
    #: The key of the recordings that were open then. It is blank for the uploads.
    place: str = ""
    #: None if the model was uploaded, or trained by an earlier release.
    report: TrainingReport | None = None

    @property
    def name(self) -> str:
        return unquote(self.path.name)

    @property
    def title(self) -> str:
        """The time tells apart the models of earlier releases, which all had one name."""
        return f"{self.name}, {self.kept_at.day} {self.kept_at:%b %H:%M:%S}"


class ModelShelf:
    def __init__(self, store: Store) -> None:
        self._store = store

    def models(self, method: str | None = None) -> list[KeptModel]:
        """The newest first."""
        found = filter(None, map(_read, self._paths()))
        own = (model for model in found if method in (None, model.method))
        return sorted(own, key=lambda model: model.kept_at, reverse=True)

    def find(self, path: str | Path | None) -> KeptModel | None:
        return None if path is None else _read(Path(path))

    def add_trained(self, training: Training, stem: str, place: str, sounds: Iterable[Path]) -> KeptModel:
        """`stem`, which must be safe in a file's name, gets the first number that no other model has."""
        names = (f"{stem}-{number}.model" for number in itertools.count(1))
        report = TrainingReport.of(training, sounds)
        return self._add(names, training.to_bytes(), training.model.method, place, report)

    def add_upload(self, path: Path, place: str) -> KeptModel:
        """Raises unless the file is a model. One that is here already is not kept twice."""
        method, content = configure(model=path).name, path.read_bytes()
        for model in self.models(method):
            if model.path.read_bytes() == content:
                return model
        numbered = (f"{path.stem}-{number}.model" for number in itertools.count(2))
        return self._add(itertools.chain([f"{path.stem}.model"], numbered), content, method, place, None)

    def delete(self, model: KeptModel) -> None:
        shutil.rmtree(model.path.parent, ignore_errors=True)

    def _paths(self) -> list[Path]:
        return [path for path in self._store.folder.glob("models/*/*") if path.suffix.lower() == ".model"]

    def _add(
        self, names: Iterable[str], content: bytes, method: str, place: str, report: TrainingReport | None
    ) -> KeptModel:
        taken = {path.name.casefold() for path in self._paths()}
        folder = Path(tempfile.mkdtemp(dir=self._store.subfolder("models")))
        path = folder / next(name for name in names if name.casefold() not in taken)
        about = {"method": method, "place": place, "report": asdict(report) if report else None}
        write_atomically(folder / _ABOUT, json.dumps({"version": ABOUT_VERSION, **about}).encode())
        write_atomically(path, content)
        return KeptModel(path, method, _time_of(path), place, report)


def _read(path: Path) -> KeptModel | None:
    """None if the file is gone, or nothing shows which method it is for."""
    with contextlib.suppress(OSError, ValueError, TypeError, LookupError):
        about = json.loads(path.with_name(_ABOUT).read_bytes())
        if about["version"] == ABOUT_VERSION:
            report = TrainingReport(**about["report"]) if about["report"] else None
            return KeptModel(path, about["method"], _time_of(path), about["place"], report)
    with contextlib.suppress(OSError, PraatsegError):
        return KeptModel(path, configure(model=path).name, _time_of(path), place="unknown")
    return None


def _time_of(path: Path) -> datetime.datetime:
    return datetime.datetime.fromtimestamp(path.stat().st_mtime)
