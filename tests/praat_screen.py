"""Praat with its real windows, on a virtual screen, worked by mouse and keyboard.

Each step waits until its effect shows, so that a busy machine only makes it slower.
"""

import contextlib
import os
import subprocess
import sys
import time
from pathlib import Path

from praat_driver import as_read, form_values, literal, run_script, tiers

from praatseg.plugin.settings import ALPHABETS, REFINE, SPELLINGS

# Places in Praat 6.3's windows, in pixels from their top left.
MENUS = {"New": (88, 14), "Interval": (275, 14), "Boundary": (348, 14)}
MENU_ITEM_HEIGHT = 25
OK_BUTTON = (-55, -35)
REVIEW_BUTTONS = {"Stop": 178, "Skip": 272, "Jump": 366, "Save and next": 470}
#: In the order of the menu.
FOLDER_FIELDS = {"Align folder": 70, "Segment folder": 300, "Review folder": 110, "Measure folder": 110}
EDITOR_SIZE = (1000, 600)
EDITOR_TIME_AXIS = (104, 896)
EDITOR_TOP, EDITOR_BOTTOM = 104, 487
#: Hides the IPA chart, which would narrow the editor's time axis.
PREFERENCES = "TextGridEditor.showSelectionViewer: 0\n"


def eventually(find, seconds=180):
    deadline = time.monotonic() + seconds
    while not (found := find()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return found


class Screen:
    def __init__(self, praat, home, display):
        self.praat, self.home, self.plugin = praat, home, home / ".praat-dir/plugin_praatseg"
        plain = {
            name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "WAYLAND"))
        }
        self.environment = {**plain, "HOME": str(home), "DISPLAY": display, "NO_AT_BRIDGE": "1"}

    def output(self, *command):
        done = subprocess.run(list(map(str, command)), env=self.environment, capture_output=True, text=True)
        return done.stdout

    def do(self, *arguments):
        return self.output("xdotool", *arguments)

    def windows(self, title):
        return self.do("search", "--onlyvisible", "--name", title).split()

    def window(self, title):
        return eventually(lambda: self.windows(title))[0]

    def size(self, window):
        values = dict(line.split("=") for line in self.do("getwindowgeometry", "--shell", window).split())
        return int(values["WIDTH"]), int(values["HEIGHT"])

    def click(self, window, x, y):
        """Negative coordinates count from the right and the bottom."""
        width, height = self.size(window)
        self.do("windowraise", window, "mousemove", "--window", window, x % width, y % height, "click", 1)

    def open_form(self, button, title):
        """Clicks a button of the Objects window. A click is lost while Praat still lays out its buttons."""

        def attempt():
            self.click(self.window("Praat Objects"), *button)
            deadline = time.monotonic() + 10
            eventually(lambda: self.windows(title) or time.monotonic() > deadline)
            return self.windows(title)

        return eventually(attempt)[0]

    def press(self, dialog, x=OK_BUTTON[0], y=OK_BUTTON[1]):
        """Clicks a button that closes the dialog: by default, OK."""
        self.click(dialog, x, y)
        eventually(lambda: dialog not in self.windows("."))

    def keys(self, window, *keys):
        self.do("mousemove", "--window", window, 5, 5, "windowfocus", "--sync", window, "key", *keys)

    def fill(self, dialog, x, y, text):
        self.click(dialog, x, y)
        select_all = ("key", "ctrl+Home", "ctrl+shift+End")  # Ctrl+A would zoom an editor out
        self.do("windowfocus", "--sync", dialog, *select_all, "type", "--", text)

    def choose(self, window, menu, *rows):
        """Opens a menu, points at the row in it and in each submenu, and clicks. Row -1 is the last."""
        opened = set(self.windows("^Praat$"))
        self.click(window, *MENUS[menu])
        for row in rows:
            (popup,) = eventually(lambda: set(self.windows("^Praat$")) - opened)
            opened.add(popup)
            y = (row * MENU_ITEM_HEIGHT + MENU_ITEM_HEIGHT // 2) % self.size(popup)[1]
            for x in (30, 60):
                self.do("mousemove", "--window", popup, x, y)
        self.do("click", 1)
        eventually(lambda: popup not in self.windows("."))

    def folder_form(self, command, folder=None):
        """Chooses New > praatseg > `command`, and types the folder."""
        self.choose(self.window("Praat Objects"), "New", -1, list(FOLDER_FIELDS).index(command))
        form = self.window(f"script: {command}")
        if folder:
            self.fill(form, 200, FOLDER_FIELDS[command], str(folder))
        return form

    def align_folder_form(self, folder, notation="IPA", *, table=None, speakers=False, word_list=False):
        form = self.folder_form("Align folder", folder)
        self.pick_notation(form, 135, notation)
        if table:
            self.fill(form, 200, 280, str(table))
        if speakers:
            self.click(form, 278, 381)
        if word_list:
            self.click(form, 278, 413)
        return form

    def pick_notation(self, form, y, notation):
        """Turns the wheel over the menu "Text is"."""
        if notches := [*ALPHABETS, REFINE, *SPELLINGS].index(notation):
            self.do("mousemove", "--window", form, 380, y, "click", "--repeat", notches, "--delay", 10, 5)

    def command(self, script, *arguments):
        return run_script(self.plugin, script, *arguments)

    def fields(self, script, **changed):
        return form_values(self.plugin, script, **changed)

    def info(self):
        return as_read(self.send("result$ = info$ ()"))

    def send(self, *lines):
        """Runs the lines in this Praat, and gives what they put in `result$`."""
        script, result, done = (self.home / name for name in ("sent.praat", "result.txt", "done"))
        done.unlink(missing_ok=True)
        # The IPA letter makes Praat write UTF-16 every time.
        ending = (f'writeFile: {literal(result)}, "ʃ", result$', f'writeFile: {literal(done)}, ""')
        script.write_text("\n".join(['result$ = ""', *lines, *ending, ""]), "utf-8")
        self.output(self.praat, "--send", script)
        eventually(done.exists)
        return result.read_text("utf-16")[1:]

    def objects(self):
        return self.send(
            "before# = selected# ()",
            "select all",
            "for each to numberOfSelected ()",
            "result$ = result$ + selected$ (each) + newline$",
            "endfor",
            "selectObject: before#",
        ).splitlines()

    def saved(self, name):
        path = self.home / "saved.TextGrid"
        self.send(f"selectObject: {literal(name)}", f"Save as binary file: {literal(path)}")
        return path

    def tiers(self, name):
        return tiers(self.saved(name))

    def editor(self, name):
        return Editor(self, name)


class Editor:
    def __init__(self, screen, name):
        self.screen, self.name, self.window = screen, f"TextGrid {name}", screen.window(f"TextGrid {name}$")
        screen.do("windowmove", self.window, 0, 0, "windowsize", "--sync", self.window, *EDITOR_SIZE)

    def state(self):
        """The selected tier, the selection, and the visible times."""
        info = self.screen.send(f"editor: {literal(self.name)}", "result$ = Editor info", "endeditor")
        values = dict(line.split(": ", 1) for line in info.splitlines() if ": " in line)
        keys = ("Selection start", "Selection end", "Window start", "Window end")
        times = [float(values[key].split()[0]) for key in keys]
        return int(values["Selected tier"]), tuple(times[:2]), tuple(times[2:])

    def x(self, seconds):
        (left, right), (start, end) = EDITOR_TIME_AXIS, self.state()[2]
        return round(left + (seconds - start) / (end - start) * (right - left))

    def y(self, tier):
        """The tiers' share of the height grows with their number, and has a title of 20 pixels."""
        query = (f"selectObject: {literal(self.name)}", "result$ = Get number of tiers")
        count = int(self.screen.send(*query).split()[0])
        height = ((EDITOR_BOTTOM - EDITOR_TOP) * count / (2 + 1.8 * count) - 20) / count
        return round(EDITOR_BOTTOM - (count - tier + 0.5) * height)

    def click_interval(self, tier, seconds):
        def clicked():
            self.screen.click(self.window, self.x(seconds), self.y(tier))
            selected, (start, end), _ = self.state()
            return selected == tier and start < seconds < end

        eventually(clicked)

    def retype(self, tier, seconds, label):
        self.click_interval(tier, seconds)
        self.screen.fill(self.window, 300, 50, label)
        eventually(lambda: label in (text for _, _, text in self.tiers()[tier - 1][1]))

    def drag(self, tier, seconds, pixels, *, shift=False):
        x, y = self.x(seconds), self.y(tier)
        self.screen.do("keydown" if shift else "keyup", "shift")
        self.screen.do("windowraise", self.window, "mousemove", "--window", self.window, x, y, "mousedown", 1)
        for step in (pixels // 2, pixels):
            self.screen.do("mousemove", "--window", self.window, x + step, y)
        self.screen.do("mouseup", 1, "keyup", "shift")

    def choose(self, menu, row):
        self.screen.choose(self.window, menu, row)

    def tiers(self):
        return self.screen.tiers(self.name)


class Review:
    """New > praatseg > Review folder, from its form on."""

    def __init__(self, screen, folder=None, *, voice_onsets=False):
        self.screen = screen
        form = screen.folder_form("Review folder", folder)
        if voice_onsets:
            screen.do("mousemove", "--window", form, 380, 200, "click", 5)
        screen.click(form, *OK_BUTTON)  # the form stays until the review ends

    @property
    def buttons(self):
        return self.screen.window("Pause: Review")

    def editor(self):
        assert self.buttons
        (grid,) = (name for name in self.screen.objects() if name.startswith("TextGrid "))
        return self.screen.editor(grid.removeprefix("TextGrid "))

    def press(self, button):
        """Returns when Praat has done what the button asks."""
        self.screen.press(self.buttons, REVIEW_BUTTONS[button])
        eventually(lambda: self.screen.windows("Pause: Review") or not self.screen.windows("script: Review"))


@contextlib.contextmanager
def praat_on_screen(praat, home: Path):
    """With the plugin installed as a user does it, in the home folder given."""
    # Without -noreset, the server starts afresh when xdotool leaves, and drops a Praat that is connecting.
    command = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1400x1000x24",
        "-wr",
        "-noreset",
        "-nolisten",
        "tcp",
    ]
    with contextlib.ExitStack() as started:

        def start(command, **options):
            process = started.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL, **options))
            started.callback(process.terminate)
            return process

        display = start(command, stdout=subprocess.PIPE, text=True).stdout.readline().strip()
        screen = Screen(praat, home, f":{display}")
        screen.output(sys.executable, "-m", "praatseg", "plugin", "install")
        (home / ".praat-dir/prefs5").write_text(PREFERENCES)
        start([praat], env=screen.environment)
        screen.do("windowunmap", screen.window("Praat Picture"))
        eventually((home / ".praat-dir/pid").exists)
        yield screen
