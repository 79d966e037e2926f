"""What the plots share: the time axis and the look of their frames."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..messages import Message
from ..observations import Observations
from . import lettering, page

FONT_PT = 9
LEGEND_KEY_PX = 60  # a symbol, and the space on both sides of it
COMPASS = (
    *(Message("N"), Message("NE"), Message("E"), Message("SE")),
    *(Message("S"), Message("SW"), Message("W"), Message("NW")),
)
DAY_S = 86_400
TICK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 14_400, 21_600, 43_200, DAY_S)


def tidy(axes: Any, title: str = "") -> None:
    axes.tick_params(labelsize=FONT_PT - 1, length=2, pad=2)
    for side in ("top", "right"):
        axes.spines[side].set_visible(False)
    axes.set_axisbelow(True)
    if title:
        set_title(axes, title)


def set_title(axes: Any, title: str, pad_pt: float = 4) -> None:
    """No wider than its panel, in any language."""
    text = page.label(title)
    size_pt = lettering.fitting_pt(text, axes.bbox.width, FONT_PT)
    # A fixed height spares matplotlib a search for the top of the panel, which lays out every tick once more.
    axes.set_title(lettering.wrapped(text, axes.bbox.width, size_pt), fontsize=size_pt, loc="left", pad=pad_pt, y=1.0)


def legend_columns(labels: Iterable[str], room_px: float) -> int:
    """How many fit side by side."""
    widest_px = max(lettering.width_px(page.label(text), FONT_PT) for text in labels)
    return max(int(room_px // (widest_px + LEGEND_KEY_PX)), 1)


def sky_axes(axes: Any) -> None:
    """Polar axes whose radius is the angle from the zenith in degrees, with north at the top."""
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.set_thetagrids(range(0, 360, 45), [page.label(point) for point in COMPASS], fontsize=FONT_PT)
    axes.set_rgrids([30, 60, 75], ["60°", "30°", "15°"], angle=0, fontsize=FONT_PT - 1)
    axes.tick_params(axis="x", pad=6)
    axes.set_ylim(0, 90)
    axes.grid(True, color=page.PALE)


def span_s(observations: Observations) -> float:
    return max(float(observations.seconds[-1]), 1.0)


def time_axis(axes: Any, observations: Observations, most_ticks: int = 12) -> None:
    """Clock times on an x axis of `Observations.seconds`."""
    clock_axis(axes, observations, 0.0, span_s(observations), most_ticks)


def clock_axis(axes: Any, observations: Observations, first_s: float, last_s: float, most_ticks: int) -> None:
    """As `time_axis`, over a part of the file."""
    length_s = max(last_s - first_s, 1.0)
    midnight = observations.times[0].astype("datetime64[D]")
    zero_s = (observations.times[0] - midnight) / np.timedelta64(1, "s")
    start_s, least_s = zero_s + first_s, length_s / most_ticks
    step_s = next((step for step in TICK_STEPS_S if step >= least_s), DAY_S * int(np.ceil(least_s / DAY_S)))
    ticks_s = step_s * np.arange(np.ceil(start_s / step_s), (start_s + length_s) // step_s + 1).astype(np.int64)
    shown = slice(0, 10) if step_s >= DAY_S else slice(11, 16 if step_s >= 60 else 19)
    axes.set_xticks(ticks_s - zero_s)
    axes.set_xticklabels([str(midnight + np.timedelta64(int(tick), "s"))[shown] for tick in ticks_s])
    axes.set_xlim(first_s - 0.005 * length_s, first_s + 1.005 * length_s)


def time_text(time: np.datetime64) -> str:
    """To the second, or to the millisecond where that matters."""
    rounded = (time + np.timedelta64(500, "us")).astype("datetime64[ms]")
    return str(rounded).replace("T", " ").removesuffix(".000")


def station_and_day(observations: Observations) -> tuple[str, str]:
    """The day of the middle epoch, since a daily file may start a moment before midnight."""
    return observations.station, str(observations.times[(len(observations.times) - 1) // 2].astype("datetime64[D]"))


def time_label(observations: Observations) -> str:
    start = time_text(observations.times[0])
    return page.label(Message("{system} time, from {start}", system=observations.time_system, start=start))
