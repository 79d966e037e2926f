"""What the user says of the base and the antennas, directly or in a configuration of RTKLIB."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from ..errors import PathLike, SlipScanError
from ..geodesy.coordinates import ReferenceSystem, parse_position, reference_system
from ..geodesy.output import OutputSystem, output_system
from ..messages import Message, option
from .antenna_files import AntennaFile, read_antenna_file

Position = tuple[float, float, float]  # ECEF, in metres
Offset = tuple[float, float, float]  # east, north and up, in metres
NO_OFFSET: Offset = (0.0, 0.0, 0.0)

GIVEN, CONFIGURATION, HEADER = "given", "configuration", "header"  # where the base position comes from
# The tallest masts. A larger number is in centimetres, or the height of the ground.
TALLEST_M = 100.0


@dataclass(frozen=True)
class StatedAntenna:
    height_m: float | None = None  # the user's, which overrides the others
    offset_m: Offset = NO_OFFSET  # a configuration's
    follows_header: bool = False  # the header's offsets are asked for
    model: str = ""  # the user's, which overrides the others
    configured_model: str = ""  # a configuration's, which overrides the header's
    is_calibrated: bool = True  # False where a configuration has a file of calibrations but no model for it

    def offset_for(self, header_m: Offset, header_by_default: bool = False) -> Offset:
        """From the marker to the antenna."""
        by_header = self.follows_header or (header_by_default and not any(self.offset_m))
        east, north, up = header_m if by_header else self.offset_m
        return east, north, up if self.height_m is None else self.height_m


@dataclass(frozen=True)
class Stated:
    base_m: Position | None = None  # of its marker; None if the header or RTKLIB is to supply it
    base_source: str = HEADER
    base_crs: ReferenceSystem | None = None  # in which it was given
    base: StatedAntenna = StatedAntenna()
    rover: StatedAntenna = StatedAntenna()
    base_stands: bool = True  # False where a configuration has a moving base, or uses none
    crs: str | None = None  # of the results
    geoid: PathLike | None = None
    base_elevation: bool = False  # its height was given as an elevation; in `base_m` it is ellipsoidal
    antennas: AntennaFile | None = None  # their calibrations

    @classmethod
    def picked_from(cls, arguments: Mapping[str, Any]) -> Stated:
        """From the arguments of a job's function. Every job spells them alike, and may lack some."""
        position, crs = arguments.get("base_position"), arguments.get("base_crs")
        base, rover = (_antenna(name, arguments.get(name)) for name in ("base_height_m", "rover_height_m"))
        base, rover = (
            replace(one, model=_model(name, arguments.get(name)))
            for one, name in ((base, "base_antenna"), (rover, "rover_antenna"))
        )
        antennas = None if arguments.get("antex") is None else read_antenna_file(arguments["antex"])
        stated = cls(base=base, rover=rover, antennas=antennas, crs=arguments.get("crs"), geoid=arguments.get("geoid"))
        stated = replace(stated, base_elevation=bool(arguments.get("base_elevation")))
        if position is None:
            if stated.base_elevation:
                raise SlipScanError(Message("{@base_elevation} applies to {@base_position}, which is not given"))
            if crs:
                raise SlipScanError(
                    Message("{@base_crs} is the reference system of {@base_position}, which is not given")
                )
            return stated
        system = crs if isinstance(crs, ReferenceSystem) else reference_system(crs, stated.geoid) if crs else None
        base_m = parse_position(position, system)
        stated = replace(stated, base_m=base_m, base_source=GIVEN, base_crs=system)
        output = stated.output_at(base_m)  # a missing grid is refused before any file is read
        if stated.base_elevation and not (system and system.geoid):
            return replace(stated, base_m=parse_position(position, system, geoid_m=output.geoid_m(base_m)))
        return stated

    def output_at(self, place_m: Position, gps_seconds: float | None = None) -> OutputSystem:
        """The system of the results, for a survey around this place."""
        return output_system(
            self.crs, self.geoid, self.base_crs, place_m, base_elevation=self.base_elevation, gps_seconds=gps_seconds
        )


def _model(keyword: str, name: Any) -> str:
    if not isinstance(name or "", str):
        raise SlipScanError(Message("{option} is an antenna's model and radome, as text", option=option(keyword)))
    return (name or "").strip()


def _antenna(keyword: str, height_m: Any) -> StatedAntenna:
    if height_m is None:
        return StatedAntenna()
    if not (isinstance(height_m, Real) and math.isfinite(height_m) and abs(float(height_m)) <= TALLEST_M):
        cause = Message(
            "{option} is the antenna's height above the marker, in metres and at most 100, not {height}",
            option=option(keyword),
            height=height_m,
        )
        raise SlipScanError(cause)
    return StatedAntenna(float(height_m))
