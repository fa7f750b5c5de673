"""Reads the texts of many sounds as `align` does, and lists how each word was pronounced."""

from __future__ import annotations

import contextlib
import os
from collections import Counter
from collections.abc import Sequence

from praatseg.alignment.text_task import check_length
from praatseg.audio.io import sound_info
from praatseg.batch.align_options import AlignOptions
from praatseg.batch.job import Job
from praatseg.batch.output import Output
from praatseg.batch.parts import find_parts
from praatseg.core.messages import explain, listed, warn
from praatseg.errors import PraatsegError, UsageError
from praatseg.phonetics import espeak
from praatseg.phonetics.guessing import DOUBTS
from praatseg.phonetics.spelling import UNKNOWN, UNKNOWN_SOUND, Listing
from praatseg.transcripts.finding import TextFinder
from praatseg.transcripts.word_list import ListFinder

_GRAVEST_FIRST = (UNKNOWN, UNKNOWN_SOUND, *DOUBTS, "")


def as_aligned(jobs: Sequence[Job]) -> list[tuple[Job, AlignOptions]]:
    """Each job with the options that its spelling was aligned with. One dictionary holds one language."""
    found = []
    for job in jobs:
        with contextlib.suppress(PraatsegError):
            output = Output(job)
            origins = (
                group.origin for group in output.groups or output.users_groups() if group.made_by == "align"
            )
            every = [AlignOptions.from_stored(origin.settings, job.sound) for origin in origins if origin]
            found += [
                (job, one) for n, one in enumerate(every) if one.reads_spelling and one not in every[:n]
            ]
    if not found:
        raise UsageError("Only ordinary spelling has pronunciations to list. Give its `language=`.")

    def reading(options: AlignOptions) -> object:
        return options.language, options.dictionary, options.alphabet

    commonest = Counter(reading(options) for _, options in found).most_common(1)[0][0]
    if others := [job.sound for job, options in found if reading(options) != commonest]:
        warn(f"{listed(others)}: aligned with another language or dictionary than the rest, so left out.")
    return [(job, options) for job, options in found if reading(options) == commonest]


def list_words(jobs: Sequence[tuple[Job, AlignOptions]]) -> tuple[list[tuple[Listing, int]], list[str]]:
    """Each word with its count, the most doubtful first; and a message for each text that was not read."""
    reader, problems = jobs[0][1].reader(), []
    sounds = list(dict.fromkeys(job.sound for job, _ in jobs))
    finders: dict[object, TextFinder | ListFinder] = {}
    for job, options in jobs:
        path = str(options.transcripts) if isinstance(options.transcripts, str | os.PathLike) else ""
        source = path, options.word_list
        if source not in finders:
            finders[source] = options.finder(sounds)
        try:
            for part in find_parts(Output(job), options, finders[source]).parts:
                check_length(part.utterances, sound_info(job.sound))
                for text in part.texts:
                    reader.read(text)
        except Exception as error:
            problems.append(explain(error, job.sound))
    counts = _without_needless_capitals(reader.listings())
    espeak.release()

    def order(listing: Listing) -> tuple[int, int, str, str]:
        # The commonest doubtful words matter most. The rest are looked up, so they go by the alphabet.
        count = counts[listing] if listing.doubt else 0
        return _GRAVEST_FIRST.index(listing.doubt), -count, listing.spelling.casefold(), listing.spelling

    return [(listing, counts[listing]) for listing in sorted(counts, key=order)], problems


def _without_needless_capitals(counts: Counter[Listing]) -> Counter[Listing]:
    """`The` is listed under `the`, if both occur and sound alike. One correction then serves both."""
    merged: Counter[Listing] = Counter()
    for listing, count in counts.items():
        small = listing._replace(spelling=listing.spelling.lower())
        merged[small if small in counts else listing] += count
    return merged
