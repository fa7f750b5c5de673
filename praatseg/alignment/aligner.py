"""Aligns the words of one passage, or refines the phones of another aligner."""

from collections.abc import Sequence
from dataclasses import replace

from praatseg.alignment.acoustic import COMMENT, PAUSE
from praatseg.alignment.evidence import Evidence
from praatseg.alignment.placing import Variants, place_phones
from praatseg.alignment.result import Alignment, Passage
from praatseg.alignment.search import PAUSE_PENALTY, TextTooLongError, Token
from praatseg.alignment.statistics import Statistics
from praatseg.alignment.windows import search_near, search_whole, search_windows
from praatseg.core.spans import difference, union
from praatseg.network.inputs import STEP
from praatseg.phonetics.transcript import Phone, Word

#: A "word" of more phones than this is a string of phones, with a pause possible after any of them.
LONGEST_WORD = 16
INNER_PAUSE_PENALTY = PAUSE_PENALTY + 1.0
#: Frames. In a shorter passage every word is placed; in a longer one, text and sound may have gaps.
SHORTEST_WITH_GAPS = 1000
#: If a smaller share of a long text is found in the sound, it is the wrong text, and all of it is written.
_LEAST_FOUND, _LEAST_FOUND_IN_MISFIT = 0.1, 0.75


def align_passage(evidence: Evidence, passage: Passage, statistics: Statistics | None = None) -> Alignment:
    """Places each word and phone. `statistics` from a first pass over the corpus make this the second.

    Raises:
        TextTooLongError: If the phones cannot have a frame each.
    """
    own = evidence.cut(evidence.frame_at(passage.start), evidence.frame_at(passage.end))
    tokens, origins = _tokenise(passage.words)
    if not tokens:
        return Alignment(passage, ())
    if sum(min(map(len, token.variants)) for token in tokens) > len(own):
        raise TextTooLongError
    if len(own) >= SHORTEST_WITH_GAPS and passage.edge_pauses:
        found = place_phones(search_windows(own, tokens, statistics), own, passage, origins, statistics)
        share = len(found.aligned) / sum(len(token.variants[0]) for token in tokens)
        if share >= (_LEAST_FOUND if found.fits else _LEAST_FOUND_IN_MISFIT):
            return found
    pieces = search_whole(own, tokens, statistics, edge_pauses=passage.edge_pauses)
    whole = place_phones(pieces, own, passage, origins, statistics)
    if whole.fits or not passage.edge_pauses or len(own) >= SHORTEST_WITH_GAPS:
        return whole
    # A word may be said three times and written once: then it belongs on one of them.
    pieces = search_whole(own, tokens, statistics, edge_pauses=True, gaps="ends")
    part = place_phones(pieces, own, passage, origins, statistics)
    return replace(part, misfit=whole.misfit) if part.fits else whole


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


def _tokenise(words: Sequence[Word]) -> tuple[list[Token], list[tuple[int, Variants]]]:
    """The search's tokens and, for each, the number of its word and the phones of its variants."""
    tokens, origins = [], []
    for number, word in enumerate(words):
        variants = tuple(variant for variant in word.variants if variant)
        if len(variants) == 1 and len(variants[0]) > LONGEST_WORD:
            parts: list[Variants] = [((phone,),) for phone in variants[0]]
        else:
            parts = [variants] if variants else []
        for count, part in enumerate(parts, 1):
            keys = tuple(tuple(phone.ipa for phone in variant) for variant in part)
            comment = keys == (("",),) and len(parts) == 1
            penalty = PAUSE_PENALTY if count == len(parts) else INNER_PAUSE_PENALTY
            tokens.append(Token(((COMMENT,),) if comment else keys, penalty))
            origins.append((number, part))
    return tokens, origins
