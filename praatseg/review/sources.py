"""What tiers can be made from, for the recordings of a review, and what a first look at each text shows."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from praatseg.core.messages import collect_warnings
from praatseg.core.tiers import IntervalTier
from praatseg.corpus.watching import WatchedRecording
from praatseg.errors import PraatsegError
from praatseg.labels.choice import text_groups
from praatseg.labels.groups import TierGroup
from praatseg.labels.utterances import Utterance, tier_utterances
from praatseg.phonetics.ipa import has_ipa_letters
from praatseg.transcripts.finding import TextFinder
from praatseg.transcripts.parts import speaker_names
from praatseg.transcripts.tables import is_transcript_table
from praatseg.transcripts.word_list import LIST_EXTENSIONS, ListFinder

#: The choice is made from this many recordings, and this many files that belong to no recording.
_SAMPLED = 20
#: A text passes for a word list if it has this many lines, with no more words than this on average.
_LEAST_ITEMS, _ITEM_WORDS = 3, 3
#: Files that are never a text to align, by their names.
_NO_TEXT = re.compile(r"^(read.?me|licen[cs]e|measurements|speakers|pronunciations)|\.dict$", re.I)


class TextSource(NamedTuple):
    """Where the text comes from.

    The `name` of a "table", a "transcript" or a "list" is a path, and that of a "tier" or "refine" a tier's.
    A "list" without one is the file beside each sound.
    That of "speakers" is their tiers' names, one to a line; if it is blank, each file's own are taken.
    """

    kind: Literal["table", "transcript", "list", "files", "speakers", "tier", "refine", "typed", "sound"]
    name: str = ""


class TextSample(NamedTuple):
    #: Those of the first recording that has several.
    speakers: tuple[str, ...] = ()
    is_ipa: bool = False
    #: The extensions of the transcripts beside the sounds.
    suffixes: tuple[str, ...] = ()
    #: For a source that is read as a list: it also looks like one.
    is_list: bool = False


def sources_on_offer(
    recordings: Sequence[WatchedRecording], text_files: Sequence[Path], others: Sequence[Path] = ()
) -> dict[TextSource, TextSample]:
    """The likeliest first.

    Args:
        recordings: All that are open.
        text_files: The files that belong to no one sound.
        others: Those of `text_files` that came from elsewhere than the sounds, and so are less likely.
    """
    sounds, groups = [one.sound for one in recordings], _sampled_groups(recordings)
    with collect_warnings():
        loose = dict(_loose_files(text_files, sounds))
        beside = dict(_beside(sounds))
    own = {source: sample for source, sample in loose.items() if Path(source.name) not in others}
    texts, phones = (
        _text_tiers(groups, has_transcripts=TextSource("files") in beside),
        _phone_tiers(groups, made=False),
    )
    offer = loose | beside | texts
    order = [
        *(source for source in own if source.kind == "table"),
        *(source for source in beside if source.kind == "files"),
        *phones,
        *texts,
        *(source for source in loose if source.kind == "table"),
        *(source for source, sample in (beside | loose).items() if sample.is_list),
        *(source for source in loose if source.kind == "transcript"),
        TextSource("sound"),
        *beside,
        *loose,
        TextSource("typed"),
        *_phone_tiers(groups, made=True),
        *(TextSource("tier", source.name) for source in phones),
    ]
    return {source: offer.get(source, TextSample()) for source in order}


def tiers_on_offer(recordings: Sequence[WatchedRecording]) -> list[str]:
    """The names of the labelled interval tiers of the first recordings."""
    tiers = (tier for groups in _sampled_groups(recordings) for group in groups for tier in group.tiers)
    return list(dict.fromkeys(one.name for one in tiers if isinstance(one, IntervalTier) and one.labelled))


def sample_of(texts: Sequence[Sequence[Utterance]]) -> TextSample:
    """`texts` has the utterances of each of some recordings."""
    speakers = next((names for names in map(speaker_names, texts) if len(names) > 1), [])
    text = " ".join(one.text for utterances in texts for one in utterances[:_SAMPLED])
    # Some orthographies have IPA's letters too, but IPA has no capitals.
    return TextSample(tuple(speakers), has_ipa_letters(text) and not any(map(str.isupper, text)))


def _sampled_groups(recordings: Sequence[WatchedRecording]) -> list[list[TierGroup]]:
    found = []
    for recording in recordings[:_SAMPLED]:
        with contextlib.suppress(PraatsegError), collect_warnings():
            found.append(recording.labels().groups)
    return found


def _texts(sounds: Sequence[Path], transcripts: Path | None) -> list[list[Utterance]]:
    """Those that can be read. The run itself says what is wrong with the rest."""
    texts = []
    with contextlib.suppress(PraatsegError):
        finder = TextFinder(sounds, transcripts, spelling=False, encoding=None)
        for sound in filter(finder.source, sounds[:_SAMPLED]):
            with contextlib.suppress(PraatsegError):
                texts.append(finder.utterances(sound))
    return texts


def _beside(sounds: Sequence[Path]) -> Iterator[tuple[TextSource, TextSample]]:
    finder = TextFinder(sounds, None, spelling=False, encoding=None)
    if files := list(filter(None, map(finder.source, sounds[:_SAMPLED]))):
        suffixes = tuple(dict.fromkeys(path.suffix.lower() for path in files))
        yield TextSource("files"), sample_of(_texts(sounds, None))._replace(suffixes=suffixes)
    if sample := _list_sample(sounds, None):
        yield TextSource("list"), sample


def _loose_files(paths: Sequence[Path], sounds: Sequence[Path]) -> Iterator[tuple[TextSource, TextSample]]:
    for path in [path for path in paths if not _NO_TEXT.search(path.name)][:_SAMPLED]:
        is_table = is_transcript_table(path, sounds)
        texts = _texts(sounds, path) if is_table or len(sounds) == 1 else []
        # A table with several rows for each sound, and no times, can only be their word lists.
        as_list = None if is_table and texts else _list_sample(sounds, path)
        if as_list:
            yield TextSource("list", str(path)), as_list
        if texts or (is_table and not as_list):
            yield TextSource("table" if is_table else "transcript", str(path)), sample_of(texts)


def _list_sample(sounds: Sequence[Path], transcripts: Path | None) -> TextSample | None:
    """None unless the file, or those beside the sounds, can be read as a list of several items."""
    if transcripts is None or transcripts.suffix.lower() in LIST_EXTENSIONS:
        with contextlib.suppress(PraatsegError):
            finder = ListFinder(sounds, transcripts, spelling=False, encoding=None)
            for sound in sounds[:_SAMPLED]:
                if (path := finder.source(sound)) and len(items := finder.word_list(sound).items) > 1:
                    words = len(" ".join(items).split())
                    is_list = len(items) >= _LEAST_ITEMS and words <= _ITEM_WORDS * len(items)
                    sample = sample_of([list(map(Utterance, items))])
                    return sample._replace(suffixes=(path.suffix.lower(),), is_list=is_list)
    return None


def _text_tiers(
    recordings: Sequence[list[TierGroup]], *, has_transcripts: bool
) -> dict[TextSource, TextSample]:
    """The user's tiers of words or utterances: all speakers' at once, then each by itself."""
    tiers: dict[str, IntervalTier] = {}
    for group in (group for groups in recordings for group in groups if not group.made_by):
        tier = group.words if group.has_phones else group.tier
        if isinstance(tier, IntervalTier) and tier.labelled:
            tiers.setdefault(tier.name, tier)
    # An ELAN file's speakers are offered with the transcripts beside the sounds.
    in_grids = (
        [one for one in groups if one.path and one.path.suffix.lower() == ".textgrid"]
        for groups in recordings
    )
    spoken = [[group.name for group in text_groups(groups)] for groups in in_grids]
    names = list(dict.fromkeys(name for own in spoken for name in own if name in tiers))
    offer = {}
    if several := next((own for own in spoken if len(own) > 1), None):
        sample = sample_of([tier_utterances(tiers[name]) for name in names])._replace(speakers=tuple(several))
        # Left to find the speakers by itself, the aligner would prefer a transcript to their tiers.
        offer[TextSource("speakers", "\n".join(names) if has_transcripts else "")] = sample
    for name in (*names, *tiers):
        offer[TextSource("tier", name)] = sample_of([tier_utterances(tiers[name])])
    return offer


def _phone_tiers(recordings: Sequence[list[TierGroup]], *, made: bool) -> list[TextSource]:
    """Those to refine: the aligner's own, or else a person's or another program's."""
    maker = "align" if made else ""
    groups = (one for groups in recordings for one in groups if one.has_phones and one.made_by == maker)
    labelled = (one.name for one in groups if isinstance(one.tier, IntervalTier) and one.tier.labelled)
    return [TextSource("refine", name) for name in dict.fromkeys(labelled)]
