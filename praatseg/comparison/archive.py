"""A comparison as one ZIP file: the report, every score and boundary, the settings and the TextGrids."""

import io
import json
import math
import zipfile
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from praatseg.comparison.running import Scored
from praatseg.core.messages import collect_warnings
from praatseg.core.namesakes import folded
from praatseg.labels.io import render_labels
from praatseg.labels.merge import add_tiers
from praatseg.labels.text.cells import escape_cell
from praatseg.methods.presets import preset_text
from praatseg.plots.report import report_bytes


def comparison_archive(scored: Scored, notes: Sequence[str] = ()) -> bytes:
    """`notes` head the report."""
    findings, comparison = scored.findings, scored.comparison
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as files, collect_warnings():
        files.writestr("report.html", report_bytes(findings, scored.sensitivities, notes))
        scores = [findings.summary.to_dict(name, per_file=True) for name in findings.summary.tiers]
        files.writestr("scores.json", json.dumps(scores, indent=2))
        files.writestr("files.csv", _table(_file_rows(scored)))
        files.writestr("boundaries.csv", _table(_boundary_rows(scored)))
        for method in comparison.methods:
            files.writestr(f"settings/{method.name}.toml", preset_text(method))
            if model := getattr(method, "model", None):
                files.write(model, f"settings/{method.name}.model")
        used: Counter[str] = Counter()
        for entry in comparison.entries:
            stem = entry.relative.with_suffix("").as_posix()
            used[folded(stem)] += 1
            stem += f" ({used[folded(stem)]})" * (used[folded(stem)] > 1)
            grid = add_tiers(entry.users, entry.case.estimates.values(), clash="rename").grid
            content = render_labels(grid, "textgrid", name=Path(stem).name)
            files.writestr(f"textgrids/{stem}.TextGrid", content)
    return packed.getvalue()


def _file_rows(scored: Scored) -> Iterable[Sequence[object]]:
    measures = ["strict.r_value", "strict.precision", "strict.recall", "strict.f1"]
    measures += ["fuzzy.precision", "fuzzy.recall", "fuzzy.f1"]
    yield ("method", "file", "references", "estimates", "hits", *measures)
    for name, pooled in scored.findings.scores.items():
        for one in pooled.per_file:
            yield (name, one.name, *one.counts[:3], *(one.measure(key) for key in measures))


def _boundary_rows(scored: Scored) -> Iterable[Sequence[object]]:
    yield ("method", "file", "time", "before", "after", "hit", "error", "fuzzy_grade")
    for name, graded in scored.findings.boundaries.items():
        for one in graded:
            yield (name, one.file, one.time, *one.phones, int(one.hit), one.error, one.grade)


def _table(rows: Iterable[Sequence[object]]) -> bytes:
    text = "".join(",".join(map(_cell, row)) + "\r\n" for row in rows)
    # Without the mark, Excel reads IPA in the system's code page.
    return text.encode("utf-8-sig", "replace")


def _cell(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else str(round(value, 6))
    return escape_cell(value) if isinstance(value, str) else str(value)
