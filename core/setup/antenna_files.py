"""Files of antenna calibrations: reading ANTEX and NGS, and writing ANTEX for RTKLIB."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..errors import PathLike, SlipScanError
from ..files.source import read_text
from ..messages import Message
from ..ranging.antenna import ZENITH_ANGLES_DEG, Calibration
from ..rinex.carriers import CARRIERS_MHZ, GLONASS_FDMA_MHZ

NO_RADOME = "NONE"
NAME_COLUMNS = 20
# The only bands that RTKLIB reads. It uses them for all systems.
RTKLIB_BANDS = ("G01", "G02", "G05")
# No antenna is this large, so the file is damaged or in another unit.
LARGEST_M = 2.0
_NUMBER = re.compile(r"[-+]?(?:\d{1,9}\.?\d{0,9}|\.\d{1,9})")
_USUAL_ANGLES = "0 90 5"  # which RTKLIB assumes of an entry that leaves them out
_NGS_ROWS = (3, 10, 9) * 2  # numbers per line: the offset and the variations of L1, then of L2


def antenna_name(text: str) -> str:
    """Model and radome in ANTEX's 20 columns, however they were typed. No radome is the radome NONE."""
    text = re.sub(r"[^!-~]|#", " ", text).upper().strip()
    words = text.split()
    if len(text) == NAME_COLUMNS and len(words[-1]) > len(NO_RADOME):  # the model fills its columns
        words = [*text[: -len(NO_RADOME)].split(), text[-len(NO_RADOME) :]]
    radome = words.pop() if len(words) > 1 and len(words[-1]) == len(NO_RADOME) else NO_RADOME
    return f"{' '.join(words):16}{radome}" if words else ""


@dataclass(frozen=True)
class _Entry:
    line: int
    text: str


@dataclass(frozen=True, eq=False)
class AntennaFile:
    """An entry is read only when it is asked for: IGS's file has a thousand, in 50 MB."""

    path: Path
    is_antex: bool
    entries: Mapping[str, _Entry] = field(repr=False)  # of receivers' antennas, by `antenna_name`
    satellites: str = field(default="", repr=False)  # their entries, as ANTEX

    def calibration(self, name: str) -> Calibration:
        entry = self.entries[name]
        try:
            carriers_hz, offsets_mm, variations_mm = zip(*(_antex_bands if self.is_antex else _ngs_bands)(entry.text))
            offsets_m, variations_m = np.array(offsets_mm)[:, [1, 0, 2]] / 1000, np.array(variations_mm) / 1000
            if max(np.abs(offsets_m).max(), np.abs(variations_m).max()) > LARGEST_M:
                raise ValueError
        except (ValueError, IndexError) as error:
            cause = Message("the calibration of {name} is cut short or damaged: get the file again", name=shown(name))
            raise SlipScanError(cause, self.path, entry.line) from error
        return Calibration(name, np.array(carriers_hz), offsets_m, variations_m)


def shown(name: str) -> str:
    return " ".join([*name[: -len(NO_RADOME)].split(), name[-len(NO_RADOME) :]])


def read_antenna_file(path: PathLike) -> AntennaFile:
    """ANTEX or NGS, packed or not, whatever its name."""
    if not isinstance(path, (str, os.PathLike)):
        raise SlipScanError(Message("{@antex} needs the name of a file, and not {value!r}", value=path))
    text = read_text(path).decode("latin-1")
    is_antex = "START OF ANTENNA" in text
    entries, satellites = _antex_entries(text) if is_antex else (_ngs_entries(text), "")
    if not entries and not satellites:
        cause = Message("holds no antenna calibration: an ANTEX file such as igs20.atx is needed, or an NGS file")
        raise SlipScanError(cause, path)
    return AntennaFile(Path(path), is_antex, entries, satellites)


def antex_text(calibrations: Iterable[Calibration], satellites: str = "") -> str:
    """A file from which RTKLIB can take nothing but these. It takes the first name that contains the wanted one."""
    lines = [("     1.4            M", "ANTEX VERSION / SYST"), ("A", "PCV TYPE / REFANT"), ("", "END OF HEADER")]
    text = "".join(f"{content:60}{label}\n" for content, label in lines)
    by_name = {calibration.name: calibration for calibration in calibrations}
    ordered = sorted(by_name, key=lambda name: len(shown(name)))
    return text + "".join(line + "\n" for name in ordered for line in _entry_lines(by_name[name])) + satellites


def _entry_lines(calibration: Calibration) -> Iterator[str]:
    yield f"{'':60}START OF ANTENNA"
    yield f"{calibration.name:60}TYPE / SERIAL NO"
    yield f"{'     0.0':60}DAZI"
    yield f"{'     0.0  90.0   5.0':60}ZEN1 / ZEN2 / DZEN"
    yield f"{len(RTKLIB_BANDS):6}{'':54}# OF FREQUENCIES"
    for band in RTKLIB_BANDS:
        east, north, up = calibration.offset_m(_carrier_hz(band)) * 1000
        variations_m = calibration.variation_m(_carrier_hz(band), np.cos(np.radians(ZENITH_ANGLES_DEG)))
        yield f"   {band:57}START OF FREQUENCY"
        yield f"{north:10.2f}{east:10.2f}{up:10.2f}{'':30}NORTH / EAST / UP"
        yield "   NOAZI" + "".join(f"{metres * 1000:8.2f}" for metres in variations_m)
        yield f"   {band:57}END OF FREQUENCY"
    yield f"{'':60}END OF ANTENNA"


def _antex_entries(text: str) -> tuple[dict[str, _Entry], str]:
    """The mean of a type comes before the calibration of one of its antennas, which has a serial number."""
    means: dict[str, _Entry] = {}
    individuals: dict[str, _Entry] = {}
    satellites = []
    header, *bodies = text.split("START OF ANTENNA")
    line = header.count("\n") + 1
    for body in bodies:
        named = _labelled(body, "TYPE / SERIAL NO")
        serial = named[NAME_COLUMNS : 2 * NAME_COLUMNS].strip()
        if re.fullmatch(r"[GRECJIS]\d\d", serial):
            satellites.append(f"{'':60}START OF ANTENNA{body.rstrip(' ')}")
        elif name := antenna_name(named[:NAME_COLUMNS]):
            (individuals if serial else means).setdefault(name, _Entry(line, body))
        line += body.count("\n")
    return {**individuals, **means}, "".join(satellites)


def _labelled(text: str, label: str) -> str:
    """What stands before the label on its first line."""
    before, found, _ = text.partition(label)
    return before.rpartition("\n")[2] if found else ""


def _numbers(text: str, count: int) -> list[float]:
    numbers = [float(number) for number in _NUMBER.findall(text.replace(",", "."))]
    if len(numbers) != count:
        raise ValueError
    return numbers


def _antex_bands(text: str) -> Iterator[tuple[float, list[float], np.ndarray]]:
    """Per band: the carrier, north, east and up, and the variations, in millimetres."""
    first_deg, last_deg, step_deg = _numbers(_labelled(text, "ZEN1 / ZEN2 / DZEN") or _USUAL_ANGLES, 3)
    if "END OF ANTENNA" not in text or step_deg <= 0:
        raise ValueError
    parts = text.split("START OF FREQUENCY")
    for before, part in zip(parts, parts[1:]):
        variations = part.partition("NOAZI")[2].partition("\n")[0]
        variations_mm = _numbers(variations, round((last_deg - first_deg) / step_deg) + 1)
        angles_deg = np.linspace(first_deg, last_deg, len(variations_mm))
        if carrier_hz := _carrier_hz(before.rpartition("\n")[2].strip()):
            offset_mm = _numbers(_labelled(part, "NORTH / EAST / UP"), 3)
            yield carrier_hz, offset_mm, np.interp(ZENITH_ANGLES_DEG, angles_deg, variations_mm)


def _carrier_hz(band: str) -> float:
    """Of a band such as G01; 0 if it is unknown. Old files leave out the G."""
    system, digit = band[:1] if band[:1].isalpha() else "G", band[-1:]
    if system == "R" and digit in GLONASS_FDMA_MHZ:
        return GLONASS_FDMA_MHZ[digit][0] * 1e6
    return CARRIERS_MHZ.get(system, {}).get(digit, 0.0) * 1e6


def _ngs_entries(text: str) -> dict[str, _Entry]:
    """An entry is a line that starts with its name, and the lines of numbers under it."""
    entries: dict[str, _Entry] = {}
    line, counted = 1, 0
    for found in re.finditer(r"(?m)^(\S.*)\n((?:[ \t][-+\d., \t]*(?:\n|\Z))+)", text):
        line, counted = line + text.count("\n", counted, found.start()), found.start()
        if len(_NUMBER.findall(found[2].partition("\n")[0].replace(",", "."))) == _NGS_ROWS[0]:
            entries.setdefault(antenna_name(found[1][:NAME_COLUMNS]), _Entry(line, found[2]))
    return entries


def _ngs_bands(text: str) -> Iterator[tuple[float, list[float], np.ndarray]]:
    numbers = _numbers(text, sum(_NGS_ROWS))
    for band, values in zip(RTKLIB_BANDS, (numbers[: len(numbers) // 2], numbers[len(numbers) // 2 :])):
        # Zeros stand for what was not measured: L2 of a single-band antenna, and the lowest ten degrees.
        if band == RTKLIB_BANDS[0] or any(values):
            measured_mm = values[3:] if any(values[-2:]) else values[3:-2] + [values[-3]] * 2
            yield _carrier_hz(band), values[:3], np.array(measured_mm)
