"""The vowel plot: F2 and F1 with both axes reversed, means and ellipses, and a panel for each speaker."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from praatseg.errors import UsageError
from praatseg.plots.page import figure_html
from praatseg.plots.style import GRID, MUTED, SERIES, base_layout, escape_text

Row = Mapping[str, Any]

#: What each token carries as its `customdata`, in this order.
TOKEN_FIELDS = ("file", "tier", "start", "end", "ceiling")
#: An ellipse holds this share of a normal distribution's tokens.
_COVERAGE = 0.68
_LEAST_FOR_ELLIPSE = 4
_PANELS_ACROSS = 3
#: Pixels: the height of a panel, by the number across; and the room between two rows of panels.
_HEIGHTS, _GAP = {1: 600, 2: 440, 3: 330}, 80
_MARGIN = {"l": 70, "r": 20, "t": 40, "b": 55}
PLOT_CAPTION = (
    "Each dot is a vowel at its midpoint, and each cross an outlier. A label stands at its vowel's mean, in "
    f"an ellipse round {_COVERAGE:.0%} of the tokens; both leave the outliers out. Click a vowel in the "
    "legend to hide it."
)


def vowel_figure(rows: Sequence[Row], *, normalised: bool = False) -> go.Figure:
    """The plot of a table's rows, each with `tier` too. Normalised, all speakers share one panel."""
    first, second = ("f1_norm", "f2_norm") if normalised else ("f1_50", "f2_50")
    panels: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        if row.get(first) is not None and row.get(second) is not None:
            panels["" if normalised else str(row.get("speaker") or "")][row["vowel"]].append(row)
    if not panels:
        raise UsageError("The table has no measured vowels to plot. Measure with `vowels=True`.")
    colours = _colours(panels, first, second)
    across = 2 if len(panels) == 4 else min(len(panels), _PANELS_ACROSS)
    down = math.ceil(len(panels) / across)
    height = down * _HEIGHTS[across] + (down - 1) * _GAP
    layout = base_layout(height + _MARGIN["t"] + _MARGIN["b"])
    layout |= {
        "margin": _MARGIN,
        "hovermode": "closest",
        "annotations": [],
        "legend": {"tracegroupgap": 0, "font": {"size": 16}},
    }
    unit = "Lobanov" if normalised else "Hz"
    traces: list[dict[str, Any]] = []
    for number, speaker in enumerate(sorted(panels)):
        suffix = str(number + 1) if number else ""
        left, top = number % across / across, 1 - number // across * (_HEIGHTS[across] + _GAP) / height
        right = left + 1 / across - (0.06 if across > 1 else 0)
        bottom = max(top - _HEIGHTS[across] / height, 0)
        layout[f"xaxis{suffix}"] = _axis(f"F2 ({unit})", (left, right), f"y{suffix}")
        layout[f"yaxis{suffix}"] = _axis("" if left else f"F1 ({unit})", (bottom, top), f"x{suffix}")
        if speaker:
            layout["annotations"].append(
                {"text": f"<b>{escape_text(speaker, 40)}</b>", "x": (left + right) / 2, "y": top}
                | {
                    "xref": "paper",
                    "yref": "paper",
                    "xanchor": "center",
                    "yanchor": "bottom",
                    "showarrow": False,
                    "yshift": 8,
                }
            )
        for vowel, tokens in panels[speaker].items():
            place = {"type": "scatter", "xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "legendgroup": vowel}
            drawn = _vowel_traces(vowel, tokens, colours[vowel], first, second)
            traces += [trace | place | {"showlegend": False} for trace in drawn]
    # The means come last, so that no token hides them.
    traces.sort(key=lambda trace: trace["mode"] == "text")
    traces += [
        {
            "type": "scatter",
            "x": [None],
            "y": [None],
            "mode": "markers",
            "marker": {"color": colour, "size": 9},
        }
        | {"name": escape_text(vowel, 12), "legendgroup": vowel, "showlegend": True}
        for vowel, colour in colours.items()
    ]
    return go.Figure(traces, layout, _validate=False)


def vowel_section(rows: Sequence[Row]) -> str:
    """For the body of a page: each speaker's plot and, for several, the normalised plot of them all."""
    body = f"<p>{PLOT_CAPTION}</p>{figure_html(vowel_figure(rows))}"
    if len({row.get("speaker") for row in rows if row.get("f1_norm") is not None}) > 1:
        body += f"<h2>All speakers, normalised</h2>{figure_html(vowel_figure(rows, normalised=True))}"
    return body


def _colours(panels: Mapping[str, Mapping[str, list[Row]]], first: str, second: str) -> dict[str, str]:
    """Colours go round the vowel space from close front to close back, so that neighbours differ."""
    places: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for panel in panels.values():
        for vowel, tokens in panel.items():
            places[vowel] += [(row[first], row[second]) for row in tokens]
    means = np.array([np.median(points, axis=0) for points in places.values()])
    low, front = ((means - means.mean(axis=0)) / (means.std(axis=0) + 1e-9)).T
    order = np.argsort(np.arctan2(-front, low))
    return {list(places)[index]: SERIES[rank % len(SERIES)] for rank, index in enumerate(order)}


def _axis(title: str, domain: tuple[float, float], anchor: str) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 6},
        "domain": list(domain),
        "anchor": anchor,
        "autorange": "reversed",
        "gridcolor": GRID,
        "zeroline": False,
        "showline": True,
        "mirror": True,
        "linecolor": MUTED,
    }


def _vowel_traces(
    vowel: str, tokens: Sequence[Row], colour: str, first: str, second: str
) -> list[dict[str, Any]]:
    traces: list[dict[str, Any]] = [
        {
            "mode": "markers",
            "x": [row[second] for row in tokens],
            "y": [row[first] for row in tokens],
            "marker": {
                "color": colour,
                "opacity": 0.6,
                "size": [8 if row["outlier"] else 6 for row in tokens],
                "symbol": ["x" if row["outlier"] else "circle" for row in tokens],
                "line": {"width": 0},
            },
            "customdata": [[row[field] for field in TOKEN_FIELDS] for row in tokens],
            "hovertext": [_describe(row) for row in tokens],
            "hoverinfo": "text",
        }
    ]
    usual = np.array([(row[second], row[first]) for row in tokens if not row["outlier"]])
    if len(usual) >= _LEAST_FOR_ELLIPSE:
        x, y = _ellipse(usual).round(3).tolist()
        traces.append(
            {"mode": "lines", "x": x, "y": y, "line": {"color": colour, "width": 1.5}, "hoverinfo": "skip"}
        )
    if len(usual):
        x, y = usual.mean(axis=0).tolist()
        font = {"color": colour, "size": 19, "weight": "bold"}
        label = {"text": [escape_text(vowel, 12)], "textfont": font, "hoverinfo": "skip"}
        traces.append({"mode": "text", "x": [x], "y": [y], **label})
    return traces


def _ellipse(points: np.ndarray) -> np.ndarray:
    variances, directions = np.linalg.eigh(np.cov(points.T))
    radii = np.sqrt(-2 * math.log(1 - _COVERAGE) * variances.clip(0))
    angles = np.linspace(0, 2 * np.pi, 49)
    return points.mean(axis=0)[:, None] + (directions * radii) @ [np.cos(angles), np.sin(angles)]


def _describe(row: Row) -> str:
    word = next(
        (row[column] for column in row if column.casefold().endswith(("word", "words")) and row[column]), ""
    )
    lines = [
        f"<b>{escape_text(row['label'], 12)}</b>" + (f" in {escape_text(str(word), 30)}" if word else ""),
        f"F1 {row['f1_50']:.0f} Hz, F2 {row['f2_50']:.0f} Hz" + (" (outlier)" if row["outlier"] else ""),
        f"{escape_text(row['file'], 50)} at {row['start']:.2f} s",
    ]
    return "<br>".join(lines)
