"""`praatseg review`."""

from pathlib import Path
from typing import Annotated

import typer

from praatseg.cli.dashboard import Browser, Port, start
from praatseg.cli.output import say

EXAMPLES = """
praatseg review recordings
praatseg review recordings aligned --no-browser
"""


def command(
    inputs: Annotated[
        list[Path],
        typer.Argument(
            metavar="INPUT...", help="Folders or files: the recordings, their TextGrids, or both."
        ),
    ],
    port: Port = None,
    browser: Browser = True,
) -> None:
    """Check and correct tiers in the web browser, the least sure files first. Edits are saved at once."""
    from praatseg.review.files import review_files

    files = review_files(inputs)
    say(f"{sum(file.checked for file in files)} of {len(files)} checked.")
    start(port, browser, inputs)
