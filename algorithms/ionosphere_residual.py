"""slipscan:ionosphereresidual"""

from __future__ import annotations

from typing import Any

from ..core.options import IONOSPHERE
from . import parameters
from .base import PUBLISHED, help_page
from .detector import Detector
from .job import Job
from .translation import tr


class IonosphereResidual(Detector):
    ID = "ionosphereresidual"
    GROUP = PUBLISHED
    MANUAL = "published-methods.md"

    def displayName(self) -> str:
        return tr("Detect by ionosphere residual")

    def shortDescription(self) -> str:
        return tr("Finds steps in the geometry-free combination of two carrier phases.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr(
                "It finds slips as small as one cycle, but needs two frequencies. It misses slips that cancel between "
                "the two, such as 9 cycles on L1 with 7 on L2. The method is that of Yuan and others (2018)."
            ),
            tr("To clean a file for RTKLIB, prefer Detect cycle slips."),
        )

    def add_options(self) -> None:
        parameters.add_fixed(self)
        self.add(
            parameters.decimal("THRESHOLD", tr("Threshold (cycles)"), None, 0.001, 1e6),
            tr("Replaces the published 0.07 cycle. Noise raises it, unless thresholds are fixed."),
            advanced=True,
        )
        parameters.add_pairs(self)

    def read_options(self, job: Job) -> dict[str, Any]:
        return {
            "method": IONOSPHERE,
            "fixed": job.flag("FIXED"),
            "threshold": job.optional_number("THRESHOLD"),
            "pairs": parameters.read_pairs(job),
        }
