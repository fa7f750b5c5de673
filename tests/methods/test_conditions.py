"""Echo, noise and clipping: their estimates, the note on hard recordings, and the choice of a network."""

from dataclasses import replace

import numpy as np
import pytest
import soundfile
from scipy.signal import fftconvolve

import praatseg
from praatseg.audio.io import read_audio
from praatseg.audio.sound import RATE, Audio
from praatseg.core.messages import collect_warnings
from praatseg.labels.origins import read_origins
from praatseg.models.store import load_model, save_model
from praatseg.network.choice import conditions_of, network_for
from praatseg.network.runtime import GRAPH, network_inputs, network_kind
from praatseg.scoring.measures import pool

SPEECH = read_audio(praatseg.demo_files()[0]).samples
PHONES = praatseg.read_labels(praatseg.demo_files()[1]).tier("phones")
TEXT = " ".join(phone.label for phone in PHONES.labelled)


def noise(length):
    return np.random.default_rng(0).standard_normal(length)


def in_room(clarity):
    """Half a second of reverberation, with so much direct sound that C20 is `clarity` dB."""
    response = noise(RATE // 2) * np.geomspace(1, 1e-3, RATE // 2)
    early, late = (np.sum(part**2) for part in np.split(response, [RATE // 50]))
    response[0] = np.sqrt(late * 10 ** (clarity / 10) - early)
    return fftconvolve(SPEECH, response / np.linalg.norm(response))[: len(SPEECH)]


def in_noise(decibels):
    return SPEECH + noise(len(SPEECH)) * SPEECH.std() * 10 ** (-decibels / 20)


def estimated(samples):
    sound = Audio(samples.astype(np.float32))
    return conditions_of(sound, network_inputs(sound, "features"))


def notes_of(call, samples, *arguments, **options):
    with collect_warnings() as notes:
        call(samples, *arguments, sample_rate=RATE, **options)
    return [note for note in notes if "the recording has" in note]


HARD = {
    "a strong echo": in_room(-1),
    "loud noise": in_noise(0),
    "heavy clipping": SPEECH.clip(-0.1 * SPEECH.std(), 0.1 * SPEECH.std()),
}


@pytest.mark.parametrize("decibels", [-1, 5, 10])
def test_clarity_is_estimated(decibels):
    assert estimated(in_room(decibels)).clarity == pytest.approx(decibels, abs=4)


@pytest.mark.parametrize("decibels", [0, 10, 20])
def test_noise_is_estimated(decibels):
    assert estimated(in_noise(decibels)).signal_to_noise == pytest.approx(decibels, abs=5)


@pytest.mark.parametrize("cause", HARD)
def test_a_hard_recording_gets_one_note_that_names_the_cause(cause):
    for notes in (
        notes_of(praatseg.segment, HARD[cause]),
        notes_of(praatseg.analyse, HARD[cause]),
        notes_of(praatseg.align, HARD[cause], TEXT, spaces="phones"),
    ):
        (note,) = notes
        assert cause in note


@pytest.mark.parametrize("samples", [SPEECH, in_noise(25), noise(RATE), np.zeros(RATE), SPEECH[8000:8900]])
def test_clear_speech_and_sound_without_speech_get_no_note(samples):
    assert not notes_of(praatseg.segment, samples)


def test_a_long_recording_is_judged_by_most_of_its_speech():
    clear, hard = (np.pad(each, (0, RATE // 2)) for each in (SPEECH, HARD["a strong echo"]))
    assert not notes_of(praatseg.segment, np.concatenate([hard, *[clear] * 4]))
    assert notes_of(praatseg.segment, np.concatenate([clear, *[hard] * 4]))


@pytest.mark.parametrize("command", [["segment"], ["align", "--spaces", "phones"]])
def test_the_commands_name_the_first_hard_recordings_and_count_the_rest(cli, tmp_path, command):
    (tmp_path / "in").mkdir()
    for name in ["clear", *(f"kitchen{number}" for number in range(7))]:
        samples = SPEECH if name == "clear" else HARD["a strong echo"]
        soundfile.write(tmp_path / f"in/{name}.wav", 0.5 * samples / np.abs(samples).max(), RATE)
        (tmp_path / f"in/{name}.txt").write_text(TEXT, encoding="utf-8")
    run = cli(*command, "in", "--jobs", 1)
    assert (run.code, run.err.count("a strong echo")) == (0, 5)
    assert "kitchen0.wav: the recording has a strong echo" in run.err
    assert "2 more recordings have echo" in run.err
    assert "clear.wav" not in run.err


@pytest.mark.parametrize(
    ("samples", "network"), [(SPEECH, "clear"), (in_room(3), "clear+field"), (in_noise(10), "clear+field")]
)
def test_the_origin_names_the_networks_that_were_run(tmp_path, samples, network):
    soundfile.write(tmp_path / "a.wav", 0.5 * samples / np.abs(samples).max(), RATE)
    (tmp_path / "a.txt").write_text(TEXT, encoding="utf-8")
    praatseg.segment_folder(tmp_path, in_place=True)
    praatseg.align_folder(tmp_path, spaces="phones", in_place=True)
    origins = read_origins(tmp_path / "a.TextGrid").groups
    assert [origin.settings["network"] for origin in origins.values()] == [network, network]


def test_in_a_measured_room_the_choice_beats_the_clear_network_alone(shared, tmp_path):
    shipped = load_model(None, "brnn")
    save_model(replace(shipped, blobs={GRAPH: shipped.blob(GRAPH)}), tmp_path / "clear.model")
    room = read_audio(shared / "speech/train/rooms/arroyo_house_living_room_mid_a.flac").samples
    scores = {None: [], tmp_path / "clear.model": []}
    for path in sorted((shared / "speech/eval/timit").glob("*.wav"))[::2]:
        dry, reference = read_audio(path).samples, praatseg.read_labels(path.with_suffix(".TextGrid"))
        for model, own in scores.items():
            with collect_warnings():
                found = praatseg.segment(fftconvolve(dry, room)[: len(dry)], sample_rate=RATE, model=model)
            own.append(praatseg.evaluate(reference, found, reference_tier="phones"))
    chosen, clear = (pool(own).strict.r_value for own in scores.values())
    assert chosen > clear + 0.02


@pytest.mark.parametrize(("samples", "kind"), [(SPEECH, "features"), (in_room(-1), "field")])
def test_training_starts_from_the_network_that_suits_the_speech(samples, kind):
    start = network_for(load_model(None, "brnn"), [Audio(samples.astype(np.float32))])
    assert network_kind(start) == kind


def test_weaker_boundaries_go_with_more_errors():
    with collect_warnings():
        clear, hard = (praatseg.segment(each, sample_rate=RATE) for each in (SPEECH, in_room(-1)))
    assert hard.strengths.mean() < clear.strengths.mean() - 0.1
