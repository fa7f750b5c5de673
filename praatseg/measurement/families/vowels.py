"""For a vowel study: formant tracks at a ceiling for each vowel, stress, Lobanov values and outliers."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

from praatseg.core.messages import listed, warn
from praatseg.measurement.family import Family, Option, Reading, Settings, Take, Token

_TRACKS = {point / 100: [f"f{number}_{point}" for number in (1, 2, 3)] for point in (20, 35, 50, 65, 80)}
_COLUMNS = (
    *("vowel", "stress", "syllable"),
    *(column for columns in _TRACKS.values() for column in columns),
    *("ceiling", "f1_norm", "f2_norm", "outlier"),
)
#: The tokens that normalising takes: of a speaker, and of one among several recordings that name nobody.
_LEAST_OF_SPEAKER, _LEAST_OF_RECORDING = 3, 8
_LEAST_VOWELS = 3


def _measure(take: Take) -> dict[int, Reading]:
    from praatseg.measurement.vowels.measuring import read_vowels

    return read_vowels(take)


def _conclude(tokens: Sequence[Token], settings: Settings) -> None:
    import numpy as np

    from praatseg.measurement.vowels.choosing import LEAST_TOKENS
    from praatseg.measurement.vowels.comparing import find_outliers
    from praatseg.measurement.vowels.corrections import EXCLUDED
    from praatseg.measurement.vowels.measuring import fill_formants, prior_label

    fill_formants(tokens, _TRACKS)
    for reading, *_ in tokens:
        _, segment, correction = reading.evidence
        reading.values |= {"vowel": segment.base, "stress": segment.stress, "syllable": segment.syllable}
        reading.values["by_hand"] = EXCLUDED if correction == EXCLUDED else "ceiling" if correction else ""
    measured = [token for token in tokens if {"f1_50", "f2_50"} <= token.reading.values.keys()]
    if not measured:
        return
    formants = np.array([[token.reading.values[name] for name in ("f1_50", "f2_50")] for token in measured])
    labels = [prior_label(token.reading.evidence.segment) for token in measured]
    outliers = find_outliers(formants, [token.speaker for token in measured], labels)
    for token, is_outlier in zip(measured, outliers.tolist(), strict=True):
        token.reading.values["outlier"] = is_outlier
    if "" in labels:
        warn("V is the broad class of vowels and approximants. For a vowel study, align a transcript.")
    if rare := sorted(label for label, count in Counter(labels).items() if label and count < LEAST_TOKENS):
        warn(
            f"With fewer than {LEAST_TOKENS} tokens, {listed(rare, 6, quote=True)} cannot be checked for "
            "outliers. Look at their formants yourself."
        )
    _normalise(measured, labels)


def _normalise(tokens: Sequence[Token], labels: Sequence[str]) -> None:
    import numpy as np

    from praatseg.measurement.vowels.comparing import lobanov

    by_speaker, said = defaultdict(list), defaultdict(set)
    for token, label in zip(tokens, labels, strict=True):
        by_speaker[token.speaker].append(token.reading)
        said[token.speaker].add(label)
    unnamed = {token.speaker for token in tokens if not token.is_speaker_named}
    is_guess = len(unnamed) > 1
    if is_guess:
        warn(
            "Nothing says who speaks, so each recording is normalised as a speaker of its own. "
            "Name the speakers with `speaker_from=`."
        )
    narrow = []
    for speaker, readings in by_speaker.items():
        if len(readings) < (_LEAST_OF_RECORDING if is_guess and speaker in unnamed else _LEAST_OF_SPEAKER):
            for reading in readings:
                reading.reason = reading.reason or "too few of the speaker's vowels to normalise"
            continue
        if len(said[speaker]) < _LEAST_VOWELS and "" not in said[speaker]:
            narrow.append(speaker.rstrip("/"))
        scores = lobanov(np.array([[one.values["f1_50"], one.values["f2_50"]] for one in readings]))
        for reading, (first, second) in zip(readings, scores.tolist(), strict=True):
            reading.values |= {"f1_norm": first, "f2_norm": second}
    if narrow:
        warn(
            f"Fewer than {_LEAST_VOWELS} different vowels were said by {listed(narrow, quote=True)}, so "
            "their normalised values do not compare with others'."
        )


VOWELS = Family(
    name="vowels",
    title="Vowels",
    help="Keep only vowels, with formant tracks, stress, Lobanov values and outliers.",
    columns=lambda settings: _COLUMNS,
    occasional_columns=("by_hand",),
    options=(
        Option(
            name="vowel_labels",
            default="",
            help="Your labels for vowels, as in FLEECE,KIT, if they are not IPA, SAMPA or ARPAbet.",
        ),
    ),
    measure=_measure,
    conclude=_conclude,
    segments="vowels",
    drops_other_rows=True,
)
