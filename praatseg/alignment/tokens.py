"""The text as the search sees it: tokens, each with a graph of its pronunciations."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from praatseg.alignment.acoustic import COMMENT
from praatseg.alignment.result import LONGEST_WORD, Passage
from praatseg.network.inputs import STEP
from praatseg.phonetics.transcript import Phone

Variants = tuple[tuple[Phone, ...], ...]
Keys = tuple[str, ...]
PAUSE_PENALTY, INNER_PAUSE_PENALTY = 2.0, 3.0


class Token(NamedTuple):
    """A word, or part of one, after which the speaker may pause.

    A variant is the keys of its phones. A comment has an empty variant too, since it may take no time.
    """

    variants: tuple[Keys, ...]
    pause_penalty: float = PAUSE_PENALTY
    #: Where another aligner ends each phone of the only variant, in frames.
    priors: tuple[float, ...] = ()
    #: Roughly where it is said: a first and a last frame, counted from the start of the passage.
    hint: tuple[float, float] | None = None

    @property
    def size(self) -> int:
        """How many phones must be heard, in its usual form."""
        return len(self.variants[0]) if all(self.variants) else 0


class Graph(NamedTuple):
    """The smallest graph that spells a token's variants, so that the phones they share are searched once.

    Node 0 is the start. `arcs[n]` holds the arcs into node `n`, each as an earlier node and a key.
    """

    arcs: tuple[tuple[tuple[int, str], ...], ...]
    ends: tuple[int, ...]


@lru_cache(maxsize=8192)
def graph_of(variants: tuple[Keys, ...]) -> Graph:
    """
    >>> graph_of((("ʔ", "ə", "n"), ("ə", "n")))
    Graph(arcs=((), ((0, 'ʔ'),), ((0, 'ə'), (1, 'ə')), ((2, 'n'),)), ends=(3,))
    """
    if len(variants) == 1:
        return Graph(((), *(((node, key),) for node, key in enumerate(variants[0]))), (len(variants[0]),))
    # A node is the set of endings that can follow it. An arc shortens the longest, which orders the nodes.
    start = frozenset(variants)
    sources: dict[frozenset[Keys], list[tuple[frozenset[Keys], str]]] = {start: []}
    waiting = [start]
    while waiting:
        node = waiting.pop()
        for key in sorted({ending[0] for ending in node if ending}):
            following = frozenset(ending[1:] for ending in node if ending[:1] == (key,))
            if following not in sources:
                waiting.append(following)
            sources.setdefault(following, []).append((node, key))
    numbers = {node: n for n, node in enumerate(sorted(sources, key=lambda node: -max(map(len, node))))}
    arcs = tuple(tuple((numbers[source], key) for source, key in sources[node]) for node in numbers)
    return Graph(arcs, tuple(number for node, number in numbers.items() if () in node))


def tokenise(passage: Passage) -> tuple[list[Token], list[tuple[int, Variants]]]:
    """The search's tokens and, for each, the number of its word and the phones of its variants."""
    tokens, origins = [], []
    is_only_comments = all(word.is_comment for word in passage.words)
    for number, word in enumerate(passage.words):
        variants = tuple(variant for variant in word.variants if variant)
        if len(variants) == 1 and len(variants[0]) > LONGEST_WORD:
            parts: Sequence[Variants] = [((phone,),) for phone in variants[0]]
        else:
            parts = [variants] if variants else []
        hint = None
        if passage.hints:
            start, end = passage.hints[number]
            hint = ((start - passage.start) / STEP, (end - passage.start) / STEP)
        for count, part in enumerate(parts, 1):
            keys = tuple(tuple(phone.ipa for phone in variant) for variant in part)
            if keys == (("",),) and len(parts) == 1:
                keys = ((COMMENT,), ()) if word.is_comment and not is_only_comments else ((COMMENT,),)
            tokens.append(
                Token(keys, PAUSE_PENALTY if count == len(parts) else INNER_PAUSE_PENALTY, (), hint)
            )
            origins.append((number, part))
    return tokens, origins
