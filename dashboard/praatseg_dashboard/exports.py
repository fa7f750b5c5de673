"""What is downloaded: label files, a review's results, and a comparison's."""

import io
import json
import math
import zipfile
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from praatseg.api.measure import measure
from praatseg.api.train import TRAINABLE
from praatseg.core.messages import collect_warnings
from praatseg.core.namesakes import folded, sound_beside
from praatseg.core.tiers import TextGrid
from praatseg.errors import PraatsegError
from praatseg.labels.io import render_labels
from praatseg.labels.merge import add_tiers
from praatseg.labels.text.cells import escape_cell
from praatseg.methods.presets import preset_text
from praatseg.pipeline.result import Segmentation
from praatseg.plots.report import report_bytes
from praatseg.review.edits import conflict_copies
from praatseg_dashboard.comparison import Scored
from praatseg_dashboard.uploads import as_uploaded
from praatseg_dashboard.workspace import Workspace

#: Bytes. A download is built in memory, so larger uploads are left out of it.
MAX_SOUND = 500 << 20


def with_results(
    users: TextGrid | None, results: Sequence[Segmentation], *, points: bool = False
) -> TextGrid:
    """A tier of the user's may hold corrections, so a new one of its name is numbered."""
    tiers = [tier for result in results for tier in result.to_textgrid(points=points).tiers]
    return add_tiers(users, tiers, clash="rename").grid


def review_table(space: Workspace, *, acoustics: bool = False, notes: list[str] | None = None) -> bytes:
    """The measurements of the tiers under review, as CSV. `notes` gains what there is to say of them."""
    files = [recording.review.refreshed() for recording in space.library.recordings.values()]
    tiers = {file.tier for file in files if file.tier}
    tier = tiers.pop() if len(tiers) == 1 else None
    inputs = space.library.inputs or [files[0].sound.parent]
    with collect_warnings() as warned:
        table = measure(
            inputs,
            tier=tier,
            acoustics=acoustics,
            channel=space.channel,
            search_nearby=bool(space.library.inputs),
        )
    if notes is not None:
        notes += warned
    return table.to_csv()


def review_archive(space: Workspace, *, acoustics: bool = False) -> bytes:
    """The TextGrids, their table, the models in use, and the sounds if they were uploaded."""
    contents: dict[str, Path] = {}
    sounds: dict[str, Path] = {}
    for recording in space.library.recordings.values():
        if textgrid := recording.review.textgrid:
            for path in (textgrid, *conflict_copies(textgrid)):
                contents[f"recordings/{recording.relative.with_name(path.name).as_posix()}"] = path
        if not space.library.inputs:
            sound = sound_beside(textgrid or recording.sound) or recording.sound
            sounds[f"recordings/{sound.name}"] = sound
    notes = []
    if sum(path.stat().st_size for path in sounds.values()) > MAX_SOUND:
        sounds = {}
        notes.append(f"The sounds are left out, being over {MAX_SOUND >> 20} MB.")
    models = (getattr(space.method(name), "model", None) for name in TRAINABLE)
    contents |= {Path(model).name: Path(model) for model in models if model}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as files:
        for name, path in (contents | sounds).items():
            files.write(path, name, zipfile.ZIP_STORED if name in sounds else None)
        try:
            files.writestr("measurements.csv", review_table(space, acoustics=acoustics, notes=notes))
        except PraatsegError as error:
            notes.append(f"There is no table. {error}")
        if notes:
            text = "".join(f"{as_uploaded(note, space.store)}\n" for note in notes)
            files.writestr("notes.txt", text.encode(errors="replace"))
    return packed.getvalue()


def comparison_archive(scored: Scored) -> bytes:
    findings, comparison = scored.findings, scored.comparison
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as files, collect_warnings():
        files.writestr("report.html", report_bytes(findings, scored.sensitivities))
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
