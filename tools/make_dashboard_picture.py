"""Takes the pictures of the dashboard, on the examples: `python tools/make_dashboard_picture.py`."""

import shutil
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from dashboard_driver import Visitor, browsing, serving  # noqa: E402
from playwright.sync_api import expect  # noqa: E402

PHONES = "aligned phones"


def save(visitor: Visitor, name: str) -> None:
    visitor.page.mouse.move(1000, 20)
    visitor.page.wait_for_timeout(2000)
    visitor.page.screenshot(path=ROOT / "docs/images" / name)


def take(visitor: Visitor) -> None:
    editor, examples = visitor.editor, ROOT / "examples"
    visitor.open()
    editor.shows("demo.wav", PHONES)
    visitor.go("Segment")
    for method in ("wavelet", "melbank"):
        visitor.press(method)
        visitor.draws(method)
    visitor.click_figure(1, 1.15)
    expect(visitor.viewer.get_by_role("status")).to_contain_text(" ms)")
    save(visitor, "dashboard.png")

    visitor.go("Review")
    visitor.upload(*(examples / "words").glob("*.wav"), examples / "words.csv")
    expect(editor.progress).to_have_text("0 of 6 checked")
    visitor.get_tiers()
    visitor.press("Dismiss")
    expect(editor.frame.locator("#files")).not_to_contain_text("no tiers")
    for count in (1, 2):
        editor.is_saved()
        visitor.page.wait_for_timeout(2000)
        editor.press("Check and next")
        expect(editor.progress).to_have_text(f"{count} of 6 checked")
    editor.is_saved()
    editor.keys("n")
    save(visitor, "review.png")

    visitor.press("Remove")
    visitor.press("Remove them")
    editor.shows("demo.wav", PHONES)
    visitor.upload(*(examples / "conversation").iterdir())
    expect(editor.name).to_have_text("conversation.flac")
    visitor.choose("The text is", "English (America) spelling")
    visitor.get_tiers()
    visitor.press("Dismiss")
    editor.shows("conversation.flac", "Ann phones")
    editor.canvas.click(position=editor.place(None, 1.0))
    editor.keys("-", "-")
    save(visitor, "review-interview.png")


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as scratch,
        serving(sys.executable, Path(scratch)) as (_, address),
        browsing(shutil.which("chromium")) as browser,
    ):
        take(Visitor(browser.new_context(viewport={"width": 1366, "height": 768}), address))
