"""`praatseg align` as functions: `align` for one sound, and `align_folder` for many."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from praatseg.alignment.tiers import AlignedTiers
from praatseg.audio.io import open_sound
from praatseg.batch.align_options import AlignOptions
from praatseg.batch.aligning import align_batch
from praatseg.batch.job import Overwrite
from praatseg.batch.outcomes import BatchReport, Outcome
from praatseg.batch.preparing import label_folders_among, prepare, with_labels_in
from praatseg.batch.running import Batch
from praatseg.batch.texts import align_given
from praatseg.core.files import PathLike, as_paths
from praatseg.models.store import load_model
from praatseg.pipeline.analysis import Progress
from praatseg.transcripts.finding import Transcripts

#: The work on a second of sound, where segmenting it counts 1.
_COST = 2.0


def align(
    sound: Any,
    text: Any = None,
    *,
    text_tier: str | None = None,
    word_list: bool = False,
    rough_times: bool = False,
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
        word_list: The text is a list of items, one to a line or row, in the order read. It may also be a list
            of strings. Each item may be said any number of times or skipped, with other talk between.
        rough_times: The times of the tier or table only say roughly where the words are, as subtitles do.
        refine: The name of another aligner's phone tier. Its labels are kept, and its boundaries moved.
        alphabet: "ipa", "arpabet" or "sampa". Text is IPA by default; that of a dictionary or of the
            tier to refine is guessed. With `language="en-us"`, "arpabet" gives labels in ARPAbet.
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
    options = AlignOptions(
        text_tier=() if text_tier is None else (text_tier,),
        word_list=word_list,
        rough_times=rough_times,
        refine=refine,
        alphabet=alphabet,
        spaces=spaces,
        language=language,
        dictionary=dictionary,
        model=model,
        encoding=encoding,
    )
    if sample_rate is not None:
        sound = open_sound(sound, sample_rate=sample_rate, channel=channel)
    return align_given(sound, text, options, channel, progress)[0]


def align_speakers(
    sound: Any, grid: Any, text_tiers: Iterable[str], *, channel: int | None = None, **options: Any
) -> dict[str, AlignedTiers]:
    """As `align`, for a TextGrid with a tier for each speaker. Gives their tiers by the text tier's name."""
    chosen = AlignOptions(text_tier=tuple(text_tiers), speakers=True, **options)
    return dict(zip(chosen.text_tier, align_given(sound, grid, chosen, channel, None), strict=True))


def align_folder(
    inputs: PathLike | Iterable[PathLike],
    *,
    text_tier: str | Iterable[str] | None = None,
    speakers: bool = False,
    transcripts: Transcripts | None = None,
    word_list: bool = False,
    rough_times: bool = False,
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
    unknown symbol, comes as a `PraatsegWarning`. A second call redoes only the files whose inputs have
    changed. In tiers that hold corrections, it aligns only the changed words again.

    Args:
        inputs: A folder, which is searched in depth, or a sound, or several of either.
        text_tier: The name of the tier that holds the text. With several names, each is a speaker and gets
            the tiers "NAME words" and "NAME phones".
        speakers: Give such tiers to every speaker that the text names.
        word_list, rough_times, refine, alphabet, spaces, language, dictionary, model: As in `align`.
        transcripts: A table (.csv, .tsv, .xlsx), a folder of text files, or a dict of texts by the sounds'
            names. By default the text is NAME.txt or NAME.lab beside each sound. With `text_tier` or
            `refine`, a folder of label files, which may also be given among `inputs`. With `word_list`, one
            list may serve all sounds.
        tier_name: Makes the tiers "NAME words" and "NAME phones". A refined phone tier becomes NAME itself.
        output, in_place, overwrite, points, format, channel, encoding, jobs, scheduler, progress, on_outcome:
            As in `segment_folder`.
    """
    paths, label_folders = as_paths(inputs), list[Path]()
    tiers = (text_tier,) if isinstance(text_tier, str) else tuple(text_tier or ())
    if tiers or refine is not None:
        paths, label_folders, transcripts = label_folders_among(paths, transcripts)
    options = AlignOptions(
        text_tier=tiers,
        transcripts=transcripts,
        word_list=word_list,
        rough_times=rough_times,
        refine=refine,
        speakers=speakers,
        tier_name=tier_name,
        alphabet=alphabet,
        spaces=spaces,
        language=language,
        dictionary=dictionary,
        model=model,
        encoding=encoding,
    )
    reader = options.reader()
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
    plan = prepare(with_labels_in(label_folders, batch.jobs), options, reader)
    network = None if model is None else Path(model).absolute()
    return align_batch(batch, plan, network, progress=progress, on_outcome=on_outcome)
