"""The settings of "Get tiers" and "Adapt and redo", and the task that does their work."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from praatseg import vot
from praatseg.api.compare import verdict_for
from praatseg.api.files import is_written_dictionary
from praatseg.api.methods import configure
from praatseg.api.review import (
    PassSettings,
    Progress,
    TextSample,
    TextSource,
    adapt_to_checked,
    aligned_words,
    pass_command,
    pass_messages,
    plain_transcript,
    replace_transcript,
    replaced_texts,
    run_pass,
    settings_for,
    sources_on_offer,
    tiers_on_offer,
)
from praatseg.core.messages import Message, as_warnings
from praatseg_dashboard.state.background import BackgroundTask
from praatseg_dashboard.state.uploads import Arrivals
from praatseg_dashboard.state.workspace import Workspace

_TRAINING_SHARE = 0.8
_MOST_KEPT = 200
_FINISHED = "Finished at"


def sources(space: Workspace) -> dict[TextSource, TextSample]:
    library = space.library
    if library.is_demo:
        ipa = TextSample(is_ipa=True, suffixes=(".txt",))
        return {TextSource("files"): ipa, TextSource("sound"): TextSample(), TextSource("typed"): ipa}

    def find() -> dict[TextSource, TextSample]:
        uploaded = list(space.store.uploads.glob("*")) if library.inputs else []
        return sources_on_offer(library.own, library.text_files(), uploaded)

    found: dict[TextSource, TextSample] = space.cache.get(("sources", library.scan_id), find)
    return found


def tiers(space: Workspace) -> list[str]:
    library = space.library
    found: list[str] = space.cache.get(("tiers", library.scan_id), lambda: tiers_on_offer(library.own))
    return found


def settings(space: Workspace) -> PassSettings:
    files = [one.review for one in space.library.own]
    return settings_for(files, sources(space), space.memory.recall("tiers", {}))


def choose(space: Workspace, **changes: Any) -> None:
    space.memory.remember(tiers=space.memory.recall("tiers", {}) | changes)


def prefer(space: Workspace, arrivals: Arrivals) -> None:
    """A table, a transcript or a dictionary that was just uploaded is the one that the user wants used."""
    offer = sources(space)
    stems = {one.sound.with_suffix("") for one in space.library.own}
    texts = (path for path in arrivals.files if path in space.library.text_files())
    for path in (path for path in texts if path.suffix.lower() == ".dict" or is_written_dictionary(path)):
        choose(space, dictionary=str(path))
        space.tell(Message("info", f"{path}: it is now the dictionary. Press Get tiers to use it."))
    # A file of short lines may be a dictionary too, so it takes the place of another list only.
    kinds = ("table", "list") if settings(space).source.kind == "list" else ("table",)
    if new := [one for one in offer if one.kind in kinds and Path(one.name) in arrivals.files]:
        choose(space, source=new[0])
    elif (
        "list" not in kinds
        and (sample := offer.get(TextSource("files")))
        and (
            arrivals.transcripts
            or any(
                one.with_suffix("") in stems and one.suffix.lower() in sample.suffixes
                for one in arrivals.files
            )
        )
    ):
        choose(space, source=TextSource("files"))


def text_on_show(space: Workspace) -> str:
    """The text of the recording on show: that of its text file, or else the words that were aligned."""
    file = space.recording.review
    return plain_transcript(file.sound) or aligned_words(file)


def keep_typed(space: Workspace, text: str) -> list[Message]:
    if space.library.is_demo:
        space.library.copy_demo()
    sound = space.recording.review.sound
    if text.strip() == (plain_transcript(sound) or "").strip():
        return []
    return [replace_transcript(sound, ".txt", f"{text.strip()}\n".encode())]


def start(space: Workspace, chosen: PassSettings, *, adapts: bool = False, overwrite: bool = False) -> None:
    """Make tiers in the background; with `adapts`, from a model first trained on the checked files."""
    library, memory, channel = space.library, space.memory, space.channel
    files = [recording.review for recording in library.recordings.values()]
    only = space.recording.review if chosen.source.kind == "typed" else None
    method = space.method(chosen.method_used)
    stem, is_first_demo = space.model_stem(method.name), library.is_demo and not files[0].sound.exists()
    place: dict[str, Any] = {"opened": library.folder, "in_place": not library.inputs, "only": only}
    if library.is_demo:
        library.copy_demo()
    else:
        # The guesses stay guesses, so that a later text with other speakers or letters is looked at anew.
        choose(space, source=chosen.source)

    def work(progress: Progress, messages: list[Message]) -> None:
        used, spent = method, _TRAINING_SHARE * adapts
        if adapts:
            training = adapt_to_checked(
                files, method.name, channel=channel, progress=lambda done: progress(spent * done)
            )
            checked = (file.sound for file in files if any(tier.checked for tier in file.refreshed().tiers))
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
            overwrite=overwrite,
            progress=lambda done: progress(spent + (1 - spent) * done),
            **place,
        )
        *notes, summary = pass_messages(report, now)
        messages += [*notes, *replaced_texts(now, chosen)]
        if not is_first_demo:
            messages.append(_finished(summary))

    _run(space, work, "Adapting" if adapts else "Working")


def start_voice_onsets(space: Workspace) -> None:
    """Mark the stops of the phone tiers, for the user to check."""
    library, command = space.library, partial(vot, channel=space.channel)
    files = [one.review.refreshed() for one in library.recordings.values()]

    def work(progress: Progress, messages: list[Message]) -> None:
        report = run_pass(
            command, files, opened=library.folder, in_place=not library.inputs, progress=progress
        )
        messages += [Message("error", outcome.message) for outcome in report.failed]
        messages += [*as_warnings(report.notes), _finished(Message("success", report.summary))]

    _run(space, work, "Marking")


def _finished(summary: Message) -> Message:
    """The time shows that a second run took place, even if it says the same."""
    return summary._replace(text=f"{_FINISHED} {time.strftime('%H:%M:%S')}. {summary.text}")


def _run(space: Workspace, work: Callable[[Progress, list[Message]], None], doing: str) -> None:
    memory = space.memory
    # The demo starts by itself, and must not hide why it is on show.
    if not space.library.is_demo:
        space.dismiss(notes=False)

    def when_over(messages: list[Message]) -> None:
        memory.remember(outcome=sorted(messages, key=_by_gravity)[:_MOST_KEPT] or None)
        space.activity.changes += 1

    space.activity.making_tiers = BackgroundTask(work, doing=doing, when_over=when_over)


def _by_gravity(message: Message) -> int:
    """Only the first few are in view without scrolling: the errors, and then the summary."""
    return 0 if message.level == "error" else 1 if message.text.startswith(_FINISHED) else 2
