"""Aligns the words of one passage, or refines the phones of another aligner."""

from collections.abc import Sequence

from praatseg.alignment.acoustic import PAUSE
from praatseg.alignment.evidence import Evidence
from praatseg.alignment.placing import place_phones
from praatseg.alignment.result import Alignment, Passage
from praatseg.alignment.search import TextTooLongError
from praatseg.alignment.statistics import Statistics
from praatseg.alignment.tokens import tokenise
from praatseg.alignment.windows import search_near, search_whole, search_windows
from praatseg.core.spans import difference, union
from praatseg.network.inputs import STEP
from praatseg.phonetics.transcript import Phone, Word

#: Frames. In a longer passage, a few words that fit well are no accident.
_LONGEST_SHORT = 1000
#: The search must find such a share of a short text, of a long one, and of a long one that fits badly.
#: Otherwise it is the wrong text, or the sound is too poor, and all of it is written.
_LEAST_HEARD_IN_SHORT, _LEAST_HEARD_IN_LONG, _LEAST_HEARD_IN_MISFIT = 0.5, 0.1, 0.8
_FRAMES_A_PHONE = 8


def align_passage(
    evidence: Evidence, passage: Passage, statistics: Statistics | None = None, *, slips: bool = True
) -> Alignment:
    """Places each word and phone. `statistics` from a first pass over the corpus make this the second.

    With `slips`, words that were not said are left out, and speech that has no text is left blank.

    Raises:
        TextTooLongError: If the phones cannot have a frame each.
    """
    own = evidence.cut(evidence.frame_at(passage.start), evidence.frame_at(passage.end))
    tokens, origins = tokenise(passage)
    if not tokens:
        return Alignment(passage, ())
    if sum(min(map(len, token.variants)) for token in tokens) > len(own) or not len(own):
        raise TextTooLongError
    if slips and passage.edge_pauses:
        found = place_phones(search_windows(own, tokens, statistics), own, passage, origins, statistics)
        if _is_its_text(found, own, sum(token.size for token in tokens)):
            return found
    pieces = search_whole(own, tokens, statistics, edge_pauses=passage.edge_pauses)
    return place_phones(pieces, own, passage, origins, statistics)


def _is_its_text(found: Alignment, evidence: Evidence, phones: int) -> bool:
    """The text may cover a part of the sound, or the sound a part of the text, so the shorter one counts."""
    speech = len(evidence) - evidence.posteriors[:, 0].sum()
    share = found.heard / max(min(phones, speech / _FRAMES_A_PHONE), 1)
    if len(evidence) <= _LONGEST_SHORT:
        return found.fits and share >= _LEAST_HEARD_IN_SHORT
    return share >= (_LEAST_HEARD_IN_LONG if found.fits else _LEAST_HEARD_IN_MISFIT)


def refine_phones(
    evidence: Evidence,
    edges: Sequence[float],
    phones: Sequence[Phone | None],
    statistics: Statistics | None = None,
) -> Alignment:
    """Moves the inner edges of a tier. Nothing is added but a pause at either end.

    `phones[i]` lasts from `edges[i]` to `edges[i + 1]` seconds, and is None for a pause. In the result, a
    phone's `word` is its `i`.

    Raises:
        TextTooLongError: If the intervals cannot have a frame each.
    """
    passage = Passage(edges[0], edges[-1], [Word(p.label, ((p,),)) if p else Word("", ()) for p in phones])
    own = evidence.cut(evidence.frame_at(edges[0]), evidence.frame_at(edges[-1]))
    if len(phones) > len(own):
        raise TextTooLongError
    keys = [phone.ipa if phone else PAUSE for phone in phones]
    pieces = search_near(own, keys, [(edge - own.start) / STEP for edge in edges[1:]], statistics)
    origins = [(number, ((phone,),) if phone else ()) for number, phone in enumerate(phones)]
    return place_phones(pieces, own, passage, origins, statistics)


def collect_statistics(evidence: Evidence, alignment: Alignment) -> Statistics:
    """What a first pass teaches the second. Text that does not fit its sound teaches nothing."""
    statistics = Statistics()
    if not alignment.fits:
        return statistics
    pauses = difference(
        [alignment.passage[:2]], union([*(p[:2] for p in alignment.aligned), *alignment.untranscribed])
    )
    segments = [(PAUSE, start, end, 0.0) for start, end in pauses]
    segments += [(p.phone.ipa, p.start, p.end, p.duration_residual) for p in alignment.aligned if p.phone.ipa]
    for symbol, start, end, residual in segments:
        statistics.include(
            symbol, evidence.cepstra[evidence.frame_at(start) : evidence.frame_at(end)], residual
        )
    return statistics
