"""The fields that the algorithms with RTKLIB share, each beside the code that reads it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsProcessingParameterCrs,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterString,
)

from ..core.messages import Message
from ..core.rtklib import DIRECTIONS
from . import parameters
from .base import Algorithm
from .base_station import ANTENNA_HEIGHTS_M, read_base
from .cleaning_choice import read_cleaning
from .job import PROJECT_CRS, Job
from .settings import rtklib_program
from .translation import tr


def rtklib_note() -> str:
    return tr("It needs the free program RTKLIB: RTKLIB-EX, which fixes more positions, or version 2.4.3.")


def add_base_files(algorithm: Algorithm, optional: bool = False) -> None:
    text = tr("RINEX files or raw logs of one nearby base, for the same time. Hourly files are joined.")
    ppp = [tr("Leave it empty only with a PPP configuration.")] * optional
    algorithm.add(parameters.file_list("BASE", tr("Base observations"), optional), " ".join([text, *ppp]))


def add_orbits(algorithm: Algorithm, advanced: bool = False) -> None:
    algorithm.add(
        parameters.file_list("NAV", tr("Navigation or SP3 files"), optional=True),
        tr("Orbits for the time of the observations. A raw log may bring its own."),
        advanced=advanced,
    )


def add_rover_height(algorithm: Algorithm, help_text: str) -> None:
    algorithm.add(
        parameters.decimal("ROVER_HEIGHT", tr("Rover antenna height (m)"), None, *ANTENNA_HEIGHTS_M), help_text
    )


def add_output_system(algorithm: Algorithm, in_scripts: str | None = PROJECT_CRS) -> None:
    """A dialog starts at the project's system, and a script or model that names none gets `in_scripts`."""
    crs = QgsProcessingParameterCrs("CRS", tr("Reference system of the results"), in_scripts, optional=True)
    crs.setGuiDefaultValueOverride(PROJECT_CRS)
    algorithm.add(
        crs,
        tr(
            "The layers and exports are in this system, and the tables gain easting and northing. "
            "Without one they are in latitude and longitude."
        ),
    )
    grids = parameters.file_filter(tr("Geoid grids"), "*.gtx *.tif *.tiff")
    algorithm.add(
        QgsProcessingParameterFile("GEOID", tr("Geoid file"), optional=True, fileFilter=grids),
        tr("A .gtx or .tif grid. With it the results gain an elevation, which is the height above sea level."),
        advanced=True,
    )
    algorithm.add(
        parameters.added_flag("BASE_ELEVATION", tr("The base's height is an elevation")),
        tr("Tick this if the height that you gave for the base is above sea level. It needs a geoid."),
        advanced=True,
    )


def add_antennas(algorithm: Algorithm) -> None:
    kinds = parameters.file_filter(tr("Antenna calibrations"), "*.atx *.pcv *.003 *.gz")
    algorithm.add(
        QgsProcessingParameterFile("ANTEX", tr("Antenna calibration file"), optional=True, fileFilter=kinds),
        tr("An ANTEX or NGS file, such as igs20.atx. Without it, unlike antennas can put heights off by 10 cm."),
        advanced=True,
    )
    for name, title in {"BASE_ANTENNA": tr("Base antenna type"), "ROVER_ANTENNA": tr("Rover antenna type")}.items():
        algorithm.add(
            QgsProcessingParameterString(name, title, optional=True),
            tr("Its name and radome, exactly as in the calibration file. When empty, the RINEX header gives them."),
            advanced=True,
        )


def add_solver_settings(algorithm: Algorithm) -> None:
    directions = [tr("Forward"), tr("Backward"), tr("Combined")]
    algorithm.add(
        QgsProcessingParameterEnum("DIRECTION", tr("Direction"), directions, optional=True),
        tr("Which way RTKLIB goes through time. Combined goes both ways, which fills in the ends of each outage."),
        advanced=True,
    )
    algorithm.add(
        parameters.decimal("ELEVATION_MASK", tr("Elevation mask (deg)"), None, 0, 89),
        tr("RTKLIB leaves out lower satellites. Try 20 to 30 near trees or buildings."),
        advanced=True,
    )
    algorithm.add(
        parameters.decimal("SNR_MASK", tr("Signal strength mask (dB-Hz)"), None, 0, 60),
        tr("RTKLIB leaves out weaker signals. Try 35 under trees; 0 switches it off."),
        advanced=True,
    )
    algorithm.add(
        QgsProcessingParameterFile("CONFIG", tr("RTKLIB configuration"), optional=True),
        tr("Your own .conf file. Only its settings are then run, with what you set in the fields above."),
        advanced=True,
    )
    parameters.add_systems(algorithm)
    parameters.add_exclude(algorithm)
    parameters.add_rtcm_date(algorithm)


def add_marks(algorithm: Algorithm, help_text: str) -> None:
    kinds = parameters.file_filter(tr("DJI camera marks"), "*.mrk")
    marks = QgsProcessingParameterFile("EVENTS", tr("Camera marks (DJI .MRK)"), optional=True, fileFilter=kinds)
    algorithm.add(marks, help_text, advanced=True)
    algorithm.add(
        parameters.decimal("EVENT_DELAY", tr("Camera delay (s)"), None, -60, 60),
        tr("How long after its mark a photo is exposed."),
        advanced=True,
    )


def read_marks(job: Job) -> dict[str, Any]:
    return {"events": job.file("EVENTS"), "event_delay_s": job.optional_number("EVENT_DELAY") or 0.0}


def read_survey(job: Job) -> dict[str, Any]:
    """The keywords that these jobs share in the library."""
    files = {name.lower(): job.file(name) for name in ("GEOID", "ANTEX", "CONFIG")}
    job.outputs.protect(files.values())
    return {
        **files,
        **read_base(job),
        "crs": job.crs("CRS"),
        "base_elevation": job.flag("BASE_ELEVATION"),
        "base_antenna": job.text("BASE_ANTENNA") or None,
        "rover_antenna": job.text("ROVER_ANTENNA") or None,
        "direction": chosen(job, "DIRECTION", DIRECTIONS),
        "elevation_mask_deg": job.optional_number("ELEVATION_MASK"),
        "snr_mask_dbhz": job.optional_number("SNR_MASK"),
        "systems": parameters.read_systems(job),
        "exclude": parameters.read_exclude(job),
        "program": rtklib_program(),
        "early_warning": lambda warning: job.warn([warning]),
        **read_cleaning(job),
        **parameters.read_raw_log_options(job),
    }


def folder_line(folder: str) -> Message:
    return Message("The results are in {folder}", folder=folder)


def chosen(job: Job, name: str, options: Sequence[str]) -> str | None:
    return options[job.choice(name)] if job.text(name) else None
