"""Edits as a user makes them in Praat, and a two-speaker recording made of the demo."""

from pathlib import Path

import numpy as np
import parselmouth
import soundfile
import soxr
from label_helpers import tier
from parselmouth.praat import call

import praatseg
from praatseg.core.messages import collect_warnings

SOUND, LABELS = praatseg.demo_files()
TEXT = "ʃi meɪks fɹɛʃ kɑfi ænd sɪŋz ɪn ðə kɪtʃən"
WORDS = praatseg.read_labels(LABELS).tier("words")
LENGTH = WORDS.end


def noting(function, *arguments, **options):
    """The result, and all that the call had to say."""
    with collect_warnings() as notes:
        result = function(*arguments, **options)
    outcomes = getattr(result, "outcomes", ())
    said = [*notes, *(text for each in outcomes for text in (*each.notes, each.message))]
    return result, " ".join(said).strip()


def labels(path, name):
    return [each.label for each in praatseg.read_labels(path).tier(name).labelled]


def snapshot(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def _in_praat(path, name):
    grid = praatseg.read_labels(path)
    return parselmouth.read(str(path)), grid.names.index(name) + 1, grid.tier(name)


def retype(path, name, time, label):
    """Gives the interval at `time` another label."""
    opened, number, _ = _in_praat(path, name)
    call(opened, "Set interval text", number, call(opened, "Get interval at time", number, time), label)
    opened.save(str(path))


def nudge(path, name, near, by=0.004):
    """Moves the boundary nearest to a time, and gives its new time."""
    opened, number, old = _in_praat(path, name)
    place = int(np.argmin(np.abs(np.subtract(old.boundaries, near))))
    time = old.boundaries[place] + by
    call(opened, "Remove boundary at time", number, old.boundaries[place])
    call(opened, "Insert boundary", number, time)
    for offset in (0, 1):
        call(opened, "Set interval text", number, place + 1 + offset, old.intervals[place + offset].label)
    opened.save(str(path))
    return time


def middle(path, name, label):
    return next(
        sum(each[:2]) / 2 for each in praatseg.read_labels(path).tier(name).labelled if each.label == label
    )


def interview(path, *, overlap=0.0, microphones=1):
    """Ann says the demo's sentence, and then Bob does, lower. Gives their tiers of utterances."""
    ann, rate = soundfile.read(SOUND)
    bob = soxr.resample(ann, rate * 0.88, rate)
    start = round((LENGTH - overlap) * rate)
    tracks = np.zeros((start + len(bob), 2))
    tracks[: len(ann), 0], tracks[start:, 1] = ann, bob
    mix = np.array([[1, 0.18], [0.18, 1]]) if microphones == 2 else np.ones((2, 1))
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, 0.5 * tracks @ mix, rate)
    end = len(tracks) / rate
    return tier("Ann", [0, LENGTH, end], [TEXT, ""]), tier("Bob", [0, start / rate, end], ["", TEXT])
