"""F1 to F3 at the midpoint: Praat's To Formant (burg) at one ceiling, or at a ceiling for each vowel."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from praatseg.core.messages import warn
from praatseg.measurement.family import Family, Option, Reading, Settings, Take, Token

_COLUMNS = ("f1_mid", "f2_mid", "f3_mid")
_FORMANTS, _WINDOW, _CEILING = 5, 0.025, 5500.0
_AUTO = "auto"


def _measure(take: Take) -> dict[int, Reading]:
    from praatseg.measurement import acoustics

    asked = take.settings["formant_ceiling"]
    if asked == _AUTO:
        from praatseg.measurement.vowels.measuring import read_vowels

        return read_vowels(take, with_consonants=True)
    ceiling = min(asked, take.source.sample_rate / 2)
    # Praat would fit all five formants into the band that is left, or fit its empty top. It counts in halves.
    formants = max(round(2 * _FORMANTS * ceiling / asked) / 2, 2)
    if ceiling < asked:
        warn(
            f"Sounds sampled at {take.source.sample_rate:g} Hz end at {ceiling:g} Hz, under the formant "
            f"ceiling. In them, Praat looked for {formants:g} formants below {ceiling:g} Hz."
        )

    def analyse(sound: Any, step: float) -> acoustics.Query:
        formant = sound.to_formant_burg(step, formants, ceiling, _WINDOW)
        return lambda start, end: Reading(
            {
                column: formant.get_value_at_time(number, (start + end) / 2)
                for number, column in enumerate(_COLUMNS, 1)
            }
        )

    return acoustics.query_intervals(
        take, analyse, window=2 * _WINDOW, step=_WINDOW / 4, rate=2 * ceiling, is_mixed=True
    )


def _conclude(tokens: Sequence[Token], settings: Settings) -> None:
    if settings["formant_ceiling"] == _AUTO:
        from praatseg.measurement.vowels.measuring import fill_formants

        fill_formants(tokens, {0.5: _COLUMNS})


def _check(settings: Settings) -> None:
    if (
        settings["vowels"]
        and not settings["formants"]
        and settings["formant_ceiling"] not in (_CEILING, _AUTO)
    ):
        warn("`formant_ceiling=` serves only `formants=True`. With `vowels=True`, each vowel gets its own.")


FORMANTS = Family(
    name="formants",
    title="Formants",
    help="Add Praat's F1 to F3 at the midpoint.",
    columns=lambda settings: (*_COLUMNS, "ceiling") if settings["formant_ceiling"] == _AUTO else _COLUMNS,
    options=(
        Option(
            name="formant_ceiling",
            default=_CEILING,
            low=1000,
            high=12_000,
            unit="Hz",
            choices=(_AUTO,),
            help="Praat looks for five formants below this; 5000 suits men. auto chooses for each vowel.",
        ),
    ),
    measure=_measure,
    conclude=_conclude,
    check=_check,
)
