"""The parameters that several algorithms have, each beside the code that reads it."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    Qgis,
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from ..core.constants import SYSTEM_NAMES
from .base import Algorithm
from .job import Job
from .settings import convbin_program
from .translation import tr

# Stored models hold positions in this list: add to its end only.
SYSTEMS = "GRECJIS"
POINT_LAYER = QgsProcessing.SourceType.TypeVectorPoint
LINE_LAYER = QgsProcessing.SourceType.TypeVectorLine
TABLE = QgsProcessing.SourceType.TypeVector


def observation_filter() -> str:
    rinex = "*.obs *.rnx *.crx *.??o *.??O *.??d *.??D *.gz *.Z *.zip *.bz2"
    raw = "*.ubx *.UBX *.rtcm3 *.rtcm *.rtk *.RTK *.sbf *.??_ *.gps *.bin *.log"
    return file_filter(tr("Observations and raw logs"), f"{rinex} {raw}")


def navigation_filter() -> str:
    names = "*.nav *.rnx *.??n *.??N *.??p *.??P *.??g *.??G *.??l *.??L *.sp3 *.SP3 *.gz *.Z *.zip *.bz2"
    return file_filter(tr("Navigation and SP3 files"), names)


def file_filter(title: str, patterns: str) -> str:
    # Files are known by their content, and QGIS refuses a name that no filter lists: *.* would not match every one.
    return f"{title} ({patterns});;" + tr("All files") + " (*)"


def use_file_chooser(parameter: QgsProcessingParameterMultipleLayers, kinds: str = "") -> None:
    """By name, so that it is imported only where there are dialogs. QGIS 4 may drop the class that it builds on."""
    is_navigation = parameter.name() == "NAV"
    chooser = f"{__package__}.dialogs.widgets.{'NavigationList' if is_navigation else 'FileList'}"
    kinds = kinds or (navigation_filter() if is_navigation else observation_filter())
    if Qgis.QGIS_VERSION_INT < 40000:
        parameter.setMetadata({"widget_wrapper": {"class": chooser, "kinds": kinds}})


def file_list(name: str, title: str, optional: bool, kinds: str = "") -> QgsProcessingParameterMultipleLayers:
    parameter = QgsProcessingParameterMultipleLayers(name, title, QgsProcessing.SourceType.TypeFile, optional=optional)
    use_file_chooser(parameter, kinds)
    return parameter


def decimal(name: str, title: str, default: float | None, least: float, most: float) -> QgsProcessingParameterNumber:
    double = QgsProcessingParameterNumber.Type.Double
    parameter = QgsProcessingParameterNumber(name, title, double, default, default is None, least, most)
    parameter.setMetadata({"widget_wrapper": {"decimals": 3}})
    return parameter


def added_flag(name: str, title: str) -> QgsProcessingParameterBoolean:
    """Optional, as any parameter must be that a stored model may lack: QGIS would call that model invalid."""
    return QgsProcessingParameterBoolean(name, title, False, optional=True)


def sink(name: str, title: str, geometry: Any, optional: bool = True) -> QgsProcessingParameterFeatureSink:
    return QgsProcessingParameterFeatureSink(name, title, geometry, optional=optional, createByDefault=True)


def observation_file(name: str = "INPUT", title: str = "", optional: bool = False) -> QgsProcessingParameterFile:
    title = title or tr("Observation file")
    return QgsProcessingParameterFile(name, title, optional=optional, fileFilter=observation_filter())


def csv_filter() -> str:
    return tr("CSV files") + " (*.csv)"


def add_navigation(algorithm: Algorithm, optional: bool = True) -> None:
    algorithm.add(
        file_list("NAV", tr("Navigation or SP3 files"), optional),
        tr(
            "Orbits for the time of the observations: files, archives or a folder, of which those that fit are used. "
            "They give each slip its elevation and its place on the map, and help when the receiver moves."
        ),
    )


def add_systems(algorithm: Algorithm) -> None:
    names = [SYSTEM_NAMES[letter] for letter in SYSTEMS]
    algorithm.add(
        QgsProcessingParameterEnum("SYSTEMS", tr("Satellite systems"), names, allowMultiple=True, optional=True),
        tr("Test only these systems. With none chosen, all are tested."),
        advanced=True,
    )


def read_systems(job: Job) -> str:
    return "".join(SYSTEMS[index] for index in job.choices("SYSTEMS"))


def add_combined_options(algorithm: Algorithm) -> None:
    algorithm.add(
        QgsProcessingParameterBoolean("REPAIR", tr("Repair slips whose size is certain"), False),
        tr(
            "Takes the whole cycles of a slip out of the phase, so that RTKLIB need not restart the ambiguity. "
            "A slip whose size is in doubt is still flagged."
        ),
    )
    algorithm.add(
        added_flag("PRUNE", tr("Prune: repair, and remove what only hurts a solution")),
        tr(
            "Repairs, clears needless flags, and blanks unresolved half cycles, short arcs, diffracted or stalled "
            "phases and wild codes. Each removal is a row of the slips layer."
        ),
    )
    algorithm.add(
        QgsProcessingParameterBoolean("CLEAR_FLAGS", tr("Clear the receiver's needless flags"), False),
        tr("With repair: removes the receiver's own loss-of-lock flags where the phase is proven whole or repaired."),
        advanced=True,
    )
    algorithm.add(
        decimal("SENSITIVITY", tr("Sensitivity"), 1.0, 0.1, 10.0),
        tr("Above 1 finds more slips and raises more false flags. Below 1 does the opposite."),
        advanced=True,
    )


def read_combined_options(job: Job) -> dict[str, Any]:
    return {
        "repair": job.flag("REPAIR"),
        "prune": job.flag("PRUNE"),
        "clear_flags": job.flag("CLEAR_FLAGS"),
        "sensitivity": job.number("SENSITIVITY"),
    }


def add_exclude(algorithm: Algorithm) -> None:
    algorithm.add(
        QgsProcessingParameterString("EXCLUDE", tr("Leave out"), optional=True),
        tr("Satellites, signals or spans of time to remove, with commas between them: G05, E:L5, 10:15-10:20"),
        advanced=True,
    )


def read_exclude(job: Job) -> tuple[str, ...]:
    text = job.text("EXCLUDE")
    return (text,) if text else ()


def add_rtcm_date(algorithm: Algorithm) -> None:
    algorithm.add(
        QgsProcessingParameterString("RTCM_DATE", tr("Date of an RTCM log"), optional=True),
        tr("As YYYY-MM-DD. An RTCM log holds no date: when empty, it comes from the other inputs or the file's date."),
        advanced=True,
    )


def read_raw_log_options(job: Job) -> dict[str, Any]:
    return {"convbin": convbin_program(), "rtcm_date": job.text("RTCM_DATE")}


def add_fixed(algorithm: Algorithm) -> None:
    algorithm.add(
        QgsProcessingParameterBoolean("FIXED", tr("Fixed thresholds, exactly as published"), False),
        tr(
            "For study only: on real data the published thresholds raise so many false alarms that RTKLIB loses "
            "its fix. When off, the threshold follows the local noise."
        ),
    )


def add_pairs(algorithm: Algorithm) -> None:
    algorithm.add(
        QgsProcessingParameterString("PAIRS", tr("Signal pairs"), optional=True),
        tr("The signals to use, such as C:L2I/L7I G:L1C/L2W. When empty, they are chosen for each satellite."),
        advanced=True,
    )


def read_pairs(job: Job) -> tuple[str, ...]:
    return tuple(job.text("PAIRS").replace(",", " ").replace(";", " ").split())


def add_slips_output(algorithm: Algorithm) -> None:
    algorithm.add(
        sink("OUTPUT", tr("Slips"), POINT_LAYER),
        tr("A point for each signal and event, with its time, its kind and the test that found it."),
    )
    algorithm.addOutput(QgsProcessingOutputNumber("SLIP_COUNT", tr("Number of slips")))


def add_station_outputs(algorithm: Algorithm) -> None:
    algorithm.add(
        sink("STATIONS", tr("Stations"), POINT_LAYER),
        tr("A point for each station, with its counts and its quality, coloured by its slips on the main bands."),
    )
    algorithm.add(
        QgsProcessingParameterFeatureSink("SIGNALS", tr("Quality by signal"), TABLE, None, True, False),
        tr("A row for each station, system and signal: slips, phases against those expected, strength and multipath."),
    )


def cleaned_file(name: str, title: str, optional: bool, by_default: bool = False) -> Any:
    kinds = (
        tr("RINEX files") + " (*.obs *.rnx);;" + tr("Gzipped RINEX files") + " (*.gz);;" + tr("All files") + " (*.*)"
    )
    return QgsProcessingParameterFileDestination(name, title, kinds, None, optional, by_default or not optional)


def add_cleaned_output(algorithm: Algorithm, optional: bool, by_default: bool = False) -> None:
    algorithm.add(
        cleaned_file("CLEANED", tr("Cleaned RINEX"), optional, by_default),
        tr("A copy of the input with the slips flagged or repaired, for RTKLIB. A name ending in .gz is gzipped."),
    )


def add_report_output(algorithm: Algorithm, help_text: str) -> None:
    kinds = tr("HTML files") + " (*.html)"
    algorithm.add(QgsProcessingParameterFileDestination("REPORT", tr("Report"), kinds, optional=True), help_text)
