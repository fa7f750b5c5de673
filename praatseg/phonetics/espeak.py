"""Ordinary spelling as phones, by the eSpeak NG synthesiser inside Parselmouth."""

import atexit
import contextlib
import json
import queue
import re
import subprocess
import sys
import threading
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from praatseg.errors import PraatsegError
from praatseg.phonetics.ipa import VOWELS, ipa_phone, parse_ipa
from praatseg.phonetics.languages import Language
from praatseg.phonetics.transcript import Phone, Pronunciation

#: Seconds to wait for the child to start, and for one word, which takes it some milliseconds.
_START_TIMEOUT, _WORD_TIMEOUT = 120.0, 3.0
#: Praat leaks about 0.2 MB for each text that it speaks, so the child is replaced after so many.
_TEXTS_PER_PROCESS = 500
_LONGEST_WORD = 100
_MOST_CACHED_WORDS = 200_000
#: Where eSpeak has no IPA for a phoneme it gives its own name, which follows Kirshenbaum's ASCII alphabet.
_KIRSHENBAUM = {
    **{"r.": "ɽ", "s.": "ʂ", "z.": "ʐ", "t.": "ʈ", "d.": "ɖ", "n.": "ɳ", "l.": "ɭ", "ts.": "ʈʂ", "i.": "ɻ̩"},
    **{'u"': "ʉ", 'i"': "ɨ", "t^": "tʲ", "d^": "dʲ", "s^": "sʲ", "n^": "ɲ", "l^": "ʎ", "i[": "ɹ̩"},
    **{"S": "ʃ", "Z": "ʒ", "N": "ŋ", "T": "θ", "D": "ð", "X": "χ", "@": "ə", "E": "ɛ", "O": "ɔ", "I": "ɪ"},
    **{"U": "ʊ", "A": "ɑ", "V": "ʌ", "R": "r", "[": "\u032a", ";": "ʲ", ":": "ː", "~": "\u0303"},
}
_KIRSHENBAUM_SYMBOL = re.compile("|".join(map(re.escape, sorted(_KIRSHENBAUM, key=len, reverse=True))))
#: Phonemes that eSpeak names wrongly, by language.
_CORRECTIONS = {
    "de": {"??": "ʊɐ", "ɜ": "ɐ", "ɑː": "aː", "ɑ": "a"},
    "ru": {"ɭ": "ɫ", "ɭʲ": "lʲ", "y": "ɨ", "ʃ": "ʂ", "ʒ": "ʐ", "ʑ": "ʐ", "tʃʲ": "tɕ"},
    "sv": {"sx": "ɧ"},
    "mt": {"iu": "j"},
    "ky": {"oe": "ø", "oe:": "øː"},
    "lt": {"ee": "eː"},
}
_CHINESE = ("cmn", "yue", "hak")
_HAN = re.compile("([\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f])")
_LANGUAGE_SWITCH = re.compile(r"\(.*\)?")


def pronounce(words: Iterable[str], language: Language) -> dict[str, Pronunciation]:
    """Each word's phones when it is said alone; none for a word that eSpeak cannot say.

    Args:
        words: Words in ordinary spelling, or numbers.
        language: From `languages.find_language`.
    """
    # Chinese characters go one at a time, since eSpeak knows only some of them, and only in Mandarin.
    parts = {word: [part for part in _HAN.split(word) if part] for word in words}
    with _lock:
        if len(_cache) > _MOST_CACHED_WORDS:
            _cache.clear()
        code = language.code
        new = list({part: None for word in parts.values() for part in word if (code, part) not in _cache})
        texts = ["" if _HAN.match(part) and code != "cmn" else _speakable(part) for part in new]
        for part, phonemes in zip(new, _phonemes(texts, language), strict=True):
            if code == "pl" and part[0] in "wW" and phonemes[:1] == ["w"]:
                phonemes[0] = "v"  # the preposition
            phones = read_phonemes(phonemes, code)
            unread = _HAN.match(part) and [phone.ipa for phone in phones] in ([], ["ə"])
            _cache[code, part] = (Phone(part, ""),) if unread else phones
        return {word: tuple(phone for part in parts[word] for phone in _cache[code, part]) for word in parts}


def _speakable(word: str) -> str:
    """The word without what eSpeak would take for markup, or read out by name."""
    word = unicodedata.normalize("NFC", word).replace("’", "'")
    kept = (c if unicodedata.category(c)[0] in "LMN" or c in "'-.,:%&$€£\u200c\u200d" else " " for c in word)
    # This eSpeak drops capitals outside ASCII.
    text = "".join(c if c.isascii() else c.replace("İ", "i").lower() for c in kept)
    return text.strip() if len(text) <= _LONGEST_WORD else ""


def read_phonemes(phonemes: list[str], code: str) -> Pronunciation:
    """eSpeak's names for the phonemes of one word as phones, in the language with this code."""
    corrections = _CORRECTIONS.get(code, {})
    labels: list[str] = []
    for phoneme in phonemes:
        if _LANGUAGE_SWITCH.match(phoneme):
            continue
        named = _KIRSHENBAUM_SYMBOL.sub(
            lambda match: _KIRSHENBAUM[match[0]], corrections.get(phoneme, phoneme)
        )
        # What is left of ASCII marks pauses, tones and variants.
        label = "".join(c for c in named if c.islower() or not c.isascii()).strip("ˈˌ")
        if code in _CHINESE:
            label = re.sub("(?<=.)h", "ʰ", label)
        if label and unicodedata.category(label[0]) in ("Lm", "Mn"):
            # A lone ʲ belongs to the consonant before it, and after a vowel is only a transition.
            if labels and label not in labels[-1] and (label != "ʲ" or labels[-1][0] not in VOWELS):
                labels[-1] = corrections.get(labels[-1] + label, labels[-1] + label)
        else:
            labels += _split(label)
    phones = (ipa_phone(unicodedata.normalize("NFC", label)) for label in labels)
    return tuple(phone for phone in phones if phone and phone.ipa)


def _split(label: str) -> list[str]:
    """Part what eSpeak holds as one phoneme but a phonetician as two: `ɑːɹ`, `əl`, `ja`, `aɪɚ`."""
    parts: list[Phone] = []
    for phone in parse_ipa(label):
        last = parts[-1] if parts else None
        diphthong = last and _is_vowel(last) and _is_vowel(phone) and len(parse_ipa(last.label)) == 1
        if last and ((diphthong and "˞" not in phone.ipa) or last.ipa == phone.ipa):
            parts[-1] = Phone(last.label + ("ː" if last.ipa == phone.ipa else phone.label), last.ipa)
        else:
            parts.append(phone)
    return [phone.label for phone in parts]


def _is_vowel(phone: Phone) -> bool:
    return phone.ipa[:1] in VOWELS


class _Server:
    """The running `espeak_server`."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("espeak_server.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.asked = 0
        self._answers: queue.SimpleQueue[list[str] | None] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()
        if self.answer(_START_TIMEOUT) is None:
            self.stop()
            raise PraatsegError(
                "eSpeak, which reads ordinary spelling, did not start. Install praatseg again, "
                "or give the pronunciations with `dictionary=`."
            )

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as lines:
            for line in lines:
                if line.startswith(b"[") and line.endswith(b"\n"):
                    self._answers.put(json.loads(line))
        self._answers.put(None)

    def ask(self, language: str, texts: list[str]) -> None:
        assert self._process.stdin is not None
        self.asked += len(texts)
        with contextlib.suppress(OSError):  # a dead child shows as a missing answer
            self._process.stdin.write(json.dumps([language, texts]).encode() + b"\n")
            self._process.stdin.flush()

    def answer(self, timeout: float) -> list[str] | None:
        """The next word's phonemes, or None if eSpeak hangs or has crashed."""
        try:
            return self._answers.get(timeout=timeout)
        except queue.Empty:
            return None

    def stop(self) -> None:
        assert self._process.stdin is not None
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._process.stdin.close()


def _phonemes(texts: list[str], language: Language) -> list[list[str]]:
    """eSpeak's phonemes for each text; none where it fails twice, since once may be the machine's fault."""
    global _server
    answers: list[list[str]] = []
    failed = -1
    while len(answers) < len(texts):
        _server = _server or _Server()
        asked = texts[len(answers) :][: _TEXTS_PER_PROCESS - _server.asked]
        goal = len(answers) + len(asked)
        try:
            _server.ask(language.name, asked)
            while len(answers) < goal and (answer := _server.answer(_WORD_TIMEOUT)) is not None:
                answers.append(answer)
        finally:
            if len(answers) < goal or _server.asked >= _TEXTS_PER_PROCESS:
                release()
        if failed == len(answers):
            answers.append([])
        elif len(answers) < goal:
            failed = len(answers)
    return answers


def release() -> None:
    """Stop the child process, which frees its memory. It starts again when it is needed."""
    global _server
    with _lock:
        if _server is not None:
            _server.stop()
            _server = None


_server: _Server | None = None
_cache: dict[tuple[str, str], Pronunciation] = {}
_lock = threading.RLock()
atexit.register(release)
