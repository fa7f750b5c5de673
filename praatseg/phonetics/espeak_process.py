"""Starts `espeak_server`, sends it texts, and replaces it if it crashes or hangs."""

import atexit
import contextlib
import json
import queue
import subprocess
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from praatseg.errors import PraatsegError

#: Seconds to wait for the child to start, and for one text, which takes it under a millisecond.
_START_TIMEOUT, _TEXT_TIMEOUT = 120.0, 10.0
_TEXTS_PER_REQUEST = 1000


class Phonemes(NamedTuple):
    """One text as eSpeak writes it, with tabs between phonemes and spaces between words.

    Attributes:
        ipa: In IPA, as far as eSpeak has it.
        names: By eSpeak's own ASCII names, which alone give a tone in full.
    """

    ipa: str
    names: str


class _Server:
    """The running `espeak_server`."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-I", "-S", str(Path(__file__).with_name("espeak_server.py")), _library()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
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

    def ask(self, voice: str, texts: list[str]) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):  # a dead child shows as a missing answer
            self._process.stdin.write(json.dumps([voice, texts]).encode() + b"\n")
            self._process.stdin.flush()

    def answer(self, timeout: float) -> list[str] | None:
        """The next text's phonemes, or None if eSpeak hangs or has crashed."""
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


def _library() -> str:
    """The library that the package espeakng-loader carries. Only the child loads it."""
    import espeakng_loader

    return str(espeakng_loader.get_library_path())


def phonemes(texts: Sequence[str], voice: str) -> list[Phonemes]:
    """eSpeak's phonemes for each text; none where it fails twice, since once may be the machine's fault."""
    global _server
    answers: list[Phonemes] = []
    failed = -1
    with _lock:
        while len(answers) < len(texts):
            _server = _server or _Server()
            asked = list(texts[len(answers) : len(answers) + _TEXTS_PER_REQUEST])
            goal = len(answers) + len(asked)
            try:
                _server.ask(voice, asked)
                while len(answers) < goal and (answer := _server.answer(_TEXT_TIMEOUT)) is not None:
                    answers.append(Phonemes(*answer))
            finally:
                if len(answers) < goal:
                    release()
            if failed == len(answers):
                answers.append(Phonemes("", ""))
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
_lock = threading.RLock()
atexit.register(release)
