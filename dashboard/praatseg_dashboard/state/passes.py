"""The settings of "Get tiers" and "Adapt and redo", and the task that does their work."""

from __future__ import annotations

import time
from dataclasses import asdict, fields, replace
from typing import Any

from praatseg import BatchReport
from praatseg.api.compare import verdict_for
from praatseg.api.methods import configure
from praatseg.api.review import (
    PassSettings,
    Progress,
    TextSource,
    adapt_to_checked,
    aligned_words,
    first_settings,
    pass_command,
    plain_transcript,
    replace_transcript,
    run_pass,
    sources_on_offer,
)
from praatseg.core.messages import Message, as_warnings, listed
from praatseg_dashboard.state.background import BackgroundTask
from praatseg_dashboard.state.uploads import Arrivals
from praatseg_dashboard.state.workspace import Workspace

_TRAINING_SHARE = 0.8
_MOST_KEPT = 200


def sources(space: Workspace) -> list[TextSource]:
    library = space.library
    found: list[TextSource] = space.cache.get(
        ("sources", library.scan_id),
        lambda: sources_on_offer(
            library.own, library.text_files(), list(space.store.uploads.glob("*")) if library.inputs else []
        ),
    )
    return found


def settings(space: Workspace) -> PassSettings:
    """What the user has chosen for these recordings, and a guess for the rest."""
    offered = sources(space)
    guess = first_settings([one.review for one in space.library.own], offered)
    names = {field.name for field in fields(PassSettings)}
    chosen = {name: value for name, value in space.memory.recall("tiers", {}).items() if name in names}
    source = TextSource(*chosen.get("source", guess.source))
    chosen["source"] = source if source in offered else guess.source
    return replace(guess, **chosen)


def choose(space: Workspace, **changes: Any) -> None:
    space.memory.remember(tiers=space.memory.recall("tiers", {}) | changes)


def prefer(space: Workspace, arrivals: Arrivals) -> None:
    """A table or a transcript that was just uploaded is what the user wants tiers from."""
    uploaded = {str(path) for path in arrivals.files}
    if new := [one for one in sources(space) if one.kind == "table" and one.name in uploaded]:
        choose(space, source=new[0])


def text_on_show(space: Workspace) -> str:
    """The text of the recording on show: that of its text file, or else the words that were aligned."""
    file = space.recording.review
    return plain_transcript(file.sound) or aligned_words(file)


def keep_typed(space: Workspace, text: str) -> None:
    if space.library.is_demo:
        space.library.copy_demo()
    sound = space.recording.review.sound
    if text.strip() != (plain_transcript(sound) or "").strip():
        space.tell(replace_transcript(sound, ".txt", f"{text.strip()}\n".encode()))


def start(space: Workspace, chosen: PassSettings, *, adapts: bool = False) -> None:
    """Make tiers in the background; with `adapts`, from a model first trained on the checked files."""
    library, memory, channel = space.library, space.memory, space.channel
    files = [recording.review for recording in library.recordings.values()]
    only = space.recording.review if chosen.source.kind == "typed" else None
    method = space.method(chosen.method_used)
    stem, is_demo = space.model_stem(method.name), library.is_demo
    place: dict[str, Any] = {"opened": library.folder, "in_place": not library.inputs, "only": only}
    if is_demo:
        library.copy_demo()
    else:
        choose(space, **asdict(chosen))
    memory.remember(outcome=None)

    def work(progress: Progress, messages: list[Message]) -> None:
        used, spent = method, _TRAINING_SHARE * adapts
        if adapts:
            training = adapt_to_checked(
                files, method.name, channel=channel, progress=lambda done: progress(spent * done)
            )
            checked = (file.sound for file in files if file.refreshed().checked)
            model = space.shelf.add_trained(training, stem, memory.key, checked)
            verdict = verdict_for(training, aligning=chosen.source.kind != "sound")
            if not verdict.is_better:
                text = "That is no gain, so the model in use stays, and no file was redone."
                messages.append(
                    Message("warning", f"{verdict.scores} {text} Check more files, and try again.")
                )
                return
            space.use_model(method.name, model, memory)
            used = configure(method, model=model.path)
            messages.append(Message("success", f"These recordings now use {model.name}. {verdict.scores}"))
        now = [file.refreshed() for file in files]
        report = run_pass(
            pass_command(chosen, used, channel),
            now,
            progress=lambda done: progress(spent + (1 - spent) * done),
            **place,
        )
        if not (is_demo and report.done):
            messages += _messages(report)

    def when_over(messages: list[Message]) -> None:
        memory.remember(outcome=sorted(messages, key=_by_gravity)[:_MOST_KEPT] or None)
        space.activity.changes += 1

    doing = "Adapting" if adapts else "Working"
    space.activity.making_tiers = BackgroundTask(work, doing=doing, when_over=when_over)


def _by_gravity(message: Message) -> int:
    return ("error", "warning", "success", "info").index(message.level)


def _messages(report: BatchReport) -> list[Message]:
    messages = [Message("error", outcome.message) for outcome in report.failed] + as_warnings(report.notes)
    if kept := [outcome.source.name for outcome in report.skipped]:
        text = f"{listed(kept)}: the tiers were kept, since they are checked or may hold your corrections."
        messages.append(Message("info", text))
    text = f"Finished at {time.strftime('%H:%M:%S')}. {report.summary}"
    return [*messages, Message("warning" if report.failed else "success", text)]
