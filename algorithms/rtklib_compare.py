"""slipscan:rtklibcompare"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
)

from ..core.features import Route, receiver_positions
from ..core.geodesy.ellipsoid import to_ecef
from ..core.geodesy.output import OutputSystem
from ..core.jobs.compare_rtk import compare_rtk
from ..core.rtklib import DIRECTIONS, MODES
from ..core.survey.comparison import RtkComparison
from ..core.survey.tables import events_table, point_table, positions_table
from . import parameters
from .base import POSITIONS, Algorithm, help_page
from .base_station import (
    ANTENNA_HEIGHTS_M,
    add_base_click,
    add_base_feature,
    add_base_height,
    add_base_position,
    read_base,
)
from .cleaning_choice import add_cleaning, add_earlier_switches, read_cleaning
from .job import Job
from .layers.layer import has_subseconds
from .layers.origins import Origin
from .layers.positions import cameras_layer, no_rows, point_layer, solution_layer
from .layers.slips import slips_layer
from .rtklib_summary import summary_lines
from .settings import rtklib_program
from .titles import station_and_day
from .translation import tr


class RtklibCompare(Algorithm):
    ID = "rtklibcompare"
    GROUP = POSITIONS
    MANUAL = "rtklib.md"
    NEEDS_RTKLIB = True

    def displayName(self) -> str:
        return tr("Run RTKLIB before and after cleaning")

    def shortDescription(self) -> str:
        return tr("Cleans a rover and its base, and shows how many fixed positions that gains in RTKLIB.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr("It also gives a drone's camera positions, or in static mode the coordinates of one point."),
            tr(
                "On the map, rings are the positions before cleaning and dots those after. Green fixes are confirmed "
                "by the original phases. Purple stars are fixes that do not fit them: do not use those."
            ),
            tr("It needs the program rnx2rtkp, of RTKLIB 2.4.3 or RTKLIB-EX."),
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self._add_inputs()
        add_cleaning(self)
        add_earlier_switches(self)
        self._add_camera()
        self._add_solver_settings()
        parameters.add_systems(self)
        parameters.add_exclude(self)
        parameters.add_rtcm_date(self)
        self._add_outputs()

    def _add_outputs(self) -> None:
        self.add(
            QgsProcessingParameterFolderDestination("FOLDER", tr("Folder for RTKLIB's files")),
            tr("Keeps best.pos and both solutions, events.csv, the configuration, the cleaned files and the report."),
        )
        self.add(
            parameters.sink("BEFORE", tr("Positions before cleaning"), parameters.POINT_LAYER),
            tr("RTKLIB's solution from the original files, coloured by quality."),
        )
        self.add(
            parameters.sink("AFTER", tr("Positions after cleaning"), parameters.POINT_LAYER),
            tr("RTKLIB's solution from the cleaned files, coloured by quality."),
        )
        self.add(
            parameters.sink("OUTPUT", tr("Slips"), parameters.POINT_LAYER),
            tr("The rover's slips, where it was when they happened."),
        )
        self.add(
            parameters.sink("CAMERAS", tr("Camera positions"), parameters.POINT_LAYER),
            tr("A point for each camera mark, from the better solution. It opens only if there are marks."),
        )
        self.add(
            parameters.sink("POINT", tr("Static point"), parameters.POINT_LAYER),
            tr("The one coordinate of a static run, with its precision. It opens only in static mode."),
        )
        for output in (
            QgsProcessingOutputHtml("REPORT", tr("Report")),
            QgsProcessingOutputFile("CLEANED_ROVER", tr("Cleaned rover")),
            QgsProcessingOutputFile("CLEANED_BASE", tr("Cleaned base")),
            QgsProcessingOutputFile("POS_BEFORE", tr("Solution before cleaning (.pos)")),
            QgsProcessingOutputFile("POS_AFTER", tr("Solution after cleaning (.pos)")),
            QgsProcessingOutputFile("CONFIG_USED", tr("Configuration used")),
            QgsProcessingOutputNumber("FIX_RATE_BEFORE", tr("Fix rate before cleaning (%)")),
            QgsProcessingOutputNumber("FIX_RATE_AFTER", tr("Fix rate after cleaning (%)")),
            QgsProcessingOutputNumber("RESETS_BEFORE", tr("Ambiguity resets before cleaning")),
            QgsProcessingOutputNumber("RESETS_AFTER", tr("Ambiguity resets after cleaning")),
            QgsProcessingOutputNumber("SLIP_COUNT", tr("Number of slips")),
            QgsProcessingOutputFile("POS_BEST", tr("The better solution (.pos)")),
            QgsProcessingOutputFile("EVENTS_CSV", tr("Camera positions (CSV)")),
            QgsProcessingOutputNumber("CONFIRMED_RATE_BEFORE", tr("Confirmed fixes before cleaning (%)")),
            QgsProcessingOutputNumber("CONFIRMED_RATE_AFTER", tr("Confirmed fixes after cleaning (%)")),
            QgsProcessingOutputNumber("DOUBTFUL_RATE_BEFORE", tr("Doubtful fixes before cleaning (%)")),
            QgsProcessingOutputNumber("DOUBTFUL_RATE_AFTER", tr("Doubtful fixes after cleaning (%)")),
        ):
            self.addOutput(output)

    def _add_inputs(self) -> None:
        self.add(
            parameters.file_list("ROVER", tr("Rover observations"), optional=False),
            tr("RINEX files or raw logs of the receiver whose positions you want. Several files are joined."),
        )
        self.add(
            parameters.file_list("BASE", tr("Base observations"), optional=False),
            tr("RINEX files or raw logs of one nearby base, for the same time. Hourly files are joined."),
        )
        self.add(
            parameters.file_list("NAV", tr("Navigation or SP3 files"), optional=True),
            tr("Orbits for the time of the observations. A raw log may bring its own."),
        )
        add_base_position(self)
        add_base_feature(self)
        add_base_click(self)
        add_base_height(self)
        self.add(
            parameters.decimal("ROVER_HEIGHT", tr("Rover antenna above its marker (m)"), None, *ANTENNA_HEIGHTS_M),
            tr("The length of the pole. The results are then the marker's. Leave it unset for a drone."),
        )
        self.add(
            QgsProcessingParameterEnum("MODE", tr("Mode"), [tr("Kinematic"), tr("Static")], optional=True),
            tr("Static gives one point. When not chosen, the configuration decides, or else it is kinematic."),
        )

    def _add_camera(self) -> None:
        kinds = parameters.file_filter(tr("DJI camera marks"), "*.MRK *.mrk")
        self.add(
            QgsProcessingParameterFile("EVENTS", tr("Camera marks (DJI .MRK)"), optional=True, fileFilter=kinds),
            tr("The times and lever arms of the photos. When empty, the rover's own time marks are used, if any."),
        )
        folder = QgsProcessingParameterFile.Behavior.Folder
        self.add(
            QgsProcessingParameterFile("PHOTOS", tr("Folder of photos"), folder, optional=True),
            tr("Adds the photos' names to the marks, in order. There must be as many photos as marks."),
        )
        self.add(
            parameters.decimal("EVENT_DELAY", tr("Camera delay (s)"), None, -60, 60),
            tr("How long after its mark a photo is exposed."),
            advanced=True,
        )

    def _add_solver_settings(self) -> None:
        directions = [tr("Forward"), tr("Backward"), tr("Combined")]
        self.add(
            QgsProcessingParameterEnum("DIRECTION", tr("Direction"), directions, optional=True),
            tr("Combined solves both ways in time, which fills in the start and the end of each outage."),
            advanced=True,
        )
        self.add(
            parameters.decimal("ELEVATION_MASK", tr("Elevation mask (deg)"), None, 0, 89),
            tr("RTKLIB leaves out lower satellites. Try 20 to 30 near trees or buildings."),
            advanced=True,
        )
        self.add(
            parameters.decimal("SNR_MASK", tr("Signal strength mask (dB-Hz)"), None, 0, 60),
            tr("RTKLIB leaves out weaker signals. Try 35 under trees; 0 switches it off."),
            advanced=True,
        )
        self.add(
            QgsProcessingParameterFile("CONFIG", tr("RTKLIB configuration"), optional=True),
            tr("Your own .conf file, in place of the default settings. The fields above override it."),
            advanced=True,
        )

    def work(self, job: Job) -> dict[str, Any]:
        rovers, bases, nav = job.files("ROVER", required=True), job.files("BASE", required=True), job.files("NAV")
        config, events = job.file("CONFIG"), job.file("EVENTS")
        program = rtklib_program()
        folder = job.required_folder("FOLDER")
        job.outputs.check([*rovers, *bases, *nav, config, events])
        told: list[str] = []

        def warn_now(warning: str) -> None:
            told.append(warning)
            job.warn([warning])

        comparison = compare_rtk(
            rovers,
            bases,
            nav,
            folder,
            config=config,
            **read_base(job),
            rover_height_m=job.optional_number("ROVER_HEIGHT"),
            mode=_chosen(job, "MODE", MODES),
            direction=_chosen(job, "DIRECTION", DIRECTIONS),
            elevation_mask_deg=job.optional_number("ELEVATION_MASK"),
            snr_mask_dbhz=job.optional_number("SNR_MASK"),
            events=events,
            event_delay_s=job.optional_number("EVENT_DELAY") or 0.0,
            photos=job.file("PHOTOS"),
            program=program,
            progress=job.step(tr("Cleaning, and running RTKLIB twice"), 0, 0.97),
            early_warning=warn_now,
            systems=parameters.read_systems(job),
            exclude=parameters.read_exclude(job),
            **read_cleaning(job),
            **parameters.read_raw_log_options(job),
        )
        job.warn(warning for warning in comparison.warnings if warning not in told)
        job.say(*summary_lines(comparison))
        job.outputs.name_run(station_and_day(comparison.rover.observations))
        _add_layers(job, comparison)
        return {"FOLDER": folder, **_results(comparison)}


def _chosen(job: Job, name: str, options: Sequence[str]) -> str | None:
    return options[job.choice(name)] if job.text(name) else None


def _add_layers(job: Job, comparison: RtkComparison) -> None:
    before, after, rover = comparison.before, comparison.after, comparison.rover
    best, output = comparison.best.solution, OutputSystem()
    route = Route.of(best.gps_seconds, best.ecef_m, "rtklib")
    x, y, _ = output.xyz(to_ecef(*receiver_positions(rover, route), np.zeros(len(rover.slips)))).T
    slips = slips_layer([(rover.slips, x, y)], has_subseconds(rover.observations.times), [Origin.of(rover)])
    slips = replace(slips, crs=output.crs)
    positions = {
        "BEFORE": solution_layer(positions_table(before.solution, before.check, output), rings=True),
        "AFTER": solution_layer(positions_table(after.solution, after.check, output), rings=False),
    }
    # From the bottom up. A pruned run has so many rows that they would hide the fixes.
    layers = {"OUTPUT": slips, **positions} if rover.options.prune else {**positions, "OUTPUT": slips}
    cameras, point = comparison.events, comparison.point
    layers["CAMERAS"] = cameras_layer(no_rows(output) if cameras is None else events_table(cameras, output))
    layers["POINT"] = point_layer(
        no_rows(output) if point is None else point_table(point, output), rover.observations.station
    )
    for name, layer in layers.items():
        job.outputs.add_layer(name, layer)


def _results(comparison: RtkComparison) -> dict[str, Any]:
    before, after = comparison.before, comparison.after
    files = {
        "REPORT": comparison.report,
        "CLEANED_ROVER": comparison.cleaned_rover,
        "CLEANED_BASE": comparison.cleaned_base,
        "POS_BEFORE": before.pos,
        "POS_AFTER": after.pos,
        "CONFIG_USED": comparison.config,
        "POS_BEST": comparison.best_pos,
        "EVENTS_CSV": comparison.events_csv,
    }
    return {
        **{name: str(path) for name, path in files.items() if path},
        "FIX_RATE_BEFORE": before.fix_rate,
        "FIX_RATE_AFTER": after.fix_rate,
        "CONFIRMED_RATE_BEFORE": before.confirmed_rate,
        "CONFIRMED_RATE_AFTER": after.confirmed_rate,
        "DOUBTFUL_RATE_BEFORE": before.doubtful_rate,
        "DOUBTFUL_RATE_AFTER": after.doubtful_rate,
        "RESETS_BEFORE": before.resets,
        "RESETS_AFTER": after.resets,
        "SLIP_COUNT": comparison.rover.slip_count,
    }
