"""Values that a dialog fills in for the user."""

from __future__ import annotations

import itertools
import os
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessing, QgsProcessingContext
from qgis.PyQt.QtCore import QObject, QTimer

from ...core.orbits import nav_beside
from ..titles import cleaned_stem

POLL_MS = 50


class Suggestion:
    """Fills a field, but never over what the user has put there."""

    def __init__(self, wrapper: Any) -> None:
        self._wrapper = wrapper
        self._blank = self._offered = wrapper.parameterValue()

    def offer(self, value: Any) -> None:
        """None takes an earlier offer back."""
        present = self._wrapper.parameterValue()
        if present in (self._blank, self._offered) or not present:
            self._wrapper.setParameterValue(value or self._blank, QgsProcessingContext())
            self._offered = self._wrapper.parameterValue()


class NavigationSearch:
    """Looks for orbits beside observation files: once for each, and on a thread, as that can take seconds."""

    def __init__(self, owner: QObject, on_found: Callable[[list[str]], None]) -> None:
        self._on_found = on_found
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="slipscan-search")
        self._searches: dict[str, Future[list[Path]]] = {}
        self._awaited: list[Future[list[Path]]] | None = None
        self._timer = QTimer(owner, interval=POLL_MS, timeout=self._finish_if_done)

    def start(self, observations: list[str]) -> None:
        for path in observations:
            if path not in self._searches:
                self._searches[path] = self._thread.submit(nav_beside, path)
        self._awaited = [self._searches[path] for path in observations]
        self._timer.start()

    def finish(self) -> None:
        """Waits for the search, if one is under way."""
        awaited, self._awaited = self._awaited, None
        self._timer.stop()
        if awaited is not None:
            self._on_found(list(dict.fromkeys(str(nav) for search in awaited for nav in search.result())))

    def _finish_if_done(self) -> None:
        if all(search.done() for search in self._awaited or ()):
            self.finish()


def existing_files(value: Any) -> list[str]:
    """Those that a field names, which may be half typed."""
    return [path for path in (value if isinstance(value, list) else [value]) if _is_file(path)]


def _is_file(path: Any) -> bool:
    return isinstance(path, str) and os.path.isfile(path)


def free_cleaned_name(source: str) -> str:
    return _free_name(Path(source).parent, cleaned_stem(source), ".obs")


def free_results_name(source: str | None) -> str | None:
    """A folder beside a file or folder. None for a half-typed name, or a whole drive."""
    if not source or not os.path.exists(source) or not Path(source).stem:
        return None
    return _free_name(Path(source).parent, f"{Path(source).stem}-results", "")


def _free_name(folder: Path, stem: str, suffix: str) -> str:
    if not os.access(folder, os.W_OK):
        return str(QgsProcessing.TEMPORARY_OUTPUT)
    names = (folder / f"{stem}{f'-{number}' if number > 1 else ''}{suffix}" for number in itertools.count(1))
    return str(next(path for path in names if not os.path.lexists(path)))
