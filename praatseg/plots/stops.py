"""The plot of voice onset times: a row of dots for each stop, and a colour for each speaker."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from statistics import median
from typing import Any

import plotly.graph_objects as go

from praatseg.errors import UsageError
from praatseg.plots.page import figure_html
from praatseg.plots.style import GRID, MUTED, SERIES, base_layout, escape_text
from praatseg.plots.vowels import TOKEN_FIELDS, Row

VOT_CAPTION = "Each dot is a stop, and each bar a speaker's median. Stops left of zero are prevoiced."
#: The share of a row's height that its dots spread over.
_SPREAD = 0.7
#: Steps of the golden ratio scatter dots evenly, and alike on every run.
_SCATTER = 0.618


def vot_figure(rows: Sequence[Row]) -> go.Figure:
    """The plot of a table's rows, each with `tier` too. The stop with the shortest median comes first."""
    by_label, by_speaker = defaultdict(list), defaultdict(lambda: defaultdict(list))  # type: ignore[var-annotated]
    for row in rows:
        if row.get("vot") is not None:
            by_label[row["label"]].append(row["vot"])
            by_speaker[str(row.get("speaker") or "")][row["label"]].append(row)
    if not by_label:
        raise UsageError("The table has no voice onset times to plot. Measure with `vot=True`.")
    labels = sorted(by_label, key=lambda label: median(by_label[label]))
    lane = _SPREAD / len(by_speaker)
    traces: list[dict[str, Any]] = []
    for number, speaker in enumerate(sorted(by_speaker)):
        places = {label: index + (number + 0.5) * lane - _SPREAD / 2 for index, label in enumerate(labels)}
        tokens = [row for own in by_speaker[speaker].values() for row in own]
        colour = SERIES[number % len(SERIES)]
        shared = {"type": "scatter", "mode": "markers", "legendgroup": speaker}
        dots = {
            "x": [round(1000 * row["vot"], 3) for row in tokens],
            "y": [
                places[row["label"]] + (n * _SCATTER % 1 - 0.5) * lane * 0.7 for n, row in enumerate(tokens)
            ],
            "marker": {"color": colour, "size": 8, "opacity": 0.6},
            "customdata": [[row.get(field) for field in TOKEN_FIELDS] for row in tokens],
            "hovertext": [_describe(row) for row in tokens],
            "hoverinfo": "text",
            "name": escape_text(speaker, 30),
            "showlegend": len(by_speaker) > 1,
        }
        medians = {
            "x": [1000 * median(row["vot"] for row in own) for own in by_speaker[speaker].values()],
            "y": [places[label] for label in by_speaker[speaker]],
            "marker": {
                "symbol": "line-ns",
                "size": max(24 / len(by_speaker), 14),
                "line": {"color": colour, "width": 3},
            },
            "hoverinfo": "skip",
            "showlegend": False,
        }
        traces += [shared | dots, shared | medians]
    layout = base_layout(100 + len(labels) * min(40 + 15 * len(by_speaker), 140))
    layout |= {
        "margin": {"l": 60, "r": 20, "t": 30, "b": 55},
        "hovermode": "closest",
        "xaxis": {
            "title": {"text": "Voice onset time (ms)"},
            "gridcolor": GRID,
            "showgrid": True,
            "zeroline": True,
            "zerolinecolor": MUTED,
            "rangemode": "tozero",
        },
        "yaxis": {
            "tickvals": list(range(len(labels))),
            "ticktext": [escape_text(label, 12) for label in labels],
            "tickfont": {"size": 18},
            "range": [len(labels) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
            "minor": {"tick0": 0.5, "dtick": 1, "showgrid": True, "gridcolor": GRID},
        },
    }
    return go.Figure(traces, layout, _validate=False)


def vot_section(rows: Sequence[Row]) -> str:
    """The plot and its caption, for the body of a page."""
    return f"<p>{VOT_CAPTION}</p>{figure_html(vot_figure(rows))}"


def _describe(row: Row) -> str:
    place = f"{escape_text(row['file'], 50)} at {row['start']:.2f} s"
    return f"<b>{escape_text(row['label'], 12)}</b> {1000 * row['vot']:.0f} ms<br>{place}"
