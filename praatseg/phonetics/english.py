"""English phones, with one label to a phoneme, and the forms that words take in connected speech.

A form is a string of symbols between spaces. A vowel's symbol ends in its stress, as in `ɡ ɛ1 t`. A phoneme
that has another sound in this form is written with it, as in `t>ɾ`: the tier shows `t`, and the aligner looks
for `ɾ`.
"""

import re
import string
from collections.abc import Iterable
from functools import lru_cache

from praatseg.phonetics import cmudict
from praatseg.phonetics.alphabets import label_to_phone
from praatseg.phonetics.arpabet import AMERICAN, nearest_arpabet
from praatseg.phonetics.transcript import Phone, Pronunciation

#: Weak forms, and a few strong ones that the first source lacks. Outside American English, `ɚ` is `ə`.
_WEAK_FORMS = {
    **{
        "a": "ə, eɪ1",
        "an": "ə n",
        "the": "ð ə, ð iː",
        "and": "ə n d, ə n, æ1 n d",
        "but": "b ə t",
        "or": "ɚ",
    },
    **{"as": "ə z", "at": "ə t", "for": "f ɚ", "from": "f ɹ ə m", "of": "ə v, ə", "to": "t ə"},
    **{"than": "ð ə n", "that": "ð ə t", "in": "ɪ n", "with": "w ɪ1 θ", "some": "s ə m", "there": "ð ɚ"},
    **{"am": "ə m", "are": "ɚ", "was": "w ə z", "were": "w ɚ", "can": "k ə n", "do": "d ə", "does": "d ə z"},
    **{"had": "h ə d, ə d", "has": "h ə z, ə z", "have": "h ə v, ə v", "could": "k ə d", "would": "w ə d"},
    **{"he": "iː", "her": "h ɚ, ɚ", "him": "ɪ m", "his": "ɪ z", "them": "ð ə m, ə m", "us": "ə s"},
    **{"you": "j ə", "your": "j ɚ", "you're": "j ɚ", "because": "k ə z", "just": "dʒ ə s"},
}
#: eSpeak spells these out, or reads them as words.
_HESITATIONS = {
    **{"mm+|h+m+": "m>m̩ː, h m>m̩ː", "m+-?h+m+": "m>m̩ h m>m̩", "uh-?huh": "ʌ1 h ʌ1"},
    **{"sh+": "ʃ>ʃː", "ps+t": "p s t"},
}
#: eSpeak's several labels for one phoneme, in accents other than the American.
_ONE_LABEL = {"ɐ": "ə", "ᵻ": "ɪ", "i": "iː", "e": "ɛ", "ɔ": "ɔː", "r": "ɹ", "ɾ": "t", "ʔ": "t"}
_VOWELS = "aeiouæɐɑɒɔəɚɛɜɝɪʊʌʉ"
_VOWEL, _CONSONANT = rf"[{_VOWELS}]\S*", rf"[^{_VOWELS} #]\S*"
_UNSTRESSED = rf"[{_VOWELS}]\S*0"
_BEFORE_ELISION = r"(?:[nlszfvpkʃ]|[td][ʃʒ])(?:>\S+)?"
#: Patterns and their replacements, on a form followed by `#` and the next word's first phone.
#: These always apply in American English.
_AMERICAN = (
    (rf" ({_VOWEL}|ɹ) ([td]) (?={_UNSTRESSED} (?!n #))", r" \1 \2>ɾ "),  # flapping
    (rf" ({_CONSONANT}) ə0 l (?!{_VOWEL})", r" \1 l̩0 "),  # a syllabic l
    (rf" l (?!(# )?{_VOWEL})", " l>ɫ "),
    (r"^ h (?=\S+ [dzvm] #|[ɚɝ]\d #)", " h>ɦ "),  # as in "had" and "her", mostly between voiced sounds
    (r" ([ptkbdɡ]) (?=(# )?(?!\1)[ptkbdɡ] )", r" \1>\1̚ "),  # a stop is not released into another
    # The first of two like consonants is a phone of its own only if it is long, as before a pause.
    (rf"(?<=\S) ([^{_VOWELS} #>]+) (?=(# )?\1[ >])", r" \1>\1ː "),
    # The usual sounds of unstressed vowels, of vowels before r, and of the vowel of "you".
    (r" j uː(\d) ", r" j uː\1>ʉː "),
    (r" iː0 ", " iː0>i "),
    (r"^ eɪ1 #", " eɪ1>eː #"),  # a diphthong's two targets would fit a short weak "a" too well
    (r" ɪ0 (?=ŋ)", " ɪ0>i "),
    (r" ɪ0 ", " ɪ0>ɨ "),
    (r" ə0 (?=[nszdtkʃ])", " ə0>ɘ "),
    (r" ɪ([12]) (?=ɹ)", r" ɪ\1>i "),
    (r" ɔː(\d) (?=ɹ)", r" ɔː\1>oː "),
)
#: Each of these adds variants.
_OPTIONAL = (
    (rf" ({_CONSONANT}) ə0 l (?!{_VOWEL})", r" \1 l̩0 "),  # syllabic consonants
    (rf" ([tdszʃʒ]) ə0\S* n (?!{_VOWEL})", r" \1 n̩0 "),
    (rf" ({_BEFORE_ELISION}) [td](>\S+)? (?=# {_CONSONANT}|[sz] #)", r" \1 "),  # elision from a cluster
    (rf"(?<=\S) ([^{_VOWELS} #>]+)(>\S+)? (?=(# )?\1[ >])", " "),  # a double consonant, as in "this side"
    (rf" ({_VOWEL}|[nɹ]) t(>t̚)? (?=#|{_CONSONANT})", r" \1 t>ʔ "),  # glottalling
)
_AMERICAN_OPTIONAL = (
    (rf" ({_VOWEL}|ɹ) ([td]) (?=# {_VOWEL})", r" \1 \2>ɾ "),  # flapping
    (rf" n t (?=# {_VOWEL}|{_UNSTRESSED})", " n "),
    (
        rf"^ ({_CONSONANT} )?ə0 #",
        r" \1ə0>ɨ #",
    ),  # the vowel of "a", "the" and "to" takes its neighbours' colour
    (r"^ t uː1 #", " t uː1>ʉ #"),
)
_SYMBOL = re.compile(r"([^012>]+)([012])?(?:>(.+))?")


@lru_cache(maxsize=1024)
def _phone(symbol: str) -> Phone:
    parts = _SYMBOL.fullmatch(symbol)
    assert parts is not None
    label, stress, sound = parts.groups()
    return Phone(label, label_to_phone(sound or label, "ipa").ipa, None if stress is None else int(stress))


def _phones(form: str) -> Pronunciation:
    return tuple(map(_phone, form.split()))


def _form(phones: Pronunciation) -> str:
    return " ".join(
        phone.label
        + ("" if phone.stress is None else str(phone.stress))
        + ("" if phone.ipa == _phone(phone.label).ipa else f">{phone.ipa}")
        for phone in phones
    )


def _from_arpabet(symbols: str) -> Pronunciation:
    return tuple(
        _phone(
            (AMERICAN.get(symbol) or AMERICAN[symbol.rstrip("012")]) + symbol.lstrip(string.ascii_uppercase)
        )
        for symbol in symbols.split()
    )


def american_word(word: str) -> list[Pronunciation]:
    """The word by CMUdict, which also gives the stem of a possessive; none if it is not listed."""
    listed = cmudict.look_up(word)
    if len(word) > 1:
        # CMUdict has no capitals, so it lists "US" under "us".
        listed = [each for each in listed if len(listed) == 1 or not _is_letter_names(each, word)] or listed
    if word.lower().endswith(("in'", "in’")):
        listed = [re.sub("NG$", "N", each) for each in cmudict.look_up(f"{word[:-1]}g")] or listed
    if not listed and (possessive := re.fullmatch(r"(.+)['’]s", word)):
        listed = [stem + _possessive_ending(stem.split()[-1]) for stem in cmudict.look_up(possessive[1])]
    return [_from_arpabet(each) for each in listed]


def may_be_abbreviation(word: str) -> bool:
    """Whether CMUdict lists the word as letters too, as it does "us" but not "it"."""
    return len(word) > 1 and any(_is_letter_names(each, word) for each in cmudict.look_up(word))


def _is_letter_names(symbols: str, word: str) -> bool:
    names = " ".join(name for letter in word for name in cmudict.look_up(f"{letter}.")[:1])
    return re.sub(r"\d", "", symbols) == re.sub(r"\d", "", names)


def _possessive_ending(last: str) -> str:
    if last in ("S", "Z", "SH", "ZH", "CH", "JH"):
        return " IH0 Z"
    return " S" if last in ("P", "T", "K", "F", "TH") else " Z"


def with_one_label(phones: Pronunciation, code: str) -> Pronunciation:
    """eSpeak's phones for an English word, with the labels that every other word has."""
    if not all(phone.ipa for phone in phones):
        return phones
    if code != "en-us":
        renamed = (phone._replace(label=_ONE_LABEL.get(phone.label, phone.label)) for phone in phones)
        return tuple(renamed)
    plain = (phone._replace(ipa="t") if phone.label in ("ɾ", "ʔ") else phone for phone in phones)
    symbols = " ".join(symbol for phone in plain for symbol in nearest_arpabet(phone))
    return _from_arpabet(re.sub(r"(ER\d) R", r"\1", symbols))


def hesitation(word: str) -> list[Pronunciation]:
    """The pronunciations of a sound such as "hmm"; none for an ordinary word."""
    found = (forms for pattern, forms in _HESITATIONS.items() if re.fullmatch(pattern, word.lower()))
    return [_phones(form) for form in next(found, "").split(",") if form]


def weak_forms(word: str, code: str) -> list[Pronunciation]:
    forms = _WEAK_FORMS.get(word.lower().replace("’", "'"), "")
    forms = re.sub(
        rf"(?<!\S)([{_VOWELS}][^ ,1]*+)(?!1)",
        r"\g<1>0",
        forms if code == "en-us" else forms.replace("ɚ", "ə"),
    )
    return [_phones(form) for form in forms.split(",") if form]


def connected_forms(variants: Iterable[Pronunciation], following: str, code: str) -> list[Pronunciation]:
    """The variants, and then what they may become before the next word.

    Args:
        variants: A word's pronunciations.
        following: The label of the next word's first phone; "" before punctuation.
        code: The accent, such as "en-us".
    """
    is_american = code == "en-us"
    forms = [f" {_form(variant)} # {following} " for variant in variants]
    for pattern, replacement in _AMERICAN if is_american else ():
        forms = [re.sub(pattern, replacement, form) for form in forms]
    for pattern, replacement in _OPTIONAL + _AMERICAN_OPTIONAL * is_american:
        forms = list(dict.fromkeys(forms + [re.sub(pattern, replacement, form) for form in forms]))
    return [_phones(form.partition("#")[0]) for form in forms]
