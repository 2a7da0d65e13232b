"""Where samples are solved: on this computer's cores, or on a Dask scheduler that the user names."""

import functools
import logging
import multiprocessing
import os
import pickle
import pkgutil
import signal
import threading
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

from wla_model.analysis.uncertainty.solving import Sample, Task
from wla_model.hydraulics.arrays import Floats
from wla_model.project.problems import InputError
from wla_model.version import __version__

Batch = list[Sample | str]

MAX_WORKERS = 61  # Windows allows no more
CONNECT_S = 5.0

_START_S = 1.5  # what a new process takes to import the model
_BEAT_S = 0.1


def workers_for(seconds: float) -> int:
    """The processes that are worth starting for work of this length on one core. 1 means none."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(min(cores, MAX_WORKERS, int(seconds / _START_S)), 1)


@functools.lru_cache(maxsize=1)
def _unpacked(packed: bytes) -> Task:
    return pickle.loads(packed)


def _solve(version: str, packed: bytes, draws: Floats) -> Batch:
    """In a worker, which may have joined after the versions were compared."""
    if version != __version__:
        raise RuntimeError(f"a worker has River WLA {__version__}, not {version}")
    return _unpacked(packed).solve(draws)


def batches(
    executor: Executor, workers: int, task: Task, parts: Iterator[Floats]
) -> Generator[Batch, None, None]:
    """The samples of each part, in order, and empty batches while it waits. Only a few are under way at once."""
    packed = pickle.dumps(task)
    waiting: deque[Future[Batch]] = deque()
    try:
        while True:
            while len(waiting) < 4 * workers and (draws := next(parts, None)) is not None:
                waiting.append(executor.submit(_solve, __version__, packed, draws))
            if not waiting:
                return
            wait([waiting[0]], _BEAT_S)
            yield waiting.popleft().result() if waiting[0].done() else []
    finally:
        for future in waiting:
            future.cancel()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which then ends its workers
    threading.Thread(target=_end_with_parent, daemon=True).start()


@contextmanager
def local_pool(workers: int) -> Iterator[Executor]:
    """Processes of this computer, which have all ended when the block is left."""
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _prepare_worker)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _connected(address: str) -> Any:
    if not address.strip():  # Dask would start a cluster, or take one from its own settings
        raise InputError("Give the Dask scheduler's address, as tcp://HOST:PORT.")
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A Dask scheduler needs the optional extra 'cluster', which is not installed. "
            "Install river-wla[cluster], or run on this computer."
        ) from None
    try:
        return Client(address.strip(), timeout=CONNECT_S, set_as_default=False)
    except OSError:
        raise InputError(f"The Dask scheduler at '{address}' does not answer.") from None
    except (ValueError, TypeError, RuntimeError):
        raise InputError(f"'{address}' is not a scheduler's address, such as tcp://HOST:PORT.") from None


def _threads(client: Any, address: str) -> int:
    """How many samples the cluster solves at once. Raises `InputError` if it cannot solve ours."""
    # A function of the standard library, since a worker may have none of ours.
    versions = client.run(pkgutil.resolve_name, "wla_model.version:__version__", on_error="return")
    if not versions:
        raise InputError(f"The Dask scheduler at '{address}' has no workers.")
    for worker, version in versions.items():
        if version != __version__:
            has = f"River WLA {version}" if isinstance(version, str) else "no River WLA"
            raise InputError(f"The worker {worker} has {has}. Install version {__version__} on every worker.")
    return max(sum(client.nthreads().values()), 1)


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """A scheduler's executor, and its number of threads. The scheduler gives a lost worker's share to others."""
    client = _connected(address)
    try:
        yield client.get_executor(pure=False), _threads(client, address)
    except InputError:
        raise
    except (CancelledError, OSError):
        raise InputError(f"The connection to the Dask scheduler at '{address}' was lost.") from None
    except Exception as failure:
        raise InputError(f"The cluster at '{address}' could not do the work: {failure!s:.300}") from failure
    finally:
        from distributed.utils import silence_logging_cmgr

        with silence_logging_cmgr(logging.CRITICAL):  # it logs a traceback if the scheduler has gone
            client.close(timeout=CONNECT_S)
