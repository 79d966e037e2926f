"""The layers of one file's detection."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsProcessingParameterEnum, QgsProcessingParameterFile

from ..core import features
from ..core.detection import Detection
from ..core.network import FileResult, StationSummary
from ..core.quality import Quality
from . import parameters
from .base import Algorithm
from .job import Job
from .layers.layer import has_subseconds
from .layers.origins import Origin
from .layers.routes import route_layer
from .layers.satellites import satellites_layer
from .layers.slips import Placed, base_slips_layer, slips_layer
from .layers.stations import signals_layer, stations_layer
from .translation import tr

AUTOMATIC, AT_PIERCE_POINTS, AT_RECEIVER = range(3)


def add_map_options(algorithm: Algorithm) -> None:
    solutions = parameters.file_filter(tr("RTKLIB solutions"), "*.pos")
    algorithm.add(
        QgsProcessingParameterFile(
            "POS", tr("Route from an RTKLIB solution (.pos)"), optional=True, fileFilter=solutions
        ),
        tr("Where a moving receiver went. Without it, a rough route is computed from the pseudoranges."),
        advanced=True,
    )
    places = [tr("Automatic"), tr("At their ionospheric pierce points"), tr("At the receiver")]
    algorithm.add(
        QgsProcessingParameterEnum("PLACEMENT", tr("Place the slips"), places, defaultValue=AUTOMATIC),
        tr(
            "Automatic puts a moving receiver's slips on its route, and a static one's where the signal crossed "
            "the ionosphere. Without a navigation file they lie at the station."
        ),
        advanced=True,
    )
    algorithm.add(
        parameters.added_flag("GROUND_TRACKS", tr("Draw ground tracks instead of passes")),
        tr("A pass is a line through a satellite's slips, from rise to set. A ground track lies beneath it."),
        advanced=True,
    )


def add_map_outputs(algorithm: Algorithm) -> None:
    parameters.add_station_outputs(algorithm)
    algorithm.add(
        parameters.sink("SATELLITES", tr("Satellites"), parameters.LINE_LAYER),
        tr("A line for each pass or ground track, with its counts. It needs a navigation file."),
    )
    algorithm.add(
        parameters.sink("ROUTE", tr("Route"), parameters.LINE_LAYER),
        tr("Where a moving receiver went. For a static one it is not opened."),
    )


def add_layers(job: Job, detection: Detection, route: features.Route | None, quality: Quality) -> None:
    outputs, observations = job.outputs, detection.observations
    position_deg = features.station_position(detection, route)
    station = StationSummary.of(FileResult.of(detection, position_deg=position_deg, quality=quality))
    outputs.add_layer("SIGNALS", signals_layer([station]))
    if outputs.wants("SATELLITES"):
        lines = features.ground_tracks(detection) if job.flag("GROUND_TRACKS") else features.passes(detection, route)
        outputs.add_layer("SATELLITES", satellites_layer(observations.station, list(lines)))
    outputs.add_layer("ROUTE", route_layer(observations, route))
    at_receiver = _at_receiver(job, route)
    if detection.base is not None:
        base = detection.base
        placed = _placed(base, None, at_receiver)
        outputs.add_layer("BASE_SLIPS", base_slips_layer(placed, _has_subseconds(base), Origin.of(base)))
    placed = _placed(detection, route, at_receiver)
    outputs.add_layer("OUTPUT", slips_layer([placed], _has_subseconds(detection), [Origin.of(detection)]))
    outputs.add_layer("STATIONS", stations_layer([station]))
    if position_deg is None:
        job.warn([tr("The file has no position, so the layers are tables. Add a navigation file to map them.")])
    elif detection.orbits is None and route is None:
        job.warn([tr("Without orbits, all slips lie at the station. A navigation file would spread them.")])
    elif not at_receiver and (unplaced := _satellites_without_orbits(detection)):
        job.warn([tr("Slips without an orbit lie at the station. Their satellites: {0}").format(unplaced)])


def _satellites_without_orbits(detection: Detection) -> str:
    slips = detection.slips
    return " ".join(sorted(set(slips.satellite[np.isnan(slips.elevation)]) - {""}))


def _at_receiver(job: Job, route: features.Route | None) -> bool:
    place = job.choice("PLACEMENT")
    return place == AT_RECEIVER or (place == AUTOMATIC and route is not None)


def _placed(detection: Detection, route: features.Route | None, at_receiver: bool) -> Placed:
    lon_deg, lat_deg = (features.receiver_positions if at_receiver else features.pierce_positions)(detection, route)
    return detection.slips, lon_deg, lat_deg


def _has_subseconds(detection: Detection) -> bool:
    return has_subseconds(detection.observations.times)
