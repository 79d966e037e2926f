"""Which calibration each receiver's antenna gets, and what the user is told about it."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..errors import SlipScanError, located
from ..messages import Message, joined, option
from ..ranging.antenna import Calibration
from .antenna_files import NO_RADOME, AntennaFile, antenna_name, shown
from .occupations import Occupation
from .sessions import Receiver, Setup
from .stated import StatedAntenna

ROVER, BASE = "rover", "base"
NEAR_NAMES = 4
# What receivers and converters write when nobody has told them the antenna.
_UNNAMED = re.compile(r"(|[-?*0]+|-?UNKNOWN.*|UNK|NONE|N/?A|NULL|.*NULLANTENNA|GENERIC|EXTERNAL|INTERNAL|DEFAULT)")


@dataclass(frozen=True)
class ChosenCalibration:
    calibration: Calibration | None
    warnings: tuple[str, ...] = ()


def calibrated(setup: Setup) -> Setup:
    """With each occupation's antenna as the user names it, and its calibration."""
    file = setup.stated.antennas
    warnings: list[str] = []

    def named(receiver: Receiver, role: str, stated: StatedAntenna) -> Receiver:
        occupations: list[Occupation] = []
        chosen: dict[str, ChosenCalibration] = {}
        for one in receiver.occupations:
            name = stated.model or stated.configured_model or one.antenna_type
            if file is not None and stated.is_calibrated and name not in chosen:
                chosen[name] = choose_calibration(file, role, name, stated.model)
                warnings.extend(chosen[name].warnings)
            calibration = chosen[name].calibration if name in chosen else None
            occupations.append(replace(one, antenna_type=name, calibration=calibration))
        return replace(receiver, occupations=tuple(occupations))

    rover, base = named(setup.rover, ROVER, setup.stated.rover), setup.base
    if base is not None and setup.stated.base_stands:
        base = named(base, BASE, setup.stated.base)
        if file is None:
            pairs = {(a.antenna_type, b.antenna_type) for a in rover.occupations for b in base.occupations}
            warnings += [warning for pair in sorted(pairs) for warning in unlike_antennas(*pair)]
    return replace(setup, rover=rover, base=base, position_notes=(*setup.position_notes, *warnings))


def calibrations_used(setups: Sequence[Setup]) -> dict[str, tuple[str, ...]] | None:
    """The names of the entries for "rover" and "base"; None without a file of calibrations."""
    stated = setups[0].stated
    receivers = {"rover": [setup.rover for setup in setups]}
    if stated.base_stands and setups[0].base:
        receivers["base"] = [setup.base for setup in setups if setup.base]
    used = {role: [one.calibration for each in own for one in each.occupations] for role, own in receivers.items()}
    names = {role: tuple(dict.fromkeys(shown(one.name) for one in own if one)) for role, own in used.items()}
    return None if stated.antennas is None else names


def sole_calibration(receiver: Receiver) -> Calibration | None:
    """None unless one holds for the whole file."""
    first, *others = (one.calibration for one in receiver.occupations)
    return first if all(other is first for other in others) else None


def choose_calibration(file: AntennaFile, receiver: str, in_header: str, given: str | None = None) -> ChosenCalibration:
    """For the antenna of `receiver`, ROVER or BASE: the one that the user has `given`, or else its header's.

    Model and radome must match. The one exception is IGS's rule for a header's radome that was never calibrated:
    the antenna without a radome stands in for it, with a warning.
    """
    name, keyword = antenna_name(given or in_header), option(f"{receiver}_antenna")
    if name in file.entries:
        return ChosenCalibration(file.calibration(name))
    if given:
        cause = Message(
            "has no calibration for {name}, which {keyword} names. {near}",
            name=shown(name),
            keyword=keyword,
            near=_near_names(file, name),
        )
        raise SlipScanError(cause, file.path)
    whose = Message("the rover's antenna") if receiver == ROVER else Message("the base's antenna")
    bare = name[: -len(NO_RADOME)] + NO_RADOME
    if bare in file.entries:
        cause = Message(
            "has no calibration for {whose}, {name}, so the entry {bare}, without the radome, is used. A radome can "
            "change heights by 1 or 2 cm. To use another entry, name it with {keyword}",
            whose=whose,
            name=shown(name),
            bare=shown(bare),
            keyword=keyword,
        )
        return ChosenCalibration(file.calibration(bare), (located(cause, file.path),))
    if _is_unnamed(name):
        cause = Message(
            "the header does not name {whose}, so no calibration is used for it, and heights can be off by 5 to "
            "15 cm. Name the antenna with {keyword}",
            whose=whose,
            keyword=keyword,
        )
        return ChosenCalibration(None, (cause,))
    cause = Message(
        "has no calibration for {whose}, {name}, so none is used for it, and heights can be off by 5 to 15 cm. Name "
        "the right entry with {keyword}. {near}",
        whose=whose,
        name=shown(name),
        keyword=keyword,
        near=_near_names(file, name),
    )
    return ChosenCalibration(None, (located(cause, file.path),))


def unlike_antennas(rover_antenna: str, base_antenna: str) -> list[str]:
    """The warning for a job without a file of calibrations. Between like antennas, the errors cancel."""
    if not are_unlike(rover_antenna, base_antenna):
        return []
    cause = Message(
        "the rover's antenna is {rover} and the base's is {base}. Without their calibrations, heights can be off by "
        "up to 10 cm. Give an ANTEX file, such as igs20.atx, with {@antex}",
        rover=shown(antenna_name(rover_antenna)),
        base=shown(antenna_name(base_antenna)),
    )
    return [cause]


def are_unlike(first: str, second: str) -> bool:
    """False where either has no name."""
    first, second = antenna_name(first), antenna_name(second)
    return first != second and not _is_unnamed(first) and not _is_unnamed(second)


def _is_unnamed(name: str) -> bool:
    return bool(_UNNAMED.fullmatch(name[: -len(NO_RADOME)].strip()))


def _near_names(file: AntennaFile, name: str) -> Message:
    """The same model under other radomes first."""
    known = [shown(entry) for entry in file.entries]
    same_model = [entry for entry in known if entry.split()[:1] == name.split()[:1]]
    near = list(dict.fromkeys(same_model + difflib.get_close_matches(shown(name), known, NEAR_NAMES)))[:NEAR_NAMES]
    return Message("Similar entries: {names}", names=joined(near)) if near else Message("No entry has a similar name")
