"""`praatseg align`: sounds and their transcriptions in, labelled word and phone tiers out."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from praatseg.cli import options
from praatseg.cli.output import print_table, run_batch

EXAMPLES = """
praatseg align words --transcripts words.xlsx
praatseg align interview.wav --text-tier utterances --language en-us --in-place
praatseg align interviews --speakers --language en-us
praatseg align sessions --word-list --transcripts list.xlsx
praatseg align stories --dictionary letters.csv --points
praatseg align recordings mfa-output --refine phones
"""


def _list_languages(asked: bool) -> None:
    if asked:
        from praatseg.phonetics.languages import LANGUAGES

        print_table(["Code", "Language"], LANGUAGES, text=2)
        raise typer.Exit


def command(
    inputs: options.Sounds,
    text_tier: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="The text is in this tier of words or utterances. Repeat it for each speaker.",
        ),
    ] = None,
    speakers: Annotated[
        bool, typer.Option("--speakers", help="Give each speaker that the text names tiers of their own.")
    ] = False,
    transcripts: Annotated[
        Path | None,
        typer.Option(
            metavar="TABLE|FOLDER",
            help="The text is in this table (columns: file, transcription) or folder of text files.",
        ),
    ] = None,
    word_list: Annotated[
        bool,
        typer.Option("--word-list", help="The text is a list, and each item may be repeated or skipped."),
    ] = False,
    rough_times: Annotated[
        bool, typer.Option("--rough-times", help="Words may lie outside the times of the tier or table.")
    ] = False,
    refine: Annotated[
        str | None,
        typer.Option(metavar="TIER", help="Keep this phone tier's labels, and move its boundaries."),
    ] = None,
    alphabet: Annotated[
        str | None,
        typer.Option(
            metavar="ipa|arpabet|sampa", help="Of the text, or for spelling of the labels; IPA by default."
        ),
    ] = None,
    spaces: Annotated[
        str | None,
        typer.Option(metavar="words|phones", help="What spaces part. With phones, | parts words."),
    ] = None,
    language: Annotated[
        str | None,
        typer.Option(
            metavar="CODE", help="The text is ordinary spelling in this language: en-us, de, Polish."
        ),
    ] = None,
    list_languages: Annotated[
        bool,
        typer.Option(
            "--list-languages", callback=_list_languages, is_eager=True, help="List those, and stop."
        ),
    ] = False,
    dictionary: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Words, or letters, and their sounds. Comes before --language."),
    ] = None,
    model: options.Model = None,
    output: options.Output = None,
    in_place: options.InPlace = False,
    overwrite: options.Overwrite = False,
    points: options.Points = False,
    tier_name: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Write 'NAME words' and 'NAME phones'; aligned by default."),
    ] = None,
    to: options.To = "textgrid",
    channel: options.Channel = None,
    encoding: options.Encoding = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Align transcriptions with their sounds, and write labelled word and phone tiers.

    With no option, the text is IPA in NAME.txt or NAME.lab beside each sound.
    """
    from praatseg.api.align import align_folder

    run = partial(
        align_folder,
        inputs,
        text_tier=text_tier,
        speakers=speakers,
        transcripts=transcripts,
        word_list=word_list,
        rough_times=rough_times,
        refine=refine,
        alphabet=alphabet,
        spaces=spaces,
        language=language,
        dictionary=dictionary,
        model=model,
        output=output,
        in_place=in_place,
        overwrite=overwrite,
        points=points,
        tier_name=tier_name,
        format=to,
        channel=channel,
        encoding=encoding,
        jobs=jobs,
        scheduler=scheduler,
    )
    run_batch("Aligning", run)
