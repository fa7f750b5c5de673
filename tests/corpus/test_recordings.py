"""Sounds and labels find each other wherever the commands put them, and never find the wrong partner."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest
import soundfile

import praatseg
from praatseg.corpus.recordings import find_recordings
from praatseg.labels.checked import mark_checked
from praatseg.labels.choice import ranked

SOUND, LABELS = praatseg.demo_files()
DEMO = praatseg.read_labels(LABELS)
WORDS = replace(DEMO, tiers=(DEMO.tier("words"),))
ALIGNED = WORDS.with_tier(replace(DEMO.tier("phones"), name="aligned phones"))
NAMES = ("deep/two", "one")
pytestmark = pytest.mark.filterwarnings("ignore:Taking the sounds")


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    (tmp_path / "project").mkdir()
    monkeypatch.chdir(tmp_path / "project")


def put(folder, content, names=NAMES):
    for name in names:
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, praatseg.TextGrid):
            praatseg.write_labels(content, path.with_suffix(".TextGrid"))
        elif isinstance(content, str):
            path.with_suffix(".txt").write_text(content)
        else:
            shutil.copy(content, path.with_suffix(".wav"))


def found(*inputs):
    """By name: the sound, the file that the phones are from, and their tier."""
    problems, result = [], {}
    for recording in find_recordings(inputs, problems):
        chosen = next(iter(ranked(recording.groups)), None)
        result[recording.name] = (
            recording.sound and recording.sound.resolve(),
            chosen and chosen.path.resolve(),
        )
    assert not problems
    return result


def expected(sounds, labels):
    return {
        name: (Path(sounds, f"{name}.wav").resolve(), Path(labels, f"{name}.TextGrid").resolve())
        for name in NAMES
    }


@pytest.mark.parametrize("beside", [None, "the transcript", WORDS], ids=["bare", "transcripts", "words"])
@pytest.mark.parametrize(
    ("sounds", "output", "calls"),
    [
        ("recordings", "praatseg-out", ["recordings", "praatseg-out", "recordings praatseg-out"]),
        ("recordings", "recordings/praatseg-out", ["recordings", "recordings/praatseg-out"]),
        ("data/2024/may/wav", "praatseg-out", ["data/2024/may/wav", "praatseg-out"]),
        ("recordings", "mine", ["mine", "mine recordings", "recordings mine"]),
        ("recordings", "recordings/mine", ["recordings", "recordings/mine"]),
        ("../elsewhere", "praatseg-out", ["../elsewhere"]),
    ],
)
def test_either_folder_or_both(sounds, output, calls, beside):
    put(sounds, SOUND)
    put(sounds, beside, NAMES if beside else ())
    put(output, ALIGNED)
    for call in calls:
        assert found(*call.split()) == expected(sounds, output)


def test_from_another_current_folder(tmp_path, monkeypatch):
    put("recordings", SOUND)
    put("praatseg-out", ALIGNED)
    places, wanted = (
        [Path(name).resolve() for name in ("recordings", "praatseg-out")],
        expected("recordings", "praatseg-out"),
    )
    monkeypatch.chdir(Path(praatseg.__file__).parent / "core")
    assert found(places[0]) == found(places[1]) == wanted


def test_files_and_wildcards():
    put("recordings", SOUND)
    put("recordings", "the transcript")
    put("praatseg-out", ALIGNED)
    wanted = expected("recordings", "praatseg-out")
    assert found("recordings/one.wav") == found("praatseg-out/one.TextGrid") == {"one": wanted["one"]}
    assert found(*Path("recordings").iterdir()) == wanted


def test_speakers_with_the_same_file_names_stay_apart():
    for speaker in ("anna", "ben"):
        put(speaker, SOUND, ["one"])
        put(f"praatseg-out/{speaker}", ALIGNED, ["one"])
    for call in (["anna", "ben"], ["praatseg-out"], ["anna", "ben", "praatseg-out"]):
        assert {name: [path.parent.name for path in paths] for name, paths in found(*call).items()} == {
            "anna/one": ["anna", "anna"],
            "ben/one": ["ben", "ben"],
        }


def test_namesakes_of_another_length_are_not_taken():
    soundfile.write("short.wav", soundfile.read(SOUND)[0][:-800], soundfile.info(SOUND).samplerate)
    put("other", Path("short.wav"))
    put("praatseg-out", ALIGNED)
    assert [labels for _, labels in found("other").values()] == [None, None]
    assert [sound for sound, _ in found("praatseg-out").values()] == [None, None]
    put("recordings", SOUND)
    assert found("praatseg-out") == expected("recordings", "praatseg-out")
    put("recordings", Path("short.wav"), ["one"])
    with pytest.warns(praatseg.PraatsegWarning, match="one.TextGrid: not used, since it is not as long"):
        assert found("recordings")["one"][1] is None


def test_own_phones_come_before_output_until_that_is_checked():
    put("recordings", SOUND)
    put("recordings", DEMO)
    output = DEMO.with_tier(ALIGNED.tier("aligned phones"))
    put("praatseg-out", output)
    assert found("recordings") == expected("recordings", "recordings")
    put("praatseg-out", mark_checked(output, ["aligned phones"]))
    assert found("recordings") == expected("recordings", "praatseg-out")


def test_damaged_output_is_an_error_and_no_cause_to_fall_back():
    put("recordings", SOUND)
    put("recordings", WORDS)
    put("praatseg-out", ALIGNED)
    Path("praatseg-out/one.TextGrid").write_bytes(LABELS.read_bytes()[:400])
    with pytest.raises(praatseg.LabelError, match=r"one\.TextGrid"):
        found("recordings")


def test_of_two_output_folders_the_checked_file_is_used_and_both_are_named():
    put("recordings", SOUND)
    put("recordings/praatseg-out", ALIGNED)
    put("praatseg-out", mark_checked(ALIGNED))
    with pytest.warns(praatseg.PraatsegWarning, match="has a namesake in praatseg-out"):
        assert found("recordings") == expected("recordings", "praatseg-out")


def test_a_named_label_file_is_not_exchanged_for_later_output():
    put("recordings", SOUND)
    put("recordings", WORDS)
    put("praatseg-out", ALIGNED)
    assert found("recordings/one.TextGrid") == {"one": expected("recordings", "recordings")["one"]}


def test_another_speakers_labels_do_not_displace_a_sounds_own():
    put("anna", SOUND, ["one"])
    put("anna", DEMO, ["one"])
    longer = praatseg.IntervalTier("phones", 0, 9, DEMO.tier("phones").intervals)
    put("ben", praatseg.TextGrid(0, 9, (longer,)), ["one"])
    assert [sound is None for sound, _ in found("anna", "ben").values()] == [False, True]


def test_the_search_can_be_kept_to_the_named_folders():
    put("recordings", SOUND)
    put("praatseg-out", ALIGNED)
    assert not any(one.labels for one in find_recordings("recordings", [], search_nearby=False))
    assert not any(one.sound for one in find_recordings("praatseg-out", [], search_nearby=False))
    with pytest.raises(praatseg.LabelError, match="no labels found"):
        praatseg.measure("recordings", search_nearby=False)
