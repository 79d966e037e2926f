"""A second thread for the later half of the work on a stream of blocks. numpy and files release Python's lock."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, Callable


@contextmanager
def side_thread(work: Callable[..., object]) -> Iterator[Callable[..., None]]:
    """Gives a function that hands its arguments to `work`, once that is done with the ones before.

    An error of `work` goes before one of the block, since it lies earlier in the stream.
    """
    running: list[Future[object]] = []

    def hand_over(*arguments: Any) -> None:
        while running:
            running.pop().result()
        running.append(pool.submit(work, *arguments))

    with ThreadPoolExecutor(1) as pool:
        try:
            yield hand_over
        except Exception:
            for future in running:
                future.result()
            raise
        for future in running:
            future.result()
