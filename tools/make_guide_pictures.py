"""Take the pictures of the README and the guides: `python tools/make_guide_pictures.py [readme|GUIDE]...`."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import praatseg
from praatseg.demo import DEMO_SPELLING

DOCS = Path(__file__).resolve().parents[1] / "docs"
CHROMIUM = shutil.which("chromium")
DRAWING_MS = 2000
sys.path.insert(0, str(DOCS.parent / "tests"))

from dashboard_driver import browsing  # noqa: E402
from manual_driver import copy_examples, reviewing, steps  # noqa: E402


def take_readme(folder: Path) -> None:
    sound = Path(shutil.copy(praatseg.demo_files()[0], folder))
    praatseg.align(sound, DEMO_SPELLING, language="en-us").save(sound.with_suffix(".TextGrid"), points=True)
    with reviewing(CHROMIUM, folder, ["review", sound], height=540, scale=1.5) as editor:
        editor.page.wait_for_timeout(DRAWING_MS)
        editor.canvas.screenshot(path=DOCS / "images" / "tiers.png")


def take_guide(guide: str, folder: Path) -> None:
    """Follow the guide as far as its review."""
    copy_examples(folder)
    for arguments in steps(DOCS / "guides" / f"{guide}.md"):
        if arguments[0] == "review":
            break
        subprocess.run([sys.executable, "-m", "praatseg", *arguments], cwd=folder, check=True)
    with reviewing(CHROMIUM, folder, arguments) as editor:
        editor.keys("n")
        editor.page.wait_for_timeout(DRAWING_MS)
        editor.page.screenshot(path=DOCS / "images" / f"guide-{guide}.png")


def take_plot(guide: str, folder: Path) -> None:
    """Follow the guide to the page that its last command writes."""
    copy_examples(folder)
    for arguments in steps(DOCS / "guides" / f"{guide}.md"):
        if arguments[0] != "review":
            subprocess.run([sys.executable, "-m", "praatseg", *arguments], cwd=folder, check=True)
    with browsing(CHROMIUM) as browser:
        page = browser.new_page(viewport={"width": 1100, "height": 900})
        page.goto((folder / arguments[-1]).as_uri())
        page.wait_for_timeout(DRAWING_MS)
        page.locator(".figure").first.screenshot(path=DOCS / "images" / f"guide-{guide}.png")


if __name__ == "__main__":
    for name in sys.argv[1:] or ("readme", "word-list", "no-text", "vowels", "vot"):
        with tempfile.TemporaryDirectory() as scratch:
            if name == "readme":
                take_readme(Path(scratch))
            elif name in ("vowels", "vot"):
                take_plot(name, Path(scratch))
            else:
                take_guide(name, Path(scratch))
