"""The recorded training speech."""

import csv
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from praatseg.audio.io import read_audio
from praatseg.core.tiers import IntervalTier
from praatseg.labels.io import read_labels
from praatseg.network.outputs import STOP
from praatseg.phonetics import espeak
from praatseg.phonetics.alphabets import label_to_phone
from praatseg.phonetics.languages import find_language
from praatseg.phonetics.reader import Reader
from praatseg.phonetics.transcript import Word
from recipes.brnn.pauses import after_pauses, with_closures
from recipes.brnn.utterance import PAUSE, UNKNOWN_PHONE, Labelled, table

GERMAN = table(
    "I=ɪ n a t d m s v i g b l e N=ŋ z @=ə U=ʊ p E=ɛ k f S=ʃ 6=ɐ x C=ç aI=aɪ o O=ɔ X=χ Y=ʏ aU=aʊ j i6=iɐ B=β "
    "V=ʋ 9=œ y D=ð u OY=ɔʏ H=ɦ h L=l R=ʁ G=ɣ a6=aɐ E6=ɛɐ @6=əɐ aO=aɔ I6=ɪɐ AO=ɑɔ AU=ɑʊ ao NN=ŋː nn=nː ?=ʔ"
)
CZECH = table(
    "a e=ɛ r k o t u p l i=ɪ n s d b v m z f r~=r̝ g j s~=ʃ dz z~=ʒ n~=ɲ a:=aː e:=ɛː ch=x d~=ɟ dz~=dʒ h=ɦ "
    "o:=oː r~*=r̝̊ u:=uː t~=c i:=iː c=ts c~=tʃ ch*=ɣ n*=ŋ"
)


class Transcribed(NamedTuple):
    samples: np.ndarray
    words: Sequence[Word]


def _labelled(folder: Path, phones: dict[str, str]) -> Iterator[tuple[Labelled, list[IntervalTier]]]:
    for path in sorted(folder.glob("*.flac")):
        grid = read_labels(path.with_suffix(".TextGrid"))
        tier = grid.tier("phones")
        assert isinstance(tier, IntervalTier)
        names = [phones.get(label, UNKNOWN_PHONE) if label else PAUSE for _, _, label in tier.intervals]
        split = [t for t in grid.tiers if t.name == "phonetic" and isinstance(t, IntervalTier)]
        yield Labelled(read_audio(path).samples, np.array(tier.boundaries), names), split


def emodb(folder: Path) -> list[Labelled]:
    """Burst and aspiration, which EmoDB labels apart, count as one release."""
    found = []
    for whole, (split,) in _labelled(folder, GERMAN):
        bursts = [start for start, _, label in split.intervals if label.startswith("!")]
        releases = [burst for burst in bursts if np.abs(whole.edges - burst).min() > 0.001]
        edges, masked = whole.edges.copy(), []
        for start, end, label in split.intervals:
            number = int(np.abs(edges - start).argmin())
            if label.startswith("_") and whole.phones[number] == PAUSE and end in releases:
                # The start of this closure cannot be seen: the stop begins with its burst.
                edges[number] = end
                releases.remove(end)
            elif label.startswith("_"):
                masked.append((start - 0.02, start + 0.01))
        found.append(Labelled(whole.samples, edges, whole.phones, np.array(releases), masked, True))
    return found


def czech(folder: Path) -> list[Labelled]:
    """The last boundary of these words is late, and a first stop starts in silence."""
    found = []
    for word, _ in _labelled(folder, CZECH):
        masked = [(word.edges[-1] - 0.1, word.edges[-1] + 0.03)]
        if word.classes()[1] == STOP:
            masked.append((word.edges[0] - 0.03, word.edges[1] - 0.015))
        found.append(Labelled(word.samples, word.edges, word.phones, masked=masked))
    return found


def with_german_closures(utterance: Labelled) -> Labelled:
    """EmoDB starts a stop after a pause at its burst, unless the closure can be seen."""
    edges, releases = utterance.edges, utterance.releases
    unreleased = [
        n for n in after_pauses(utterance) if not any((releases > edges[n]) & (releases < edges[n + 1]))
    ]
    return with_closures(utterance, {number: edges[number] for number in unreleased})


def read_index(folder: Path) -> list[dict[str, str]]:
    with (folder / "index.tsv").open(encoding="utf-8", newline="") as index:
        return list(csv.DictReader(index, delimiter="\t", quoting=csv.QUOTE_NONE))


def _with_samples(folder: Path) -> Iterator[tuple[dict[str, str], np.ndarray]]:
    sounds = {path.stem: path for path in folder.iterdir()}
    return ((row, read_audio(sounds[row["name"]]).samples) for row in read_index(folder))


def arpabet_word(spelling: str, phones: str) -> Word:
    return Word(spelling, (tuple(label_to_phone(phone, "arpabet") for phone in phones.split()),))


def speechocean(folder: Path) -> list[Transcribed]:
    """Each sound with the dictionary phones of its prompt."""
    return [
        Transcribed(samples, [arpabet_word("", word) for word in row["canonical_phones"].split("|")])
        for row, samples in _with_samples(folder)
    ]


def espeak_words(text: str, voice: str) -> list[Word]:
    """The words as `praatseg align` reads them. Empty if one is unknown, or read as another language."""
    words = list(Reader(language=voice).read(text))
    said = espeak.pronounce([word.label for word in words], find_language(voice))
    return [] if any(word.is_unknown for word in words) or any(s.is_foreign for s in said.values()) else words


def commonvoice(folder: Path) -> dict[str, list[Transcribed]]:
    """The clips by language."""
    found = defaultdict(list)
    for row, samples in _with_samples(folder):
        if words := espeak_words(row["text"], row["espeak_voice"]):
            found[row["espeak_voice"]].append(Transcribed(samples, words))
    return found
