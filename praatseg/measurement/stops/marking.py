"""The work of `praatseg vot` on one sound of a batch."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from praatseg.audio.speaker_channels import speaker_channels
from praatseg.batch.job import Job
from praatseg.batch.outcomes import Outcome
from praatseg.batch.output import Made, Output
from praatseg.batch.redo import Step
from praatseg.core.messages import listed, shown, warn
from praatseg.corpus.recordings import check_labels_fit
from praatseg.errors import LabelError
from praatseg.labels.choice import named_groups, speaker_groups
from praatseg.labels.groups import VOICE_ONSET, TierGroup
from praatseg.labels.origins import file_fingerprint
from praatseg.labels.select import speech_spans
from praatseg.measurement.stops.finding import find_stops
from praatseg.measurement.stops.network import MODEL
from praatseg.measurement.stops.tier import voice_onset_tiers
from praatseg.measurement.stops.timing import mark_stops
from praatseg.models.store import shipped_path


def vot_job(tier: str | None, only: Sequence[str], job: Job, progress: Callable[[float], None]) -> Outcome:
    """Gives each speaker, or just the phone tier `tier`, a tier of voice onsets."""
    output = Output(job)
    groups = [*output.groups, *(one for one in output.users_groups() if not output.group(one.name))]
    speakers = [one for one in speaker_groups(groups) if one.has_phones]
    chosen = _chosen(job, tier, groups, speakers)
    sources, origins = {}, []
    for group, phones in chosen:
        name = f"{group.voice or phones} {VOICE_ONSET}" if len(speakers) > 1 else VOICE_ONSET
        sources[name] = output.source_tier(phones, "`tier=`")
        origin = job.origin(name, "vot", list(only), model=file_fingerprint(shipped_path(MODEL)))
        origins.append(
            sources[name].recorded_in(replace(origin, speaker=group.voice if speakers[1:] else ""))
        )

    def make(steps: Sequence[Step]) -> Iterator[Made]:
        for done, step in enumerate(steps):
            phones = sources[step.origin.name].tier
            speech = speech_spans(phones)
            others = [one.speech for one in speakers if speakers[1:] and one.name != phones.name]
            channel = job.options.channel or speaker_channels(job.sound, [speech, *others])[0]
            sound = job.open_sound(channel)
            check_labels_fit(speech, sound)
            stops = [stop for stop in find_stops(phones, only) if stop.has_onset]
            if not stops:
                wanted = listed(only, quote=True) if only else "stop"
                warn(f"{job.sound}: tier {shown(phones.name)} has no {wanted} before a vowel or a sonorant.")
            marked = mark_stops(sound, stops, lambda part, done=done: progress((done + part) / len(steps)))  # type: ignore[misc]
            tiers = voice_onset_tiers(step.origin.name, marked, sound.start, sound.end)
            yield Made(replace(step.origin, channel=channel), tiers)

    return output.write_tiers(origins, make)


def _chosen(
    job: Job, tier: str | None, groups: Sequence[TierGroup], speakers: Sequence[TierGroup]
) -> list[tuple[TierGroup, str]]:
    if groups and tier is not None:
        try:
            return [(group, one.name) for group, one in named_groups(groups, tier)]
        except LabelError as error:
            raise LabelError(f"{job.sound}: {error}") from None
    if not speakers:
        raise LabelError(
            f"{job.sound}: no tier of phones was found beside it or in {job.target}. Run align first, "
            "with the same output folder. Or name your tier with `tier=`."
        )
    return [(group, group.name) for group in speakers]
