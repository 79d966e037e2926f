"""Simulated RINEX files of a rover and a base, with a navigation file, known slips and troubles, and camera marks."""

from .sample import Sample, simulate
from .scenario import Scenario
from .troubles import Trouble

__all__ = ["Sample", "Scenario", "Trouble", "simulate"]
