"""Cleaning a rover together with its base, and pruning. docs/pair.md gives the method."""

from .carrying import carried_flags, ppp_flags
from .cleaning import check_pair, clean_pair, prune_alone

__all__ = ["carried_flags", "check_pair", "clean_pair", "ppp_flags", "prune_alone"]
