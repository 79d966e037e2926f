"""A station's quality as tables and sky plots."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..constants import SYSTEM_NAMES
from ..messages import Message
from ..quality import Quality
from ..quality.findings import scope
from ..quality.sky_cells import AZIMUTH_EDGES_DEG, ELEVATION_EDGES_DEG, SkyCells
from . import lettering, page
from .axes import FONT_PT, sky_axes

# The scales are the same on every page, so that stations and days compare by eye.
STRENGTH_LIMITS_DBHZ = (30, 52)
MULTIPATH_LIMITS_M = (0, 1.2)
ARC_PIECES = 5  # of a cell's edge, which would else be drawn as a chord

FIGURE_NAMES = {
    "main_rate": Message("Main-band slips per 10,000"),
    "epoch_share": Message("Epochs present, %"),
    "observed_share": Message("Phases present, %"),
    "strength_dbhz": Message("Strength, dB-Hz"),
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


def figures_table(quality: Quality) -> page.Html:
    return page.table(list(FIGURE_NAMES.values()), [list(shown_figures(quality).values())], FIGURE_DECIMALS)


def quality_section(quality: Quality) -> Iterator[page.Html]:
    yield figures_table(quality)
    yield page.note(
        Message(
            "The main bands are the two frequencies of each system that are used for positioning, such as GPS L1 and "
            "L2. Slips are counted per 10,000 tested satellite-epochs, that is, sightings of one satellite at one "
            "epoch. Strength is the mean on the first band. MP1 and MP2 are the code multipath on each."
        )
    )
    if quality.sky is not None:
        yield from _sky_plots(quality.sky)
    yield from split_tables(quality)


def split_tables(quality: Quality) -> Iterator[page.Html]:
    """The figures by system and by signal."""
    yield page.heading(Message("Slips {where}", where=scope(quality)), 3)
    rows = ((SYSTEM_NAMES[system], main.tested, main.slips, main.rate) for system, main in quality.systems.items())
    total = (Message("Together"), quality.main_tested, quality.main_slips, quality.main_rate)
    header = (Message("System"), Message("Tested"), Message("Slips"), Message("Per 10,000"))
    yield page.table(header, [*(row for row in rows if row[1] or row[2]), total])
    yield page.heading(Message("Signals"), 3)
    yield _signals_table(quality)
    if quality.mask_deg is None:
        expected = Message("Without orbits, a phase is expected from the first to the last epoch of each pass.")
    else:
        expected = Message(
            "Observed and expected phases are those above {mask:g} degrees. The other columns cover all elevations.",
            mask=quality.mask_deg,
        )
    more = Message(
        "A satellite is expected only on signals that it has somewhere in the file. Multipath is worked out as other "
        "quality checkers do, so small slips raise it. MP1 and MP2 leave slips out."
    )
    yield page.note(expected, " ", more)


def _signals_table(quality: Quality) -> page.Html:
    header = (
        *(Message("System"), Message("Signal"), Message("Main band"), Message("Slips"), Message("Per 10,000")),
        *(Message("Observed"), Message("Expected"), "%", Message("Strength, dB-Hz")),
    )
    rows = (
        (
            SYSTEM_NAMES[signal.system],
            signal.signal,
            ("", Message("first"), Message("second"))[signal.main_band],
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
    return page.table((*header, Message("Multipath, m"), Message("MP1 or MP2, m")), rows, (*[1] * len(header), 3, 3))


def _sky_plots(cells: SkyCells) -> Iterator[page.Html]:
    no_strength, no_multipath = Message("The file has no strengths"), Message("This needs two bands and a code")
    panels = (
        (Message("Signal strength, dB-Hz"), cells.strength_dbhz, STRENGTH_LIMITS_DBHZ, "viridis", no_strength),
        (Message("Code multipath MP1, m"), cells.multipath_m, MULTIPATH_LIMITS_M, "magma_r", no_multipath),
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
        drawing.text(0.215 + 0.5 * column, 0.96, page.label(title), fontsize=FONT_PT + 1, ha="center", weight="bold")
        if np.isnan(values).all():
            text = lettering.wrapped(page.label(why_empty), 0.8 * axes.bbox.width, FONT_PT)
            axes.text(0.5, 0.45, text, transform=axes.transAxes, ha="center", va="top", fontsize=FONT_PT)
        else:
            bar = drawing.colorbar(mesh, cax=drawing.add_axes((0.44 + 0.5 * column, 0.2, 0.012, 0.55)))
            bar.ax.tick_params(labelsize=FONT_PT - 1)
    caption = Message(
        "The sky as the antenna sees it on the first main band, with the zenith at the centre. Dark is worse. A dark "
        "patch in one direction points to an obstacle or a reflector. Weak signals everywhere point to the antenna "
        "or its cable."
    )
    yield page.figure(drawing, Message("Signal strength and code multipath by direction"), caption)
