"""Drawing the signal around a row of a slips layer, away from the interface's thread."""

from __future__ import annotations

import os
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from qgis.core import QgsMapLayer

from ..algorithms.layers.origins import Origin, origin_of_row, origins_of
from ..algorithms.settings import convbin_program
from ..algorithms.translation import voice_of
from ..core.errors import Cancelled, SlipScanError
from ..core.messages import Message, Voice, speaking
from ..core.report import slip_png
from ..core.report.page import DOTS_PER_INCH
from ..core.report.symbols import symbol_of
from ..core.setup.inputs import Inputs, read_inputs
from .review_rows import Event

Size = tuple[int, int, float]  # the width and height in the interface's pixels, and the screen's pixels to each


class Plotter:
    """Keeps the last file in memory, as reading it takes longer than drawing."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="slipscan-plot")
        self._last: tuple[tuple[Origin, int], Inputs] | None = None
        self._is_closed = False

    def draw(
        self, layer: QgsMapLayer, event: Event, removals: Sequence[Event] = (), size: Size = (720, 600, 1.0)
    ) -> Future[bytes]:
        """A PNG picture to come, or a `SlipScanError`. The spans of `removals` are shaded."""
        return self._thread.submit(self._png, origins_of(layer), event, removals, size, convbin_program(), voice_of())

    def forget(self) -> None:
        self._last = None

    def close(self) -> None:
        self._is_closed = True
        self._thread.shutdown(cancel_futures=True)

    def _png(
        self, origins: list[Origin], event: Event, removals: Sequence[Event], size: Size, convbin: str, voice: Voice
    ) -> bytes:
        origin = origin_of_row(origins, event.station, event.time) if event.time else None
        if origin is None or event.time is None:
            raise SlipScanError(Message("No file of this layer holds the row's station and time."))
        inputs = self._read(origin, convbin)
        with speaking(voice):
            return slip_png(
                inputs.observations,
                event.satellite,
                event.signal,
                event.time,
                inputs.orbits,
                end=event.end,
                width_in=size[0] / DOTS_PER_INCH,
                height_in=size[1] / DOTS_PER_INCH,
                pixel_ratio=size[2],
                symbol=symbol_of(event.kind, event.action, event.test),
                removed=[(row.time, row.end or row.time) for row in removals if row.time],
            )

    def _read(self, origin: Origin, convbin: str) -> Inputs:
        try:
            key = origin, os.stat(origin.path).st_mtime_ns
        except OSError as error:
            raise SlipScanError(Message("the file of these slips has been moved or deleted"), origin.path) from error
        last = self._last
        if last is None or last[0] != key:
            nav = list(filter(os.path.exists, origin.nav))
            inputs = read_inputs(origin.path, nav, convbin=convbin, rtcm_date=origin.day, progress=self._check_open)
            last = self._last = key, inputs
        return last[1]

    def _check_open(self, share: float) -> None:
        if self._is_closed:
            raise Cancelled
