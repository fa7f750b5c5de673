"""`praatseg cut`: a sound and a TextGrid for each labelled interval."""

from pathlib import Path
from typing import Annotated

import typer

from praatseg.cli.options import Channel, Encoding
from praatseg.cli.output import run_batch

EXAMPLES = """
praatseg cut recordings --tier "aligned words" --margin 0.05 -o clips
praatseg cut interview.wav --tier Ann -o turns
"""


def command(
    inputs: Annotated[
        list[Path],
        typer.Argument(help="Sounds, label files or folders: the recordings, their output, or both."),
    ],
    tier: Annotated[str, typer.Option(metavar="NAME", help="The tier whose intervals are cut out.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Where to write the clips.")],
    margin: Annotated[
        float, typer.Option(metavar="SECONDS", help="Sound to keep before and after each interval.")
    ] = 0.0,
    channel: Channel = None,
    encoding: Encoding = None,
    overwrite: Annotated[
        bool,
        typer.Option("--overwrite", help="Replace clips that differ, unless they are marked as checked."),
    ] = False,
) -> None:
    """Write a sound and a TextGrid for each labelled interval, with the samples untouched."""
    from praatseg.api.cut import cut

    run_batch(
        "Cutting",
        lambda **hooks: cut(
            inputs,
            tier=tier,
            output=output,
            margin=margin,
            channel=channel,
            encoding=encoding,
            overwrite=overwrite,
            **hooks,
        ),
    )
