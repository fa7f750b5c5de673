import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from praatseg.cli.app import main
from praatseg.demo import demo_files

# The tests run side by side, so more threads would only queue.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parent.parent


def needed(found, what):
    """Skips on a user's machine, and fails in CI, when something outside the project is missing."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
    return found


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    needed(
        (folder / "speech").is_dir(), "the speech and label corpora in a folder 'shared' beside the project"
    )
    return folder


@pytest.fixture(scope="session")
def praat():
    return needed(shutil.which("praat"), "Praat on the PATH")


@pytest.fixture(scope="session")
def chromium():
    return needed(shutil.which("chromium"), "Chromium on the PATH")


@pytest.fixture(scope="session")
def firefox():
    """The browser, and the program through which Selenium works it."""
    browser = needed(shutil.which("firefox-esr") or shutil.which("firefox"), "Firefox on the PATH")
    return browser, needed(shutil.which("geckodriver"), "geckodriver on the PATH")


@pytest.fixture(scope="session")
def xvfb():
    return needed(shutil.which("xdotool") and shutil.which("Xvfb"), "Xvfb and xdotool on the PATH")


class Run(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs `praatseg ARGUMENTS` in this process, in a scratch folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def ffmpeg():
    return needed(shutil.which("ffmpeg"), "ffmpeg on the PATH")


@pytest.fixture
def recordings(tmp_path):
    """A folder of two labelled copies of the demo, one of them a level down."""
    folder = tmp_path / "recordings"
    (folder / "deep").mkdir(parents=True)
    for name in ("one", "deep/two"):
        for original in demo_files():
            shutil.copy(original, folder / f"{name}{original.suffix}")
    return folder


@pytest.fixture(scope="session")
def install(tmp_path_factory):
    """Installs a requirement in a new environment outside the checkout, and gives its Python.

    The environment borrows this one's libraries, which saves minutes, but not its praatseg.
    """

    def install(requirement):
        home = tmp_path_factory.mktemp("installed") / "my tōols"
        venv.create(home, symlinks=os.name != "nt")
        python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        pip = [sys.executable, "-m", "pip", "--python", python, "install", "--quiet", "--no-deps"]
        subprocess.run([*pip, requirement], check=True, cwd=home)
        (package,) = home.rglob("site-packages/praatseg")
        (package.parent / "borrowed.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
        return python

    return install


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="session")
def installed_wheel(install, wheel):
    return install(wheel)


@pytest.fixture(autouse=True)
def own_main_module(monkeypatch):
    """Streamlit's AppTest leaves the app as `__main__`, which a later test's worker processes would run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
