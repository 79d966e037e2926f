"""The plots of a network's report: the ranking, and a station's figures from day to day."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..report import page
from ..report.axes import FONT_PT, tidy
from ..report.quality_section import FIGURE_NAMES, shown_figures
from .ranking import History, StationSummary

PLOTTED_STATIONS = 40
MOST_DATE_TICKS = 5
MOST_DOTTED_DAYS = 100
# A panel spans at least this much, so that a steady station's line looks steady.
LEAST_RANGE = {"main_rate": 2, "epoch_share": 10, "observed_share": 10, "strength_dbhz": 4, "mp1_m": 0.2, "mp2_m": 0.2}


def ranking_plot(stations: Sequence[StationSummary]) -> list[page.Html]:
    tested = [summary for summary in stations if summary.quality.main_tested]
    shown = tested[:PLOTTED_STATIONS]
    if len(shown) < 2 or not shown[0].quality.main_slips:
        return []
    height_in = 0.8 + 0.24 * len(shown)
    drawing = page.new_figure(height_in)
    axes = drawing.add_axes((0.2, 0.6 / height_in, 0.77, 1 - 0.7 / height_in))
    places = range(len(shown))
    axes.barh(places, [summary.quality.main_rate for summary in shown], color=page.BLUE)
    axes.set_yticks(places)
    # The plot's font has Latin letters only; the rank leads to the name in the table.
    names = (summary.station[:18] if summary.station.isascii() else "" for summary in shown)
    axes.set_yticklabels([page.label(f"{rank}. {name}") for rank, name in enumerate(names, 1)])
    axes.set_ylim(len(shown) - 0.4, -0.6)
    axes.set_xlabel("Slips on the main bands, per 10,000 tested satellite-epochs")
    for side in ("top", "right"):
        axes.spines[side].set_visible(False)
    left_out = len(stations) - len(shown)
    caption = f"This plot leaves out the last {left_out:,} of {len(stations):,} stations." if left_out else ""
    return [page.figure(drawing, "A bar for each station's slip rate, the highest first", caption)]


def trend_plot(history: History) -> page.Html:
    drawing = page.new_figure(3.3)
    drawing.subplots_adjust(left=0.05, right=0.975, bottom=0.08, top=0.92, wspace=0.22, hspace=0.55)
    dates = np.array([day.day for day in history.days], "datetime64[D]")
    numbers = (dates - dates[0]).astype(np.int64)
    figures = [shown_figures(day.summary.quality) for day in history.days]
    for axes, (name, title) in zip(drawing.subplots(2, 3).flat, FIGURE_NAMES.items()):
        values = np.array([figure[name] for figure in figures], float)
        marked = np.array([name in day.departures for day in history.days])
        breaks = 1 + np.flatnonzero(np.diff(numbers) > 1)  # a day without a file
        line = np.insert(numbers.astype(float), breaks, np.nan), np.insert(values, breaks, np.nan)
        axes.plot(*line, "o-", color=page.BLUE, lw=1, ms=3 if len(dates) <= MOST_DOTTED_DAYS else 1)
        axes.plot(numbers[marked], values[marked], "o", ms=8, mfc="none", mec=page.RED, mew=1.6)
        tidy(axes, title)
        _date_axis(axes, dates[0], int(numbers[-1]))
        _value_axis(axes, name, values[np.isfinite(values)])
    return page.figure(drawing, f"The figures of {history.summary.station} from day to day")


def _date_axis(axes: Any, first: np.datetime64, last_number: int) -> None:
    ticks = np.arange(0, last_number + 1, last_number // MOST_DATE_TICKS + 1)
    shown = slice(0, 7) if last_number > 365 else slice(5, 10)
    axes.set_xticks(ticks)
    axes.set_xticklabels([str(first + np.timedelta64(int(tick), "D"))[shown] for tick in ticks])
    axes.set_xlim(-0.06 * last_number, 1.06 * last_number)


def _value_axis(axes: Any, name: str, values: np.ndarray) -> None:
    if not len(values):
        axes.set_yticks([])
        axes.text(0.5, 0.45, "not known", transform=axes.transAxes, ha="center", fontsize=FONT_PT)
        return
    low, high = values.min(), values.max()
    if name.endswith("_share"):
        low, high = min(low, 100 - LEAST_RANGE[name]), 100
    elif name == "strength_dbhz":
        low, high = min(low, high - LEAST_RANGE[name]), high
    else:
        low, high = 0, max(high, LEAST_RANGE[name])
    axes.set_ylim(low - 0.12 * (high - low), high + 0.12 * (high - low))
    axes.grid(axis="y", color="#eeeeee")
