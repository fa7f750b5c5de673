"""A recording's text as utterances: one for a text file, or one for each labelled interval of a tier."""

import re
from pathlib import Path

from praatseg.core.tiers import IntervalTier
from praatseg.errors import LabelError
from praatseg.labels.io import read_labels
from praatseg.labels.select import main_tier
from praatseg.labels.text.encoding import read_text
from praatseg.labels.utterances import MAX_CHARACTERS, Utterance, tier_utterances
from praatseg.transcripts.sheets import refuse_other_documents

TEXT_EXTENSIONS = (".txt", ".lab")
_TIMED_LINE = re.compile(r"\s*\d[\d.,]*\s+\d[\d.,]*(\s+[^\d\s]|\s*$)")


def read_utterances(path: Path, encoding: str | None) -> list[Utterance]:
    """A text file. If each line opens with two times, as in Audacity's, HTK's and TIMIT's, they are used."""
    refuse_other_documents(path)
    text = read_text(path, encoding=encoding, max_bytes=4 * MAX_CHARACTERS)
    if text.startswith("{\\rtf") or "\0" in text:
        raise LabelError(f"{path}: it is not plain text. Save it as plain text, in UTF-8.")
    lines = [line for line in text.split("\n") if line.strip()]
    if any(map(str.isalpha, text)) and all(map(_TIMED_LINE.match, lines)):
        tier = main_tier(read_labels(path, encoding=encoding))
        if isinstance(tier, IntervalTier):
            return tier_utterances(tier)
    return [Utterance(text)]
