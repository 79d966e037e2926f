"""Getting reports into Processing's Results Viewer, under the names of their runs."""

from __future__ import annotations

import inspect
import time
from typing import Any

from processing.core.ProcessingResults import resultsList

from ..algorithms.delivery.presenting import report_titles


def attach() -> None:
    resultsList.resultAdded.connect(_name_newest)
    timestamp = inspect.signature(resultsList.addResult).parameters.get("timestamp")
    if timestamp is not None and timestamp.default is timestamp.empty:
        resultsList.addResult = _add_result


def detach() -> None:
    resultsList.resultAdded.disconnect(_name_newest)
    if resultsList.addResult is _add_result:
        del resultsList.addResult


def _add_result(icon: Any, name: str, timestamp: Any = None, result: str = "") -> None:
    """QGIS 3.22's batch dialog leaves out the timestamp that its list demands, so a batch with a report never ends."""
    type(resultsList).addResult(resultsList, icon, name, timestamp or time.localtime(), result)


def _name_newest() -> None:
    newest = resultsList.getResults()[-1]
    title = report_titles.pop(newest.filename, None)
    if title:
        # The viewer takes the name for HTML, and a marker name is anyone's text.
        newest.name = title.translate(str.maketrans("<>", "‹›"))
        resultsList.resultAdded.emit()  # the viewer has listed it under its old name
