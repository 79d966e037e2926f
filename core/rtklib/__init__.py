"""The driver of RTKLIB's rnx2rtkp: its settings, running it, and reading what it writes."""

from ..earlier_paths import moved_names
from .config import DIRECTIONS, MODES
from .program import find_program
from .solution import QUALITY_NAMES, Solution, read_pos

__all__ = [
    "DIRECTIONS",
    "MODES",
    "QUALITY_NAMES",
    "BaseStation",
    "ReferenceSystem",
    "RtkComparison",
    "RtkRun",
    "Solution",
    "Verdict",
    "compare_rtk",
    "find_program",
    "parse_numbers",
    "parse_position",
    "read_pos",
    "summary_lines",
    "verdict",
]
__getattr__ = moved_names(
    BaseStation="setup.base_check",
    compare_rtk="jobs.compare_rtk",
    ReferenceSystem="geodesy.coordinates",
    parse_numbers="geodesy.coordinates",
    parse_position="geodesy.coordinates",
    RtkComparison="survey.comparison",
    RtkRun="survey.comparison",
    summary_lines="report.rtk_summary",
    Verdict="report.rtk_verdict",
    verdict="report.rtk_verdict",
)
