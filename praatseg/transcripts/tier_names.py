"""What the name of a tier says of its content, by the habits of ELAN, Toolbox, FLEx and FAVE."""

import re

from praatseg.core.namesakes import folded


def _set_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


_ABOUT_SPEECH = _set_of(
    "translation translations transl ft fte ftn lit gloss glosses gls gl ge gn pos ps msa mb morph morphs "
    "morpheme morphemes lemma note notes nt comment comments ref id segnum title style noise noises "
    "gesture gestures gaze topic code codes coding traduction traducción tradução übersetzung kommentar "
    "перевод doubts strength checked"
)
_SMALL_UNITS = _set_of("word words wrd wd token tokens phone phones phoneme phonemes syllable syllables")
_TRANSCRIPTION = _set_of(
    "tx txt text trs transcript transcription transkription utterance utterances utt sentence sentences "
    "speech orth ortho orthography orthographic"
)
_PHONETIC = _set_of("ipa sampa ph phon phonetic phonemic")


def _words(name: str) -> set[str]:
    """The words of the name, but for the participant: what follows an @, and initials such as `GE`."""
    kind, at, _ = name.partition("@")
    words = re.split(r"[\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", kind))
    return {folded(word) for word in words if at or word == "IPA" or len(word) > 3 or not word.isupper()}


def is_about_speech(name: str) -> bool:
    """A translation, a gloss, a note or a code: nobody says it."""
    return not _ABOUT_SPEECH.isdisjoint(_words(name))


def is_of_small_units(name: str) -> bool:
    return not _SMALL_UNITS.isdisjoint(_words(name))


def is_transcription(name: str) -> bool:
    return not _TRANSCRIPTION.isdisjoint(_words(name))


def is_phonetic(name: str) -> bool:
    return not _PHONETIC.isdisjoint(_words(name))
