"""A moving antenna's position between epochs, with the error that interpolating adds."""

from __future__ import annotations

import numpy as np

from ..geodesy.ellipsoid import from_local, to_local

# A cubic goes through four epochs, and a fifth shows how well it fits.
NODES = 4
# The path is judged by this many runs of five epochs on either side: all those that span the step in question.
NEIGHBOURS = 2
# What a drone does in a turn. It is assumed where too few epochs are in line to show the path.
TURNING_M_S2 = 2.0
# Between neighbouring epochs, a rough route such as a walker's keeps the straight line, as in RTKLIB-EX. The curve is
# taken over a hole, and on a route whose curves depart from the lines by this many times their own error.
HOLE_STEPS, SMOOTH_SIGMAS = 1.5, 3.0
# The fixes of a receiver that stands still scatter by less.
STATIC_STEP_M = 0.05


def interpolate(
    known_s: np.ndarray, ecef_m: np.ndarray, stretch: np.ndarray, seconds: np.ndarray, before: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """ECEF positions at `seconds`, and their sigmas east, north and up.

    `before` is the last epoch at or before each time. Epochs with the same `stretch`, which must not decrease,
    continue one path: between two stretches the position may jump, so no curve is led across.
    """
    local_m = to_local(ecef_m - ecef_m[0], ecef_m[0])
    after = np.minimum(before + 1, len(known_s) - 1)
    first, end = (np.searchsorted(stretch, stretch[before], side=side) for side in ("left", "right"))
    on_curve = (stretch[after] == stretch[before]) & (end - first > NODES)

    since_s, until_s = seconds - known_s[before], known_s[after] - seconds
    share = since_s / np.where(after > before, since_s + until_s, np.inf)
    result_m = local_m[before] + share[:, None] * (local_m[after] - local_m[before])
    # A straight line cuts a corner by half the acceleration times the times to both epochs.
    turning_m_s2 = TURNING_M_S2 if _moves(local_m) else 0.0
    sigma_m = np.repeat(np.abs(since_s * until_s)[:, None] * turning_m_s2 / 2, 3, axis=1)

    if on_curve.any():
        start = np.clip(before - 1, first, end - NODES)[on_curve]
        nodes = start[:, None] + np.arange(NODES)
        weights, product = _lagrange(known_s[nodes] - seconds[on_curve, None])
        curve_m = np.einsum("mn,mnk->mk", weights, local_m[nodes]) - result_m[on_curve]
        error_m = np.abs(product)[:, None] * _roughness(known_s, local_m, stretch, start)
        is_hole = (since_s + until_s)[on_curve] > HOLE_STEPS * np.median(np.diff(known_s))
        is_smooth = np.linalg.norm(curve_m[~is_hole]) > SMOOTH_SIGMAS * np.linalg.norm(error_m[~is_hole])
        taken = (is_hole | is_smooth)[:, None]
        result_m[on_curve] += taken * curve_m
        sigma_m[on_curve] = np.hypot(error_m, ~taken * curve_m)
    return ecef_m[0] + from_local(result_m, ecef_m[0]), sigma_m


def _moves(local_m: np.ndarray) -> bool:
    return len(local_m) <= NODES or bool(
        np.percentile(np.linalg.norm(np.diff(local_m, axis=0), axis=1), 90) > STATIC_STEP_M
    )


def _lagrange(offsets_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For rows of the nodes' times from the wanted one: each node's weight, and the factor of the error term."""
    weights = np.ones(offsets_s.shape)
    for node in range(NODES):
        for other in set(range(NODES)) - {node}:
            weights[:, node] *= offsets_s[:, other] / (offsets_s[:, other] - offsets_s[:, node])
    return weights, offsets_s.prod(axis=1)


def _roughness(known_s: np.ndarray, local_m: np.ndarray, stretch: np.ndarray, start: np.ndarray) -> np.ndarray:
    """The size of the fourth divided difference around the nodes from each `start`, which is a cubic's error term."""
    differences = local_m
    for order in range(1, NODES + 1):
        differences = np.diff(differences, axis=0) / (known_s[order:] - known_s[:-order])[:, None]
    windows = np.clip(start[:, None] + np.arange(-NEIGHBOURS, NEIGHBOURS), 0, len(differences) - 1)
    counts = (stretch[windows] == stretch[start, None]) & (stretch[windows + NODES] == stretch[start, None])
    squares = np.einsum("mw,mwk->mk", counts, differences[windows] ** 2)
    return np.asarray(np.sqrt(squares / counts.sum(axis=1)[:, None]))
