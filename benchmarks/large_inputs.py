"""Tables just under the size limit, and `cut` on an hour of sound: `python benchmarks/large_inputs.py`.

Each runs in a process of its own, which reports its CPU time and its peak memory. Not for Windows.
"""

import random
import resource
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import praatseg
from praatseg.transcripts.finding import TextFinder

WORDS = ("she", "had", "your", "dark", "suit", "in", "ɡɹisi", "wash", "water", "all", "year")
TABLE_ROWS, WORKBOOK_ROWS, HOUR = 950_000, 280_000, 3600


def write_inputs(folder: Path) -> None:
    import numpy as np
    import openpyxl
    import soundfile

    choices = random.Random(0).choices
    rows = (f"s{n % 99}\tclip_{n}.wav\t{' '.join(choices(WORDS, k=8))}\n" for n in range(TABLE_ROWS, 0, -1))
    (folder / "table.tsv").write_text("speaker\tpath\tsentence\n" + "".join(rows), encoding="utf-8")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for n in range(WORKBOOK_ROWS, 0, -1):
        sheet.append([f"clip_{n}", " ".join(choices(WORDS, k=12))])
    book.save(folder / "table.xlsx")
    noise = np.random.default_rng(0).integers(-3000, 3000, 16_000 * HOUR, dtype=np.int16)
    soundfile.write(folder / "hour.flac", noise, 16_000)
    words = tuple(praatseg.Interval(n * 0.4, (n + 1) * 0.4, "word") for n in range(9000))
    grid = praatseg.TextGrid(0, HOUR, (praatseg.IntervalTier("words", 0, HOUR, words),))
    praatseg.write_labels(grid, folder / "hour.TextGrid")


def find_last_row(table: Path) -> None:
    sound = Path("clip_1.wav")
    assert TextFinder([sound], table, spelling=True, encoding=None).utterances(sound)


def cut_words(sound: Path) -> None:
    assert len(praatseg.cut(sound, tier="words", margin=0.05, output=sound.with_name("clips")).clips) == 9000


def cost(work: Callable[[Path], None], path: Path) -> str:
    warnings.simplefilter("ignore", praatseg.PraatsegWarning)
    began = time.process_time()
    work(path)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    return f"{path.name} ({path.stat().st_size >> 20} MB): {time.process_time() - began:.1f} s, {peak} MB"


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as scratch,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        pool.submit(write_inputs, Path(scratch)).result()
        for work, name in (
            (find_last_row, "table.tsv"),
            (find_last_row, "table.xlsx"),
            (cut_words, "hour.flac"),
        ):
            print(pool.submit(cost, work, Path(scratch, name)).result())


if __name__ == "__main__":
    main()
