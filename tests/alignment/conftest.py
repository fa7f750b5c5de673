from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

import praatseg
from praatseg.alignment.aligner import collect_statistics
from praatseg.alignment.evidence import Evidence, compute_evidence
from praatseg.alignment.statistics import Statistics
from praatseg.audio.io import open_sound, read_audio
from praatseg.audio.sound import RATE
from praatseg.audio.source import Source
from praatseg.core.messages import collect_warnings


class Heard(NamedTuple):
    """A sound that the network has been over, with its true words."""

    source: Source
    evidence: Evidence
    words: list

    @classmethod
    def spliced(cls, clips):
        """Each clip is its samples and its words."""
        offsets = np.cumsum([0, *(len(samples) for samples, _ in clips)]) / RATE
        source = open_sound(np.concatenate([samples for samples, _ in clips]), sample_rate=RATE)
        words = [
            praatseg.Interval(offset + start, offset + end, label)
            for offset, (_, own) in zip(offsets.tolist(), clips, strict=False)
            for start, end, label in own
        ]
        return cls(source, compute_evidence(source), words)

    def run(self, task):
        """The tiers after both passes, and the warnings."""
        learned = (collect_statistics(self.evidence, each) for each in task.align(self.evidence, None))
        alignments = task.align(self.evidence, sum(learned, Statistics()) or None)
        with collect_warnings() as notes:
            return task.finish(self.source, self.evidence, alignments), notes


@pytest.fixture(scope="session")
def spliced():
    return Heard.spliced


@pytest.fixture(scope="session")
def talk(shared: Path):
    """Sixteen real sentences by two speakers. Each word is labelled with its phones in ARPAbet."""
    clips = []
    for path in sorted((shared / "speech/eval/timit").glob("dr[13]-[fm][va][md]*_s[ix]*.wav")):
        phones = praatseg.read_labels(path.with_suffix(".TextGrid")).tier("phones").labelled
        words = praatseg.read_labels(shared / f"speech/text/timit-words/{path.stem}.TextGrid").tier("words")
        spelled = [
            (start, end, " ".join(each.label for each in phones if start < (each.start + each.end) / 2 < end))
            for start, end, _ in words.labelled
        ]
        clips.append((read_audio(path).samples, [word for word in spelled if word[2]]))
    return Heard.spliced(clips)
