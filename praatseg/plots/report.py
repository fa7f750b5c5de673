"""`evaluate --report`: the tables and charts of a comparison, and the worst files, in one HTML file."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

import numpy as np

from praatseg.audio.io import open_sound
from praatseg.core.files import PathLike, write_atomically
from praatseg.errors import AudioError
from praatseg.plots import tables
from praatseg.plots.charts import charts
from praatseg.plots.findings import Findings
from praatseg.plots.page import figure_html, page_html
from praatseg.plots.segmentation import Scene
from praatseg.plots.stack import Window
from praatseg.scoring.cases import Case
from praatseg.scoring.details import DEFAULT_TOLERANCE
from praatseg.scoring.measures import Scores

_LISTED, _PICTURED = 20, 5
_PICTURE_SECONDS = 8.0


def write_report(
    path: PathLike,
    cases: Sequence[Case],
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    silence: Iterable[str] | None = None,
) -> None:
    write_atomically(path, report_bytes(Findings(cases, tolerance, silence)))


def report_bytes(
    findings: Findings, sensitivities: Mapping[str, Sequence[Scores]] | None = None, notes: Sequence[str] = ()
) -> bytes:
    """`notes` are what a reader must know before trusting the ranking, so they come first."""
    best = findings.tiers[0]
    parts = [f"<p><b>{escape(note)}</b></p>" for note in notes]
    parts += [f"<p>{escape(tables.ranking_caption(findings))}</p>", tables.ranking_table(findings)]
    drawn = (
        f"<section><h2>{chart.title}</h2><p>{chart.caption}</p>{figure_html(chart.figure)}</section>"
        for chart in charts(findings, sensitivities)
    )
    parts.append(f'<div class="pair">{"".join(drawn)}</div>')
    if pairs := tables.missed_pairs_table(findings, best):
        parts.append(f"<h2>The pairs of phones that {escape(best)} misses most</h2>{pairs}")
    worst = findings.worst(best, _LISTED)
    rows = []
    for rank, (case, scores) in enumerate(worst):
        name = escape(case.name)
        rows.append(
            [f'<a href="#file-{rank}">{name}</a>' if rank < _PICTURED else name, *tables.score_cells(scores)]
        )
    parts.append(
        f"<h2>The worst files for {escape(best)}</h2>{tables.table(('File', *tables.SCORE_HEADS), rows)}"
    )
    for rank, (case, _) in enumerate(worst[:_PICTURED]):
        parts.append(f'<h3 id="file-{rank}">{escape(case.name)}</h3>{_picture(findings, case, best)}')
    return page_html("Boundaries against the reference", "\n".join(parts)).encode("utf-8", "replace")


def _picture(findings: Findings, case: Case, tier: str) -> str:
    tiers = [case.estimates[name] for name in findings.scores if name in case.estimates]
    start = min(each.start for each in (case.reference, *tiers))
    end = max(start + 0.01, *(each.end for each in (case.reference, *tiers)))
    note = ""
    if end - start > _PICTURE_SECONDS:
        details = next(details for other, details in findings.details[tier] if other is case)
        wrong = np.sort(np.concatenate([details.misses, details.insertions]))
        if len(wrong):
            following = np.searchsorted(wrong, wrong + _PICTURE_SECONDS - 0.4) - np.arange(len(wrong))
            start = float(np.clip(wrong[following.argmax()] - 0.2, start, end - _PICTURE_SECONDS))
        end = start + _PICTURE_SECONDS
        note = f"<p>The {_PICTURE_SECONDS:g} seconds with the most errors.</p>"
    sound = None
    if case.sound is not None:
        try:
            sound = open_sound(case.sound).read(start, end)
        except AudioError:
            note += "<p>Its sound could not be read.</p>"
    scene = Scene(
        sound, tiers, case.reference, {}, findings.tolerance, case.within, findings.silence, given=case.given
    )
    return note + figure_html(scene.figure(Window(start, end, start, end)))
