"""`praatseg vot`: a tier with the closure, burst and voicing of each stop."""

from functools import partial
from typing import Annotated

import typer

from praatseg.cli import options
from praatseg.cli.output import run_batch

EXAMPLES = """
praatseg vot recordings
praatseg vot recordings --tier phones --only p,t,k --in-place
praatseg measure recordings --vot -o stops.csv
"""


def command(
    inputs: options.Sounds,
    tier: Annotated[
        str | None, typer.Option(metavar="NAME", help="The phone tier; by default each speaker's.")
    ] = None,
    only: Annotated[
        str | None,
        typer.Option(metavar="LABELS", help="The labels to mark, as in p,t,k; by default all stops."),
    ] = None,
    output: options.Output = None,
    in_place: options.InPlace = False,
    overwrite: options.Overwrite = False,
    channel: options.Channel = None,
    encoding: options.Encoding = None,
    jobs: options.Jobs = None,
) -> None:
    """Mark the closure, burst and voicing of stops in the tier 'voice onset', to check before measuring."""
    from praatseg.api.vot import vot

    run = partial(
        vot,
        inputs,
        tier=tier,
        only=only,
        output=output,
        in_place=in_place,
        overwrite=overwrite,
        channel=channel,
        encoding=encoding,
        jobs=jobs,
    )
    run_batch("Marking stops", run)
