"""The warnings of one read."""

from __future__ import annotations

import threading
from collections import Counter

from ..errors import PathLike, SlipScanError, located
from ..files.limits import MAX_DAMAGED_RECORDS
from ..messages import Message

LISTED = 5  # of one cause, so that a badly damaged file does not bury the result


class Notes:
    def __init__(self, path: PathLike | None) -> None:
        self._path = path
        self._counts: Counter[str] = Counter()
        self._listed: list[tuple[int | None, str]] = []
        self._damaged = 0
        self._lock = threading.Lock()  # the scanner and the collector run side by side

    def add(self, cause: str, line: int | None = None) -> None:
        with self._lock:
            self._counts[cause] += 1
            if self._counts[cause] <= LISTED:
                self._listed.append((line, cause))

    def once(self, cause: str, line: int | None = None) -> None:
        if cause not in self._counts:
            self.add(cause, line)

    def damage(self, cause: str, line: int) -> None:
        self.add(cause, line)
        with self._lock:
            self._damaged += 1
        if self._damaged > MAX_DAMAGED_RECORDS:
            first_line, first_cause = self.first() or (line, cause)
            cause = Message(
                "more damaged records than the limit of {count:,}; the first: {cause}",
                count=MAX_DAMAGED_RECORDS,
                cause=first_cause,
            )
            raise SlipScanError(cause, line=first_line)

    def first(self) -> tuple[int, str] | None:
        """The line and cause of the earliest warning that has a line."""
        return min(((line, cause) for line, cause in self._listed if line), default=None)

    def warnings(self) -> list[str]:
        listed = sorted(self._listed, key=lambda note: note[0] or 0)
        more = [
            Message("{count:,} more {count:time|times}: {cause}", count=count - LISTED, cause=cause)
            for cause, count in sorted(self._counts.items())
            if count > LISTED
        ]
        return [located(cause, self._path, line) for line, cause in listed] + [located(m, self._path) for m in more]
