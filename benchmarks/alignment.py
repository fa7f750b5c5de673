"""The aligner's accuracy, doubts, speed and memory, through the real command and beside its peers.

Example: python benchmarks/alignment.py ../shared/speech --rows ipa spelling --half development

The folder has eval/timit and eval/voxangeles (sounds with a tier `phones`), and text/ with voxangeles.tsv,
voxangeles-mfa, timit-prompts and timit-words. Each phone's start counts, and each end before a pause.
"""

import argparse
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import soundfile

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from benchmarks.halves import HALVES, half_of
from benchmarks.measuring import PRAATSEG, machine, measure, print_table
from benchmarks.scenes import Scene, with_slips
from praatseg import (
    Interval,
    IntervalTier,
    Scores,
    TextGrid,
    align_folder,
    evaluate,
    read_labels,
)
from praatseg.labels.checked import boundary_strengths
from praatseg.scoring.matching import SLACK
from praatseg.scoring.measures import pool
from praatseg.scoring.reference import boundary_times

HERE = Path(__file__).resolve().parent
TOLERANCE = 0.02
PARTS = ("all", *HALVES)
RUPTURES_PENALTY = 50
Figure = Callable[[list[str]], float]


class Timing(NamedTuple):
    job: str
    sound_seconds: float
    cpu_seconds: float
    clock_seconds: float
    megabytes: float


class Bench:
    """Runs each job once, in a scratch folder, and gathers the figures."""

    def __init__(self, speech: Path, scratch: Path, half: str | None, model: Path | None) -> None:
        self.text, self.scratch, self.model = speech / "text", scratch, model
        self.figures: list[list[str]] = []
        self.timings: list[Timing] = []
        self.sounds: dict[str, dict[str, Path]] = {}
        self.references: dict[str, IntervalTier] = {}
        for corpus, pattern in (("timit", "*.wav"), ("voxangeles", "*.flac")):
            (scratch / corpus).mkdir()
            self.sounds[corpus] = {}
            for sound in sorted((speech / "eval" / corpus).glob(pattern)):
                if half in (None, half_of(sound.stem)):
                    # Copied, so that the reference tiers are out of the aligner's reach.
                    self.sounds[corpus][sound.stem] = Path(shutil.copy(sound, scratch / corpus))
                    self.references[sound.stem] = reference_of(sound)

    def time(self, job: str, sounds: Iterable[Path], *command: object) -> str:
        before = os.times()
        cost = measure(*command)
        after = os.times()
        cpu = after.children_user + after.children_system - before.children_user - before.children_system
        seconds = round(sum(soundfile.info(sound).duration for sound in sounds), 2)
        self.timings.append(Timing(job, seconds, cpu, cost.seconds, cost.megabytes))
        return cost.output

    def align(self, job: str, folder: Path, *options: object) -> dict[str, TextGrid]:
        output = Path(tempfile.mkdtemp(dir=self.scratch))
        sounds = [path for path in folder.iterdir() if path.suffix in (".wav", ".flac")]
        model = ("--model", self.model) if self.model else ()
        self.time(
            job, sounds, *PRAATSEG, "align", folder, *options, *model, "--points", "--jobs", 1, "-o", output
        )
        return {path.stem: read_labels(path) for path in sorted(output.glob("*.TextGrid"))}

    def report(self, title: str, target: str, names: Iterable[str], figure: Figure) -> None:
        every = list(names)
        parts = [[name for name in every if part in ("all", half_of(name))] for part in PARTS]
        self.figures.append([title, target, *(f"{figure(part):.3f}" if part else "" for part in parts)])
        print(*self.figures[-1], sep="  ", file=sys.stderr)

    def report_scores(self, title: str, target: str, scores: Mapping[str, Scores], key: str = "") -> None:
        figure = (lambda pooled: pooled.measure(key)) if key else share_placed
        self.report(title, target, scores, lambda names: figure(pool(scores[name] for name in names)))

    def score(self, grids: Mapping[str, TextGrid], tier: str) -> dict[str, Scores]:
        return {name: evaluate(self.references[name], grid.tier(tier)) for name, grid in grids.items()}

    def timit_phones(self, name: str) -> str:
        return " ".join(phone.label for phone in self.references[name].labelled)

    def prompt(self, name: str) -> str:
        return (self.text / "timit-prompts" / f"{name}.txt").read_text(encoding="utf-8").strip()

    def table(self, texts: Mapping[str, str]) -> Path:
        path = Path(tempfile.mkdtemp(dir=self.scratch)) / "text.tsv"
        rows = "".join(f"{name}\t{text}\n" for name, text in texts.items())
        path.write_text(f"file\ttranscription\n{rows}", encoding="utf-8")
        return path

    def join(self, minutes: float) -> tuple[Path, list[tuple[str, float]]]:
        """A folder with the TIMIT sentences as one sound, repeated up to `minutes`; and where each starts."""
        folder, starts, sounds = Path(tempfile.mkdtemp(dir=self.scratch)), [], self.sounds["timit"]
        generator = np.random.default_rng(0)
        with soundfile.SoundFile(folder / "joined.wav", "w", 16_000, 1) as joined:
            while joined.frames < minutes * 60 * 16_000:
                for name in generator.permutation(list(sounds)).tolist():
                    starts.append((name, joined.frames / 16_000))
                    joined.write(soundfile.read(sounds[name], dtype="int16")[0])
        return folder, starts


def interval_tier(grid: TextGrid, name: str) -> IntervalTier:
    tier = grid.tier(name)
    assert isinstance(tier, IntervalTier)
    return tier


def reference_of(sound: Path) -> IntervalTier:
    return interval_tier(read_labels(sound.with_suffix(".TextGrid")), "phones")


def placed(scores: Scores) -> int:
    """How many of the reference's boundaries lie within the tolerance of the same phone's in the estimate."""
    pairs = scores.label_pairs
    return 0 if pairs is None else int(np.sum(np.abs(pairs.errors) <= TOLERANCE + SLACK))


def share_placed(scores: Scores) -> float:
    """A boundary whose phone the estimate lacks counts as an error."""
    return placed(scores) / scores.counts.references


def tier_of(intervals: Iterable[tuple[float, float, str]], start: float, end: float) -> IntervalTier:
    """A tier of these intervals, clipped to its range, with blanks between them."""
    filled: list[Interval] = []
    for first, last, label in intervals:
        reached = filled[-1].end if filled else start
        first, last = max(first, reached), min(last, end)
        if last > first:
            filled += [Interval(reached, first)] * (first > reached) + [Interval(first, last, label)]
    reached = filled[-1].end if filled else start
    return IntervalTier("estimate", start, end, (*filled, *[Interval(reached, end)] * (end > reached)))


def report_strengths(
    bench: Bench, corpus: str, grids: Mapping[str, TextGrid], scores: Mapping[str, Scores]
) -> None:
    """Only files whose boundaries are all paired count: there, each error belongs to a known boundary."""
    rows = {}
    for name, grid in grids.items():
        targets, pairs = boundary_times(bench.references[name]), scores[name].label_pairs
        if pairs is not None and len(pairs.errors) == len(targets):
            times, strengths = np.array(list(boundary_strengths(grid, "aligned phones").items())).T
            own = np.abs(times - (targets + pairs.errors)[:, None]).argmin(axis=1)
            rows[name] = np.column_stack([strengths[own], np.abs(pairs.errors) > TOLERANCE + SLACK])

    def errors_in_weakest_quarter(names: list[str]) -> float:
        strengths, wrong = np.concatenate([rows[name] for name in names]).T
        limit = np.sort(strengths)[len(strengths) // 4]
        below, tied = strengths < limit, strengths == limit
        return float((wrong[below].sum() + (len(wrong) / 4 - below.sum()) * wrong[tied].mean()) / wrong.sum())

    bench.report(f"{corpus}: errors in the weakest quarter", "0.62", rows, errors_in_weakest_quarter)


def run_ipa(bench: Bench) -> None:
    options = ("--transcripts", bench.text / "voxangeles.tsv")
    grids = bench.align("VoxAngeles, IPA", bench.scratch / "voxangeles", *options)
    scores = bench.score(grids, "aligned phones")
    bench.report_scores("VoxAngeles, unspaced IPA", "0.80", scores)
    report_strengths(bench, "VoxAngeles", grids, scores)


def run_phones(bench: Bench) -> None:
    table = bench.table({name: bench.timit_phones(name) for name in bench.sounds["timit"]})
    grids = bench.align(
        "TIMIT, phones", bench.scratch / "timit", "--transcripts", table, "--alphabet", "arpabet"
    )
    scores = bench.score(grids, "aligned phones")
    bench.report_scores("TIMIT, phones without the pauses", "0.86", scores)
    report_strengths(bench, "TIMIT", grids, scores)


def report_spelling(
    bench: Bench,
    aligner: str,
    tiers: Mapping[str, Iterable[IntervalTier]],
    targets: tuple[str, str] = ("", ""),
) -> None:
    words, phones = {}, {}
    for name, (word_tier, phone_tier) in tiers.items():
        known = read_labels(bench.text / "timit-words" / f"{name}.TextGrid").tier("words")
        words[name] = evaluate(known, word_tier, silence=())
        phones[name] = evaluate(bench.references[name], phone_tier)
    bench.report_scores(f"TIMIT, spelling, {aligner}: word edges", targets[0], words)
    bench.report_scores(f"TIMIT, spelling, {aligner}: phone F1", targets[1], phones, "strict.f1")


def run_spelling(bench: Bench) -> None:
    options = ("--transcripts", bench.text / "timit-prompts", "--language", "en-us")
    grids = bench.align("TIMIT, spelling", bench.scratch / "timit", *options)
    tiers = {
        name: [interval_tier(grid, f"aligned {level}") for level in ("words", "phones")]
        for name, grid in grids.items()
    }
    report_spelling(bench, "praatseg", tiers, ("0.77", "0.855"))


def run_refine(bench: Bench) -> None:
    folder = bench.scratch / "mfa"
    shutil.copytree(bench.scratch / "voxangeles", folder)
    for name in bench.sounds["voxangeles"]:
        shutil.copy(bench.text / "voxangeles-mfa" / f"{name}.TextGrid", folder)
    grids = bench.align("VoxAngeles, --refine", folder, "--refine", "mfa")
    before, after = bench.score(grids, "mfa"), bench.score(grids, "mfa refined")
    bench.report_scores("VoxAngeles, MFA's published output", "", before)
    bench.report_scores("VoxAngeles, that with --refine", "MFA + 0.13", after)


def run_joined(bench: Bench) -> None:
    folder, starts = bench.join(40)
    (folder / "joined.txt").write_text(
        " ".join(bench.timit_phones(name) for name, _ in starts), encoding="utf-8"
    )
    grid = bench.align("TIMIT joined, phones", folder, "--alphabet", "arpabet")["joined"]
    spoken, scores = interval_tier(grid, "aligned phones").labelled, {}
    edges = np.array([phone.start for phone in spoken])
    for number, (name, start) in enumerate(starts):
        reference = bench.references[name]
        first, last = np.searchsorted(edges, [start - 1, start + reference.end])
        own = [(a - start, b - start, label) for a, b, label in spoken[first:last]]
        scores[f"{name}/{number}"] = evaluate(reference, tier_of(own, reference.start, reference.end))
    bench.report_scores("TIMIT, phones, joined to 40 minutes", "separate - 0.02", scores)


def run_swapped(bench: Bench) -> None:
    """A swapped text is its speaker's next sentence. A file is named if it gets any warning."""
    names = list(bench.sounds["timit"])
    partners = {}
    for name in names:
        own = [other for other in names if other.partition("_")[0] == name.partition("_")[0]]
        partners[name] = own[(own.index(name) + 1) % len(own)]

    def named(text: Callable[[str], str], swapped: Iterable[str], options: dict[str, Any]) -> dict[str, bool]:
        texts = {name: text(name) for name in names} | {name: text(partners[name]) for name in swapped}
        output = tempfile.mkdtemp(dir=bench.scratch)
        report = align_folder(
            bench.scratch / "timit", transcripts=texts, model=bench.model, output=output, **options
        )
        return {each.source.stem: bool(each.notes) for each in report.outcomes}

    kinds = (
        ("phones", bench.timit_phones, {"alphabet": "arpabet"}),
        ("spelling", bench.prompt, {"language": "en-us"}),
    )
    for kind, text, options in kinds:
        # Two runs with half of the texts swapped give each sentence once right and once wrong.
        runs = [(set(names[first::2]), named(text, names[first::2], options)) for first in (0, 1)]
        for is_swapped, title, target in (
            (True, "swapped", "0.90 or more"),
            (False, "right", "0.05 or less"),
        ):
            flags = {
                name: run[name] for swapped, run in runs for name in names if (name in swapped) == is_swapped
            }
            bench.report(
                f"TIMIT, {kind}: {title} texts that are named", target, names, partial(_share, flags)
            )


def _share(flags: Mapping[str, bool], names: list[str]) -> float:
    return float(np.mean([flags[name] for name in names]))


def run_hour(bench: Bench) -> None:
    for minutes, title, has_slips in (
        (60, "An hour", False),
        (60, "An hour", True),
        (6, "A part of it", True),
    ):
        folder, starts = bench.join(minutes)
        words = [word for name, _ in starts for word in bench.prompt(name).split()]
        talk = Scene(np.zeros(0), (), tuple(Interval(n, n + 1, word) for n, word in enumerate(words)))
        text = with_slips(talk, words, 0).utterances[0].text if has_slips else " ".join(words)
        (folder / "joined.txt").write_text(text, encoding="utf-8")
        job = f"{title}, spelling{' with slips' * has_slips}"
        placed = interval_tier(bench.align(job, folder, "--language", "en-us")["joined"], "aligned words")
        print(f"{job}: {len(placed.labelled)} of {len(text.split())} words placed", file=sys.stderr)
        (folder / "joined.wav").unlink()


def run_ruptures(bench: Bench) -> None:
    for corpus, title in (("timit", "TIMIT"), ("voxangeles", "VoxAngeles")):
        command = (
            sys.executable,
            HERE / "peers.py",
            "ruptures",
            f"{bench.scratch / corpus}={RUPTURES_PENALTY}",
        )
        bench.time(f"{title}, ruptures (no text)", bench.sounds[corpus].values(), *command)


def run_peers(bench: Bench) -> None:
    for peer, title in (("pocketsphinx", "pocketsphinx"), ("praat", "Praat")):
        folders = (bench.scratch / "timit", bench.text / "timit-prompts")
        command = (sys.executable, HERE / "alignment_peers.py", peer, *folders)
        found = json.loads(bench.time(f"TIMIT, {title}", bench.sounds["timit"].values(), *command))
        done = {name: both for name, both in found.items() if both[0]}
        tiers = {name: [tier_of(own, 0.0, bench.references[name].end) for own in done[name]] for name in done}
        report_spelling(bench, f"{title} (the {len(done)} of {len(found)} that it aligns)", tiers)


RUNS = (
    run_ipa,
    run_phones,
    run_spelling,
    run_refine,
    run_joined,
    run_swapped,
    run_hour,
    run_ruptures,
    run_peers,
)
ROWS = {run.__name__.removeprefix("run_"): run for run in RUNS}


def timing_rows(timings: list[Timing]) -> Iterable[list[str]]:
    ruptures = {each.sound_seconds: each.cpu_seconds for each in timings if "ruptures" in each.job}
    for job, seconds, cpu, clock, megabytes in timings:
        ratio = f"{cpu / ruptures[seconds]:.1f}" if ruptures.get(seconds) else ""
        yield [job, f"{seconds / 60:.1f}", f"{cpu:.1f}", f"{clock:.1f}", ratio, f"{megabytes:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("speech", type=Path, help="the folder with eval/ and text/")
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS), help="run only these")
    parser.add_argument("--half", choices=HALVES, help="align only this half")
    parser.add_argument("--model", type=Path, help="in place of the shipped network")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.speech.resolve(), Path(scratch), arguments.half, arguments.model)
        for row in arguments.rows:
            ROWS[row](bench)
    print_table("Share of the reference's boundaries within 20 ms", ["", "Target", *PARTS], bench.figures)
    headers = [
        "",
        "Minutes of sound",
        "CPU s",
        "Clock s",
        "CPU over ruptures' (5 at most)",
        "MB (600 at most)",
    ]
    print_table(f"Whole commands on one core: {machine()}", headers, timing_rows(bench.timings))


if __name__ == "__main__":
    main()
