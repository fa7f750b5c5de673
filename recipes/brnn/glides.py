"""Boundaries beside liquids and glides, where the sound changes too slowly to show one."""

from dataclasses import replace

from scipy.fft import dct

from praatseg.network.inputs import STEP, band_powers, levels
from recipes.brnn.utterance import Labelled, targets_of

_FORMANT_BANDS, _CEPSTRA = slice(2, 38), 12
_SLOW = ("vowel", "glide", "lateral", "rhotic")
#: Seconds on each side of a boundary in which its transition is looked for.
_REACH = 0.07


def with_glides_halved(utterance: Labelled) -> Labelled:
    """Puts each boundary between vocalic phones half way through the change from one to the other."""
    cepstra = dct(levels(band_powers(utterance.samples))[:, _FORMANT_BANDS], norm="ortho")[:, :_CEPSTRA]
    edges = utterance.edges.copy()
    vocalic = [targets_of(phone)[0].manner in _SLOW for phone in utterance.phones]
    joins = [n for n in range(1, len(edges) - 1) if vocalic[n] and vocalic[n + 1]]
    for number in 2 * joins:
        before, edge, after = edges[number - 1 : number + 2]
        first = int(max((before + edge) / 2, edge - _REACH) / STEP)
        last = int(min((edge + after) / 2, edge + _REACH) / STEP)
        if first + 3 <= last < len(cepstra):
            change = cepstra[last] - cepstra[first]
            done = (cepstra[first : last + 1] - cepstra[first]) @ change / (change @ change + 1e-9)
            edges[number] = (first + (1 - done.clip(0, 1)).sum()) * STEP
    return replace(utterance, edges=edges)
