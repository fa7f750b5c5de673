"""Spectral moments against real Praat."""

import numpy as np
import pytest
import soundfile
import soxr
from label_helpers import run_praat

import praatseg
from praatseg import measure

SOUND, LABELS = praatseg.demo_files()
COLUMNS = ("cog", "sd", "skewness", "kurtosis", "peak")
PRAAT = """
form Moments
    sentence wav
    sentence labels
    real window
    real lowest
endform
Read from file: wav$
sound = Convert to mono
Read from file: labels$
table = Down to Table: "no", 9, "yes", "no"
phones = Extract rows where column (text): "tier", "is equal to", "phones"
for row to object[phones].nrow
    start = object[phones, row, "tmin"]
    end = object[phones, row, "tmax"]
    half = min (window, end - start) / 2
    selectObject: sound
    Extract part: (start + end) / 2 - half, (start + end) / 2 + half, "Hamming", 1, "no"
    To Spectrum: "yes"
    Formula: "if x < lowest then 0 else self fi"
    a = Get centre of gravity: 2
    b = Get standard deviation: 2
    c = Get skewness: 2
    d = Get kurtosis: 2
    To Ltas (1-to-1)
    peak = Get frequency of maximum: 0, 0, "none"
    appendInfoLine: a, " ", b, " ", c, " ", d, " ", peak
endfor
"""


@pytest.mark.parametrize(
    ("rate", "channels", "window", "floor"), [(44_100, 2, 0.04, 500), (16_000, 1, 0.1, 0)]
)
def test_moments_are_praats_own(praat, tmp_path, recwarn, rate, channels, window, floor):
    samples, own_rate = soundfile.read(SOUND)
    samples = soxr.resample(samples, own_rate, rate)
    noise = np.random.default_rng(0).normal(0, 0.001, (len(samples), channels))
    soundfile.write(tmp_path / "a.wav", 0.8 * samples[:, None] + noise, rate)
    printed = run_praat(praat, tmp_path, PRAAT, tmp_path / "a.wav", LABELS, str(window), str(floor))
    table = measure(
        praatseg.read_labels(LABELS),
        sound=tmp_path / "a.wav",
        moments=True,
        moments_window=window,
        moments_floor=floor,
    )
    found = np.array([[row[column] for column in COLUMNS] for row in table.rows])
    assert found == pytest.approx(np.loadtxt(printed.splitlines()), abs=0.002)
    assert any("cuts off part of [s]" in str(one.message) for one in recwarn) == (rate == 16_000)
