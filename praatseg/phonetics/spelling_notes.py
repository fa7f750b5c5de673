"""What the user should hear about how a corpus's spelling was read."""

import re

from praatseg.core.messages import listed
from praatseg.phonetics.guessing import FOREIGN
from praatseg.phonetics.spelling import Speller

#: Their spelling leaves out vowels, which eSpeak then supplies only for the words that it knows.
_WITHOUT_VOWELS = ("ar", "fa", "sd", "ur")
_VOWEL_SIGN = re.compile("[\u064b-\u0650]")
_MOST_FOREIGN_SHARE = 0.25
_ARPABET_VOWEL = re.compile(r"[AEIOU][A-Z][012]")
#: Labels that other dictionaries of English give to the phonemes that praatseg labels with a length mark.
_SHORT_LABELS = ("i", "u", "ɑ", "ɔ")
_SEE = "`praatseg pronunciations` lists the guesses for you to correct."


def spelling_problems(speller: Speller) -> list[str]:
    language, dictionary, words = speller.language, speller.dictionary, list(speller.tally())
    if language is None or not words:
        return []
    messages, total = [], sum(count for *_, count in words)
    are_vowels_written = 2 * sum(bool(_VOWEL_SIGN.search(label)) for label, *_ in words) > len(words)
    if language.code in _WITHOUT_VOWELS and dictionary is None and not are_vowels_written:
        messages.append(f"eSpeak leaves out many short vowels of {language.name}. {_SEE}")
    foreign = {label: count for label, _, doubt, count in words if doubt == FOREIGN}
    if sum(foreign.values()) > _MOST_FOREIGN_SHARE * total:
        messages.append(
            f"Many words do not look like {language.name}, and are read as English: "
            f"{listed(foreign, quote=True)}. Check `language=`."
        )
    if 5 * sum(count for label, *_, count in words if _ARPABET_VOWEL.fullmatch(label)) > total:
        messages.append("The text looks like ARPAbet, and is being read as spelling. Leave out `language=`.")
    if dictionary and dictionary.alphabet == "arpabet" and language.code != "en-us":
        messages.append(
            f"ARPAbet lacks sounds of {language.name}, so the dictionary's phones are labelled in IPA."
        )
    if dictionary and language.family == "en" and speller.alphabet == "ipa":
        labels = {phone.label for _, variants, *_ in words for phones in variants for phone in phones}
        if pairs := [f"{short} and {short}ː" for short in _SHORT_LABELS if {short, f"{short}ː"} <= labels]:
            messages.append(
                f"The dictionary and the guesses may give one vowel two labels: {listed(pairs)}. {_SEE}"
            )
    return messages
