"""The ways in which people read digits aloud, as words. The sound decides between them.

The words come from Unicode's rules for spelling out numbers (CLDR), through the package unicode-rbnf.
"""

import re
import unicodedata
from functools import cache
from typing import Any

from praatseg.phonetics.languages import Language

#: Languages that write an ordinal as "3.".
_DOTTED_ORDINALS = "bs cs da de et eu fi hr hu is lb lv nb pl sk sl sr tr"
_CLDR_NAMES = {"cmn": "zh", "nb": "no", "pt": "pt_PT", "pt-br": "pt", "fr-be": "fr_BE", "fr-ch": "fr_CH"}
_MOST_FORMS = 5
_LONGEST_NUMBER = 15
#: The unit and the hundredth of each currency.
_CURRENCIES = {"$": ("dollar", "cent"), "£": ("pound", "pence"), "€": ("euro", "cent"), "¥": ("yen", "")}
_SIGNS = "".join(_CURRENCIES)
_WHOLE = r"\d{1,3}(?:[, \xa0\u202f\u2009]\d{3})+|\d+"
_FRACTIONS = {
    "1/2": "a half",
    "1/3": "a third",
    "1/4": "a quarter",
    "2/3": "two thirds",
    "3/4": "three quarters",
}


def is_dotted_ordinal(token: str, language: Language) -> bool:
    return language.family in _DOTTED_ORDINALS.split() and bool(re.fullmatch(r"\d{1,3}\.", token))


def number_readings(text: str, language: Language) -> list[str]:
    """The readings of a word with digits, the likeliest first. They may leave digits for eSpeak to read.

    >>> number_readings("1985", Language("en-us", "English"))[0]
    'nineteen eighty-five'
    >>> number_readings("$5.50", Language("en-us", "English"))[:2]
    ['five dollars and fifty cents', 'five dollars fifty cents']
    """
    text = "".join(str(unicodedata.decimal(c, c)) for c in text.replace("⁄", "/"))
    readings = _english(text) if language.family == "en" else _other(text, language)
    return list(dict.fromkeys(filter(None, readings)))


@cache
def _engine(code: str) -> Any:
    from unicode_rbnf import RbnfEngine

    name = _CLDR_NAMES.get(code, code.partition("-")[0])
    return RbnfEngine.for_language(name) if name in RbnfEngine.get_supported_languages() else None


def _spelled(number: int | str, kind: str, code: str = "en") -> list[str]:
    """The number's forms in each gender and case. `kind` is "cardinal", "ordinal" or "numbering-year"."""
    engine = _engine(code)
    if engine is None or len(str(number)) > _LONGEST_NUMBER:
        return []
    forms = []
    for name, rules in engine.rulesets.items():
        if name.startswith(f"spellout-{kind}") and not rules.is_private and "financial" not in name:
            try:
                forms.append("".join(engine.iter_format_number(int(number), name)).replace("\xad", ""))
            except Exception:  # some languages' rules have gaps, and eSpeak still reads the digits
                continue
    return [form for form in dict.fromkeys(forms) if not re.search(r"[\d$]", form)]


def _other(text: str, language: Language) -> list[str]:
    code = language.code
    text = re.sub(r"(?<=\d)\s(?=\d)", "", text)
    price = re.fullmatch(rf"([{_SIGNS}]?)(\d+)(?:[.,](\d\d))?([{_SIGNS}]?)", text)
    if price and (sign := price[1] or price[4]):
        cents = (price[3] or "").lstrip("0")
        return [f"{price[2]} {sign} {cents}", f"{price[2]} {cents}"]
    if language.family in ("cmn", "yue"):
        # A year is read digit by digit, and "two" has a form for counting things.
        by_digit = re.sub(r"\d{3,}", lambda digits: " ".join(digits[0]), text)
        return [text, by_digit, re.sub(r"(?<![\d.])2(?![\d.])", "两", text)]
    if is_dotted_ordinal(text, language):
        # The dot may also end a sentence. eSpeak knows some ordinals that Unicode's rules lack.
        return [*_spelled(text[:-1], "ordinal", code)[:_MOST_FORMS], text[:-1], text]
    if ordinal := re.fullmatch(r"(\d+)[-.:]?([^\W\d]{1,4})", text):
        ending = unicodedata.normalize("NFKC", ordinal[2]).lower().replace("eme", "ème")
        forms = _spelled(ordinal[1], "ordinal", code) + _spelled(ordinal[1], "cardinal", code)
        return [form for form in forms if form.endswith(ending)][:_MOST_FORMS] or [text]
    if time := re.fullmatch(r"(\d\d?):(\d\d)", text):
        return [text, f"{time[1]} {time[2].lstrip('0')}"]
    if not text.isdecimal():
        return [text]
    years = _spelled(text, "numbering-year", code) if 1100 <= int(text[:5]) <= 2099 else []
    if years and code == "ru":
        # A Russian year is an ordinal, in the case that "year" has, and starts with a bare "thousand".
        cases = (form for form in _spelled(text, "ordinal", code) if form.endswith(("ом", "ого", "ый", "ой")))
        years = [form.removeprefix("одна ") for form in cases][:_MOST_FORMS]
    return [text, *years, *_spelled(text, "cardinal", code)[:_MOST_FORMS]]


def _english(text: str) -> list[str]:
    if re.fullmatch(_WHOLE, text):
        return _english_whole(text)
    if ordinal := re.fullmatch(rf"({_WHOLE})(?:st|nd|rd|th)", text, re.IGNORECASE):
        return _spelled(re.sub(r"\D", "", ordinal[1]), "ordinal")
    if decade := re.fullmatch(r"(\d+)['’]?[sS]", text):
        return [
            re.sub("xs$", "xes", re.sub("ys$", "ies", f"{each}s")) for each in _english_whole(decade[1])[:1]
        ]
    price = re.fullmatch(rf"([{_SIGNS}]?)({_WHOLE})(?:\.(\d\d))?([{_SIGNS}]?)", text)
    if price and (sign := price[1] or price[4]):
        return _english_price(price[2], int(price[3] or 0), *_CURRENCIES[sign])
    if scaled := re.fullmatch(rf"([{_SIGNS}])([\d.,]+)(k|m|bn?)?", text, re.IGNORECASE):
        scale = {"k": "thousand", "m": "million", "b": "billion"}.get((scaled[3] or " ")[0].lower(), "")
        unit = _CURRENCIES[scaled[1]][0]
        return [f"{each} {scale} {name}" for each in _english(scaled[2])[:2] for name in (f"{unit}s", "")]
    if time := re.fullmatch(r"(\d\d?)(?:[.:](\d\d))?([ap])\.?m", text, re.IGNORECASE):
        hour = _english(f"{time[1]}:{time[2]}")[0] if time[2] not in (None, "00") else _cardinal(time[1])
        return [f"{hour} {'ay' if time[3] in 'aA' else 'p'} m"]
    if time := re.fullmatch(r"(\d\d?):([0-5]\d)", text):
        hour, minutes = _cardinal(time[1]), int(time[2])
        if not minutes:
            return [f"{hour} o'clock", hour]
        return [f"{hour} {'oh ' * (minutes < 10)}{_cardinal(minutes)}", f"half past {hour}" * (minutes == 30)]
    if decimal := re.fullmatch(rf"({_WHOLE})\.(\d+)", text):
        wholes = ["zero", "", "oh"] if decimal[1] == "0" else _english_whole(decimal[1])[:1]
        readings = [
            f"{whole} point {_digits(decimal[2], zero)}" for zero in ("zero", "oh") for whole in wholes
        ]
        return readings + [f"{wholes[0]} {_cardinal(decimal[2])}"] * (len(decimal[2]) == 2)
    if text in _FRACTIONS:
        return [_FRACTIONS[text], re.sub("^a ", "one ", _FRACTIONS[text])]
    if span := re.fullmatch(r"(\d+)-(\d+)", text):
        first, last = _english_whole(span[1])[0], _english_whole(span[2])[0]
        return [f"{first} to {last}", f"{first} {last}", _digits(span[1] + span[2], "oh")]
    if text.endswith("%"):
        return [f"{each} percent" for each in _english(text[:-1])]
    # A name such as "B12" or "COVID-19", or a date or a telephone number.
    return [
        re.sub(r"\d+", lambda digits: f" {_english_whole(digits[0])[0]} ", text),
        re.sub(r"\d+", lambda digits: f" {_digits(digits[0], 'oh')} ", text),
    ]


def _english_whole(text: str) -> list[str]:
    digits = re.sub(r"\D", "", text)
    one_by_one = [_digits(digits, "oh"), _digits(digits, "zero")]
    if len(digits) > _LONGEST_NUMBER or digits.startswith("0"):
        return one_by_one[::-1] if digits == "0" else one_by_one
    number, cardinals = int(digits), _spelled(digits, "cardinal")
    cardinals += [re.sub("^one ", "a ", cardinals[-1])]
    if not 100 < number < 10_000:
        return cardinals + one_by_one * (text == digits and number >= 10_000)
    hundreds, rest = _cardinal(number // 100), number % 100
    in_hundreds = f"{hundreds} hundred {'and ' + _cardinal(rest) if rest else ''}"
    in_pairs = f"{hundreds} {'oh ' * (rest < 10)}{_cardinal(rest)}" if rest else ""
    if number % 1000 == 0:
        return cardinals
    if number < 1000:
        return [*cardinals, in_pairs, one_by_one[0]] if rest else cardinals
    if text == digits and 1100 <= number <= 2099 and not 2000 < number < 2010:
        return [in_pairs or in_hundreds, *cardinals, in_hundreds]
    return [*cardinals, in_pairs, in_hundreds, one_by_one[0]]


def _english_price(whole: str, cents: int, unit: str, hundredth: str) -> list[str]:
    amounts = list(dict.fromkeys(filter(None, _english_whole(whole))))[:3]
    units = unit if whole == "1" or unit == "yen" else f"{unit}s"
    if not cents:
        return [f"{amount} {name}" for name in (units, "") for amount in amounts] + [f"a {unit}"] * (
            whole == "1"
        )
    small = f"{_cardinal(cents)} {hundredth}{'s' * (hundredth == 'cent' and cents > 1)}"
    if whole == "0":
        return [small]
    large = f"{amounts[0]} {units}"
    return [
        f"{large} and {small}",
        f"{large} {small}",
        f"{large} {_cardinal(cents)}",
        f"{amounts[0]} {_cardinal(cents)}",
    ]


def _cardinal(number: int | str) -> str:
    return _spelled(number, "cardinal")[0]


def _digits(digits: str, zero: str) -> str:
    return " ".join(zero if digit == "0" else _cardinal(digit) for digit in digits)
