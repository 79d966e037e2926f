"""slipscan:phasecode"""

from __future__ import annotations

from typing import Any

from ..core.options import PHASE_CODE
from . import parameters
from .base import PUBLISHED, help_page
from .detector import Detector
from .job import Job
from .translation import tr


class PhaseCode(Detector):
    ID = "phasecode"
    GROUP = PUBLISHED
    MANUAL = "published-methods.md"

    def displayName(self) -> str:
        return tr("Detect by phase minus code")

    def shortDescription(self) -> str:
        return tr("Finds steps in the difference between a carrier phase and its pseudorange.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr(
                "It works on a single frequency, but the noise of the code hides slips under five to seven cycles. "
                "The method is that of Yuan and others (2018)."
            ),
            tr("To clean a file for RTKLIB, prefer Detect cycle slips."),
        )

    def add_options(self) -> None:
        parameters.add_fixed(self)
        self.add(
            parameters.decimal("THRESHOLD", tr("Threshold (cycles)"), None, 0.001, 1e6),
            tr(
                "Replaces the published threshold, which is 6.48 cycles on BeiDou B1I. Noise raises it, unless "
                "thresholds are fixed."
            ),
            advanced=True,
        )
        self.add(
            parameters.decimal("SECOND_THRESHOLD", tr("Threshold on the other bands (cycles)"), None, 0.001, 1e6),
            tr("For every band but the first. The published value is 5.01 cycles on BeiDou B2I."),
            advanced=True,
        )
        parameters.add_pairs(self)

    def read_options(self, job: Job) -> dict[str, Any]:
        return {
            "method": PHASE_CODE,
            "fixed": job.flag("FIXED"),
            "threshold": job.optional_number("THRESHOLD"),
            "second_threshold": job.optional_number("SECOND_THRESHOLD"),
            "pairs": parameters.read_pairs(job),
        }
