"""An ELAN file as a transcript: one tier for each participant, the one that holds what they say."""

from pathlib import Path
from typing import NamedTuple

from praatseg.core import spans
from praatseg.core.messages import listed, shown
from praatseg.core.tiers import Interval, IntervalTier
from praatseg.labels.formats.eaf import timed_grid
from praatseg.labels.formats.eaf.document import Document, Tier, parse_document
from praatseg.labels.notes import Notes
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.text.encoding import read_bytes
from praatseg.labels.utterances import Utterance, tier_utterances
from praatseg.transcripts import tier_names

#: What FLEx and some templates write where nobody has been named.
_NOBODY = ("", "unknown", "unspecified", "***")


class _Candidate(NamedTuple):
    tier: Tier
    participant: str
    #: The tier's parent, its parent and so on.
    ancestors: list[Tier]
    utterances: list[Utterance]

    @property
    def speaker(self) -> str:
        return self.utterances[0].speaker


def participants(path: Path) -> dict[str, str]:
    """The participant of each tier that has one, by the tier's name. A child tier inherits its parent's."""
    notes = Notes(str(path))
    document = parse_document(LabelSource(path, read_bytes(path, notes), notes))
    found = {tier.name: _participant([tier, *_ancestors(tier, document)]) for tier in document.tiers}
    return {name: participant for name, participant in found.items() if participant}


def parse(source: LabelSource, spelling: bool) -> list[Utterance] | None:
    document = parse_document(source)
    candidates = []
    for tier, raw in zip(document.tiers, timed_grid(document, source).tiers, strict=False):
        ancestors = _ancestors(tier, document)
        participant = _participant([tier, *ancestors])
        speaker = participant or [tier, *ancestors][-1].name
        intervals: list[Interval] = sorted(raw.intervals)
        if utterances := tier_utterances(IntervalTier(tier.name, 0, 0, tuple(intervals)), speaker):
            candidates.append(_Candidate(tier, participant, ancestors, utterances))
    chosen = _choose(candidates, spelling)
    taken = [one.tier.name for one in chosen]
    others = [one.tier.name for one in candidates if one.tier.name not in taken]
    if others and not taken:
        raise source.notes.error(
            f"no tier looks like speech. Name one with `text_tier=`: {listed(others, 8, quote=True)}."
        )
    # How the times of unused tiers were guessed is of no interest.
    source.notes.gathered[:] = [
        note
        for note in source.notes.gathered
        if not note.text.startswith("in '") or any(shown(name) in note.text for name in taken)
    ]
    if others:
        source.notes.tell(
            f"the text is taken from {listed(taken, 8, quote=True)}, and not from "
            f"{listed(others, 8, quote=True)}. To choose other tiers, name them with `text_tier=`."
        )
    return [utterance for one in chosen for utterance in one.utterances]


def _ancestors(tier: Tier, document: Document) -> list[Tier]:
    by_name = {each.name: each for each in document.tiers}
    line = []
    while parent := by_name.pop(tier.parent or "", None):
        line.append(tier := parent)
    return line


def _participant(line: list[Tier]) -> str:
    """That of the first tier to have one, as an attribute or in a name such as `tx@Ann`."""
    named = [tier.participant for tier in line] + [tier.name.partition("@")[2] for tier in line]
    return next((name.strip() for name in named if name.strip().lower() not in _NOBODY), "")


def _choose(candidates: list[_Candidate], spelling: bool) -> list[_Candidate]:
    def named(one: _Candidate) -> tuple[str, str]:
        """The tier's name and its type's. The participant's name says nothing of the content."""
        name = one.tier.name.replace(one.participant, "") if one.participant else one.tier.name
        return name, one.tier.type or ""

    def is_speech(one: _Candidate) -> bool:
        name, kind = named(one)
        if tier_names.is_about_speech(name):
            return False
        is_plain = tier_names.is_transcription(name) or not tier_names.is_about_speech(kind)
        return is_plain and any(character.isalpha() for each in one.utterances for character in each.text)

    def rank(one: _Candidate) -> tuple[int, ...]:
        is_phonetic = any(map(tier_names.is_phonetic, named(one)))
        is_divided = any(len(one.tier.annotations) > 1.5 * len(up.annotations) for up in one.ancestors[:1])
        return (
            any(map(tier_names.is_of_small_units, named(one))) or _holds_letters(one),
            is_phonetic == spelling,
            # A child with an unknown name is likelier a translation than its parent is.
            not any(map(tier_names.is_transcription, named(one))),
            is_divided,
            len(one.ancestors),
        )

    chosen: dict[str, _Candidate] = {}
    for one in sorted(filter(is_speech, candidates), key=lambda one: (not one.participant, rank(one))):
        if one.speaker in chosen or (chosen and not one.participant and _holds_letters(one)):
            continue
        twin = next((other for other in chosen.values() if _go_together(one, other)), None)
        if twin is None:
            chosen[one.speaker] = one
        elif not twin.participant and rank(one) == rank(twin) and len(one.utterances) < len(twin.utterances):
            del chosen[twin.speaker]
            chosen[one.speaker] = one
    return [one for one in candidates if chosen.get(one.speaker) is one]


def _holds_letters(one: _Candidate) -> bool:
    """Whether the annotations are single phones. A Chinese character may be a whole turn."""
    singles = [each for each in one.utterances if len(each.text.strip()) == 1 and each.text < "\u2e80"]
    return 2 * len(singles) > len(one.utterances) > 2


def _go_together(one: _Candidate, other: _Candidate) -> bool:
    """Whether a tier of nobody's fills the same time as another, as its words or its translation would."""
    if one.participant:
        return False
    own, others = ([(each.start, each.end) for each in tier.utterances] for tier in (one, other))
    shorter, longer = sorted((spans.length(own), spans.length(others)))
    shared = spans.length(own) - spans.length(spans.difference(own, others))
    return shared >= 0.9 * shorter and shared >= 0.6 * longer
