"""A comparison in words."""

from __future__ import annotations

import numpy as np

from ..detection import Detection
from ..geodesy.ellipsoid import geodetic
from ..messages import Message, joined
from ..setup.base_check import BaseStation
from ..setup.stated import CONFIGURATION, GIVEN, HEADER
from ..slips import Kind
from ..survey.comparison import SAME_FIX_M, RtkComparison, RtkRun
from .rtk_verdict import headline, verdict

__all__ = ["findings", "headline", "result_lines", "result_warnings", "summary_lines", "survey_facts"]

BASE_SOURCES = {
    GIVEN: "as given",
    CONFIGURATION: "from the configuration",
    HEADER: "from its header; if that is off, every position is off by as much",
}


def summary_lines(comparison: RtkComparison) -> list[str]:
    """For a terminal or a log; warnings and paths are left to the caller."""
    judged = verdict(comparison)
    return [
        judged.headline,
        *judged.advice,
        *result_lines(comparison),
        f"Before: {_counts(comparison.before)}",
        f"After: {_counts(comparison.after)}",
        f"Rover: {findings(comparison.rover)}",
        f"Base: {findings(comparison.base)}",
        *(f"{name}: {text}" for name, text in survey_facts(comparison)),
    ]


def result_lines(comparison: RtkComparison) -> list[str]:
    """The static point and the camera positions, where there are any."""
    lines = [result.describe() for result in (comparison.point, comparison.events) if result is not None]
    if comparison.point is not None and (parts := comparison.output.describe(comparison.point.ecef_m)):
        lines.insert(1, Message("The point has {coordinates}.", coordinates=joined(parts)))
    return lines


def survey_facts(comparison: RtkComparison) -> list[tuple[str, str]]:
    """What every coordinate rests on."""
    station, baseline_m = comparison.station, comparison.baseline_m
    rover = _height("rover", comparison.rover_height_m, "the positions are those of the")
    results = Message("in {system}", system=comparison.output.name)
    if station is None or baseline_m is None:
        return [("Antenna heights", rover), ("Results", results)]
    return [
        ("Base position", _place(station)),
        ("Antenna heights", f"{_height('base', station.height_m, 'its position is that of the')}; {rover}"),
        ("Baseline", f"{baseline_m:,.1f} m" if baseline_m < 1000 else f"{baseline_m / 1000:,.2f} km"),
        ("Results", results),
    ]


def _place(station: BaseStation) -> str:
    longitude, latitude, height_m = geodetic(np.array(station.marker_m))
    source, crs = BASE_SOURCES[station.source], station.crs
    if crs is not None:
        source += f" in {crs.name}" + (f", its {crs.geoid} made ellipsoidal with a geoid" if crs.geoid else "")
    return (
        f"latitude {np.degrees(latitude):.9f}, longitude {np.degrees(longitude):.9f}, height {height_m:.3f} m, {source}"
    )


def _height(receiver: str, height_m: float, meaning: str) -> str:
    return f"{receiver} {height_m:.3f} m ({meaning} {'marker' if height_m else 'antenna'})"


def _counts(run: RtkRun) -> str:
    checked = "" if run.check is None else f" ({run.confirmed:,} confirmed, {run.doubtful:,} doubtful)"
    return f"{run.fixed:,} of {run.epochs:,} epochs fixed{checked}, {run.resets:,} ambiguity resets"


def findings(detection: Detection) -> str:
    counts = detection.counts
    parts = {"slips": counts.slips, "outliers": counts.outliers, "gaps": counts.gaps}
    parts["receiver flags"] = counts.receiver_flags
    if detection.options.repair:
        parts["repaired"] = counts.repaired
    if detection.slips.count_events(Kind.PRUNED):
        parts["spans removed"] = detection.slips.count_events(Kind.PRUNED)
    return ", ".join(f"{name} {count:,}" for name, count in parts.items())


def result_warnings(comparison: RtkComparison) -> list[str]:
    warnings = []
    if conflicts := comparison.conflicting_fixes:
        warnings.append(
            f"at {conflicts:,} epoch(s) both runs are fixed but more than {SAME_FIX_M * 100:.0f} cm apart, "
            "so one of them has false fixes; an unflagged slip in the original files can cause them"
        )
    if not comparison.after.fixed and not comparison.obstacles:
        warnings.append("RTKLIB fixed no epoch of the cleaned files: check the base position and the settings")
    return warnings
