"""The aligner on texts as people have them: with comments, slips or rough times, or only a word list.

Example: python benchmarks/alignment_scenes.py ../shared/speech --half development --cache /tmp/scenes

The halves differ in speakers, languages and seeds. A word is right if both its edges are in the tolerance.
"""

import argparse
import dataclasses
import hashlib
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from benchmarks import scenes
from benchmarks.halves import HALVES
from benchmarks.measuring import print_table
from benchmarks.scenes import Scene, Speech
from praatseg import AlignedTiers, Interval
from praatseg.alignment.aligner import collect_statistics
from praatseg.alignment.evidence import Evidence, compute_evidence
from praatseg.alignment.list_task import ListTask
from praatseg.alignment.result import Alignment
from praatseg.alignment.statistics import Statistics
from praatseg.alignment.text_task import Task, TextTask
from praatseg.audio.io import open_sound
from praatseg.audio.sound import RATE
from praatseg.audio.source import Source
from praatseg.core.messages import collect_warnings
from praatseg.core.spans import intersection, length, union
from praatseg.labels.utterances import WordList
from praatseg.models.store import load_model, shipped_path
from praatseg.phonetics.reader import Reader

SCENES = [*scenes.TALKS, *scenes.LISTS]
TALK_HEADERS = ("Words", "50 ms", "100 ms", "Lost or 0.5 s off", "Doubted", "Long slips in a doubt")
LIST_HEADERS = (
    "Tokens",
    "Found",
    "Of those placed, right",
    "100 ms",
    "Right ones doubted",
    "Wrong ones doubted",
)
FIRST_SEEDS = dict(zip(HALVES, (0, 1400), strict=True))
#: Seconds. Only slips that last longer are expected in a doubt.
LONG_SLIP = 0.2
#: The share of the words of an exact text that may be said not to fit.
FALSE_ALARMS = 0.012


class Aligner:
    """Both passes over a scene, with the network's outputs kept in `cache`."""

    def __init__(self, model: Path | None, cache: Path | None) -> None:
        self.model, self.cache = load_model(model, "brnn"), cache
        self.weights = Path(model or shipped_path("brnn")).read_bytes()
        self.english = Reader(language="en-us")

    @collect_warnings()
    def listen(self, scene: Scene) -> tuple[Source, Evidence]:
        source = open_sound(scene.samples, sample_rate=RATE)
        if self.cache is None:
            return source, compute_evidence(source, self.model)
        path = self.cache / f"{hashlib.sha256(self.weights + scene.samples.tobytes()).hexdigest()[:24]}.npz"
        if not path.exists():
            self.cache.mkdir(parents=True, exist_ok=True)
            np.savez(path, **dataclasses.asdict(compute_evidence(source, self.model)))
        with np.load(path) as arrays:
            return source, Evidence(**{name: a if a.ndim else a.item() for name, a in arrays.items()})

    def reader(self, scene: Scene) -> Reader:
        return Reader() if scene.is_ipa else self.english

    def talk(self, scene: Scene) -> AlignedTiers:
        source, evidence = self.listen(scene)
        return finished(TextTask.read(scene.utterances, self.reader(scene), source), source, evidence)

    def word_list(self, scene: Scene) -> AlignedTiers:
        source, evidence = self.listen(scene)
        items = WordList(tuple((each.text,) for each in scene.utterances))
        return finished(ListTask.read(items, self.reader(scene), source), source, evidence)


def both_passes(task: Task, evidence: Evidence) -> list[Alignment]:
    statistics = sum(
        (collect_statistics(evidence, each) for each in task.align(evidence, None)), Statistics()
    )
    return task.align(evidence, statistics or None)


def finished(task: Task, source: Source, evidence: Evidence) -> AlignedTiers:
    with collect_warnings():
        return task.finish(source, evidence, both_passes(task, evidence))


def edge_errors(truth: Iterable[Interval], found: Sequence[Interval]) -> np.ndarray:
    """For each true word, the error of the worse edge of the nearest word that has its label."""
    return np.array(
        [
            min(
                (max(abs(a - start), abs(b - end)) for a, b, own in found if own == label),
                default=np.inf,
            )
            for start, end, label in truth
        ]
    )


def in_doubt(words: Iterable[Interval], result: AlignedTiers) -> list[bool]:
    """For each word, whether doubts cover half of it."""
    doubts = [each[:2] for each in result.doubts.labelled] if result.doubts else []
    return [length(intersection([(start, end)], doubts)) >= (end - start) / 2 for start, end, _ in words]


def talk_figures(results: Sequence[tuple[Scene, AlignedTiers]]) -> list[str]:
    errors = np.concatenate([edge_errors(s.written, found.word_tiers[0].labelled) for s, found in results])
    doubted = [flag for scene, found in results for flag in in_doubt(scene.written, found)]
    caught = [
        flag
        for scene, found in results
        for flag in in_doubt((word for word in scene.slips if word.end - word.start > LONG_SLIP), found)
    ]
    shares = (errors <= 0.05, errors <= 0.1, errors > 0.5, doubted, caught)
    return [str(len(errors)), *(f"{np.mean(each):.3f}" if len(each) else "" for each in shares)]


def list_figures(results: Sequence[tuple[Scene, AlignedTiers]]) -> list[str]:
    """A token is found if one that was placed covers half of it. That one is right if it has its label."""
    found, right, close, doubted = (list[bool]() for _ in range(4))
    for scene, result in results:
        placed = result.list_tiers[0].labelled
        found += [any(_covers(each, token) for each in placed) for token in scene.written]
        own = [
            any(_covers(each, one) and each.label == one.label for one in scene.written) for each in placed
        ]
        doubted += in_doubt(placed, result)
        right += own
        close += (edge_errors(scene.written, placed) <= 0.1).tolist() if scene.has_word_edges else []
    is_right, is_doubted = np.array(right), np.array(doubted)
    shares = (found, right, close, is_doubted[is_right], is_doubted[~is_right])
    return [str(len(found)), *(f"{np.mean(each):.3f}" if len(each) else "" for each in shares)]


def _covers(placed: Interval, true: Interval) -> bool:
    return length(intersection([placed[:2]], [true[:2]])) >= (true.end - true.start) / 2


def fit_word_doubts(speech: Speech, aligner: Aligner, seeds: range) -> None:
    """Prints the lines for `alignment/confidence.py`: a logistic regression, and the limit on its odds."""

    def words(make: Callable[[Speech, int], Scene]) -> Iterator[list[float]]:
        """Each word's predictors, after 1 if it is wrong, 0 if it is right, and NaN if it is neither."""
        for scene in (make(speech, seed) for seed in seeds):
            source, evidence = aligner.listen(scene)
            for own in both_passes(TextTask.read(scene.utterances, aligner.reader(scene), source), evidence):
                for number, predictors in own.word_predictors().items():
                    word = Interval(*own.word_spans[number], own.passage.words[number].label)
                    (error,) = edge_errors([word], scene.written)
                    taken = length(intersection([word[:2]], union(each[:2] for each in scene.slips)))
                    yield [1 if taken > 0.1 or error > 0.3 else 0 if error <= 0.1 else np.nan, *predictors]

    rows = np.array([*words(scenes.slips), *words(scenes.lone_words)])
    is_wrong, predictors = np.split(rows[np.isfinite(rows[:, 0])], [1], axis=1)
    weights = np.zeros(predictors.shape[1])
    for _ in range(25):  # Newton's method.
        chances = 1 / (1 + np.exp(-predictors @ weights))
        curvature = (predictors.T * chances * (1 - chances)) @ predictors
        weights += np.linalg.solve(curvature, predictors.T @ (is_wrong[:, 0] - chances))
    weights = weights.round(2)
    limit = np.quantile(np.array(list(words(scenes.exact)))[:, 1:] @ weights, 1 - FALSE_ALARMS)
    print(f"WORD_WEIGHTS = {tuple(weights.tolist())}\nWORD_DOUBT_LIMIT = {limit:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("speech", type=Path, help="the folder with eval/, text/ and train/noise/")
    parser.add_argument("--half", choices=HALVES, default=HALVES[1])
    parser.add_argument("--scenes", nargs="+", choices=SCENES, default=SCENES)
    parser.add_argument("--seeds", type=int, default=14, help="how many of each scene")
    parser.add_argument("--model", type=Path, help="in place of the shipped network")
    parser.add_argument("--cache", type=Path, help="a folder that keeps the network's outputs")
    parser.add_argument("--fit", action="store_true", help="fit the doubts, on the development half")
    options = parser.parse_args()
    options.half = HALVES[0] if options.fit else options.half
    speech, aligner = Speech(options.speech, options.half), Aligner(options.model, options.cache)
    seeds = range(FIRST_SEEDS[options.half], FIRST_SEEDS[options.half] + options.seeds)
    if options.fit:
        fit_word_doubts(speech, aligner, seeds)
        return
    for kind, run, figures, headers in (
        (scenes.TALKS, aligner.talk, talk_figures, TALK_HEADERS),
        (scenes.LISTS, aligner.word_list, list_figures, LIST_HEADERS),
    ):
        rows = []
        for name in (name for name in options.scenes if name in kind):
            made = (kind[name](speech, seed) for seed in seeds)
            rows.append([name, *figures([(scene, run(scene)) for scene in made])])
        print_table(f"The {options.half} half", ["", *headers], rows)


if __name__ == "__main__":
    main()
