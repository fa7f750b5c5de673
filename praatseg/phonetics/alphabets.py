"""The phonetic alphabets by name, and which of them a tier's labels are in."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from praatseg.errors import UsageError, suggest
from praatseg.phonetics.arpabet import arpabet_phone, parse_arpabet
from praatseg.phonetics.ipa import ipa_phone, parse_ipa
from praatseg.phonetics.sampa import parse_sampa, sampa_phone
from praatseg.phonetics.transcript import Phone, Pronunciation

ALPHABETS = ("ipa", "arpabet", "sampa")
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


def parse_word(text: str, alphabet: str, *, uses_ties: bool = False) -> Pronunciation:
    """Split a word that has no spaces between its phones."""
    if alphabet == "ipa":
        return parse_ipa(text, uses_ties=uses_ties)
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


def label_to_phone(label: str, alphabet: str) -> Phone:
    """One label of a phone tier as a phone. Its `ipa` is "" if it is not a segment of `alphabet`.

    Silence is the caller's to take out first.

    >>> label_to_phone("SH", "arpabet").ipa, label_to_phone("tS", "sampa").ipa
    ('ʃ', 't͡ʃ')
    """
    symbol = label.strip()
    phone = parse_phone(symbol if alphabet == "sampa" else _WORD_POSITION.sub("", symbol), alphabet)
    return Phone(label, phone.ipa if phone else "")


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

    def fit(alphabet: str) -> float:
        # A label such as `sh` can be read as two IPA letters, but that is the less likely reading.
        return sum(
            count / max(1, len(parse_word(_WORD_POSITION.sub("", label), alphabet)))
            for label, count in counts.items()
            if (alphabet == "ipa" or label.isascii()) and label_to_phone(label, alphabet).ipa
        )

    return max(ALPHABETS, key=fit)
