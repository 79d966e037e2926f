"""The page of the photos job: the verdict, a map of the photos, and what the positions rest on."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..errors import PathLike, SlipScanError
from ..geodesy.ellipsoid import to_local
from ..messages import Message, joined
from ..setup.base_messages import FROM_HEADER
from ..setup.stated import HEADER
from ..survey.check import CONFIRMED, DOUBTFUL
from ..survey.comparison import RtkComparison
from ..survey.photo_survey import UNCONFIRMED, UNPLACED, FlightResult, PhotoSurvey
from . import page
from .axes import FONT_PT, tidy
from .rtk_summary import survey_facts
from .symbols import MARKERS, OTHER_STATUS, STATUS_SYMBOLS
from .verdict import warnings_section


def write_photos_report(survey: PhotoSurvey, path: PathLike) -> None:
    """Without matplotlib it has no map."""
    parts = [page.verdict_box(survey.verdict), *warnings_section(survey.warnings), *_map(survey)]
    parts += [page.heading(Message("Flights")), _flights(survey)]
    parts += [page.heading(Message("What the positions rest on")), page.facts(survey.facts)]
    if unmatched := [name for flight in survey.flights for name in flight.unmatched]:
        parts.append(page.folded(Message("Photos without a camera mark"), page.bullets(unmatched)))
    page.write_page(path, Message("Photo positions"), parts)


def base_facts(solved: RtkComparison) -> list[tuple[str, str]]:
    """Those of `rtk`'s facts that all flights share."""
    facts = [(name, text) for name, text in survey_facts(solved) if name not in ("Baseline", "Antenna heights")]
    if solved.station is not None:
        height = Message("{height:.3f} m above that position", height=solved.station.height_m)
        facts.insert(1, (Message("Base antenna"), height))
    return facts


def base_cautions(solved: RtkComparison) -> list[str]:
    doubt = Message("The base's position is in doubt, and no photo that rests on it is confirmed: see the warnings.")
    return [*([doubt] if solved.doubts else []), *([FROM_HEADER] if solved.base_source == HEADER else [])]


def photo_map(survey: PhotoSurvey) -> Any:
    table = survey.table
    origin_m = np.nanmedian(table.ecef_m, axis=0)
    drawing = page.new_figure(5.2)
    axes = drawing.add_axes((0.08, 0.1, 0.72, 0.85))
    for flight in survey.flights:
        axes.plot(*to_local(flight.route_m - origin_m, origin_m).T[:2], color=page.PALE, linewidth=1, zorder=1)
    east_m, north_m, _ = to_local(table.ecef_m - origin_m, origin_m).T
    symbols = np.array([STATUS_SYMBOLS.get(name, OTHER_STATUS).key for name in table.columns["status"]])
    for symbol in (*STATUS_SYMBOLS.values(), OTHER_STATUS):
        if (shown := (symbols == symbol.key) & np.isfinite(east_m)).any():
            style = {"marker": MARKERS[symbol.shape], "label": page.label(symbol.label), "zorder": 2}
            axes.scatter(east_m[shown], north_m[shown], 7 * symbol.size_mm**2, symbol.colour, **style)
    tidy(axes)
    axes.set_aspect("equal", "datalim")
    axes.set_xlabel(page.label(Message("East (m)")), fontsize=FONT_PT)
    axes.set_ylabel(page.label(Message("North (m)")), fontsize=FONT_PT)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=FONT_PT)
    return drawing


def _map(survey: PhotoSurvey) -> list[page.Html]:
    try:
        page.require_plots()
    except SlipScanError:
        return []
    if not np.isfinite(survey.table.ecef_m).any():
        return []
    return [page.figure(photo_map(survey), Message("A map of the photos along the drone's path"))]


def _flights(survey: PhotoSurvey) -> page.Html:
    header = [
        Message("Flight"),
        Message("Confirmed"),
        Message("Not confirmed"),
        Message("No position"),
        Message("Sigma east, north, up (mm)"),
        Message("Baseline (km)"),
    ]
    rows = [
        (
            flight.name,
            flight.counts[CONFIRMED],
            flight.counts[DOUBTFUL] + flight.counts[UNCONFIRMED],
            flight.counts[UNPLACED],
            _usual_sigmas(flight),
            flight.baseline_m and flight.baseline_m / 1000,
        )
        for flight in survey.flights
    ]
    return page.join(page.table(header, rows, 2), page.note(Message("The sigmas are medians of the confirmed photos.")))


def _usual_sigmas(flight: FlightResult) -> str:
    cameras = flight.cameras
    if cameras is None or cameras.check is None or not cameras.confirmed_count:
        return page.number(None)
    return joined(
        page.number(1000 * axis_m, 0) for axis_m in np.median(cameras.sigma_m[cameras.check.confirmed], axis=0)
    )
