"""Many files in one run: finding them, matching their orbits, scanning them and ranking the stations."""

from .discovery import Files, cleaned_paths, find_files, report_paths
from .judging import judge
from .ranking import Ranking, StationDay, StationSummary
from .report import write_network_report
from .result import FileResult
from .scanning import scan
from .summary import write_days_csv, write_ranking_csv

__all__ = [
    "FileResult",
    "Files",
    "Ranking",
    "StationDay",
    "StationSummary",
    "cleaned_paths",
    "find_files",
    "judge",
    "report_paths",
    "scan",
    "write_days_csv",
    "write_network_report",
    "write_ranking_csv",
]
