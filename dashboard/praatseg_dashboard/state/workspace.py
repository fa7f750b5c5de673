"""What one browser tab shows.

Each fact has one home. What must outlast the tab is in the store, and is read from there each time: the
folder that is open, its models, its settings and the outcome of its last run. The tab holds only the rest.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from praatseg.api.compare import ReferenceChoice, flattery
from praatseg.api.evaluate import DEFAULT_TOLERANCE
from praatseg.api.methods import DEFAULT_METHOD, Method, TrainedMethod, configure
from praatseg.api.review import channel_as_made, review_order, stamp
from praatseg.api.sounds import ChannelIfSeveral
from praatseg.core.messages import Message, explain, listed
from praatseg.core.namesakes import SOUND_EXTENSIONS
from praatseg.errors import PraatsegError
from praatseg_dashboard.privacy import Launch
from praatseg_dashboard.state.library import Library, LibraryItem
from praatseg_dashboard.state.messages import failure
from praatseg_dashboard.state.opened import LruCache, Opened
from praatseg_dashboard.state.shelf import KeptModel, ModelShelf
from praatseg_dashboard.state.store import FolderMemory, Store
from praatseg_dashboard.state.uploads import Arrivals, Upload, safe_name, take_uploads

if TYPE_CHECKING:
    from praatseg.api.compare import Comparison
    from praatseg.api.measure import Measurements
    from praatseg.api.tune import Tuning
    from praatseg_dashboard.state.background import BackgroundTask


@dataclass(frozen=True)
class Export:
    name: str
    content: bytes
    #: What it holds, to follow its name.
    summary: str


@dataclass
class Activity:
    """What goes on in a store. All its tabs see it, and it goes on through a reload."""

    making_tiers: BackgroundTask[None] | None = None
    training: BackgroundTask[KeptModel] | None = None
    #: Counts the changes to files that call for a new search.
    changes: int = 0


_activities: dict[Path, Activity] = {}


class Workspace:
    """Begins where the store's last tab left off, or with what a new `launch` named."""

    def __init__(self, store: Store, launch: Launch | None = None) -> None:
        self.store = store
        #: Whether the visitor sits at this machine, and may open its folders.
        self.local = store.local
        self.library = Library(store)
        self.shelf = ModelShelf(store)
        self.activity = _activities.setdefault(store.folder, Activity())
        self.chosen = ""
        self.reference = ReferenceChoice()
        self.tolerance = DEFAULT_TOLERANCE
        #: The methods on the Segment, Tune, Compare and Adapt pages.
        self.shown = [DEFAULT_METHOD]
        self.tuned = self.adapted = DEFAULT_METHOD
        self.compared = [DEFAULT_METHOD, "wavelet", "intensity", "melbank"]
        #: The methods whose settings come from the tuner.
        self.fitted: set[str] = set()
        #: Part of the key of each widget that the program can set: a new key makes a new widget.
        self.revision = 0
        self.tuning: BackgroundTask[Tuning] | None = None
        self.applied: Tuning | None = None
        self.comparing: BackgroundTask[Comparison] | None = None
        self.exporting: BackgroundTask[Export] | None = None
        #: The table for the vowel plot, with all that it was measured from.
        self.measuring: tuple[object, BackgroundTask[Measurements]] | None = None
        self.cache: LruCache[Any] = LruCache(12)
        self._settings: dict[str, Method] = {}
        self._opened: LruCache[Opened] = LruCache(1)
        self._told: list[Message] = []
        self._dismissed: set[Message] = set()
        self._changes_seen = 0
        if launch and launch.inputs and store.recall("launch") != launch.id:
            store.remember(launch=launch.id, inputs=[str(path) for path in launch.inputs])
        self._reopen([Path(path) for path in store.recall("inputs", [])] if self.local else [])

    @property
    def memory(self) -> FolderMemory:
        return self.store.memory_of(self.library.inputs)

    @property
    def channel(self) -> int | None:
        """The store has 0 where the user has chosen all channels."""
        made = channel_as_made(one.review for one in self.library.recordings.values())
        number = self.memory.recall("channel", made)
        return ChannelIfSeveral(number) if number else None

    @property
    def recording(self) -> LibraryItem:
        recordings = self.library.recordings
        return recordings.get(self.chosen) or next(iter(recordings.values()))

    def opened(self) -> Opened:
        path, channel = self.recording.sound, self.channel
        return self._opened.get((stamp(path), channel), lambda: Opened(path, channel))

    def choose(self, recording: LibraryItem | None) -> None:
        self.chosen = recording.name if recording else ""
        self.revision += 1

    @property
    def messages(self) -> list[Message]:
        """They stay until they are dismissed, or other recordings are opened."""
        outcome = [Message(*stored) for stored in self.memory.recall("outcome", [])]
        exported = self.exporting.messages if self.exporting else []
        if exported:
            outcome = [message for message in outcome if message.level != "success"]
        notes = [note for note in self.library.notes if note not in self._dismissed]
        return list(dict.fromkeys([*self._told, *exported, *outcome, *notes]))

    def tell(self, *messages: Message) -> None:
        self._told += messages

    def dismiss(self, *, notes: bool = True) -> None:
        """Without `notes`, what is said of the files as they are stays."""
        self._told = []
        if notes:
            self._dismissed = set(self.library.notes)
        if self.exporting:
            self.exporting.messages = []
        self.memory.remember(outcome=None)

    def method(self, name: str) -> Method:
        """With this tab's settings, and the model of the recordings that are open."""
        method = self._settings.get(name) or configure(name)
        model = self.model(name)
        return configure(method, model=model.path) if model else method

    def model(self, method: str) -> KeptModel | None:
        """The one in use; None for the shipped one."""
        path = self.memory.recall("models", {}).get(method)
        return self.shelf.find(path and self.store.folder / path)

    def model_stem(self, method: str) -> str:
        """The start of the name of a model that is trained on these recordings."""
        inputs = self.library.inputs
        return safe_name(f"{inputs[0].stem[:40] if inputs else 'uploads'}-{method}")

    def use_model(self, method: str, model: KeptModel | None, memory: FolderMemory | None = None) -> None:
        """For the recordings that `memory` is of, by default the open ones. Other folders keep theirs."""
        memory = memory or self.memory
        path = model.path.relative_to(self.store.folder).as_posix() if model else None
        memory.remember(models=memory.recall("models", {}) | {method: path})

    def adjust(self, method: Method) -> None:
        """Take the settings that the controls show."""
        self._settings[method.name] = (
            replace(method, model=None) if isinstance(method, TrainedMethod) else method
        )

    def use_settings(self, method: Method, *, fitted: bool = False) -> None:
        """Take settings from a preset or the tuner, and have the controls show them. The model stays."""
        self.adjust(method)
        self.revision += 1
        self.fitted = self.fitted | {method.name} if fitted else self.fitted - {method.name}

    def flattery(self, methods: Sequence[Method], sounds: Sequence[Path]) -> list[str]:
        """A warning for each method that may have seen the labels of these sounds."""
        models = (self.shelf.find(getattr(method, "model", None)) for method in methods)
        warnings = (
            flattery(method, model.report if model else None, sounds, is_tuned=method.name in self.fitted)
            for method, model in zip(methods, models, strict=True)
        )
        return list(filter(None, warnings))

    def take(self, uploads: Sequence[Upload]) -> Arrivals:
        """An uploaded sound closes an open folder; a transcript, a table, a preset or a model does not."""
        has_sounds = any(Path(upload.name).suffix.lower() in SOUND_EXTENSIONS for upload in uploads)
        in_folder = [] if has_sounds or not self.library.inputs else [one.sound for one in self.library.own]
        arrivals = take_uploads(self.store, uploads, self.memory.key if in_folder else "", in_folder)
        self.activity.changes += 1
        self._told = []
        if any(path.suffix.lower() in SOUND_EXTENSIONS for path in arrivals.files):
            self.open_inputs(())
            self.memory.remember(outcome=None)
        self.refresh()
        self.revision += 1
        stems = {path.with_suffix("") for path in (*arrivals.files, *arrivals.transcripts)}
        if new := [one for one in self.library.own if one.sound.with_suffix("") in stems]:
            self.choose(new[0] if len(new) == 1 else None)
        self.tell(*arrivals.messages)
        if self.library.inputs and (aside := set(arrivals.files) - set(self.library.text_files())):
            text = "not used for this folder, but kept with the uploads. Close the folder to see those."
            self.tell(Message("warning", f"{listed(sorted(aside))}: {text}"))
        for model in arrivals.models:
            self.use_model(model.method, model)
        for preset in arrivals.presets:
            self.use_settings(preset)
        for name in (*(model.method for model in arrivals.models), *(one.name for one in arrivals.presets)):
            self.show_method(name)
        return arrivals

    def show_method(self, name: str) -> None:
        """Have the other pages open on this method."""
        self.tuned = name
        self.shown = list(dict.fromkeys([*self.shown, name]))
        self.revision += 1

    def open_inputs(self, inputs: Sequence[Path]) -> str | None:
        """Open folders and files of this machine, or with none go back to the uploads. Gives any refusal."""
        if inputs and not self.local:
            return "Only the user of this machine may open its folders."
        try:
            self._open(inputs)
        except (PraatsegError, OSError) as error:
            return explain(error)
        except ValueError:
            return f"{listed(inputs)}: no such folder."
        self.store.remember(inputs=[str(path) for path in inputs])
        return None

    def remove_uploads(self) -> None:
        for task in (self.activity.making_tiers, self.activity.training):
            if task is not None:
                task.stop()
                task.wait()
        for model in self.shelf.models():
            if not model.place:
                self.shelf.delete(model)
        self.store.remove_uploads()
        self.activity.changes += 1
        self.activity.training = None
        self._open(())

    @property
    def is_behind(self) -> bool:
        return self._changes_seen != self.activity.changes

    def refresh(self) -> bool:
        """Search again if a task, another tab or another program has changed the files. True if so."""
        library = self.library
        if not (self.is_behind or library.has_changed()):
            return False
        had_uploads = not (library.inputs or library.is_demo)
        had_tiers = any(one.review.is_machine_made for one in library.recordings.values())
        self._reopen(library.inputs)
        if not had_tiers and sum(one.review.is_machine_made for one in library.own) > 1:
            self.chosen = min(library.own, key=lambda one: review_order(one.review)).name
        if had_uploads and library.is_demo:
            self.tell(Message("warning", "The uploads were removed in another tab, so this is the demo."))
        return True

    def _reopen(self, inputs: Sequence[Path]) -> None:
        """Falls back on the uploads. The store keeps the folder's name, as its drive may come back."""
        try:
            self._open(inputs)
        except (PraatsegError, OSError) as error:
            self._open(())
            instead = "the demo" if self.library.is_demo else "your uploads"
            advice = (
                f"If it was renamed or moved, press Folder to open it again. Meanwhile you see {instead}."
            )
            self.tell(Message("error", f"{failure(error).text} {advice}"))

    def _open(self, inputs: Sequence[Path]) -> None:
        library, changes = self.library, self.activity.changes
        before = (library.inputs, library.is_demo) if library.recordings else None
        library.open(inputs)
        self._changes_seen = changes
        if before == (library.inputs, library.is_demo):
            return
        # What was chosen and found for other recordings means nothing for these.
        self.comparing, self.exporting, self.chosen, self._told = None, None, "", []
        self.reference = replace(self.reference, tier=None, within=None, is_scored=True)
        self.revision += 1
        for method, path in self.memory.recall("models", {}).items():
            try:
                configure(method, model=path and self.store.folder / path)
            except PraatsegError as error:
                self.use_model(method, None)
                self.tell(Message("warning", f"{failure(error).text} The shipped model is used instead."))
