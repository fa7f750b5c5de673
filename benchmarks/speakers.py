"""Two speakers with a microphone each, and the time that a rerun on unchanged files takes.

Example: python benchmarks/speakers.py SPEECH, where SPEECH holds eval/timit, eval/voxangeles and text.
"""

import argparse
import csv
import shutil
import sys
import tempfile
from itertools import cycle, islice
from pathlib import Path

import numpy as np
import soundfile

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from benchmarks.halves import HALVES, half_of
from benchmarks.measuring import PRAATSEG, machine, measure, print_table
from praatseg import Interval, IntervalTier, TextGrid, align_folder, read_labels, write_labels
from praatseg.alignment.word_changes import pair_labels
from praatseg.audio.io import read_audio
from praatseg.audio.sound import RATE
from praatseg.core.messages import collect_warnings

SPEAKERS = ("Ann", "Bob")
#: Seconds by which turns overlap, and by which the transcript's edges may be off.
OVERLAP, EDGE_ERROR = 0.8, 0.1
#: Each microphone has the other speaker at this level, in dB.
BLEED = -15.0
RERUN_FILES = 2000


def write_conversation(speech: Path, half: str, seed: int, path: Path) -> dict[str, list[Interval]]:
    """Two TIMIT speakers take turns with their ten sentences. Gives the true words of each."""
    random = np.random.default_rng(seed)
    sentences = [one for one in sorted((speech / "eval/timit").glob("*.wav")) if half_of(one.stem) == half]
    voices = random.permutation(sorted({one.stem.partition("_")[0] for one in sentences}))[:2]
    turns = zip(
        *(random.permutation([str(s) for s in sentences if s.stem.startswith(v)]) for v in voices),
        strict=True,
    )
    tracks, time = np.zeros((120 * RATE, 2)), 0.0
    words: dict[str, list[Interval]] = {name: [] for name in SPEAKERS}
    said: dict[str, list[Interval]] = {name: [] for name in SPEAKERS}
    for pair in turns:
        for channel, (name, sentence) in enumerate(zip(SPEAKERS, map(Path, pair), strict=True)):
            samples = read_audio(sentence).samples
            tier = read_labels(speech / "text/timit-words" / f"{sentence.stem}.TextGrid").tier("words")
            assert isinstance(tier, IntervalTier)
            own = tier.labelled
            # The overlap is between the words, and not merely between the pauses round them.
            free = words[name][-1].end + 2 * EDGE_ERROR if words[name] else 0.0
            first = round(max(time - OVERLAP - own[0].start, free - own[0].start, 0) * RATE)
            tracks[first : first + len(samples), channel] += 0.03 * samples / samples.std()
            words[name] += [Interval(first / RATE + a, first / RATE + b, label) for a, b, label in own]
            start, time = words[name][-len(own)].start, words[name][-1].end
            errors = random.uniform(-EDGE_ERROR, EDGE_ERROR, 2)
            text = " ".join(word.label for word in own)
            said[name].append(Interval(max(start + errors[0], 0), time + errors[1], text))
    bleed, end = 10 ** (BLEED / 20), round((time + 0.5) * RATE)
    soundfile.write(path, tracks[:end] @ [[1, bleed], [bleed, 1]], RATE, subtype="FLOAT")
    tiers = tuple(IntervalTier(name, 0, end / RATE, tuple(said[name])) for name in SPEAKERS)
    write_labels(TextGrid(0, end / RATE, tiers), path.with_suffix(".TextGrid"))
    return words


def word_errors(true: list[Interval], path: Path, speaker: str) -> list[float]:
    """For each true word, the larger error of its two edges; infinite if it was not placed."""
    tier = read_labels(path).tier(f"{speaker} words")
    assert isinstance(tier, IntervalTier)
    found = tier.labelled
    pairs = pair_labels([word.label for word in true], [word.label for word in found])
    return [
        np.abs(np.subtract(word[:2], found[pairs[n]][:2])).max() if n in pairs else np.inf
        for n, word in enumerate(true)
    ]


def conversation_rows(speech: Path, scratch: Path, seeds: int) -> list[list[str]]:
    rows = []
    for half in HALVES:
        errors: dict[tuple[str, ...], list[float]] = {SPEAKERS: [], SPEAKERS[::-1]: []}
        for seed in range(seeds):
            words = write_conversation(speech, half, seed, scratch / "talk.wav")
            for order, own in errors.items():
                output = scratch / f"{half} {seed} {order[0]}"
                with collect_warnings():
                    align_folder(scratch / "talk.wav", text_tier=order, language="en-us", output=output)
                own += [e for name in order for e in word_errors(words[name], output / "talk.TextGrid", name)]
        for order, own in errors.items():
            shares = (f"{np.mean(np.less_equal(own, limit)):.3f}" for limit in (0.05, 0.1))
            rows.append([half, ", ".join(order), str(len(own)), *shares])
    return rows


def rerun_rows(speech: Path, scratch: Path) -> list[list[str]]:
    """Single words are the hardest case, since a first run spends so little on each."""
    with (speech / "text/voxangeles.tsv").open(encoding="utf-8") as table:
        texts = dict(csv.reader(table, delimiter="\t"))
    folder = scratch / "words"
    folder.mkdir()
    for number, sound in enumerate(islice(cycle(sorted(speech.glob("eval/voxangeles/*.flac"))), RERUN_FILES)):
        shutil.copy(sound, folder / f"{number}.flac")
        (folder / f"{number}.txt").write_text(texts[sound.stem], encoding="utf-8")
    rows = []
    for command in ("align", "segment"):
        words = [*PRAATSEG, command, folder, "-o", scratch / command, "--points", "--jobs", "1"]
        first, again = (measure(*words).seconds for _ in range(2))
        rows.append([command, f"{first:.1f}", f"{again:.1f}", f"{again / first:.2f}"])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("speech", type=Path)
    parser.add_argument("--only", choices=("conversation", "rerun"))
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        if options.only != "rerun":
            rows = conversation_rows(options.speech, Path(scratch), options.seeds)
            print_table(
                "A conversation",
                ["Speakers", "Order of tiers", "Words", "Within 50 ms", "Within 100 ms"],
                rows,
            )
        if options.only != "conversation":
            rows = rerun_rows(options.speech, Path(scratch))
            print_table(f"{RERUN_FILES} single words", ["Command", "First run, s", "Rerun, s", "Share"], rows)


if __name__ == "__main__":
    main()
