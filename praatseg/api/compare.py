"""Scoring tiers and methods against a user's own labels, for the front ends that show more than a score."""

from praatseg.comparison.archive import comparison_archive
from praatseg.comparison.one_sound import scene_scores
from praatseg.comparison.reference import ReferenceChoice
from praatseg.comparison.running import Comparison, ComparisonPlan, Scored, run_comparison
from praatseg.comparison.verdicts import TrainingReport, flattery, headline_gains, verdict_for
from praatseg.corpus.references import LabelledSound
from praatseg.labels.select import SILENCE_LABELS
from praatseg.scoring.cases import warn_if_partly_labelled

__all__ = [
    "SILENCE_LABELS",
    "Comparison",
    "ComparisonPlan",
    "LabelledSound",
    "ReferenceChoice",
    "Scored",
    "TrainingReport",
    "comparison_archive",
    "flattery",
    "headline_gains",
    "run_comparison",
    "scene_scores",
    "verdict_for",
    "warn_if_partly_labelled",
]
