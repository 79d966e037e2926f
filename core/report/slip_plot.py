"""The plot of one signal around one row of the slips table, for a reviewer."""

from __future__ import annotations

import datetime as dt
import io
import os
from typing import TYPE_CHECKING, Any, Union

import numpy as np

from ..constants import LLI_HALF_CYCLE, LLI_SLIP
from ..errors import PathLike, SlipScanError
from ..files.output import check_output, whole_file
from ..observations import Observations, Track
from ..orbits import Orbits
from ..quality.slip_views import SlipView, Window, slip_views
from ..ranging import code_positions, look_angles
from ..setup.inputs import NavSource, ObservationSource, read_inputs
from . import page
from .axes import FONT_PT, clock_axis, tidy, time_text
from .symbols import BY_KEY

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Time = Union[dt.datetime, np.datetime64, str]

PANEL_IN, ABOVE_IN, BELOW_IN = 1.25, 0.85, 0.5
LEAST_HALF_RANGE_CYCLES = 0.7  # so that mere noise looks flat, and one cycle stands out
NOISY_SIDE_EPOCHS = 10  # averaged on each side of the step
SIGMA_PER_MAD = 1.4826
HOW_TO_READ = (
    "Each panel is the phase, in its own cycles, less something that does not slip with it. A slip is a lasting step "
    "at the red line that is far larger than the noise; an outlier steps out and back. The panel against the other "
    "satellites shows this signal's own step. Those against another band show the difference of both signals' steps."
)


def slip_png(
    source: ObservationSource,
    satellite: str,
    signal: str,
    time: Time,
    nav: NavSource = None,
    *,
    end: Time | None = None,
    width_in: float = page.WIDTH_IN,
) -> bytes:
    """The plot around `time`, in the file's time system, and up to `end` for a span.

    `signal` may name a code, and then its phase is shown. Without a satellite, as for a clock jump, one is chosen.
    """
    inputs = read_inputs(source, nav)
    return _png(_draw(inputs.observations, inputs.orbits, satellite, signal, time, end, width_in)[0])


def write_slip_plot(
    source: ObservationSource,
    satellite: str,
    signal: str,
    time: Time,
    path: PathLike,
    nav: NavSource = None,
    *,
    end: Time | None = None,
) -> None:
    """Write the plot of `slip_png`: as it is if `path` ends in .png, or else in a page that says how to read it."""
    check_output(path)
    inputs = read_inputs(source, nav)
    protected = [inputs.observations.path, *(inputs.orbits.paths if inputs.orbits else ())]
    drawing, title = _draw(inputs.observations, inputs.orbits, satellite, signal, time, end)
    if os.fspath(path).lower().endswith(".png"):
        with whole_file(path, protected) as stream:
            stream.write(_png(drawing))
    else:
        parts = [page.figure(drawing, "The phase around the event, seen in several ways", HOW_TO_READ)]
        page.write_page(path, f"{inputs.observations.station}: {title}", parts, inputs=protected)


def _png(drawing: Figure) -> bytes:
    packed = io.BytesIO()
    drawing.savefig(packed, format="png", dpi=page.DOTS_PER_INCH, facecolor="white")
    return packed.getvalue()


def _draw(
    observations: Observations,
    orbits: Orbits | None,
    satellite: str,
    signal: str,
    time: Time,
    end: Time | None,
    width_in: float = page.WIDTH_IN,
) -> tuple[Figure, str]:
    epoch = _epoch(observations, time)
    last_epoch = epoch if end is None else max(_epoch(observations, end), epoch)
    track = _track(observations, satellite, epoch)
    window = Window.around(observations, track, _phase(observations, track, signal), epoch, last_epoch)
    position_m = _position_m(observations, orbits, epoch)
    views = slip_views(window, orbits, position_m)
    title = f"{track.satellite} {window.signal} at {time_text(observations.times[epoch])} {observations.time_system}"
    if orbits is not None and position_m is not None:
        _, (elevation,) = look_angles(orbits, track.satellite, observations.gps_seconds[[epoch]], position_m)
        title += f", {elevation:.0f}° high" if np.isfinite(elevation) else ""

    count = len(views) + 1
    height_in = PANEL_IN * count + ABOVE_IN + BELOW_IN
    drawing = page.new_figure(height_in, width_in)
    panels = drawing.subplots(count, 1, sharex=True, squeeze=False)[:, 0]
    drawing.subplots_adjust(0.085, BELOW_IN / height_in, 0.985, 1 - ABOVE_IN / height_in, hspace=0.42)
    drawing.text(0.085, 1 - 0.3 / height_in, page.label(title), fontsize=FONT_PT + 3, weight="bold")
    for axes, view in zip(panels, views):
        _draw_view(axes, window, view)
    _draw_receiver(panels[-1], window)
    marks_s = observations.seconds[[epoch, last_epoch]]
    for axes in panels:
        axes.axvline(marks_s[0], color=page.RED, lw=1, zorder=0)
        if last_epoch > epoch:
            axes.axvspan(*marks_s, color=page.PURPLE, alpha=0.15, lw=0)
    clock_axis(panels[-1], observations, min(window.seconds[0], marks_s[0]), max(window.seconds[-1], marks_s[0]), 10)
    return drawing, title


def _epoch(observations: Observations, time: Time) -> int:
    try:
        moment = np.datetime64(time.replace(tzinfo=None) if isinstance(time, dt.datetime) else time, "ns")
    except ValueError as error:
        raise SlipScanError(f"{time!r} is not a time such as 2024-03-12T06:00:30") from error
    off_s = abs((observations.times - moment) / np.timedelta64(1, "s"))
    if not off_s.min() <= max(observations.interval_s, 1.0):
        raise SlipScanError(f"it has no epoch at {time}", observations.path)
    return int(off_s.argmin())


def _track(observations: Observations, satellite: str, epoch: int) -> Track:
    if not satellite:
        tracks = [track for track in observations.tracks.values() if track.signals and epoch in track.epochs]
        satellite = max(tracks, key=lambda track: len(track.epochs)).satellite if tracks else "any satellite"
    track = observations.tracks.get(satellite)
    if track is None or not track.signals:
        advice = ": a GLONASS navigation file would tell its channel" if track and track.system == "R" else ""
        raise SlipScanError(f"it has no usable phase of {satellite}{advice}", observations.path)
    return track


def _phase(observations: Observations, track: Track, signal: str) -> str:
    """The signal itself, or the phase that goes with another observable."""
    fitting = [phase for phase in track.signals if phase[1:] == signal[1:]]
    fitting += [phase for phase in track.signals if not signal.startswith("L") and phase[1:].startswith(signal[1:2])]
    if not fitting:
        raise SlipScanError(f"it has no usable phase {signal} of {track.satellite}", observations.path)
    return fitting[0]


def _position_m(observations: Observations, orbits: Orbits | None, epoch: int) -> np.ndarray | None:
    """From the codes if they give it, as a rover may be far from its header's position."""
    solved_m = np.full(3, np.nan) if orbits is None else code_positions(observations, orbits, np.array([epoch]))[0]
    if np.isfinite(solved_m).all():
        return solved_m
    return None if observations.position_m is None else np.array(observations.position_m)


def _draw_view(axes: Any, window: Window, view: SlipView) -> None:
    known = np.isfinite(view.cycles)
    side = NOISY_SIDE_EPOCHS if view.is_noisy else 1
    is_after = np.arange(len(known)) >= window.first_after
    before, after = view.cycles[known & ~is_after][-side:], view.cycles[known & is_after][:side]
    cycles = view.cycles - np.median(before if len(before) else after)
    _draw_line(axes, window, cycles, page.BLUE)
    tidy(axes, page.label(view.title))
    if len(before) and len(after):
        noise = SIGMA_PER_MAD * np.median(abs(np.diff(cycles[known])))
        step = f"step {np.median(after) - np.median(before):+,.2f}, usual step {noise:,.2f}"
        axes.set_title(step, fontsize=FONT_PT, loc="right", pad=4, weight="bold")
    low, high = min(cycles[known].min(), -LEAST_HALF_RANGE_CYCLES), max(cycles[known].max(), LEAST_HALF_RANGE_CYCLES)
    axes.set_ylim(low - 0.1 * (high - low), high + 0.1 * (high - low))
    axes.set_ylabel("cycles", fontsize=FONT_PT)
    axes.grid(axis="y", color="#eeeeee")


def _draw_line(axes: Any, window: Window, values: np.ndarray, colour: str) -> None:
    """A dot for each epoch, joined but across a gap."""
    steps_s = np.diff(window.seconds)
    gaps = 1 + np.flatnonzero(steps_s > 1.5 * (np.median(steps_s) if len(steps_s) else 0))
    axes.plot(
        np.insert(window.seconds, gaps, np.nan), np.insert(values, gaps, np.nan), "o-", color=colour, ms=3, lw=0.7
    )


def _draw_receiver(axes: Any, window: Window) -> None:
    """What the receiver says: the signal's strength, and its own flags along the bottom."""
    strength = window.track.values.get("S" + window.signal[1:])
    tidy(axes, "Signal strength, and the receiver's own flags" if strength is not None else "The receiver's own flags")
    if strength is None:
        axes.set_yticks([])
    else:
        _draw_line(axes, window, strength[window.records], page.GREEN)
        axes.set_ylabel("dB-Hz", fontsize=FONT_PT)
        axes.margins(y=0.35)
    lli = window.track.lli[window.signal][window.records]
    styles = (
        (LLI_SLIP, {**BY_KEY["receiver"].style, "ms": 12, "mew": 2}),
        (LLI_HALF_CYCLE, {**BY_KEY["half_cycle_left"].style, "label": "Half cycle open"}),
    )
    for bit, style in styles:
        seconds = window.seconds[lli & bit > 0]
        if len(seconds):
            axes.plot(seconds, np.full(len(seconds), 0.1), transform=axes.get_xaxis_transform(), **style)
    if (lli & (LLI_SLIP | LLI_HALF_CYCLE)).any():
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.93), ncol=2, fontsize=FONT_PT - 1, frameon=False)
    else:
        axes.set_title("no flag", fontsize=FONT_PT, loc="right", pad=4)
