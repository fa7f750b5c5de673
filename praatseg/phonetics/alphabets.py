"""The phonetic alphabets by name, and which of them a tier's labels are in."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from praatseg.errors import UsageError, suggest
from praatseg.phonetics.arpabet import AMERICAN, arpabet_phone, nearest_arpabet, parse_arpabet
from praatseg.phonetics.ipa import TONE_MARKS, ipa_phone, is_nucleus, parse_ipa, with_stress_on_nuclei
from praatseg.phonetics.sampa import parse_sampa, sampa_as_ipa, sampa_phone, write_sampa
from praatseg.phonetics.transcript import Phone, Pronunciation

ALPHABETS = ("ipa", "arpabet", "sampa")
STRESS_MARKS = {"ipa": {"ˈ": 1, "'": 1, "ˌ": 2}, "sampa": {'"': 1, "%": 2}}
#: A raised minus joins a tone to the one that it becomes in sandhi.
_TONE_CHARACTERS = "".join(TONE_MARKS) + "⁻"
_OTHER_NAMES = {"x-sampa": "sampa", "xsampa": "sampa", "timit": "arpabet", "arpa": "arpabet"}
#: Aligners' labels for noise and for a word that their dictionary lacks.
_NOISE_LABELS = frozenset({"spn", "nsn", "unk", "oov", "noise", "laugh", "vocnoise"})
#: More letters than a triphthong or a prenasalised affricate has are a word or a note.
_MOST_PHONES_IN_LABEL = 3
#: Kaldi and Gentle mark where in its word a phone stands.
_WORD_POSITION = re.compile(r"(?<=.)_[BIES]$")


def check_alphabet(name: str) -> str:
    """The name as `ALPHABETS` spells it. Raises `UsageError` for an unknown one."""
    folded = str(name).strip().casefold()
    if (alphabet := _OTHER_NAMES.get(folded, folded)) not in ALPHABETS:
        raise UsageError(f"Unknown alphabet '{name}'. {suggest(folded, ALPHABETS)}")
    return alphabet


def parse_word(
    text: str, alphabet: str, *, uses_ties: bool = False, diphthongs: Sequence[str] = ()
) -> Pronunciation:
    """Split a word that has no spaces between its phones."""
    if alphabet == "ipa":
        return parse_ipa(text, uses_ties=uses_ties, diphthongs=diphthongs)
    return parse_sampa(text) if alphabet == "sampa" else parse_arpabet(text)


@lru_cache(maxsize=8192)
def parse_phone(label: str, alphabet: str) -> Phone | None:
    """Read `label` as one phone. None if it has only marks, such as stress."""
    if is_noise(label):
        return Phone(label, "")
    if alphabet == "arpabet":
        return arpabet_phone(label)
    if len(parse_word(label, alphabet)) > _MOST_PHONES_IN_LABEL:
        return Phone(label, "")
    return ipa_phone(label) if alphabet == "ipa" else sampa_phone(label)


def parse_items(items: Iterable[str], alphabet: str) -> Pronunciation:
    """Read a word whose phones are parted by spaces. A tone, stress or length may be an item of its own.

    >>> [phone.label for phone in parse_items("ˈ n i ː ʔ ˨˧".split(), "ipa")]
    ['n', 'iː˨˧', 'ʔ']
    """
    phones: list[Phone] = []
    stress, syllable = None, 0
    for item in items:
        marks = sampa_as_ipa(item) if alphabet == "sampa" else item
        if alphabet != "arpabet" and not marks.strip(_TONE_CHARACTERS):
            nuclei = [n for n in range(syllable, len(phones)) if is_nucleus(phones[n].ipa)]
            if phones:
                place = nuclei[-1] if nuclei else len(phones) - 1
                phones[place] = phones[place]._replace(label=phones[place].label + item)
            syllable = len(phones)
        elif phone := parse_phone(item, alphabet):
            phones.append(phone._replace(stress=stress) if stress else phone)
            stress = None
        elif marks in STRESS_MARKS["ipa"]:
            stress = STRESS_MARKS["ipa"][marks]
        elif phones:
            longer = parse_phone(phones[-1].label + item, alphabet)
            if longer and longer.ipa != phones[-1].ipa:
                phones[-1] = longer._replace(stress=phones[-1].stress)
    return with_stress_on_nuclei(phones)


def in_alphabet(phones: Pronunciation, source: str, target: str) -> Pronunciation:
    """The phones with labels in another alphabet. ARPAbet has only the sounds of American English.

    >>> [phone.label for phone in in_alphabet(parse_word("ˈsiti", "ipa"), "ipa", "arpabet")]
    ['S', 'IY1', 'T', 'IY0']
    """
    if source == target:
        return phones
    return tuple(new for phone in phones for new in _relabelled(phone, source, target))


@lru_cache(maxsize=4096)
def _relabelled(phone: Phone, source: str, target: str) -> Pronunciation:
    if not phone.ipa:
        return (phone,)
    label = phone.label
    if source == "arpabet":
        symbol = label.upper()
        label = AMERICAN.get(symbol) or AMERICAN.get(symbol.rstrip("012"), phone.ipa)
    elif source == "sampa":
        label = sampa_as_ipa(label)
    if target != "arpabet":
        return (phone._replace(label=write_sampa(label) if target == "sampa" else label),)
    symbols = nearest_arpabet(phone._replace(ipa=label_to_phone(label, "ipa").ipa))
    if len(symbols) == 1:
        return (Phone(symbols[0], phone.ipa, arpabet_phone(symbols[0]).stress),)
    return tuple(map(arpabet_phone, symbols))


def label_to_phone(label: str, alphabet: str) -> Phone:
    """One label of a phone tier as a phone. Its `ipa` is "" if it is not a segment of `alphabet`.

    Silence is the caller's to take out first.

    >>> label_to_phone("SH", "arpabet").ipa, label_to_phone("tS", "sampa").ipa
    ('ʃ', 't͡ʃ')
    """
    symbol = label.strip()
    phone = parse_phone(symbol if alphabet == "sampa" else _WORD_POSITION.sub("", symbol), alphabet)
    return phone._replace(label=label) if phone else Phone(label, "")


def is_noise(label: str) -> bool:
    """Whether a phone tier's label stands for a noise or a note, such as `spn` or `<unk>`."""
    return label.casefold() in _NOISE_LABELS or (
        len(label) > 3 and label[0] + label[-1] in ("<>", "{}", "[]")
    )


def guess_alphabet(labels: Iterable[str]) -> str:
    """The alphabet in which most of a phone tier's labels are single segments; IPA in a tie.

    >>> [guess_alphabet(labels.split()) for labels in ("ʃ i", "sh iy", "S i:", "p a")]
    ['ipa', 'arpabet', 'sampa', 'ipa']
    """
    counts = Counter(label.strip() for label in labels if label.strip())
    return max(ALPHABETS, key=lambda name: sum(count * _fit(label, name) for label, count in counts.items()))


@lru_cache(maxsize=8192)
def _fit(label: str, alphabet: str) -> float:
    if not ((alphabet == "ipa" or label.isascii()) and label_to_phone(label, alphabet).ipa):
        return 0.0
    # A label such as `sh` can be read as two IPA letters, but that is the less likely reading.
    return 1 / max(1, len(parse_word(_WORD_POSITION.sub("", label), alphabet)))
