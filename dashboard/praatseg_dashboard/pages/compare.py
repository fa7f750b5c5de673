"""Compare: which method suits these recordings, how sure that is, and where it fails."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

import streamlit as st

from praatseg.api.compare import (
    Comparison,
    ComparisonPlan,
    Scored,
    comparison_archive,
    run_comparison,
    warn_if_partly_labelled,
)
from praatseg.api.evaluate import CHANCE
from praatseg.api.figures import CONFIG, Chart, Findings, charts, tables
from praatseg.api.review import Progress
from praatseg.core.messages import Message, as_warnings
from praatseg_dashboard.state.background import BackgroundTask
from praatseg_dashboard.state.session import workspace
from praatseg_dashboard.state.uploads import as_uploaded
from praatseg_dashboard.state.workspace import Workspace
from praatseg_dashboard.widgets import common, notices, snippets

_WORST = 8


def show() -> None:
    space = workspace()
    recordings = space.library.labelled
    aside = f"on {common.count(len(recordings), 'labelled recording')}"
    if space.library.is_demo:
        aside = f"on the demo alone; upload many files{' or open a folder' * space.local} in the sidebar"
    notices.heading("Compare methods", aside, level=1)
    if not recordings:
        text = "Comparing needs phone labels. Check some files under Review, or add your own label files."
        notices.show(Message("info", text))
        return
    if not common.can_score(space):
        return
    with st.container(horizontal=True, gap="medium", vertical_alignment="center"):
        with st.container():
            space.compared = common.method_choice(space, space.compared, "compared", without=CHANCE)
        with st.container(width=130):
            common.tolerance(space)
        start = st.button(
            "Compare",
            type="primary",
            icon=":material/play_arrow:",
            disabled=common.is_running(space.comparing) or not space.compared,
        )
    methods = tuple(space.method(name) for name in space.compared)
    plan = ComparisonPlan(methods, space.reference, space.channel, tuple(one.stamp() for one in recordings))
    if start or (space.library.is_demo and space.comparing is None and methods):
        space.comparing = BackgroundTask(
            lambda progress, messages: _compare(space, plan, progress, messages),
            doing="Comparing",
        )
        st.rerun()
    job = space.comparing
    if job is None:
        notices.show(Message("info", "Choose the methods, then press Compare."))
    elif job.running:
        common.progress(job)
    elif job.result is None:
        notices.show(*job.messages)
    else:
        with st.container(key="notes-compare"):
            if job.result.plan != plan:
                text = "The files or the settings have changed since these results. Press Compare again."
                notices.show(Message("warning", text))
            notices.show(*job.messages)
        _results(space, job.result, job.messages)


def _compare(
    space: Workspace, plan: ComparisonPlan, progress: Progress, messages: list[Message]
) -> Comparison:
    """The warnings belong to the results, so they stay with them whatever is chosen afterwards."""
    comparison = run_comparison(plan, list(space.library.recordings.values()), progress, messages)
    sounds = [Path(entry.case.sound) for entry in comparison.entries if entry.case.sound]
    messages[:0] = as_warnings(space.flattery(plan.methods, sounds))
    return comparison


def _results(space: Workspace, comparison: Comparison, messages: Sequence[Message]) -> None:
    with st.spinner("Scoring"):
        scored, ranking, drawn = space.cache.get(
            (comparison, space.tolerance), lambda: _scored(comparison, space.tolerance)
        )
    findings, changes = scored.findings, snippets.changes(comparison.methods)
    notes = [*(as_uploaded(message.text, space.store) for message in messages), *changes]
    with st.container(), notices.guarded():
        notices.table(ranking)
        notices.remark(" ".join([tables.ranking_caption(findings), *changes]))
        if comparison.plan.reference.within is None:
            warn_if_partly_labelled(findings.scores.values())
    for first in (0, 2):
        for column, chart in zip(st.columns(2, gap="medium"), drawn[first : first + 2], strict=True):
            with column, st.container(gap=None):
                notices.heading(chart.title)
                notices.remark(chart.caption)
                st.plotly_chart(chart.figure, config=CONFIG, key=chart.title)
    _failures(space, findings)
    notices.heading("Download", "a report that works offline, every score and boundary, and the TextGrids")
    st.download_button(
        "Download all results",
        lambda: comparison_archive(scored, notes),
        "praatseg-comparison.zip",
        "application/zip",
        on_click="ignore",
        type="primary",
        icon=":material/download:",
    )


def _scored(comparison: Comparison, tolerance: float) -> tuple[Scored, str, list[Chart]]:
    scored = Scored(comparison, tolerance)
    drawn = charts(scored.findings, scored.sensitivities)
    themed = [chart._replace(figure=common.in_page_colours(chart.figure)) for chart in drawn]
    return scored, tables.ranking_table(scored.findings), themed


def _failures(space: Workspace, findings: Findings) -> None:
    notices.heading("Where a method fails")
    tier = st.segmented_control(
        "Method", findings.tiers, default=findings.tiers[0], required=True, label_visibility="collapsed"
    )
    # The table has a column for each method, so it needs the whole width.
    notices.remark(f"The pairs of phones that {tier} misses most, and how often.")
    with st.container(key="pairs"):
        if pairs := tables.missed_pairs_table(findings, tier, _WORST):
            notices.table(pairs)
        else:
            notices.show(Message("info", "It misses no boundary between labelled phones."))
    with st.container(width=560):
        notices.remark("Its worst files, with their R-values.")
        with st.container(key="worst"):
            for rank, (case, scores) in enumerate(findings.worst(tier, _WORST)):
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    notices.markup(
                        f'<div class="file-row"><span class="typed">{escape(case.name)}</span>'
                        f"<b>{scores.strict.r_value:.3f}</b></div>"
                    )
                    st.button(
                        "Show",
                        key=f"show {rank}",
                        disabled=case.name not in space.library.recordings,
                        on_click=_open_picture,
                        args=(space, case.name, list(case.estimates)),
                    )


def _open_picture(space: Workspace, name: str, methods: list[str]) -> None:
    space.shown = methods
    space.choose(space.library.recordings.get(name))
    common.go_to("Segment")
