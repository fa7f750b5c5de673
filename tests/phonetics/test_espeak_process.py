import os
import signal
import sys

import pytest

from praatseg.phonetics import espeak, espeak_process
from praatseg.phonetics.languages import LANGUAGES


def test_espeak_is_started_again_after_it_dies():
    espeak_process.phonemes(["Apfelbaum"], "de")
    espeak_process._server._process.kill()
    assert all(answer.ipa for answer in espeak_process.phonemes(["Birnbaum", "Kirschbaum"], "de"))


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
def test_espeak_is_started_again_after_it_hangs(monkeypatch):
    espeak_process.phonemes(["Apfelbaum"], "de")
    hung = espeak_process._server._process
    os.kill(hung.pid, signal.SIGSTOP)
    monkeypatch.setattr(espeak_process, "_TEXT_TIMEOUT", 1.0)
    assert espeak_process.phonemes(["Baum"], "de")[0].ipa == "b\tˈaʊ\tm"
    assert hung.poll() is not None


def test_espeak_has_a_voice_for_every_language():
    mute = [each.code for each in LANGUAGES if not espeak.pronounce(["mama 12"], each)["mama 12"].phones]
    assert mute == []
