"""The layout of the network's output columns. Stored models depend on it."""

from itertools import accumulate

from praatseg.phonetics.features import FEATURES

#: Logits of a phone boundary with stops whole, and of a stop's release.
BOUNDARY, RELEASE = 0, 1
SILENCE, VOCALIC, NASAL, FRICATIVE, STOP = range(5)
CLASS_NAMES = ("silence", "vowel or approximant", "nasal", "fricative", "stop")
CLASS_OF_MANNER = {
    "none": SILENCE,
    **dict.fromkeys(("vowel", "glide", "lateral", "rhotic", "tap"), VOCALIC),
    "nasal": NASAL,
    **dict.fromkeys(("fricative", "sibilant"), FRICATIVE),
    **dict.fromkeys(("affricate", "stop"), STOP),
}
_EDGES = list(accumulate([len(CLASS_NAMES), *map(len, FEATURES.values())], initial=2))
#: The columns of each softmax: the broad class, then each articulatory feature.
SOFTMAXES = dict(zip(("class", *FEATURES), map(slice, _EDGES, _EDGES[1:]), strict=True))
CLASSES = SOFTMAXES["class"]
#: For each kind of network, its number of outputs. "bands" has classes but no features.
OUTPUT_COUNTS = {"features": _EDGES[-1], "field": _EDGES[-1], "bands": CLASSES.stop, "paper": 1}
