"""Simulated geoid grids."""

import struct

import numpy as np


def write_geoid(path, longitude, latitude, height_m, per_degree_east_m=0.0):
    """A plane, over two degrees around a place, in the format GTX."""
    values = np.tile(height_m + per_degree_east_m * np.array([-1.0, 0.0, 1.0]), 3)
    path.write_bytes(struct.pack(">4d2i", latitude - 1, longitude - 1, 1, 1, 3, 3) + values.astype(">f4").tobytes())
    return path
