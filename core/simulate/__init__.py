"""Simulated RINEX files of a rover and a base, with a navigation file, known slips and troubles, and camera marks."""

from .antenna_moves import AntennaMove
from .point_day import PointDay, write_point_day
from .sample import Sample, simulate
from .scenario import Scenario, field_troubles, photo_count
from .troubles import Trouble

__all__ = [
    "AntennaMove",
    "PointDay",
    "Sample",
    "Scenario",
    "Trouble",
    "field_troubles",
    "photo_count",
    "simulate",
    "write_point_day",
]
