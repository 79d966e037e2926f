"""slipscan:comparemethods"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFileDestination

from ..core.compare import compare, judge, write_alarms_csv, write_comparison_report
from . import parameters
from .base import PUBLISHED, Algorithm, help_page
from .job import Job
from .layers.study import classes_layer, statistics_layer
from .titles import stations_and_days
from .translation import tr


class CompareMethods(Algorithm):
    ID = "comparemethods"
    GROUP = PUBLISHED
    MANUAL = "study.md"

    def displayName(self) -> str:
        return tr("Compare the published methods")

    def shortDescription(self) -> str:
        return tr("Repeats the study of Yuan and others (2018) on your own files.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr(
                "It runs the ionosphere residual and phase minus code, with fixed and with adaptive thresholds, and "
                "has the recommended detector confirm or reject each alarm."
            ),
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add(
            parameters.file_list("INPUT", tr("RINEX observation files"), optional=False),
            tr("One or more files, such as two days of one station."),
        )
        parameters.add_navigation(self)
        paper = parameters.added_flag("PAPER", tr("Only the study's signals"))
        paper.setGuiDefaultValueOverride(True)  # scripts and models that do not name it keep all signals
        self.add(paper, tr("GPS L1 and L2, and BeiDou B1I and B2I. When off, every system is tested."))
        parameters.add_systems(self)
        parameters.add_pairs(self)
        parameters.add_rtcm_date(self)
        self.add(
            parameters.sink("OUTPUT", tr("Classes of satellites"), parameters.TABLE, optional=False),
            tr("A row for each satellite, day and kind of thresholds: which of the methods raised an alarm."),
        )
        self.add(
            parameters.sink("STATISTICS", tr("Statistics of signals"), parameters.TABLE),
            tr("The mean, the spread and the alarm rate of each statistic, by system, kind of orbit and signal."),
        )
        self.add(
            QgsProcessingParameterFileDestination("ALARMS", tr("Alarms"), parameters.csv_filter(), None, True, False),
            tr("A CSV file of every alarm, with the recommended detector's verdict."),
        )
        parameters.add_report_output(self, tr("One HTML page with the paper's plots and tables."))

    def work(self, job: Job) -> dict[str, Any]:
        sources, nav = job.files("INPUT", required=True), job.files("NAV")
        job.outputs.check([*sources, *nav])
        reporting = job.wants_report()
        comparison = compare(
            sources,
            nav,
            systems=parameters.read_systems(job),
            pairs=parameters.read_pairs(job),
            paper=job.flag("PAPER"),
            progress=job.step(tr("Running the methods"), 0, 0.4 if reporting else 0.9),
            **parameters.read_raw_log_options(job),
        )
        job.warn(comparison.warnings)
        rows = comparison.classes
        job.outputs.name_run(stations_and_days({row.station for row in rows}, {row.day for row in rows}))
        job.outputs.add_layer("OUTPUT", classes_layer(comparison))
        job.outputs.add_layer("STATISTICS", statistics_layer(comparison))
        if job.outputs.wants("ALARMS"):
            write_alarms_csv(comparison, job.outputs.file("ALARMS"))
        if reporting:
            writing = job.step(tr("Writing the report"), 0.4, 0.98)
            write_comparison_report(comparison, job.outputs.file("REPORT"), progress=writing)
        job.conclude(judge(comparison))
        return {}
