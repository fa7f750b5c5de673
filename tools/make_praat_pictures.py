"""Redraws the pictures of the Praat plugin from the examples. Needs Praat, Xvfb, xdotool and ffmpeg."""

import shutil
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

from praat_driver import literal
from praat_screen import Review, Screen, praat_on_screen

import praatseg

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"


def save(screen: Screen, name: str, width: int, height: int) -> None:
    time.sleep(3)  # nothing tells when GTK has finished drawing
    source = ("-f", "x11grab", "-draw_mouse", 0, "-video_size", f"{width}x{height}")
    target = ROOT / f"docs/images/praat-{name}.png"
    screen.output("ffmpeg", "-y", *source, "-i", screen.environment["DISPLAY"], "-frames:v", 1, target)


def draw_form(screen: Screen) -> None:
    form = screen.align_folder_form("/home/me/examples/words", table="/home/me/examples/words.csv")
    screen.do("windowmove", form, 0, 0)
    save(screen, "align-folder", *screen.size(form))
    screen.press(form, 308)  # Cancel


def draw_review(screen: Screen) -> None:
    folder = screen.home / "words"
    shutil.copytree(EXAMPLES / "words", folder)
    output = folder / "praatseg-out"
    praatseg.align_folder(folder, transcripts=EXAMPLES / "words.csv", output=output, points=True)
    save_review(screen, folder, "review")


def save_review(screen: Screen, folder: Path, name: str, height: int = 600, zoom: str = "") -> None:
    review = Review(screen, folder)
    editor = review.editor()
    width = screen.size(editor.window)[0]
    screen.do("windowsize", editor.window, width, height)
    screen.send(f"editor: {literal(editor.name)}", zoom, "endeditor")
    for window in screen.windows("Praat Objects|Praat Info|script: Review"):
        screen.do("windowmove", window, width, 0)
    screen.do("windowmove", review.buttons, 225, height)
    save(screen, name, width, height + screen.size(review.buttons)[1])
    review.press("Stop")


def draw_interview(screen: Screen) -> None:
    folder = shutil.copytree(EXAMPLES / "conversation", screen.home / "conversation")
    screen.press(screen.align_folder_form(folder, "English (America)", speakers=True))
    save_review(screen, folder, "interview", 820, "Zoom: 0.48, 1.45")


def draw_editor(screen: Screen) -> None:
    script = screen.home / ".praat-dir/plugin_praatseg/align.praat"
    screen.send(
        f"sound = Read from file: {literal(EXAMPLES / 'interview/interview.wav')}",
        f"grid = Read from file: {literal(EXAMPLES / 'interview/interview.TextGrid')}",
        "Remove tier: 1",
        "plusObject: sound",
        f'runScript: {literal(script)}, "1", "English (America)", "", "", "", 0',
        "View & Edit",
        "editor: grid",
        "Zoom: 2.1, 4.35",
    )
    editor = screen.editor("interview")
    editor.click_interval(1, 3)
    save(screen, "editor", *screen.size(editor.window))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home, praat_on_screen("praat", Path(home)) as praat:
        for draw in (draw_form, draw_review, draw_interview, draw_editor):
            draw(praat)
