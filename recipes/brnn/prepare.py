"""Converts a corpus from its publisher's layout: python -m recipes.brnn.prepare CORPUS ORIGINAL DATA

Only the files listed in files/CORPUS.txt are taken. README.md says where each corpus is published.
"""

import argparse
import csv
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
import soundfile

from praatseg.audio.io import read_audio
from praatseg.audio.sound import RATE
from praatseg.core.tiers import Interval, IntervalTier, TextGrid
from praatseg.labels.io import write_labels

_ESPEAK_VOICES = {"en": "en-us", "fr": "fr-fr", "zh-HK": "yue", "zh-CN": "cmn-latn-pinyin"}
_ESPEAK_VOICES["zh-TW"] = _ESPEAK_VOICES["zh-CN"]
_STOP_PARTS = ("_?[ptkbdg]", "![ptkbdg]?", "[ptkbdg]asp")


def listed(corpus: str) -> list[str]:
    return (Path(__file__).with_name("files") / f"{corpus}.txt").read_text(encoding="ascii").split()


def _save(samples: np.ndarray, folder: Path, name: str) -> float:
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(folder / f"{name}.flac", samples.clip(-1, 1), RATE)
    return len(samples) / RATE


def _save_tiers(path: Path, duration: float, **tiers: Sequence[tuple[float, str]]) -> None:
    """Each tier is its labels with their start times."""
    made = []
    for name, starts in tiers.items():
        labels = {0.0: "", **{start: label for start, label in starts if start < duration}}
        intervals = map(Interval, labels, [*list(labels)[1:], duration], labels.values())
        made.append(IntervalTier(name, 0.0, duration, tuple(intervals)))
    write_labels(TextGrid(0.0, duration, tuple(made)), path)


def _save_index(folder: Path, rows: Sequence[dict[str, str]]) -> None:
    lines = ["\t".join(rows[0]), *("\t".join(row.values()) for row in rows)]
    (folder / "index.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8")


def _xlabel_rows(path: Path) -> list[tuple[float, str]]:
    """The time and the first label of each row. A row may have none."""
    body = re.split(r"(?m)^#\s*$", path.read_text(encoding="latin-1"), maxsplit=1)[1]
    return [(float(time), label) for time, label in re.findall(r"(?m)^\s*([\d.]+)\s+-?\d+ *(\S*)", body)]


def whole_stops(starts: Iterable[tuple[float, str]]) -> list[tuple[float, str]]:
    """Joins EmoDB's closure (`t` or `_t`), burst (`!t`) and aspiration (`tasp`) of one stop."""
    joined: list[tuple[float, str]] = []
    reached = len(_STOP_PARTS)
    for start, label in starts:
        part = next((n for n, form in enumerate(_STOP_PARTS) if re.fullmatch(form, label)), None)
        if not part or part <= reached:
            joined.append((start, label if part is None else label.strip("_!")[:1] or label))
        reached = len(_STOP_PARTS) if part is None else part
    return joined


def emodb(original: Path, folder: Path, names: Sequence[str]) -> None:
    """Its rows give start times. One with no phone, or only `+nas` or the like, marks a change of voice."""
    for name in names:
        duration = _save(read_audio(original / "wav" / f"{name}.wav").samples, folder, name)
        rows = _xlabel_rows(original / "lablaut" / f"{name}xx.lablaut")
        phones = ((start, re.sub(r"[+-][a-z]+|[,()\[\]]", "", label)) for start, label in rows)
        starts = [(start, label.strip(".")) for start, label in phones if label]
        _save_tiers(folder / f"{name}.TextGrid", duration, phones=whole_stops(starts), phonetic=starts)


def czech(original: Path, folder: Path, names: Sequence[str]) -> None:
    """Its rows give end times."""
    for name in names:
        duration = _save(read_audio(original / "wav" / f"{name}.wav").samples, folder, name)
        ends, labels = zip(*_xlabel_rows(original / "lab" / f"{name}.lab"), strict=True)
        starts = list(zip((0.0, *ends), (label.strip("#") for label in labels), strict=False))
        _save_tiers(folder / f"{name}.TextGrid", duration, phones=starts)


def speechocean(original: Path, folder: Path, names: Sequence[str]) -> None:
    def entries(path: Path) -> list[list[str]]:
        return [line.split(maxsplit=1) for line in path.read_text(encoding="utf-8").splitlines()]

    texts = {key: text for part in ("train", "test") for key, text in entries(original / part / "text")}
    words: dict[str, dict[int, str]] = defaultdict(dict)
    for key, phones in entries(original / "resource" / "text-phone"):
        utterance, number = key.split(".")
        words[utterance][int(number)] = re.sub("_[BIES]", "", phones)
    rows = []
    for name in names:
        speaker, key = name.split("_")
        _save(read_audio(original / "WAVE" / f"SPEAKER{speaker}" / f"{key}.WAV").samples, folder, name)
        phones = " | ".join(word for _, word in sorted(words[key].items()))
        rows.append({"name": name, "text": texts[key], "canonical_phones": phones})
    _save_index(folder, rows)


def commonvoice(original: Path, folder: Path, names: Sequence[str]) -> None:
    """Quiet ends are cut to 0.3 s. Speakers may withdraw, so a clip that has gone is named and left out."""
    sentences = {}
    for table in original.glob("*/*.tsv"):
        with table.open(encoding="utf-8", newline="") as stream:
            for row in csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE):
                sentences[row.get("path")] = row.get("sentence")
    rows = []
    for name in names:
        locale, clip = name.rsplit("_", 1)[0], f"common_voice_{name}.mp3"
        if not (text := sentences.get(clip)) or not (original / locale / "clips" / clip).exists():
            print(f"{clip} is not there.")
            continue
        samples = read_audio(original / locale / "clips" / clip).samples
        loud = np.flatnonzero(np.abs(samples) > 0.03 * np.abs(samples).max())
        margin = round(0.3 * RATE)
        _save(samples[max(loud[0] - margin, 0) : loud[-1] + margin], folder, name)
        voice = _ESPEAK_VOICES.get(locale, locale.split("-")[0])
        rows.append({"name": name, "espeak_voice": voice, "text": text})
    _save_index(folder, rows)


def noise(original: Path, folder: Path, names: Sequence[str]) -> None:
    """Finds each file, at any depth, by the end of its name. A room's direct sound is moved to 1 ms."""
    files = sorted(path for path in original.rglob("*") if path.suffix in (".ogg", ".wav", ".flac"))
    for name in names:
        kind, stem = name.split("/")
        ending = stem.rsplit("_", 1)[-1] if kind == "esc10" else stem
        path = next((path for path in files if path.stem.endswith(ending)), None)
        if path is None:
            print(f"{name} is not there.")
        elif kind == "rir":
            response = np.pad(read_audio(path, channel=1).samples, (RATE // 1000, 0))
            start = int(np.abs(response).argmax()) - RATE // 1000
            _save(0.9 * response[start : start + 3 * RATE // 2] / np.abs(response).max(), folder, name)
        else:
            _save(read_audio(path).samples[: (30 if kind == "ambient" else 60) * RATE], folder, name)


def rooms(original: Path, folder: Path, names: Sequence[str]) -> None:
    """The direct sound is moved to 1 ms. Far from the source it is the first loud sample, not the loudest."""
    files = {
        re.sub("[^a-z0-9]+", "_", path.stem.lower()).strip("_"): path for path in original.rglob("*.wav")
    }
    for name in names:
        if name not in files:
            print(f"{name} is not there.")
            continue
        response = np.pad(read_audio(files[name], channel=1).samples, (RATE // 1000, 0))
        peak = np.abs(response).max()
        start = int(np.argmax(np.abs(response) > 0.25 * peak)) - RATE // 1000
        _save(0.9 * response[start : start + 3 * RATE // 2] / peak, folder, name)


CONVERTERS: dict[str, Callable[[Path, Path, Sequence[str]], None]] = {
    converter.__name__: converter for converter in (emodb, czech, speechocean, commonvoice, noise, rooms)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", choices=CONVERTERS)
    parser.add_argument("original", type=Path)
    parser.add_argument("data", type=Path)
    options = parser.parse_args()
    CONVERTERS[options.corpus](options.original, options.data / options.corpus, listed(options.corpus))


if __name__ == "__main__":
    main()
