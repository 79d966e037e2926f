"""PROJ's own programs as the independent check, and simulated geoid grids."""

import shutil
import struct
import subprocess

import numpy as np
import pytest


def proj_program(name, *arguments, numbers):
    program = shutil.which(name) or pytest.skip(f"needs PROJ's {name}")
    line = " ".join(map(str, numbers)) + "\n"
    done = subprocess.run([program, "-d", "10", *arguments], input=line, capture_output=True, text=True, check=True)
    return [float(word) for word in done.stdout.split()[:3]]


def cs2cs(source, target, *numbers):
    """Both ends are in the order of their system's axes."""
    return proj_program("cs2cs", source, target, numbers=numbers)


def write_geoid(path, longitude, latitude, height_m, per_degree_east_m=0.0):
    """A plane, over two degrees around a place, in the format GTX."""
    values = np.tile(height_m + per_degree_east_m * np.array([-1.0, 0.0, 1.0]), 3)
    path.write_bytes(struct.pack(">4d2i", latitude - 1, longitude - 1, 1, 1, 3, 3) + values.astype(">f4").tobytes())
    return path
