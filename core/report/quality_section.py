"""A station's quality as tables and sky plots."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..constants import SYSTEM_NAMES
from ..quality import Quality
from ..quality.sky_cells import AZIMUTH_EDGES_DEG, ELEVATION_EDGES_DEG, SkyCells
from . import page
from .axes import FONT_PT, sky_axes

# The scales are the same on every page, so that stations and days compare by eye.
STRENGTH_LIMITS_DBHZ = (30, 52)
MULTIPATH_LIMITS_M = (0, 1.2)
ARC_PIECES = 5  # of a cell's edge, which would else be drawn as a chord

FIGURE_NAMES = {
    "main_rate": "Main-band slips per 10,000",
    "epoch_share": "Epochs present, %",
    "observed_share": "Observed of expected, %",
    "strength_dbhz": "Strength, dB-Hz",
    "mp1_m": "MP1, m",
    "mp2_m": "MP2, m",
}
FIGURE_DECIMALS = (1, 1, 1, 1, 2, 2)


def shown_figures(quality: Quality) -> dict[str, float | None]:
    """The figures that stand for a station, in the units of FIGURE_NAMES."""
    figures = {name: getattr(quality, name) for name in FIGURE_NAMES}
    return {name: _percent(value) if name.endswith("_share") else value for name, value in figures.items()}


def _percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def scope(quality: Quality) -> str:
    """Where the main rate is counted."""
    return "on the main bands" + ("" if quality.mask_deg is None else f" above {quality.mask_deg:g}°")


def figures_table(quality: Quality) -> page.Html:
    return page.table(list(FIGURE_NAMES.values()), [list(shown_figures(quality).values())], FIGURE_DECIMALS)


def quality_section(quality: Quality) -> Iterator[page.Html]:
    yield figures_table(quality)
    yield page.note(
        "The main bands are the two of each system that people position with; SBAS has none. Strength is the mean on "
        "the first. MP1 and MP2 are the code multipath on each, between slips."
    )
    if quality.sky is not None:
        yield from _sky_plots(quality.sky)
    yield from split_tables(quality)


def split_tables(quality: Quality) -> Iterator[page.Html]:
    """The figures by system and by signal."""
    yield page.heading(f"Slips {scope(quality)}", 3)
    rows = ((SYSTEM_NAMES[system], main.tested, main.slips, main.rate) for system, main in quality.systems.items())
    total = ("Together", quality.main_tested, quality.main_slips, quality.main_rate)
    yield page.table(("System", "Tested", "Slips", "Per 10,000"), [*(row for row in rows if row[1] or row[2]), total])
    yield page.heading("Signals", 3)
    yield _signals_table(quality)
    if quality.mask_deg is None:
        expected = "Without orbits, a phase is expected from the first to the last epoch of its satellite's pass"
    else:
        expected = f"Observed and expected are phases above {quality.mask_deg:g}°; the rest is of all elevations"
    yield page.note(
        f"{expected}. Only satellites that have the signal somewhere in the file are expected. Multipath is formed as "
        "other quality checkers form it, and small slips raise it; MP1 and MP2 are free of them."
    )


def _signals_table(quality: Quality) -> page.Html:
    header = ("System", "Signal", "Main band", "Slips", "Per 10,000", "Observed", "Expected", "%", "Strength, dB-Hz")
    rows = (
        (
            SYSTEM_NAMES[signal.system],
            signal.signal,
            ("", "first", "second")[signal.main_band],
            signal.slips,
            signal.slip_rate,
            signal.observed,
            signal.expected,
            _percent(signal.observed_share),
            signal.strength_dbhz,
            signal.multipath_m,
            signal.main_multipath_m,
        )
        for signal in quality.signals
    )
    return page.table((*header, "Multipath, m", "MP1 or MP2, m"), rows, (*[1] * len(header), 3, 3))


def _sky_plots(cells: SkyCells) -> Iterator[page.Html]:
    panels = (
        ("Signal strength, dB-Hz", cells.strength_dbhz, STRENGTH_LIMITS_DBHZ, "viridis", "the file has no strengths"),
        ("Code multipath MP1, m", cells.multipath_m, MULTIPATH_LIMITS_M, "magma_r", "it needs two bands and a code"),
    )
    drawing = page.new_figure(4.3)
    for column, (title, values, limits, colours, why_empty) in enumerate(panels):
        axes: Any = drawing.add_axes((0.035 + 0.5 * column, 0.07, 0.36, 0.8), projection="polar")
        axes.grid(False)
        pieces = np.linspace(0, 2 * np.pi, ARC_PIECES * (len(AZIMUTH_EDGES_DEG) - 1) + 1)
        shades = np.ma.masked_invalid(np.repeat(values, ARC_PIECES, axis=1))
        mesh = axes.pcolormesh(pieces, 90 - ELEVATION_EDGES_DEG, shades, cmap=colours, vmin=limits[0], vmax=limits[1])
        sky_axes(axes)
        for ring in axes.get_yticklabels():
            ring.set_bbox({"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 1})
        drawing.text(0.215 + 0.5 * column, 0.96, title, fontsize=FONT_PT + 1, ha="center", weight="bold")
        if np.isnan(values).all():
            axes.text(0.5, 0.42, f"None: {why_empty}", transform=axes.transAxes, ha="center", fontsize=FONT_PT)
        else:
            bar = drawing.colorbar(mesh, cax=drawing.add_axes((0.44 + 0.5 * column, 0.2, 0.012, 0.55)))
            bar.ax.tick_params(labelsize=FONT_PT - 1)
    caption = (
        "On the first main band, with the zenith at the centre; dark is worse. A dark patch in one direction points "
        "to an obstacle or a reflector, and weak signals everywhere to the antenna or its cable."
    )
    yield page.figure(drawing, "Signal strength and code multipath by direction", caption)
