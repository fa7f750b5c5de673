"""The options of `align` that say where the text is and how it is read, and what an origin keeps of them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from praatseg.batch.running import check_tier_name
from praatseg.core.files import PathLike
from praatseg.core.messages import shown
from praatseg.core.namesakes import folded
from praatseg.errors import UsageError
from praatseg.labels.origins import file_fingerprint, fingerprint, relative_path, resolved_path
from praatseg.labels.utterances import Utterance
from praatseg.models.store import shipped_path
from praatseg.phonetics.alphabets import check_alphabet
from praatseg.phonetics.reader import Reader
from praatseg.transcripts.dictionaries import read_dictionary
from praatseg.transcripts.finding import TextFinder, Transcripts
from praatseg.transcripts.word_list import ListFinder

#: These change the tiers only by changing the words or pronunciations that are read from a text.
_READING = ("alphabet", "spaces", "language")
_FILES = ("transcripts", "dictionary", "model")
#: Stands in an origin for texts that a program gave directly, which cannot be read again.
GIVEN_TEXTS = ""


@dataclass(frozen=True, kw_only=True)
class AlignOptions:
    """The fields are the arguments of `align_folder`. A wrong combination is refused here."""

    text_tier: tuple[str, ...] = ()
    transcripts: Transcripts | None = None
    refine: str | None = None
    speakers: bool = False
    word_list: bool = False
    rough_times: bool = False
    tier_name: str | None = None
    alphabet: str | None = None
    spaces: str | None = None
    language: str | None = None
    dictionary: PathLike | None = None
    model: PathLike | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        sources = {
            "text_tier": self.text_tier or None,
            "refine": self.refine,
            "transcripts": self.transcripts,
        }
        if len(given := [name for name, source in sources.items() if source is not None]) > 1:
            raise UsageError(f"`{given[0]}=` and `{given[1]}=` both say where the text is. Give one of them.")
        if self.refine is not None and (self.language is not None or self.dictionary is not None):
            raise UsageError(
                "`refine=` keeps a tier's own phones, so leave out `language=` and `dictionary=`."
            )
        others = {"text_tier": self.text_tier, "speakers": self.speakers, "rough_times": self.rough_times}
        clash = next((name for name, is_given in others.items() if is_given), None)
        if self.word_list and (clash or self.refine is not None):
            raise UsageError(
                "A word list has no times and one speaker. "
                f"Leave out `word_list=True` or `{clash or 'refine'}=`."
            )
        if self.rough_times and self.refine is not None:
            raise UsageError("`refine=` starts from a tier's own times, so leave out `rough_times=True`.")
        names = list(map(folded, self.text_tier))
        if twice := next((name for name in self.text_tier if names.count(folded(name)) > 1), None):
            raise UsageError(f"`text_tier=` names {shown(twice)} twice. Name each speaker's tier once.")
        if self.names_speakers and not all(name.strip() for name in self.text_tier):
            raise UsageError(
                "`text_tier=` has an empty name. Give each speaker's tier a name in Praat or ELAN."
            )
        if self.tier_name is not None:
            check_tier_name(self.tier_name)
            if self.names_speakers:
                raise UsageError("Several speakers' tiers are named after them, so leave out `tier_name=`.")

    @property
    def names_speakers(self) -> bool:
        return self.speakers or len(self.text_tier) > 1

    @property
    def reads_spelling(self) -> bool:
        return self.language is not None or self.dictionary is not None

    def finder(self, sounds: Sequence[Path]) -> TextFinder | ListFinder:
        kind = ListFinder if self.word_list else TextFinder
        return kind(sounds, self.transcripts, spelling=self.reads_spelling, encoding=self.encoding)

    def timed(self, utterances: Iterable[Utterance]) -> list[Utterance]:
        """The utterances, with their times as hints if the user has called them rough."""
        return [
            each._replace(times="hint") if self.rough_times and each.is_timed else each for each in utterances
        ]

    def reader(self) -> Reader:
        alphabet = None if self.alphabet is None else check_alphabet(self.alphabet)
        entries = None
        if self.dictionary is not None:
            entries = read_dictionary(self.dictionary, alphabet=alphabet, encoding=self.encoding)
        return Reader(alphabet=alphabet, spaces=self.spaces, language=self.language, dictionary=entries)

    @cached_property
    def fingerprints(self) -> dict[str, str]:
        """For `Origin.inputs`. Defaults are left out, so that a new option makes no old tier stale."""
        found = {
            "reading": fingerprint({name: value for name, value in self._given.items() if name in _READING}),
            "model": file_fingerprint(self.model or shipped_path("brnn")),
        }
        if modes := [name for name in ("word_list", "rough_times") if name in self._given]:
            found["options"] = fingerprint(modes)
        return found | ({"dictionary": file_fingerprint(self.dictionary)} if self.dictionary else {})

    def stored(self, sound: Path) -> dict[str, Any]:
        """For `Origin.settings`."""
        settings: dict[str, Any] = self._given | (
            {"text_tier": list(self.text_tier)} if self.text_tier else {}
        )
        for name in (name for name in _FILES if name in settings):
            is_file = isinstance(settings[name], str | os.PathLike)
            settings[name] = relative_path(settings[name], sound) if is_file else GIVEN_TEXTS
        return settings

    @classmethod
    def from_stored(cls, settings: Mapping[str, Any], sound: Path) -> AlignOptions:
        """The options with which a tier of this sound was made. Texts that were given directly are gone."""
        options = {each.name: settings[each.name] for each in fields(cls) if each.name in settings}
        for name in (name for name in _FILES if name in options):
            options[name] = {} if options[name] == GIVEN_TEXTS else resolved_path(options[name], sound)
        options["text_tier"] = tuple(options.get("text_tier", ()))
        return cls(**options)

    @cached_property
    def _given(self) -> dict[str, Any]:
        values = ((each, getattr(self, each.name)) for each in fields(self))
        return {each.name: value for each, value in values if value != each.default}
