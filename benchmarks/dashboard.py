"""How fast the dashboard answers, in Chromium: `python -m benchmarks.dashboard [METHOD...]`.

It works the Tune page with each method. `benchmarks.editor` works the editor.

The sounds are the demo, repeated. Each time is given on the clock, and as the processor time of the server
and the browser together, which other work on the machine disturbs less. Exits with 1 if a target is missed.
"""

import contextlib
import itertools
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil
import soundfile
from playwright.sync_api import Browser, Page, sync_playwright

import praatseg
from benchmarks.measuring import machine, print_table
from praatseg import Interval, IntervalTier, TextGrid
from praatseg.methods.presets import configure, preset_text

MOVES = 7
SHARE_OF_FIRST_LOAD = 0.2
LARGEST_FIGURE = 5e6
_PATIENCE = 600_000  # ms
TITLE = "On the clock, and in brackets on the processor"

# The real command, with a line printed for each analysis.
_COUNTING_SERVER = """
import os, sys
import praatseg.pipeline.analysis as pipeline
from praatseg.cli.app import main

analyse = pipeline.analyse
pipeline.analyse = lambda *given, **named: os.write(1, b"analysis\\n") and analyse(*given, **named)
main([*sys.argv[1:], "--no-browser"])
"""
_DRAWN = """async ([length, tier, drawings, patience]) => {
  const figure = document.getElementById("figure");
  const shown = () => typeof given !== "undefined" && given && Math.abs(given.span[1] - length) < 0.01
    && figure.dataset.drawings > drawings && figure.textContent.includes(tier);
  for (const began = Date.now(); !shown(); await new Promise((resume) => setTimeout(resume, 10))) {
    if (Date.now() - began > patience) throw Error("Nothing new was drawn.");
  }
  await new Promise(requestAnimationFrame);
  return [Number(figure.dataset.drawings), given.figure.length];
}"""


class Cost(NamedTuple):
    clock: float
    processor: float

    def __str__(self) -> str:
        return f"{self.clock:.2f} s ({self.processor:.2f})"


def processor_time() -> float:
    total = 0.0
    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            if "playwright" not in " ".join(process.cmdline()[:2]):
                total += sum(process.cpu_times()[:2])
    return total


def cost(action: Callable[[], object]) -> Cost:
    processor, clock = processor_time(), time.perf_counter()
    action()
    return Cost(time.perf_counter() - clock, processor_time() - processor)


def median(costs: list[Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def repeated_demo(folder: Path, seconds: int) -> list[Path]:
    sound, labels = praatseg.demo_files()
    samples, rate = soundfile.read(sound, dtype="int16")
    phones, period = praatseg.read_labels(labels).tier("phones"), len(samples) / rate
    starts = [
        (turn * period + one[0], one.label)
        for turn in range(int(seconds / period) + 1)
        for one in phones.items
    ]
    starts = [pair for pair in starts if pair[0] < seconds]
    ends = [*(start for start, _ in starts[1:]), seconds]
    intervals = tuple(Interval(start, end, label) for (start, label), end in zip(starts, ends, strict=True))
    paths = [folder / f"{seconds}.wav", folder / f"{seconds}.TextGrid"]
    soundfile.write(paths[0], np.resize(samples, seconds * rate), rate)
    praatseg.write_labels(TextGrid(0, seconds, (IntervalTier("phones", 0, seconds, intervals),)), paths[1])
    return paths


class Tab:
    """A page of a server that has just started, in a browser that has never seen it."""

    def __init__(self, page: Page, server: psutil.Process, log: Path, method: str) -> None:
        self.page, self.server, self.method = page, server, method
        self._log = log
        # Far enough apart to change the boundaries, and never the same twice.
        self._places = (0.5 - (-1) ** move * (0.47 - 0.01 * move) for move in itertools.count())
        self._length = 0.0
        self._drawings = self.largest = 0

    @property
    def address(self) -> str:
        return self._log.read_text().split()[0]

    @property
    def analyses(self) -> int:
        return self._log.read_text().count("analysis")

    def open(self, files: list[Path]) -> None:
        """Uploads as soon as the page allows, with a preset that chooses the method."""
        preset = self._log.with_name("preset.toml")
        preset.write_text(preset_text(configure(self.method)), encoding="utf-8")
        self.page.goto(f"{self.address}/tune")
        self.upload([*files, preset])

    def upload(self, files: list[Path]) -> None:
        self._length = soundfile.info(files[0]).duration
        self.page.get_by_test_id("stFileUploaderDropzoneInput").set_input_files(files)
        self.page.get_by_role("heading", name=files[0].name).wait_for()
        self.drawn()

    def move_slider(self, x: float, y: float) -> None:
        self.page.mouse.click(x, y)
        self.drawn()

    def press(self, button: str) -> None:
        self.page.frame_locator("iframe").locator(f"#{button}").click()
        self.drawn()

    def drawn(self) -> None:
        frame = self.page.locator("iframe").element_handle().content_frame()
        assert frame is not None
        frame.wait_for_function("window.Plotly && document.readyState === 'complete'")
        self._drawings, size = frame.evaluate(_DRAWN, [self._length, self.method, self._drawings, _PATIENCE])
        self.largest = max(self.largest, size)

    def moves(self, count: int) -> tuple[Cost, int]:
        """What a move of the sensitivity costs, and how many analyses all of them caused."""
        before, costs = self.analyses, []
        slider = self.page.get_by_role("slider", name="sensitivity")
        track = self.page.get_by_test_id("stSlider").filter(has=slider).bounding_box()
        knob = slider.bounding_box()
        assert track and knob
        for _ in range(count):
            self.page.wait_for_timeout(500)
            x = track["x"] + next(self._places) * track["width"]
            costs.append(cost(partial(self.move_slider, x, knob["y"] + knob["height"] / 2)))
        return median(costs), self.analyses - before


@contextlib.contextmanager
def fresh_tab(browser: Browser, folder: Path, method: str, *command: str) -> Iterator[Tab]:
    log = folder / "server.log"
    with (
        log.open("w") as output,
        subprocess.Popen(
            [sys.executable, "-c", _COUNTING_SERVER, *(command or ["dashboard"])],
            stdout=output,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PRAATSEG_DATA_DIR": str(folder / "data")},
        ) as server,
    ):
        try:
            while not log.read_text():
                if server.poll() is not None:
                    raise SystemExit("The dashboard did not start. To see why, run: praatseg dashboard")
                time.sleep(0.1)
            with browser.new_context(viewport={"width": 1366, "height": 800}) as context:
                context.set_default_timeout(_PATIENCE)
                yield Tab(context.new_page(), psutil.Process(server.pid), log, method)
        finally:
            server.terminate()


def measure(tab: Tab, folder: Path) -> tuple[dict[str, object], bool]:
    """A column of the table, and whether it meets the targets."""
    short, another, long = (repeated_demo(folder, seconds) for seconds in (10, 11, 1800))
    first = cost(lambda: tab.open(short))
    if not tab.analyses:
        raise SystemExit("Analyses are not being counted.")
    move, repeated = tab.moves(MOVES)
    shares = [part / whole for part, whole in zip(move, first, strict=True)]
    column: dict[str, object] = {
        "10 s: first load (open the page, upload, draw)": first,
        "10 s: move a slider, redraw": move,
        "10 s: that redraw as a share of the first load": "{:.2f} ({:.2f})".format(*shares),
        "11 s: upload and draw, in the open page": cost(lambda: tab.upload(another)),
        "30 min: upload, analyse, draw": cost(lambda: tab.upload(long)),
        "30 min: next window": median([cost(lambda: tab.press("on")) for _ in range(3)]),
    }
    column["30 min: move a slider, redraw"], repeated_long = tab.moves(3)
    for _ in range(7):
        tab.press("out")
    column |= {
        "30 min: show all": cost(lambda: tab.press("all")),
        "Largest figure at any zoom": f"{tab.largest / 1e6:.2f} MB",
        "The server's memory at the end": f"{tab.server.memory_info().rss / 1e6:.0f} MB",
        "Analyses repeated by the sliders": repeated + repeated_long,
    }
    met = max(shares) < SHARE_OF_FIRST_LOAD and tab.largest < LARGEST_FIGURE and not repeated + repeated_long
    return column, met


def main(methods: list[str]) -> int:
    print(machine(), flush=True)
    columns, met = [], True
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        options = ["--disable-gpu", "--disable-software-rasterizer"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=options)
        for method in methods:
            with fresh_tab(browser, Path(name), method) as tab:
                column, meets = measure(tab, Path(name))
            columns.append(column)
            met &= meets
    rows = ([label, *(column[label] for column in columns)] for label in columns[0])
    print_table(TITLE, ["", *methods], rows)
    print("\nAll targets are met." if met else "\nA target is missed.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ["brnn", "wavelet"]))
