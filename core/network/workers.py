"""Executors for the command line: processes on this machine, or a Dask cluster. Never used inside QGIS."""

from __future__ import annotations

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, Callable

from ..errors import Cancelled, SlipScanError
from ..messages import Message

# Results are taken in order, so a worker needs some files in hand while a slow one holds up the line.
FILES_PER_WORKER = 4
MOST_WINDOWS_WORKERS = 61  # Windows waits on at most 63 handles at once, and the pool needs two itself
CONNECT_TIMEOUT_S = 10
GRACE_S = 3.0  # far longer than the time between two progress reports

_ending = threading.Event()
_stop_events: list[Any] = [_ending]  # a local worker adds the one by which the main process calls off the work


def stop_if_asked(share: float) -> None:
    """The progress callback of a worker."""
    if any(event.is_set() for event in _stop_events):
        raise Cancelled()


@contextmanager
def local_workers(count: int) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many files to keep in flight. At the end no process and no partial file is left."""
    if sys.platform == "win32":
        count = min(count, MOST_WINDOWS_WORKERS)
    context = multiprocessing.get_context("spawn")  # the one way that works alike on every system
    stop = context.Event()
    with _Pool(count, context, _start_worker, (stop,)) as pool:
        try:
            yield pool, FILES_PER_WORKER * count
        finally:
            stop.set()


@contextmanager
def dask_workers(address: str) -> Iterator[tuple[Executor, int]]:
    """As `local_workers`. The workers need SlipScan, and the files under the same paths."""
    try:
        from distributed import Client
    except ImportError as error:
        raise SlipScanError(
            Message("a cluster needs Dask: install it with 'python -m pip install distributed'")
        ) from error
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its failures reach the user as one line
    try:
        client = Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SlipScanError(
            Message("cannot reach the Dask scheduler at {address}: {error}", address=address, error=str(error))
        ) from error
    with client:
        threads = sum(client.nthreads().values())
        # A cluster that scales with its load may have no workers yet.
        yield client.get_executor(pure=False), FILES_PER_WORKER * max(threads, 8)


class _Pool(ProcessPoolExecutor):
    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        with _interrupts_held():
            return super().submit(function, *arguments, **keywords)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker started in this block inherits the hold, so Ctrl-C cannot reach it even while it starts."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(stop: Any) -> None:
    _stop_events.append(stop)
    # Ctrl-C and a closed terminal reach the main process too, which then sets `stop`.
    for name in ("SIGINT", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _end_soon)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_soon(*signal_and_frame: Any) -> None:
    """Drop the file in hand, and leave the pool time for an orderly end: a sudden death would break it."""
    _ending.set()
    timer = threading.Timer(GRACE_S, os._exit, [1])
    timer.daemon = True
    timer.start()


def _end_with_parent() -> None:
    """A killed main process would otherwise leave its workers waiting for good."""
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        _end_soon()
