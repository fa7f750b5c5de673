"""Phone boundaries in any language, from the sound alone or from a transcription, as Praat TextGrid tiers.

The names in `__all__` are the public interface. Every module below this one is internal.
"""

import importlib
import os
from typing import TYPE_CHECKING, Any

from praatseg.errors import AudioError, LabelError, ModelError, PraatsegError, PraatsegWarning, UsageError

if TYPE_CHECKING:
    from praatseg.alignment.tiers import AlignedTiers
    from praatseg.api.align import align, align_folder
    from praatseg.api.convert import Conversion, convert
    from praatseg.api.cut import CutReport, cut
    from praatseg.api.evaluate import evaluate
    from praatseg.api.measure import Measurements, measure
    from praatseg.api.pronunciations import Pronunciations, pronunciations
    from praatseg.api.segment import segment_folder
    from praatseg.api.train import Training, train
    from praatseg.api.tune import Tuning, tune
    from praatseg.api.vot import vot
    from praatseg.batch.outcomes import BatchReport, Outcome
    from praatseg.core.tiers import Interval, IntervalTier, Point, PointTier, TextGrid
    from praatseg.demo import demo_files
    from praatseg.labels.io import read_labels, write_labels
    from praatseg.pipeline.analysis import Analysis, analyse, segment
    from praatseg.pipeline.result import Segmentation
    from praatseg.scoring.measures import Scores

# Nothing leaves the user's machine. ONNX Runtime reads this when it is imported, and else reports usage.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

__version__ = "0.1.0"
__all__ = [
    "AlignedTiers",
    "Analysis",
    "AudioError",
    "BatchReport",
    "Conversion",
    "CutReport",
    "Interval",
    "IntervalTier",
    "LabelError",
    "Measurements",
    "ModelError",
    "Outcome",
    "Point",
    "PointTier",
    "PraatsegError",
    "PraatsegWarning",
    "Pronunciations",
    "Scores",
    "Segmentation",
    "TextGrid",
    "Training",
    "Tuning",
    "UsageError",
    "align",
    "align_folder",
    "analyse",
    "convert",
    "cut",
    "demo_files",
    "evaluate",
    "measure",
    "pronunciations",
    "read_labels",
    "segment",
    "segment_folder",
    "train",
    "tune",
    "vot",
    "write_labels",
]

# Imported at first use, so that the command line starts without NumPy.
_HOMES = {
    "api.align": ("align", "align_folder"),
    "alignment.tiers": ("AlignedTiers",),
    "api.convert": ("Conversion", "convert"),
    "api.cut": ("CutReport", "cut"),
    "api.evaluate": ("evaluate",),
    "api.measure": ("Measurements", "measure"),
    "api.pronunciations": ("Pronunciations", "pronunciations"),
    "api.segment": ("segment_folder",),
    "api.train": ("Training", "train"),
    "api.tune": ("Tuning", "tune"),
    "api.vot": ("vot",),
    "core.tiers": ("Interval", "IntervalTier", "Point", "PointTier", "TextGrid"),
    "batch.outcomes": ("BatchReport", "Outcome"),
    "demo": ("demo_files",),
    "labels.io": ("read_labels", "write_labels"),
    "pipeline.analysis": ("Analysis", "analyse", "segment"),
    "pipeline.result": ("Segmentation",),
    "scoring.measures": ("Scores",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module 'praatseg' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
