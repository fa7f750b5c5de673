"""`praatseg.convert`: label files, and trees of them, to another format."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from praatseg.batch.conversion_inputs import Inputs
from praatseg.batch.converting import Conversion, Converter, Written
from praatseg.batch.running import output_folder
from praatseg.core.files import PathLike, as_paths
from praatseg.labels.formats import format_named
from praatseg.labels.io import ReadOptions
from praatseg.transcripts.as_labels import names_transcript_format

__all__ = ["Conversion", "Written", "convert"]


def convert(
    inputs: Iterable[PathLike] | PathLike,
    to: str,
    *,
    output: PathLike | None = None,
    source_format: str | None = None,
    tier: str | Sequence[str] | None = None,
    sample_rate: float | None = None,
    encoding: str | None = None,
    time_unit: str | None = None,
    overwrite: bool = False,
    progress: Callable[[float], None] | None = None,
) -> Conversion:
    """Convert label files. A bad file is listed as failed and stops nothing, and no input is changed.

    Args:
        inputs: Label files, timed transcripts, or folders, which are searched in depth.
        to: The format to write, such as "textgrid", "csv" or "eaf".
        output: The folder to write to, which mirrors the inputs' tree. By default "praatseg-out".
        source_format: The inputs' format. By default the content tells it.
        tier: The name of the only tier to convert, or several names.
        sample_rate: In Hz, for times that count samples. By default that of the sound beside each file,
            else 16000.
        encoding: Of the inputs that are not Unicode, such as "cp1251". Detected by default.
        time_unit: Of times whose unit the file does not state: "s", "ms", "samples", "frames" (10 ms)
            or a step such as "20ms". By default it is inferred from the times and the sound.
        overwrite: Replace outputs that exist; in a TextGrid, the unchecked tiers of the same name.
        progress: Called with the fraction done, from 0 to 1.

    Raises:
        UsageError: A format, encoding, unit, rate or output folder cannot be right.
    """
    format, are_transcripts = format_named(to), names_transcript_format(source_format)
    options = ReadOptions(None if are_transcripts else source_format, sample_rate, encoding, time_unit)
    tiers = [tier] if isinstance(tier, str) else list(tier or ())
    result = Conversion(output_folder(output))
    reader = Inputs(options, are_transcripts, result.failed, result.notes)
    converter = Converter(result, reader, format, tiers, overwrite)
    return converter.run(as_paths(inputs), progress or (lambda fraction: None))
