"""Recordings spliced from the evaluation speech, with texts as people have them. Word times are known."""

import csv
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import soxr
from scipy.signal import fftconvolve

from benchmarks.halves import half_of
from praatseg import Interval, read_labels
from praatseg.audio.io import read_audio
from praatseg.audio.sound import RATE
from praatseg.labels.utterances import Utterance

LEFT_OUT, REPLACED, ADDED = 0.06, 0.03, 0.02
CUE_WORDS, CUE_ERROR = 7, 0.4
LIST_ITEMS, SKIPPED, PROMPTED = 25, 0.08, 0.7
_H_VOWELS = {
    **{"ae": "æ", "ah": "ɑ", "aw": "ɔ", "eh": "ɛ", "ei": "e͡ɪ", "er": "ɝ"},
    **{"ih": "ɪ", "iy": "i", "oa": "o͡ʊ", "oo": "ʊ", "uh": "ʌ", "uw": "u"},
}
Clip = tuple[np.ndarray, tuple[Interval, ...]]


@dataclass(frozen=True)
class Scene:
    """`written` are the spoken words that the text has, and `slips` those that it lacks or has wrong."""

    samples: np.ndarray
    utterances: tuple[Utterance, ...]
    written: tuple[Interval, ...]
    slips: tuple[Interval, ...] = ()
    #: Where each sentence starts, and where the last one ends, in seconds.
    sentence_edges: tuple[float, ...] = ()
    is_ipa: bool = False
    #: False if `written` has only the times of the words' vowels.
    has_word_edges: bool = True


class Speech:
    """The sentences and words of one half of the evaluation speech."""

    def __init__(self, folder: Path, half: str | None) -> None:
        self.folder = folder
        self.sentences, self.words = (
            [path for path in sorted((folder / "eval").glob(pattern)) if half in (None, half_of(path.stem))]
            for pattern in ("timit/*.wav", "voxangeles/*.flac")
        )
        with (folder / "text" / "voxangeles.tsv").open(encoding="utf-8") as table:
            self.ipa = dict(csv.reader(table, delimiter="\t"))

    def sentence(self, path: Path) -> Clip:
        return _clip(path, self.folder / "text" / "timit-words" / f"{path.stem}.TextGrid", "words")

    def word(self, path: Path) -> Clip:
        samples, phones = _clip(path, path.with_suffix(".TextGrid"), "phones")
        return samples, (Interval(phones[0].start, phones[-1].end, self.ipa[path.stem]),)

    def language(self, seed: int) -> list[Path]:
        """The words of one language. Successive seeds take the languages in turn."""
        codes = sorted({path.stem[:3] for path in self.words})
        return [path for path in self.words if path.stem.startswith(codes[seed % len(codes)])]

    def vocabulary(self) -> list[str]:
        """Each word as often as it is said."""
        return [word.label for path in self.sentences for word in self.sentence(path)[1]]


@cache
def _clip(sound: Path, labels: Path, tier: str) -> Clip:
    return read_audio(sound).samples, read_labels(labels).tier(tier).labelled  # type: ignore[union-attr]


def spliced(clips: Sequence[Clip]) -> Scene:
    edges = (np.cumsum([0, *(len(samples) for samples, _ in clips)]) / RATE).tolist()
    words = tuple(
        Interval(offset + start, offset + end, label)
        for offset, (_, own) in zip(edges, clips, strict=False)
        for start, end, label in own
    )
    samples = np.concatenate([samples for samples, _ in clips])
    return Scene(samples, (Utterance(_text(words)),), words, (), tuple(edges))


def _text(words: Sequence[Interval]) -> str:
    return " ".join(word.label for word in words)


def exact(speech: Speech, seed: int) -> Scene:
    """A talk of 24 sentences by three speakers. The other scenes of this seed are made from it."""
    random = np.random.default_rng(seed)
    speakers = random.permutation(sorted({path.stem.partition("_")[0] for path in speech.sentences}))[:3]
    paths = [path for path in speech.sentences if path.stem.startswith(tuple(speakers))]
    return spliced([speech.sentence(paths[number]) for number in random.permutation(len(paths))[:24]])


def comments(speech: Speech, seed: int) -> Scene:
    """One `[laughs]` where nothing is heard, and one `[noise]` between two sentences, where a noise is."""
    random, talk = np.random.default_rng([seed, 1]), exact(speech, seed)
    noises = sorted((speech.folder / "train" / "noise" / "esc10").glob("[bd]*.ogg"))
    noise = read_audio(noises[random.integers(len(noises))]).samples
    noise = max(np.array_split(noise, 4), key=np.std)
    time = talk.sentence_edges[random.integers(1, 24)]
    before, after = np.split(talk.samples, [round(time * RATE)])
    shift = len(noise) / RATE
    words = [
        Interval(start + shift * (start > time), end + shift * (start > time), label)
        for start, end, label in talk.written
    ]
    labels = [word.label for word in words]
    labels.insert(sum(word.start < time for word in words), "[noise]")
    labels.insert(random.integers(len(labels) + 1), "[laughs]")
    samples = np.concatenate([before, noise * (talk.samples.std() / noise.std()), after])
    return Scene(samples, (Utterance(" ".join(labels)),), tuple(words))


def with_slips(talk: Scene, vocabulary: Sequence[str], seed: int, edges: Sequence[float] = ()) -> Scene:
    """With `edges`, the text is a tier with an utterance between each two of them."""
    random = np.random.default_rng([seed, 2])
    text, written, slipped = [], [], []
    for word in talk.written:
        chance, other = (
            random.random(),
            word._replace(label=vocabulary[int(random.integers(len(vocabulary)))]),
        )
        if chance < LEFT_OUT + REPLACED and other != word:
            slipped.append(word)
            text += [other] * (chance >= LEFT_OUT)
        else:
            written.append(word)
            text += [word, other] if chance > 1 - ADDED else [word]
    utterances = [
        Utterance(_text([word for word in text if start <= word.start < end]), start, end)
        for start, end in pairwise(edges)
    ]
    return Scene(talk.samples, tuple(utterances or [Utterance(_text(text))]), tuple(written), tuple(slipped))


def slips(speech: Speech, seed: int) -> Scene:
    """Words are left out, replaced and added."""
    return with_slips(exact(speech, seed), speech.vocabulary(), seed)


def slips_in_a_tier(speech: Speech, seed: int) -> Scene:
    """The same slips, in a tier with an interval for each sentence."""
    talk = exact(speech, seed)
    return with_slips(talk, speech.vocabulary(), seed, talk.sentence_edges)


def subtitles(speech: Speech, seed: int, late: float = 0.0) -> Scene:
    """Cues of a few words, whose times are hints."""
    random, talk = np.random.default_rng([seed, 3]), exact(speech, seed)
    cues = []
    for first in range(0, len(talk.written), CUE_WORDS):
        words = talk.written[first : first + CUE_WORDS]
        edges = np.array([words[0].start, words[-1].end]) + random.uniform(-CUE_ERROR, CUE_ERROR, 2) + late
        cues.append(Utterance(_text(words), float(edges.min()), float(edges.max()), times="hint"))
    return replace(talk, utterances=tuple(cues))


def late_subtitles(speech: Speech, seed: int) -> Scene:
    """All the cues are three seconds late."""
    return subtitles(speech, seed, late=3.0)


def one_side(speech: Speech, seed: int) -> Scene:
    """Subtitles for the first two words of some sentences, and for the whole of some others."""
    random, talk = np.random.default_rng([seed, 4]), exact(speech, seed)
    cues, written = [], []
    for start, end in pairwise(talk.sentence_edges):
        words = [word for word in talk.written if start <= word.start < end]
        if words := words[: random.choice([0, 0, 2, len(words)])]:
            edges = np.array([words[0].start, words[-1].end]) + random.uniform(-CUE_ERROR, CUE_ERROR, 2)
            cues.append(Utterance(_text(words), float(edges.min()), float(edges.max()), times="hint"))
            written += words
    return Scene(talk.samples, tuple(cues), tuple(written))


def excerpts(speech: Speech, seed: int) -> Scene:
    """A text with no times for a third of the sentences."""
    random, talk = np.random.default_rng([seed, 6]), exact(speech, seed)
    is_written = random.permutation(len(talk.sentence_edges) - 1) % 3 == 0
    words = tuple(w for w in talk.written if is_written[np.searchsorted(talk.sentence_edges, w.start) - 1])
    return Scene(talk.samples, (Utterance(_text(words)),), words)


def in_a_room(speech: Speech, seed: int) -> Scene:
    """The exact text, in an echoing room and with noise at 15 dB. The network was trained on neither."""
    talk, noises = exact(speech, seed), speech.folder / "train" / "noise"
    response = read_audio(noises / "rir" / "seminar_clap.flac").samples
    samples = fftconvolve(talk.samples, response)[: len(talk.samples)]
    noise = np.resize(read_audio(noises / "ambient" / "coffee-shop.ogg").samples, len(samples))
    samples = samples / samples.std() + noise / noise.std() * 10 ** (-15 / 20)
    return replace(talk, samples=(0.03 * samples).astype(np.float32))


def lone_words(speech: Speech, seed: int) -> Scene:
    """The words of one language in IPA, each in its own interval of a tier. Every tenth is another word."""
    talk = spliced([speech.word(path) for path in speech.language(seed)])
    words, edges = talk.written, talk.sentence_edges
    labels = [words[n - len(words) // 2 * (n % 10 == 5)].label for n in range(len(words))]
    return Scene(
        talk.samples,
        tuple(Utterance(*each) for each in zip(labels, edges, edges[1:], strict=False)),
        written=tuple(word for word, label in zip(words, labels, strict=True) if word.label == label),
        slips=tuple(word for word, label in zip(words, labels, strict=True) if word.label != label),
        is_ipa=True,
    )


def word_list(speech: Speech, seed: int) -> Scene:
    """The words of one language, each said up to three times, most after a few English words.

    Each utterance is an item of the list.
    """
    random = np.random.default_rng([seed, 5])
    own = speech.language(seed)
    items = [speech.word(own[number]) for number in random.permutation(len(own))[:LIST_ITEMS]]
    speaker = speech.sentences[random.integers(len(speech.sentences))].stem.partition("_")[0]
    prompts = [speech.sentence(path) for path in speech.sentences if path.stem.startswith(speaker)]
    clips: list[Clip] = []
    for samples, (word,) in items:
        if random.random() < PROMPTED:
            sentence, words = prompts[random.integers(len(prompts))]
            first = random.integers(len(words))
            said = words[first : first + random.integers(2, 5)]
            prompt = sentence[round(said[0].start * RATE) : round(said[-1].end * RATE)]
            clips.append((np.pad(prompt * (samples.std() / sentence.std()), RATE // 10), ()))
        for _ in range(0 if random.random() < SKIPPED else random.integers(1, 4)):
            slower = random.uniform(0.92, 1.08)
            token = Interval(word.start * slower, word.end * slower, word.label)
            clips.append((soxr.resample(samples, RATE, RATE * slower), (token,)))
    return replace(
        spliced(clips), utterances=tuple(Utterance(word.label) for _, (word,) in items), is_ipa=True
    )


def minimal_pairs(speech: Speech, seed: int) -> Scene:
    """One speaker's twelve words of the form h-vowel-d, each said up to twice, with no prompts."""
    random, folder = np.random.default_rng([seed, 7]), speech.folder / "eval" / "hillenbrand"
    speakers = sorted({path.stem[:3] for path in folder.glob("*.flac")})
    # Even speakers are for development, whose seeds are small.
    speaker = speakers[seed >= 1000 :: 2][seed * 5 % (len(speakers) // 2)]
    items, clips = (
        [(code, f"h{_H_VOWELS[code]}d") for code in random.permutation(list(_H_VOWELS))],
        list[Clip](),
    )
    for code, label in items:
        path = folder / f"{speaker}_{code}.flac"
        samples = read_audio(path).samples
        # The files end close to the word, so a little of their own background is put round it.
        quiet = random.normal(0, min(samples[:160].std(), samples[-160:].std()), RATE // 3).astype(np.float32)
        vowel = read_labels(path.with_suffix(".TextGrid")).tiers[0].labelled[0]  # type: ignore[union-attr]
        count = 0 if random.random() < SKIPPED else random.integers(1, 3)
        clips += [(quiet, ()), (samples, (vowel._replace(label=label),)), (quiet, ())] * count
    utterances = tuple(Utterance(label) for _, label in items)
    return replace(spliced(clips), utterances=utterances, is_ipa=True, has_word_edges=False)


LISTS: dict[str, Callable[[Speech, int], Scene]] = {
    each.__name__: each for each in (word_list, minimal_pairs)
}
TALKS: dict[str, Callable[[Speech, int], Scene]] = {
    scene.__name__: scene
    for scene in (
        exact,
        comments,
        slips,
        slips_in_a_tier,
        subtitles,
        late_subtitles,
        one_side,
        excerpts,
        in_a_room,
        lone_words,
    )
}
