"""Model labels: the product's aligner, with one stage's network, labels the speech of the next."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from praatseg.alignment.aligner import (
    Alignment,
    Passage,
    align_passage,
    collect_statistics,
    refine_phones,
)
from praatseg.alignment.evidence import Evidence, compute_evidence
from praatseg.alignment.search import TextTooLongError
from praatseg.alignment.statistics import Statistics
from praatseg.audio.io import open_sound
from praatseg.audio.sound import RATE
from praatseg.core.curve import Curve
from praatseg.core.messages import collect_warnings
from praatseg.methods.brnn.decoding import FAINTEST_PEAK, Events, peaks
from praatseg.models.store import Model
from praatseg.network.outputs import STOP
from praatseg.network.runtime import sigmoid
from praatseg.phonetics.transcript import Phone
from praatseg.training.brnn.clips import frame_centres
from recipes.brnn.corpora import Transcribed
from recipes.brnn.glides import with_glides_halved
from recipes.brnn.glottal import with_glottal_stops
from recipes.brnn.pauses import after_pauses, with_closures, with_faded_ends
from recipes.brnn.utterance import PAUSE, UNKNOWN_PHONE, Labelled

#: Of a corpus of transcribed speech, the shares of worst-fitting utterances and phones that are not used.
DROPPED_UTTERANCES, MASKED_PHONES = 0.08, 0.07
#: Seconds. A shorter phone was probably not said.
_SHORTEST_PHONE = 0.022


def listen(model: Model, samples: np.ndarray) -> Evidence:
    with collect_warnings():
        return compute_evidence(open_sound(samples, sample_rate=RATE), model)


def _events(logits: np.ndarray) -> Events:
    return peaks(Curve(frame_centres(len(logits)), sigmoid(logits)), FAINTEST_PEAK)


def completed(utterance: Labelled, evidence: Evidence) -> Labelled:
    """Marks the releases that the network is sure of, and puts the edges of pauses in order."""
    events = _events(evidence.release)
    stops = [span for span, kind in zip(utterance.spans(), utterance.classes(), strict=True) if kind == STOP]
    found = (events.strongest(start + 0.015, end - 0.003, 0.4) for start, end in stops)
    utterance = replace(utterance, releases=np.array([time for time in found if time is not None]))
    bursts = {}
    for number in after_pauses(utterance):
        start, end = utterance.edges[number] - 0.015, utterance.edges[number + 1] - 0.008
        # A network that has not been taught closures after pauses hears the burst as the boundary.
        burst = events.strongest(start, end, 0.25) or _events(evidence.boundary).strongest(start, end, 0.3)
        if burst is not None:
            bursts[number] = burst
    return with_faded_ends(with_closures(utterance, bursts))


def refined(model: Model, voice: Sequence[Labelled]) -> list[Labelled]:
    """Moves a synthesiser's own times to where the network hears the boundaries."""
    heard = [listen(model, each.samples) for each in voice]
    jobs = [
        partial(
            refine_phones,
            evidence,
            [0.0, *each.edges, evidence.end],
            [None if phone == PAUSE else Phone(phone, phone) for phone in each.phones],
        )
        for each, evidence in zip(voice, heard, strict=True)
    ]
    found = zip(voice, heard, _two_passes(jobs, heard), strict=True)
    return [_labelled(each.samples, evidence, own, -np.inf) for each, evidence, own in found if own]


def aligned(model: Model, corpus: Sequence[Transcribed]) -> list[Labelled]:
    """Aligns the speech of one language, and masks what the aligner is unsure of."""
    heard = [listen(model, each.samples) for each in corpus]
    jobs = [
        partial(align_passage, evidence, Passage(0.0, evidence.end, each.words), slips=False)
        for each, evidence in zip(corpus, heard, strict=True)
    ]
    found = zip(corpus, heard, _two_passes(jobs, heard), strict=True)
    whole = [(each, evidence, own) for each, evidence, own in found if own and not own.missing_words]
    worst = np.quantile([own.misfit for *_, own in whole], 1 - DROPPED_UTTERANCES)
    least_fit = float(np.quantile([phone.fit for *_, own in whole for phone in own.aligned], MASKED_PHONES))
    return [
        _labelled(each.samples, evidence, own, least_fit)
        for each, evidence, own in whole
        if own.misfit <= worst
    ]


def _two_passes(
    jobs: Sequence[Callable[[Statistics | None], Alignment]], heard: Sequence[Evidence]
) -> list[Alignment | None]:
    def run(job: Callable[[Statistics | None], Alignment], statistics: Statistics | None) -> Alignment | None:
        try:
            found = job(statistics)
        except TextTooLongError:
            return None
        return found if found.aligned else None

    firsts = ((evidence, run(job, None)) for job, evidence in zip(jobs, heard, strict=True))
    statistics = sum((collect_statistics(evidence, own) for evidence, own in firsts if own), Statistics())
    return [run(job, statistics) for job in jobs]


def _labelled(samples: np.ndarray, evidence: Evidence, alignment: Alignment, least_fit: float) -> Labelled:
    ends: list[float] = []
    phones: list[str] = []
    masked = list(alignment.untranscribed)
    phones_found = (
        with_glottal_stops(samples, alignment.aligned) if np.isfinite(least_fit) else alignment.aligned
    )
    for each in phones_found:
        if each.start > (ends[-1] if ends else 0.0) + 1e-6:
            ends.append(each.start)
            phones.append(PAUSE)
        phone = each.phone.ipa or UNKNOWN_PHONE
        if each.fit < least_fit or each.end - each.start < _SHORTEST_PHONE:
            masked.append((each.start - 0.02, each.end + 0.02))
        # A doubled phone has no boundary to hear.
        if phones[-1:] == [phone]:
            del phones[-1], ends[-1]
        ends.append(each.end)
        phones.append(phone)
    if ends[-1] < evidence.end - 1e-6:
        ends.append(evidence.end)
        phones.append(PAUSE)
    edges = np.array(ends[:-1])
    # A clear peak with no boundary near it may be a sound that the text lacks; in a pause it is a breath.
    events = _events(evidence.boundary)
    strays = [t for t in events.times[events.heights > 0.75] if np.abs(edges - t).min(initial=1.0) > 0.025]
    masked += [
        (time - 0.025, time + 0.025) for time in strays if phones[np.searchsorted(edges, time)] != PAUSE
    ]
    return with_glides_halved(completed(Labelled(samples, edges, phones, masked=masked), evidence))
