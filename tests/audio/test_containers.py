"""Phone recordings and videos: their time axis, and the WAV copy that Praat gets of them."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import parselmouth
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

import praatseg
from praatseg.audio import ffmpeg as decoder
from praatseg.audio.io import open_sound, read_audio
from praatseg.audio.wav_copy import is_wav_copy, write_wav_copy
from praatseg.core.messages import collect_warnings

#: The click of `click_wav` in AMR, for which FFmpeg's usual builds have no encoder.
AMR = Path(__file__).parent / "data"
CLICK = 0.5
PICTURE = "-f lavfi -i color=s=32x32:r=10:d=1"
ENCODINGS = {
    "aac.m4a": "-i {} -ar 44100",
    "alac.m4a": "-i {} -c:a alac",
    "stereo.mp4": f"{PICTURE} -i {{}} -ac 2",
    "pcm.mov": f"{PICTURE} -i {{}} -c:a pcm_s24le",
    "opus.webm": "-i {}",
    "browser.webm": "-i {} -live 1",
    "vorbis.webm": "-i {} -c:a libvorbis",
    "aac.3gp": "-i {} -c:a aac -ar 8000",
}
pytestmark = pytest.mark.filterwarnings("error::praatseg.PraatsegWarning")


@pytest.fixture(scope="module")
def click_wav(tmp_path_factory):
    path = tmp_path_factory.mktemp("click") / "click.wav"
    samples = np.zeros(48_000)
    samples[24_000:24_024] = 0.9
    soundfile.write(path, samples, 48_000)
    return path


def encode(ffmpeg, source, target, options):
    words = [str(source) if word == "{}" else word for word in options.split()]
    subprocess.run([ffmpeg, "-v", "error", *words, target], check=True)
    return target


def shorten(samples, rate):
    """A SPHERE file in Shorten 2 (Robinson 1994), with the DIFF1 predictor throughout."""

    def rice(value, bits):
        return "0" * (value >> bits) + "1" + (f"{value % 2**bits:0{bits}b}" if bits else "")

    def ulong(value):
        return rice(value.bit_length(), 2) + rice(value, value.bit_length())

    block, signed_little_endian, diff1, stop, energy = 256, 5, 1, 4, 8
    code = "".join(map(ulong, (signed_little_endian, 1, block, 0, 0, 0)))
    for residuals in np.diff(samples.astype(int), prepend=0).reshape(-1, block).tolist():
        code += rice(diff1, 2) + rice(energy, 3)
        code += "".join(rice(2 * value if value >= 0 else -2 * value - 1, energy + 1) for value in residuals)
    code += rice(stop, 2)
    code += "0" * (-len(code) % 32)
    header = (
        f"NIST_1A\n   1024\nchannel_count -i 1\nsample_count -i {len(samples)}\nsample_rate -i {rate}\n"
        "sample_n_bytes -i 2\nsample_byte_format -s2 01\nsample_coding -s26 pcm,embedded-shorten-v2.00\n"
    )
    return f"{header}end_head\n".ljust(1024).encode() + b"ajkg\2" + int(code, 2).to_bytes(len(code) // 8)


def assert_click_at(time, sound, folder):
    """In what the methods hear, and in what Praat shows."""
    assert np.abs(read_audio(sound).samples).argmax() / 16_000 == pytest.approx(time, abs=0.002)
    with pytest.warns(praatseg.PraatsegWarning, match="a WAV copy was written"):
        copy = parselmouth.Sound(str(write_wav_copy(sound, folder / "out" / "a.TextGrid")))
    assert copy.xs()[np.abs(copy.values[0]).argmax()] == pytest.approx(time, abs=0.002)
    assert copy.xmax == pytest.approx(open_sound(sound).end, abs=1e-9)


@pytest.mark.parametrize("name", ENCODINGS)
def test_a_click_keeps_its_time(ffmpeg, click_wav, tmp_path, name):
    path = encode(ffmpeg, click_wav, tmp_path / name, ENCODINGS[name])
    assert_click_at(CLICK, path.rename(tmp_path / "misnamed: ʃ.wav"), tmp_path)


@pytest.mark.parametrize("name", sorted(path.name for path in AMR.iterdir()))
def test_a_click_keeps_its_time_in_amr(tmp_path, name):
    assert_click_at(CLICK, AMR / name, tmp_path)


def test_shortened_sphere_is_lossless(tmp_path):
    samples = np.random.default_rng(0).integers(-300, 300, 256 * 64).astype(np.int16)
    samples[8000] = 30_000
    (tmp_path / "a.sph").write_bytes(shorten(samples, 16_000))
    assert np.array_equal(read_audio(tmp_path / "a.sph").samples * 2**15, samples)
    assert_click_at(CLICK, tmp_path / "a.sph", tmp_path)


def test_sound_that_starts_after_the_picture_stays_in_step_with_it(ffmpeg, click_wav, tmp_path):
    path = encode(ffmpeg, click_wav, tmp_path / "late.mp4", f"{PICTURE} -itsoffset 0.3 -i {{}}")
    assert_click_at(CLICK + 0.3, path, tmp_path)


def test_a_gap_in_the_sound_is_silence(ffmpeg, click_wav, tmp_path):
    path = encode(
        ffmpeg, click_wav, tmp_path / "gap.mkv", "-i {} -af aselect=lt(t\\,0.1)+gt(t\\,0.3) -c:a pcm_s16le"
    )
    assert_click_at(CLICK, path, tmp_path)


@pytest.mark.parametrize("name", ["a.m4a", "a.webm"])
def test_a_part_is_found_by_seeking(ffmpeg, click_wav, tmp_path, monkeypatch, name):
    monkeypatch.setattr(decoder, "_MIN_SEEK", 2.0)
    monkeypatch.setattr(decoder, "BLOCK_VALUES", 5000)
    source = open_sound(encode(ffmpeg, click_wav, tmp_path / name, "-stream_loop 5 -i {}"))
    for start in (1.2, 4.2):
        part = source.read(start, start + 0.6)
        assert (part.start, len(part.samples)) == (pytest.approx(start), 9600)
        assert np.abs(part.samples).argmax() / 16_000 == pytest.approx(0.3, abs=0.002)


def test_the_copy_never_replaces_a_file(tmp_path):
    sound = Path(shutil.copy(AMR / "click.amr", tmp_path))
    (tmp_path / "CLICK.WAV").write_bytes(b"the user's own")
    with pytest.warns(praatseg.PraatsegWarning, match=r"no WAV copy was written, as .*CLICK\.WAV exists"):
        assert write_wav_copy(sound, tmp_path / "click.TextGrid") is None
    assert sorted(path.name for path in tmp_path.iterdir()) == ["CLICK.WAV", "click.amr"]
    assert (tmp_path / "CLICK.WAV").read_bytes() == b"the user's own"


def test_the_copy_is_written_once_and_only_where_praat_needs_one(click_wav, tmp_path):
    assert write_wav_copy(click_wav, tmp_path / "a.TextGrid") is None
    with collect_warnings():
        copy = write_wav_copy(AMR / "click.amr", tmp_path / "a.TextGrid")
    assert write_wav_copy(AMR / "click.amr", tmp_path / "a.TextGrid") is None
    assert [is_wav_copy(copy, of=AMR / name) for name in ("click.amr", "click.3gp")] == [True, False]
    assert not is_wav_copy(click_wav)


def test_a_video_without_sound_and_an_unfinished_one_are_explained(ffmpeg, click_wav, tmp_path):
    with pytest.raises(praatseg.AudioError, match=r"mute\.mp4: it has no sound track"):
        open_sound(encode(ffmpeg, click_wav, tmp_path / "mute.mp4", PICTURE))
    path = encode(ffmpeg, click_wav, tmp_path / "a.m4a", "-i {}")
    path.write_bytes(path.read_bytes().partition(b"moov")[0])
    with pytest.raises(praatseg.AudioError, match=r"a\.m4a: .*copied only in part"):
        open_sound(path)


def test_a_truncated_recording_is_used_with_a_warning(ffmpeg, tmp_path):
    path = encode(ffmpeg, praatseg.demo_files()[0], tmp_path / "a.m4a", "-i {} -movflags faststart")
    whole = open_sound(path).duration
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.warns(praatseg.PraatsegWarning, match="truncated"):
        assert 0.3 < read_audio(path).duration / whole < 0.6


def test_a_playlist_in_disguise_opens_no_other_file(tmp_path):
    shutil.copy(AMR / "click.amr", tmp_path)
    (tmp_path / "a.mp4").write_text("ffconcat version 1.0\nfile click.amr\n")
    with pytest.raises(praatseg.AudioError, match="not a recording"):
        open_sound(tmp_path / "a.mp4")


def test_a_wav_and_utf8_labels_import_neither_pyav_nor_chardet():
    script = (
        "import sys, praatseg; from praatseg.audio.io import read_audio; import praatseg.corpus.finding\n"
        "sound, labels = praatseg.demo_files(); read_audio(sound); praatseg.read_labels(labels)\n"
        "print({'av', 'chardet'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.fixture(scope="module")
def originals(ffmpeg, click_wav):
    made = [encode(ffmpeg, click_wav, click_wav.with_name(name), "-i {}") for name in ("a.m4a", "a.webm")]
    sphere = shorten(np.arange(2560, dtype=np.int16), 16_000)
    return [sphere, *(path.read_bytes() for path in [*made, AMR / "click.amr", AMR / "click.3gp"])]


@given(data=st.data())
def test_a_damaged_recording_gives_samples_or_our_error(originals, click_wav, data):
    content = bytearray(data.draw(st.sampled_from(originals)))
    places = st.integers(0, len(content) - 1)
    for place, byte in data.draw(st.dictionaries(places, st.integers(0, 255), max_size=5)).items():
        content[place] = byte
    path = click_wav.with_name(f"{hash(bytes(content))}.mp4")
    path.write_bytes(content)
    with collect_warnings():
        try:
            assert np.isfinite(open_sound(path).read(0, 5).samples).all()
        except praatseg.AudioError as error:
            assert str(error).startswith(str(path))


@pytest.mark.parametrize("suffix", [".mp4", ".mkv"])
def test_a_cameras_sound_tracks_are_channels(ffmpeg, tmp_path, suffix):
    """A stereo track of 300 and 500 Hz, then the default one: mono, 700 Hz, shorter and at another rate."""
    video = tmp_path / f"camera{suffix}"
    stereo = "-f lavfi -i aevalsrc=sin(600*PI*t)/2|sin(1000*PI*t)/2:d=1.2:s=48000"
    mono = "-f lavfi -i aevalsrc=sin(1400*PI*t)/2:d=1:s=16000"
    marks = "-map 0 -map 1 -map 2 -c:a alac -disposition:a:0 0 -disposition:a:1 default"
    subprocess.run([ffmpeg, "-v", "error", *f"{PICTURE} {stereo} {mono} {marks}".split(), video], check=True)

    def pitch(sound, channel):
        samples = read_audio(sound, channel=channel).samples
        assert len(samples) == pytest.approx(1.2 * 16000, abs=20)
        return np.abs(np.fft.rfft(samples[:16000])).argmax()

    assert open_sound(video).channels_on_offer == 3
    assert [pitch(video, channel) for channel in (1, 2, 3)] == [300, 500, 700]
    with collect_warnings() as notes:
        assert pitch(video, None) == 700
        copy = write_wav_copy(video, tmp_path / "camera.TextGrid")
    assert "channel 3 of 3" in notes[0]
    assert [pitch(copy, channel) for channel in (1, 2, 3)] == [300, 500, 700]
    with pytest.raises(praatseg.AudioError, match="no channel 4; it has 3"):
        open_sound(video, channel=4)
