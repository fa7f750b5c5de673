"""What "Get tiers" and "Adapt and redo" are asked to do, and the jobs that do it."""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path
from typing import Any

from praatseg import BatchReport
from praatseg.api.methods import DEFAULT_METHOD, Method, configure
from praatseg.api.review import PassSettings, Progress, adapt_to_checked, pass_command, run_pass
from praatseg.api.train import Training
from praatseg.core.messages import Message, as_warnings, listed
from praatseg_dashboard.background import BackgroundTask
from praatseg_dashboard.uploads import keep_model
from praatseg_dashboard.workspace import Workspace

_TRAINING_SHARE = 0.8

#: The latest job of each store. It goes on through a reload, and its other tabs see it too.
_jobs: dict[Path, BackgroundTask[Method | None]] = {}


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
        command = pass_command(
            settings, adapted or method, channel, {only.sound.stem: typed} if only else None
        )
        now = [file.refreshed() for file in files]
        report = run_pass(
            command, now, is_redo=adapts, progress=lambda done: progress(spent + (1 - spent) * done), **place
        )
        messages += _messages(report, is_redo=adapts)
        return adapted

    _jobs[store.folder] = BackgroundTask(work, doing="Adapting" if adapts else "Working")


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
