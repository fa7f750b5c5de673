"""The registry of transcript formats. To add one, write its module and name it in `FORMATS`.

A module has `parse(source, spelling)`, which gives the utterances, or None if the file is not in its format.
`spelling` says whether ordinary spelling or phonetic text is wanted, where a file has both.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, NamedTuple

from praatseg.labels.utterances import Utterance

if TYPE_CHECKING:
    from praatseg.labels.reading.source import LabelSource


class TranscriptFormat(NamedTuple):
    module: str
    extensions: tuple[str, ...] = ()
    #: Whether a file of text, such as NAME.txt, may turn out to be in this format.
    in_text: bool = True

    def parse(self, source: LabelSource, spelling: bool) -> list[Utterance] | None:
        return importlib.import_module(f"{__name__}.{self.module}").parse(source, spelling)


#: Tried in this order, which is also the order of preference among the files beside a sound.
#: What people write comes before what a recogniser writes.
FORMATS = (
    TranscriptFormat("chat", (".cha",)),
    TranscriptFormat("elan", (".eaf",), in_text=False),
    TranscriptFormat("docx", (".docx",), in_text=False),
    TranscriptFormat("webvtt", (".vtt",)),
    TranscriptFormat("subrip", (".srt",)),
    TranscriptFormat("whisper", (".json",)),
    TranscriptFormat("table", (".tsv", ".csv", ".xlsx")),
    TranscriptFormat("fave", (".tsv",)),
    TranscriptFormat("label_lines"),
    TranscriptFormat("time_stamps"),
)
#: Files of text: in one of the formats that are `in_text`, or else plain.
TEXT_EXTENSIONS = (".txt", ".lab")
#: Every extension that a recording's own transcript may have, in order of preference.
TRANSCRIPT_EXTENSIONS = tuple(
    dict.fromkeys((*TEXT_EXTENSIONS, *(extension for each in FORMATS for extension in each.extensions)))
)
#: Labels, measurements and other data have these too, so only the content shows a transcript.
DATA_EXTENSIONS = (".json", ".tsv", ".csv", ".xlsx")


def parse_text(source: LabelSource, spelling: bool) -> list[Utterance]:
    for format in FORMATS:
        if format.in_text and (utterances := format.parse(source, spelling)) is not None:
            return utterances
    return [Utterance(source.text)]
