"""Runs many independent jobs here, on this machine's cores, or on a Dask cluster."""

from __future__ import annotations

import contextlib
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from praatseg.core.messages import install_command, warn
from praatseg.errors import PraatsegError, UsageError

Job = TypeVar("Job")
Result = TypeVar("Result")
Work = Callable[[Job], Result]
THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_WINDOWS_MAX_WORKERS = 61
_CONNECT_SECONDS = 10


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextlib.contextmanager
def one_thread_each() -> Iterator[None]:
    """Limit BLAS to one thread, here if NumPy is not yet imported, and in new processes: arrays are small."""
    unset = [name for name in THREAD_VARIABLES if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            os.environ.pop(name, None)


def in_processes(
    work: Work[Job, Result],
    groups: Sequence[Sequence[Job]],
    workers: int,
    crashed: Callable[[Job], Result],
) -> Iterator[Result]:
    """Results as they finish. A job that kills its process gives `crashed(job)`, and the others go on.

    A dead process breaks the whole pool, so the jobs under way are then run one by one to find the cause.
    """
    waiting = list(reversed(groups))
    while waiting:
        suspects: list[Job] = []
        yield from _run_pool(work, waiting, workers, suspects)
        alone: list[Sequence[Job]] = [[job] for job in reversed(suspects)]
        while alone:
            fatal: list[Job] = []
            yield from _run_pool(work, alone, 1, fatal)
            yield from map(crashed, fatal)


def _run_pool(
    work: Work[Job, Result], waiting: list[Sequence[Job]], workers: int, lost: list[Job]
) -> Iterator[Result]:
    """Take groups off the end of `waiting` until a process dies, and put those under way in `lost`."""
    import multiprocessing
    from concurrent import futures

    if os.name == "nt":
        workers = min(workers, _WINDOWS_MAX_WORKERS)
    context = multiprocessing.get_context("spawn")
    stop, stopper = context.Pipe(duplex=False)
    running: dict[futures.Future[list[Result]], Sequence[Job]] = {}
    with (
        one_thread_each(),
        stop,
        stopper,
        futures.ProcessPoolExecutor(workers, context, _init_worker, (stop,)) as pool,
    ):
        try:
            while running or (waiting and not lost):
                while waiting and not lost and len(running) < 2 * workers - 1:
                    group = waiting.pop()
                    try:
                        running[pool.submit(_run_group, work, group)] = group
                    except futures.BrokenExecutor:
                        lost.extend(group)
                for future in futures.wait(running, return_when=futures.FIRST_COMPLETED).done:
                    group = running.pop(future)
                    try:
                        yield from future.result()
                    except futures.BrokenExecutor:
                        lost.extend(group)
        except BaseException:
            stopper.close()
            raise


def _init_worker(stop: object) -> None:
    """A worker leaves Ctrl-C to its parent, and ends when the parent closes `stop` or is killed."""
    from multiprocessing.connection import wait

    def end_with_parent() -> None:
        with contextlib.suppress(OSError):
            wait([stop])  # type: ignore[list-item]
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


def _run_group(work: Work[Job, Result], group: Sequence[Job]) -> list[Result]:
    return [work(job) for job in group]


_WORKER_LOCK = threading.Lock()


def _run_group_locked(work: Work[Job, Result], group: Sequence[Job]) -> list[Result]:
    """A Dask worker may have threads, but Praat's code allows only one."""
    from threadpoolctl import threadpool_limits

    with _WORKER_LOCK, threadpool_limits(1):
        return _run_group(work, group)


def on_cluster(
    work: Work[Job, Result],
    groups: Sequence[Sequence[Job]],
    scheduler: str,
    crashed: Callable[[Job], Result],
) -> Iterator[Result]:
    """As `in_processes`, on the workers of a Dask scheduler, which gives a lost worker's jobs to another."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError as error:
        command = install_command("dask[distributed]")
        raise UsageError(f"`scheduler=` needs Dask. Install it with: {command}") from error
    from concurrent.futures import CancelledError

    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise PraatsegError(
            f"{scheduler}: no Dask scheduler answers there. Start one with 'dask scheduler'."
        ) from error
    with client:
        if not client.nthreads():
            warn(f"Waiting for a worker. Start one with: dask worker {scheduler} --nthreads 1")
        running = {
            client.submit(_run_group_locked, work, tuple(group), pure=False): group for group in groups
        }
        finished = as_completed(running, loop=client.loop)
        for future in finished:
            group = running.pop(future)
            try:
                results = future.result()
            except KilledWorker:
                results = [crashed(group[0])] if len(group) == 1 else []
                for job in group if len(group) > 1 else ():
                    retry = client.submit(_run_group_locked, work, (job,), pure=False)
                    running[retry] = (job,)
                    finished.add(retry)
            except (CancelledError, OSError) as error:
                raise PraatsegError(
                    f"{scheduler}: the cluster was lost. Run the command again to finish the rest."
                ) from error
            yield from results
