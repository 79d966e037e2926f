"""Running the engine on a Python thread, while QGIS is still called from the thread that Processing chose.

On macOS a thread of Processing has a stack of 512 KiB, which OpenBLAS can overflow. Python gives its own threads more.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from functools import partial
from queue import SimpleQueue
from typing import Any, TypeVar

from ..core.errors import Cancelled

Result = TypeVar("Result")


class EngineThread:
    """Made on Processing's thread, which then waits in `run` and serves the engine's calls."""

    def __init__(self) -> None:
        self._home = threading.get_ident()
        self._requests: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()

    def run(self, work: Callable[[], Result]) -> Result:
        with ThreadPoolExecutor(1, thread_name_prefix="slipscan-engine") as pool:
            outcome = pool.submit(copy_context().run, work)  # with the caller's voice and held-back outputs
            outcome.add_done_callback(lambda _: self._requests.put(None))
            try:
                for call, answer in iter(self._requests.get, None):
                    _serve(call, answer)
            except KeyboardInterrupt:  # of a script: the engine stops at its next report of progress
                if not outcome.done():
                    for _, answer in iter(self._requests.get, None):
                        answer.set_exception(Cancelled())
                raise
        return outcome.result()

    def in_qgis(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Call `function` on Processing's thread, and wait for it."""
        if threading.get_ident() == self._home:
            return function(*arguments)
        answer: Future[Result] = Future()
        self._requests.put((partial(function, *arguments), answer))
        return answer.result()


def _serve(call: Callable[[], Any], answer: Future[Any]) -> None:
    try:
        answer.set_result(call())
    except BaseException as error:  # raised again in the engine, which asked for the call
        answer.set_exception(error)


class Relayed:
    """Stands for a QGIS object, whose methods it calls on Processing's thread."""

    def __init__(self, target: Any, thread: EngineThread) -> None:
        self._target, self._thread = target, thread

    def __getattr__(self, name: str) -> Callable[..., Any]:
        return partial(self._thread.in_qgis, getattr(self._target, name))
