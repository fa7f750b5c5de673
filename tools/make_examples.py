"""Synthesise the walkthroughs' material into examples/: `python tools/make_examples.py`.

Needs Debian's festival, festvox-us-slt-hts (the demo's voice) and festvox-kallpc16k (the interviewer).
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pympi
import soundfile

import praatseg

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
RATE = 16_000
PAUSE = 0.3  # seconds
NOISE_LEVEL = 5e-4  # recordings have no digital silence
BLEED = 0.18  # how much of one speaker reaches the other's microphone
SPEAKER, INTERVIEWER = "cmu_us_slt_arctic_hts", "kal_diphone"

WORDS = {
    "basket": "ˈbæskət",
    "cheese": "t͡ʃiz",
    "coffee": "ˈkɑfi",
    "fishing": "ˈfɪʃɪŋ",
    "kitchen": "ˈkɪt͡ʃən",
    "sheep": "ʃip",
}
TURNS = (
    (INTERVIEWER, "Where did you grow up?"),
    (SPEAKER, "In a small town by the sea."),
    (INTERVIEWER, "What did your parents do?"),
    (SPEAKER, "My father fished, and my mother kept a shop."),
    (SPEAKER, "We sold bread, cheese and coffee."),
)
#: Each item's gloss, and how often each speaker says it.
ELICITED = {
    "basket": ("panier", 2, 1),
    "cheese": ("fromage", 1, 0),
    "fishing": ("pêche", 1, 1),
    "kitchen": ("cuisine", 1, 2),
    "sheep": ("mouton", 3, 1),
}
PROMPTS = {"basket": "Say the first one.", "fishing": "Good. And now?"}
UNTRANSCRIBED = {
    "boats": "Seven boats came back this morning.",
    "snow": "The first snow fell on Sunday.",
}


def synthesise(text: str, voice: str = SPEAKER) -> np.ndarray:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "speech.wav")
        command = ["text2wave", "-F", str(RATE), "-eval", f"(voice_{voice})", "-o", str(path)]
        subprocess.run(command, input=text, text=True, check=True)
        samples, _ = soundfile.read(path)
    return 0.7 * samples / np.abs(samples).max()


def write_sound(path: Path, samples: np.ndarray) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    noise = np.random.default_rng(0).normal(0, NOISE_LEVEL, samples.shape)
    soundfile.write(path, samples + noise, RATE, subtype="PCM_16")


def write_interview(folder: Path) -> None:
    pause = np.zeros(round(PAUSE * RATE))
    samples = pause
    turns: dict[str, list[praatseg.Interval]] = {INTERVIEWER: [], SPEAKER: []}
    for voice, text in TURNS:
        speech = synthesise(text, voice)
        turns[voice].append(praatseg.Interval(len(samples) / RATE, (len(samples) + len(speech)) / RATE, text))
        samples = np.concatenate([samples, speech, pause])
    write_sound(folder / "interview.wav", samples)
    end = len(samples) / RATE
    tiers = (
        praatseg.IntervalTier("questions", 0.0, end, tuple(turns[INTERVIEWER])),
        praatseg.IntervalTier("utterances", 0.0, end, tuple(turns[SPEAKER])),
    )
    praatseg.write_labels(praatseg.TextGrid(0.0, end, tiers), folder / "interview.TextGrid")


def write_conversation(interview: Path, folder: Path) -> None:
    """The interview as if each speaker wore a microphone, with its text as ELAN's participants."""
    samples, _ = soundfile.read(interview / "interview.wav")
    grid, document = praatseg.read_labels(interview / "interview.TextGrid"), pympi.Eaf(author="")
    document.remove_tier("default")
    tracks = np.outer(samples, [BLEED, BLEED])
    for channel, (name, tier) in enumerate((("Ann", "utterances"), ("Bob", "questions"))):
        document.add_tier(name, part=name)
        for start, end, text in grid.tier(tier).labelled:
            document.add_annotation(name, round(start * 1000), round(end * 1000), text)
            tracks[round(start * RATE) : round(end * RATE), channel] /= BLEED
    write_sound(folder / "conversation.flac", tracks)
    document.add_linked_file("conversation.flac", "./conversation.flac", "audio/*")
    (folder / "conversation.eaf").unlink(missing_ok=True)
    document.to_file(str(folder / "conversation.eaf"))


def write_elicitation(folder: Path) -> None:
    """Two speakers go through one list, each prompted by the other."""
    for number, (name, voice, other) in enumerate(
        (("ann", SPEAKER, INTERVIEWER), ("bob", INTERVIEWER, SPEAKER))
    ):
        parts = []
        for word, (_, *counts) in ELICITED.items():
            parts += [0.5 * synthesise(PROMPTS[word], other)] if word in PROMPTS else []
            parts += [synthesise(word, voice)] * counts[number]
        write_sound(folder / f"{name}.flac", np.concatenate(parts))
    rows = ["ipa,gloss", *(f"{WORDS[word]},{gloss}" for word, (gloss, *_) in ELICITED.items())]
    folder.with_suffix(".csv").write_text("\n".join(rows) + "\n", encoding="utf-8-sig")


def main() -> None:
    for word in WORDS:
        write_sound(EXAMPLES / "words" / f"{word}.wav", synthesise(word))
    rows = ["file,transcription", *(f"{word}.wav,{ipa}" for word, ipa in WORDS.items())]
    # Excel reads UTF-8 only after a byte order mark.
    (EXAMPLES / "words.csv").write_text("\n".join(rows) + "\n", encoding="utf-8-sig")
    write_interview(EXAMPLES / "interview")
    write_conversation(EXAMPLES / "interview", EXAMPLES / "conversation")
    write_elicitation(EXAMPLES / "elicitation")
    for name, text in UNTRANSCRIBED.items():
        write_sound(EXAMPLES / "untranscribed" / f"{name}.wav", synthesise(text))


if __name__ == "__main__":
    main()
