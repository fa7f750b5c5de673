"""The families of columns, in the table's order. To add one, write its file and list it here."""

from collections.abc import Iterable, Mapping

from praatseg.errors import UsageError, suggest
from praatseg.measurement.families.formants import FORMANTS
from praatseg.measurement.families.intensity import INTENSITY
from praatseg.measurement.families.moments import MOMENTS
from praatseg.measurement.families.pitch import PITCH
from praatseg.measurement.families.vot import VOT
from praatseg.measurement.families.vowels import VOWELS
from praatseg.measurement.family import Family, Settings

#: What `acoustics=True` asks for. Their columns come before all newer ones.
PRAAT_FAMILIES = (PITCH, INTENSITY, FORMANTS)
FAMILIES: tuple[Family, ...] = (*PRAAT_FAMILIES, VOWELS, VOT, MOMENTS)
#: Each family's switch, and then their settings.
OPTIONS = (
    *(family.switch for family in FAMILIES),
    *(option for family in FAMILIES for option in family.options),
)


def check_settings(given: Mapping[str, object], acoustics: Iterable[str] | str | bool = ()) -> Settings:
    """All options, with defaults for those not `given`. `acoustics` is another way to switch families on."""
    options = {option.name: option for option in OPTIONS}
    for name in given.keys() - options:
        raise TypeError(f"measure() has no option '{name}'. {suggest(name, options)}")
    settings = {name: option.check(given.get(name, option.default)) for name, option in options.items()}
    if isinstance(acoustics, bool):
        acoustics = [family.name for family in PRAAT_FAMILIES] if acoustics else []
    names = [family.name for family in FAMILIES]
    for name in [acoustics] if isinstance(acoustics, str) else acoustics:
        if name not in names:
            raise UsageError(f"Unknown acoustic measure '{name}'. {suggest(name, names)}")
        settings[name] = True
    for family in FAMILIES:
        if family.check:
            family.check(settings)
    return settings


def asked_for(settings: Settings) -> list[Family]:
    return [family for family in FAMILIES if settings[family.name]]
