"""RTKLIB's rnx2rtkp, run before and after cleaning, and its solution files."""

from .base_position import BaseStation
from .comparison import compare_rtk
from .config import DIRECTIONS, MODES
from .coordinates import ReferenceSystem, parse_numbers, parse_position
from .program import find_program
from .results import RtkComparison, RtkRun
from .solution import QUALITY_NAMES, Solution, read_pos
from .summary import summary_lines
from .verdicts import Verdict, verdict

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
