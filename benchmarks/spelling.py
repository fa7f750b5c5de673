"""How the phones that praatseg gives spelling compare with those of the program `espeak-ng --ipa`.

Example: python benchmarks/spelling.py ../shared/speech/train/commonvoice/index.tsv --differences

The table has the columns `espeak_voice` and `text`. Both sides are reduced to IPA letters and marks of
length, and compared by edit distance. The program reads whole sentences, and may be of another version.
"""

import argparse
import csv
import re
import subprocess
import sys
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from benchmarks.measuring import print_table
from praatseg.phonetics.reader import Reader

TONE_VOICES = ("cmn", "yue", "vi")
#: Letters that stand for the same phoneme on the two sides, where eSpeak's name for it is not its IPA.
_SAME_EVERYWHERE = "Sʃ Zʒ Nŋ Xχ Aɑ"
_SAME = {
    "as": "χx",
    "cmn": "iɻ iɹ oɤ oʊ sʂ tʈ",
    "de": "ɜɐ ɑa øʏ ɐɾ",
    "en": "ɐə ᵻɪ ɾt ʔt ɜɝ oɔ",
    "hi": "rɽ",
    "lt": "lɫ ɭl ʂs ʐz",
    "or": "rɽ lɭ",
    "ky": "lɫ",
    "pa": "rɽ",
    "ru": "ɭɫ ɭl yɨ ʃʂ ʒʐ ʑʐ ʃɕ uʉ",
    "vi": "yɨ eɛ",
    "yue": "bp dt ɡk aɐ eɛ oɔ iɪ uʊ iy",
}
#: Likewise where one side has more letters. Each is rewritten on both sides.
_SPELLED_OUT = {
    **dict.fromkeys(("as", "hi", "or", "pa"), "c=tʃ ɟ=dʒ"),
    "cmn": "nɡ=ŋ (?<=[ptksɕ])h= ər=ɚ yi=y",
    "en": "ː= ɜɹ=ɜ ɚɹ=ɚ",
    "ky": "oe=ø",
    "lt": "ee=eː",
    "mt": "iu=j",
    "sv": "sx=ɧ ʉː=ʉ",
    "yue": "nɡ=ŋ [cz]=ts aa=a oe=œ eo=ɵ yu=y ː=",
}


@dataclass
class Tally:
    """eSpeak's letters and marks of length, tone and stress, and what became of them."""

    symbols: int = 0
    changes: Counter[tuple[str, str]] = field(default_factory=Counter)
    marks: Counter[str] = field(default_factory=Counter)
    kept_marks: Counter[str] = field(default_factory=Counter)

    def add(self, other: "Tally") -> None:
        self.symbols += other.symbols
        self.changes += other.changes
        self.marks += other.marks
        self.kept_marks += other.kept_marks

    @property
    def agreement(self) -> float:
        return 1 - self.changes.total() / self.symbols

    def share(self, side: int) -> float:
        """Of the symbols that praatseg added (`side` 0) or dropped (1)."""
        return sum(count for pair, count in self.changes.items() if not pair[side]) / self.symbols

    def row(self) -> list[str]:
        kept = (self.kept_marks[kind] / self.marks[kind] if self.marks[kind] else None for kind in "ːTˈ")
        shares = (self.agreement, self.share(1), self.share(0), *kept)
        return [str(self.symbols), *("" if share is None else f"{share:.3f}" for share in shares)]


def by_program(text: str, voice: str) -> str:
    command = ["espeak-ng", "-q", "--ipa", "--sep=_", "-v", voice]
    return subprocess.check_output(command, input=text, encoding="utf-8", errors="replace")


def by_praatseg(text: str, reader: Reader) -> str:
    """The first variant of each word, written as the program writes."""
    words = (word.variants[0] for word in reader.read(text))
    return " ".join(
        "_".join("ˈ" * (p.stress == 1) + (p.label if p.ipa else "?") for p in word) for word in words
    )


def compare(theirs: str, ours: str, voice: str) -> Tally:
    family = voice.partition("-")[0]
    theirs = re.sub(r"\([\w-]+\)", "", theirs)
    tally = Tally()
    if family in TONE_VOICES:
        # eSpeak writes the digit 3 as a vowel. Its 1 and 4 in Mandarin are the neutral tone, with no mark.
        tally.marks["T"] = len(re.findall("[25ɜ]" if family == "cmn" else r"[\dɜ]", theirs))
        tally.kept_marks["T"] = min(tally.marks["T"], len(re.findall("[˥-˩]+", ours)))
        theirs = theirs.replace("ɜ", "")
    else:
        tally.marks["ˈ"], tally.kept_marks["ˈ"] = theirs.count("ˈ"), min(theirs.count("ˈ"), ours.count("ˈ"))
    expected, found = _symbols(theirs, family), _symbols(ours, family)
    tally.symbols = len(expected)
    tally.changes.update(_edits(expected, found, f"{_SAME_EVERYWHERE} {_SAME.get(family, '')}".split()))
    tally.marks["ː"] = expected.count("ː")
    tally.kept_marks["ː"] = tally.marks["ː"] - sum(n for (lost, _), n in tally.changes.items() if lost == "ː")
    return tally


def _symbols(phonemes: str, family: str) -> str:
    """The letters and marks of length. A consonant that is written twice in a word is a long one."""
    text = unicodedata.normalize("NFD", phonemes.replace(":", "ː")).replace("c\u0327", "ç")
    text = "".join(c for c in text if c in "ː_? \n" or unicodedata.category(c) in ("Ll", "Lu", "Lo"))
    for rewriting in _SPELLED_OUT.get(family, "").split():
        pattern, _, replacement = rewriting.rpartition("=")
        text = re.sub(pattern, replacement, text)
    if family not in (*TONE_VOICES, "en"):
        text = re.sub(r"([^\Waeiouyæøœɐɑɒɔəɛɜɨɪɯɵʉʊʌʏː_]{1,2})_?\1", r"\1ː", text.replace("r_ɾ", "rː"))
    return re.sub("ː+", "ː", re.sub(r"[_\s]", "", text))


def _edits(expected: str, found: str, same: Sequence[str]) -> list[tuple[str, str]]:
    """The fewest substitutions, deletions and insertions that turn `expected` into `found`."""
    row: list[list[tuple[str, str]]] = [[("", c) for c in found[:n]] for n in range(len(found) + 1)]
    for one in expected:
        above, row = row, [[*row[0], (one, "")]]
        for n, other in enumerate(found):
            if one == other or one + other in same:
                row.append(above[n])
            else:
                options = ((above[n], (one, other)), (above[n + 1], (one, "")), (row[n], ("", other)))
                edits, last = min(options, key=lambda option: len(option[0]))
                row.append([*edits, last])
    return row[-1]


def report(tallies: dict[str, Tally], differences: bool) -> None:
    whole = Tally()
    for tally in tallies.values():
        whole.add(tally)
    rows = [[voice, *tally.row()] for voice, tally in (*tallies.items(), ("all", whole))]
    headings = [
        "Voice",
        "Symbols",
        "Agreement",
        "Dropped",
        "Added",
        "Length kept",
        "Tones kept",
        "Stress kept",
    ]
    print_table("praatseg beside espeak-ng --ipa", headings, rows)
    for voice, tally in tallies.items() if differences else ():
        print(voice, *(f"{a or '∅'}→{b or '∅'} {n}" for (a, b), n in tally.changes.most_common(8)), sep="  ")


def tally_sentences(sentences: Iterable[tuple[str, str]]) -> dict[str, Tally]:
    tallies: dict[str, Tally] = defaultdict(Tally)
    for voice, text in sentences:
        ours = by_praatseg(text, Reader(language=voice))
        tallies[voice].add(compare(by_program(text, voice), ours, voice))
    return tallies


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("table", type=Path)
    parser.add_argument("--differences", action="store_true", help="list each voice's commonest ones")
    arguments = parser.parse_args()
    with arguments.table.open(encoding="utf-8", newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    report(tally_sentences((row["espeak_voice"], row["text"]) for row in rows), arguments.differences)


if __name__ == "__main__":
    main()
