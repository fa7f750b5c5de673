"""Open and Stop dashboard. Praat must not wait for the server, and has no Ctrl+C to stop it.

A keeper process, detached from Praat, runs `praatseg dashboard` for as long as a lease file exists. It
touches the file to show that it lives. So no process number is stored, to be mistaken after a restart.
"""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from praatseg.core.files import scratch_folder
from praatseg.errors import PraatsegError
from praatseg.plugin.request import Request

LEASE = "dashboard.lease"
_PYTHON = (sys.executable, "-E", "-P", "-m")
_HEARTBEAT_SECONDS = 0.25
_LEASE_SECONDS = 10
_START_TIMEOUT_SECONDS = 60


def open_dashboard(job: Request) -> Iterator[str]:
    lease = job.work_folder / LEASE
    address = _address(lease) or _start(lease)
    open_in_browser(address)
    yield f"The praatseg dashboard runs at {address}"
    yield "It goes on after Praat closes. To end it, choose New > praatseg > Stop dashboard."


def open_in_browser(address: str) -> None:
    _detached("webbrowser", "-t", address)


def stop_dashboard(job: Request) -> Iterator[str]:
    lease = job.work_folder / LEASE
    running = _address(lease)
    lease.unlink(missing_ok=True)
    yield "The praatseg dashboard is stopped." if running else "No dashboard from Praat is running."


def _address(lease: Path) -> str:
    """Where a living keeper's dashboard listens; blank if there is none yet."""
    with contextlib.suppress(OSError):
        if time.time() - lease.stat().st_mtime < _LEASE_SECONDS:
            return lease.read_text("utf-8").partition("\n")[2]
    return ""


def _start(lease: Path) -> str:
    # A keeper that was only asleep sees that the lease is no longer its own.
    token = os.urandom(8).hex()
    lease.write_text(token, "utf-8")
    keeper = _detached(__name__, str(lease), token)
    deadline = time.monotonic() + _START_TIMEOUT_SECONDS
    while keeper.poll() is None and time.monotonic() < deadline:
        if address := _address(lease):
            return address
        time.sleep(0.05)
    lease.unlink(missing_ok=True)
    raise PraatsegError("The dashboard did not start. To see why, run in a terminal: praatseg dashboard")


def _start_process(arguments: tuple[str, ...], **options: Any) -> subprocess.Popen[bytes]:
    if sys.platform == "win32":
        options["creationflags"] = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    # Not in the plugin's folder, which Windows could then not remove.
    return subprocess.Popen(
        [*_PYTHON, *arguments],
        stdin=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=Path.home(),
        **options,
    )


def _detached(*arguments: str) -> subprocess.Popen[bytes]:
    return _start_process(arguments, stdout=subprocess.DEVNULL, start_new_session=True)


def _publish_address(server: subprocess.Popen[bytes], lease: Path, token: str) -> None:
    assert server.stdout
    # Reading on to the end keeps the pipe from filling.
    for line in server.stdout:
        if line.startswith(b"http://"):
            with contextlib.suppress(OSError), lease.open("r+b") as stream:
                if stream.read() == token.encode():
                    stream.write(b"\n" + line.strip())


def _renew(lease: Path, token: str) -> bool:
    try:
        if not lease.read_text("utf-8").startswith(token):
            return False
        os.utime(lease)
    except OSError:
        return False
    return True


def keep(lease: Path, token: str) -> None:
    """Run the server until it ends or the lease is withdrawn."""
    # On Windows a terminated server cannot clean up, so its temporary files go where the keeper can.
    with scratch_folder() as temporary:
        environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(temporary))
        command = ("praatseg", "dashboard", "--no-browser")
        server = _start_process(command, stdout=subprocess.PIPE, env=environment)
        threading.Thread(target=_publish_address, args=(server, lease, token), daemon=True).start()
        try:
            while server.poll() is None and _renew(lease, token):
                time.sleep(_HEARTBEAT_SECONDS)
        finally:
            server.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                server.wait(_LEASE_SECONDS)
            server.kill()
            server.wait()
            if _renew(lease, token):
                lease.unlink()


if __name__ == "__main__":
    keep(Path(sys.argv[1]), sys.argv[2])
