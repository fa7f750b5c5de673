"""Starts the dashboard as a user does, and works it in a real browser."""

import contextlib
import json
import os
import re
import socket
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

# Other tests share the machine, so a page may take long. Nothing waits this long when all is well.
PATIENCE = 180_000
expect.set_options(timeout=PATIENCE)

_RECORD_PLAYING = """
const start = AudioBufferSourceNode.prototype.start;
window.played = [];
AudioBufferSourceNode.prototype.start = function () {
  const peak = this.buffer.getChannelData(0).reduce((most, value) => Math.max(most, value), 0);
  played.push({ seconds: this.buffer.duration, peak });
  return start.call(this);
};
"""
_TRACES = """figure => figure._fullData.map(trace => ({
  name: trace.name, row: trace.yaxis, symbol: trace.marker?.symbol, x: Array.from(trace.x ?? [])
}))"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextlib.contextmanager
def serving(python, folder, *arguments, port=None, **environment):
    """Gives the process and the address of `praatseg dashboard`, or of the command in `arguments`."""
    options = ["--no-browser", "--port", str(port or free_port())]
    command = [python, "-m", "praatseg", *map(str, arguments or ["dashboard"]), *options]
    environment.setdefault("PRAATSEG_DATA_DIR", str(folder / "data"))
    with (
        (folder / "server.log").open("w") as log,
        subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
        ) as server,
    ):
        try:
            address = server.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:"), (folder / "server.log").read_text()
            # As `praatseg dashboard | head -1` does. The server must still stop when it is told to.
            server.stdout.close()
            yield server, address
        finally:
            server.terminate()
            try:
                server.wait(PATIENCE / 1000)
            finally:
                server.kill()


@contextlib.contextmanager
def browsing(chromium):
    options = [
        # A request to another host is still noted, but goes nowhere.
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--use-fake-device-for-media-stream",
        "--use-fake-ui-for-media-stream",
        # Imitating a graphics card takes more time than all the rest.
        "--disable-gpu",
        "--disable-software-rasterizer",
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=options)
        yield browser
        browser.close()


class Editor:
    """The review editor, worked by mouse and keys."""

    def __init__(self, page):
        self.page = page
        self.frame = frame = page.frame_locator("iframe")
        self.canvas, self.name, self.status = (frame.locator(f"#{id}") for id in ("canvas", "name", "status"))
        self.progress, self.notices = frame.locator("#tally"), frame.locator("#notices")

    def layout(self):
        self.canvas.evaluate("() => new Promise(requestAnimationFrame)")
        return json.loads(self.canvas.get_attribute("data-layout"))

    def shows(self, name, tier):
        expect(self.name).to_have_text(name)
        expect(self.canvas).to_have_attribute("data-layout", re.compile(f'"{re.escape(tier)}"'))
        self.is_saved()

    def is_saved(self):
        expect(self.frame.locator("#saved")).to_have_text("Saved")

    def place(self, tier, time):
        """In the canvas. With no tier, in the spectrogram."""
        layout = self.layout()
        start, end = layout["view"]
        x = layout["left"] + layout["width"] * (time - start) / (end - start)
        return {"x": x, "y": layout["tiers"][tier] if tier else layout["sound"]}

    def click(self, tier, time, **options):
        self.canvas.click(position=self.place(tier, time), **options)

    def drag(self, tier, time, to):
        self.canvas.drag_to(
            self.canvas, source_position=self.place(tier, time), target_position=self.place(tier, to)
        )

    def press(self, name):
        self.frame.get_by_role("button", name=name).first.click()

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)


class Visitor:
    """A browser tab that notes every request, every message to the server and every script error."""

    def __init__(self, context, address):
        self.address = address
        self.requests, self.errors, self.sent = [], [], []
        self.page = page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.add_init_script(_RECORD_PLAYING)
        page.on("request", lambda request: self.requests.append(request.url))
        page.on("websocket", lambda socket: self.requests.append(socket.url))
        page.on("websocket", lambda socket: socket.on("framesent", lambda frame: self.sent.append(frame)))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.viewer = page.frame_locator("iframe")
        self.figure = self.viewer.locator("#figure")
        self.editor = Editor(page)

    def open(self, path=""):
        self.page.goto(f"{self.address}/{path}")
        expect(self.page.locator(".heading h1") if path else self.editor.name).not_to_be_empty()
        self.settle()
        return self

    def go(self, name):
        self.page.get_by_role("link", name=name).click()
        expect(self.page).to_have_title(f"{name} · praatseg")
        self.settle()

    def settle(self):
        expect(self.page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")

    def upload(self, *files):
        """Paths, or pairs of a name and bytes."""
        pairs = [(file.name, file.read_bytes()) if isinstance(file, Path) else file for file in files]
        payloads = [{"name": name, "mimeType": "", "buffer": content} for name, content in pairs]
        # Each upload makes a new box, and the old one stays until the page has been drawn.
        box = self.page.get_by_test_id("stFileUploaderDropzoneInput")
        self.settle()
        expect(box).to_have_count(1)
        box.set_input_files(payloads)

    def shows(self, title):
        expect(self.page.locator(".heading h1")).to_have_text(title)
        self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=name).first.click()

    def choose(self, label, option):
        self.settle()
        box = self.page.get_by_role("combobox", name=label, exact=True)
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()

    def open_folder(self, folder):
        """By clicking, from the folder in which the server was started."""
        self.press("Folder")
        dialog = self.page.get_by_role("dialog")
        dialog.get_by_role("button", name="Started in").click()
        dialog.get_by_role("button", name=folder).click()
        expect(dialog.get_by_role("textbox")).to_have_value(re.compile(f"{folder}$"))
        self.settle()
        dialog.get_by_role("button", name="Open folder").click()
        expect(dialog).to_have_count(0)

    def open_path(self, folder, name=None):
        """By typing its path. Give the folder's `name` if that path is not one of this system."""
        self.press("Folder")
        dialog = self.page.get_by_role("dialog")
        dialog.get_by_role("textbox").fill(str(folder))
        self.page.keyboard.press("Enter")
        expect(dialog.locator(".remark")).to_have_text(re.compile(r"^[1-9]\d* sounds? here"))
        self.settle()
        dialog.get_by_role("button", name="Open folder").click()
        expect(dialog).to_have_count(0)
        expect(self.page.locator(".st-key-summary")).to_contain_text(f"in {name or folder.name}")
        self.settle()

    def box(self, label):
        return self.page.get_by_role("combobox", name=label, exact=True)

    def tick(self, label):
        self.settle()
        self.page.get_by_test_id("stCheckbox").filter(has_text=label).first.locator("label").click()
        expect(self.page.get_by_role("checkbox", name=label).first).to_be_checked()

    def click_plot(self, x, y):
        """Clicks a point of the page's only Plotly chart, in its first panel."""
        self.settle()
        plot = self.page.locator(".js-plotly-plot")
        place = plot.evaluate(
            """({ _fullLayout: { xaxis, yaxis } }, [x, y]) =>
              ({ x: xaxis._offset + xaxis.d2p(x), y: yaxis._offset + yaxis.d2p(y) })""",
            [x, y],
        )
        plot.hover(position=place)
        expect(plot.locator(".hovertext")).to_be_visible()
        plot.click(position=place)

    def notice(self, text, level=""):
        """Waits for a message that holds `text`, and gives all of it."""
        found = self.page.locator(f".notice{level and '.' + level}").filter(has_text=text).first
        expect(found).to_be_visible()
        return found.inner_text()

    def get_tiers(self, button="Get tiers"):
        """Waits for the run to end, and gives its closing message."""
        self.settle()
        if self.page.get_by_role("button", name="Dismiss").count():
            self.press("Dismiss")
        expect(self.page.locator(".st-key-arrivals .notice")).to_have_count(0)
        self.press(button)
        closing = self.notice("Finished at")
        self.settle()
        return closing

    def draws(self, tier):
        expect(self.viewer.locator(".annotation-text").filter(has_text=tier).first).to_be_visible()

    def traces(self):
        return self.figure.evaluate(_TRACES)

    def click_figure(self, tier, time):
        """Clicks `time` seconds on the tier of that number."""
        place = self.figure.evaluate(
            """(figure, [tier, time]) => {
              const { xaxis, meta, _size: size } = figure._fullLayout;
              const row = meta.rows.find(row => row.tier === tier);
              return { x: size.l + xaxis.d2p(time), y: size.t + size.h * (1 - (row.top + row.bottom) / 2) };
            }""",
            [tier, time],
        )
        self.figure.click(position=place)

    def played(self):
        """The length and the peak of the first sound that the page has played since the last call."""
        frame = self.page.locator("iframe").element_handle().content_frame()
        return frame.wait_for_function("() => played.shift()").json_value()

    def download(self, name):
        self.settle()
        with self.page.expect_download() as started:
            self.press(name)
        return started.value.suggested_filename, Path(started.value.path()).read_bytes()

    def strangers(self):
        """The requests that went to any other host."""
        places = (urlsplit(url) for url in self.requests)
        own = urlsplit(self.address).netloc
        return [place.geturl() for place in places if place.netloc and place.netloc != own]
