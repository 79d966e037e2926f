"""Geoids, which turn ellipsoidal heights into elevations."""

from __future__ import annotations

import math
import os
import shutil
import tempfile
import weakref
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import PathLike, SlipScanError
from ..messages import Message
from .crs import Vertical
from .proj import Area, Grid, Pipeline, Proj, how_to_get
from .registry import GeoidModel, geoid_models

SUFFIXES = (".gtx", ".tif", ".tiff")
# The geoid lies between 107 m below the ellipsoid and 86 m above it.
LARGEST_SEPARATION_M = 120.0


@dataclass(frozen=True, eq=False)
class Geoid:
    name: str  # of its grid
    pipeline: Pipeline  # adds the geoid's height above the ellipsoid
    accuracy_m: float = math.nan
    frame: str = ""  # of the ellipsoidal heights that it was made for, if known
    better: Grid | None = None  # the grid that would be used if it were installed

    def separation_m(self, degrees: np.ndarray) -> Any:
        """Ellipsoidal height minus elevation, at longitudes, latitudes and any heights. NaN outside the grid."""
        return self.pipeline(degrees * [1, 1, 0])[..., 2]


def find_geoid(vertical: Vertical | None, file: PathLike | None, frame: str, place: np.ndarray, proj: Proj) -> Geoid:
    """The user's file, or else PROJ's grid for that kind of height. It is tried at a longitude, latitude and height."""
    if file is not None or vertical is None:
        return _from_file(file, place, proj)
    models = [GeoidModel(vertical.grid, "", -1, "", Area())] if vertical.grid else _models(vertical, frame, place, proj)
    if not models:
        cause = Message(
            "PROJ lacks the geoid for {heights} at {place}: it knows of no grid there. Check the reference system, "
            "or give a grid with {@geoid}",
            heights=vertical.name,
            place=place_words(place),
        )
        raise SlipScanError(cause)
    best = Grid(models[0].grid, models[0].url, False)
    for model in models:
        accuracy_m = model.accuracy_m if model.accuracy_m > 0 else math.nan
        better = None if model.grid == best.name else best
        geoid = Geoid(model.grid, _pipeline(model.grid, proj), accuracy_m, model.frame, better)
        if np.isfinite(geoid.separation_m(place)):
            return geoid
    cause = Message(
        "PROJ lacks the geoid for {heights}: the grid {grid} is not installed. {remedy}, or give a grid with {@geoid}",
        heights=vertical.name,
        grid=best.name,
        remedy=how_to_get(best, proj),
    )
    raise SlipScanError(cause)


def place_words(place: np.ndarray) -> Message:
    return Message("latitude {latitude:.3f}, longitude {longitude:.3f}", latitude=place[1], longitude=place[0])


def _models(vertical: Vertical, frame: str, place: np.ndarray, proj: Proj) -> list[GeoidModel]:
    """The best first. A country's models for two frames differ by decimetres, so those for `frame` alone count."""
    near = [model for model in geoid_models(proj, vertical.datum, vertical.name) if model.area.holds(*place[:2])]
    fitting = [model for model in near if model.frame == frame] or near
    return sorted(fitting, key=lambda model: (not model.url, model.accuracy_m < 0, model.accuracy_m))


def _from_file(file: Any, place: np.ndarray, proj: Proj) -> Geoid:
    if not isinstance(file, (str, os.PathLike)) or Path(file).suffix.lower() not in SUFFIXES:
        raise SlipScanError(Message("{@geoid} must be a grid file that ends in .gtx or .tif, not {file}", file=file))
    path = Path(file).absolute()
    if not os.path.isfile(path):
        raise SlipScanError(Message("there is no such geoid file"), file)
    if "," not in str(path) and path.suffix.islower():
        geoid = Geoid(path.name, _pipeline(str(path), proj))
    else:  # PROJ takes a comma for the end of a name, and some versions know a format only by its small letters
        folder = tempfile.mkdtemp(prefix="slipscan-geoid-")
        copy = Path(folder, "geoid" + path.suffix.lower())
        geoid = Geoid(path.name, _pipeline(str(copy), proj))
        weakref.finalize(geoid, shutil.rmtree, folder, ignore_errors=True)
        try:
            shutil.copyfile(path, copy)
        except OSError as error:
            raise SlipScanError(Message("cannot read it: {cause}", cause=error.strerror), file) from error
    separation_m = float(geoid.separation_m(place))
    if math.isnan(separation_m):
        cause = Message(
            "it has no geoid height at {place}: it covers another area, or is no geoid grid that PROJ can read",
            place=place_words(place),
        )
        raise SlipScanError(cause, file)
    if abs(separation_m) > LARGEST_SEPARATION_M:
        cause = Message(
            "its value at {place} is {value:,.1f}, which is no geoid height in metres. Is it a terrain model?",
            place=place_words(place),
            value=separation_m,
        )
        raise SlipScanError(cause, file)
    return geoid


def _pipeline(grid: str, proj: Proj) -> Pipeline:
    quoted = '"{}"'.format(grid.replace('"', '""'))
    to_radians = "+proj=unitconvert +xy_in=deg +xy_out=rad"
    return Pipeline(proj, (to_radians, f"+proj=vgridshift +grids={quoted} +multiplier=1", f"+inv {to_radians}"))
