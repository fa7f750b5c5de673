"""Draws methods at work on the demo: python tools/make_method_pictures.py [METHOD]...

Writes docs/images/METHOD.png. Needs Playwright, and Chromium on the PATH.
"""

import io
import shutil
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import praatseg
from praatseg.methods import METHOD_NAMES
from praatseg.plots.page import figure_html, page_html

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
#: Seconds: "she makes fresh coffee".
START, END = 0.1, 1.65
#: Methods that share a page, and so a picture.
TOGETHER = {"uniform": ["random"], "random": None}


def page(name: str) -> str:
    sound, labels = praatseg.demo_files()
    others = [praatseg.segment(sound, other) for other in TOGETHER.get(name) or ()]
    result = praatseg.segment(sound, name)
    figure = result.plot(labels, others=others, start=START, end=END, evidence=not others)
    return page_html(name, figure_html(figure))


def main(names: list[str]) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        for name in names:
            tab = browser.new_page(viewport={"width": 1000, "height": 900}, offline=True)
            tab.set_content(page(name))
            tab.wait_for_selector(".figure .main-svg")
            picture = Image.open(io.BytesIO(tab.locator(".figure").screenshot())).convert("RGB")
            tab.close()
            # A palette makes the file a third of the size.
            picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=100).save(
                IMAGES / f"{name}.png", optimize=True
            )
            print(IMAGES / f"{name}.png")


if __name__ == "__main__":
    main(sys.argv[1:] or [name for name in METHOD_NAMES if TOGETHER.get(name, []) is not None])
