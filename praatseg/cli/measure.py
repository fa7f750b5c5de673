"""`praatseg measure`: one table of the labelled intervals of a corpus."""

import codecs
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from praatseg.api.measure import SPEAKER_SOURCES, Option, measure, with_options
from praatseg.cli.options import Channel, Encoding, Jobs
from praatseg.cli.output import progress_bar, say
from praatseg.core.messages import explain_os_error
from praatseg.errors import PraatsegError

EXAMPLES = """
praatseg measure recordings -o phones.csv
praatseg measure recordings --tier "aligned words" -o words.xlsx
praatseg measure recordings --vowels --speaker-from folder -o vowels.csv --plot vowels.html
"""


def command(
    inputs: Annotated[
        list[Path],
        typer.Argument(help="Label files, sounds or folders: the recordings, their output, or both."),
    ],
    tier: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A tier to measure; by default all speakers' phones. Repeatable."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE.csv", help="A .csv, .tsv or .xlsx file; else CSV is printed."
        ),
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace the file even if it is not ours, or was changed.")
    ] = False,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="Plot the vowels, or with --vot the stops, in a web page."),
    ] = None,
    speaker_from: Annotated[
        str | None,
        typer.Option(
            metavar="|".join(SPEAKER_SOURCES),
            help=f"Name each recording's speaker after {', or '.join(SPEAKER_SOURCES.values())}.",
        ),
    ] = None,
    speaker_info: Annotated[
        Path | None,
        typer.Option(metavar="TABLE", help="Add the columns of a table that has a column 'speaker'."),
    ] = None,
    channel: Channel = None,
    encoding: Encoding = None,
    jobs: Jobs = None,
    **options: Any,
) -> None:
    """Make one table of the labelled intervals in all files, with durations and neighbours."""
    with progress_bar("Measuring") as progress:
        table = measure(
            inputs,
            tier=tier,
            output=output,
            overwrite=overwrite,
            plot=plot,
            speaker_from=speaker_from,
            speaker_info=speaker_info,
            channel=channel,
            encoding=encoding,
            jobs=jobs,
            progress=progress,
            **options,
        )
    if output is None:
        _print_whole(table.to_csv().removeprefix(codecs.BOM_UTF8))
    written = " and ".join(str(path) for path in (output, plot) if path)
    say(table.summary + (f" Wrote {written}" if written else ""))
    if table.problems:
        raise typer.Exit(1)


def _flag(option: Option) -> object:
    name = "--" + option.name.replace("_", "-")
    if isinstance(option.default, bool):
        return Annotated[bool, typer.Option(name, help=option.help)]
    # `measure` reads the text, as it does for the other front ends.
    values = "|".join(filter(None, (option.unit.upper(), *option.choices)))
    shown = f"{option.default:g}" if isinstance(option.default, float) else str(option.default)
    text = f"{option.help}  [default: {shown}]" if shown else option.help
    return Annotated[str, typer.Option(name, metavar=values or "TEXT", help=text, show_default=False)]


with_options(command, _flag)


def _print_whole(content: bytes) -> None:
    """An unbuffered stream may take only a part, and says so only by the count that it returns."""
    sys.stdout.flush()
    # A buffer would keep what it failed to write, and fail again when Python exits.
    stream = getattr(sys.stdout.buffer, "raw", sys.stdout.buffer)
    rest = memoryview(content)
    try:
        while rest:
            rest = rest[stream.write(rest) or 0 :]
        stream.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = explain_os_error(error)
        raise PraatsegError(f"Standard output: the table could not be written in full: {cause}") from error
