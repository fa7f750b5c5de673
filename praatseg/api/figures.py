"""The figures and tables that the reports and the dashboard share."""

from praatseg.plots import tables
from praatseg.plots.charts import Chart, charts
from praatseg.plots.findings import Findings
from praatseg.plots.page import THEME_SCRIPT
from praatseg.plots.segmentation import LONGEST_SOUND, Scene, kinds_tiers, shown_curves
from praatseg.plots.sound import column_extremes, listening_gain, slice_audio, wav_bytes
from praatseg.plots.stack import Window
from praatseg.plots.style import CONFIG, DARK

__all__ = [
    "CONFIG",
    "DARK",
    "LONGEST_SOUND",
    "THEME_SCRIPT",
    "Chart",
    "Findings",
    "Scene",
    "Window",
    "charts",
    "column_extremes",
    "kinds_tiers",
    "listening_gain",
    "shown_curves",
    "slice_audio",
    "tables",
    "wav_bytes",
]
