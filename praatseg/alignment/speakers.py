"""Several speakers in one sound: when each turn is taken, and which channel is whose."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Any

from praatseg.alignment.evidence import Evidence
from praatseg.alignment.refine_task import RefineTask
from praatseg.alignment.result import Passage
from praatseg.alignment.text_task import Task, TextTask, check_length
from praatseg.alignment.word_changes import pair_labels
from praatseg.audio.io import open_sound
from praatseg.audio.source import Source
from praatseg.audio.speaker_channels import speaker_channels
from praatseg.core.messages import collect_warnings
from praatseg.core.spans import Span, union
from praatseg.labels.select import speech_spans
from praatseg.labels.utterances import Utterance
from praatseg.phonetics.reader import Reader

#: Seconds of the pause on either side that a turn may grow into when it is aligned on its own.
_TURN_MARGIN = 0.3
#: Seconds by which a turn may overlap the next speaker's, which only a channel of its own can show.
_LONGEST_OVERLAP = 0.8


@dataclass(frozen=True)
class Conversation:
    """The speakers of one sound, each with a task. Mostly there is one. It is pickled to reach a worker."""

    tasks: tuple[Task, ...]
    #: When each of them speaks; nothing where that is not known.
    speech: tuple[tuple[Span, ...], ...]
    #: If their turns have no times: for each turn in order, the number of its speaker.
    turns: tuple[int, ...] = ()
    #: The channel of each, once `settled` has found them.
    channels: tuple[int | None, ...] = ()

    @classmethod
    def read(
        cls, parts: Sequence[Sequence[Utterance]], turns: Sequence[Utterance], reader: Reader, sound: Source
    ) -> Conversation:
        """`parts` has each speaker's utterances. If those lack times, `turns` has all of them, in order."""
        if not turns:
            speech = [tuple(union(each[1:3] for each in part if each.is_timed)) for part in parts]
            tasks = (TextTask.read(part, reader, sound, _others(speech, n)) for n, part in enumerate(parts))
            return cls(tuple(tasks), tuple(speech))
        check_length(turns, sound)
        numbers = {name: number for number, name in enumerate(dict.fromkeys(each.speaker for each in turns))}
        said = [
            (numbers[name], Passage(-math.inf, math.inf, reader.read("\n".join(each.text for each in own))))
            for name, own in groupby(turns, lambda each: each.speaker)
        ]
        said = [(number, passage) for number, passage in said if passage.words]
        tasks = (
            TextTask(tuple(passage for who, passage in said if who == number)) for number in numbers.values()
        )
        return cls(tuple(tasks), ((),) * len(numbers), tuple(number for number, _ in said))

    @classmethod
    def to_refine(cls, tasks: Sequence[RefineTask]) -> Conversation:
        return cls(tuple(tasks), tuple(tuple(speech_spans(task.tier)) for task in tasks))

    def settled(
        self, sound: Any, channel: int | None, hear: Callable[[int | None], Evidence]
    ) -> Conversation:
        """With times for all turns, and each speaker's channel: the one asked for, or their own."""
        if self.channels:
            return self
        timed = self._with_times(open_sound(sound, channel=channel), hear(channel)) if self.turns else self
        if channel is not None or not all(timed.speech):
            return replace(timed, channels=(channel,) * len(self.tasks))
        channels = tuple(speaker_channels(sound, timed.speech))
        tasks = (
            _with_room(task) if self.turns and own and channels.count(own) == 1 else task
            for task, own in zip(timed.tasks, channels, strict=True)
        )
        return replace(timed, tasks=tuple(tasks), channels=channels)

    def _with_times(self, source: Source, evidence: Evidence) -> Conversation:
        """Aligns all turns as one text, to learn where each lies."""
        tasks = [task for task in self.tasks if isinstance(task, TextTask)]
        waiting = [iter(task.passages) for task in tasks]
        passages = [next(waiting[number]) for number in self.turns]
        words = [(turn, word) for turn, passage in enumerate(passages) for word in passage.words]
        whole = TextTask((Passage(-math.inf, math.inf, [word for _, word in words]),))
        with collect_warnings():  # Each speaker's own alignment tells of the same doubts.
            result = whole.finish(source, evidence, whole.align(evidence, None))
        placed = result.words.labelled if result.words else ()
        found: dict[int, Span] = {}
        for i, j in pair_labels([word.label for _, word in words], [each.label for each in placed]).items():
            found[words[i][0]] = found.get(words[i][0], placed[j])[0], placed[j].end
        spans = _turn_spans(found, len(passages), evidence.start, evidence.end)
        own: list[list[Passage]] = [[] for _ in tasks]
        for number, passage, (start, end) in zip(self.turns, passages, spans, strict=True):
            if own[number] and start < own[number][-1].end:
                earlier = own[number].pop()
                start, passage = earlier.start, passage._replace(words=(*earlier.words, *passage.words))
            own[number].append(passage._replace(start=start, end=end))
        speech = [tuple(each[:2] for each in mine) for mine in own]
        timed = (
            replace(task, passages=tuple(own[n]), others=_others(speech, n)) for n, task in enumerate(tasks)
        )
        return Conversation(tuple(timed), tuple(speech))


def _with_room(task: Task) -> Task:
    """The task with each turn longer at both ends, but no further than half way to the speaker's next one."""
    assert isinstance(task, TextTask)
    walls = [-math.inf, *(round((a.end + b.start) / 2, 6) for a, b in pairwise(task.passages)), math.inf]
    passages = (
        each._replace(
            start=max(each.start - _LONGEST_OVERLAP, first), end=min(each.end + _LONGEST_OVERLAP, last)
        )
        for each, (first, last) in zip(task.passages, pairwise(walls), strict=True)
    )
    return replace(task, passages=tuple(passages))


def _turn_spans(found: dict[int, Span], count: int, start: float, end: float) -> list[Span]:
    """Each turn with a share of the pauses round it. One that was not heard gets the gap where it belongs."""
    spans = []
    for turn in range(count):
        before = next((found[n][1] for n in range(turn - 1, -1, -1) if n in found), None)
        after = next((found[n][0] for n in range(turn + 1, count) if n in found), None)
        if turn in found:
            first, last = found[turn]
            first = max(first - _TURN_MARGIN, start if before is None else (before + first) / 2)
            last = min(last + _TURN_MARGIN, end if after is None else (last + after) / 2)
        else:
            first = max(start, (start if before is None else before) - _TURN_MARGIN)
            last = min(end, (end if after is None else after) + _TURN_MARGIN)
        spans.append((max(round(first, 6), start), min(round(last, 6), end)))
    return spans


def _others(speech: Sequence[Sequence[Span]], speaker: int) -> tuple[Span, ...]:
    return tuple(union(span for number, spans in enumerate(speech) if number != speaker for span in spans))
