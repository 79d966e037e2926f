"""slipscan:detect"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFileDestination

from ..core.messages import Message
from . import parameters
from .base import help_page
from .base_station import add_base_height, add_base_position, read_base
from .cleaning_choice import add_cleaning, add_earlier_switches, read_cleaning
from .detector import Detector
from .job import Job
from .translation import tr


class Detect(Detector):
    ID = "detect"
    MANUAL = "qgis.md#clean-a-file"

    def displayName(self) -> str:
        return tr("Detect cycle slips")

    def shortDescription(self) -> str:
        return tr("Finds and maps the cycle slips of a RINEX file, and writes a cleaned copy for RTKLIB.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr("This is the recommended detector. It suits static and moving receivers, and needs no tuning."),
            tr(
                "Each flag makes RTKLIB restart an ambiguity, so repair keeps more fixed positions than flags alone. "
                "For a rover, give its base too and choose Prune. Then use both cleaned files in RTKLIB."
            ),
            tr("To judge a slip, choose Plugins > SlipScan > Plot a slip, and click it on the map."),
        )

    def keywords(self) -> Message:
        return Message("rinex,cycle slip,carrier phase,clean,repair,prune,quality check,raw log,convert,ppp")

    def add_options(self) -> None:
        self.add(
            parameters.observation_file("BASE", tr("Base observations"), optional=True),
            tr("A nearby base for the same time. The two files are then cleaned together, which can repair more."),
        )
        add_cleaning(self)
        add_earlier_switches(self)
        add_base_position(self, advanced=True)
        add_base_height(self, advanced=True)
        parameters.add_exclude(self)

    def add_file_outputs(self) -> None:
        parameters.add_cleaned_output(self, optional=True, by_default=True)
        self.add(
            parameters.cleaned_file("CLEANED_BASE", tr("Cleaned base"), optional=True),
            tr("The base's cleaned copy. Always use it with the cleaned rover: each has a part of the repairs."),
        )
        kinds = tr("RINEX navigation files") + " (*.nav *.rnx)"
        self.add(
            QgsProcessingParameterFileDestination("NAV_OUTPUT", tr("Orbits of a raw log"), kinds, None, True, False),
            tr("A RINEX navigation file made from the raw log. RTKPOST needs it beside the cleaned file."),
        )

    def add_slips_outputs(self) -> None:
        super().add_slips_outputs()
        self.add(
            parameters.sink("BASE_SLIPS", tr("Slips of the base"), parameters.POINT_LAYER),
            tr("The base's own slips. Without a base it is not made."),
        )

    def read_options(self, job: Job) -> dict[str, Any]:
        options = {**read_cleaning(job), "exclude": parameters.read_exclude(job)}
        return {**options, "base": job.file("BASE"), **read_base(job)}

    def work(self, job: Job) -> dict[str, Any]:
        has_base = job.file("BASE") is not None
        if (
            any(map(read_cleaning(job).get, ("repair", "prune"))) or has_base
        ):  # which the user does for a cleaned file's sake
            for name in ("CLEANED", "CLEANED_BASE")[: 1 + has_base]:
                job.in_qgis(job.outputs.require, name)
        return super().work(job)
