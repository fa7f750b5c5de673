"""Sets praatseg up in the folder .venv beside this file, then runs it. Needs only Python.

python run.py demo        any praatseg command
python run.py test        the tests; further arguments go to pytest
python run.py lint        ruff, import-linter and mypy; with Node.js, the JavaScript's checks and tests
python run.py benchmark   benchmarks/run.py, with the peers installed
"""

# An unsuitable Python must get as far as the advice in `check_python`, so the syntax stays old.
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
#: Marks an environment that this file made, until its first installation succeeds.
UNFINISHED = ENVIRONMENT / "unfinished"
GROUPS = {"test": "test", "lint": "test", "benchmark": "benchmark"}

#: As `requires-python` in pyproject.toml.
OLDEST, NEWEST = (3, 11), (3, 14)
#: The newest Python with wheels for every supported system.
ADVISED = "3.13"


def typed_command() -> str:
    """How to call this file again from the user's terminal."""
    script = subprocess.list2cmdline([sys.argv[0]])
    if "UV_RUN_RECURSION_DEPTH" in os.environ:
        return f"uv run --no-project --python {ADVISED} {script}"
    if os.name == "nt":
        return f"{'py' if shutil.which('py') else 'python'} {script}"
    return f"{Path(sys.executable).name} {script}"


def other_python_advice() -> str:
    launcher = f"py -{ADVISED}" if os.name == "nt" else f"python{ADVISED}"
    arguments = subprocess.list2cmdline(sys.argv)
    return (
        f"Install Python {ADVISED} from https://www.python.org/downloads/ beside this one, and run:\n"
        f"    {launcher} {arguments}\n"
        "Or let uv (https://docs.astral.sh/uv/) fetch it:\n"
        f"    uv run --no-project --python {ADVISED} {arguments}"
    )


def check_python() -> None:
    version = sys.version_info[:2]
    if not OLDEST <= version <= NEWEST:
        fault = "too old" if version < OLDEST else "too new for the libraries that praatseg needs"
        sys.exit(
            f"Python {version[0]}.{version[1]} is {fault}. "
            f"praatseg runs on {OLDEST[0]}.{OLDEST[1]} to {NEWEST[0]}.{NEWEST[1]}.\n{other_python_advice()}"
        )


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def pip_install(*requirements: str) -> None:
    """Runs pip, and shows each package as it arrives. pip's errors pass through."""
    # Without --prefer-binary, pip compiles a library's newest release where an older one has a wheel.
    command = [str(PYTHON), "-u", "-m", "pip", "install", "--prefer-binary", "--disable-pip-version-check"]
    with subprocess.Popen(
        [*command, *requirements], cwd=ROOT, stdout=subprocess.PIPE, text=True, errors="replace"
    ) as pip:
        for line in map(str.strip, pip.stdout or ()):
            if line.startswith("Installing collected"):
                say(f"  Unpacking {line.count(',') + 1} packages. This is the slowest step.")
            elif line.startswith(("Collecting", "Downloading")) and ".metadata" not in line:
                say(f"  {line.partition(' (from ')[0]}")
    if pip.returncode:
        sys.exit(
            "The installation failed, for the reason above. If that is the network, run this again.\n"
            f"If a library has no version for this Python: {other_python_advice()}"
        )


def set_up(group: str) -> None:
    """Installs praatseg and a dependency group, unless this pyproject.toml has been installed before."""
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    digest = hashlib.sha256(f"{ROOT}{project}".encode()).hexdigest()[:16]
    stamp = ENVIRONMENT / f"installed-{group or 'plain'}-{digest}"
    if stamp.exists() and PYTHON.exists():
        return
    check_python()
    import tomllib
    import venv

    say(f"Installing into {ENVIRONMENT}. This takes a few minutes, once.")
    if not (PYTHON.exists() and any(ENVIRONMENT.glob("installed-*"))):
        try:
            # What a failed attempt left may belong to another Python.
            venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt", clear=UNFINISHED.exists())
            UNFINISHED.touch()
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"{ENVIRONMENT}: cannot be made ({error}). On Debian or Ubuntu, install python3-venv.")
    target = ".[train,cluster]" if group == "test" else "."
    pip_install("-e", target, *tomllib.loads(project)["dependency-groups"].get(group, []))
    UNFINISHED.unlink(missing_ok=True)
    stamp.touch()
    say("Installed.")


def call(*command: object, folder: "Path | None" = None) -> None:
    code = subprocess.call([str(part) for part in command], cwd=folder)
    if code:
        sys.exit(code)


def check_javascript() -> None:
    """Runs ESLint, Prettier, the type checks and the unit tests. Only these need Node.js."""
    npm = shutil.which("npm")
    if npm is None:
        if os.environ.get("CI"):
            sys.exit("The JavaScript cannot be checked without Node.js and npm.")
        return say("The JavaScript was not checked. To check it, install Node.js.")
    digest = hashlib.sha256((ROOT / "package-lock.json").read_bytes()).hexdigest()[:16]
    stamp = ROOT / "node_modules" / f"installed-{digest}"
    if not stamp.exists():
        call(npm, "ci", "--ignore-scripts", "--loglevel=error", folder=ROOT)
        stamp.touch()
    call(npm, "run", "lint", folder=ROOT)
    call(npm, "test", folder=ROOT)


def main(arguments: "list[str]") -> None:
    command, *rest = arguments or ["--help"]
    set_up(GROUPS.get(command, ""))
    if command == "test":
        call(PYTHON, "-m", "pytest", "--numprocesses=2", "--dist=loadfile", *rest, folder=ROOT)
    elif command == "lint":
        call(PYTHON, "-m", "ruff", "check", folder=ROOT)
        call(PYTHON, "-m", "ruff", "format", "--check", folder=ROOT)
        os.environ["PYTHONPATH"] = str(ROOT / "dashboard")
        call(SCRIPTS / "lint-imports", "--no-cache", folder=ROOT)
        call(PYTHON, "-m", "mypy", folder=ROOT)
        check_javascript()
    elif command == "benchmark":
        call(PYTHON, ROOT / "benchmarks" / "run.py", *rest)
    else:
        # .venv is not on the PATH, so the demo must not advise the bare name.
        os.environ["PRAATSEG_COMMAND"] = typed_command()
        call(PYTHON, "-m", "praatseg", command, *rest)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
