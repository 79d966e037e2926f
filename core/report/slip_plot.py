"""The plot of one signal around one row of the slips table, for a reviewer."""

from __future__ import annotations

import datetime as dt
import io
import os
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any, Union

import numpy as np

from ..arguments import NOTHING, expect, expect_each
from ..constants import LLI_HALF_CYCLE, LLI_SLIP
from ..errors import PathLike, SlipScanError
from ..files.output import check_output, whole_file
from ..messages import Message, joined
from ..observations import Observations, Track
from ..orbits import Orbits
from ..quality.slip_views import SlipView, Window, slip_views
from ..ranging import code_positions, look_angles
from ..setup.inputs import NavSource, ObservationSource, read_inputs
from . import lettering, page
from .axes import FONT_PT, clock_axis, tidy, time_text
from .symbols import BY_KEY, Symbol

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Time = Union[dt.datetime, np.datetime64, str]

# In pixels: the room for the title, for each panel's heading, for the times, and for the values.
TITLE_PX, HEADING_PX, TIMES_PX, VALUES_PX, RIGHT_PX = 26, 22, 22, 58, 12
USUAL_PANEL_PX, LEAST_PANEL_PX, RECEIVER_SHARE = 110, 75, 0.6  # the receiver's panel is the lower one
TIME_LABEL_PX = 85
LEAST_SIZE_IN, GREATEST_SIZE_IN = 2.0, 100.0
LEAST_HALF_RANGE_CYCLES = 0.7  # so that mere noise looks flat, and one cycle stands out
# Another jump in the window runs off the panel if it is this many times the step under review and its noise.
MOST_STEPS_SHOWN, NOISE_SHOWN = 3, 6
NOISY_SIDE_EPOCHS = 10  # averaged on each side of the step
SIGMA_PER_MAD = 1.4826
HOW_TO_READ = Message(
    "Each panel shows the phase in its own cycles, compared with something that does not slip with it. A slip is a "
    "lasting step at the red line, far larger than the noise. An outlier steps out and back. The panel that compares "
    "with other satellites shows this signal's own step. One that compares with another band shows the difference "
    "between the steps of both."
)


@dataclass(frozen=True)
class _Look:
    width_in: float = page.WIDTH_IN
    height_in: float | None = None
    symbol: Symbol | None = None
    removed: tuple[tuple[Time, Time], ...] = ()


def slip_png(
    source: ObservationSource,
    satellite: str,
    signal: str,
    time: Time,
    nav: NavSource = None,
    *,
    end: Time | None = None,
    width_in: float = page.WIDTH_IN,
    height_in: float | None = None,
    pixel_ratio: float = 1.0,
    symbol: Symbol | None = None,
    removed: Iterable[tuple[Time, Time]] = (),
) -> bytes:
    """The plot around `time`, in the file's time system, and up to `end` for a span.

    `signal` may name a code, and then its phase is shown. Without a satellite, as for a clock jump, one is chosen.
    With `height_in`, only the most telling panels that fit are drawn. `symbol` is the row's, as on the map, and the
    spans of time in `removed` are shaded.
    """
    expect((float, Real), width_in=width_in, pixel_ratio=pixel_ratio)
    expect((float, Real, NOTHING), height_in=height_in)
    expect((Symbol, NOTHING), symbol=symbol)
    sizes_in = width_in, height_in or width_in
    if not all(size >= LEAST_SIZE_IN and 1 <= size * pixel_ratio <= GREATEST_SIZE_IN for size in sizes_in):
        cause = Message(
            "a plot must be {least:g} to {most:g} inches each way", least=LEAST_SIZE_IN, most=GREATEST_SIZE_IN
        )
        raise SlipScanError(cause)
    look = _Look(width_in, height_in, symbol, tuple(expect_each((tuple, list), "removed", removed)))
    inputs = read_inputs(source, nav)
    return _png(_draw(inputs.observations, inputs.orbits, satellite, signal, time, end, look)[0], pixel_ratio)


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
    drawing, title = _draw(inputs.observations, inputs.orbits, satellite, signal, time, end, _Look())
    if os.fspath(path).lower().endswith(".png"):
        with whole_file(path, protected) as stream:
            stream.write(_png(drawing))
    else:
        parts = [page.figure(drawing, Message("The phase around the event, seen in several ways"), HOW_TO_READ)]
        page.write_page(path, joined([inputs.observations.station, title], ": "), parts, inputs=protected)


def _png(drawing: Figure, pixel_ratio: float = 1.0) -> bytes:
    packed = io.BytesIO()
    lettering.set_fonts(drawing)
    drawing.savefig(packed, format="png", dpi=page.DOTS_PER_INCH * pixel_ratio, facecolor="white")
    return packed.getvalue()


def _draw(
    observations: Observations,
    orbits: Orbits | None,
    satellite: str,
    signal: str,
    time: Time,
    end: Time | None,
    look: _Look,
) -> tuple[Figure, str]:
    expect(str, satellite=satellite, signal=signal)
    epoch = _epoch(observations, time)
    last_epoch = epoch if end is None else max(_epoch(observations, end), epoch)
    track = _track(observations, satellite, epoch)
    window = Window.around(observations, track, _phase(observations, track, signal), epoch, last_epoch)
    position_m = _position_m(observations, orbits, epoch)
    views = slip_views(window, orbits, position_m)
    drawing, panels = _frame(len(views), look)
    title = _title(window, epoch, orbits, position_m)
    for axes, view in zip(panels[:-1], views):
        _draw_view(axes, window, view)
    _draw_receiver(panels[-1], window)
    marks_s = observations.seconds[[epoch, last_epoch]]
    limits_s = np.min([*window.seconds, marks_s[0]]), np.max([*window.seconds, marks_s[0]])
    spans_s = np.array(
        [[_seconds(observations, edge) for edge in (span[0], span[-1])] for span in look.removed if span]
    ).reshape(-1, 2)
    spans_s = spans_s[(spans_s[:, 1] >= limits_s[0]) & (spans_s[:, 0] <= limits_s[1])]
    _draw_title(drawing, joined([title, Message("shaded: pruned")]) if len(spans_s) else title, look.symbol)
    half_s = observations.interval_s / 2
    for axes in panels:
        axes.axvline(marks_s[0], color=page.RED, lw=1, zorder=0)
        if last_epoch > epoch:
            axes.axvline(marks_s[1], color=page.RED, lw=1, ls="--", zorder=0)
        for start_s, end_s in spans_s:
            axes.axvspan(start_s - half_s, end_s + half_s, color=BY_KEY["pruned"].colour, alpha=0.25, lw=0)
        clock_axis(axes, observations, *limits_s, max(int(axes.bbox.width / TIME_LABEL_PX), 1))
        axes.tick_params(labelbottom=axes is panels[-1])
    return drawing, title


def _frame(view_count: int, look: _Look) -> tuple[Figure, list[Any]]:
    """A panel for each view that there is room for, and last the receiver's."""
    fixed_px = TITLE_PX + HEADING_PX + TIMES_PX
    height_px = fixed_px + view_count * (HEADING_PX + USUAL_PANEL_PX) + RECEIVER_SHARE * USUAL_PANEL_PX
    if look.height_in:
        height_px = look.height_in * page.DOTS_PER_INCH
        room = (height_px - fixed_px - RECEIVER_SHARE * LEAST_PANEL_PX) // (HEADING_PX + LEAST_PANEL_PX)
        view_count = min(view_count, max(int(room), 1))
    panel_px = (height_px - fixed_px - view_count * HEADING_PX) / (view_count + RECEIVER_SHARE)
    drawing = page.new_figure(height_px / page.DOTS_PER_INCH, look.width_in)
    width_px, top_px, panels = drawing.bbox.width, height_px - TITLE_PX, []
    for high_px in (*[panel_px] * view_count, RECEIVER_SHARE * panel_px):
        top_px -= HEADING_PX + high_px
        box = VALUES_PX / width_px, top_px / height_px, 1 - (VALUES_PX + RIGHT_PX) / width_px, high_px / height_px
        panels.append(drawing.add_axes(box))
    return drawing, panels


def _title(window: Window, epoch: int, orbits: Orbits | None, position_m: np.ndarray | None) -> str:
    observations, satellite = window.observations, window.track.satellite
    title = Message(
        "{satellite} {signal} at {time} {system}",
        satellite=satellite,
        signal=window.signal,
        time=time_text(observations.times[epoch]),
        system=observations.time_system,
    )
    if orbits is None or position_m is None:
        return title
    _, (elevation,) = look_angles(orbits, satellite, observations.gps_seconds[[epoch]], position_m)
    return joined([title, Message("{elevation:.0f}° high", elevation=elevation)]) if np.isfinite(elevation) else title


def _draw_title(drawing: Any, title: str, symbol: Symbol | None) -> None:
    from matplotlib.lines import Line2D

    text, (width_px, height_px) = page.label(title), drawing.bbox.size
    middle, left_px = 1 - 0.55 * TITLE_PX / height_px, 28 if symbol else 8
    size_pt = lettering.fitting_pt(text, width_px - left_px - RIGHT_PX, FONT_PT + 2, bold=True)
    text = lettering.wrapped(text, width_px - left_px - RIGHT_PX, size_pt, bold=True)
    drawing.text(left_px / width_px, middle, text, fontsize=size_pt, weight="bold", va="center")
    if symbol:
        drawing.add_artist(Line2D([14 / width_px], [middle], **{**symbol.style, "ms": 9}))


def _draw_heading(axes: Any, title: str, result: str) -> None:
    """The result stands at the right, and the title takes the room that is left, cut short if it must be."""
    result = page.label(result)
    room_px = axes.bbox.x1 - 8 - lettering.width_px(result, FONT_PT, bold=True) - 10
    text, cut = page.label(title), 0
    size_pt = lettering.fitting_pt(text, room_px, FONT_PT)
    while lettering.width_px(text, size_pt) > room_px and len(text) > 2:
        cut += 2
        text = page.label(title)[:-cut] + "\N{HORIZONTAL ELLIPSIS}"
    tidy(axes)
    for words, x_px, style in ((text, 8, {"size": size_pt}), (result, axes.bbox.x1, {"ha": "right", "weight": "bold"})):
        place = (x_px - axes.bbox.x0) / axes.bbox.width, 1 + 7 / axes.bbox.height
        axes.text(*place, words, transform=axes.transAxes, **{"size": FONT_PT, **style})


def _seconds(observations: Observations, time: Time) -> float:
    try:
        if not isinstance(time, (dt.datetime, np.datetime64, str)):
            raise ValueError
        moment = np.datetime64(time.replace(tzinfo=None) if isinstance(time, dt.datetime) else time, "ns")
    except (ValueError, OverflowError) as error:
        raise SlipScanError(Message("{text} is not a time such as 2024-03-12T06:00:30", text=repr(time))) from error
    return float((moment - observations.times[0]) / np.timedelta64(1, "s"))


def _epoch(observations: Observations, time: Time) -> int:
    off_s = abs(observations.seconds - _seconds(observations, time))
    if not off_s.min() <= max(observations.interval_s, 1.0):
        raise SlipScanError(Message("it has no epoch at {time}", time=str(time)), observations.path)
    return int(off_s.argmin())


def _track(observations: Observations, satellite: str, epoch: int) -> Track:
    if not satellite:
        tracks = [track for track in observations.tracks.values() if track.signals and epoch in track.epochs]
        if not tracks:
            raise SlipScanError(Message("it has no usable phase at that time"), observations.path)
        satellite = max(tracks, key=lambda track: len(track.epochs)).satellite
    track = observations.tracks.get(satellite)
    if track is None or not track.signals:
        cause = Message("it has no usable phase of {satellite}", satellite=satellite)
        if track and track.system == "R":
            cause = Message("{cause}: a GLONASS navigation file would tell its channel", cause=cause)
        raise SlipScanError(cause, observations.path)
    return track


def _phase(observations: Observations, track: Track, signal: str) -> str:
    """The signal itself, or the phase that goes with another observable."""
    fitting = [phase for phase in track.signals if phase[1:] == signal[1:]]
    fitting += [phase for phase in track.signals if not signal.startswith("L") and phase[1:].startswith(signal[1:2])]
    if not fitting:
        cause = Message("it has no usable phase {signal} of {satellite}", signal=signal, satellite=track.satellite)
        raise SlipScanError(cause, observations.path)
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
    result, reach = "", np.inf
    if len(before) and len(after):
        step, noise = np.median(after) - np.median(before), SIGMA_PER_MAD * np.median(abs(np.diff(cycles[known])))
        result = Message("step {step:+,.2f}, noise {noise:,.2f}", step=step, noise=noise)
        reach = MOST_STEPS_SHOWN * float(np.max([abs(step), NOISE_SHOWN * noise, 1]))
    _draw_heading(axes, view.title, result)
    shown = np.append(cycles[abs(cycles) <= reach], [-LEAST_HALF_RANGE_CYCLES, LEAST_HALF_RANGE_CYCLES])
    low, high = shown.min(), shown.max()
    axes.set_ylim(low - 0.1 * (high - low), high + 0.1 * (high - low))
    _value_axis(axes, Message("cycles"))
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
    lli = window.track.lli[window.signal][window.records]
    if strength is None:
        axes.set_yticks([])
    else:
        _draw_line(axes, window, strength[window.records], page.GREEN)
        axes.margins(y=0.35)
        _value_axis(axes, "dB-Hz")
    marks = (
        (LLI_SLIP, {**BY_KEY["receiver"].style, "ms": 12, "mew": 2}, Message("| lost lock")),
        (LLI_HALF_CYCLE, BY_KEY["half_cycle_left"].style, Message("◇ half cycle in doubt")),
    )
    names = []
    for bit, style, name in marks:
        seconds = window.seconds[lli & bit > 0]
        if len(seconds):
            axes.plot(seconds, np.full(len(seconds), 0.15), transform=axes.get_xaxis_transform(), **style)
            names.append(name)
    title = Message("Receiver flags") if strength is None else Message("Signal strength and receiver flags")
    _draw_heading(axes, title, joined(names) if names else Message("no flag"))


def _value_axis(axes: Any, unit: str) -> None:
    from matplotlib.ticker import EngFormatter, MaxNLocator

    axes.yaxis.set_major_locator(MaxNLocator(max(int(axes.bbox.height // 20), 3), steps=[1, 2, 5, 10]))
    if max(map(abs, axes.get_ylim())) >= 10_000:  # as 20k, which fits the margin
        axes.yaxis.set_major_formatter(EngFormatter(sep=""))
    axes.set_ylabel(page.label(unit), fontsize=FONT_PT - 1)
    axes.yaxis.set_label_coords((18 - VALUES_PX) / axes.bbox.width, 0.5)
