"""`praatseg pronunciations` as a function: what `align` reads in spelling, as a dictionary to correct."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from praatseg.batch.align_options import AlignOptions
from praatseg.batch.preparing import label_folders_among, with_labels_in
from praatseg.batch.pronunciations import as_aligned, list_words
from praatseg.batch.running import Batch
from praatseg.core.files import PathLike, as_paths, write_atomically
from praatseg.core.messages import warn
from praatseg.core.output_file import check_output
from praatseg.errors import LabelError, UsageError
from praatseg.measurement.table import Cell, Measurements
from praatseg.transcripts.dictionaries import HEADINGS, is_written_dictionary
from praatseg.transcripts.finding import Transcripts

_KEYS = ("word", "pronunciation", "count", "doubt", "source")
_SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": "\t", ".dict": "\t"}


@dataclass(frozen=True, repr=False)
class Pronunciations:
    """The words of some texts, the unknown and doubtful ones first."""

    #: One for each variant of a word, with the keys "word", "pronunciation", "count", "doubt" and "source".
    rows: list[dict[str, Cell]]
    #: A message for each sound whose text could not be read.
    problems: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Pronunciations: {self.summary}>"

    @property
    def summary(self) -> str:
        """How many words there are, and how many of them need a look, as a sentence."""
        words = {row["word"]: row for row in reversed(self.rows)}.values()
        unknown = sum(not row["pronunciation"] for row in words)
        doubtful = sum(bool(row["doubt"]) for row in words) - unknown
        return f"{len(words)} word{'s' * (len(words) != 1)}: {unknown} unknown, {doubtful} doubtful."

    def to_csv(self, separator: str = ",") -> bytes:
        """UTF-8 with a byte-order mark, without which Excel garbles IPA."""
        return self._table().to_csv(separator)

    def to_xlsx(self) -> bytes:
        return self._table().to_xlsx("pronunciations")

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write a .xlsx, .csv or .tsv file. `overwrite` replaces an earlier list, but no other file."""
        _check_path(Path(path), overwrite)
        separator = _SEPARATORS.get(Path(path).suffix.lower())
        write_atomically(path, self.to_csv(separator) if separator else self.to_xlsx())

    def _table(self) -> Measurements:
        return Measurements(HEADINGS, [dict(zip(HEADINGS, row.values(), strict=True)) for row in self.rows])


def pronunciations(
    inputs: PathLike | Iterable[PathLike],
    *,
    language: str | None = None,
    dictionary: PathLike | None = None,
    alphabet: str | None = None,
    text_tier: str | Iterable[str] | None = None,
    speakers: bool = False,
    word_list: bool = False,
    transcripts: Transcripts | None = None,
    results: PathLike | None = None,
    encoding: str | None = None,
    output: PathLike | None = None,
    overwrite: bool = False,
) -> Pronunciations:
    """List the pronunciations that `align_folder` uses with these arguments. Nothing is aligned.

    With no `language` or `dictionary`, the arguments are those with which the sounds were aligned.
    Correct the list, and give it to `align_folder` as `dictionary`, with the same `language`.

    Args:
        inputs, language, dictionary, alphabet, text_tier, speakers, word_list, transcripts, encoding:
            As in `align_folder`.
        results: The `output` that `align_folder` was given; "praatseg-out" by default.
        output: A .xlsx, .csv or .tsv file to write.
        overwrite: Replace an earlier list of that name.
    """
    paths, label_folders = as_paths(inputs), list[Path]()
    tiers = (text_tier,) if isinstance(text_tier, str) else tuple(text_tier or ())
    if tiers:
        paths, label_folders, transcripts = label_folders_among(paths, transcripts)
    options = AlignOptions(
        text_tier=tiers,
        transcripts=transcripts,
        speakers=speakers,
        word_list=word_list,
        alphabet=alphabet,
        language=language,
        dictionary=dictionary,
        encoding=encoding,
    )
    batch = Batch(paths, output=results, encoding=encoding)
    jobs = with_labels_in(label_folders, batch.jobs)
    texts = [(job, options) for job in jobs] if options.reads_spelling else as_aligned(jobs)
    if output is not None:
        if (used := texts[0][1].dictionary) is not None and Path(output).resolve() == Path(used).resolve():
            raise UsageError(f"{output}: this is the dictionary that is being read. Give another `output=`.")
        _check_path(Path(output), overwrite)
    words, problems = list_words(texts)
    if not words:
        raise LabelError(problems[0] if problems else "The texts have no words. Write what is said in them.")
    for problem in problems:
        warn(problem)
    rows: list[dict[str, Cell]] = [
        dict(zip(_KEYS, (word.spelling, sounds, count, word.doubt, word.source), strict=True))
        for word, count in words
        for sounds in word.sounds or [""]
    ]
    found = Pronunciations(rows, tuple(problems))
    if output is not None:
        found.save(output, overwrite=overwrite)
    return found


def _check_path(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in (*_SEPARATORS, ".xlsx"):
        raise UsageError(f"{path}: the list's name must end in .xlsx, .csv or .tsv.")
    check_output(path, "list of pronunciations", is_written_dictionary)
    if not overwrite and path.is_file() and path.stat().st_size:
        raise UsageError(
            f"{path}: exists, and may hold your corrections. Give another `output=`. "
            "Or replace it with `overwrite=True`."
        )
