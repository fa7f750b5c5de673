"""`praatseg pronunciations`: transcripts in, a dictionary of the pronunciations that `align` uses out."""

from pathlib import Path
from typing import Annotated

import typer

from praatseg.cli import options
from praatseg.cli.output import say

EXAMPLES = """
praatseg pronunciations interviews --language en-us -o words.xlsx
praatseg align interviews --language en-us --dictionary words.xlsx
"""


def command(
    inputs: options.Sounds,
    language: Annotated[
        str | None, typer.Option(metavar="CODE", help="The language of the spelling: en-us, de, Polish.")
    ] = None,
    dictionary: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A dictionary that comes before --language.")
    ] = None,
    alphabet: Annotated[
        str | None, typer.Option(metavar="ipa|arpabet", help="The alphabet of the phones; IPA by default.")
    ] = None,
    text_tier: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="The text is in this tier, or in several.")
    ] = None,
    speakers: Annotated[bool, typer.Option("--speakers", help="The text is in each speaker's tier.")] = False,
    transcripts: Annotated[
        Path | None, typer.Option(metavar="TABLE|FOLDER", help="The text is in this table or folder.")
    ] = None,
    results: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where align wrote; praatseg-out by default.")
    ] = None,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .xlsx, .csv or .tsv file.")
    ] = Path("pronunciations.csv"),
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace an earlier list of that name.")
    ] = False,
    encoding: options.Encoding = None,
) -> None:
    """Write the pronunciations that align uses, as a dictionary for you to correct.

    Without --language or --dictionary, the options are those that align was given.
    Unknown and doubtful words come first. Give the corrected file to align as --dictionary.
    """
    from praatseg.api.pronunciations import pronunciations

    found = pronunciations(
        inputs,
        language=language,
        dictionary=dictionary,
        alphabet=alphabet,
        text_tier=text_tier,
        speakers=speakers,
        transcripts=transcripts,
        results=results,
        encoding=encoding,
        output=output,
        overwrite=overwrite,
    )
    say(f"{found.summary} Wrote {output}. Correct it, and add --dictionary {output} to praatseg align.")
    if found.problems:
        raise typer.Exit(1)
