"""Times whole commands, and prints Markdown tables."""

import contextlib
import os
import platform
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import psutil

from praatseg.batch.workers import THREAD_VARIABLES

PRAATSEG = (sys.executable, "-m", "praatseg")


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def measure(*command: object, one_core: bool = True) -> Cost:
    """The time on the clock, and the peak memory of the main process."""
    environment = {**os.environ, **dict.fromkeys(THREAD_VARIABLES, "1")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    peaks, ended = [0], threading.Event()

    def watch(process: psutil.Process) -> None:
        with contextlib.suppress(psutil.Error, OSError):
            while not ended.wait(0.05):
                peaks.append(_peak_bytes(process))

    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        child = subprocess.Popen(list(map(str, command)), env=environment, stdout=output, stderr=errors)
        process = psutil.Process(child.pid)
        if one_core and hasattr(process, "cpu_affinity"):
            process.cpu_affinity(process.cpu_affinity()[-1:])
        threading.Thread(target=watch, args=(process,)).start()
        code = child.wait()
        seconds = time.perf_counter() - start
        ended.set()
        output.seek(0)
        errors.seek(0)
        if code:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.read().decode(errors='replace')}")
        return Cost(seconds, max(peaks) / 1e6, output.read().decode())


def _peak_bytes(process: psutil.Process) -> int:
    """Linux and Windows keep the true peak. Elsewhere it is sampled."""
    status = Path(f"/proc/{process.pid}/status")
    if status.exists() and (found := re.search(r"VmHWM:\s+(\d+)", status.read_text())):
        return int(found[1]) * 1024
    memory = process.memory_info()
    return int(getattr(memory, "peak_wset", memory.rss))


def print_table(title: str, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n{title}\n")
    for row in (headers, ["---"] * len(headers), *rows):
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def machine() -> str:
    processor = platform.processor()
    with contextlib.suppress(OSError):
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            processor = found[1]
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"
