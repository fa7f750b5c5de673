"""Results go to standard output; progress and messages to standard error. Users' text is never markup."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence

import typer

from praatseg.batch.outcomes import BatchReport, Outcome, tally
from praatseg.core.messages import with_flags

_SKIPS_SHOWN = 5


def say(message: str) -> None:
    print(with_flags(message), file=sys.stderr, flush=True)


def examples(commands: str) -> str:
    """The end of a help page."""
    lines = [line.strip() for line in commands.strip().splitlines() if line.strip()]
    # The \b keeps the lines from being refilled.
    return "\n  ".join(["\b\nExamples:", *lines])


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], *, title: str = "", text: int = 1
) -> None:
    """The first `text` columns hold words; the others hold numbers, and are set flush right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(title=title or None, title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False)
    for index, header in enumerate(headers):
        table.add_column(header, justify="left" if index < text else "right", overflow="fold")
    for row in rows:
        table.add_row(*row)
    width = None if sys.stdout.isatty() else 160
    Console(markup=False, emoji=False, highlight=False, width=width).print(table)


@contextlib.contextmanager
def progress_bar(description: str) -> Iterator[Callable[[float], None]]:
    """Yield a function to call with the fraction done. Draws only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda fraction: None
        return
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True, markup=False, emoji=False, highlight=False)
    with Progress(console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=1.0)
        yield lambda fraction: bar.update(task, completed=fraction)


def run_batch(description: str, run: Callable[..., BatchReport]) -> BatchReport:
    """Call `run(progress=, on_outcome=)`, print what happens to each file, and exit 1 if any failed."""
    from praatseg.network.conditions import HARD_ADVICE  # it needs NumPy, which `--help` does without

    outcomes: list[Outcome] = []
    skips = hard = 0

    def show(outcome: Outcome) -> None:
        nonlocal skips, hard
        outcomes.append(outcome)
        for note in outcome.notes:
            # A whole corpus may come from one room, and its notes must not bury the others.
            if not note.endswith(HARD_ADVICE) or (hard := hard + 1) <= _SKIPS_SHOWN:
                say(f"Note: {note}")
        if outcome.status == "failed":
            say(f"Error: {outcome.message}")
        elif outcome.message and (skips := skips + 1) <= _SKIPS_SHOWN:
            say(f"Skipped: {outcome.message}")

    try:
        with progress_bar(description) as progress:
            report = run(progress=progress, on_outcome=show)
    except KeyboardInterrupt:
        say(f"Stopped: {tally(outcomes)} Run the command again to finish.")
        raise typer.Exit(130) from None
    if hard > _SKIPS_SHOWN:
        say(f"Note: {hard - _SKIPS_SHOWN} more recordings have echo, noise or clipping, {HARD_ADVICE}")
    if skips > _SKIPS_SHOWN:
        say(f"Skipped: tiers were kept in {skips - _SKIPS_SHOWN} more files.")
    print(report.summary)
    if report.failed:
        raise typer.Exit(1)
    return report
