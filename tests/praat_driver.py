"""Runs scripts in real Praat, with the plugin installed in a preferences folder of its own."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

import parselmouth
from parselmouth.praat import call

#: Whatever a shell, cmd.exe, printf or a Praat script could take for more than text.
AWKWARD = "é ʃ 'a$' \"b\" %s %PATH% & $(c)"
#: The longest line that the plugin writes in the Info window.
INFO_WIDTH = 76


def as_read(info):
    """The Info window's text with its wrapped lines joined again, which is exact unless a path was split."""
    return info.replace("\n    ", " ")


def run_script(plugin, script, *arguments):
    return "runScript: " + ", ".join(map(literal, (plugin / f"{script}.praat", *arguments)))


def form_lines(plugin, name):
    """The lines of a script, or of its form alone if it has one, with the parts that it includes."""
    content = (plugin / name).read_bytes()
    text = content.decode("utf-8" if content.isascii() else "utf-16")
    for line in re.sub(r"(?ms)\A.*?^form .*?$|^endform.*", "", text).splitlines():
        yield from form_lines(plugin, line.split()[1]) if line.startswith("include ") else [line.strip()]


def form_values(plugin, script, **changed):
    """A script's arguments as its form first shows them, but for those `changed`, by variable name."""
    values, options = {}, []
    for line in form_lines(plugin, f"{script}.praat"):
        kind, label, default, *_ = *line.split(" ", 2), "", ""
        if kind == "option":
            options.append(line.removeprefix("option "))
        elif kind not in ("", "#", "comment"):
            is_number = kind in ("boolean", "real", "positive", "integer")
            value = float(default) if is_number else default
            if kind == "optionmenu":
                value = (options := [], int(default) - 1)
            values[label.partition("_(")[0].lower()] = value
    assert changed.keys() <= values.keys()
    return [one[0][one[1]] if isinstance(one, tuple) else one for one in (values | changed).values()]


def literal(value):
    return '"' + str(value).replace('"', '""') + '"' if isinstance(value, str | Path) else repr(value)


def tiers(path):
    """Each interval tier as (name, [(start, end, label), ...]), as Praat's own reader sees it."""
    grid = parselmouth.read(str(path))
    queries = ("Get start time of interval", "Get end time of interval", "Get label of interval")
    return [
        (
            call(grid, "Get tier name", tier),
            [
                tuple(call(grid, query, tier, interval) for query in queries)
                for interval in range(1, call(grid, "Get number of intervals", tier) + 1)
            ],
        )
        for tier in range(1, call(grid, "Get number of tiers") + 1)
        if call(grid, "Is interval tier", tier)
    ]


def points(path):
    """Each point tier as {name: [(time, mark), ...]}, as Praat's own reader sees it."""
    grid = parselmouth.read(str(path))
    return {
        call(grid, "Get tier name", tier): [
            (call(grid, "Get time of point", tier, point), call(grid, "Get label of point", tier, point))
            for point in range(1, call(grid, "Get number of points", tier) + 1)
        ]
        for tier in range(1, call(grid, "Get number of tiers") + 1)
        if not call(grid, "Is interval tier", tier)
    }


def boundaries(intervals):
    return [start for start, _, _ in intervals[1:]]


@dataclass
class Praat:
    program: str
    preferences: Path
    folder: Path

    @property
    def plugin(self):
        return self.preferences / "plugin_praatseg"

    def command(self, script, *arguments):
        return run_script(self.plugin, script, *arguments)

    def fields(self, script, **changed):
        return form_values(self.plugin, script, **changed)

    def attempt(self, *lines):
        script = self.folder / "test.praat"
        script.write_text("\n".join(lines) + "\n", "utf-8")
        command = [self.program, f"--pref-dir={self.preferences}", "--utf8", "--run", script]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", timeout=300)
        assert not self.temporary_files()
        return done

    def run(self, *lines):
        """What the script wrote to the Info window."""
        done = self.attempt(*lines)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def error(self, *lines):
        done = self.attempt(*lines)
        assert done.returncode != 0, done.stdout
        assert "Traceback" not in done.stderr
        return done.stderr.partition("Error: praatseg: ")[2]

    def grid(self, *lines):
        """The interval tiers of the TextGrid that is selected at the end."""
        return tiers(self.saved_grid(*lines))

    def saved_grid(self, *lines):
        saved = self.folder / "result.TextGrid"
        self.run(*lines, 'selectObject: selected ("TextGrid")', f"Save as binary file: {literal(saved)}")
        return saved

    def temporary_files(self):
        return list((self.plugin / "work").glob("[0-9]*"))
