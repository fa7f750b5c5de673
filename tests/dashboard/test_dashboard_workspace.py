"""What lies behind the pages: uploads, folders, privacy, long jobs and downloads."""

import contextlib
import csv
import io
import os
import shlex
import socket
import subprocess
import sys
import threading
import time
import warnings
import zipfile
from dataclasses import replace
from pathlib import PureWindowsPath

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from praatseg_dashboard import editor, privacy
from praatseg_dashboard.server import choose_port
from praatseg_dashboard.state import exports, passes
from praatseg_dashboard.state.background import BackgroundTask
from praatseg_dashboard.state.store import DAYS_KEPT, Store
from praatseg_dashboard.state.uploads import safe_name
from praatseg_dashboard.state.workspace import Workspace
from praatseg_dashboard.widgets import snippets
from praatseg_dashboard.widgets.controls import steps

import praatseg
from praatseg.api.compare import ComparisonPlan, Scored, comparison_archive, run_comparison
from praatseg.api.tiers import with_results
from praatseg.core.messages import collect_warnings
from praatseg.labels.formats import FORMATS
from praatseg.labels.io import render_labels
from praatseg.methods import METHOD_NAMES, method_class
from praatseg.methods.presets import configure, preset_text

SOUND, LABELS = praatseg.demo_files()
GRID = praatseg.read_labels(LABELS)
PHONES = GRID.tier("phones")
DIRECT = {"Host": "127.0.0.1:8501", "Origin": "http://127.0.0.1:8501"}


class Upload(io.BytesIO):
    def __init__(self, name, content):
        super().__init__(content if isinstance(content, bytes) else content.read_bytes())
        self.name = name


@pytest.fixture
def space():
    return Workspace(Store(local=True))


def reference(space):
    messages = []
    labelled = space.reference.labelled(space.recording, space.opened().source.end, messages)
    return labelled and labelled.tier, messages


@pytest.mark.parametrize("format", FORMATS.values(), ids=list(FORMATS))
def test_labels_in_any_format_pair_with_a_sound_that_comes_later(space, format):
    content = render_labels(replace(GRID, tiers=(PHONES,)), format.name, name="Take", sample_rate=16000)
    labels = Upload(f"Take{format.extension}", content)
    space.take([labels])
    assert "no sound yet" in space.messages[0].text
    space.take([Upload("other.wav", SOUND), Upload("take.WAV", SOUND)])
    space.chosen = "take.WAV"
    tier, messages = reference(space)
    assert tier.boundaries[: len(PHONES.boundaries)] == pytest.approx(PHONES.boundaries, abs=1e-4)
    assert [*space.messages, *messages] == []


def test_a_lone_sound_and_lone_labels_pair_whatever_their_names(space):
    space.take([Upload("recording", SOUND), Upload("corrected.grid", LABELS)])
    assert space.recording.name == "recording.wav"
    assert reference(space)[0] == PHONES
    assert "taken as the labels of" in space.messages[0].text


def test_an_upload_never_destroys_an_earlier_one_of_its_name(space):
    words = render_labels(replace(GRID, tiers=GRID.tiers[:1]), "textgrid")
    short = SOUND.read_bytes()[:20_000]
    space.take([Upload("a.wav", SOUND), Upload("a.TextGrid", LABELS)])
    space.take([Upload("A.textgrid", words), Upload("a.wav", short), Upload("a.wav", SOUND)])
    assert {path.name: path.read_bytes() for path in space.store.uploads.iterdir()} == {
        "a.wav": SOUND.read_bytes(),
        "a (2).wav": short,
        "a.TextGrid": words,
        "a (conflict 1).TextGrid": LABELS.read_bytes(),
    }


@pytest.mark.parametrize("extension", [".m4a", ".webm", ".mp4"])
def test_a_phones_recording_can_be_uploaded_and_heard(space, ffmpeg, tmp_path, extension):
    subprocess.run([ffmpeg, "-v", "error", "-i", SOUND, tmp_path / f"a{extension}"], check=True)
    space.take([Upload(f"a{extension}", tmp_path / f"a{extension}")])
    answer = editor.respond(space, {"kind": "open", "file": space.recording.id})
    assert space.recording.name == f"a{extension}"
    assert answer["sound"]["end"] == pytest.approx(GRID.end, abs=0.1)


def test_an_uploaded_preset_is_applied_once(space):
    preset = Upload("mine.toml", preset_text(configure("melbank", alpha=5)).encode())
    space.take([preset])
    assert (space.tuned, space.method("melbank").alpha) == ("melbank", 5)
    space.adjust(configure("melbank", alpha=3))
    space.take([Upload("a.wav", SOUND)])
    assert space.method("melbank").alpha == 3


_NAMES = st.lists(st.sampled_from([*'ab./\\:%<" \0ə', "..", "con", "%2F", "long" * 70]), max_size=6).map(
    "".join
)


@given(_NAMES, _NAMES)
def test_any_name_becomes_one_plain_file(one, other):
    name = safe_name(one)
    assert PureWindowsPath(name).parts == (name,)
    assert not PureWindowsPath(name).is_reserved()
    assert not set(name) & set('<>:"/\\|?*\0')
    assert name[0] != "." and name[-1] not in ". "
    assert len(name.encode()) < 255
    assert (name == safe_name(other)) == (one == other)


def test_uploads_come_back_for_their_own_browser_until_they_are_removed(data_folder):
    store = Store(local=False)
    Workspace(store).take([Upload("../a.wav", SOUND)])
    assert [path.parent for path in data_folder.rglob("*.wav")] == [store.uploads]
    for other in (None, "../" + store.folder.name, store.folder.name):
        assert Workspace(Store(other, local=False)).library.is_demo
    later = Workspace(Store(store.token, local=False))
    assert list(later.library.recordings) == ["../a.wav"]
    later.remove_uploads()
    assert later.library.is_demo
    assert not [path for path in data_folder.rglob("*") if path.is_file()]


@pytest.mark.parametrize(("local", "is_kept"), [(True, True), (False, False)])
def test_only_visitors_uploads_expire(local, is_kept):
    store = Store(local=local)
    Workspace(store).take([Upload("a.wav", SOUND)])
    os.utime(store.folder, (time.time() - (DAYS_KEPT + 1) * 86400,) * 2)
    assert Store(local=local).earlier_uploads() == [store.uploads] * is_kept
    assert store.folder.exists() == is_kept


def test_a_visitor_gets_nothing_from_the_servers_own_folder(recordings, monkeypatch):
    monkeypatch.chdir(recordings)
    praatseg.segment_folder(".", "uniform")
    space = Workspace(Store(local=False))
    space.take(
        [
            Upload("one.wav", SOUND),
            Upload("b.wav", SOUND),
            Upload("b.TextGrid", LABELS),
            Upload("two.TextGrid", LABELS),
        ]
    )
    found = {name: bool(recording.files) for name, recording in space.library.recordings.items()}
    assert found == {"b.wav": True, "one.wav": False}
    assert b"\none," not in exports.review_table(space).to_csv()


def test_the_editor_reaches_open_files_only_and_refuses_bad_intervals(space, recordings):
    space.open_inputs([recordings / "deep"])
    before = {path: path.read_bytes() for path in recordings.rglob("*.TextGrid")}
    save = {"kind": "save", "revision": None, "checked": True, "changes": []}
    for file in ("one.wav", str(recordings / "one.wav"), "../one"):
        assert editor.respond(space, {**save, "file": file}) == {"isClosed": True, "id": None}
    for added in ([1, 1, ""], [2, 1, ""], [0, float("inf"), ""]):
        changes = [{"tier": ["phones", 0], "removed": [], "added": [added]}]
        assert (
            "must end after"
            in editor.respond(space, {**save, "file": space.recording.id, "changes": changes})["error"]
        )
    assert {path: path.read_bytes() for path in recordings.rglob("*.TextGrid")} == before


def test_get_tiers_keeps_to_the_options_that_the_command_line_was_given(space, recordings):
    samples, rate = soundfile.read(SOUND)
    for sound in recordings.rglob("*.wav"):
        soundfile.write(sound, np.stack([samples[::-1], samples], axis=1), rate)
    output = recordings / "praatseg-out"
    praatseg.segment_folder(recordings, "melbank", output=output, within="words", channel=2, points=True)
    before = {path: path.read_bytes() for path in output.rglob("*.TextGrid")}
    space.open_inputs([recordings])
    passes.start(space, passes.settings(space))
    space.activity.making_tiers.wait()
    assert "2 were up to date" in space.messages[0].text
    assert {path: path.read_bytes() for path in output.rglob("*.TextGrid")} == before


def test_a_wrong_folder_leaves_the_open_one(space, recordings, tmp_path):
    (tmp_path / "empty").mkdir()
    space.open_inputs([recordings])
    for wrong in (
        tmp_path / "none",
        tmp_path / "empty",
        "x" * 5000,
        "a\0b",
    ):
        assert "unexpected" not in space.open_inputs([tmp_path / wrong])
        assert list(space.library.recordings) == ["deep/two.wav", "one.wav"]


def test_corrections_saved_in_praat_meanwhile_reach_the_download(space, recordings):
    space.open_inputs([recordings])
    space.chosen = "one.wav"
    assert space.recording.textgrid() == GRID
    corrected = GRID.with_tier(replace(GRID.tier("words"), name="melbank"))
    praatseg.write_labels(corrected, recordings / "one.TextGrid")
    result = space.opened().segmentation(space.method("melbank"))
    downloaded = with_results(space.recording.textgrid(), [result])
    assert downloaded.tiers == (*corrected.tiers, result.to_tier("melbank 2"))


@pytest.mark.parametrize(
    ("launch", "address", "headers", "expected"),
    [
        (privacy.Launch((), "id"), "127.0.0.1", DIRECT, True),
        (privacy.Launch((), "id"), "127.0.0.1", {"host": "localhost:80", "origin": "http://localhost"}, True),
        (None, "127.0.0.1", DIRECT, False),
        (privacy.Launch((), "id"), None, DIRECT, False),
        (privacy.Launch((), "id"), "127.0.0.1", DIRECT | {"X-Forwarded-For": "192.0.2.1"}, False),
        (privacy.Launch((), "id"), "127.0.0.1", DIRECT | {"Host": "lab.example"}, False),
        (privacy.Launch((), "id"), "127.0.0.1", DIRECT | {"Origin": "https://lab.example"}, False),
        (privacy.Launch((), "id"), "127.0.0.1", {"Host": "["}, False),
    ],
)
def test_only_a_direct_visitor_of_the_launcher_is_local(monkeypatch, launch, address, headers, expected):
    monkeypatch.setattr(privacy, "launch", launch)
    assert privacy.is_local(address, headers) == expected


def test_a_busy_port_gives_way_to_a_free_one():
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert choose_port(port) != port


@pytest.mark.skipif(
    sys.platform != "linux" or os.getuid() != 0, reason="only root can act as another account"
)
def test_another_account_of_this_machine_is_not_local(monkeypatch):
    verdicts = []

    async def app(scope, receive, send):
        headers = {name.decode(): value.decode() for name, value in scope["headers"]}
        verdicts.append(privacy.is_local("127.0.0.1", DIRECT | headers))

    def judge(client):
        scope = {"type": "websocket", "client": client, "server": server.getsockname(), "headers": []}
        with contextlib.suppress(StopIteration):
            privacy.MarkOtherAccounts(app)(scope, None, None).send(None)

    monkeypatch.setattr(privacy, "launch", privacy.Launch((), "id"))
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        connect = f"s = socket.socket(); s.connect((b'127.0.0.1', {port})); s.recv(1)"
        client = f"import os, socket; os.setuid(54321); {connect}"
        with subprocess.Popen([sys.executable, "-c", client]):
            connection, theirs = server.accept()
            with connection, socket.create_connection(("127.0.0.1", port)) as own:
                judge(theirs)
                judge(own.getsockname())
    assert verdicts == [False, True]


def test_one_visitors_warnings_never_reach_another():
    def work(progress, messages):
        warnings.warn("theirs.wav", praatseg.PraatsegWarning, stacklevel=1)

    with collect_warnings() as mine:
        job = BackgroundTask(work, doing="Working")
        job.wait()
        warnings.warn("mine.wav", praatseg.PraatsegWarning, stacklevel=1)
    assert mine == ["mine.wav"]
    assert [message.text for message in job.messages] == ["theirs.wav"]


def test_a_job_stops_at_its_next_report():
    asked = threading.Event()
    job = BackgroundTask(
        lambda progress, messages: (asked.wait(), progress(0.5), "finished"), doing="Working"
    )
    job.stop()
    asked.set()
    job.wait()
    assert (job.result, job.messages[0].level) == (None, "info")


@pytest.mark.skipif(os.name == "nt", reason="splits the command as a POSIX shell does")
def test_the_command_and_the_python_give_the_result_on_show(space, cli, tmp_path):
    name = "-it's $HOME.wav"
    (tmp_path / name).write_bytes(SOUND.read_bytes())
    space.take([Upload(name, SOUND)])
    method = configure("wavelet", preset="paper", sensitivity=0.1 + 0.2)
    shown = space.opened().segmentation(method).to_tier()
    assert cli(*shlex.split(snippets.command(name, method))[1:]).code == 0
    exec(snippets.python(name, "python.TextGrid", method, model=None, channel=None), {})
    for path in (tmp_path / "python.TextGrid", *tmp_path.glob("praatseg-out/*.TextGrid")):
        assert praatseg.read_labels(path).tiers == (shown,)


@pytest.mark.parametrize("name", METHOD_NAMES)
def test_a_slider_spans_its_range_in_steps_that_a_hand_can_choose(name):
    for declared in method_class(name).parameters():
        if isinstance(declared.default, float):
            values = steps(declared.low, declared.high, declared.default)
            assert (values[0], values[-1]) == (declared.low, declared.high)
            assert declared.default in values
            assert 30 <= len(values) <= 210
            assert max(len(snippets.as_typed(value)) for value in values) <= 8


def test_a_comparison_goes_on_past_bad_files_and_its_tables_hold_no_formulas(space):
    marked = replace(PHONES, intervals=tuple(one._replace(label="=1+1") for one in PHONES.intervals))
    labels = render_labels(replace(GRID, tiers=(marked,)), "textgrid")
    short = SOUND.read_bytes()[:20_000]
    names = {"@a.wav": SOUND, "@a.TextGrid": labels, "b.wav": short, "b.TextGrid": LABELS}
    space.take([Upload(*pair) for pair in names.items()])
    plan = ComparisonPlan((configure("melbank"),), space.reference, None, ())
    messages = []
    comparison = run_comparison(plan, space.library.labelled, lambda fraction: None, messages)
    assert "b.TextGrid: the labels run to" in messages[0].text

    archive = zipfile.ZipFile(io.BytesIO(comparison_archive(Scored(comparison, 0.02))))
    assert {"textgrids/@a.TextGrid", "report.html"} < set(archive.namelist())
    rows = list(csv.DictReader(io.StringIO(archive.read("boundaries.csv").decode("utf-8-sig"))))
    own = [row for row in rows if (row["method"], row["file"]) == ("melbank", "'@a.wav")]
    scores = praatseg.evaluate(marked, praatseg.segment(SOUND, "melbank"))
    assert {row["before"] for row in own} == {"'=1+1"}
    assert sum(int(row["hit"]) for row in own) == scores.counts.hits
    assert sum(float(row["fuzzy_grade"]) for row in own) / len(own) == pytest.approx(
        scores.fuzzy.recall, abs=1e-5
    )
