"""Formants against Hillenbrand's measurements: python benchmarks/vowels.py HILLENBRAND TABLE [--peer PYTHON]

HILLENBRAND has the words with their vowels marked, and TABLE the study's F1 to F3 at 20, 50 and 80 %. PYTHON
is that of an environment with fasttrackpy. With --hour SENTENCES, it also times an hour made of that folder.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import soundfile
import soxr
from scipy import signal

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import praatseg
from benchmarks.measuring import PRAATSEG, machine, measure, print_table
from praatseg import Interval, IntervalTier, TextGrid
from praatseg.audio.io import read_audio
from praatseg.audio.sound import RATE

POINTS = (20, 50, 80)
#: The slow peer gets one word in this many.
PEER_SHARE = 5
PEER = """
import json
import os, sys, time
import numpy as np, parselmouth
from fasttrackpy import CandidateTracks
found, began = {}, time.process_time()
for name, path, start, end in json.load(sys.stdin):
    part = parselmouth.Sound(path).extract_part(start - 0.0125, end + 0.0125, preserve_times=True)
    best = CandidateTracks(part).winner
    times = [start + share * (end - start) for share in (0.2, 0.5, 0.8)]
    tracks = [np.interp(times, best.time_domain, one) for one in best.smoothed_formants[:3]]
    found[name] = np.array(tracks).T.tolist()
print(json.dumps([found, time.process_time() - began]))
"""
#: By the word's name: (points, formants).
Formants = dict[str, np.ndarray]


def formants_of(rows: Sequence[dict]) -> Formants:
    def value(row: dict, number: int, point: int) -> float:
        return float(row.get(f"f{number}_{point}") or (point == 50 and row.get(f"f{number}_mid")) or "nan")

    return {
        row["file"]: np.array([[value(row, n, point) for n in (1, 2, 3)] for point in POINTS]) for row in rows
    }


def scores(found: Formants, truth: Formants, names: Sequence[str]) -> list[str]:
    errors = np.array([abs(found[name] - truth[name]) for name in names])
    gross = ((errors[:, 1, 0] > 200) | (errors[:, 1, 1] > 300)).mean()
    means = [", ".join(f"{one:.0f}" for one in point) for point in np.nanmean(errors, axis=0)]
    empty = np.isnan([found[name][1] for name in names]).mean()
    return [
        means[1],
        f"{gross:.1%}",
        f"{empty:.1%}",
        *(one.replace("nan, nan, nan", "") for one in means[::2]),
    ]


def by_telephone(folder: Path, copy: Path) -> Path:
    """300 to 3400 Hz, at 8 kHz in mu-law."""
    band = signal.butter(4, [300, 3400], "band", fs=8000, output="sos")
    for labels in folder.glob("*.TextGrid"):
        samples = signal.sosfiltfilt(band, soxr.resample(read_audio(sound_of(labels)).samples, RATE, 8000))
        soundfile.write(copy / f"{labels.stem}.wav", 0.5 * samples / abs(samples).max(), 8000, "ULAW")
        (copy / labels.name).write_bytes(labels.read_bytes())
    return copy


def sound_of(labels: Path) -> Path:
    return next(path for path in labels.parent.glob(f"{labels.stem}.*") if path != labels)


def write_hour(sentences: Path, path: Path) -> None:
    intervals: list[Interval] = []
    offset = 0.0
    with soundfile.SoundFile(path, "w", RATE, 1) as sound:
        while offset < 3600:
            for labels in sorted(sentences.glob("*.TextGrid")):
                samples, tier = (
                    read_audio(sound_of(labels)).samples,
                    praatseg.read_labels(labels).tier("phones"),
                )
                assert isinstance(tier, IntervalTier)
                edges = [offset + one.start for one in tier.intervals] + [
                    offset := offset + len(samples) / RATE
                ]
                intervals += map(Interval, edges, edges[1:], (one.label for one in tier.intervals))
                sound.write(samples)
    grid = TextGrid(0, offset, (IntervalTier("phones", 0, offset, tuple(intervals)),))
    praatseg.write_labels(grid, path.with_suffix(".TextGrid"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", type=Path)
    parser.add_argument("table", type=Path)
    parser.add_argument("--peer")
    parser.add_argument("--hour", type=Path)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    with arguments.table.open() as stream:
        truth = formants_of(list(csv.DictReader(stream, delimiter="\t")))
    # Settings were chosen on every other speaker.
    tested = sorted({name[:3] for name in truth})[1::2]
    test = [name for name in truth if name[:3] in tested]

    began = time.process_time()
    table = praatseg.measure(arguments.words, vowels=True, speaker_from="prefix")
    seconds = {"--vowels": (time.process_time() - began) / len(table.rows)}
    ours, praat = formants_of(table.rows), formants_of(praatseg.measure(arguments.words, formants=True).rows)
    with tempfile.TemporaryDirectory() as scratch:
        narrow = praatseg.measure(
            by_telephone(arguments.words, Path(scratch)), vowels=True, speaker_from="prefix"
        )
    rows = [
        ("--vowels, development half", ours, [name for name in truth if name not in test]),
        ("--vowels", ours, test),
        *(
            (f"its {group}", ours, [name for name in test if name[0] in letters])
            for group, letters in (("men", "m"), ("women", "w"), ("children", "bg"))
        ),
        ("with no speakers named", formants_of(praatseg.measure(arguments.words, vowels=True).rows), test),
        ("by telephone", formants_of(narrow.rows), test),
        ("Praat at 5500 Hz", praat, test),
    ]
    if arguments.peer:
        some = test[::PEER_SHARE]
        words = [
            (
                row["file"],
                str(sound_of(arguments.words / f"{row['file']}.TextGrid")),
                row["start"],
                row["end"],
            )
            for row in table.rows
            if row["file"] in some
        ]
        run = subprocess.run(
            [arguments.peer, "-c", PEER],
            input=json.dumps(words),
            text=True,
            check=True,
            stdout=subprocess.PIPE,
        )
        found, total = json.loads(run.stdout)
        seconds["fasttrackpy"] = total / len(some)
        rows.append(
            (f"fasttrackpy, on {len(some)} words", {name: np.array(one) for name, one in found.items()}, some)
        )
        rows.append(("--vowels, on the same", ours, some))
    headers = ("", "F1, F2, F3 at 50 %", "gross", "empty", "at 20 %", "at 80 %")
    print_table(
        "Mean error in Hz, on the test half",
        headers,
        ([name, *scores(found, truth, names)] for name, found, names in rows),
    )
    print_table(
        f"On {machine()}",
        ("", "CPU ms a word"),
        ((name, f"{1000 * one:.1f}") for name, one in seconds.items()),
    )
    if arguments.hour:
        with tempfile.TemporaryDirectory() as scratch:
            write_hour(arguments.hour, Path(scratch) / "hour.wav")
            before = sum(os.times()[2:4])
            cost = measure(*PRAATSEG, "measure", scratch, "--vowels", "--vot", "--moments", one_core=False)
        used = sum(os.times()[2:4]) - before
        print(f"\nAn hour, with --vowels --vot --moments: {used:.0f} s of CPU, {cost.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
