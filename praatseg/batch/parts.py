"""Finds what each speaker of a job's sound says, and names the tiers that they will get."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from praatseg.batch.align_options import AlignOptions
from praatseg.batch.job import Job
from praatseg.batch.output import Output
from praatseg.batch.output_file import SourceTier
from praatseg.core import spans
from praatseg.core.messages import listed, shown, warn
from praatseg.errors import LabelError
from praatseg.labels.choice import text_groups
from praatseg.labels.groups import refined_name, split_name, tier_name
from praatseg.labels.origins import Origin, fingerprint, items_fingerprint
from praatseg.labels.select import speech_spans
from praatseg.labels.utterances import Utterance, WordList, tier_utterances
from praatseg.transcripts.finding import TextFinder
from praatseg.transcripts.formats import TEXT_EXTENSIONS
from praatseg.transcripts.parts import (
    check_names,
    check_speakers,
    speaker_names,
    speakers_part,
    talk_at_once,
    text_fingerprint,
)
from praatseg.transcripts.word_list import ListFinder


@dataclass(frozen=True)
class Part:
    """One speaker's share of a sound, or all of it."""

    origin: Origin
    #: What `AlignedTiers.to_textgrid` takes to name the tiers.
    owner: str | None
    utterances: tuple[Utterance, ...] = ()
    #: The tier to refine.
    source: SourceTier | None = None
    word_list: WordList | None = None

    @property
    def texts(self) -> list[str]:
        return self.word_list.items if self.word_list else [each.text for each in self.utterances]


@dataclass(frozen=True)
class Parts:
    parts: tuple[Part, ...]
    #: If the transcript has no times, all its turns in order, each with its speaker.
    turns: tuple[Utterance, ...] = ()
    #: The speakers that the transcript names, although all go into one tier.
    merged_speakers: tuple[str, ...] = ()


def find_parts(output: Output, options: AlignOptions, finder: TextFinder | ListFinder) -> Parts:
    """Raises `LabelError` if the sound has no text, or if a speaker's name cannot be used."""
    job = output.job
    if isinstance(finder, ListFinder):
        items = finder.word_list(job.sound)
        origin = _origin(job, options, tier_name(options.tier_name, "phones"), text=fingerprint(items))
        found = Parts((Part(origin, options.tier_name, word_list=items),))
    elif options.refine is not None:
        found = Parts(tuple(_to_refine(output, options, name) for name in _phone_tiers(output, options)))
    elif names := options.text_tier or _speakers_tiers(output, options, finder):
        found = Parts(_from_tiers(output, options, names))
    else:
        utterances = options.timed(finder.utterances(job.sound))
        found = _from_transcript(job, options, utterances, finder.source(job.sound))
    if len(found.parts) > 1 and not job.options.format.holds_tiers:
        raise LabelError(
            f"{job.sound}: {job.options.format.name} holds one tier, and it has several speakers."
        )
    for part in found.parts:
        _check_free(output, part)
    return found


def _origin(job: Job, options: AlignOptions, name: str, speaker: str = "", **inputs: str) -> Origin:
    origin = job.origin(
        name, "align" if options.refine is None else "refine", **options.fingerprints, **inputs
    )
    return replace(origin, speaker=speaker, settings=options.stored(job.sound))


def _from_transcript(job: Job, options: AlignOptions, utterances: list[Utterance], file: object) -> Parts:
    def part(speaker: str) -> Part:
        own, owner = speakers_part(utterances, speaker), speaker or options.tier_name
        prints = {"text": text_fingerprint(own), "times": items_fingerprint(one[1:3] for one in own)}
        return Part(_origin(job, options, tier_name(owner, "phones"), speaker, **prints), owner, tuple(own))

    names, place = speaker_names(utterances), file or job.sound
    if not options.speakers and talk_at_once(utterances) and options.tier_name is None:
        warn(f"{place}: {listed(names, 5, quote=True)} speak at once, so each gets tiers of their own.")
    elif not (options.speakers and names):
        if options.speakers and utterances:
            warn(f"{place}: its text names no speakers, so it gets the usual tiers.")
        return Parts((part(""),), merged_speakers=tuple(names) if len(names) > 1 else ())
    check_speakers(utterances, place)
    is_untimed = len(names) > 1 and not all(each.is_timed for each in utterances)
    return Parts(tuple(map(part, names)), tuple(utterances) if is_untimed else ())


def _speakers_tiers(output: Output, options: AlignOptions, finder: TextFinder) -> list[str]:
    """With no other transcript, the tiers of utterances in the TextGrid beside the sound."""
    if not options.speakers or options.transcripts is not None or finder.source(output.job.sound):
        return []
    groups = [one for one in output.users_groups() if one.path and one.path.suffix.lower() == ".textgrid"]
    return [group.name for group in text_groups(groups)]


def _from_tiers(output: Output, options: AlignOptions, names: Sequence[str]) -> tuple[Part, ...]:
    job, sources, errors = output.job, [], []
    for name in names:
        try:
            sources.append(_source(output, name, "`text_tier=`"))
        except LabelError as error:
            errors.append(error)
    # In a folder of interviews, each has only some of the speakers.
    if errors and (not sources or any("no tier named" not in str(error) for error in errors)):
        raise errors[0]
    for missing in errors:
        warn(str(missing))
    if options.names_speakers:
        check_names([name for one in sources for name in one.grid.names if name == one.tier.name], job.sound)
        if silent := [one.tier.name for one in sources if not tier_utterances(one.tier)]:
            warn(f"{job.sound}: tier {listed(silent, quote=True)} has no text, so it gets no phones.")
            sources = [one for one in sources if one.tier.name not in silent] or sources[:1]
    parts = []
    for source in sources:
        is_named = options.names_speakers or (not options.tier_name and _is_second_speaker(output, source))
        speaker = source.tier.name if is_named else ""
        owner = speaker or options.tier_name
        origin = source.recorded_in(_origin(job, options, tier_name(owner, "phones"), speaker))
        parts.append(Part(origin, owner, tuple(options.timed(tier_utterances(source.tier)))))
    return tuple(parts)


def _is_second_speaker(output: Output, source: SourceTier) -> bool:
    """Whether the usual tiers hold somebody else's words, which this tier's must not replace."""
    usual, own = (output.group(tier_name(owner, "phones")) for owner in (None, source.tier.name))
    if output.job.may_overwrite or (usual and usual.source_name == source.tier.name):
        return False
    if own and own.origin and own.origin.speaker == source.tier.name:
        return True
    if not (usual and usual.origin and usual.source_name and usual.origin.script):
        return False
    times = [(line.start, line.end) for line in usual.origin.script]
    if usual.origin.settings.get("rough_times") and usual.text:
        # Such a script has the whole stretch that was searched.
        times = list(speech_spans(usual.text))
    theirs = spans.union((start, end) for start, end in times if start is not None and end is not None)
    ours = speech_spans(source.tier)
    if 2 * spans.length(spans.intersection(ours, theirs)) >= spans.length(spans.union([*ours, *theirs])):
        return False
    warn(
        f"{output.job.target}: {shown(usual.name)} was made from the tier {shown(usual.source_name)}, "
        f"so {shown(source.tier.name)} gets tiers under its own name."
    )
    return True


def _phone_tiers(output: Output, options: AlignOptions) -> list[str]:
    """The tiers to refine. With speakers, "phones" stands for "Ann - phones" and "Bob - phones"."""
    assert options.refine is not None
    groups = [*output.users_groups(), *output.groups] if options.speakers else []
    role = options.refine.casefold()
    names = (
        one.name
        for one in groups
        if one.speaker and one.made_by != "refine" and split_name(one.name)[1] == role
    )
    return list(dict.fromkeys(names)) or [options.refine]


def _to_refine(output: Output, options: AlignOptions, name: str) -> Part:
    source = _source(output, name, "`refine=`")
    earlier = output.group(source.tier.name)
    speaker = earlier.origin.speaker if earlier and earlier.origin else ""
    origin = _origin(output.job, options, options.tier_name or refined_name(source.tier.name), speaker)
    return Part(source.recorded_in(origin), options.tier_name, source=source)


def _source(output: Output, name: str, option: str) -> SourceTier:
    try:
        return output.source_tier(name, option)
    except LabelError:
        if any(path.suffix.lower() not in TEXT_EXTENSIONS for path in output.job.labels):
            raise
        raise LabelError(
            f"{output.job.sound}: {option} needs a label file of its name, with the tier '{name}'. "
            "If those are in another folder, name it with `transcripts=`."
        ) from None


def _check_free(output: Output, part: Part) -> None:
    """A speaker's tiers must not take the name of a person's own."""
    if not part.origin.speaker or part.source or output.group(part.origin.name):
        return
    for role in ("words", "doubts"):
        if output.group(name := tier_name(part.owner, role)) and not output.was_made(name):
            raise LabelError(
                f"{output.job.target}: the speaker {shown(part.origin.speaker)} needs a tier {shown(name)}, "
                "and there is one of yours by that name. Rename the tier or the speaker."
            )
