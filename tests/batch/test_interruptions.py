"""Many processes, a cluster, and every way for a run to be cut short."""

import os
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest
import soundfile

import praatseg
from praatseg.batch.workers import in_processes
from praatseg.cli.app import main

FILES = 150
PRAATSEG = (sys.executable, "-m", "praatseg")
METHODS = ("-m", "entropy", "-m", "random")  # slow enough to be stopped midway
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    folder = tmp_path_factory.mktemp("corpus")
    sound, labels = praatseg.demo_files()
    samples, rate = soundfile.read(sound)
    for number in range(FILES):
        soundfile.write(folder / f"{number}.wav", samples[number * 50 :], rate)
        shutil.copy(labels, folder / f"{number}.TextGrid")
    return folder


@pytest.fixture(scope="module")
def unbroken(corpus, tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    with pytest.raises(SystemExit, match="0"):
        main(["segment", str(corpus), *METHODS, "-o", str(folder), "--jobs", "1"])
    assert (written(folder), len(contents(folder))) == (FILES, 2 * FILES)  # Each has its origin beside it.
    return contents(folder)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def written(folder):
    return len(list(folder.glob("*.TextGrid")))


def start(corpus, output, *options):
    command = [*PRAATSEG, "segment", corpus, *METHODS, "-o", output, *options]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, start_new_session=True, **pipes)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_killed_run_started_again_gives_the_files_of_an_unbroken_one(cli, corpus, unbroken, tmp_path, jobs):
    run = start(corpus, tmp_path, "--jobs", jobs)
    wait_for(lambda: written(tmp_path) >= 5)
    workers = psutil.Process(run.pid).children()
    run.kill()
    run.communicate()
    wait_for(lambda: all(map(has_ended, workers)))
    assert written(tmp_path) < FILES
    (tmp_path / ".0123.praatseg-partial").write_text("as a kill in mid-write leaves it")
    assert cli("segment", corpus, *METHODS, "-o", tmp_path, "--jobs", jobs).code == 0
    assert contents(tmp_path) == unbroken


@posix_only
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_leaves_whole_files_and_no_traceback(corpus, unbroken, tmp_path, jobs):
    # A shell starts background jobs deaf to Ctrl-C, and their children inherit that.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    run = start(corpus, tmp_path, "--jobs", jobs)
    signal.signal(signal.SIGINT, previous)
    wait_for(lambda: written(tmp_path) >= 5)
    os.killpg(run.pid, signal.SIGINT)
    _, err = run.communicate()
    assert (run.returncode, err.count("\n")) == (130, 1)
    assert "Run the command again" in err
    assert contents(tmp_path).items() < unbroken.items()


@posix_only
def test_a_full_disk_harms_no_original(recordings):
    import resource

    def fill_up():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    before = contents(recordings)
    command = [*PRAATSEG, "segment", recordings, *METHODS, "--in-place"]
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(command, preexec_fn=fill_up, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("TextGrid: cannot be written")) == (1, 2)
    assert contents(recordings) == before


def test_a_job_that_kills_its_process_fails_alone():
    batches = [["1", "2"], ["3", "__import__('os')._exit(1)", "4"], ["5"]]
    assert sorted(in_processes(eval, batches, 2, lambda job: 0)) == [0, 1, 2, 3, 4, 5]


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler's address and its two workers, started as the manual says."""
    import json

    folder = tmp_path_factory.mktemp("cluster")
    note, started = folder / "scheduler.json", []

    def dask(*arguments):
        local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        command = [sys.executable, "-m", "dask", *arguments, *local]
        started.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))

    try:
        dask("scheduler", "--port", "0", "--scheduler-file", note)
        wait_for(lambda: note.exists() and note.read_text().rstrip().endswith("}"))
        address = json.loads(note.read_text())["address"]
        for _ in range(2):
            dask("worker", address, "--nthreads", "1", "--no-nanny")
        from distributed import Client

        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, started[1:]
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_files(
    corpus, unbroken, cluster, tmp_path, monkeypatch
):
    address, workers = cluster
    # An origin holds the way from the output to the sound, so this output lies as deep as the unbroken one.
    monkeypatch.chdir(tmp_path.parent)
    run = start(os.path.relpath(corpus), tmp_path.name, "--scheduler", address)
    wait_for(lambda: written(tmp_path) >= 20 or run.poll() is not None)
    workers[0].kill()
    assert written(tmp_path) < FILES
    out, err = run.communicate(timeout=120)
    assert run.returncode == 0 and ", 0 failed" in out, err
    assert contents(tmp_path) == unbroken
