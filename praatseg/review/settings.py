"""The settings of one pass over the recordings of a review, as a window offers them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from praatseg.batch.align_options import AlignOptions
from praatseg.errors import PraatsegError
from praatseg.methods import DEFAULT_METHOD, METHOD_NAMES
from praatseg.phonetics.languages import find_language
from praatseg.review.files import ReviewFile
from praatseg.review.sources import TextSample, TextSource

ALPHABETS = {"ipa": "IPA", "sampa": "SAMPA or X-SAMPA", "arpabet": "ARPAbet"}
#: Among the notations: spelling that the dictionary alone is to read.
BY_DICTIONARY = "dictionary"


@dataclass(frozen=True)
class PassSettings:
    source: TextSource
    #: One of ALPHABETS, BY_DICTIONARY, or a language's code; None until the user has said which.
    notation: str | None = None
    #: One of ALPHABETS; None to guess it.
    refined_alphabet: str | None = None
    spaces_part_phones: bool = False
    dictionary: str | None = None
    #: Label the phones in ARPAbet, where `may_use_arpabet`.
    arpabet: bool = False
    #: Each speaker that the text names gets tiers of their own.
    speakers: bool = False
    #: The text's times say only roughly where its words are.
    rough_times: bool = False
    within: str | None = None
    method: str = DEFAULT_METHOD
    points: bool = True
    #: No window offers these three. They are carried over from tiers that the command line made.
    tier_name: str | None = None
    encoding: str | None = None
    model: str | None = None

    @property
    def method_used(self) -> str:
        """Whatever has a text is aligned by the network."""
        return self.method if self.source.kind == "sound" else DEFAULT_METHOD

    @property
    def reads_spelling(self) -> bool:
        return self.source.kind not in ("sound", "refine") and self.notation not in (None, *ALPHABETS)

    @property
    def may_use_arpabet(self) -> bool:
        return self.reads_spelling and self.notation == "en-us"

    @property
    def is_complete(self) -> bool:
        if self.source.kind in ("sound", "refine"):
            return True
        return bool(self.dictionary) if self.notation == BY_DICTIONARY else self.notation is not None

    def align_options(self) -> dict[str, Any]:
        """The keywords of `align_folder` that say where the text is, and how it is read."""
        kind, name = self.source
        if kind == "refine":
            return {"refine": name, "alphabet": self.refined_alphabet, "encoding": self.encoding}
        is_spelling = self.reads_spelling
        # IPA is the default for text, and leaves a dictionary's alphabet to be guessed.
        alphabet = None if is_spelling or self.notation == "ipa" else self.notation
        has_speakers = kind == "speakers" or (self.speakers and kind not in ("tier", "list"))
        return {
            "text_tier": name
            if kind == "tier"
            else name.split("\n")
            if kind == "speakers" and name
            else None,
            "transcripts": name if name and kind in ("table", "transcript", "list") else None,
            "word_list": kind == "list",
            "rough_times": self.rough_times and kind != "list",
            "speakers": has_speakers,
            "alphabet": "arpabet" if self.arpabet and self.may_use_arpabet else alphabet,
            "language": self.notation if is_spelling and self.notation != BY_DICTIONARY else None,
            "spaces": "phones" if self.spaces_part_phones and not is_spelling else None,
            "dictionary": self.dictionary,
            "tier_name": None if has_speakers else self.tier_name,
            "encoding": self.encoding,
        }


def settings_for(
    files: Sequence[ReviewFile], offer: Mapping[TextSource, TextSample], chosen: Mapping[str, Any]
) -> PassSettings:
    """What the user has `chosen`, else what the tiers were made with, else what the text suggests."""
    known = {field.name for field in fields(PassSettings)}
    values = _as_made(files, offer) | {name: value for name, value in chosen.items() if name in known}
    source = TextSource(*values.pop("source", ("",)))
    if source not in offer:
        source = next(iter(offer))
    sample = offer[source]
    guess = PassSettings(source, notation="ipa" if sample.is_ipa else None, speakers=bool(sample.speakers))
    return replace(guess, **values)


def channel_as_made(files: Iterable[ReviewFile]) -> int | None:
    """The channel that the first file's tiers were made from. Several speakers' channels are found anew."""
    tiers = next((file.tiers for file in files if file.is_machine_made), ())
    channels = {tier.channel for tier in tiers if tier.made_by}
    return channels.pop() if len(channels) == 1 else None


def _as_made(files: Sequence[ReviewFile], offer: Mapping[TextSource, TextSample]) -> dict[str, Any]:
    made = ((file.sound, tier) for file in files for tier in file.tiers if tier.made_by)
    sound, tier = next(made, (None, None))
    if sound is None or tier is None:
        return {}
    if tier.made_by == "segment":
        method = tier.settings.get("method", tier.name)
        return {
            "source": TextSource("sound"),
            "method": method if method in METHOD_NAMES else DEFAULT_METHOD,
            # A method's tier goes by the name of the tier that it had to stay inside.
            "within": (tier.has_origin and tier.speaker) or None,
        }
    if tier.has_origin:
        return _from_options(AlignOptions.from_stored(tier.settings, sound), offer)
    # An earlier release recorded nothing, and a wrong guess would spoil every tier.
    return {"notation": None}


def _from_options(options: AlignOptions, offer: Mapping[TextSource, TextSample]) -> dict[str, Any]:
    model = str(options.model) if options.model and Path(options.model).is_file() else None
    values: dict[str, Any] = {"encoding": options.encoding, "model": model}
    if options.refine is not None:
        return values | {"source": TextSource("refine", options.refine), "refined_alphabet": options.alphabet}
    notation = options.alphabet or "ipa"
    if options.reads_spelling:
        notation = _language_code(options.language) if options.language else BY_DICTIONARY
    return values | {
        "source": next((one for one in offer if _is_source(one, options)), next(iter(offer))),
        "notation": notation,
        "spaces_part_phones": options.spaces == "phones",
        "dictionary": options.dictionary and str(options.dictionary),
        "arpabet": options.reads_spelling and options.alphabet == "arpabet",
        "speakers": options.speakers,
        "rough_times": options.rough_times,
        "tier_name": options.tier_name,
    }


def _is_source(source: TextSource, options: AlignOptions) -> bool:
    if options.word_list != (source.kind == "list"):
        return False
    if len(options.text_tier) == 1:
        return source == ("tier", options.text_tier[0])
    if options.text_tier:
        return source.kind == "speakers"
    if isinstance(options.transcripts, Path):
        return Path(source.name).absolute() == options.transcripts.absolute()
    return source in (TextSource("files"), TextSource("list")) or (
        options.speakers and source.kind == "speakers"
    )


def _language_code(name: str) -> str:
    try:
        return find_language(name).code
    except PraatsegError:
        return name
