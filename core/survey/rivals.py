"""The search of the ambiguity function for other places that fit the same phases."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .baseline import phasors_of
from .peaks import fit_peaks
from .phases import Phases

# East, north and up. The steps are so fine that no peak falls between them; peaks are taller than they are wide.
STEPS_M = np.array([0.06, 0.06, 0.10])
# In steps to either side: as far as RTKLIB's wrong fixes usually lie, and as far as right integers can be pulled.
WIDE, NARROW = (35, 35, 40), (3, 3, 4)
# Two right fixes of one epoch agree within centimetres; a wrong integer moves a position by more than this.
SAME_FIX_M = 0.15
HIGHEST_CELLS, MOST_RIVALS = 600, 24
CHUNK = 200  # positions, to bound the memory


def ambiguity_function(phases: Phases, reach: Sequence[int]) -> np.ndarray:
    """(position, cell): how well the phases line up within each group, on a grid around each position."""
    weighted = phases.mean_cosine**2 * phasors_of(phases.cycles)
    turn = phases.direction * (STEPS_M.astype(np.float32) / phases.layout.wavelength_m[:, None])
    east, north, up = (
        phasors_of(turn[..., axis, None] * np.arange(-steps, steps + 1, dtype=np.float32))
        for axis, steps in enumerate(reach)
    )
    total = np.zeros((len(phases), east.shape[2] * north.shape[2], up.shape[2]), np.float32)
    for members in phases.layout.groups.T:
        links = np.flatnonzero(members * weighted.any(axis=0))
        if len(links) > 1:
            level = (weighted[:, links, None] * east[:, links])[..., None] * north[:, links, None]
            total += np.abs(level.reshape(len(phases), len(links), -1).swapaxes(1, 2) @ up[:, links])
    return total.reshape(len(phases), -1)


def highest_nearby(phases: Phases) -> np.ndarray:
    """East, north and up from each position to the best cell within a few decimetres, but for those beside it."""
    offsets_m = _offsets_m(np.arange(np.prod(2 * np.array(NARROW) + 1)), NARROW)
    is_apart = np.linalg.norm(offsets_m / STEPS_M, axis=1) > 1.1
    parts = (phases.select(rows) for rows in np.split(np.arange(len(phases)), range(CHUNK, len(phases), CHUNK)))
    heights = (ambiguity_function(part, NARROW) * is_apart for part in parts)
    return np.asarray(offsets_m[np.concatenate([height.argmax(axis=1) for height in heights])])


def rival_offsets_m(phases: Phases) -> np.ndarray:
    """East, north and up to the best other peaks that all of these few positions share."""
    total = np.sum([ambiguity_function(phases.select(np.array([row])), WIDE)[0] for row in range(len(phases))], axis=0)
    cells = np.argpartition(-total, HIGHEST_CELLS)[:HIGHEST_CELLS]
    left_m, found_m = _offsets_m(cells[np.argsort(-total[cells])], WIDE), [np.zeros(3)]
    while len(found_m) <= MOST_RIVALS:
        left_m = left_m[np.linalg.norm((left_m - found_m[-1]) / STEPS_M, axis=1) > 2]
        if not len(left_m):
            break
        found_m.append(left_m[0])
    return np.array(found_m[1:]).reshape(-1, 3)


def rivals(means: Phases, first: int) -> tuple[np.ndarray, np.ndarray]:
    """The best other fixes at the row `first` of successive positions of one fix, and their evidence at every row.

    Each is followed from row to row, since two fixes drift apart as the satellites move.
    """
    offsets_m = rival_offsets_m(means.select(np.array([first])))
    evidence = np.empty((len(offsets_m), len(means)))
    peaks_m: dict[int, np.ndarray] = {}
    for row in (*range(first, len(means)), *range(first - 1, -1, -1)):
        starts_m = offsets_m if row == first else peaks_m[row - 1 if row > first else row + 1]
        peaks = fit_peaks(means.select(np.full(len(offsets_m), row)).moved(starts_m))
        evidence[:, row], peaks_m[row] = peaks.evidence, starts_m + peaks.offset_m
    is_apart = np.linalg.norm(list(peaks_m.values()), axis=2).min(axis=0) > SAME_FIX_M
    # Several cells may have climbed to one peak.
    is_apart &= ~np.tril(np.linalg.norm(peaks_m[first] - peaks_m[first][:, None], axis=2) < STEPS_M[0], -1).any(axis=1)
    return peaks_m[first][is_apart], evidence[is_apart]


def _offsets_m(cells: np.ndarray, reach: Sequence[int]) -> np.ndarray:
    return np.asarray((np.column_stack(np.unravel_index(cells, [2 * steps + 1 for steps in reach])) - reach) * STEPS_M)
