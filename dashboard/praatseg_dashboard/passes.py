"""What "Get tiers" and "Adapt and redo" are asked to do, and the jobs that do it."""

from __future__ import annotations

import contextlib
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any, Literal, NamedTuple

from praatseg.api.align import align_folder
from praatseg.api.review import adapt_to_checked
from praatseg.api.segment import segment_folder
from praatseg.api.train import Training
from praatseg.batch.outcomes import BatchReport
from praatseg.core.files import PathLike
from praatseg.core.messages import listed
from praatseg.core.tiers import IntervalTier
from praatseg.errors import PraatsegError
from praatseg.labels.select import ALIGNED_PHONES, content_tiers, is_automatic, level_of
from praatseg.methods import DEFAULT_METHOD, METHOD_NAMES
from praatseg.methods.base import Method
from praatseg.methods.presets import configure
from praatseg.pipeline.analysis import Progress
from praatseg.review.passes import Command, run_pass
from praatseg.transcripts.tables import is_transcript_table
from praatseg_dashboard.background import BackgroundTask
from praatseg_dashboard.library import Library
from praatseg_dashboard.messages import Message, as_warnings
from praatseg_dashboard.uploads import keep_model
from praatseg_dashboard.workspace import Workspace

ALPHABETS = {"ipa": "IPA", "sampa": "SAMPA or X-SAMPA", "arpabet": "ARPAbet"}
#: The choice of tiers is made from this many recordings.
_SAMPLED = 20
_TRAINING_SHARE = 0.8

#: The latest job of each store. It goes on through a reload, and its other tabs see it too.
_jobs: dict[Path, BackgroundTask[Method | None]] = {}


class TextSource(NamedTuple):
    """Where the text comes from. `name` is that of a tier, or the path of a table."""

    kind: Literal["table", "files", "tier", "refine", "typed", "sound"]
    name: str = ""


@dataclass
class PassSettings:
    source: TextSource
    #: One of ALPHABETS, or a language's code; None until the user has said which.
    notation: str | None = "ipa"
    spaces_part_phones: bool = False
    dictionary: str | None = None
    within: str | None = None
    method: str = DEFAULT_METHOD
    points: bool = True

    @property
    def is_complete(self) -> bool:
        return self.source.kind == "sound" or self.notation is not None


def tiers_on_offer(library: Library) -> dict[str, IntervalTier]:
    """The labelled interval tiers of the first recordings, by name."""
    tiers: dict[str, IntervalTier] = {}
    for recording in [] if library.is_demo else list(library.recordings.values())[:_SAMPLED]:
        for files in recording.files:
            with contextlib.suppress(PraatsegError):
                for tier in content_tiers(files.choose(lambda grid: grid)):
                    if isinstance(tier, IntervalTier) and tier.labelled:
                        tiers.setdefault(tier.name, tier)
    return tiers


def sources_on_offer(library: Library) -> list[TextSource]:
    """The likeliest first."""
    tiers = tiers_on_offer(library)
    own = [name for name in tiers if not is_automatic(name)]
    texts = [name for name in own if level_of(tiers[name]) != "phones"]
    sampled = (files for one in list(library.recordings.values())[:_SAMPLED] for files in one.files)
    suffixes = {path.suffix.lower() for files in sampled for group in files.groups for path in group}
    return [
        *(TextSource("table", str(path)) for path in library.text_files() if is_transcript_table(path)),
        *[TextSource("files")] * (library.is_demo or bool(suffixes & {".txt", ".lab"})),
        *(TextSource("refine", name) for name in own if name not in texts),
        *(TextSource("tier", name) for name in sorted(texts, key=lambda name: -len(tiers[name].labelled))),
        *[TextSource("refine", ALIGNED_PHONES)] * (ALIGNED_PHONES in tiers),
        TextSource("sound"),
        TextSource("typed"),
        *(TextSource("tier", name) for name in own if name not in texts),
    ]


def first_settings(library: Library, sources: list[TextSource]) -> PassSettings:
    """A first guess. How the text of tiers that were aligned elsewhere was written is not guessed."""
    made = [one.review.tier for one in library.recordings.values() if one.review.is_machine_made]
    tier = None if library.is_demo else next(iter(made), None)
    if tier in METHOD_NAMES:
        return PassSettings(TextSource("sound"), method=tier)
    return PassSettings(sources[0], notation=None if tier else "ipa")


def current_job(space: Workspace) -> BackgroundTask[Method | None] | None:
    return _jobs.get(space.store.folder)


def start(space: Workspace, settings: PassSettings, *, typed: str = "", adapts: bool = False) -> None:
    """Make tiers in the background; with `adapts`, from a model first trained on the checked files."""
    library, store, channel = space.library, space.store, space.channel
    files = [recording.review for recording in library.recordings.values()]
    only = space.recording.review if settings.source.kind == "typed" else None
    method = space.method(settings.method if settings.source.kind == "sound" else DEFAULT_METHOD)
    place: dict[str, Any] = {"opened": library.folder, "in_place": not library.inputs, "only": only}
    if library.is_demo:
        library.copy_demo()
    store.remember(tiers=asdict(settings) | {"source": list(settings.source)})

    def work(progress: Progress, messages: list[Message]) -> Method | None:
        adapted, spent = None, _TRAINING_SHARE * adapts
        if adapts:
            training = adapt_to_checked(
                files, method.name, channel=channel, progress=lambda done: progress(spent * done)
            )
            messages += as_warnings(training.problems)
            verdict = _gain(training, is_aligning=settings.source.kind != "sound")
            if training.conclusive and not training.improved:
                messages.append(Message("warning", f"{verdict} That is no gain, so no file was redone."))
                return None
            adapted = configure(
                method, model=keep_model(store, f"my-{method.name}.model", training.to_bytes())
            )
            messages.append(Message("success", f"The adapted model is now in use. {verdict}"))
        command = _command(settings, adapted or method, channel, {only.sound.stem: typed} if only else None)
        now = [file.refreshed() for file in files]
        report = run_pass(
            command, now, is_redo=adapts, progress=lambda done: progress(spent + (1 - spent) * done), **place
        )
        messages += _messages(report, is_redo=adapts)
        return adapted

    _jobs[store.folder] = BackgroundTask(work, doing="Adapting" if adapts else "Working")


def _command(
    settings: PassSettings, method: Method, channel: int | None, typed: dict[PathLike, str] | None
) -> Command:
    kind, name = settings.source
    if kind == "sound":
        return partial(
            segment_folder, method=method, within=settings.within, points=settings.points, channel=channel
        )
    return partial(
        align_folder,
        text_tier=name if kind == "tier" else None,
        transcripts=name if kind == "table" else typed,
        refine=name if kind == "refine" else None,
        # IPA is the default for text, and a tier to refine has its alphabet guessed.
        alphabet=settings.notation if settings.notation in ALPHABETS.keys() - {"ipa"} else None,
        language=None if settings.notation in ALPHABETS else settings.notation,
        spaces="phones" if settings.spaces_part_phones and settings.notation in ALPHABETS else None,
        dictionary=settings.dictionary,
        model=getattr(method, "model", None),
        points=settings.points,
        channel=channel,
    )


def _gain(training: Training, *, is_aligning: bool) -> str:
    if is_aligning and training.alignment:
        before, after = (f"{scores.within_20ms:.0%}" for scores in training.alignment)
        measure = "Within 20 ms"
    else:
        before, after = (f"{scores.strict.r_value:.3f}" for scores in (training.before, training.after))
        measure = "R-value"
    held_out = training.after.counts.references
    return f"{measure}, on {held_out} held-out boundaries: {before} before adapting, {after} after."


def _messages(report: BatchReport, *, is_redo: bool) -> list[Message]:
    messages = [Message("error", outcome.message) for outcome in report.failed] + as_warnings(report.notes)
    kept = [outcome.source.name for outcome in report.skipped]
    if is_redo:
        text = f"{len(report.done)} redone. {len(kept)} kept, being checked or edited."
        return [*messages, Message("success", text)]
    if kept:
        text = f"{listed(kept)}: the tiers were kept, since they are checked or may hold your corrections."
        messages.append(Message("info", text))
    if report.done and report.output is not None:
        messages.append(Message("success", f"The tiers and your edits are saved in {report.output}"))
    return messages
