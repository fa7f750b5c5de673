"""How fast the editor answers in an hour's interview, in Chromium: `python -m benchmarks.editor`.

The sound is the example `interview`, repeated, in stereo at 44.1 kHz. Two speakers each get all its tiers,
which makes as many phones as an hour of fluent speech has. Times are given as in `benchmarks.dashboard`.
Exits with 1 if an action takes over a second both on the clock and on the processor.
"""

import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import partial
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
# The page itself watches for the change: polling it would cost as much as the action.
_DRAWN = """(canvas, [id, text, fact]) => new Promise((resolve) => {
  const look = () => {
    const isShown = document.getElementById(id).textContent.includes(text);
    if (isShown && JSON.parse(canvas.dataset.layout ?? "{}")[fact]) resolve(watcher.disconnect());
  };
  const watcher = new MutationObserver(look);
  requestAnimationFrame(() => {
    watcher.observe(document.body, { subtree: true, childList: true, attributes: true });
    look();
  });
})"""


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
    canvas, field = editor.locator("#canvas"), editor.locator("#find")

    def load() -> None:
        page.goto(tab.address)
        canvas.evaluate(_DRAWN, ["name", "hour.wav", "hasSound"])

    def timed(prepare: Callable[[int], object], action: Callable[[], object], id: str, text: str) -> Cost:
        """Until the element `id` holds `text`, and the sound in view is drawn."""

        def run() -> None:
            action()
            frame.evaluate(
                f"given => ({_DRAWN})(document.getElementById('canvas'), given)", [id, text, "hasSound"]
            )

        costs = []
        for number in range(REPEATS):
            prepare(number)
            page.wait_for_timeout(1000)
            costs.append(cost(run))
        return median(costs)

    def leave_hour(_: int) -> None:
        editor.locator("#files").get_by_text("short.wav").click()
        canvas.evaluate(_DRAWN, ["name", "short.wav", "hasSound"])
        editor.locator("#files").get_by_text("hour.wav").hover()

    def typing(*texts: str) -> Callable[[int], object]:
        def type_text(number: int) -> None:
            field.clear()
            field.fill(texts[number % len(texts)])

        return type_text

    def click() -> None:
        page.mouse.down()
        page.mouse.up()

    first, enter = cost(load), partial(page.keyboard.press, "Enter")
    frame = page.frames[-1]
    costs = {"Open the hour, from another recording": timed(leave_hour, click, "name", "hour.wav")}
    # The sound is read through once, for its outline. That would count towards the next action.
    canvas.evaluate(_DRAWN, ["name", "hour.wav", "hasOutline"])
    costs["Search for a word"] = timed(typing("town"), enter, "found-count", " of ")
    costs["Search for a common phone"] = timed(typing("n"), enter, "found-count", " of ")
    times = typing(*(f"{10 * number + 9}:00" for number in range(REPEATS)))
    costs["Go to a time"] = timed(times, enter, "status", "A adds a boundary")
    costs["Scroll by one view"] = timed(
        lambda _: canvas.hover(), partial(page.mouse.wheel, 800, 0), "name", ""
    )
    nudge = partial(page.keyboard.press, "ArrowRight")
    costs["Nudge a boundary, and save"] = timed(lambda _: canvas.press("."), nudge, "saved", "Saved")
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
