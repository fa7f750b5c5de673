"""Follows a page of the manual as a reader does: its commands in order, and its review in a browser."""

import contextlib
import re
import shlex
import shutil
import sys
from pathlib import Path

from dashboard_driver import Visitor, browsing, serving
from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parent.parent
_EXAMPLE = re.compile(r"^```(python|console)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def copy_examples(folder):
    """Without what a reader of the guides has left there."""
    for name in ("words", "interview", "conversation", "untranscribed", "elicitation"):
        shutil.copytree(
            ROOT / "examples" / name, folder / name, ignore=shutil.ignore_patterns("praatseg-out")
        )
    shutil.copy(ROOT / "examples" / "words.csv", folder)
    shutil.copy(ROOT / "examples" / "elicitation.csv", folder)
    shutil.copy(ROOT / "examples" / "interview.srt", folder)


def steps(page):
    """Python code as a string, and each `$ praatseg ...` line as a list of arguments."""
    for language, code in _EXAMPLE.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            yield code
            continue
        for line in re.findall(r"^\$ (.*)", code, re.MULTILINE):
            program, *arguments = shlex.split(line, comments=True)
            assert program == "praatseg", line
            yield arguments


@contextlib.contextmanager
def reviewing(chromium, folder, arguments, *, height=768, scale=1):
    """Gives the editor of a `praatseg review` command, open at the first file."""
    with serving(sys.executable, folder, *arguments) as (_, address), browsing(chromium) as browser:
        context = browser.new_context(
            viewport={"width": 1366, "height": height}, reduced_motion="reduce", device_scale_factor=scale
        )
        editor = Visitor(context, address).open().editor
        expect(editor.canvas).to_have_attribute("data-layout", re.compile("phones|brnn"))
        editor.is_saved()
        editor.canvas.focus()
        yield editor


def check_every_file(editor):
    total = int(re.search(r"of (\d+)", editor.progress.inner_text())[1])
    for done in range(1, total + 1):
        name = editor.name.inner_text()
        for _ in range(editor.frame.locator("#marks input").count()):
            editor.keys("n", "c")
        expect(editor.progress).to_have_text(f"{done} of {total} checked")
        if done < total:
            expect(editor.name).not_to_have_text(name)
    editor.is_saved()
