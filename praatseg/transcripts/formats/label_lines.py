"""Text whose every line opens with two times, as in Audacity's, HTK's and TIMIT's label files."""

import re

from praatseg.core.tiers import IntervalTier
from praatseg.labels.choice import main_tier
from praatseg.labels.io import read_labels
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.utterances import Utterance, tier_utterances

_TIMED_LINE = re.compile(r"\s*\d[\d.,]*\s+\d[\d.,]*(\s+[^\d\s]|\s*$)")


def parse(source: LabelSource, spelling: bool) -> list[Utterance] | None:
    if not (
        all(_TIMED_LINE.match(line) for _, line in source.lines()) and any(map(str.isalpha, source.text))
    ):
        return None
    tier = main_tier(read_labels(source.path, encoding=source.encoding))
    return tier_utterances(tier) if isinstance(tier, IntervalTier) else None
