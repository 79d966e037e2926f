"""The plots of a network's report: slip rates, the days that each station has, and its figures from day to day."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..messages import Message, joined
from ..quality.figures import FULL_EPOCH_SHARE, POOR_EPOCH_SHARE
from ..quality.judging import completeness_tone
from ..report import lettering, page
from ..report.axes import FONT_PT, legend_columns, tidy
from ..report.quality_section import FIGURE_NAMES, shown_figures
from ..verdicts import TONES
from .ranking import History, StationSummary

PLOTTED_STATIONS = 40
MOST_DATE_TICKS = 5
MOST_DOTTED_DAYS = 100
NAMES_SHARE, STATION_ROW_IN = 0.2, 0.24  # of the width, for the stations' names; and the height of a row
DAY_COLOURS = ("#b5dcf3", page.ORANGE, page.RED, "#22303a")  # by tone, and then for a day without data
# A panel spans at least this much, so that a steady station's line looks steady.
LEAST_RANGE = {"main_rate": 2, "epoch_share": 10, "observed_share": 10, "strength_dbhz": 4, "mp1_m": 0.2, "mp2_m": 0.2}


def ranking_plot(stations: Sequence[StationSummary]) -> list[page.Html]:
    tested = [(rank, summary) for rank, summary in enumerate(stations, 1) if summary.quality.main_tested]
    shown = dict(sorted(tested, key=lambda entry: -(entry[1].quality.main_rate or 0))[:PLOTTED_STATIONS])
    if len(shown) < 2 or not any(summary.quality.main_slips for summary in shown.values()):
        return []
    height_in = 0.8 + STATION_ROW_IN * len(shown)
    drawing = page.new_figure(height_in)
    axes = drawing.add_axes((NAMES_SHARE, 0.6 / height_in, 0.77, 1 - 0.7 / height_in))
    axes.barh(range(len(shown)), [summary.quality.main_rate for summary in shown.values()], color=page.BLUE)
    tidy(axes)
    _name_rows(axes, shown)
    axes.set_xlabel(page.label(Message("Slips on the main bands, per 10,000 tested satellite-epochs")), size=FONT_PT)
    return [page.figure(drawing, Message("A bar for each station's slip rate"), _left_out(len(stations) - len(shown)))]


def completeness_plot(histories: Sequence[History]) -> list[page.Html]:
    """A row for each station and a column for each day."""
    from matplotlib.colors import to_rgb
    from matplotlib.patches import Patch

    shown = histories[:PLOTTED_STATIONS]
    dates = sorted({day.day for history in shown for day in history.calendar if day.summary.completeness is not None})
    if not dates or len(dates) * len(shown) < 2:
        return []
    columns = {date: column for column, date in enumerate(dates)}
    kinds = np.full((len(shown), len(dates)), -1)
    for row, history in enumerate(shown):
        for day in (day for day in history.calendar if day.summary.completeness is not None):
            share = day.summary.completeness
            kinds[row, columns[day.day]] = TONES.index(completeness_tone(share)) if share else len(TONES)
    names = [
        Message("{share:.0%} or more", share=FULL_EPOCH_SHARE),
        Message("{low:.0%} to {high:.0%}", low=POOR_EPOCH_SHARE, high=FULL_EPOCH_SHARE),
        Message("under {share:.0%}", share=POOR_EPOCH_SHARE),
        Message("no data"),
    ]
    height_in = 0.8 + STATION_ROW_IN * len(shown)
    drawing = page.new_figure(height_in)
    axes = drawing.add_axes((NAMES_SHARE, 0.3 / height_in, 0.75, 1 - 0.8 / height_in))
    # Where days are narrower than a pixel, the worst of them shows.
    per_column = len(dates) // int(axes.bbox.width) + 1
    kinds = np.repeat(np.maximum.reduceat(kinds, np.arange(0, len(dates), per_column), axis=1), per_column, axis=1)
    colours = np.array([to_rgb(colour) for colour in (*DAY_COLOURS, "white")])
    axes.imshow(colours[kinds[:, : len(dates)]], aspect="auto", interpolation="nearest")
    axes.hlines(np.arange(len(shown)) + 0.5, -0.5, len(dates) - 0.5, color="white", lw=1.5)
    if len(dates) <= MOST_DOTTED_DAYS:
        axes.vlines(np.arange(len(dates)) + 0.5, -0.5, len(shown) - 0.5, color="white", lw=1)
    tidy(axes)
    _name_rows(axes, {rank: history.summary for rank, history in enumerate(shown, 1)})
    ticks = range(0, len(dates), len(dates) // 8 + 1)
    axes.set(xticks=ticks, xticklabels=[str(dates[tick]) for tick in ticks], xlim=(-0.5, len(dates) - 0.5))
    keys = [Patch(color=colour, label=page.label(name)) for colour, name in zip(DAY_COLOURS, names)]
    legend = {"ncol": legend_columns(names, drawing.bbox.width), "fontsize": FONT_PT, "frameon": False}
    drawing.legend(handles=keys, loc="upper center", borderaxespad=0.1, **legend)
    caption = Message(
        "The share of each day that has epochs. A station should have every day that the network has, at the hours "
        "at which it or most of the network logs."
    )
    description = Message("The completeness of each station and day")
    return [page.figure(drawing, description, joined([caption, _left_out(len(histories) - len(shown))], " "))]


def _name_rows(axes: Any, stations: Mapping[int, StationSummary]) -> None:
    """`stations` is by rank. A long name is cut, and the rank leads to it in the table."""
    names = []
    for rank, summary in stations.items():
        name = f"{rank}. {summary.station}"
        while lettering.width_px(page.label(name), FONT_PT - 1) > NAMES_SHARE * axes.figure.bbox.width - 10:
            name = name[:-2] + "\N{HORIZONTAL ELLIPSIS}"
        names.append(page.label(name))
    axes.set(yticks=range(len(names)), yticklabels=names, ylim=(len(names) - 0.5, -0.5))


def _left_out(count: int) -> str:
    return Message("This plot leaves out {count:,} {count:station|stations}.", count=count) if count else ""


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
    return page.figure(drawing, Message("The figures of {station} from day to day", station=history.summary.station))


def _date_axis(axes: Any, first: np.datetime64, last_number: int) -> None:
    ticks = np.arange(0, last_number + 1, last_number // MOST_DATE_TICKS + 1)
    shown = slice(0, 7) if last_number > 365 else slice(5, 10)
    axes.set_xticks(ticks)
    axes.set_xticklabels([str(first + np.timedelta64(int(tick), "D"))[shown] for tick in ticks])
    axes.set_xlim(-0.06 * last_number, 1.06 * last_number)


def _value_axis(axes: Any, name: str, values: np.ndarray) -> None:
    if not len(values):
        axes.set_yticks([])
        axes.text(0.5, 0.45, page.label(Message("not known")), transform=axes.transAxes, ha="center", fontsize=FONT_PT)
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
