import ast
import errno
import re
import subprocess
import sys
import threading
import warnings
from pathlib import Path

import pytest

import praatseg
from praatseg import AudioError, PraatsegWarning
from praatseg.core import messages
from praatseg.core.messages import collect_warnings, explain, is_expected, shell_command, warn


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (AudioError("a.wav: the file is empty."), "a.wav: the file is empty."),
        (MemoryError(), "a.wav: there is not enough memory. Use less."),
        (RuntimeError("Failed to allocate memory for requested buffer"), "a.wav: there is not enough memory"),
        (OSError(errno.ENOSPC, "No space left on device", "b.TextGrid"), "b.TextGrid: No space left"),
        (ModuleNotFoundError("No module named 'soxr'"), "Install praatseg again"),
        (ImportError("DLL load failed while importing parselmouth"), "Visual C++ Redistributable"),
    ],
)
def test_an_error_names_the_file_the_cause_and_the_remedy(error, words):
    assert words in explain(error, "a.wav", memory_advice="Use less.")
    assert is_expected(error)


def test_a_bug_is_told_from_a_users_error():
    assert not is_expected(KeyError("x"))
    assert explain(KeyError("x")) == "Unexpected KeyError: 'x'. Please report this."


def test_a_missing_runtime_is_named_through_the_error_that_wraps_it():
    error = AudioError("a.mp3: cannot be read.")
    error.__cause__ = ImportError("DLL load failed while importing parselmouth")
    assert "vc_redist.x64.exe" in explain(error)


def test_a_file_open_in_another_program_says_to_close_it(monkeypatch):
    denied = PermissionError(errno.EACCES, "Permission denied", "table.csv")
    monkeypatch.setattr(messages.sys, "platform", "linux")
    assert explain(denied) == "table.csv: Permission denied."
    monkeypatch.setattr(messages.sys, "platform", "win32")
    assert "close it" in explain(denied)
    denied.winerror = 32
    assert explain(denied) == "table.csv: it is open in another program. Close it there, and try again."


def test_a_shell_gives_back_the_words_of_a_command():
    words = ["two words", "it's", "a&b", "torch>=2.4", "dask[distributed]"]
    command = shell_command(sys.executable, "-c", "import sys; print(sys.argv[1:])", *words)
    assert subprocess.run(command, shell=True, capture_output=True, text=True).stdout.strip() == str(words)


def test_each_thread_collects_its_own_warnings_and_others_pass():
    both_inside, found = threading.Barrier(2, timeout=30), {}

    def work(name):
        with collect_warnings() as found[name]:
            both_inside.wait()
            warn(name)
            warn(name)
            warnings.warn("a library's", RuntimeWarning, stacklevel=1)
            with collect_warnings():
                warn("silenced")
            both_inside.wait()

    with pytest.warns(PraatsegWarning) as passed:
        threads = [threading.Thread(target=work, args=(name,)) for name in "ab"]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        warn("afterwards")
    assert found == {"a": ["a"], "b": ["b"]}
    assert [str(warning.message) for warning in passed] == ["afterwards"]


def test_no_message_below_the_front_ends_holds_a_flag():
    """Praat and the dashboard could not word it. Commands to type, which `shell_command` makes, may."""
    package = Path(praatseg.__file__).parent
    found = []
    for path in package.rglob("*.py"):
        if path.relative_to(package).parts[0] in ("cli", "plugin"):
            continue
        nodes = list(ast.walk(ast.parse(path.read_bytes())))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
        # A word and a space before it tell a flag from a variable of CSS.
        flagged = (text for text in texts if isinstance(text, str) and re.search(r"\w --[a-z]", text))
        found += [f"{path.name}: {text}" for text in flagged if "praatseg align --" not in text]
    assert found == []
