"""How fast the editor answers in an hour's interview, in Chromium: `python -m benchmarks.editor`.

The sound is the example `interview`, repeated, in stereo at 44.1 kHz. Two speakers each get all its tiers,
which makes as many phones as an hour of fluent speech has. Times are given as in `benchmarks.dashboard`.
Exits with 1 if an action takes over a second both on the clock and on the processor.
"""

import json
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile
import soxr
from playwright.sync_api import sync_playwright

import praatseg
from benchmarks.dashboard import TITLE, Cost, Tab, cost, fresh_tab, median
from benchmarks.measuring import machine, print_table
from praatseg import Interval, IntervalTier, TextGrid
from praatseg.core.tiers import Point, PointTier, Tier
from praatseg.labels.origins import Origin, Origins, write_origins

SECONDS, TARGET, REPEATS = 3600, 1.0, 5
SPEAKERS, RATE = ("Ann", "Bob"), 44100
EXAMPLES = Path(__file__).parents[1] / "examples"


def write_hour(folder: Path) -> TextGrid:
    """Writes the hour, and beside it a single word, from which the hour can be opened."""
    (sound,) = (EXAMPLES / "interview").glob("*.wav")
    aligned = praatseg.align(sound, sound.with_suffix(".TextGrid"), text_tier="utterances", language="en-us")
    samples, rate = soundfile.read(sound, dtype="int16")
    turns = int(SECONDS * rate / len(samples)) + 1
    samples = soxr.resample(samples, rate, RATE)
    period = len(samples) / RATE
    with soundfile.SoundFile(folder / "hour.wav", "w", RATE, channels=2) as hour:
        for _ in range(turns):
            hour.write(np.stack([samples, samples], axis=1))
    tiers = [
        _repeated(tier, [turn * period for turn in range(turns)], turns * period)
        for speaker in SPEAKERS
        for tier in aligned.to_textgrid(speaker, points=True).tiers
    ]
    grid = TextGrid(0, turns * period, tuple(tiers))
    praatseg.write_labels(grid, folder / "hour.TextGrid")
    origins = {}
    for speaker in SPEAKERS:
        made = (grid.tier(f"{speaker} words"), grid.tier(name := f"{speaker} phones"))
        origins[name] = Origin(name=name, command="align", inputs={}, speaker=speaker, tiers=made)
    write_origins(folder / "hour.TextGrid", Origins(groups=origins))
    for original in praatseg.demo_files():
        shutil.copy(original, folder / f"short{original.suffix}")
    return grid


def _repeated(tier: Tier, starts: list[float], end: float) -> Tier:
    if isinstance(tier, PointTier):
        points = (Point(round(start + time, 6), label) for start in starts for time, label in tier.points)
        return PointTier(tier.name, 0, end, tuple(points))
    labels = {0.0: ""} | {
        round(start + one.start, 6): one.label for start in starts for one in tier.intervals
    }
    spans = zip(labels, [*list(labels)[1:], end], labels.values(), strict=True)
    return IntervalTier(tier.name, 0, end, tuple(Interval(*span) for span in spans))


def measure(tab: Tab) -> tuple[Cost, dict[str, Cost]]:
    """The first load of a server that has just started, and the median of each action after it."""
    page, editor = tab.page, tab.page.frame_locator("iframe")
    canvas = editor.locator("#canvas")

    def wait_for(id: str, text: str) -> None:
        editor.locator(f"#{id}").get_by_text(text).wait_for()
        canvas.evaluate("() => new Promise(requestAnimationFrame)")

    def load() -> None:
        page.goto(tab.address)
        wait_for("name", "hour.wav")
        wait_for_sound()

    def choose(name: str) -> None:
        editor.locator("#files").get_by_text(name).click()
        wait_for("name", name)
        wait_for_sound()

    def find(text: str, then: tuple[str, str]) -> None:
        editor.locator("#find").fill(text)
        page.keyboard.press("Enter")
        wait_for(*then)
        wait_for_sound()

    def wait_for_sound() -> None:
        while not json.loads(canvas.get_attribute("data-layout") or "")["hasSound"]:
            page.wait_for_timeout(20)

    def scroll() -> None:
        page.mouse.wheel(800, 0)
        canvas.evaluate("() => new Promise(requestAnimationFrame)")
        wait_for_sound()

    def press(key: str, then: tuple[str, str]) -> None:
        page.keyboard.press(key)
        wait_for(*then)

    def timed(action: Callable[[int], object], before: Callable[[], object] = lambda: None) -> Cost:
        costs = []
        for number in range(REPEATS):
            before()
            page.wait_for_timeout(1000)
            costs.append(cost(lambda: action(number)))  # noqa: B023
        return median(costs)

    def clear_search() -> None:
        editor.locator("#find").fill("")

    first = cost(load)
    costs = {
        "Open the hour, from another recording": timed(
            lambda _: choose("hour.wav"), lambda: choose("short.wav")
        )
    }
    # The sound is read through once, for the outline. That would count towards the next action.
    while not json.loads(canvas.get_attribute("data-layout") or "")["hasOutline"]:
        page.wait_for_timeout(200)
    costs["Search for a word"] = timed(lambda _: find("town", ("found-count", " of ")), clear_search)
    costs["Search for a common phone"] = timed(lambda _: find("n", ("found-count", " of ")), clear_search)
    costs["Go to a time"] = timed(
        lambda turn: find(f"{10 * turn + 9}:00", ("status", f"{600 * turn + 540}.000 s"))
    )
    canvas.hover()
    costs["Scroll by one view"] = timed(lambda _: scroll())
    canvas.focus()
    page.keyboard.press(".")
    costs["Nudge a boundary, and save"] = timed(lambda _: press("ArrowRight", ("saved", "Saved")))
    return first, costs


def main() -> int:
    print(machine(), flush=True)
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        (folder := Path(name, "recordings")).mkdir()
        grid = write_hour(folder)
        options = ["--disable-gpu", "--disable-software-rasterizer"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=options)
        with fresh_tab(browser, Path(name), "", "review", str(folder)) as tab:
            first, costs = measure(tab)
            memory = f"{tab.server.memory_info().rss / 1e6:.0f} MB"
    rows: dict[str, object] = {"Start the page, with the hour": first, **costs, "The server's memory": memory}
    heading = f"An hour, with {sum(len(tier.items) for tier in grid.tiers)} intervals and points"
    print_table(TITLE, ["", heading], map(list, rows.items()))
    is_met = all(min(one) <= TARGET for one in costs.values())
    print("\nAll targets are met." if is_met else "\nA target is missed.")
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main())
