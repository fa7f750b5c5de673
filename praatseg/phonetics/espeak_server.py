"""A child process that asks the eSpeak NG library for phonemes. `espeak_process` starts it, by path.

It reads one JSON line a request and writes one an answer. It is a process of its own because eSpeak is C code
with global state, which can crash or loop for ever on odd text.
"""

import ctypes
import faulthandler
import json
import os
import sys

#: Seconds. The parent stops a hung child far sooner, unless the parent itself was killed.
_LONGEST_HANG = 60
# These are constants of eSpeak's speak_lib.h.
_NO_AUDIO_DEVICE, _DONT_EXIT, _UTF8, _IPA = 2, 0x8000, 1, 2
_SEPARATOR = ord("\t") << 8


class _Library:
    def __init__(self, path: str) -> None:
        self._library = ctypes.CDLL(path)
        # eSpeak cannot open a long path, nor on Windows one outside ASCII, so it is given a relative one.
        os.chdir(os.path.dirname(path))  # noqa: PTH120
        if self._library.espeak_Initialize(_NO_AUDIO_DEVICE, 0, b".", _DONT_EXIT) <= 0:
            sys.exit(1)
        self._library.espeak_TextToPhonemes.restype = ctypes.c_char_p
        self._voice = ""

    def use(self, voice: str) -> None:
        if voice != self._voice and self._library.espeak_SetVoiceByName(voice.encode()):
            sys.exit(1)
        self._voice = voice

    def phonemes(self, text: str, mode: int) -> str:
        """With a tab between phonemes, and a space between words. eSpeak gives a clause at a time."""
        buffer = ctypes.create_string_buffer(text.encode(errors="replace"))
        rest = ctypes.c_void_p(ctypes.addressof(buffer))
        clauses = []
        while rest.value:
            clauses.append(self._library.espeak_TextToPhonemes(ctypes.byref(rest), _UTF8, mode | _SEPARATOR))
        return b" ".join(filter(None, clauses)).decode(errors="replace")


def main() -> None:
    # eSpeak prints to standard output, so the answers get a descriptor of their own.
    answers = os.fdopen(os.dup(1), "w", encoding="ascii")
    os.dup2(2, 1)
    library = _Library(sys.argv[1])
    print("[]", file=answers, flush=True)
    for line in sys.stdin.buffer:
        voice, texts = json.loads(line)
        faulthandler.dump_traceback_later(_LONGEST_HANG, exit=True)
        library.use(voice)
        for text in texts:
            print(
                json.dumps([library.phonemes(text, _IPA), library.phonemes(text, 0)]),
                file=answers,
                flush=True,
            )
        faulthandler.cancel_dump_traceback_later()


if __name__ == "__main__":
    main()
