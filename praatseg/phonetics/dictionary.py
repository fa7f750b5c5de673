"""A pronunciation dictionary: a list of words, or a table of letters and their sounds."""

import re
import unicodedata
import zlib
from collections.abc import Iterable, Sequence

import numpy as np

from praatseg.phonetics.alphabets import (
    STRESS_MARKS,
    guess_alphabet,
    in_alphabet,
    parse_items,
    parse_phone,
    parse_word,
)
from praatseg.phonetics.entries import Entry
from praatseg.phonetics.ipa import DIPHTHONGS, has_ties, is_nucleus, parse_ipa, with_stress_on_nuclei
from praatseg.phonetics.normalising import lower_case
from praatseg.phonetics.transcript import MOST_VARIANTS, Phone, Pronunciation, Variants, distinct, joined

_SILENT = frozenset({"", "-", "∅", "Ø", "0", "_"})
_SAMPLED_ENTRIES = 2000
_LONGEST_LETTER = 16
#: Apostrophes of all shapes, and the full-width Latin letters of East Asian keyboards.
_PLAIN = dict.fromkeys(map(ord, "’‘ʼʻ`´ꞌ"), "'") | {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_IS_TRANSLATED = re.compile(f"[{''.join(map(chr, _PLAIN))}]")
_CHINESE_CHARACTER = re.compile("[\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f]")


class Dictionary:
    """Pronunciations by spelling, whatever its letter case or Unicode form.

    It is a table of letters if most entries are one letter or one sound. Such a table spells out any word,
    taking the longest entry that matches at each place.

    Args:
        entries: Several with one spelling are variants. Only a sample, and those looked up, are read.
        alphabet: That of the sounds. It is guessed by default, and where the entries are plainly in another.
        spellings: Those of all the entries, if they can be had faster than from the entries.
        is_word_list: It is known not to be a table of letters.

    >>> letters = Dictionary([Entry("ng", "ŋ"), Entry("'", "ʔ"), Entry("aa", "aː")])
    >>> [phone.label for phone in letters.spell("Ngaa'i")[0]]
    ['ŋ', 'aː', 'ʔ', 'i']
    """

    def __init__(
        self,
        entries: Sequence[Entry],
        alphabet: str | None = None,
        *,
        spellings: Iterable[str] | None = None,
        is_word_list: bool = False,
    ) -> None:
        # An index of hashes takes a tenth of the memory of a dict, which counts with millions of entries.
        keys = map(_key, (entry.spelling for entry in entries) if spellings is None else spellings)
        hashes = np.fromiter(map(_checksum, keys), np.uint32)
        self._entries, self._order = entries, np.argsort(hashes, kind="stable")
        self._hashes = hashes[self._order]
        sample = [entries[n] for n in range(0, len(entries), len(entries) // _SAMPLED_ENTRIES + 1)]
        sample = [entry for entry in sample if entry.spelling]
        sounds = [entry.variants[0] for entry in sample]
        self.alphabet = _alphabet(sounds, alphabet)
        self._is_spaced = is_word_list or 2 * sum(" " in each for each in sounds) > sum(map(bool, sounds))
        self._diphthongs = () if any(map(has_ties, sounds)) else DIPHTHONGS
        parsed = [self._parse(each) for each in sounds]
        #: The share of the sounds that could be read.
        self.known_share = sum(bool(p.ipa) for phones in parsed for p in phones) / max(
            1, sum(map(len, parsed))
        )
        short = sum(_is_letter(e.spelling, phones) for e, phones in zip(sample, parsed, strict=True))
        self.is_letter_table = not is_word_list and 2 * short > len(sample)
        if self.is_letter_table:
            self._diphthongs = ()
        #: A practical orthography may use these as letters.
        self.punctuation = frozenset(
            c for entry in sample * self.is_letter_table for c in _key(entry.spelling) if not c.isalnum()
        )

    def entries(self, spelling: str) -> list[Entry]:
        """The entries for a spelling, the likeliest first.

        Where the list tells `US` from `us`, or a table `N` from `n`, so does the text.
        """
        code = np.uint32(_checksum(_key(spelling)))
        first, last = self._hashes.searchsorted(code), self._hashes.searchsorted(code, "right")
        if first == last:
            return []
        found = sorted(
            (self._entries[n] for n in self._order[first:last].tolist()), key=lambda e: -e.probability
        )
        typed, listed = _composed(spelling), [(_composed(entry.spelling), entry) for entry in found]
        for form in (typed, lower_case(typed, "tr"), lower_case(typed)):
            if exact := [entry for own, entry in listed if own == form]:
                return exact
        return [entry for own, entry in listed if _differ_in_case(own, typed)]

    def look_up(self, word: str) -> Variants:
        """The pronunciations listed for the whole word, the likeliest first."""
        return distinct(self._variants(word))

    def spell(self, word: str, *, completely: bool = False) -> Variants:
        """The word by a table of letters. Letters that it lacks are read as IPA, unless `completely`."""
        typed = unicodedata.normalize("NFD", word).replace("I\u0307", "İ")
        parts: list[Variants] = []
        place = 0
        while place < len(typed):
            ends = range(min(place + _LONGEST_LETTER, len(typed)), place, -1)
            end = next((end for end in ends if self.entries(typed[place:end])), None)
            if end is not None:
                parts.append(self._variants(typed[place:end]))
            else:
                end = place + 1
                if completely and typed[place].isalpha():
                    return ()
                letter = lower_case(typed[place])
                if unicodedata.category(letter[0]) in ("Mn", "Lm") and parts:
                    parts[-1] = tuple(self._with_mark(variant, letter) for variant in parts[-1])
                else:
                    parts.append((in_alphabet(parse_ipa(letter), "ipa", self.alphabet),))
            place = end
        return joined(parts)

    def _variants(self, spelling: str) -> Variants:
        sounds = (variant for entry in self.entries(spelling) for variant in entry.variants)
        return tuple(dict.fromkeys(map(self._parse, sounds)))[:MOST_VARIANTS]

    def _parse(self, sounds: str) -> Pronunciation:
        if sounds in _SILENT:
            return ()
        phones = self._parse_as(sounds, self.alphabet)
        if not all(phone.ipa for phone in phones):
            # Someone may have added a line in the other alphabet.
            other = "arpabet" if self.alphabet == "ipa" else "ipa"
            is_plainly_other = (
                sounds.isascii() and sounds.isupper() if other == "arpabet" else not sounds.isascii()
            )
            if is_plainly_other and all(phone.ipa for phone in self._parse_as(sounds, other)):
                return in_alphabet(self._parse_as(sounds, other), other, self.alphabet)
        return phones

    def _parse_as(self, sounds: str, alphabet: str) -> Pronunciation:
        items = sounds.split()
        if alphabet == "arpabet":
            return parse_items(items, alphabet)
        words = [parse_word(item, alphabet, diphthongs=self._diphthongs) for item in items]
        # Spaces may also part the words or syllables of an entry, and one line may lack the others' spaces.
        if len(items) > 1:
            are_phones = self._is_spaced or all(map(_may_be_one_phone, words))
        else:
            are_phones = self._is_spaced and all(map(_may_be_one_phone, words))
        if not are_phones:
            return with_stress_on_nuclei([phone for word in words for phone in word])
        marks = "".join(STRESS_MARKS[alphabet])
        return tuple(
            phone._replace(label=phone.label.lstrip(marks)) for phone in parse_items(items, alphabet)
        )

    def _with_mark(self, phones: Pronunciation, mark: str) -> Pronunciation:
        """An accent that the table does not list, such as a tone, stays on its letter's last sound."""
        if not phones or self.alphabet != "ipa":
            return phones
        label = unicodedata.normalize("NFC", phones[-1].label + mark)
        return (*phones[:-1], parse_phone(label, "ipa") or Phone(label, ""))


def _may_be_one_phone(parts: Pronunciation) -> bool:
    """Whether an item between spaces is one phone. `aj` and `kp` may be; `kæt` is a syllable."""
    if len(parts) <= 1:
        return True
    nuclei = [is_nucleus(phone.ipa) for phone in parts]
    return all(nuclei) or (len(parts) == 2 and not any(nuclei)) or (nuclei[0] and parts[1].ipa in ("j", "w"))


def _alphabet(sounds: Sequence[str], named: str | None) -> str:
    guessed = guess_alphabet(item for each in sounds for item in each.split())
    if named == "arpabet":
        return guessed if 2 * sum(not each.isascii() for each in sounds) > sum(map(bool, sounds)) else named
    is_arpabet = guessed == "arpabet" and all(
        each.isupper() for each in sounds if each not in ("", "spn", "sil")
    )
    return guessed if named is None or (named == "ipa" and is_arpabet) else named


def _key(spelling: str) -> str:
    """The same for all spellings that may differ only in case or Unicode form."""
    if spelling.isascii():
        return spelling.lower().replace("`", "'")
    folded = unicodedata.normalize("NFD", spelling.casefold()).replace("i\u0307", "i").replace("ı", "i")
    # Translating is slow, and few words need it.
    return folded.translate(_PLAIN) if _IS_TRANSLATED.search(folded) else folded


def _checksum(key: str) -> int:
    """Unlike Python's own hash, it is the same in every process."""
    return zlib.crc32(key.encode(errors="replace"))


def _composed(spelling: str) -> str:
    return unicodedata.normalize("NFC", spelling).translate(_PLAIN)


def _differ_in_case(one: str, other: str) -> bool:
    """`STRASSE` is `Straße` and `IŞIK` is `ışık`, but `Masse` is not `Maße`, nor `sir` `sır`."""
    cases = any(lower_case(one, family) == lower_case(other, family) for family in ("", "tr"))
    return cases or one.upper() == other or one == other.upper()


def _is_letter(spelling: str, phones: Pronunciation) -> bool:
    bare = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFC", spelling))
    return (len(bare) == 1 or len(phones) <= 1) and not _CHINESE_CHARACTER.match(bare)
