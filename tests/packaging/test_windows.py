"""The wheel on Windows Python, under Wine. `.ci/windows` sets that up.

Wine shows code page 1252, file locks, spawned workers and names that ignore case. It does not show long
paths, antivirus or OneDrive.
"""

import contextlib
import csv
import io
import os
import re
import shutil
import subprocess
import time
import urllib.request
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import psutil
import pytest
from dashboard_driver import Visitor, browsing
from playwright.sync_api import expect

import praatseg
from praatseg.plugin.request import encode

ROOT = Path(__file__).resolve().parents[2]
HOME = ROOT / "build" / "windows"
PYTHON = HOME / "python" / "python.exe"
#: NumPy aborts on Wine's own ucrtbase.
DLL_OVERRIDES = "mscoree,mshtml=;winedbg.exe=d;ucrtbase=n,b"
NO_RUNTIME = f"{DLL_OVERRIDES};msvcp140,msvcp140_1=d"
FOLDER = "ʃiː recordings ə"
TIMEOUT = 300

pytestmark = pytest.mark.usefixtures("windows")


class Run(NamedTuple):
    code: int
    output: str


def start(*arguments, overrides=DLL_OVERRIDES):
    variables = {
        name: value for name, value in os.environ.items() if not name.startswith(("DISPLAY", "PYTHON"))
    }
    variables |= {"WINEPREFIX": str(HOME / "wine"), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": overrides}
    return subprocess.Popen(
        ["wine", PYTHON, *arguments],
        env=variables | {"LC_ALL": "C.UTF-8"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="cp1252",
        errors="replace",
    )


def python(*arguments, **options):
    with start(*arguments, **options) as process:
        try:
            output, _ = process.communicate(timeout=TIMEOUT)
        finally:
            process.kill()
    assert "Traceback" not in output, output
    return Run(process.returncode, output)


def succeed(*arguments):
    run = python("-m", "praatseg", *arguments)
    assert run.code == 0, run.output
    return run.output


@contextlib.contextmanager
def holding(code):
    """Runs Python code, and keeps its process alive for the block."""
    process = start("-c", f"{code}; print('ready', flush=True); input()")
    try:
        assert any(line.strip() == "ready" for line in process.stdout)
        yield
    finally:
        process.stdin.write("\n")
        process.stdin.close()
        process.wait(TIMEOUT)
        process.stdout.close()


def windows_path(path):
    return "Z:" + str(Path(path).absolute()).replace("/", "\\")


@pytest.fixture(scope="module")
def windows(request):
    if not (HOME / "ready").exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "needs Wine and Windows Python: run .ci/windows"
        )
    packages = PYTHON.parent / "Lib" / "site-packages"
    for old in packages.glob("praatseg*"):
        shutil.rmtree(old)
    with zipfile.ZipFile(request.getfixturevalue("wheel")) as wheel:
        wheel.extractall(packages)
    # Without an owner of the desktop, Wine's services would inherit a command's pipe and keep it open.
    with holding("import ctypes; ctypes.windll.user32.GetDesktopWindow()"):
        yield
    subprocess.run(["wineserver", "--kill"], env=os.environ | {"WINEPREFIX": str(HOME / "wine")})


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    """A current folder with the example words, under names that code page 1252 cannot spell."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PRAATSEG_DATA_DIR", windows_path("data"))
    Path(FOLDER).mkdir()
    for word, name in (("sheep", "ʃip one"), ("cheese", "t͡ʃiz two")):
        shutil.copy(ROOT / "examples" / "words" / f"{word}.wav", f"{FOLDER}/{name}.WAV")


def labels(path, tier):
    return [interval.label for interval in praatseg.read_labels(path).tier(tier).labelled]


def ask_bridge(overrides=DLL_OVERRIDES, **request):
    """Hands over a job as the Praat scripts do, and gives the error or else the report."""
    work = Path(FOLDER, "work")
    work.mkdir(exist_ok=True)
    prefix = work / str(time.time_ns())[-12:]
    lines = [f"{key} {encode(value)}\n" for key, value in {"protocol": "1", **request}.items()]
    Path(f"{prefix}-request.txt").write_text("".join(lines), encoding="utf-8")
    bridge = ("-E", "-P", "-m", "praatseg.plugin.bridge", encode(windows_path(prefix)))
    # Wine keeps the pipe open for as long as a dashboard lives, so wait for the exit alone.
    with start(*bridge, overrides=overrides) as process:
        assert process.wait(TIMEOUT) == 0
    error = Path(f"{prefix}-error.txt")
    return (error if error.exists() else Path(f"{prefix}-report.txt")).read_text("utf-16")


def segment_through_bridge(**options):
    sound, answer = windows_path(f"{FOLDER}/ʃip one.WAV"), windows_path(f"{FOLDER}/answer.TextGrid")
    return ask_bridge(command="segment", method="brnn", sound=sound, name="ʃip", answer=answer, **options)


def assert_segmented_as_here(textgrid, sound):
    expected = praatseg.segment(sound).boundaries
    assert len(expected) >= 3
    assert list(praatseg.read_labels(textgrid).tier("brnn").boundaries) == pytest.approx(expected, abs=0.005)


def test_it_is_windows_with_a_legacy_code_page():
    run = python("-c", "import sys, praatseg; print(sys.platform, sys.stdout.encoding, praatseg.__file__)")
    assert re.match(r"win32 cp1252 .*site-packages\\praatseg\\", run.output)


def test_the_demo():
    assert "R-value" in succeed("demo", "-o", FOLDER)
    assert_segmented_as_here(f"{FOLDER}/demo.TextGrid", f"{FOLDER}/demo.wav")


def test_segment_with_two_jobs():
    succeed("segment", FOLDER, "--jobs", "2", "-o", "ɑut put")
    for name in ("ʃip one", "t͡ʃiz two"):
        assert_segmented_as_here(f"ɑut put/{name}.TextGrid", f"{FOLDER}/{name}.WAV")


def test_align_with_two_jobs_and_measure():
    rows = "file;transcription\r\nʃip ONE;ʃip\r\nt͡ʃiz two.wav;t͡ʃiz\r\n"
    Path("wɝdz.csv").write_bytes(rows.encode("utf-8-sig"))
    succeed("align", FOLDER, "--transcripts", "wɝdz.csv", "--jobs", "2", "--points")
    succeed("measure", FOLDER, "--formants", "-o", "fɔɹmənts.csv")
    with Path("fɔɹmənts.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert [row["label"] for row in rows] == ["t͡ʃ", "i", "z", "ʃ", "i", "p"]
    assert all(float(row["f2_mid"]) > 2000 for row in rows if row["label"] == "i")


def test_align_edit_mend_and_rerun_with_hidden_origins():
    sound = Path(shutil.copy(praatseg.demo_files()[0], f"{FOLDER}/ʃi.wav"))
    text, result = sound.with_suffix(".txt"), Path("praatseg-out/ʃi.TextGrid")
    align = ("align", str(sound), "--language", "en-us")
    origin = windows_path(result.with_name(f".{result.name}.origin"))
    text.write_bytes(b"She makes fresh toffee\r\nand sings in the kitchen.\r\n")
    succeed(*align)
    grid = praatseg.read_labels(result)
    phones = grid.tier("aligned phones")
    corrected = [one._replace(label="ɕ") if one == phones.labelled[0] else one for one in phones.intervals]
    praatseg.write_labels(grid.with_tier(replace(phones, intervals=tuple(corrected)), replace=True), result)

    text.write_bytes(text.read_bytes().replace(b"toffee", b"coffee"))
    assert "stale" in succeed("measure", "praatseg-out", "-o", "stale.csv")
    # This writes the origin again, and Windows refuses to open a hidden file as a new one.
    assert "1 done" in succeed(*align)
    assert labels(result, "aligned words")[3] == "coffee" and labels(result, "aligned phones")[0] == "ɕ"
    is_hidden = f"import os, stat; print(os.stat({origin!a}).st_file_attributes & stat.FILE_ATTRIBUTE_HIDDEN)"
    assert python("-c", is_hidden).output.strip() == "2"
    mended = result.read_bytes()
    assert "1 skipped" in succeed(*align) and result.read_bytes() == mended
    # A corpus travels between systems, so the origins that Windows wrote must serve here.
    assert [one.status for one in praatseg.align_folder(sound, language="en-us").outcomes] == ["skipped"]
    text.write_text("He makes fresh coffee and sings in the kitchen.")
    with pytest.warns(praatseg.PraatsegWarning, match="is stale: the text changed"):
        praatseg.measure("praatseg-out")


def test_spelling_in_an_m4a_is_aligned(ffmpeg):
    convert = [ffmpeg, "-v", "error", "-i", f"{FOLDER}/ʃip one.WAV", f"{FOLDER}/ʃiːp.m4a"]
    subprocess.run(convert, check=True)
    Path(FOLDER, "ʃiːp.txt").write_text("Sheep.", encoding="utf-16")
    succeed("align", f"{FOLDER}/ʃiːp.m4a", "--language", "en-us")
    assert labels("praatseg-out/ʃiːp.TextGrid", "aligned phones") == ["ʃ", "iː", "p"]
    assert Path("praatseg-out/ʃiːp.wav").exists()


def test_espeak_reads_a_spelling_outside_ascii():
    Path(FOLDER, "ʃip one.txt").write_text("Schön 5", encoding="utf-8")
    succeed("pronunciations", f"{FOLDER}/ʃip one.WAV", "--language", "de", "-o", "wörter.tsv")
    listed = Path("wörter.tsv").read_text(encoding="utf-8")
    assert "Schön\tʃ ˈøː n" in listed and "5\tf ˈʏ n f" in listed


def test_convert_keeps_ipa_and_expands_a_wildcard():
    original = praatseg.demo_files()[1]
    shutil.copy(original, f"{FOLDER}/ʃi.TextGrid")
    succeed("convert", f"{FOLDER}\\*.textgrid", "--to", "eaf", "-o", "ɑut put")
    assert labels("ɑut put/ʃi.eaf", "phones") == labels(original, "phones")


def test_a_file_open_in_another_program_says_to_close_it():
    textgrid = Path(shutil.copy(praatseg.demo_files()[1], f"{FOLDER}/demo.TextGrid"))
    sound = shutil.copy(praatseg.demo_files()[0], FOLDER)
    before = textgrid.read_bytes(), set(textgrid.parent.iterdir())
    with holding(f"held = open({str(textgrid)!a})"):
        run = python("-m", "praatseg", "segment", sound, "--in-place", "-m", "uniform")
    assert run.code == 1
    assert re.search(r"demo\.TextGrid.*another program.*close", run.output, re.IGNORECASE), run.output
    assert (textgrid.read_bytes(), set(textgrid.parent.iterdir())) == before


@pytest.mark.parametrize("arguments", [["demo"], ["segment", FOLDER, "--jobs", "2"]], ids=["demo", "workers"])
def test_a_missing_runtime_is_named(arguments):
    run = python("-m", "praatseg", *arguments, overrides=NO_RUNTIME)
    assert run.code == 1
    assert "Visual C++ Redistributable" in run.output


def test_a_missing_runtime_is_named_in_praat():
    assert "Visual C++ Redistributable" in segment_through_bridge(overrides=NO_RUNTIME)


def test_the_plugin_installs_and_its_bridge_answers():
    for action in ("install", "check"):
        succeed("plugin", action, "--praat-dir", FOLDER)
    assert segment_through_bridge() == ""
    assert_segmented_as_here(f"{FOLDER}/answer.TextGrid", f"{FOLDER}/ʃip one.WAV")


def is_listening(port):
    """By the system's table of sockets, since another program may have the port by now."""
    return any(
        connection.laddr.port == port and connection.status == psutil.CONN_LISTEN
        for connection in psutil.net_connections("tcp")
    )


def test_praat_starts_and_stops_the_dashboard_and_leaves_nothing_in_temp(monkeypatch):
    (temp,) = HOME.glob("wine/drive_c/users/*/Temp")
    before = set(temp.iterdir())
    monkeypatch.setenv("BROWSER", "cmd /c rem %s")
    try:
        report = ask_bridge(command="open_dashboard")
        found = re.search(r"http://127\.0\.0\.1:(\d+)", report)
        assert found, report
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(found[0]) as page:
            assert b"<html" in page.read()
        assert set(temp.iterdir()) - before
    finally:
        report = ask_bridge(command="stop_dashboard")
    assert "stopped" in report
    deadline = time.monotonic() + 30
    while is_listening(int(found[1])) or set(temp.iterdir()) - before:
        assert time.monotonic() < deadline, "the dashboard still runs, or has left files"
        time.sleep(0.2)


def test_what_a_killed_run_left_is_cleared_and_a_living_run_is_not_disturbed():
    run = (
        "import sys; from praatseg.core.files import open_atomically, scratch_folder\n"
        "with scratch_folder(), open_atomically(sys.argv[1]): print(flush=True); input()"
    )
    Path("runs.py").write_text(f"""
import glob, os, subprocess, sys, tempfile
from pathlib import Path
from praatseg.core.files import remove_partial_files
os.mkdir("temporary")
os.environ["TMPDIR"] = tempfile.tempdir = os.path.abspath("temporary")
runs = [subprocess.Popen([sys.executable, "-c", {run!r}, name], stdin=-1, stdout=-1) for name in "ab"]
for run in runs:
    run.stdout.readline()
runs[1].kill()
runs[1].wait()
remove_partial_files([Path()])
print("left", len(glob.glob(".*partial")), len(os.listdir("temporary")))
runs[0].communicate(b"\\n")
""")
    assert "left 1 1" in python("runs.py").output and Path("a").exists()


def test_the_dashboard_takes_a_windows_path_from_a_folder_to_a_corrected_table(chromium, monkeypatch):
    monkeypatch.setenv("BROWSER", "cmd /c rem %s")
    (deeper := Path(FOLDER, "Ann & ɛm")).mkdir()
    Path(FOLDER, "t͡ʃiz two.WAV").rename(deeper / "t͡ʃiz two.WAV")
    Path(FOLDER, "ʃip one.txt").write_text("ʃip", "utf-16")
    (deeper / "t͡ʃiz TWO.TXT").write_text("t͡ʃiz", "utf-8-sig")
    phones, result = "aligned phones", Path(FOLDER, "praatseg-out/ʃip one.TextGrid")
    try:
        address = re.search(r"http://127\.0\.0\.1:\d+", ask_bridge(command="open_dashboard"))[0]
        with browsing(chromium) as browser:
            visitor = Visitor(browser.new_context(), address).open()
            # Explorer's "Copy as path" puts the path in quotes.
            visitor.open_path(f'"{windows_path(FOLDER)}"', name=FOLDER)
            assert "2 done" in visitor.get_tiers()
            editor = visitor.editor
            editor.frame.locator("#files button").filter(has_text="ʃip one").click()
            editor.shows("ʃip one.WAV", phones)
            start, end, _ = praatseg.read_labels(result).tier(phones).labelled[1]
            editor.click(phones, (start + end) / 2)
            editor.keys("Enter", "e", "Enter", "c")
            expect(editor.progress).to_have_text("1 of 2 checked")
            editor.is_saved()
            table = visitor.download("Table")[1].decode("utf-8-sig")
            archive = zipfile.ZipFile(io.BytesIO(visitor.download("Everything")[1]))
            assert visitor.errors == []
    finally:
        ask_bridge(command="stop_dashboard")
    assert labels(result, phones) == ["ʃ", "e", "p"]
    rows = [(row["file"], row["label"], row["checked"]) for row in csv.DictReader(table.splitlines())]
    assert {("ʃip one", "e", "TRUE"), ("Ann & ɛm/t͡ʃiz two", "z", "FALSE")} <= set(rows)
    assert any(name.endswith("Ann & ɛm/t͡ʃiz two.TextGrid") for name in archive.namelist())
