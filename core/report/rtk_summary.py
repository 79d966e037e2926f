"""A comparison in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from ..detection import Detection
from ..geodesy.ellipsoid import geodetic
from ..messages import Message, joined
from ..rtklib.alternatives import alternative_of
from ..setup.base_check import BaseStation
from ..setup.stated import CONFIGURATION, GIVEN, HEADER
from ..slips import Kind
from ..survey.comparison import MERGED, SAME_FIX_M, RtkComparison, RtkRun
from ..survey.point import StaticPoint
from .rtk_verdict import headline, verdict

__all__ = ["findings", "headline", "result_lines", "result_warnings", "summary_lines", "survey_facts"]

BASE_SOURCES = {
    GIVEN: Message("as given"),
    CONFIGURATION: Message("from the configuration"),
    HEADER: Message("from its header"),
}


def summary_lines(comparison: RtkComparison) -> list[str]:
    """For a terminal or a log; warnings and paths are left to the caller."""
    judged, results = verdict(comparison).lines(), result_lines(comparison)
    facts = [
        (Message("Before"), _counts(comparison, comparison.before)),
        (Message("After"), _counts(comparison, comparison.after)),
    ]
    facts += [*run_facts(comparison), (Message("Rover"), findings(comparison.rover))]
    facts += [(Message("Base"), findings(comparison.base))] if comparison.base else []
    return [
        *([*judged, *results] if comparison.doubts else [*results, *judged]),
        *(Message("{name}: {value}", name=name, value=value) for name, value in (*facts, *survey_facts(comparison))),
    ]


def run_facts(comparison: RtkComparison) -> list[tuple[Message, Message]]:
    """Where the positions of a merged solution come from."""
    if comparison.best_name != MERGED:
        return []
    counts: Counter[str] = Counter()
    for name, count in comparison.best.positions_by_run.items():
        counts[alternative_of(name)] += count
    parts = (Message("{run} {count:,}", run=name, count=count) for name, count in counts.most_common())
    return [(Message("Positions by run"), joined(parts))]


def result_lines(comparison: RtkComparison) -> list[str]:
    """The static point and the camera positions, where there are any."""
    lines = [result.describe() for result in (comparison.point, comparison.events) if result is not None]
    if comparison.point is not None and not comparison.fixes_ambiguities and np.isfinite(comparison.point.sigma_m[0]):
        lines[0] = _point_without_fixes(comparison.point)
    if comparison.point is not None and (parts := comparison.output.describe(comparison.point.ecef_m)):
        lines.insert(1, Message("The point has {coordinates}.", coordinates=joined(parts)))
    return lines


def _point_without_fixes(point: StaticPoint) -> Message:
    return Message(
        "The point is at latitude {latitude:.9f}, longitude {longitude:.9f}, ellipsoidal height {height:.3f} m. "
        "Sigma {east:.2f} m east, {north:.2f} m north and {up:.2f} m up.",
        latitude=point.latitude,
        longitude=point.longitude,
        height=point.height,
        **dict(zip(("east", "north", "up"), point.sigma_m)),
    )


def survey_facts(comparison: RtkComparison) -> list[tuple[str, str]]:
    """What every coordinate rests on."""
    station, baseline_m = comparison.station, comparison.baseline_m
    heights = [_rover_height(comparison.rover_height_m)]
    place, length = [], []
    if station is not None and baseline_m is not None:
        heights.insert(0, base_height(station.height_m))
        place = [(Message("Base position"), base_place(station))]
        far = Message("{length:,.2f} km", length=baseline_m / 1000)
        length = [(Message("Baseline"), Message("{length:,.1f} m", length=baseline_m) if baseline_m < 1000 else far)]
    return [
        *place,
        (Message("Antenna heights"), joined(heights, "; ")),
        *calibration_facts(comparison.calibrations),
        *length,
        (Message("Results"), Message("in {system}", system=comparison.output.name)),
    ]


def calibration_facts(calibrations: Mapping[str, Sequence[str]] | None) -> list[tuple[Message, Message]]:
    """The entries that were used, if there was a file of them."""
    if calibrations is None:
        return []
    used = {role: joined(names) if names else Message("none") for role, names in calibrations.items()}
    parts = [Message("base {entry}", entry=used["base"])] if "base" in used else []
    return [(Message("Antenna calibrations"), joined([*parts, Message("rover {entry}", entry=used["rover"])], "; "))]


def base_place(station: BaseStation) -> Message:
    longitude, latitude, height_m = geodetic(np.array(station.marker_m))
    source, crs = BASE_SOURCES[station.source], station.crs
    if crs is not None and crs.geoid:
        source = Message(
            "{source} in {system}, its {height} made ellipsoidal with a geoid",
            source=source,
            system=crs.name,
            height=crs.geoid,
        )
    elif crs is not None:
        source = Message("{source} in {system}", source=source, system=crs.name)
    return Message(
        "latitude {latitude:.9f}, longitude {longitude:.9f}, height {height:.3f} m, {source}",
        latitude=float(np.degrees(latitude)),
        longitude=float(np.degrees(longitude)),
        height=float(height_m),
        source=source,
    )


def base_height(height_m: float) -> Message:
    if height_m:
        return Message("base {height:.3f} m (its position is that of the marker)", height=height_m)
    return Message("base 0.000 m (its position is that of the antenna)")


def _rover_height(height_m: float) -> Message:
    if height_m:
        return Message("rover {height:.3f} m (the positions are those of the marker)", height=height_m)
    return Message("rover 0.000 m (the positions are those of the antenna)")


def _counts(comparison: RtkComparison, run: RtkRun) -> Message:
    resets = Message("{count:,} ambiguity {count:reset|resets}", count=run.resets)
    if not comparison.fixes_ambiguities:
        epochs = Message("{count:,} of {epochs:,} epochs solved", count=len(run.solution), epochs=run.epochs)
    elif run.check is None:
        epochs = Message("{count:,} of {epochs:,} epochs fixed", count=run.fixed, epochs=run.epochs)
    else:
        epochs = Message(
            "{count:,} of {epochs:,} epochs fixed ({confirmed:,} confirmed, {doubtful:,} doubtful)",
            count=run.fixed,
            epochs=run.epochs,
            confirmed=run.confirmed,
            doubtful=run.doubtful,
        )
    return joined([epochs, resets])


def findings(detection: Detection) -> Message:
    counts = detection.counts
    parts = [
        Message(
            "slips {slips:,}, outliers {outliers:,}, gaps {gaps:,}, receiver flags {flags:,}",
            slips=counts.slips,
            outliers=counts.outliers,
            gaps=counts.gaps,
            flags=counts.receiver_flags,
        )
    ]
    if detection.options.repair:
        parts.append(Message("slips, gaps and flags repaired {count:,}", count=counts.repaired))
    if pruned := detection.slips.count_events(Kind.PRUNED):
        parts.append(Message("spans removed {count:,}", count=pruned))
    return joined(parts)


def result_warnings(comparison: RtkComparison) -> list[str]:
    warnings: list[str] = []
    if conflicts := comparison.conflicting_fixes:
        cause = Message(
            "at {count:,} {count:epoch|epochs} the runs before and after cleaning are both fixed but more than "
            "{apart:.0f} cm apart, so one of them has false fixes. An unflagged slip in the original files can "
            "cause them",
            count=conflicts,
            apart=SAME_FIX_M * 100,
        )
        warnings.append(cause)
    if comparison.fixes_ambiguities and not comparison.best.fixed and not comparison.obstacles:
        warnings.append(Message("RTKLIB fixed no epoch: check the base position and the settings"))
    return warnings
