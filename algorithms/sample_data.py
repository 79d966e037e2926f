"""slipscan:sampledata"""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingOutputFolder,
    QgsProcessingOutputNumber,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
)

from ..core.files.scratch import scratch_folder
from ..core.geodesy.ellipsoid import to_geographic
from ..core.messages import Message
from ..core.progress import Progress, part_of
from ..core.simulate import Sample, Scenario, field_troubles, photo_count, simulate, write_point_day
from ..core.simulate.photos import write_flight
from ..core.slips import Kind
from . import parameters
from .base import Algorithm, help_page
from .job import Job
from .layers.layer import has_subseconds
from .layers.slips import slips_layer
from .translation import tr

POINTS_FOLDER = "simulated-points"


class SampleData(Algorithm):
    ID = "sampledata"

    def displayName(self) -> str:
        return tr("Create sample data")

    def shortDescription(self) -> str:
        return tr("Simulates files with known cycle slips, to try the other tools on.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr(
                "Choose a folder that you can find again. The log then says which files to give to Detect cycle slips, "
                "Static points and Drone photo positions."
            ),
        )

    def keywords(self) -> Message:
        return Message("demo,example,simulate,tutorial")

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
        jobs = parameters.added_flag("JOBS", tr("Add a flight folder and a day of points"))
        jobs.setGuiDefaultValueOverride(True)
        self.add(
            jobs, tr("Two subfolders, to try Drone photo positions and Static points. The flight needs a moving rover.")
        )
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
        self.addOutput(QgsProcessingOutputFolder("FLIGHT", tr("Flight folder")))
        self.addOutput(QgsProcessingOutputFolder("POINTS_FOLDER", tr("Folder with a day of points")))
        self.addOutput(QgsProcessingOutputNumber("SLIP_COUNT", tr("Number of slips")))

    def work(self, job: Job) -> dict[str, Any]:
        folder = job.required_folder("FOLDER")
        job.outputs.check([])
        duration_s, interval_s, moving = 60 * job.number("DURATION"), job.number("INTERVAL"), job.flag("MOVING")
        settings = {
            "seed": job.integer("SEED"),
            "moving": moving,
            "slips": job.integer("SLIPS"),
            "duration_s": duration_s,
            "interval_s": interval_s,
            "marks": photo_count(duration_s) if moving else 0,
            **(field_troubles(duration_s, interval_s) if job.flag("TROUBLES") else {}),
        }
        progress, share = job.step(tr("Simulating"), 0, 0.95), 0.4 if job.flag("JOBS") else 1.0
        sample = simulate(folder, progress=part_of(progress, 0, share), **settings)
        slips = sample.slips
        lon_deg, lat_deg, _ = to_geographic(sample.route_m[sample.times.searchsorted(slips.time)])
        job.outputs.add_layer("OUTPUT", slips_layer([(slips, lon_deg, lat_deg)], has_subseconds(sample.times)))
        paths = {"ROVER": sample.rover, "BASE": sample.base, "NAV": sample.nav, "EVENTS": sample.marks}
        files = {name: str(path) for name, path in paths.items() if path}
        job.say(Message("For Detect cycle slips, the observation file is {rover}", rover=sample.rover))
        if job.flag("JOBS"):
            files.update(_add_jobs(job, sample, settings, part_of(progress, share, 1)))
        return {"FOLDER": folder, **files, "SLIP_COUNT": slips.count_events(Kind.SLIP)}


def _add_jobs(job: Job, sample: Sample, settings: dict[str, Any], progress: Progress) -> dict[str, str]:
    folder = sample.rover.parent
    day = write_point_day(folder / POINTS_FOLDER, seed=settings["seed"], progress=part_of(progress, 0, 0.3))
    outputs = {"POINTS_FOLDER": str(day.rover.parent)}
    job.say(Message("For Static points, the rover is {rover} and the base {base}", rover=day.rover, base=day.base))
    if sample.marks:
        with scratch_folder() as scratch:  # the sample's own files cannot be copied until the run has ended
            flight = write_flight(simulate(scratch, progress=part_of(progress, 0.3, 1), **settings), folder)
        outputs["FLIGHT"] = str(flight)
        line = Message(
            "For Drone photo positions, the flight folder is {flight} and the base {base}",
            flight=flight,
            base=sample.base,
        )
        job.say(line)
    longitude, latitude, height_m = to_geographic(sample.base_position_m)
    place = f"{latitude:.9f} {longitude:.9f} {height_m:.3f}"
    job.say(Message("The base position is {place}", place=place))
    return outputs
