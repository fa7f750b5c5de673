"""Turns the fields of a form into the library's arguments."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any

from praatseg.api.languages import LANGUAGES
from praatseg.api.methods import NAMED_PRESETS, Method, configure, method_class, preset_text
from praatseg.core.files import write_atomically
from praatseg.errors import UsageError
from praatseg.plugin.request import Request

#: The key of a parameter from a method's full form starts with this.
PARAMETER_PREFIX = "set."
#: The short form always sends these. Left at these values, they do not overrule a preset.
_STANDARD = {"sensitivity": "0.5", "stops": "whole"}

#: The choices of the field "Text is". Without an alphabet, that of a dictionary or a refined tier is guessed.
ALPHABETS: dict[str, dict[str, str]] = {
    "IPA": {},
    "IPA, spaces between phones": {"spaces": "phones"},
    "SAMPA": {"alphabet": "sampa"},
    "SAMPA, spaces between phones": {"alphabet": "sampa", "spaces": "phones"},
    "ARPAbet": {"alphabet": "arpabet"},
}
_LANGUAGES = {language.name: {"language": language.code} for language in LANGUAGES}
_ARPABET_LABELS = {"English (America), ARPAbet labels": {"language": "en-us", "alphabet": "arpabet"}}
SPELLINGS = dict(sorted((_LANGUAGES | _ARPABET_LABELS).items()))
NOTATIONS = ALPHABETS | SPELLINGS
#: One more choice, where the text comes from a whole tier.
REFINE = "phones to refine"
#: The first choice of the field "Speaker is".
NAMED_SPEAKERS = "named by the tiers"


def text_tiers(job: Request) -> list[str]:
    """The released forms take one tier. The newer take several, and a name with a comma in double quotes."""
    if name := job.text("text_tier"):
        return [name]
    (names,) = csv.reader([job["text_tiers"].strip()], skipinitialspace=True)
    return [name.strip() for name in names if name.strip()]


def align_options(job: Request) -> dict[str, Any]:
    notation = NOTATIONS.get(job["notation"], {})
    switches = {key: job.flag(key) for key in ("word_list", "rough_times")}
    return {**notation, **switches, "dictionary": job.file("dictionary"), "model": job.file("model")}


def chosen_method(job: Request) -> Method:
    declared = {parameter.name for parameter in method_class(job["method"]).parameters()}
    given: dict[str, Any] = {
        name: job[name] for name in _STANDARD if name in declared and job[name] not in ("", _STANDARD[name])
    }
    for key, value in job.entries:
        if key.startswith(PARAMETER_PREFIX):
            given[key.removeprefix(PARAMETER_PREFIX)] = value
    return configure(job["method"], **_preset_or_model(job.file("file")), **given)


def _preset_or_model(path: Path | None) -> dict[str, Any]:
    if path is None:
        return {}
    if not path.is_file():
        # Praat has put a folder before whatever was typed.
        if path.name.lower() in NAMED_PRESETS:
            return {"preset": path.name}
        raise UsageError(f"{path}: no such file. Choose a preset or a model, or leave the field blank.")
    with path.open("rb") as stream:
        is_model = stream.read(2) == b"PK" or path.suffix.lower() == ".model"
    return {"model" if is_model else "preset": path}


def save_preset(job: Request, method: Method) -> None:
    if path := job.file("save_preset"):
        if path.suffix.lower() != ".toml":
            raise UsageError(f"{path}: end the name of a preset in .toml, or leave 'Save as preset' blank.")
        write_atomically(path, preset_text(method).encode())
