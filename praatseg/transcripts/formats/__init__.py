"""The registry of transcript formats. To add one, write its module and name it in `FORMATS`.

A module has `parse(source, spelling)`, which gives the utterances, or None if the file is not in its format.
`spelling` says whether ordinary spelling or phonetic text is wanted, where a file has both.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from praatseg.labels.reading.source import LabelSource
    from praatseg.labels.utterances import Utterance


class TranscriptFormat(NamedTuple):
    module: str
    title: str
    #: A file with one of these must be in this format, or in another that has the extension too.
    extensions: tuple[str, ...] = ()
    #: Whether a file of text, such as NAME.txt, may turn out to be in this format.
    in_text: bool = False

    def parse(self, source: LabelSource, spelling: bool) -> list[Utterance] | None:
        return importlib.import_module(f"{__name__}.{self.module}").parse(source, spelling)


#: Tried in this order, which is also the order of preference among the files beside a sound.
FORMATS = (
    TranscriptFormat("elan", "ELAN annotations", (".eaf",)),
    TranscriptFormat("fave", "FAVE's five columns", in_text=True),
    TranscriptFormat("label_lines", "lines that open with two times", in_text=True),
)
#: Files of text, in any of the formats that are `in_text`, or in none.
TEXT_EXTENSIONS = (".txt", ".lab")
#: Every extension that a recording's own transcript may have, in order of preference.
TRANSCRIPT_EXTENSIONS = tuple(
    dict.fromkeys((*TEXT_EXTENSIONS, *(extension for each in FORMATS for extension in each.extensions)))
)
