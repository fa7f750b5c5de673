"""All that one browser tab has opened, chosen and computed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from praatseg.api.compare import ReferenceChoice
from praatseg.api.evaluate import DEFAULT_TOLERANCE
from praatseg.api.methods import DEFAULT_METHOD, Method, configure
from praatseg.api.review import stamp
from praatseg.core.messages import Message, explain, listed
from praatseg.core.namesakes import SOUND_EXTENSIONS
from praatseg.errors import PraatsegError
from praatseg_dashboard.library import Library, LibraryItem
from praatseg_dashboard.messages import failure
from praatseg_dashboard.opened import LruCache, Opened
from praatseg_dashboard.privacy import Launch
from praatseg_dashboard.store import Store
from praatseg_dashboard.uploads import Upload, take_uploads

if TYPE_CHECKING:
    from praatseg.api.compare import Comparison
    from praatseg.api.train import Training
    from praatseg.api.tune import Tuning
    from praatseg_dashboard.background import BackgroundTask


class Workspace:
    """Begins where the store's last tab left off, or with what a new `launch` named."""

    def __init__(self, store: Store, launch: Launch | None = None) -> None:
        self.store = store
        #: Whether the visitor sits at this machine, and may open its folders.
        self.local = store.local
        self.library = Library(store)
        self.chosen = ""
        self.channel: int | None = None
        self.reference = ReferenceChoice()
        self.tolerance = DEFAULT_TOLERANCE
        #: The methods on the Segment, Tune, Compare and Adapt pages.
        self.shown = [DEFAULT_METHOD]
        self.tuned = self.adapted = DEFAULT_METHOD
        self.compared = [DEFAULT_METHOD, "wavelet", "intensity", "melbank"]
        #: The methods whose settings or model were fitted to the visitor's own labels.
        self.fitted: set[str] = set()
        #: Part of the key of each widget that the program can set: a new key makes a new widget.
        self.revision = 0
        self.tuning: BackgroundTask[Tuning] | None = None
        self.applied: Tuning | None = None
        self.training: BackgroundTask[tuple[Training, Method]] | None = None
        self.comparing: BackgroundTask[Comparison] | None = None
        #: The last run of "Get tiers" whose files and messages this tab has taken up.
        self.shown_pass: object = None
        self.cache: LruCache[Any] = LruCache(8)
        self._methods: dict[str, Method] = {}
        self._opened: LruCache[Opened] = LruCache(1)
        self._restore(launch)

    def _restore(self, launch: Launch | None) -> None:
        inputs = [Path(path) for path in self.store.recall("inputs", [])] if self.local else []
        if launch and launch.inputs and self.store.recall("launch") != launch.id:
            inputs = list(launch.inputs)
            self.store.remember(launch=launch.id)
            self._remember_inputs(inputs)
        self.library.reopen(inputs)
        for name, (path, is_fitted) in self.store.recall("models", {}).items():
            try:
                self._methods[name] = configure(name, model=self.store.folder / path)
                self.fitted |= {name} if is_fitted else set()
            except PraatsegError as error:
                self.library.messages.append(failure(error))

    def _remember_inputs(self, inputs: Sequence[Path]) -> None:
        paths = [str(path) for path in inputs]
        if paths != self.store.recall("inputs", []):
            self.store.remember(inputs=paths, tiers=None)

    @property
    def recording(self) -> LibraryItem:
        recordings = self.library.recordings
        return recordings.get(self.chosen) or next(iter(recordings.values()))

    def opened(self) -> Opened:
        path = self.recording.sound
        return self._opened.get((stamp(path), self.channel), lambda: Opened(path, self.channel))

    def choose(self, recording: LibraryItem | None) -> None:
        self.chosen = recording.name if recording else ""
        self.revision += 1

    def method(self, name: str) -> Method:
        if name not in self._methods:
            self._methods[name] = configure(name)
        return self._methods[name]

    def adjust(self, method: Method) -> None:
        """Take the settings that the controls show."""
        self._methods[method.name] = method

    def use(self, method: Method, *, fitted: bool = False) -> None:
        """Take settings from elsewhere, and have the controls show them. A model outlasts the tab."""
        self.adjust(method)
        self.revision += 1
        self.fitted = self.fitted | {method.name} if fitted else self.fitted - {method.name}
        models = {name: kept for name, kept in self.store.recall("models", {}).items() if name != method.name}
        if model := getattr(method, "model", None):
            models[method.name] = [Path(model).relative_to(self.store.folder).as_posix(), fitted]
        if models != self.store.recall("models", {}):
            self.store.remember(models=models)

    def use_preset(self, preset: Method) -> None:
        """A preset says nothing of the model, so the one in use stays."""
        model = getattr(self.method(preset.name), "model", None)
        fitted = model is not None and preset.name in self.fitted
        self.use(configure(preset, model=model), fitted=fitted)

    def take(self, uploads: Sequence[Upload]) -> None:
        """An uploaded sound closes an open folder; a table, a preset or a model does not."""
        arrivals = take_uploads(self.store, uploads)
        has_sounds = any(path.suffix.lower() in SOUND_EXTENSIONS for path in arrivals.files)
        self._open(() if has_sounds else self.library.inputs)
        stems = {path.with_suffix("") for path in arrivals.files}
        new = [one for one in self.library.recordings.values() if one.sound.with_suffix("") in stems]
        if new:
            self.choose(new[0] if len(new) == 1 else None)
        if self.library.inputs and (aside := set(arrivals.files) - set(self.library.text_files())):
            text = f"{listed(sorted(aside))}: kept with the uploads. Close the folder to see those."
            arrivals.messages.append(Message("info", text))
        self.library.messages[:0] = arrivals.messages
        for method in sorted(arrivals.settings, key=lambda method: getattr(method, "model", None) is None):
            (self.use if getattr(method, "model", None) else self.use_preset)(method)
            self.tuned = method.name
            self.shown = list(dict.fromkeys([*self.shown, method.name]))

    def open_inputs(self, inputs: Sequence[Path]) -> str | None:
        """Open folders and files of this machine, or with none go back to the uploads. Gives any refusal."""
        if inputs and not self.local:
            return "Only the user of this machine may open its folders."
        try:
            self._open(inputs, must_exist=True)
        except (PraatsegError, OSError) as error:
            return explain(error)
        except ValueError:
            return f"{listed(inputs)}: no such folder."
        return None

    def remove_uploads(self) -> None:
        self.store.clear()
        self._methods, self.fitted, self.training = {}, set(), None
        self._open(())

    def _open(self, inputs: Sequence[Path], *, must_exist: bool = False) -> None:
        library = self.library
        before = (library.inputs, library.is_demo)
        (library.open if must_exist else library.reopen)(inputs)
        self._remember_inputs(library.inputs)
        self.revision += 1
        if before != (library.inputs, library.is_demo):
            # What was chosen and found for other recordings means nothing for these.
            self.comparing, self.chosen, self.channel = None, "", None
            self.store.remember(tiers=None)
            self.reference = replace(self.reference, tier=None, within=None, is_scored=True)
