"""Values that a dialog fills in for the user."""

from __future__ import annotations

import itertools
import os
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessing, QgsProcessingContext

from ..titles import cleaned_stem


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


def existing_files(value: Any) -> list[str]:
    """Those that a field names, which may be half typed."""
    return [path for path in (value if isinstance(value, list) else [value]) if _is_file(path)]


def _is_file(path: Any) -> bool:
    return isinstance(path, str) and os.path.isfile(path)


def free_cleaned_name(source: str) -> str:
    """A name beside `source` that no file has yet."""
    folder, stem = Path(source).parent, cleaned_stem(source)
    if not os.access(folder, os.W_OK):
        return str(QgsProcessing.TEMPORARY_OUTPUT)
    names = (folder / f"{stem}{f'-{number}' if number > 1 else ''}.obs" for number in itertools.count(1))
    return str(next(path for path in names if not os.path.lexists(path)))
