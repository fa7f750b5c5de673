"""IPA as people type it, split into segments and normalised.

Symbols follow the chart of the International Phonetic Association (2020). Also read: ASCII `g`, `:` and `'`,
precomposed letters, retired ligatures, look-alikes from other scripts, and Praat's backslash trigraphs.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from praatseg.phonetics.transcript import Phone, Pronunciation

TIE = "\u0361"
VOWELS = frozenset("iyɨʉɯuɪʏʊeøɘɵɤoəɛœɜɞʌɔæɐaɶɑɒɿʅʮʯᴇᴀ")
_STOPS = frozenset("pbtdʈɖcɟkɡqɢʡʔɓɗᶑʄɠʛƥƭƈƙʠȶȡȸ")
_FRICATIVES = frozenset("ɸβfvθðszʃʒʂʐɕʑʝxɣχʁħʕʜʢhɦɬɮʍɧʆʓꞎ")
_CLICKS = frozenset("ʘǀǃǂǁ‼ʞ")
LETTERS = VOWELS | _STOPS | _FRICATIVES | _CLICKS | frozenset("mɱnɳɲŋɴȵʙrʀⱱɾɽɺɼʋɹɻjɰwɥlɭʎʟɫȴ")

_RESPELLINGS = str.maketrans(
    {
        **{"g": "ɡ", ":": "ː", "꞉": "ː", "∶": "ː", "·": "ˑ", "\u035c": TIE, "⁀": TIE, "ˁ": "ˤ", "˭": ""},
        **{"ʦ": "t͡s", "ʣ": "d͡z", "ʧ": "t͡ʃ", "ʤ": "d͡ʒ", "ʨ": "t͡ɕ", "ʥ": "d͡ʑ", "ꭧ": "ʈ͡ʂ", "ꭦ": "ɖ͡ʐ"},
        **{"ƛ": "t͡ɬ", "ɚ": "ə˞", "ɝ": "ɜ˞", "ᵻ": "ɨ", "ᵿ": "ʉ", "ɩ": "ɪ", "ɷ": "ʊ", "ı": "ɪ", "ł": "ɬ"},
        **{"ʇ": "ǀ", "ʗ": "ǃ", "ʖ": "ǁ", "Ɂ": "ʔ", "ɂ": "ʔ", "đ": "ð", "ß": "β", "ꞵ": "β", "ꭓ": "χ"},
        # Greek, Cyrillic and mathematical look-alikes.
        **{"ε": "ɛ", "γ": "ɣ", "α": "ɑ", "φ": "ɸ", "ϕ": "ɸ", "ǝ": "ə", "ә": "ə", "∫": "ʃ", "ӡ": "ʒ"},
    }
)
# Americanist letters, whose háček is not a rising tone.
_HACEK_LETTERS = {"s\u030c": "ʃ", "z\u030c": "ʒ", "c\u030c": "t͡ʃ", "j\u030c": "d͡ʒ"}
_APOSTROPHES = frozenset("'’ʼʻ‘´′")
TONE_ACCENTS = frozenset("\u0300\u0301\u0302\u0304\u030b\u030c\u030f\u1dc4\u1dc5\u1dc6\u1dc7\u1dc8\u1dc9")
TONE_MARKS = frozenset("˥˦˧˨˩꜒꜓꜔꜕꜖0123456789⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅ˊˋˉˆˇ")
#: Stress, syllable and morpheme marks, intonation, and punctuation. Each ends a segment and has no sound.
_BREAKS = frozenset('ˈˌ.-‐‑–—=+#_~*‿|‖/[]()⟨⟩<>{},;!?¿¡"“”„«»‹›…↗↘↑↓ꜛꜜꜝꜞ')
_PRENASALS = frozenset("ᵐᶬⁿᶯᶮᵑᶰ")
_SPACING_DIACRITICS = frozenset("˞˔˕˖˗˚˳")
_SYLLABIC = frozenset("\u0329\u030d")
#: One affricate even without a tie bar. Writers who use tie bars mean a cluster by all but the first two.
_AFFRICATES = ("tʃ", "dʒ", "ts", "dz", "tɕ", "dʑ", "ʈʂ", "ɖʐ", "tʂ", "dʐ", "tɬ", "dɮ", "pf")
#: SAMPA, and dictionaries of English and German, count these as one phone each.
DIPHTHONGS = ("aɪ", "aʊ", "eɪ", "oʊ", "əʊ", "ɔɪ", "ɔʏ")
_STRESS = {"ˈ": 1, "ˌ": 2}
_CLICK_ACCOMPANIMENTS = frozenset("kɡŋqɢɴ")
_SYMBOL = re.compile(r"\\[!-~]{2}|.", re.S)


@dataclass
class _Segment:
    label: str = ""
    letters: list[str] = field(default_factory=list)  # each with its own diacritics
    prefix: str = ""
    #: That of a stress mark just before it.
    stress: int | None = None

    @property
    def base(self) -> str:
        return self.letters[-1][0] if self.letters else ""

    def phone(self) -> Phone:
        letters = [_normalise_letter(letter) for letter in self.letters]
        if not letters or any(letter[0] not in LETTERS for letter in letters):
            return Phone(self.label, "")
        joiner = "" if any(letter[0] in VOWELS for letter in letters) else TIE
        return Phone(self.label, self.prefix + joiner.join(letters), self.stress)


def parse_ipa(text: str, *, uses_ties: bool = False, diphthongs: Sequence[str] = ()) -> Pronunciation:
    """Split one word of unspaced IPA into phones.

    Stress and syllable marks are left out of the labels. A tone goes to the label of the vowel before it.
    A symbol that is not IPA becomes a phone of any sound.

    Args:
        text: The word.
        uses_ties: The writer ties affricates, so an untied `ts` is two phones.
        diphthongs: Pairs of vowels that make one phone.

    >>> [phone.label for phone in parse_ipa("ˈtʃʰaːn˥.ⁿdi")]
    ['tʃʰ', 'aː˥', 'n', 'ⁿd', 'i']
    """
    return parse_symbols(_symbols(text), uses_ties=uses_ties, diphthongs=diphthongs)


def parse_symbols(
    symbols: Sequence[tuple[str, str]], *, uses_ties: bool = False, diphthongs: Sequence[str] = ()
) -> Pronunciation:
    """Group (typed symbol, its IPA character) pairs into phones. Each of `diphthongs` makes one phone."""
    joined: list[_Segment | None] = []
    for segment in _segments(symbols):
        last = joined[-1] if joined else None
        if last and segment and _is_one_sound(last, segment, uses_ties, diphthongs):
            last.label += segment.label
            last.letters += segment.letters
        else:
            joined.append(segment)
    return with_stress_on_nuclei([segment.phone() for segment in joined if segment is not None])


def with_stress_on_nuclei(phones: Sequence[Phone]) -> Pronunciation:
    """Move each stress from the start of its syllable to the nucleus. If there is any, other nuclei get 0."""
    if all(phone.stress is None for phone in phones):
        return tuple(phones)
    moved, pending = [], 0
    for phone in phones:
        pending = phone.stress or pending
        moved.append(phone._replace(stress=pending if is_nucleus(phone.ipa) else None))
        if is_nucleus(phone.ipa):
            pending = 0
    return tuple(moved)


def ipa_phone(label: str) -> Phone | None:
    """Read `label` as one phone, such as `aɪ` or `ˈtsʰ`. None if it has only marks, such as a lone `ˈ`."""
    segments = [segment for segment in _segments(_symbols(label)) if segment is not None]
    if not segments:
        return None
    letters = [letter for segment in segments for letter in segment.letters]
    return _Segment(label, letters, segments[0].prefix, segments[0].stress).phone()


def is_nucleus(ipa: str) -> bool:
    """Whether a `Phone.ipa` makes a syllable: a vowel or a diphthong, or a consonant marked as syllabic."""
    vowels = sum(letter in VOWELS for letter in ipa)
    return vowels > ipa.count("\u032f") + ipa.count("\u0311") or not _SYLLABIC.isdisjoint(ipa)


def has_ipa_letters(text: str) -> bool:
    """Whether the text has a character that few orthographies use, and most transcriptions do."""
    return any("\u0250" <= character <= "\u02ff" or character in "ŋθðβχæ" for character in text)


def has_ties(text: str) -> bool:
    return any(tie in text for tie in (TIE, "\u035c", "⁀", "\\li"))


def _symbols(text: str) -> list[tuple[str, str]]:
    return [(typed, _trigraph(typed) if len(typed) == 3 else typed) for typed in _SYMBOL.findall(text)]


def _segments(pairs: Sequence[tuple[str, str]]) -> list[_Segment | None]:
    """Letters with their diacritics, tied letters together, and None at each break."""
    typed = [label for label, _ in pairs]
    symbols = [unicodedata.normalize("NFD", symbol).translate(_RESPELLINGS) for _, symbol in pairs]
    segments: list[_Segment | None] = []
    pending, tied = _Segment(), False
    for index, (label, symbol) in enumerate(zip(typed, symbols, strict=True)):
        last = segments[-1] if segments else None
        following = symbols[index + 1][:1] if index + 1 < len(symbols) else ""
        if symbol in ("?", "!") and following in LETTERS:
            symbol = "ʔ" if symbol == "?" else "ǃ"
        if symbol in _APOSTROPHES:
            # After a consonant it is an ejective; elsewhere it stands for the stress mark.
            symbol = "ʼ" if last and (last.base not in VOWELS or symbol == "ʼ") else "ˈ"
        if not symbol or unicodedata.category(symbol[0]) in ("Cf", "Cc"):
            continue
        if symbol in _BREAKS or symbol.isspace():
            segments.append(None)
            tied, pending.stress = False, _STRESS.get(symbol, pending.stress)
        elif symbol in TONE_MARKS:
            if nucleus := _nucleus(segments):
                nucleus.label += label
            segments.append(None)
        elif symbol == TIE:
            if last:
                last.label += label
                tied = True
        elif _is_diacritic(symbol[0]):
            if last and not _leans_forward(symbol, last.base, following):
                last.label += label
                last.letters[-1] += symbol
            elif not unicodedata.combining(symbol[0]):
                pending.label += label
                pending.prefix += symbol
            elif nucleus := _nucleus(segments):
                nucleus.label += label
        elif tied and last:
            last.label += label
            last.letters += symbol.split(TIE)
            tied = False
        else:
            segments.append(
                _Segment(pending.label + label, symbol.split(TIE), pending.prefix, pending.stress)
            )
            pending = _Segment()
    if pending.prefix:
        # A superscript with no letter after it: part of the last phone, or the letter itself if alone.
        if last := next((segment for segment in reversed(segments) if segment), None):
            last.label += pending.label
            last.letters[-1] += pending.prefix
        elif (letter := unicodedata.normalize("NFKD", pending.prefix.replace("ˀ", "ʔ"))[0]) in LETTERS:
            segments.append(_Segment(pending.label, [letter]))
    return segments


def _is_diacritic(character: str) -> bool:
    return character in _SPACING_DIACRITICS or unicodedata.category(character) in ("Mn", "Lm", "Me")


def _leans_forward(mark: str, previous: str, following: str) -> bool:
    """Whether a superscript between two letters is prenasalisation or preaspiration of the second."""
    if mark in _PRENASALS:
        return following in LETTERS and following not in VOWELS
    return mark == "ʰ" and previous in VOWELS and following in _STOPS


def _nucleus(segments: list[_Segment | None]) -> _Segment | None:
    """The vowel or syllabic consonant that carries a tone written after `segments`."""
    near = [segment for segment in segments[-8:] if segment is not None]
    for segment in reversed(near):
        if segment.base in VOWELS or _SYLLABIC & set(segment.letters[-1]):
            return segment
    return near[-1] if near else None


def _is_one_sound(first: _Segment, second: _Segment, uses_ties: bool, diphthongs: Sequence[str]) -> bool:
    if len(first.letters) != 1 or len(second.letters) != 1 or second.prefix:
        return False
    if first.letters[0] + second.base in diphthongs:
        return True
    if uses_ties:
        return first.letters[0] + second.base in _AFFRICATES[:2]
    if second.base in _CLICKS:
        return first.letters[0] in _CLICK_ACCOMPANIMENTS
    released = any(unicodedata.category(mark) == "Lm" and mark != "ː" for mark in first.letters[0][1:])
    return first.base + second.base in _AFFRICATES and not released


def _normalise_letter(letter: str) -> str:
    """One letter and its diacritics, in a fixed order and without tone."""
    base, marks = letter[0], letter[1:]
    if respelled := _HACEK_LETTERS.get(letter[:2]):
        base, marks = respelled, letter[2:]
    kept = [mark for mark in marks if mark not in TONE_ACCENTS]
    combining = sorted({mark for mark in kept if unicodedata.combining(mark)})
    # Length comes last, and twice for overlong.
    spacing = sorted((mark for mark in kept if mark not in combining), key=lambda mark: (mark in "ːˑ", mark))
    return unicodedata.normalize("NFD", base + "".join(combining + spacing))


@lru_cache(maxsize=1024)
def _trigraph(trigraph: str) -> str:
    """The character that Praat draws for a backslash trigraph, or the trigraph itself if it knows none."""
    import parselmouth

    quoted = trigraph.replace('"', '""')
    script = f'symbol$ = backslashTrigraphsToUnicode$ ("{quoted}")'
    return str(parselmouth.praat.run(script, return_variables=True)[1]["symbol$"])
