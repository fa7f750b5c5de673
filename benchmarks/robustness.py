"""What rooms, noise and clipping cost `brnn` and `align`: python benchmarks/robustness.py TIMIT DATA

DATA is the recipe's folder, with `noise` and `rooms`. Only noises and buildings that training left out are
used. The development half of the speakers is put in the development building, and all others in the rest.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from scipy.signal import fftconvolve

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import praatseg
from benchmarks.alignment import interval_tier, reference_of, share_placed
from benchmarks.halves import HALVES, half_of
from benchmarks.measuring import print_table
from praatseg.audio.io import read_audio
from praatseg.audio.sound import RATE
from praatseg.core.messages import collect_warnings
from praatseg.labels.checked import boundary_strengths
from praatseg.scoring.measures import Scores, pool
from recipes.brnn.noises import HELD_OUT_NOISES
from recipes.brnn.rooms import DEVELOPMENT_BUILDINGS, TEST_BUILDINGS, clarity

SNR_DB, CLIPPED_DB = 10, 20
#: A file that loses this much of its R-value should get the note on hard recordings.
GREAT_LOSS = 0.1
#: In dB of C20. A microphone in a room with less is far from the speaker.
NEAR_CLARITY = 5
Degrade = Callable[[np.ndarray, int], np.ndarray]


class Trial(NamedTuple):
    """One file in one condition. Each strength is the mean over the file's boundaries."""

    name: str
    segmented: Scores
    aligned: Scores
    segment_strength: float
    align_strength: float
    noted: bool


def in_noise(noises: list[np.ndarray]) -> Degrade:
    """Each sound gets the next of the noises, at a ratio of powers over the whole file."""

    def degrade(samples: np.ndarray, number: int) -> np.ndarray:
        noise = np.resize(np.roll(noises[number % len(noises)], -number * RATE // 3), len(samples))
        return samples + noise * (samples.std() / noise.std() * 10 ** (-SNR_DB / 20))

    return degrade


def in_room(response: np.ndarray) -> Degrade:
    return lambda samples, _: fftconvolve(samples, response)[: len(samples)]


def clipped(samples: np.ndarray, _: int) -> np.ndarray:
    limit = np.abs(samples).max() * 10 ** (-CLIPPED_DB / 20)
    return samples.clip(-limit, limit)


def conditions(data: Path, half: str | None) -> dict[str, list[Degrade]]:
    """Of the rooms, only living rooms, bedrooms and halls count."""
    buildings = DEVELOPMENT_BUILDINGS if half == "development" else TEST_BUILDINGS
    rooms = [
        read_audio(path).samples
        for path in sorted((data / "rooms").glob("*.flac"))
        if path.name.startswith(buildings)
        and any(kind in path.name for kind in ("living", "bedroom", "hall"))
    ]
    noises = (
        [read_audio(path).samples for path in sorted(data.glob(f"noise/*/{name}*"))]
        for name in HELD_OUT_NOISES
    )
    return {
        "clean": [lambda samples, _: samples],
        "near": [in_room(room) for room in rooms if clarity(room) >= NEAR_CLARITY],
        "far": [in_room(room) for room in rooms if clarity(room) < NEAR_CLARITY],
        f"noise at {SNR_DB} dB": [in_noise(own) for own in noises],
        f"clipped by {CLIPPED_DB} dB": [clipped],
    }


def run(paths: Sequence[Path], degrade: Degrade, model: Path | None) -> list[Trial]:
    references = [reference_of(path) for path in paths]
    with tempfile.TemporaryDirectory() as scratch:
        sounds = [Path(scratch, path.name) for path in paths]
        for number, (path, sound, reference) in enumerate(zip(paths, sounds, references, strict=True)):
            samples = degrade(read_audio(path).samples, number)
            soundfile.write(sound, 0.9 * samples / np.abs(samples).max(), RATE)
            sound.with_suffix(".txt").write_text(" ".join(phone.label for phone in reference.labelled))
        praatseg.align_folder(scratch, alphabet="arpabet", model=model, in_place=True, points=True)
        return [_trial(sound, reference, model) for sound, reference in zip(sounds, references, strict=True)]


def _trial(sound: Path, reference: praatseg.IntervalTier, model: Path | None) -> Trial:
    with collect_warnings() as notes:
        found = praatseg.segment(sound, model=model, curves=False)
    grid = praatseg.read_labels(sound.with_suffix(".TextGrid"))
    return Trial(
        sound.stem,
        praatseg.evaluate(reference, found.to_tier()),
        praatseg.evaluate(reference, interval_tier(grid, "aligned phones")),
        float(found.strengths.mean()),
        float(np.mean([*boundary_strengths(grid, "aligned phones").values()])),
        bool(notes),
    )


def summary(trials: Sequence[Trial]) -> list[str]:
    figures = (
        pool(trial.segmented for trial in trials).strict.r_value,
        np.mean([trial.segment_strength for trial in trials]),
        share_placed(pool(trial.aligned for trial in trials)),
        np.mean([trial.align_strength for trial in trials]),
        np.mean([trial.noted for trial in trials]),
    )
    return [f"{figure:.3f}" for figure in figures]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("speech", type=Path)
    parser.add_argument("data", type=Path)
    parser.add_argument("--model", type=Path)
    parser.add_argument("--half", choices=HALVES)
    options = parser.parse_args()
    paths = [
        path for path in sorted(options.speech.glob("*.wav")) if options.half in (None, half_of(path.stem))
    ]
    trials = {
        title: [trial for degrade in own for trial in run(paths, degrade, options.model)]
        for title, own in conditions(options.data, options.half).items()
    }
    shown = {**trials, "near and far": trials["near"] + trials["far"]}
    headers = ["Condition", "Strict R", "Its strength", "Aligned", "Its strength", "Noted as hard"]
    rows = [[title, *summary(own)] for title, own in shown.items() if own]
    print_table(f"{len(paths)} files, stops whole", headers, rows)
    clean = {trial.name: trial.segmented.strict.r_value for trial in trials["clean"]}
    noted = [
        trial.noted
        for own in trials.values()
        for trial in own
        if clean[trial.name] - trial.segmented.strict.r_value >= GREAT_LOSS
    ]
    print(f"\nOf the {len(noted)} files that lose {GREAT_LOSS} or more, {sum(noted)} are noted as hard.")


if __name__ == "__main__":
    main()
