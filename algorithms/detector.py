"""What the three detectors share: everything but their own options."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ..core import features
from ..core.detection import Detection
from ..core.jobs import clean as pipeline
from ..core.messages import Message
from ..core.quality import Quality, assess, judge
from ..core.quality.findings import findings
from ..core.report import write_report
from . import parameters
from .base import Algorithm
from .detection_layers import add_layers, add_map_options, add_map_outputs
from .job import Job
from .titles import cleaned_stem, station_and_day
from .translation import tr

SHOWING_QUALITY = ("STATIONS", "SIGNALS", "REPORT")


class Detector(Algorithm):
    def add_options(self) -> None:
        raise NotImplementedError

    def read_options(self, job: Job) -> dict[str, Any]:
        """The keywords of `detect` that this detector sets."""
        raise NotImplementedError

    def add_file_outputs(self) -> None:
        parameters.add_cleaned_output(self, optional=True)

    def add_slips_outputs(self) -> None:
        parameters.add_slips_output(self)

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add(
            parameters.observation_file(),
            tr("RINEX 2, 3 or 4, plain or compressed, or a receiver's raw log. The file is never changed."),
        )
        parameters.add_navigation(self)
        self.add_options()
        parameters.add_ppp_flags(self)
        parameters.add_systems(self)
        add_map_options(self)
        parameters.add_rtcm_date(self)
        self.add_file_outputs()
        self.add_slips_outputs()
        add_map_outputs(self)
        parameters.add_report_output(self, tr("One HTML page with a verdict, what to do next, plots and tables."))
        self.addOutput(QgsProcessingOutputNumber("REPAIRED_COUNT", tr("Number of repairs")))

    def work(self, job: Job) -> dict[str, Any]:
        source, nav, pos = job.required_file("INPUT"), job.files("NAV"), job.file("POS")
        options = {"systems": parameters.read_systems(job), **parameters.read_raw_log_options(job)}
        options.update(self.read_options(job))
        outputs = job.outputs
        outputs.check([source, *nav, pos, options.get("base")])
        reporting = job.wants_report()
        found_at = 0.45 if reporting else 0.75
        detection = pipeline.detect(source, nav, progress=job.step(tr("Finding slips"), 0, found_at), **options)
        outputs.protect(detection.orbits.paths if detection.orbits else ())
        outputs.name_run(station_and_day(detection.observations))
        job.warn([*detection.warnings, *(detection.base.warnings if detection.base else ())])
        if job.flag("FOR_PPP"):
            detection = pipeline.with_ppp_flags(detection)
        _write_cleaned(job, detection, found_at, found_at + 0.1)
        if outputs.wants("NAV_OUTPUT"):
            outputs.name_temporary("NAV_OUTPUT", Path(source).stem)
            pipeline.write_orbits(detection, outputs.file("NAV_OUTPUT"))
        quality, is_judged = Quality(), any(map(outputs.wants, SHOWING_QUALITY))
        if is_judged:
            quality = assess(detection, progress=job.step(tr("Measuring quality"), found_at + 0.1, found_at + 0.15))
        add_layers(job, detection, features.find_route(detection, pos), quality)
        if reporting:
            writing = job.step(tr("Writing the report"), found_at + 0.15, 0.95)
            write_report(detection, outputs.file("REPORT"), quality=quality, progress=writing)
        if is_judged:
            job.conclude(judge(detection, quality, is_cleaned=outputs.wants("CLEANED")))
        else:
            job.say(*findings(detection))
        if detection.base is not None:
            job.say(Message("The base, {station}:", station=detection.base.observations.station))
            job.say(*findings(detection.base))
        job.say(*job.file_lines("CLEANED", *["CLEANED_BASE"] * (detection.base is not None), "NAV_OUTPUT"))
        return {"SLIP_COUNT": detection.slip_count, "REPAIRED_COUNT": detection.counts.repaired}


def _write_cleaned(job: Job, detection: Detection, start: float, end: float) -> None:
    middle = (start + end) / 2 if detection.base else end
    copies = {"CLEANED": (detection, start, middle), "CLEANED_BASE": (detection.base, middle, end)}
    for name, (found, *shares) in copies.items():
        if found is not None and job.outputs.wants(name):
            job.outputs.name_temporary(name, cleaned_stem(found.observations.path or found.observations.station))
            writing = job.step(tr("Writing the cleaned file"), *shares)
            pipeline.write_cleaned(found, job.outputs.file(name), progress=writing)
