"""How long a user waits for help, and for a click in Praat, beside Python's own imports."""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from benchmarks.measuring import PRAATSEG, machine, measure, print_table
from praatseg import demo_files
from praatseg.plugin.request import quoted

REPEATS = 9


def main() -> None:
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        commands: dict[str, tuple[object, ...]] = {
            "`praatseg --help`": (*PRAATSEG, "--help"),
            "`import scipy.signal`": (sys.executable, "-c", "import scipy.signal"),
        }
        if praat := shutil.which("praat"):
            measure(*PRAATSEG, "plugin", "install", "--praat-dir", scratch)
            script = Path(scratch, "click.praat")
            script.write_text(
                f"Read from file: {quoted(str(demo_files()[0]))}\n"
                'runScript: "plugin_praatseg/segment.praat", "brnn", 0.5, "whole", ""\n'
                'assert numberOfSelected ("TextGrid") = 1\n',
                "utf-8",
            )
            click = "Starting Praat and segmenting a 3 s Sound with `brnn`"
            commands[click] = (praat, f"--pref-dir={scratch}", "--run", script)
            commands["`import scipy.signal, parselmouth`"] = (
                sys.executable,
                "-c",
                "import scipy.signal, parselmouth",
            )
        rounds = [
            [measure(*each, one_core=False).seconds for each in commands.values()] for _ in range(REPEATS)
        ]
    medians = [f"{statistics.median(runs):.2f}" for runs in zip(*rounds, strict=True)]
    print_table(f"Median of {REPEATS}", ["Command", "Seconds"], zip(commands, medians, strict=True))


if __name__ == "__main__":
    main()
