"""An earlier import path of `files.kinds` and `files.source`, kept for scripts."""

from ..files.kinds import NAV, OBS, SP3, kind_of
from ..files.source import Source, blamed_on, copy_plain, read_text, sniff

__all__ = ["NAV", "OBS", "SP3", "Source", "blamed_on", "copy_plain", "kind_of", "read_text", "sniff"]
