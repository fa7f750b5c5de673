"""Files of version 1 keep working, and any other file gets a refusal that names it."""

import hashlib
import io
import json
import pickle
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import praatseg
from praatseg.methods.presets import configure
from praatseg.models.store import is_model_file, load_model, model_bytes, save_model

SAMPLES = Path(__file__).with_name("samples")
KINDS = ("hmm", "svm", "brnn", "brnn-features", "brnn-paper")
SOUND = praatseg.demo_files()[0]
HMM = (SAMPLES / "hmm-v1.model").read_bytes()
PRESET = (SAMPLES / "preset-v1.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize("kind", KINDS)
def test_a_version_1_model_finds_what_it_found_when_it_was_made(kind):
    then = np.loadtxt(SAMPLES / f"{kind}-v1.txt")
    now = praatseg.segment(SOUND, model=SAMPLES / f"{kind}-v1.model")
    assert praatseg.evaluate(then, now, tolerance=0.002).strict.f1 > 0.95


@pytest.mark.parametrize("kind", KINDS)
def test_a_loaded_model_is_saved_as_the_same_bytes(kind):
    path = SAMPLES / f"{kind}-v1.model"
    assert model_bytes(load_model(path, None)) == path.read_bytes()
    assert is_model_file(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_version_1_preset(tmp_path, encoding):
    (tmp_path / "p.toml").write_text("# für Anna\n" + PRESET, encoding=encoding, newline="\r\n")
    method = configure(preset=tmp_path / "p.toml")
    assert (method.name, method.penalty, method.refine, method.sensitivity) == ("hmm", 4.5, False, 0.6)


def repacked(members=None, **manifest):
    """The sample hmm with some parts replaced, and checksums to match."""
    with zipfile.ZipFile(io.BytesIO(HMM)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()} | (members or {})
    head = json.loads(parts.pop("model.json"))
    head["members"] = {name: hashlib.sha256(content).hexdigest() for name, content in parts.items()}
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in {"model.json": json.dumps(head | manifest), **parts}.items():
            archive.writestr(name, content)
    return stream.getvalue()


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


BAD_MODELS = {
    "empty": (b"", "not a praatseg model"),
    "a sound": (SOUND.read_bytes(), "not a praatseg model"),
    "a preset": (PRESET.encode(), "not a praatseg model"),
    "another zip": (repacked(format="other"), "not a praatseg model"),
    "cut short": (HMM[: len(HMM) // 2], "damaged"),
    "later": (repacked(version=3), "later version"),
    "of svm": ((SAMPLES / "svm-v1.model").read_bytes(), "for the method 'svm'"),
    "no settings": (repacked(settings={}), "damaged"),
    "wrong shape": (repacked({"arrays/stay.npy": npy(np.ones(3))}), "wrong shape"),
    "not finite": (repacked({"arrays/prior.npy": npy(np.full(4, np.nan))}), "not finite"),
    "no variance": (repacked({"arrays/covariances.npy": npy(np.zeros((3, 4, 26, 26)))}), "out of range"),
}


@pytest.mark.parametrize("fault", BAD_MODELS)
def test_a_bad_model_is_refused(cli, fault):
    content, cause = BAD_MODELS[fault]
    Path("bad.model").write_bytes(content)
    run = cli("segment", SOUND, "-m", "hmm", "--model", "bad.model", "-o", "out")
    assert run.code == 1
    assert "bad.model" in run.err
    assert cause in run.err
    assert not list(Path().rglob("*.TextGrid"))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("version = 1", "version = 2", "later version"),
        ('"hmm"', '"svm"', "is for svm"),
        ("[parameters]", "[parameters", "damaged"),
        ("4.5", "450", "penalty must be"),
        ("penalty", "penality", "Did you mean 'penalty'"),
    ],
)
def test_a_bad_preset_is_refused(cli, old, new, cause):
    Path("bad.toml").write_text(PRESET.replace(old, new), encoding="utf-8")
    run = cli("segment", SOUND, "-m", "hmm", "--preset", "bad.toml")
    assert run.code == 1
    assert "bad.toml" in run.err
    assert cause in run.err


class Marker:
    """Makes a file when it is unpickled."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_pickles_are_never_loaded(tmp_path):
    marker = Marker(tmp_path / "loaded")
    for content in (pickle.dumps(marker), repacked({"arrays/prior.npy": npy(np.array([marker]))})):
        (tmp_path / "m").write_bytes(content)
        with pytest.raises(praatseg.ModelError):
            praatseg.segment(SOUND, model=tmp_path / "m")
    assert not marker.path.exists()


@given(
    place=st.integers(0, 900) | st.integers(-500, -1) | st.integers(0, len(HMM) - 1), flip=st.integers(1, 255)
)
def test_a_changed_byte_is_refused_or_changes_nothing(tmp_path_factory, place, flip):
    content = bytearray(HMM)
    content[place] ^= flip
    path = tmp_path_factory.mktemp("changed") / "m"
    path.write_bytes(content)
    try:
        model = load_model(path, "hmm")
    except praatseg.ModelError:
        return
    assert model_bytes(model) == HMM


@pytest.mark.parametrize("kind", KINDS)
def test_a_model_that_lacks_a_part_is_refused(tmp_path, kind):
    whole = load_model(SAMPLES / f"{kind}-v1.model", None)
    for index, lacking in enumerate(
        [replace(whole, settings={}), replace(whole, arrays={}, blobs=dict.fromkeys(whole.blobs, b"text"))]
    ):
        save_model(lacking, tmp_path / f"{index}.model")
        with pytest.raises(praatseg.ModelError, match=rf"{index}\.model: the model is damaged"):
            praatseg.segment(SOUND, model=tmp_path / f"{index}.model")
