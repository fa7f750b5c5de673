"""`praatseg align` as functions: `align` for one sound, and `align_folder` for many."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from praatseg.alignment.refine_task import RefineTask
from praatseg.alignment.text_task import Task, TextTask
from praatseg.alignment.tiers import AlignedTiers, tier_names
from praatseg.audio.io import open_sound
from praatseg.batch.aligning import align_alone, align_batch
from praatseg.batch.job import Overwrite
from praatseg.batch.outcomes import BatchReport, Outcome
from praatseg.batch.running import Batch, check_tier_name
from praatseg.batch.texts import alphabet_of, given_tier, given_utterances, prepare_texts, prepare_tiers
from praatseg.core.files import PathLike, as_paths
from praatseg.core.messages import collect_warnings, warn
from praatseg.corpus.finding import find_sounds
from praatseg.errors import UsageError
from praatseg.labels.select import refined_name
from praatseg.models.store import load_model
from praatseg.phonetics.alphabets import check_alphabet
from praatseg.phonetics.reader import Reader
from praatseg.pipeline.analysis import Progress
from praatseg.transcripts.dictionaries import read_dictionary
from praatseg.transcripts.finding import Transcripts, label_files_in

#: The work on a second of sound, where segmenting it counts 1.
_COST = 2.0


def align(
    sound: Any,
    text: Any = None,
    *,
    text_tier: str | None = None,
    refine: str | None = None,
    alphabet: str | None = None,
    spaces: str | None = None,
    language: str | None = None,
    dictionary: PathLike | None = None,
    model: PathLike | None = None,
    sample_rate: float | None = None,
    channel: int | None = None,
    encoding: str | None = None,
    progress: Progress | None = None,
) -> AlignedTiers:
    """Align one sound with its transcription. What is in doubt comes as a `PraatsegWarning`.

    Args:
        sound: A file's path, a `parselmouth.Sound`, or an array of samples.
        text: The transcription as a string; or a `Path` to a text or label file; or an interval tier or a
            TextGrid (ours, tgt's or Parselmouth's). By default, the file of the sound's name beside it.
        text_tier: The name of the tier whose intervals hold the text.
        refine: The name of another aligner's phone tier. Its labels are kept, and its boundaries moved.
        alphabet: "ipa", "arpabet" or "sampa". Text is IPA by default; that of a dictionary or of the
            tier to refine is guessed.
        spaces: Whether spaces part "words" or "phones". By default words, but phones in ARPAbet.
        language: The text is ordinary spelling in this language, such as "en-us" or "Polish".
        dictionary: The path of a word list, or of a table of letters and their sounds. It comes before
            `language`.
        model: The path of a `brnn` model from `train`.
        sample_rate: In Hz; only for an array of samples.
        channel: The channel to use, counted from 1. By default all are mixed.
        encoding: That of the text and label files, such as "cp1251". Detected by default.
        progress: Called with the fraction done.

    >>> import praatseg
    >>> sound, _ = praatseg.demo_files()
    >>> result = praatseg.align(sound, "She makes fresh coffee, and sings in the kitchen.", language="en-us")
    >>> [word.label for word in result.words.labelled][:4]
    ['She', 'makes', 'fresh', 'coffee']
    """
    _check_one_source(text_tier=text_tier, refine=refine)
    reader = _make_reader(refine, alphabet, spaces, language, dictionary, encoding)
    path = Path(sound) if isinstance(sound, str | os.PathLike) else None
    if path and path.is_dir():
        raise UsageError(f"{path}: this is a folder, and align() takes one sound. Use align_folder().")
    source = open_sound(sound, sample_rate=sample_rate, channel=channel)
    name = text_tier if refine is None else refine
    task: Task
    if refine is not None:
        grid, tier = given_tier(text, path, name, encoding)
        task = RefineTask.read(grid, tier, alphabet_of([tier], alphabet), reader, source)
    else:
        passages = given_utterances(text, path, name, encoding, spelling=reader.reads_spelling)
        reader.learn_conventions([passage.text for passage in passages])
        task = TextTask.read(passages, reader, source)
    for problem in reader.problems():
        warn(problem)
    return align_alone(source, task, model, progress)


def align_folder(
    inputs: PathLike | Iterable[PathLike],
    *,
    text_tier: str | None = None,
    transcripts: Transcripts | None = None,
    refine: str | None = None,
    alphabet: str | None = None,
    spaces: str | None = None,
    language: str | None = None,
    dictionary: PathLike | None = None,
    model: PathLike | None = None,
    output: PathLike | None = None,
    in_place: bool = False,
    overwrite: Overwrite = False,
    points: bool = False,
    tier_name: str | None = None,
    format: str = "textgrid",
    channel: int | None = None,
    encoding: str | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    on_outcome: Callable[[Outcome], None] | None = None,
) -> BatchReport:
    """Align many sounds, learning from all of them, and write a label file for each.

    A bad file is reported in its `Outcome`, and stops no other. What concerns the whole corpus, such as an
    unknown symbol, comes as a `PraatsegWarning`.

    Args:
        inputs: A folder, which is searched in depth, or a sound, or several of either.
        text_tier, refine, alphabet, spaces, language, dictionary, model: As in `align`.
        transcripts: A table (.csv, .tsv, .xlsx), a folder of text files, or a dict of texts by the sounds'
            names. By default the text is NAME.txt or NAME.lab beside each sound. With `text_tier` or
            `refine`, a folder of label files, which may also be given among `inputs`.
        tier_name: Makes the tiers "NAME words" and "NAME phones". A refined phone tier becomes NAME itself.
        output, in_place, overwrite, points, format, channel, encoding, jobs, scheduler, progress, on_outcome:
            As in `segment_folder`.
    """
    _check_one_source(text_tier=text_tier, refine=refine)
    paths, label_folders = as_paths(inputs), []
    if text_tier is not None or refine is not None:
        label_folders = [path for path in paths if len(paths) > 1 and _holds_no_sound(path)]
        paths = [path for path in paths if path not in label_folders] or paths
        if isinstance(transcripts, str | os.PathLike) and Path(transcripts).is_dir():
            label_folders, transcripts = [Path(transcripts), *label_folders], None
        _check_one_source(text_tier=text_tier, refine=refine, transcripts=transcripts)
    name = None if tier_name is None else check_tier_name(tier_name)
    reader = _make_reader(refine, alphabet, spaces, language, dictionary, encoding)
    load_model(model, "brnn")
    batch = Batch(
        paths,
        output=output,
        in_place=in_place,
        overwrite=overwrite,
        points=points,
        format=format,
        channel=channel,
        encoding=encoding,
        jobs=jobs,
        scheduler=scheduler,
        cost=_COST,
    )
    elsewhere = label_files_in(label_folders, [job.sound for job in batch.jobs]) if batch.jobs else {}
    found = [replace(job, labels=(*elsewhere.get(job.sound, ()), *job.labels)) for job in batch.jobs]
    if refine is None:
        prepared = prepare_texts(found, reader, text_tier, transcripts, encoding)
    else:
        prepared = prepare_tiers(found, reader, refine, alphabet)
    for problem in reader.problems():
        warn(problem)
    return align_batch(
        batch,
        prepared,
        phone_tier=tier_names(name)[1] if refine is None else name or refined_name(refine),
        tier_name=name,
        model=None if model is None else Path(model).absolute(),
        progress=progress,
        on_outcome=on_outcome,
    )


def _check_one_source(**sources: object) -> None:
    given = [f"--{name.replace('_', '-')}" for name, source in sources.items() if source is not None]
    if len(given) > 1:
        raise UsageError(f"{given[0]} and {given[1]} both say where the text is. Give one of them.")


def _holds_no_sound(path: Path) -> bool:
    with collect_warnings():
        return path.is_dir() and not find_sounds(path)


def _make_reader(
    refine: str | None,
    alphabet: str | None,
    spaces: str | None,
    language: str | None,
    dictionary: PathLike | None,
    encoding: str | None,
) -> Reader:
    if refine is not None and (language is not None or dictionary is not None):
        raise UsageError("`refine=` keeps a tier's own phones, so leave out `language=` and `dictionary=`.")
    alphabet = None if alphabet is None else check_alphabet(alphabet)
    entries = (
        None if dictionary is None else read_dictionary(dictionary, alphabet=alphabet, encoding=encoding)
    )
    return Reader(alphabet=alphabet, spaces=spaces, language=language, dictionary=entries)
