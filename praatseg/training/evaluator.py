"""Scores a method on examples, with one analysis for any number of decisions."""

from collections.abc import Iterator, Sequence
from typing import Any

from praatseg.audio.io import open_sound
from praatseg.methods.base import Method
from praatseg.pipeline.analysis import Analysis
from praatseg.scoring.details import DEFAULT_TOLERANCE, Details, compare
from praatseg.scoring.measures import Scores, pool
from praatseg.training.dataset.examples import Example


class Evaluator:
    """`parameters` are those of the decision step. An example is analysed when it is first scored."""

    def __init__(
        self, examples: Sequence[Example], method: Method, tolerance: float = DEFAULT_TOLERANCE
    ) -> None:
        self._examples, self._method, self._tolerance = examples, method, tolerance
        self._analyses: list[Analysis] = []

    def scores(self, **parameters: Any) -> Scores:
        """Every measure, pooled."""
        compared = zip(self._examples, self._compare(parameters), strict=True)
        return pool(
            details.scores(tier=self._method.name, name=example.name) for example, details in compared
        )

    def measure(self, key: str, **parameters: Any) -> float:
        """One measure by its JSON path. Quicker than `scores`."""
        return pool(self.partial_scores(key, **parameters)).measure(key)

    def partial_scores(self, key: str, **parameters: Any) -> Iterator[Scores]:
        """Each example's scores in turn, of which only the measure `key` is counted."""
        for details in self._compare(parameters):
            if key.startswith("strict"):
                yield Scores(details.strict_counts(), self._tolerance)
            elif key.startswith("fuzzy"):
                yield Scores(details.fuzzy_counts(), self._tolerance)
            else:
                yield details.scores()

    def _compare(self, parameters: dict[str, Any]) -> Iterator[Details]:
        for index, example in enumerate(self._examples):
            if index == len(self._analyses):
                # Not through `analyse`, whose note on a hard recording could name no file here.
                self._analyses.append(Analysis(open_sound(example.audio), self._method, None))
            segmentation = self._analyses[index].decide(curves=False, **parameters)
            # Only a tier with labels can have silences to merge, and bare times are quicker.
            estimate = segmentation.to_tier() if any(segmentation.labels) else segmentation.boundaries
            yield compare(example.reference, estimate, self._tolerance)
