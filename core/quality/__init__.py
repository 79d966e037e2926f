"""How good a station's data are: slips on the main bands, lost data, signal strength and code multipath."""

from .assessment import assess
from .figures import RATE_LIMITS, MainCounts, Quality, SignalQuality
from .judging import judge
from .main_bands import MASK_DEG, MainTrack, main_rows, main_tracks
from .treatment import Treatment

__all__ = [
    "MASK_DEG",
    "RATE_LIMITS",
    "MainCounts",
    "MainTrack",
    "Quality",
    "SignalQuality",
    "Treatment",
    "assess",
    "judge",
    "main_rows",
    "main_tracks",
]
