"""The tables of a comparison, as HTML. Users' text is escaped here and nowhere later."""

from collections.abc import Iterable, Sequence
from html import escape

from praatseg.core.messages import listed
from praatseg.plots.charts import pair_text
from praatseg.plots.findings import Findings
from praatseg.plots.style import GRID
from praatseg.scoring.cases import CHANCE
from praatseg.scoring.measures import Scores
from praatseg.scoring.summary import Contrast

TABLE_STYLE = f"""
.scores {{ border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; font-size: .95rem; }}
.scores th, .scores td {{ padding: .3rem .6rem; text-align: right; border-bottom: 1px solid {GRID}; }}
.scores th {{ font-weight: 600; font-size: .85rem; opacity: .75; vertical-align: bottom; }}
.scores :is(th, td):first-child {{
  text-align: left; white-space: pre-wrap; overflow-wrap: anywhere; min-width: 7em;
}}
.scores small {{ opacity: .7; }}
"""
SCORE_HEADS = ("R-value", "Precision", "Recall", "F1", "Over-segmentation", "Fuzzy F")
ALL_SCORE_HEADS = (*SCORE_HEADS[:-1], "Fuzzy precision", "Fuzzy recall", SCORE_HEADS[-1])
_SIGNIFICANT = 0.05


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """`heads` are text. Cells are HTML, and may bring their own `<td>`."""
    head = "".join(f"<th>{escape(text)}</th>" for text in heads)
    body = "".join(
        f"<tr>{''.join(cell if cell.startswith('<td') else f'<td>{cell}</td>' for cell in row)}</tr>"
        for row in rows
    )
    return f'<table class="scores"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def tier_cell(name: str) -> str:
    return escape(name) + " <small>(chance)</small>" * (name == CHANCE)


def score_cells(scores: Scores, *, fuzzy_parts: bool = False) -> list[str]:
    """Under `SCORE_HEADS`, or with `fuzzy_parts` under `ALL_SCORE_HEADS`."""
    strict, fuzzy = scores.strict, scores.fuzzy
    shares = [f"{value:.3f}" for value in (strict.precision, strict.recall, strict.f1)]
    return [
        f"<b>{strict.r_value:.3f}</b>",
        *shares,
        f"{strict.over_segmentation:+.0%}".replace("-", "−"),
        *(f"{value:.3f}" for value in (fuzzy.precision, fuzzy.recall) if fuzzy_parts),
        f"{fuzzy.f1:.3f}",
    ]


def ranking_table(findings: Findings) -> str:
    rows = []
    for name, scores in findings.scores.items():
        headline, *others = score_cells(scores)
        interval = findings.summary.intervals[name].get("strict.r_value")
        sureness = "–" if interval is None else "{:.3f} to {:.3f}".format(*interval)
        found = findings.against_best.get(name)
        rows.append([tier_cell(name), headline, sureness, *others, *_tests(found)])
    heads = ("Method", SCORE_HEADS[0], "95 % interval", *SCORE_HEADS[1:], "Behind the best", "Binomial test")
    return table(heads, rows)


def ranking_caption(findings: Findings) -> str:
    best = next(iter(findings.scores.values()))
    files = f"{best.files} file{'s' * (best.files != 1)}"
    text = f"{files}, {best.counts.references} reference boundaries "
    tiers = listed(dict.fromkeys(case.reference.name for case in findings.cases), quote=True)
    text += f"on tier {tiers}, "
    text += f"hits within {1000 * findings.tolerance:g} ms. "
    if best.files < 2:
        text += "Intervals and p-values need two files or more. "
    else:
        text += f"Intervals and p-values come from a bootstrap over files; * marks p under {_SIGNIFICANT}. "
    return text + "The binomial test gives the probability that the best method has the higher recall."


def _tests(found: Contrast | None) -> list[str]:
    if found is None:
        return ["–", "–"]
    lead = f"{found.difference:.3f}"
    if found.bootstrap is not None:
        p_value = found.bootstrap.p_value
        size = "&lt; 0.001" if p_value < 0.001 else f"= {p_value:.3f}"
        lead += f" <small>p {size}</small>" + " *" * (p_value < _SIGNIFICANT)
    return [lead, f"{found.binomial.recall:.3f}"]


def missed_pairs_table(findings: Findings, tier: str, count: int = 10) -> str:
    """The pairs that `tier` misses most, and how the others do there. Blank if no labelled pair is missed."""
    names = [tier, *(name for name in findings.tiers if name != tier)]
    rows = []
    for pair in findings.most_missed(tier, count):
        cells = [escape(pair_text(pair))]
        for name in names:
            missed, seen = (counts[pair] for counts in findings.pairs[name])
            shade = f"rgba(168,65,143,{0.35 * missed / max(1, seen):.2f})"
            cells.append(f'<td style="background:{shade}">{missed} <small>of {seen}</small></td>')
        rows.append(cells)
    return table(("Phones", *names), rows) if rows else ""
