"""What a killed run leaves is cleared by the next, and what a living run uses is not."""

import errno
import os
import subprocess
import sys
import tempfile

import pytest

from praatseg.core import files

RUN = """
import sys
from praatseg.core.files import open_atomically, scratch_folder
with scratch_folder() as folder, open_atomically(sys.argv[1]) as stream:
    (folder / "cache").write_text("large")
    stream.write(b"whole")
    print("ready", flush=True)
    input()
    assert (folder / "cache").exists()
"""


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def test_only_what_is_ours_and_dead_is_cleared(tmp_path, temporary):
    (output := tmp_path / "out").mkdir()
    (temporary / "praatseg-notes").mkdir()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    living, killed = (subprocess.Popen([sys.executable, "-c", RUN, output / name], **pipes) for name in "ab")
    assert living.stdout.readline().strip() == killed.stdout.readline().strip() == b"ready"
    killed.kill()
    killed.communicate()
    assert (len(list(output.iterdir())), len(list(temporary.iterdir()))) == (2, 3)
    files.remove_partial_files([output])
    assert (len(list(output.iterdir())), len(list(temporary.iterdir()))) == (1, 2)
    living.communicate(b"\n")
    assert living.returncode == 0 and (output / "a").read_bytes() == b"whole"
    assert [path.name for path in (*output.iterdir(), *temporary.iterdir())] == ["a", "praatseg-notes"]


def test_another_thread_of_this_process_counts_as_living(tmp_path, temporary):
    with files.scratch_folder() as folder, files.open_atomically(tmp_path / "a"):
        files.remove_partial_files([tmp_path])
        assert folder.is_dir()
    assert (tmp_path / "a").exists()


def test_on_a_drive_without_locks_only_age_tells(tmp_path, temporary, monkeypatch):
    def no_locks(*_):
        raise OSError(errno.ENOLCK, "no locks")

    monkeypatch.setattr("msvcrt.locking" if os.name == "nt" else "fcntl.flock", no_locks)
    new, old = (tmp_path / f".{name}{files.PARTIAL_SUFFIX}" for name in ("new", "old"))
    new.touch()
    old.touch()
    os.utime(old, (0, 0))
    files.remove_partial_files([tmp_path])
    assert new.exists() and not old.exists()


def test_any_write_tidies_its_folder(tmp_path):
    (tmp_path / f".killed{files.PARTIAL_SUFFIX}").write_text("half a model")
    files.write_atomically(tmp_path / "new.model", b"whole")
    assert [path.name for path in tmp_path.iterdir()] == ["new.model"]
