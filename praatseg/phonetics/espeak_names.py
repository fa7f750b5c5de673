"""eSpeak's phonemes as phones.

eSpeak's "IPA" is IPA only for the most part. Each kind of departure is mended here, and a phoneme that is
still not IPA after that becomes a phone of any sound. `benchmarks/spelling.py` counts the differences.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from praatseg.phonetics.ipa import VOWELS, ipa_phone, is_nucleus, parse_ipa
from praatseg.phonetics.transcript import Phone, Pronunciation


def _table(text: str) -> dict[str, str]:
    """From "a=b c=d+e", where + parts two phones."""
    return {name: ipa.replace("+", " ") for name, _, ipa in (item.partition("=") for item in text.split())}


#: Where eSpeak has no IPA for a phoneme it gives its own name, which follows Kirshenbaum's ASCII alphabet.
_KIRSHENBAUM = _table(
    'r.=ɽ s.=ʂ z.=ʐ t.=ʈ d.=ɖ n.=ɳ l.=ɭ ts.=ʈʂ u"=ʉ i"=ɨ t^=tʲ d^=dʲ s^=sʲ n^=ɲ l^=ʎ S=ʃ Z=ʒ N=ŋ T=θ D=ð X=χ '
    "@=ə E=ɛ O=ɔ I=ɪ U=ʊ A=ɑ V=ʌ R=r [=\u032a ;=ʲ :=ː ~=\u0303 ε=ɛ Φ=ɸ g=ɡ \u0361="
)
_KIRSHENBAUM_SYMBOL = re.compile("|".join(map(re.escape, sorted(_KIRSHENBAUM, key=len, reverse=True))))
#: These follow a phoneme's name to tell it from a variant that has the same IPA.
_VARIANT_MARKS = re.compile(r"[-.#`^\"!/_|\d]")
_INDIC = "c=tʃ cʰ=tʃʰ ɟ=dʒ ɟʰ=dʒʰ"
#: Phonemes whose name is not their sound, by language. Length is set aside before a name is looked up.
CORRECTIONS = {
    code: _table(text)
    for code, text in {
        **dict.fromkeys(("gu", "hi", "kok", "mr", "ne", "pa", "sd", "ur"), _INDIC),
        **dict.fromkeys(("am", "om"), "p`=pʼ t`=tʼ k`=kʼ s`=sʼ ts`=tsʼ tʃ`=tʃʼ ?=ʔ"),
        "ar": "s̪=sˤ s̪-=sˤ t̪=tˤ",
        "as": _INDIC + " χ=x",
        "cmn": "th=tʰ ph=pʰ kh=kʰ tsh=tsʰ ts.h=ʈʂʰ tɕh=tɕʰ i.=ɻ̩ i̪=ɹ̩ o-=ɤ ər=ɚ onɡ=ʊ+ŋ yi=y",
        "de": "ʊɐ=ʊ+ɾ ɜ=ɐ ɑ=a ɔø=ɔʏ",
        "ky": "oe=ø l-=ɫ",
        "lt": "ee=eː l̩=ɫ ɭ=lʲ ɭʲ=lʲ ʂ=sʲ ʂʲ=sʲ ʐ=zʲ ʐʲ=zʲ tɕʲ=tɕ dʑʲ=dʑ ɕʲ=ɕ ʑʲ=ʑ",
        "mt": "iu=j",
        "or": _INDIC + " l̩=ɭ",
        "pl": "ɲʲ=ɲ",
        "ru": "ɭ=ɫ ɫʲ=lʲ ɭʲ=lʲ y=ɨ ʃ=ʂ ʒ=ʐ ʑ=ʐ tʃʲ=tɕ ɪ^=ʲ",
        "sv": "sx=ɧ ʉ=ʉː",
        "ta": "ʲ=j",
        "vi": "y=ɨ yə=ɨə e-=ɛ",
        # Cantonese is named in Jyutping.
        "yue": "b=p p=pʰ d=t t=tʰ ɡ=k k=kʰ z=ts c=tsʰ nɡ=ŋ̩ aa=aː a=ɐ e=ɛː i=iː o=ɔː u=uː oe=œː eo=ɵ yu=yː "
        "aai=aːi aau=aːu ai=ɐi au=ɐu eoi=ɵy eu=ɛːu iu=iːu oi=ɔːi ui=uːi aanɡ=aː+ŋ anɡ=ɐ+ŋ enɡ=ɛː+ŋ inɡ=ɪ+ŋ "
        "oenɡ=œː+ŋ onɡ=ɔː+ŋ unɡ=ʊ+ŋ",
    }.items()
}
#: eSpeak's numbers of tones, as Chao's tone letters. Mandarin's neutral tone has none. Vietnamese has the
#: tones of Hanoi in every accent, and its level tone no number.
TONES = {
    "cmn": _table("55=˥ 35=˧˥ 214=˨˩˦ 21=˨˩˦ 51=˥˩ 53=˥˩ 11= 22= 33= 44= ="),
    "yue": _table("1=˥ 7=˥ 2=˧˥ 3=˧ 4=˨˩ 5=˩˧ 6=˨ ="),
    "vi": _table("=˧ 1=˧ 7=˧ 2=˨˩ 3=˧˥ 4=˧˩˧ 5=˧˩˥ 6=˧˩"),
    "hak": _table("1=¹ 2=² 3=³ 4=⁴ 5=⁵ 6=⁶ ="),
}
_STRESS = {"ˈ": 1, "ˌ": 2}
_LANGUAGE_SWITCH = re.compile(r"\(([\w-]+)\)")
_BREAK = "|"


class Said(NamedTuple):
    """What eSpeak made of a text. `is_foreign` is whether it read some of it as another language."""

    phones: Pronunciation
    is_foreign: bool = False


def read_phonemes(ipa: str, names: str, family: str) -> Said:
    """The phones of one answer from eSpeak, in the language with this `Language.family`."""
    if family in ("cs", "pl", "sk"):
        # eSpeak writes its dz as dʑ, like its dz; in Polish.
        affricates = iter(re.findall(r"dz;?", names))
        ipa = re.sub("d[zʑ]", lambda _: "dz" if next(affricates, "") == "dz" else "dʑ", ipa)
    phonemes, own_names = re.split("[\t ]", ipa.replace(" ", f" {_BREAK} ")), re.split("[\t ]", names)
    # The two lists match one to one in the tone languages, where the second is needed.
    tones = iter(own_names)
    phones: list[Phone] = []
    current, is_joined = family, False
    for phoneme in phonemes:
        name = "" if phoneme == _BREAK else next(tones, "")
        if switch := _LANGUAGE_SWITCH.fullmatch(phoneme):
            current = switch[1].partition("-")[0]
        elif phoneme == _BREAK or (not phoneme and name.startswith("_")):
            is_joined = False
        elif phoneme:
            for phone in _phones(phoneme, name if current in TONES else "", current):
                _append(phones, phone, current, is_joined)
                is_joined = current not in TONES and current != "en"
    if family == "yue":
        phones = _cantonese_codas(phones, own_names)
    return Said(tuple(phones), "(" in ipa)


@lru_cache(maxsize=8192)
def _phones(phoneme: str, name: str, family: str) -> Pronunciation:
    """One phoneme, which may be several phones to a phonetician, or only a diacritic."""
    stress: int | None = _STRESS.get(phoneme[0], 0)
    symbol = phoneme.replace("ˈ", "").replace("ˌ", "")
    tone = ""
    if family in TONES:
        number = name[len(name.rstrip("0123456789")) :]
        # The IPA has the tone's first digit only, and writes a 3 as a vowel.
        symbol, stress, tone = symbol[:-1] if number else symbol, None, TONES[family].get(number, "")
    elif family == "da" and len(symbol) > 1 and symbol[0] in "?ʔ":
        symbol = symbol[1:]  # eSpeak's names of short vowels open with a ?, which is no glottal stop
    elif family == "pa" and symbol.endswith("+"):
        symbol, tone = symbol[:-1], "˩"
    phones = []
    for label in _labels(symbol, family):
        phone = ipa_phone(label)
        ipa = phone.ipa if phone and not _is_mark(label) else ""
        if is_nucleus(ipa):
            phones.append(Phone(label + tone, ipa, stress))
            stress, tone = stress and 0, ""
        else:
            phones.append(Phone(label, ipa))
    return tuple(phones)


def _labels(symbol: str, family: str) -> list[str]:
    corrections = CORRECTIONS.get(family, {})
    half = len(symbol) // 2
    if symbol not in corrections and half and symbol[:half] == symbol[half:]:
        symbol = symbol[:half] + "ː"  # eSpeak writes some long phonemes twice
    short = symbol.rstrip("ː:")
    length = "ː" if short != symbol else ""
    if short in corrections:
        labels = (corrections[short].removesuffix(length) + length).split()
    else:
        named = _KIRSHENBAUM_SYMBOL.sub(lambda match: _KIRSHENBAUM[match[0]], short)
        label = re.sub("ʲ+", "ʲ", _VARIANT_MARKS.sub("", named)) + length
        labels = [label] if _is_mark(label) else _split(label)
    return [unicodedata.normalize("NFC", label) for label in labels]


def _is_mark(label: str) -> bool:
    return bool(label) and all(unicodedata.category(c) in ("Lm", "Mn") for c in label)


def _split(label: str) -> list[str]:
    """Part what eSpeak holds as one phoneme but a phonetician as two: `ɑːɹ`, `əl`, `ja`, `aɪɚ`."""
    labels: list[str] = []
    after_vowel = False
    for phone in parse_ipa(label.replace("?", "\ufffd")):
        is_vowel = phone.ipa[:1] in VOWELS and "˞" not in phone.ipa
        if is_vowel and after_vowel and not (phone.ipa == "ə" and len(parse_ipa(labels[-1])) > 1):
            labels[-1] += phone.label
        else:
            labels.append(phone.label.replace("\ufffd", "?"))
        after_vowel = is_vowel
    return labels


def _append(phones: list[Phone], phone: Phone, family: str, is_joined: bool) -> None:
    """Add a phone. A diacritic, or the second half of a geminate, goes into the phone before it."""
    last = phones[-1] if phones else None
    if _is_mark(phone.label):
        mark = phone.label
        # After a vowel, a lone ʲ is only the synthesiser's transition to the next one.
        if not last or mark in last.label or (mark == "ʲ" and last.ipa[:1] in VOWELS):
            return
    elif last and is_joined and _is_geminate(last, phone):
        last, mark = phone if phone.label.startswith(last.label) else last, "ː"
    else:
        phones.append(phone)
        return
    label = last.label.removesuffix(mark) + mark
    label = CORRECTIONS.get(family, {}).get(label, label)
    joined = ipa_phone(label)
    phones[-1] = Phone(unicodedata.normalize("NFC", label), joined.ipa if joined else "", last.stress)


def _is_geminate(first: Phone, second: Phone) -> bool:
    if not first.ipa or is_nucleus(first.ipa) or is_nucleus(second.ipa):
        return False
    # A long trill is written as a trill and a tap, and only the second half is palatalised or aspirated.
    return (
        second.ipa.rstrip("ʲʰː") == first.ipa
        or second.ipa == first.ipa
        or (first.ipa, second.ipa) == ("r", "ɾ")
    )


def mandarin_iong(said: Said) -> Said:
    """eSpeak reads the syllables jiong, qiong and xiong as English, followed by the number of their tone."""
    match = re.fullmatch("(dʒɪ|kɪ|kʃ)əŋ(wɒn|tuː|θɹiː|fɔː)", "".join(phone.label for phone in said.phones))
    if not match:
        return said
    initial = {"dʒɪ": "tɕ", "kɪ": "tɕh", "kʃ": "ɕ"}[match[1]]
    tone = {"wɒn": "55", "tuː": "35", "θɹiː": "214", "fɔː": "51"}[match[2]]
    return read_phonemes(f"{initial}\tj\tonɡ{tone[0]}", f"\t\tong{tone}", "cmn")


def _cantonese_codas(phones: list[Phone], names: list[str]) -> list[Phone]:
    """Jyutping's p, t and k are not aspirated at the end of a syllable. Its i and u are lax before k."""
    starts_syllable = (
        bool(re.match(r"[',]?[aeiouyw]", following))
        for name, following in zip(names, [*names[1:], ""], strict=True)
        if name in ("p", "t", "k")
    )
    mended: list[Phone] = []
    for phone in phones:
        if phone.label in ("pʰ", "tʰ", "kʰ") and not next(starts_syllable, True):
            if phone.label == "kʰ" and mended and (lax := {"iː": "ɪ", "uː": "ʊ"}.get(mended[-1].ipa)):
                mended[-1] = Phone(lax + mended[-1].label[2:], lax)
            mended.append(Phone(phone.label[0], phone.label[0]))
        else:
            mended.append(phone)
    return mended
