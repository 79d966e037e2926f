"""The parameters that several algorithms have, each beside the code that reads it."""

from __future__ import annotations

from typing import Any

from qgis.core import (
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
from .dialogs import FileChooser, use_widget
from .job import Job
from .settings import convbin_program
from .translation import tr

# Stored models hold positions in this list: add to its end only.
SYSTEMS = "GRECJIS"
PACKED = "*.gz *.z *.zip *.bz2 *.tar *.tgz"
POINT_LAYER = QgsProcessing.SourceType.TypeVectorPoint
LINE_LAYER = QgsProcessing.SourceType.TypeVectorLine
TABLE = QgsProcessing.SourceType.TypeVector


def observation_filter() -> str:
    rinex = "*.obs *.rnx *.crx *.??o *.??d"
    raw = "*.ubx *.rtcm3 *.rtcm *.rtk *.sbf *.??_ *.gps *.bin *.dat *.log *.raw"
    return file_filter(tr("Observations and raw logs"), f"{rinex} {raw} {PACKED}")


def navigation_filter() -> str:
    names = "*.nav *.rnx *.??n *.??p *.??g *.??l *.??c *.??f *.??q *.sp3 *.eph"
    return file_filter(tr("Navigation and SP3 files"), f"{names} {PACKED}")


def file_filter(title: str, patterns: str) -> str:
    """In both cases, which matter outside Windows."""
    both = " ".join(dict.fromkeys(f"{patterns} {patterns.upper()}".split()))
    # Files are known by their content, and QGIS refuses a name that no filter lists: *.* would not match every one.
    return f"{title} ({both});;" + tr("All files") + " (*)"


def use_file_chooser(parameter: QgsProcessingParameterMultipleLayers) -> None:
    clocks = file_filter(tr("Satellite clock files"), f"*.clk *.clk_30s *.clk_05s {PACKED}")
    kinds = {"NAV": navigation_filter(), "CLOCKS": clocks}.get(parameter.name(), observation_filter())
    use_widget(parameter, FileChooser, kinds=kinds)


def file_list(name: str, title: str, optional: bool) -> QgsProcessingParameterMultipleLayers:
    parameter = QgsProcessingParameterMultipleLayers(name, title, QgsProcessing.SourceType.TypeFile, optional=optional)
    use_file_chooser(parameter)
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
            "The satellites' orbits for the time of the observations: files, archives or a folder. They give each "
            "slip its elevation and its place on the map, and help to find slips when the receiver moves."
        ),
    )


def add_systems(algorithm: Algorithm) -> None:
    names = [SYSTEM_NAMES[letter] for letter in SYSTEMS]
    algorithm.add(
        QgsProcessingParameterEnum("SYSTEMS", tr("Satellite systems"), names, allowMultiple=True, optional=True),
        tr("Use only these systems. With none ticked, all are used."),
        advanced=True,
    )


def read_systems(job: Job) -> str:
    return "".join(SYSTEMS[index] for index in job.choices("SYSTEMS"))


def add_ppp_flags(algorithm: Algorithm) -> None:
    algorithm.add(
        added_flag("FOR_PPP", tr("Prepare the file for PPP")),
        tr("Also flags the epoch before each flag. RTKLIB's backward and combined PPP need that; other modes do not."),
        advanced=True,
    )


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
        tr(
            "As YYYY-MM-DD. An RTCM log holds no date. When this is empty, the other inputs or the file's date give it."
        ),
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
        tr("A row for each station, system and signal, with its slips, completeness, strength and multipath."),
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
