"""RINEX observation files: reading them, and writing them again with slips flagged or repaired."""

from ..files import limits, source, unpack  # they were here, and scripts may import them from here
from .reader import read_obs
from .writer import write_obs

__all__ = ["limits", "read_obs", "source", "unpack", "write_obs"]
