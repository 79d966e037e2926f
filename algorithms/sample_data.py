"""slipscan:sampledata"""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
)

from ..core.geodesy.ellipsoid import to_geographic
from ..core.simulate import Scenario, field_troubles, photo_count, simulate
from ..core.slips import Kind
from . import parameters
from .base import Algorithm, help_page
from .job import Job
from .layers.layer import has_subseconds
from .layers.slips import slips_layer
from .translation import tr


class SampleData(Algorithm):
    ID = "sampledata"

    def displayName(self) -> str:
        return tr("Create sample data")

    def shortDescription(self) -> str:
        return tr("Simulates a rover with known cycle slips, a base, a navigation file and camera marks.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr(
                "Choose a folder that you can find again. Then give simulated-rover.obs and simulated.nav to Detect "
                "cycle slips, or all the files to Run RTKLIB before and after cleaning."
            ),
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        usual = Scenario()
        self.add(
            QgsProcessingParameterBoolean("MOVING", tr("Moving rover"), usual.moving),
            tr("A survey flight. When off, the rover stands still."),
        )
        self.add(
            QgsProcessingParameterNumber("SLIPS", tr("Number of slips"), defaultValue=usual.slips, minValue=0),
            tr("How many slips to hide in the rover. The file flags none of them."),
        )
        troubles = parameters.added_flag("TROUBLES", tr("Add the troubles of field data"))
        troubles.setGuiDefaultValueOverride(True)  # scripts and models that do not name it keep their tidy files
        self.add(troubles, tr("Lost epochs, outages, half-cycle errors and obstructed signals, as a real rover has."))
        self.add(
            parameters.decimal("DURATION", tr("Duration (minutes)"), usual.duration_s / 60, 1, 1440),
            tr("The length of the session."),
            advanced=True,
        )
        self.add(
            parameters.decimal("INTERVAL", tr("Interval (seconds)"), usual.interval_s, 0.05, 60),
            tr("The time between epochs."),
            advanced=True,
        )
        self.add(
            QgsProcessingParameterNumber("SEED", tr("Random seed"), defaultValue=usual.seed, minValue=0),
            tr("The same seed and settings give the same files."),
            advanced=True,
        )
        self.add(
            QgsProcessingParameterFolderDestination("FOLDER", tr("Folder for the files")),
            tr("Receives the rover, the base, the navigation file and, for a flight, the camera marks."),
        )
        self.add(
            parameters.sink("OUTPUT", tr("Simulated slips"), parameters.POINT_LAYER),
            tr("The true slips, to compare with what a detector finds."),
        )
        self.addOutput(QgsProcessingOutputFile("ROVER", tr("Rover observations")))
        self.addOutput(QgsProcessingOutputFile("BASE", tr("Base observations")))
        self.addOutput(QgsProcessingOutputFile("NAV", tr("Navigation file")))
        self.addOutput(QgsProcessingOutputFile("EVENTS", tr("Camera marks (DJI .MRK)")))
        self.addOutput(QgsProcessingOutputNumber("SLIP_COUNT", tr("Number of slips")))

    def work(self, job: Job) -> dict[str, Any]:
        folder = job.required_folder("FOLDER")
        job.outputs.check([])
        duration_s, interval_s, moving = 60 * job.number("DURATION"), job.number("INTERVAL"), job.flag("MOVING")
        sample = simulate(
            folder,
            seed=job.integer("SEED"),
            moving=moving,
            slips=job.integer("SLIPS"),
            duration_s=duration_s,
            interval_s=interval_s,
            marks=photo_count(duration_s) if moving else 0,
            **(field_troubles(duration_s, interval_s) if job.flag("TROUBLES") else {}),
            progress=job.step(tr("Simulating"), 0, 0.95),
        )
        slips = sample.slips
        lon_deg, lat_deg, _ = to_geographic(sample.route_m[sample.times.searchsorted(slips.time)])
        job.outputs.add_layer("OUTPUT", slips_layer([(slips, lon_deg, lat_deg)], has_subseconds(sample.times)))
        paths = {"ROVER": sample.rover, "BASE": sample.base, "NAV": sample.nav, "EVENTS": sample.marks}
        files = {name: str(path) for name, path in paths.items() if path}
        job.say(*(f"{self.outputDefinition(name).description()}: {path}" for name, path in files.items()))
        return {"FOLDER": folder, **files, "SLIP_COUNT": slips.count_events(Kind.SLIP)}
