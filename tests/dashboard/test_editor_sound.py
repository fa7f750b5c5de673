"""The samples that the editor gets."""

import time

import numpy as np
import pytest
import soundfile
from praatseg_dashboard.editor_sound import BLOCK_SIZE, STEP_SIZE, EditorSound


def samples(block):
    return np.frombuffer(block.samples, "<i2") * (block.peak / 32767)


@pytest.mark.parametrize("extension", [".wav", ".flac"])
def test_a_long_sound_gives_the_same_samples_before_and_after_it_has_been_read_through(tmp_path, extension):
    def tone(times):
        return 0.5 * times / 130 * np.sin(2 * np.pi * 200 * times)

    soundfile.write(tmp_path / f"a{extension}", tone(np.arange(130 * 22050) / 22050), 22050)
    sound = EditorSound(tmp_path / f"a{extension}", None)
    early = samples(sound.block(5))
    assert sound.outline is None
    sound.decode_meanwhile()
    while sound.outline is None:
        time.sleep(0.01)
    expected = tone((5 * BLOCK_SIZE + np.arange(BLOCK_SIZE)) / 16000)
    assert np.abs(samples(sound.block(5)) - expected).max() < 1e-3
    assert np.abs(early - expected)[100:].max() < 1e-3
    highs = np.frombuffer(sound.outline.envelope, np.int8)[1::2]
    assert (len(highs), highs[len(highs) // 2]) == (130 * 16000 / STEP_SIZE, pytest.approx(63.5, abs=1))
    assert samples(sound.block(9)).size == 0
