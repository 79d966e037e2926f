"""Drawing the signal around a row of a slips layer, away from the interface's thread."""

from __future__ import annotations

import datetime as dt
import os
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from qgis.core import QgsFeature, QgsMapLayer

from ..algorithms.layers.layer import from_attribute
from ..algorithms.layers.origins import Origin, origin_of_row, origins_of
from ..algorithms.settings import convbin_program
from ..algorithms.translation import tr
from ..core.errors import Cancelled, SlipScanError
from ..core.features import SUBSECOND
from ..core.report import slip_png
from ..core.setup.inputs import Inputs, read_inputs
from ..core.table.sheets import END_SUBSECOND

WIDTH_IN = 7.2  # the narrowest at which the headings fit, as a panel has less room than a page


@dataclass(frozen=True)
class Event:
    """A row, as a reviewer may have edited it."""

    station: str
    satellite: str
    signal: str
    kind: str
    time: dt.datetime | None
    end: dt.datetime | None

    @classmethod
    def of(cls, row: QgsFeature) -> Event:
        values = dict(zip(row.fields().names(), map(from_attribute, row.attributes())))
        return cls(
            **{name: values.get(name) or "" for name in ("station", "satellite", "signal", "kind")},
            time=_time(values.get("time"), values.get(SUBSECOND)),
            end=_time(values.get("end"), values.get(END_SUBSECOND)),
        )

    def __str__(self) -> str:
        time = self.time.isoformat(" ", "milliseconds" if self.time.microsecond else "seconds") if self.time else ""
        return "  ".join(filter(None, [self.satellite, self.signal, time, self.kind]))


def _time(value: Any, fraction_s: float | None) -> dt.datetime | None:
    try:
        time = value if isinstance(value, dt.datetime) else dt.datetime.fromisoformat(value)
        return time.replace(microsecond=round(fraction_s * 1e6)) if fraction_s else time
    except (TypeError, ValueError):
        return None


class Plotter:
    """Keeps the last file in memory, as reading it takes longer than drawing."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="slipscan-plot")
        self._last: tuple[tuple[Origin, int], Inputs] | None = None
        self._is_closed = False

    def draw(self, layer: QgsMapLayer, event: Event) -> Future[bytes]:
        """A PNG picture to come, or a `SlipScanError`."""
        return self._thread.submit(self._png, origins_of(layer), event, convbin_program())

    def forget(self) -> None:
        self._last = None

    def close(self) -> None:
        self._is_closed = True
        self._thread.shutdown(cancel_futures=True)

    def _png(self, origins: list[Origin], event: Event, convbin: str) -> bytes:
        origin = origin_of_row(origins, event.station, event.time) if event.time else None
        if origin is None or event.time is None:
            raise SlipScanError(tr("No file of this layer holds the row's station and time."))
        inputs = self._read(origin, convbin)
        signal_at = event.satellite, event.signal, event.time
        return slip_png(inputs.observations, *signal_at, inputs.orbits, end=event.end, width_in=WIDTH_IN)

    def _read(self, origin: Origin, convbin: str) -> Inputs:
        try:
            key = origin, os.stat(origin.path).st_mtime_ns
        except OSError as error:
            raise SlipScanError(tr("the file of these slips has been moved or deleted"), origin.path) from error
        last = self._last
        if last is None or last[0] != key:
            nav = list(filter(os.path.exists, origin.nav))
            inputs = read_inputs(origin.path, nav, convbin=convbin, rtcm_date=origin.day, progress=self._check_open)
            last = self._last = key, inputs
        return last[1]

    def _check_open(self, share: float) -> None:
        if self._is_closed:
            raise Cancelled
