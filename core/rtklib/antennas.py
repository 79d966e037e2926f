"""The antennas in RTKLIB's configuration: what a user's says of them, and what each run is told.

The builds disagree on when they add a header's antenna height, so RTKLIB is never left to read one. It takes a near
calibration, or none, without a word, so it is never left to choose one either.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import located
from ..geodesy.ellipsoid import to_ecef
from ..messages import Message
from ..setup.antenna_files import antex_text, read_antenna_file
from ..setup.occupations import Occupation
from ..setup.stated import CONFIGURATION, GIVEN, NO_OFFSET, Offset, Position, Stated, StatedAntenna
from .config import Config
from .workspace import ANTENNAS

ROVER, BASE = "ant1", "ant2"  # how their settings start
AXES = "enu"
RECEIVER_FILE, SATELLITE_FILE = "file-rcvantfile", "file-satantfile"
BY_HEADER = "*"


def stated_with(stated: Stated, config: Config | None) -> Stated:
    """The user's words, and what their configuration says where they are silent."""
    if config is None:
        return stated
    own_file = stated.antennas is None and RECEIVER_FILE in config.settings
    rover, base = _antenna(config, ROVER, stated.rover, own_file), _antenna(config, BASE, stated.base, own_file)
    antennas = read_antenna_file(config.settings[RECEIVER_FILE]) if own_file else stated.antennas
    stated = replace(stated, rover=rover, base=base, base_stands=config.has_fixed_base, antennas=antennas)
    if stated.base_source == GIVEN:
        return replace(stated, base=replace(base, follows_header=False))
    return replace(stated, base_m=_base_m(config), base_source=CONFIGURATION) if config.places_base else stated


def _antenna(config: Config, side: str, stated: StatedAntenna, own_file: bool) -> StatedAntenna:
    east, north, up = (config.number(f"{side}-antdel{axis}", 0.0) for axis in AXES)
    model = config.settings.get(f"{side}-anttype", "")
    return replace(
        stated,
        offset_m=(east, north, up),
        follows_header=stated.follows_header or model == BY_HEADER,
        configured_model="" if model == BY_HEADER else model,
        is_calibrated=bool(model or stated.model) or not own_file,
    )


def _base_m(config: Config) -> Position | None:
    """None where RTKLIB works the position out or looks it up."""
    kind = config.settings.get(f"{BASE}-postype", "llh")
    first, second, third = (config.number(f"{BASE}-pos{axis}", 0.0) for axis in (1, 2, 3))
    if kind == "xyz":
        return first, second, third
    return tuple(to_ecef(second, first, third).tolist()) if kind == "llh" else None


def with_calibrations(
    config: Config, stated: Stated, occupations: Iterable[Occupation], folder: Path
) -> tuple[Config, list[str]]:
    """Write the chosen entries into `folder` as the only ones that RTKLIB gets. Also returns warnings."""
    satellites = ""
    if SATELLITE_FILE in config.settings:
        path = Path(config.settings[SATELLITE_FILE])
        same = stated.antennas is not None and stated.antennas.path == path
        satellites = (stated.antennas if same and stated.antennas else read_antenna_file(path)).satellites
    elif config.is_ppp and stated.antennas is not None:
        satellites = stated.antennas.satellites
    chosen = [one.calibration for one in occupations if one.calibration is not None]
    if chosen or satellites:
        (folder / ANTENNAS).write_text(antex_text(chosen, satellites), "latin-1")
    settings = {key: value for key, value in config.settings.items() if key not in (RECEIVER_FILE, SATELLITE_FILE)}
    # The variations with elevation are on unless the user's configuration, which names its own file, leaves them off.
    for key, switch, is_used in ((RECEIVER_FILE, "pos1-posopt2", chosen), (SATELLITE_FILE, "pos1-posopt1", satellites)):
        if is_used:
            settings.update({key: ANTENNAS} if key in config.settings else {key: ANTENNAS, switch: "on"})
    return replace(config, settings=settings), _unused(config, stated, bool(satellites))


def _unused(config: Config, stated: Stated, has_satellites: bool) -> list[str]:
    causes = []
    for side, antenna in ((ROVER, stated.rover), (BASE, stated.base))[: 1 + config.uses_base]:
        if not antenna.is_calibrated:
            cause = Message(
                "it names a file of antennas but leaves {key} empty, so that antenna gets no calibration. Write "
                "{key}=* for the one in the header",
                key=f"{side}-anttype",
            )
            causes.append(located(cause, config.path))
        elif stated.antennas is None and (antenna.model or antenna.configured_model):
            cause = Message(
                "the antenna {name} is named, but without a file of calibrations that has no effect. Give one with "
                "{@antex}",
                name=" ".join((antenna.model or antenna.configured_model).split()),
            )
            causes.append(cause)
    if config.is_ppp and config.has_precise_orbits and not has_satellites:
        causes.append(
            Message(
                "PPP needs the calibrations of the satellites' antennas, and can be decimetres off without them. "
                "Give the ANTEX file that goes with the orbits, such as igs20.atx, with {@antex}"
            )
        )
    return causes


def with_antennas(config: Config, rover: Occupation, base: Occupation | None) -> Config:
    """With both set-ups as numbers, and the base's position as that of its antenna."""
    config = _with_antenna(config, ROVER, rover, rover.offset_m)
    antenna_m = base and base.antenna_m
    if base is None or antenna_m is None:
        return _with_antenna(config, BASE, base, base.offset_m) if base else config
    axes = {f"{BASE}-pos{axis}": f"{metres:.4f}" for axis, metres in enumerate(np.asarray(antenna_m), 1)}
    return _with_antenna(config.with_settings({f"{BASE}-postype": "xyz", **axes}), BASE, base, NO_OFFSET)


def _with_antenna(config: Config, side: str, occupation: Occupation, offset_m: Offset) -> Config:
    """The entry by its name, since `*` would bring the header's offsets back."""
    settings = {f"{side}-antdel{axis}": f"{metres:.4f}" for axis, metres in zip(AXES, offset_m)}
    if occupation.calibration is not None or f"{side}-anttype" in config.settings:
        settings[f"{side}-anttype"] = occupation.calibration.name if occupation.calibration else ""
    return config.with_settings(settings)
