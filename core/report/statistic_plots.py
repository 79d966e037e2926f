"""Statistics against time with their thresholds, one picture per satellite."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np

from ..detect.findings import Trace
from ..messages import Message, formatted, joined
from ..observations import Observations
from ..options import COMBINED, IONOSPHERE, PHASE_CODE
from . import page, raster
from .axes import FONT_PT, set_title, span_s, tidy, time_axis

SIGNAL_COLOURS = (page.BLUE, page.ORANGE, page.GREEN, page.PURPLE, page.SKY, page.RED, page.GREY)
ROW_HEIGHT_IN = 1.65
ABOVE_IN, BELOW_IN = 0.38, 0.22  # room for a panel's title and signals, and for its times
# More alarms than this on one line get small marks, or they would merge into a band.
MOST_LARGE_MARKS = 50
THRESHOLD_STRENGTH = 0.6
NAME_PT, NAME_GAP_PX = FONT_PT - 2, 10
# A line is thinned to its least and greatest value in each of this many slices of time, about one per pixel.
TIME_SLICES = 900
# A line is broken where this many epochs are missing: no statistic spans so long a gap.
BREAK_INTERVALS = 7
HOW_TO_READ = Message(
    "The grey lines are the thresholds, and a black plus marks a value beyond them. The scale is stretched near zero "
    "and squeezed further out, so that both noise and slips show. Very large values lie on its edge."
)


@dataclass(frozen=True)
class Scale:
    """A y axis that is linear near zero and logarithmic beyond, so that noise and slips both show."""

    title: str
    linear: float
    ticks: tuple[float, ...]  # the first and last are the limits

    def apply(self, axes: Any) -> None:
        tidy(axes, self.title)
        axes.set_yticks(self.height(np.array(self.ticks)))
        axes.set_yticklabels([formatted(tick, ",.10g").replace("-", "\N{MINUS SIGN}") for tick in self.ticks])
        low, high = self.height(np.array([-np.inf, np.inf]))
        axes.set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low))
        axes.grid(axis="y", color="#eeeeee")

    def height(self, values: np.ndarray) -> np.ndarray:
        """Values past the limits lie on them."""
        return np.arcsinh(np.minimum(np.maximum(values, self.ticks[0]), self.ticks[-1]) / self.linear)


SCALES = {
    COMBINED: Scale(Message("Evidence for a slip (higher is surer)"), 3.0, (0, 10, 100, 1000)),
    IONOSPHERE: Scale(Message("Ionosphere residual, cycles"), 0.03, (-10, -1, -0.1, 0, 0.1, 1, 10)),
    PHASE_CODE: Scale(Message("Phase minus code, cycles"), 3.0, (-1000, -100, -10, 0, 10, 100, 1000)),
}


class StatisticPlots:
    """One frame for all the satellites of a file. Drawing it once, not a hundred times, keeps a report quick.

    `rows` lays out the panels, by method. `remark` is added to the titles of each row.
    """

    def __init__(
        self,
        observations: Observations,
        rows: Sequence[Sequence[str]],
        remarks: Sequence[str] = (),
        row_height_in: float = ROW_HEIGHT_IN,
    ) -> None:
        self._observations = observations
        self._panels = []
        drawing: Any = page.new_figure(row_height_in * len(rows))
        below, height = BELOW_IN / row_height_in, 1 - (ABOVE_IN + BELOW_IN) / row_height_in
        for row, methods in enumerate(rows):
            for column, method in enumerate(methods):
                left, bottom = column / len(methods) + 0.05, 1 - (row + 1 - below) / len(rows)
                axes = drawing.add_axes([left, bottom, 1 / len(methods) - 0.07, height / len(rows)])
                SCALES[method].apply(axes)
                set_title(axes, joined([SCALES[method].title, *remarks[row : row + 1]]), pad_pt=14)
                time_axis(axes, observations, 12 // len(methods))
                self._panels.append(_Panel.of(axes, SCALES[method], observations))
        self._raster = raster.Raster(np.asarray(page.drawn(drawing)), SIGNAL_COLOURS)

    def picture(
        self, satellite: str, panels: Sequence[Sequence[Trace]], confirmed: np.ndarray | None = None
    ) -> page.Html:
        """`panels` holds each panel's traces, row by row. An alarm gets a peg where `confirmed`, per epoch, is set."""
        self._raster.clear()
        for panel, traces in zip(self._panels, panels):
            coloured = [pair for pair in zip(traces, cycle(SIGNAL_COLOURS)) if np.isfinite(pair[0].statistic).any()]
            self._paint_lines(panel, coloured)
            self._paint_alarms(panel, coloured, confirmed)
            self._paint_names(panel, coloured)
        description = Message("The statistics of {satellite} against time, with their thresholds", satellite=satellite)
        return page.embedded(self._raster.image(), description)

    def _paint_lines(self, panel: _Panel, coloured: Sequence[tuple[Trace, str]]) -> None:
        """The first signal lies on top, and the thresholds over all."""
        limits = []
        by_epochs: dict[bytes, raster.Strokes] = {}  # the signals of one satellite mostly share theirs
        for trace, colour in reversed(coloured):
            formed = np.isfinite(trace.statistic)
            epochs, threshold = trace.epochs[formed], trace.threshold[formed]
            strokes = by_epochs.get(epochs.tobytes())
            if strokes is None:
                joins = np.diff(self._observations.seconds[epochs]) <= _longest_step_s(self._observations)
                strokes = by_epochs[epochs.tobytes()] = raster.Strokes(panel.columns[epochs], joins)
            self._raster.line(strokes, panel.rows(trace.statistic[formed]), colour)
            if not np.isnan(threshold).any():
                limits += [(strokes, sign * threshold) for sign in ((1, -1) if panel.scale.ticks[0] < 0 else (1,))]
        for strokes, limit in limits:
            self._raster.line(strokes, panel.rows(limit), page.BLACK, THRESHOLD_STRENGTH)

    def _paint_alarms(self, panel: _Panel, coloured: Sequence[tuple[Trace, str]], confirmed: np.ndarray | None) -> None:
        """As plus signs, since a dot in a signal's colour would pass for the map's symbol of a slip."""
        for trace, _ in coloured:
            beyond = abs(trace.statistic) > trace.threshold
            epochs = trace.epochs[beyond]
            if len(epochs):
                shape = raster.PLUS if len(epochs) <= MOST_LARGE_MARKS else raster.SMALL_PLUS
                self._raster.marks(panel.columns[epochs], panel.rows(trace.statistic[beyond]), shape, page.BLACK)
            if confirmed is not None:
                columns = panel.columns[epochs[confirmed[epochs]]]
                self._raster.marks(columns, np.full(len(columns), panel.top + 4), raster.PEG, page.RED)

    def _paint_names(self, panel: _Panel, coloured: Sequence[tuple[Trace, str]]) -> None:
        """As many as fit."""
        names = [(trace.signals or Message("all signals"), colour) for trace, colour in coloured]
        column = panel.left
        for name, colour in names or [(Message("not tested"), page.BLACK)]:
            text = page.label(name)
            if column + raster.text_width(text, NAME_PT) <= panel.right:
                self._raster.text(column, panel.top - 1, text, NAME_PT, colour)
            column += raster.text_width(text, NAME_PT) + NAME_GAP_PX


@dataclass(frozen=True, eq=False)
class _Panel:
    """Where a pair of axes lies in the picture, in pixels from the top left."""

    scale: Scale
    columns: np.ndarray  # per epoch
    zero_row: float
    rows_per_height: float
    left: int
    right: int
    top: int

    @classmethod
    def of(cls, axes: Any, scale: Scale, observations: Observations) -> _Panel:
        (left, zero), (right, one) = axes.transData.transform([(0, 0), (1, 1)])
        height, box = int(axes.figure.bbox.height), axes.bbox
        columns = left + (right - left) * observations.seconds
        return cls(scale, columns, height - zero, zero - one, int(box.x0), int(box.x1), int(height - box.y1))

    def rows(self, values: np.ndarray) -> np.ndarray:
        return self.zero_row + self.rows_per_height * self.scale.height(values.astype(np.float32))


def _longest_step_s(observations: Observations) -> float:
    return max(BREAK_INTERVALS * observations.interval_s, 2 * span_s(observations) / TIME_SLICES)


def thinned(observations: Observations, trace: Trace, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Seconds and values of a line that looks like the whole one, with NaN at its breaks."""
    formed = np.isfinite(trace.statistic)
    seconds, values = observations.seconds[trace.epochs[formed]], values[formed]
    slice_s = span_s(observations) / TIME_SLICES
    starts = np.flatnonzero(np.diff(seconds // slice_s, prepend=-1))
    if len(seconds) > 2 * len(starts):
        extremes = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
        seconds, values = np.repeat(seconds[starts], 2), np.column_stack(extremes).ravel()
    breaks = 1 + np.flatnonzero(np.diff(seconds) > _longest_step_s(observations))
    return np.insert(seconds, breaks, np.nan), np.insert(values, breaks, np.nan)
