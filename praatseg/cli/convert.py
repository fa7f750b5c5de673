"""`praatseg convert`: label files from one format to another."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from praatseg.cli.options import Encoding, Output
from praatseg.cli.output import progress_bar, say
from praatseg.labels.formats import FORMATS
from praatseg.labels.notes import Note

EXAMPLES = """
praatseg convert timit --to textgrid -o textgrids
praatseg convert interview.TextGrid --to csv
praatseg convert recordings --to htk --tier words
"""
_SHOWN = 5


def command(
    inputs: Annotated[
        list[Path], typer.Argument(help="Label files, or folders, which are searched in depth.")
    ],
    to: Annotated[str, typer.Option(metavar="FORMAT", help=f"One of {', '.join(FORMATS)}.")],
    output: Output = None,
    source_format: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="FORMAT", help="The inputs' format; told from the content by default."
        ),
    ] = None,
    tier: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Convert only this tier. Repeatable.")
    ] = None,
    sample_rate: Annotated[
        float | None,
        typer.Option(metavar="HZ", help="For times in samples; by default the sound's, else 16000."),
    ] = None,
    encoding: Encoding = None,
    time_unit: Annotated[
        str | None,
        typer.Option(metavar="UNIT", help="Of bare times: s, ms, samples, frames or a step such as 20ms."),
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace outputs that exist. Originals are never changed.")
    ] = False,
) -> None:
    """Convert label files: TextGrid, HTK, TIMIT, xlabel, Audacity, CSV, TSV, ELAN and JSON.

    Also reads subtitles, CHAT, CTM, BAS Partitur, Praat Collections, and what Whisper, MFA, WebMAUS, emuR
    and Allosaurus write.
    """
    from praatseg.api.convert import convert

    try:
        with progress_bar("Converting") as progress:
            result = convert(
                inputs,
                to,
                output=output,
                source_format=source_format,
                tier=tier,
                sample_rate=sample_rate,
                encoding=encoding,
                time_unit=time_unit,
                overwrite=overwrite,
                progress=progress,
            )
    except KeyboardInterrupt:
        say("Stopped. Run the command again to finish.")
        raise typer.Exit(130) from None
    for line in _group_notes(result.notes):
        say(f"Note: {line}")
    for message in result.skipped[:_SHOWN]:
        say(f"Skipped: {message}")
    if len(result.skipped) > _SHOWN:
        say(f"Skipped: {len(result.skipped) - _SHOWN} more.")
    for message in result.failed:
        say(f"Error: {message}")
    print(result.summary)
    if result.failed:
        raise typer.Exit(1)


def _group_notes(notes: Sequence[Note]) -> Iterator[str]:
    """What holds for a whole corpus is said once. Every repair keeps its own line."""
    alike: dict[str, list[Note]] = defaultdict(list)
    for note in dict.fromkeys(notes):
        alike[note.text].append(note)
    for text, group in alike.items():
        if len(group) <= _SHOWN or group[0].kind == "repair":
            yield from map(str, group)
        else:
            yield f"{group[0].file} and {len(group) - 1} more files: {text}"
