"""Aligns one sound with whatever the caller gave as its text: a string, a file, a tier or a TextGrid."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from praatseg.alignment.list_task import ListTask
from praatseg.alignment.refine_task import RefineTask, alphabet_of
from praatseg.alignment.speakers import Conversation
from praatseg.alignment.tiers import AlignedTiers
from praatseg.audio.io import open_sound
from praatseg.batch.align_options import AlignOptions
from praatseg.batch.aligning import align_alone
from praatseg.core.messages import listed, warn
from praatseg.core.tiers import IntervalTier, TextGrid
from praatseg.corpus.finding import labels_beside
from praatseg.errors import LabelError, UsageError
from praatseg.labels.exchange import as_textgrid
from praatseg.labels.groups import content_tiers
from praatseg.labels.io import read_labels
from praatseg.labels.notes import NotLabels
from praatseg.labels.utterances import Utterance, WordList, tier_utterances
from praatseg.pipeline.analysis import Progress
from praatseg.transcripts.finding import TextFinder
from praatseg.transcripts.formats import TRANSCRIPT_EXTENSIONS
from praatseg.transcripts.parts import speaker_names, speakers_part, talk_at_once
from praatseg.transcripts.reading import read_utterances
from praatseg.transcripts.speakers import split_turns
from praatseg.transcripts.word_list import LIST_EXTENSIONS, ListFinder, list_of_lines


def align_given(
    sound: Any, text: Any, options: AlignOptions, channel: int | None, progress: Progress | None
) -> list[AlignedTiers]:
    """The tiers of each of `options.text_tier`, or else of the one text."""
    reader, encoding = options.reader(), options.encoding
    path = Path(sound) if isinstance(sound, str | os.PathLike) else None
    if path and path.is_dir():
        raise UsageError(f"{path}: this is a folder, and align() takes one sound. Use align_folder().")
    source = open_sound(sound, channel=channel)
    if options.refine is not None:
        grid, tier = given_tier(text, path, options.refine, encoding)
        task = RefineTask.read(grid, tier, alphabet_of([tier], options.alphabet), reader, source)
        conversation = Conversation.to_refine([task])
    elif options.word_list:
        word_list = _given_list(text, path, options)
        reader.learn_conventions(word_list.items)
        conversation = Conversation((ListTask.read(word_list, reader, source),), ((),))
    else:
        names: Sequence[str | None] = options.text_tier or [None]
        parts = [
            options.timed(given_utterances(text, path, name, encoding, spelling=options.reads_spelling))
            for name in names
        ]
        reader.learn_conventions([each.text for part in parts for each in part])
        conversation = Conversation.read(parts, (), reader, source)
    for problem in reader.problems():
        warn(problem)
    # A sound of one channel is opened only once, since opening it may decode it.
    given = source if source.channels_on_offer == 1 or channel else sound
    return align_alone(given, conversation, channel, options.model, progress)


def _given_list(text: Any, sound: Path | None, options: AlignOptions) -> WordList:
    if isinstance(text, str):
        _refuse_a_path(text, LIST_EXTENSIONS)
    if isinstance(text, str | list | tuple):
        return list_of_lines(text if isinstance(text, str) else "\n".join(map(str, text)), "text")
    if not (isinstance(text, os.PathLike) or (text is None and sound)):
        raise UsageError("A word list is a list of strings, a string with an item on each line, or a Path.")
    named = sound or Path("sound")
    return ListFinder([named], text, spelling=options.reads_spelling, encoding=options.encoding).word_list(
        named
    )


def _refuse_a_path(text: str, extensions: tuple[str, ...]) -> None:
    if text.lower().endswith(extensions) and os.path.isfile(text):  # noqa: PTH113
        raise UsageError(f"A string is the transcription itself. For the file, give Path({text!r}).")


def given_utterances(
    text: Any, sound: Path | None, name: str | None, encoding: str | None, *, spelling: bool
) -> list[Utterance]:
    if name is None:
        if isinstance(text, str):
            _refuse_a_path(text, (*TRANSCRIPT_EXTENSIONS, ".textgrid"))
            return _in_one_tier(split_turns([Utterance(text)], spelling=spelling))
        if text is None and sound is not None:
            finder = TextFinder([sound], None, spelling=spelling, encoding=encoding)
            return _in_one_tier(finder.utterances(sound))
        if isinstance(text, os.PathLike) and Path(text).suffix.lower() in {*TRANSCRIPT_EXTENSIONS} - {".eaf"}:
            with contextlib.suppress(NotLabels):  # a table or a JSON file may hold a tier instead
                return _in_one_tier(read_utterances(Path(text), encoding, spelling=spelling))
    return tier_utterances(given_tier(text, sound, name, encoding)[1])


def given_tier(
    labels: Any, sound: Path | None, name: str | None, encoding: str | None
) -> tuple[TextGrid, IntervalTier]:
    if labels is None:
        labels = next(iter(labels_beside(sound)), None) if sound else None
        if labels is None:
            raise UsageError("There is no text. Give a transcription, a tier or a TextGrid after the sound.")
    is_path = isinstance(labels, str | os.PathLike)
    grid = read_labels(labels, encoding=encoding) if is_path else as_textgrid(labels)
    tiers = content_tiers(grid) if name is None else [grid.tier(name)]
    if len(tiers) != 1:
        raise UsageError(f"Which tier holds the text? Name one with text_tier=: {', '.join(grid.names)}.")
    if not isinstance(tiers[0], IntervalTier):
        raise LabelError(f"'{tiers[0].name}' is a point tier, and aligning needs an interval tier.")
    return grid, tiers[0]


def _in_one_tier(utterances: list[Utterance]) -> list[Utterance]:
    if len(names := speaker_names(utterances)) > 1:
        problem = "speak at once" if talk_at_once(utterances) else "take turns"
        warn(
            f"In this text {listed(names, 5, quote=True)} {problem}, and all their words go into one tier. "
            "To give each their own, align the folder with `speakers=True`."
        )
    return speakers_part(utterances, "")
