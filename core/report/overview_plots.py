"""The plots of a whole file: its timeline, its sky, and its slips against elevation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..detection import Detection
from ..messages import Message, joined
from ..quality import main_rows
from ..slips import Kind, Slips
from . import lettering, page
from .axes import FONT_PT, legend_columns, sky_axes, span_s, tidy, time_axis, time_label
from .symbols import BY_KEY, SYMBOLS, Symbol

TESTED_COLOUR = "#b5dcf3"
UNTESTED_COLOUR = "#a6a6a6"
SATELLITE_ROW_IN = 0.125
MOST_LEGEND_COLUMNS, LEGEND_ROW_IN = 5, 0.2
OTHER_SLIPS_COLOUR = "#f0c4a8"
# Look angles are worked out at this many records of a satellite at most; each stands for those up to the next.
SKY_SAMPLES = 400
NAME_PT, NAME_HEIGHT_PX = 7, 11
# Where a satellite's name may stand, as seen from the satellite: to the right or left, and how many pixels up.
NAME_PLACES = [(side, up_px) for up_px in (-5, 4, -14, 12, -22) for side in (1, -1)]
ELEVATION_EDGES_DEG = np.arange(0, 91, 10)


@dataclass(frozen=True, eq=False)
class SkyTrack:
    """A sample of one satellite's records."""

    azimuth_deg: np.ndarray
    elevation_deg: np.ndarray
    tested: np.ndarray  # how many tested records each sample stands for


def events(slips: Slips, kind: str) -> Slips:
    """The first row of each event of one kind, from a table in order of time and satellite."""
    return _first_rows(slips.select(slips.kind == kind))


def _first_rows(rows: Slips) -> Slips:
    first = np.ones(len(rows), bool)
    first[1:] = (rows.time[1:] != rows.time[:-1]) | (rows.satellite[1:] != rows.satellite[:-1])
    return rows.select(first)


def _by_symbol(slips: Slips) -> Iterator[tuple[Symbol, Slips, dict[str, Any]]]:
    """Each symbol that is in use, its rows, and a style that draws it over those that come after it."""
    for place, symbol in enumerate(SYMBOLS):
        rows = slips.select(symbol.rows(slips))
        if len(rows):
            yield symbol, rows, {**symbol.style, "zorder": 4 - place / len(SYMBOLS)}


def timeline(detection: Detection, is_base: bool = False) -> page.Html:
    observations, satellites = detection.observations, list(detection.satellites)
    in_use = list(_by_symbol(detection.slips))
    bars = ((Message("Untested"), UNTESTED_COLOUR, False), (Message("Tested"), TESTED_COLOUR, True))
    names = [*(name for name, *_ in bars), *(symbol.label for symbol, *_ in in_use)]
    columns = min(legend_columns(names, page.WIDTH_IN * page.DOTS_PER_INCH), MOST_LEGEND_COLUMNS)
    above_in = 0.36 + LEGEND_ROW_IN * np.ceil(len(names) / columns)
    height_in = SATELLITE_ROW_IN * max(len(satellites), 6) + 0.45 + above_in
    drawing = page.new_figure(height_in)
    axes = drawing.add_axes((0.045, 0.45 / height_in, 0.935, 1 - (0.45 + above_in) / height_in))
    for name, colour, tested in bars:
        points = np.concatenate([_bars(detection, satellite, row, tested) for row, satellite in enumerate(satellites)])
        axes.plot(*points.T, color=colour, lw=5, solid_capstyle="butt", label=page.label(name))
    rows = {satellite: row for row, satellite in enumerate(satellites)}
    for symbol, found, style in in_use:
        if symbol.kind == Kind.CLOCK_JUMP:
            seconds = _seconds(detection, found.time)
            axes.vlines(seconds, -1, len(satellites), color=symbol.colour, lw=0.7, ls="--")
            axes.plot(seconds, np.full(len(seconds), -0.7), clip_on=False, **style)
            continue
        spans = found.select(~np.isnat(found.end))
        limits_s = _seconds(detection, spans.time), _seconds(detection, spans.end)
        axes.hlines([rows.get(name, np.nan) for name in spans.satellite], *limits_s, color=symbol.colour, lw=1.2)
        first = _first_rows(found)
        axes.plot(_seconds(detection, first.time), [rows.get(name, np.nan) for name in first.satellite], **style)

    tidy(axes)
    time_axis(axes, observations)
    axes.set_xlabel(time_label(observations), fontsize=FONT_PT)
    axes.tick_params(labeltop=True)
    axes.grid(axis="x", color="#eeeeee")
    axes.set_ylim(len(satellites) - 0.3, -0.7)
    axes.set_yticks([])
    lettering.add_row_names(axes, satellites, NAME_PT)
    borders = [row - 0.5 for row in range(1, len(satellites)) if satellites[row][0] != satellites[row - 1][0]]
    axes.hlines(borders, *axes.get_xlim(), color=page.GREY, lw=0.6)
    drawing.legend(loc="upper center", ncol=columns, fontsize=FONT_PT, frameon=False, borderaxespad=0.1)
    unlisted = _first_rows(detection.slips.select(~np.isin(detection.slips.satellite.astype(str), ["", *rows])))
    caption = [Message("Events in a column point to the receiver or antenna, and along a row to one satellite.")]
    if len(unlisted):
        caption.append(
            Message(
                "This plot leaves out {count:,} {count:event|events} on satellites with no phase.", count=len(unlisted)
            )
        )
    description = Message("Each satellite's arcs and events against time")
    if is_base:
        description = Message("Each satellite's arcs and events against time at the base")
    return page.figure(drawing, description, joined(caption, " "))


def _seconds(detection: Detection, times: np.ndarray) -> np.ndarray:
    return (times - detection.observations.times[0]) / np.timedelta64(1, "s")


def _bars(detection: Detection, satellite: str, row: int, only_tested: bool) -> np.ndarray:
    """(n, 2) points of a line along the runs of a satellite's phases, with NaN between the runs."""
    observations = detection.observations
    track = observations.tracks[satellite]
    shown = np.any([np.isfinite(track.values[phase]) for phase in track.lli], axis=0)
    if only_tested:
        shown &= detection.tested.get(satellite, False)
    epochs = track.epochs[shown]
    if not len(epochs):
        return np.empty((0, 2))
    breaks = (np.diff(epochs) > 1) | ~observations.follows_on[epochs[1:]]
    half_s = max(observations.interval_s, span_s(observations) / 1000) / 2
    starts_s = observations.seconds[epochs[np.append(True, breaks)]] - half_s
    ends_s = observations.seconds[epochs[np.append(breaks, True)]] + half_s
    seconds = np.column_stack([starts_s, ends_s, np.full(len(ends_s), np.nan)]).ravel()
    return np.column_stack([seconds, np.full(len(seconds), row)])


def sky_tracks(detection: Detection) -> dict[str, SkyTrack]:
    """The satellites whose place in the sky is known."""
    if detection.orbits is None or detection.position_m is None:
        return {}
    from ..ranging import look_angles

    tracks = {}
    for satellite in detection.satellites:
        epochs = detection.observations.tracks[satellite].epochs
        samples = np.arange(0, len(epochs), len(epochs) // SKY_SAMPLES + 1)
        gps_seconds = detection.observations.gps_seconds[epochs[samples]]
        azimuth, elevation = look_angles(detection.orbits, satellite, gps_seconds, np.array(detection.position_m))
        tested = np.add.reduceat(detection.tested.get(satellite, np.zeros(len(epochs))).astype(int), samples)
        known = np.isfinite(elevation)
        if known.any():
            tracks[satellite] = SkyTrack(azimuth[known], elevation[known], tested[known])
    return tracks


def sky_plot(detection: Detection, tracks: dict[str, SkyTrack]) -> page.Html:
    drawing = page.new_figure(6.0)
    axes: Any = drawing.add_axes((0.05, 0.06, 0.55, 0.88), projection="polar")
    azimuth = np.concatenate([track.azimuth_deg for track in tracks.values()])
    elevation = np.concatenate([track.elevation_deg for track in tracks.values()])
    axes.plot(np.radians(azimuth), _zenith_deg(elevation), ".", ms=2.5, mew=0, color=TESTED_COLOUR)
    axes.plot([], [], lw=2, color=TESTED_COLOUR, label=page.label(Message("Satellite's track")))
    of_satellites = detection.slips.select(detection.slips.kind != Kind.CLOCK_JUMP)
    placed = np.isfinite(of_satellites.elevation)
    for _, rows, style in _by_symbol(of_satellites.select(placed)):
        found = _first_rows(rows)
        axes.plot(np.radians(found.azimuth), _zenith_deg(found.elevation), clip_on=False, **style)
    sky_axes(axes)
    # On a short file each satellite is one spot, which can carry its name.
    if span_s(detection.observations) < 7200:
        _name_satellites(axes, tracks)
    drawing.legend(loc="upper left", bbox_to_anchor=(0.64, 1), fontsize=FONT_PT, frameon=False)
    caption = [
        Message("The zenith is at the centre. Events that crowd in one direction point to an obstacle or a reflector.")
    ]
    unplaced = len(_first_rows(of_satellites.select(~placed)))
    if unplaced:
        caption.append(Message("This plot leaves out {count:,} {count:event|events} with no orbit.", count=unplaced))
    if detection.clock_jumps:
        caption.append(Message("Clock jumps have no direction, and are left out."))
    return page.figure(drawing, Message("The satellites' tracks and the events in the sky"), joined(caption, " "))


def _name_satellites(axes: Any, tracks: dict[str, SkyTrack]) -> None:
    """Each name takes the nearest free place beside the end of its track, and is left out if there is none."""
    from matplotlib.transforms import Bbox

    axes.apply_aspect()
    page.drawn(axes.figure)  # gives the axes' own labels their places
    renderer = axes.figure.canvas.get_renderer()
    taken = [text.get_window_extent(renderer) for text in (*axes.get_xticklabels(), *axes.get_yticklabels())]
    lines = {
        name: np.column_stack([np.radians(one.azimuth_deg), _zenith_deg(one.elevation_deg)])
        for name, one in tracks.items()
    }
    tracks_px = axes.transData.transform(np.concatenate(list(lines.values())))
    for satellite, line in lines.items():
        place = tuple(line[-1])
        (x, y), width_px = axes.transData.transform(place), lettering.width_px(satellite, NAME_PT) + 2
        boxes = (
            Bbox.from_bounds(x + (6 if side > 0 else -6 - width_px), y + up_px, width_px, NAME_HEIGHT_PX)
            for side, up_px in NAME_PLACES
        )
        free = [box for box in boxes if not box.count_overlaps(taken)]
        if free:
            box = min(
                free, key=lambda box: box.padded(3).count_contains(tracks_px) > 0
            )  # off the symbols, if it can be
            taken.append(box)
            offset = box.x0 - x, box.y0 - y
            axes.annotate(satellite, place, offset, textcoords="offset pixels", va="bottom", size=NAME_PT, zorder=5)


def _zenith_deg(elevation_deg: np.ndarray) -> np.ndarray:
    return 90 - np.maximum(elevation_deg, 0)


def by_elevation(elevation_deg: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """Totals in each band of elevation. The lowest band takes what lies under the horizon."""
    known = np.isfinite(elevation_deg)
    shares = None if weights is None else weights[known]
    return np.histogram(np.clip(elevation_deg[known], 0, 90), ELEVATION_EDGES_DEG, weights=shares)[0]


def _elevation_bars(axes: Any, heights: np.ndarray, colour: str) -> Any:
    """As one shape, which is quicker to draw than one for each bar."""
    edges = np.repeat(np.column_stack([ELEVATION_EDGES_DEG[:-1] + 0.5, ELEVATION_EDGES_DEG[1:] - 0.5]), 2)
    return axes.fill(edges, np.outer(heights, [0, 1, 1, 0]).ravel(), color=colour, lw=0)[0]


def elevation_plot(detection: Detection, tracks: Iterable[SkyTrack]) -> page.Html:
    elevations = events(detection.slips, Kind.SLIP).elevation
    slips = by_elevation(elevations)
    main = by_elevation(events(detection.slips.select(main_rows(detection, mask_deg=-90)), Kind.SLIP).elevation)
    tested = np.sum([by_elevation(track.elevation_deg, track.tested) for track in tracks], axis=0)
    drawing = page.new_figure(2.8)
    drawing.subplots_adjust(left=0.06, right=0.98, bottom=0.16, top=0.83, wspace=0.16)
    per_tested = 1e4 / np.where(tested > 0, tested, np.nan)
    panels = ((Message("Slips"), 1, 0), (Message("Slips per 10,000 tested satellite-epochs"), per_tested, 1))
    middles = ELEVATION_EDGES_DEG[:-1] + 5
    for axes, (title, factor, decimals) in zip(drawing.subplots(1, 2), panels):
        heights = np.nan_to_num(slips * factor)
        other_bars = _elevation_bars(axes, heights, OTHER_SLIPS_COLOUR)
        main_bars = _elevation_bars(axes, np.nan_to_num(main * factor), BY_KEY["slip"].colour)
        for middle, height, value in zip(middles, heights, slips * factor):
            text = page.number(value, decimals if value < 100 else 0)
            axes.text(middle, height, text, ha="center", va="bottom", fontsize=FONT_PT - (1 if value < 1e4 else 2))
        tidy(axes, title)
        axes.set(xticks=ELEVATION_EDGES_DEG, xlim=(0, 90), ylim=(0, 1.15 * max(heights.max(), 1)))
        axes.locator_params(axis="y", nbins=5, integer=True)
        axes.set_xlabel(page.label(Message("Elevation, degrees")), fontsize=FONT_PT)
    names = [page.label(Message("On the main bands")), page.label(Message("On other signals only"))]
    drawing.legend([main_bars, other_bars], names, loc="upper center", ncol=2, fontsize=FONT_PT, frameon=False)
    unplaced = int(np.isnan(elevations).sum())
    caption = Message(
        "This plot leaves out {count:,} {count:slip|slips} of {total:,}, with no orbit.",
        count=unplaced,
        total=len(elevations),
    )
    description = Message("The number and the rate of slips against elevation")
    return page.figure(drawing, description, caption if unplaced else "")
