"""A comparison in the user's language, for Processing's log. The report has the rest."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..core.geodesy.ellipsoid import to_geographic
from ..core.report.rtk_verdict import NOTABLE_POINTS
from ..core.setup.stated import CONFIGURATION, GIVEN, HEADER
from ..core.survey import CameraPositions, StaticPoint
from ..core.survey.comparison import RtkComparison, RtkRun
from .translation import tr


def summary_lines(comparison: RtkComparison) -> Iterator[str]:
    before, after = comparison.before, comparison.after
    if after.rate(before.merit - after.merit) > NOTABLE_POINTS:
        yield tr("Cleaning made things worse, so best.pos is the run on the original files.")
    yield tr("Before cleaning: {0}").format(_rates(before))
    yield tr("After cleaning: {0}").format(_rates(after))
    yield tr("Use the better solution: {0}").format(comparison.best_pos)
    if comparison.best.doubtful:
        yield tr("Its doubtful fixes do not fit the original phases: treat them as float.")
    if comparison.point is not None:
        yield _point(comparison.point)
    if comparison.events is not None:
        yield _cameras(comparison.events)
    station = comparison.station
    if station is not None:
        longitude, latitude, height_m = (float(axis[0]) for axis in to_geographic([station.marker_m]))
        yield tr("Base: {0}.").format(_place(latitude, longitude, height_m)) + " " + _source(station.source)
        yield tr("Baseline: {0} m.").format(f"{comparison.baseline_m:.1f}")
        heights = tr("Antenna heights applied: base {0} m, rover {1} m.")
        yield heights.format(f"{station.height_m:.3f}", f"{comparison.rover_height_m:.3f}")
    datum = station.datum if station is not None and station.datum else tr("that of the base position")
    yield tr("Heights are ellipsoidal, with no geoid applied. Datum: {0}.").format(datum)


def _source(source: str) -> str:
    return {
        GIVEN: tr("That is the position you gave."),
        CONFIGURATION: tr("That comes from the configuration."),
        HEADER: tr("That comes from its header, often metres off: the survey is only as good as that position."),
    }[source]


def _rates(run: RtkRun) -> str:
    if run.check is None:
        return tr("{0} % of the epochs are fixed.").format(f"{run.fix_rate:.1f}")
    rates = (f"{rate:.1f}" for rate in (run.confirmed_rate, run.doubtful_rate))
    return tr("{0} % of the epochs have a confirmed fix, and {1} % a doubtful one.").format(*rates)


def _place(latitude: float, longitude: float, height_m: float) -> str:
    return tr("latitude {0}, longitude {1}, height {2} m").format(
        f"{latitude:.9f}", f"{longitude:.9f}", f"{height_m:.3f}"
    )


def _point(point: StaticPoint) -> str:
    place = _place(point.latitude, point.longitude, point.height)
    if not point.fixed:
        return tr("The point is not fixed, and can be off by decimetres or more: {0}.").format(
            f"{place} ({point.cause})"
        )
    sigmas = (f"{math.ceil(1000 * sigma_m) / 1000:.3f}" for sigma_m in point.sigma_m)  # never to zero
    return tr("The point is fixed: {0}. Sigma east {1} m, north {2} m, up {3} m.").format(place, *sigmas)


def _cameras(cameras: CameraPositions) -> str:
    counts = len(cameras), cameras.placed_count, cameras.confirmed_count, cameras.doubtful_count
    return tr("Camera marks: {0}. With a position: {1}, confirmed fix: {2}, doubtful fix: {3}.").format(*counts)
