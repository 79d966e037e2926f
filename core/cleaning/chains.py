"""Arcs of one signal of one satellite, and the chains that they form once the steps between them are known."""

from __future__ import annotations

import numpy as np


class Chains:
    """Per arc. A chain is named after one of its arcs, and has one ambiguity."""

    def __init__(self, halved: np.ndarray) -> None:
        """`halved` marks the arcs whose half cycle is unresolved."""
        self.chain = np.arange(len(halved))
        self.offset_cycles = np.zeros(len(halved))  # to subtract, to put the arc on its chain's ambiguity
        self.sigma_cycles = np.zeros(len(halved))  # of the step that first joined the arc to an earlier one
        self.halved = halved.copy()  # by chain: none of its arcs is resolved
        self._members: dict[int, list[int]] = {}

    def join(self, earlier: int, later: int, cycles: float, sigma_cycles: float) -> None:
        """Join two chains whose ambiguities differ by `cycles`."""
        self.sigma_cycles[min(self._members.get(later, [later]))] = sigma_cycles
        # A resolved chain never moves by half a cycle.
        stays, moves, shift = (later, earlier, -cycles) if self.halved[earlier] else (earlier, later, cycles)
        members = self._members.pop(moves, [moves])
        self._members.setdefault(stays, [stays]).extend(members)
        self.chain[members] = stays
        self.offset_cycles[members] += shift
