"""The study of Yuan et al. (2018), repeated on any files."""

from .classes import Alarm, SatelliteClass
from .judging import judge, summary_lines
from .offsets import OffsetArc
from .signal_statistics import SignalStatistics
from .study import Comparison, compare
from .study_report import write_comparison_report
from .tables import write_alarms_csv, write_comparison_csv, write_statistics_csv

__all__ = [
    "Alarm",
    "Comparison",
    "OffsetArc",
    "SatelliteClass",
    "SignalStatistics",
    "compare",
    "judge",
    "summary_lines",
    "write_alarms_csv",
    "write_comparison_csv",
    "write_comparison_report",
    "write_statistics_csv",
]
