"""What the three detectors share: everything but their own options."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber, QgsProcessingParameterEnum, QgsProcessingParameterFile

from ..core import features, pipeline
from ..core.detection import Detection
from ..core.network import FileResult, StationSummary
from ..core.report import write_report
from . import parameters
from .base import Algorithm
from .job import Job
from .layers.counts import satellites_layer, stations_layer
from .layers.layer import has_subseconds
from .layers.routes import route_layer
from .layers.slips import slips_layer
from .translation import tr

AUTOMATIC, AT_PIERCE_POINTS, AT_RECEIVER = range(3)


class Detector(Algorithm):
    def add_options(self) -> None:
        raise NotImplementedError

    def read_options(self, job: Job) -> dict[str, Any]:
        """The fields of `Options` that this detector sets."""
        raise NotImplementedError

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add(parameters.observation_file(), tr("RINEX 2, 3 or 4, plain or compressed. The file is never changed."))
        parameters.add_navigation(self)
        self.add_options()
        parameters.add_systems(self)
        self.add(
            QgsProcessingParameterFile("POS", tr("Route from an RTKLIB solution (.pos)"), optional=True),
            tr("Where a moving receiver went. Without it, the route is computed from the codes and the orbits."),
            advanced=True,
        )
        places = [tr("Automatic"), tr("At their ionospheric pierce points"), tr("At the receiver")]
        self.add(
            QgsProcessingParameterEnum("PLACEMENT", tr("Place the slips"), places, defaultValue=AUTOMATIC),
            tr(
                "Automatic puts a moving receiver's slips on its route, and a static one's where the signal crossed "
                "the ionosphere. Without orbits they lie at the station."
            ),
            advanced=True,
        )
        parameters.add_cleaned_output(self, optional=True)
        parameters.add_slips_output(self)
        parameters.add_stations_output(self)
        self.add(
            parameters.sink("SATELLITES", tr("Satellites"), parameters.LINE_LAYER),
            tr("A feature for each satellite, with its counts. With orbits it is drawn as its ground track."),
        )
        self.add(
            parameters.sink("ROUTE", tr("Route"), parameters.LINE_LAYER),
            tr("The way that a moving receiver went. For a static one it is empty, and is not opened."),
        )
        parameters.add_report_output(self, tr("One HTML page with a verdict, what to do next, plots and tables."))
        self.addOutput(QgsProcessingOutputNumber("REPAIRED_COUNT", tr("Number of repairs")))

    def work(self, job: Job) -> dict[str, Any]:
        source, nav, pos = job.required_file("INPUT"), job.files("NAV"), job.file("POS")
        outputs = job.outputs
        outputs.check([source, *nav, pos])
        reporting = job.wants_report()
        found_at = 0.45 if reporting else 0.8
        options = {"systems": parameters.read_systems(job), **self.read_options(job)}
        detection = pipeline.detect(source, nav, progress=job.step(tr("Finding slips"), 0, found_at), **options)
        job.warn(detection.warnings)
        _add_layers(job, detection, features.find_route(detection, pos))
        if outputs.wants("CLEANED"):
            writing = job.step(tr("Writing the cleaned file"), found_at, found_at + 0.1)
            pipeline.write_cleaned(detection, outputs.draft("CLEANED"), progress=writing)
        elif detection.options.repair:
            job.warn([tr("Repairs go into the cleaned RINEX file only, and none was asked for.")])
        if reporting:
            write_report(detection, outputs.draft("REPORT"), progress=job.step(tr("Writing the report"), 0.55, 0.95))
        job.say(_summary(detection))
        return {"SLIP_COUNT": detection.slip_count, "REPAIRED_COUNT": detection.counts.repaired}


def _add_layers(job: Job, detection: Detection, route: features.Route | None) -> None:
    place = job.choice("PLACEMENT")
    at_receiver = place == AT_RECEIVER or (place == AUTOMATIC and route is not None)
    lon_deg, lat_deg = (features.receiver_positions if at_receiver else features.pierce_positions)(detection, route)
    position_deg = features.station_position(detection, route)
    station = StationSummary.of(FileResult.of(detection, position_deg=position_deg))
    subseconds = has_subseconds(detection.observations.times)
    job.outputs.add_layer("SATELLITES", satellites_layer(detection))
    job.outputs.add_layer("ROUTE", route_layer(detection.observations, route))
    job.outputs.add_layer("OUTPUT", slips_layer([(detection.slips, lon_deg, lat_deg)], subseconds))
    job.outputs.add_layer("STATIONS", stations_layer([station]))
    if position_deg is None:
        job.warn([tr("The file has no position, so the layers are tables. Add a navigation file to map them.")])
    elif detection.orbits is None and route is None:
        job.say(tr("Without orbits, the slips lie at the station and the satellites have no tracks."))


def _summary(detection: Detection) -> str:
    counts = detection.counts
    return tr(
        "{station}: slips {slips}, outliers {outliers}, gaps {gaps}, repairs {repaired}, receiver's own flags "
        "{flags}, clock jumps {jumps}. Satellite-epochs tested: {tested} of {observed}."
    ).format(
        station=detection.observations.station,
        slips=counts.slips,
        outliers=counts.outliers,
        gaps=counts.gaps,
        repaired=counts.repaired,
        flags=counts.receiver_flags,
        jumps=detection.clock_jumps,
        tested=counts.tested,
        observed=counts.observed,
    )
