"""slipscan:scannetwork"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
)

from ..core import network
from ..core.errors import SlipScanError
from ..core.files.output import outputs_at_once
from ..core.files.scratch import scratch_folder
from ..core.messages import Message
from ..core.network.store import Store, packed, unpacked
from ..core.options import COMBINED, IONOSPHERE, PHASE_CODE
from . import parameters
from .base import Algorithm, help_page
from .cleaning_choice import add_cleaning, add_earlier_switches, read_cleaning
from .job import Job
from .layers.layer import has_subseconds
from .layers.origins import Origin
from .layers.slips import Placed, slips_layer
from .layers.stations import signals_layer, stations_layer
from .titles import stations_and_days
from .translation import tr

# Stored models hold positions in this list: add to its end only.
METHODS = (COMBINED, IONOSPHERE, PHASE_CODE)
LOGGED_STATIONS = 10
FOLDER = QgsProcessingParameterFile.Behavior.Folder


class ScanNetwork(Algorithm):
    ID = "scannetwork"
    MANUAL = "networks.md"

    def displayName(self) -> str:
        return tr("Scan a network of stations")

    def shortDescription(self) -> str:
        return tr("Finds the cycle slips of every observation file in a folder, and ranks the stations.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr("A file that cannot be read is listed with its cause, and does not stop the rest."),
        )

    def keywords(self) -> Message:
        return Message("rinex,cycle slip,cors,reference station,quality check,completeness,archive")

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add(
            QgsProcessingParameterFile("INPUT", tr("Folder of RINEX files"), FOLDER),
            tr("Subfolders are searched too. Navigation files among the observations are matched to them by time."),
        )
        parameters.add_navigation(self)
        add_cleaning(self)
        add_earlier_switches(self)
        methods = [tr("Recommended detector"), tr("Ionosphere residual"), tr("Phase minus code")]
        self.add(
            QgsProcessingParameterEnum("METHOD", tr("Method"), methods, defaultValue=0),
            tr("Only the recommended detector can repair."),
            advanced=True,
        )
        parameters.add_systems(self)
        self.add(
            QgsProcessingParameterFile("RESUME", tr("Folder that remembers finished files"), FOLDER, optional=True),
            tr("Each file's result is kept here. A rerun with the same folder skips the files that have not changed."),
            advanced=True,
        )
        parameters.add_rtcm_date(self)
        self._add_outputs()

    def _add_outputs(self) -> None:
        self.add(
            QgsProcessingParameterFolderDestination(
                "CLEANED_FOLDER", tr("Folder for cleaned files"), None, True, False
            ),
            tr("Receives a cleaned copy of each file, under its own name."),
        )
        parameters.add_slips_output(self)
        parameters.add_station_outputs(self)
        self.add(
            QgsProcessingParameterFileDestination("RANKING", tr("Ranking"), parameters.csv_filter(), None, True, False),
            tr("A CSV file of the stations and their quality, the highest slip rate on the main bands first."),
        )
        self.add(
            QgsProcessingParameterFileDestination("DAYS", tr("Days"), parameters.csv_filter(), None, True, False),
            tr("A CSV file with a row for each station and day, which marks a day unlike that station's past."),
        )
        self.add(
            QgsProcessingParameterFolderDestination(
                "REPORT_FOLDER", tr("Folder for each file's report"), None, True, False
            ),
            tr("Receives a report on each file. The network's report links to them."),
        )
        parameters.add_report_output(self, tr("One HTML page that ranks the stations and lists the files that failed."))
        self.addOutput(QgsProcessingOutputNumber("FILE_COUNT", tr("Files scanned")))
        self.addOutput(QgsProcessingOutputNumber("FAILED_COUNT", tr("Files that failed")))

    def work(self, job: Job) -> dict[str, Any]:
        source, cleaned, resume = job.required_file("INPUT"), job.folder("CLEANED_FOLDER"), job.file("RESUME")
        reports = job.folder("REPORT_FOLDER")
        if not Path(source).exists():
            raise SlipScanError(Message("there is no such folder"), source)
        files = network.find_files(source, job.files("NAV"), skip=[cleaned, resume, reports], progress=job.check_cancel)
        outputs = job.outputs
        outputs.check(files.paths)
        results = network.scan(
            files,
            cleaned_folder=cleaned,
            report_folder=reports,
            resume=resume,
            on_file=lambda path: job.feedback.setProgressText(tr("Scanning {0}").format(Path(path).name)),
            progress=job.step(tr("Finding slips"), 0, 0.95),
            method=METHODS[job.choice("METHOD")],
            systems=parameters.read_systems(job),
            **read_cleaning(job),
            **parameters.read_raw_log_options(job),
        )
        spool = _Spool(outputs.enter_context(scratch_folder()))
        with outputs_at_once():  # a cancelled scan keeps the files that it has finished
            ranking = _rank(job, results, spool)
        days = {time[:10] for summary in ranking.stations for time in (summary.start, summary.end)}
        outputs.name_run(stations_and_days([summary.station for summary in ranking.stations], days))
        outputs.add_layer("SIGNALS", signals_layer(ranking.stations))
        outputs.add_layer("OUTPUT", slips_layer(spool, spool.has_subseconds, spool.origins))
        outputs.add_layer("STATIONS", stations_layer(ranking.stations))
        if outputs.wants("RANKING"):
            network.write_ranking_csv(ranking, outputs.file("RANKING"))
        if outputs.wants("DAYS"):
            network.write_days_csv(ranking, outputs.file("DAYS"))
        if job.wants_report():
            network.write_network_report(ranking, outputs.file("REPORT"))
        _log_ranking(job, ranking)
        counts = {
            "SLIP_COUNT": ranking.counts.slips,
            "FILE_COUNT": ranking.scanned,
            "FAILED_COUNT": len(ranking.errors),
        }
        folders = {"CLEANED_FOLDER": cleaned, "REPORT_FOLDER": reports}
        return {**counts, **{name: folder for name, folder in folders.items() if folder}}


class _Spool:
    """Keeps each file's slips on disk until the layer is written, so that memory does not grow with the network."""

    def __init__(self, folder: Path) -> None:
        self._store = Store(folder)
        self._paths: list[Path] = []
        self.origins: list[Origin] = []
        self.has_subseconds = False

    def add(self, result: network.FileResult) -> None:
        notes, arrays = packed(result)
        self._store.save(result.path, None, {"result": notes}, arrays)
        self._paths.append(result.path)
        self.origins.append(Origin.at(result.path, result.station, result.start, result.end, result.nav))
        self.has_subseconds |= result.interval_s % 1 > 0 or has_subseconds(result.slips.time)

    def __iter__(self) -> Iterator[Placed]:
        for path in self._paths:
            entry = self._store.load(path, None)
            if entry is None:
                raise SlipScanError(Message("its result has gone from the temporary folder"), path)
            result = unpacked(entry[0]["result"], entry[1])
            yield result.slips, result.lon_deg, result.lat_deg


def _rank(job: Job, results: Iterable[network.FileResult], spool: _Spool) -> network.Ranking:
    ranking, without_orbits = network.Ranking(), 0
    for result in results:
        result = ranking.add(result)
        job.warn(result.warnings)
        if result.error:
            job.report_error(result.error)
        else:
            spool.add(result)
            without_orbits += not result.nav
    if not ranking.scanned:
        raise SlipScanError(Message("No file could be scanned. The first cause: {cause}", cause=ranking.errors[0]))
    if without_orbits:
        hint = tr("Files without orbits: {0}. Their slips lie at their stations; navigation files would spread them.")
        job.warn([hint.format(without_orbits)])
    return ranking


def _log_ranking(job: Job, ranking: network.Ranking) -> None:
    job.conclude(network.judge(ranking))
    totals = tr("Files scanned: {0}, of which taken from an earlier run: {1}. Files that failed: {2}.")
    job.say(totals.format(ranking.scanned, ranking.resumed, len(ranking.errors)))
    for rank, summary in enumerate(ranking.stations[:LOGGED_STATIONS], 1):
        rate, share = summary.quality.main_rate, f"{summary.completeness or 0:.1%}"
        slips = tr("Main bands not tested") if rate is None else tr("{0} main-band slips per 10,000")
        job.say(
            tr("{0}. {1}: {2}, {3} complete").format(rank, summary.station, slips.format(f"{rate or 0:.1f}"), share)
        )
