"""Photo positions in the forms that photogrammetry programs import."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..files.output import whole_file
from ..geodesy.output import METRE_DECIMALS, OutputSystem
from ..messages import Message
from ..table.writing import write_rows
from .matching import some_of
from .tables import SIGMAS, PointTable

ODM, PIX4D, METASHAPE = EXPORTS = "geo.txt", "pix4d.csv", "metashape.csv"
# A position that is not confirmed must not hold a model in place, however small RTKLIB's sigma for it is.
UNCONFIRMED_M, UNKNOWN_M = 1.0, 10.0
# A program divides by the accuracy.
FINEST_M = 0.001


@dataclass(frozen=True)
class _Photo:
    name: str
    x: float
    y: float
    z: float
    accuracy_m: tuple[float, ...]  # east, north, up
    is_confirmed: bool


@dataclass(frozen=True)
class Exports:
    photos: list[_Photo]  # those with a position, and a name that no other has
    repeated: list[str]  # the names that several photos have
    output: OutputSystem

    @classmethod
    def of(cls, events: PointTable, unmatched: tuple[str, ...] = ()) -> Exports:
        """A program finds a photo by its name alone, so it would also take a position for a namesake in `unmatched`."""
        names = events.columns.get("photo", [])
        uses = Counter(name for name in (*names, *unmatched) if name)
        confirmed = np.array(events.columns["confirmed"], bool)
        sigma_m = np.array([events.columns[name] for name in SIGMAS], float).T
        least_m = np.where(confirmed, FINEST_M, UNCONFIRMED_M)[:, None]
        accuracy_m = np.maximum(np.nan_to_num(sigma_m, nan=UNKNOWN_M), least_m)
        photos = [
            _Photo(name, x, y, z, tuple(accuracy.tolist()), bool(is_confirmed))
            for name, (x, y, z), accuracy, is_confirmed in zip(names, events.xyz.tolist(), accuracy_m, confirmed)
            if uses[name] == 1 and np.isfinite(x + y + z)
        ]
        return cls(photos, [name for name, count in uses.items() if count > 1], events.output)

    @property
    def names(self) -> list[str]:
        """Of the files that `write` makes."""
        return [name for name in EXPORTS if self.photos and (name != ODM or self.output.epsg_or_proj)]

    @property
    def warnings(self) -> list[str]:
        warnings: list[str] = []
        if blanks := [photo.name for photo in self.photos if not _suits_odm(photo.name)]:
            warnings.append(
                Message(
                    "geo.txt leaves out {count:,} {count:photo|photos}, because OpenDroneMap cannot read a name with "
                    "a blank in it. Rename them and run again: {names}",
                    count=len(blanks),
                    names=some_of(blanks),
                )
            )
        unit = self.output.unit
        if self.photos and unit and not self.output.is_geographic and unit.size != self.output.height_unit.size:
            warnings.append(
                Message(
                    "the heights have another unit than easting and northing. Tell Pix4D or Metashape so, or choose a "
                    "compound system with one unit as {@crs}"
                )
            )
        if self.photos and ODM not in self.names:
            warnings.append(Message("there is no geo.txt, because OpenDroneMap cannot be told this reference system"))
        return warnings

    def write(self, folder: Path) -> None:
        writers = {ODM: self._write_odm, PIX4D: self._write_pix4d, METASHAPE: self._write_metashape}
        for name in self.names:
            writers[name](folder / name)

    def _write_odm(self, path: Path) -> None:
        """Heights are in metres whatever the system. `nan` keeps a photo's own angles, which a zero would replace."""
        lines = [self.output.epsg_or_proj]
        for photo in self.photos:
            if _suits_odm(photo.name):
                place = f"{photo.x:.{self.output.decimals}f} {photo.y:.{self.output.decimals}f}"
                height_m, (east_m, north_m, up_m) = photo.z * self.output.height_unit.size, photo.accuracy_m
                lines.append(f"{photo.name} {place} {height_m:.4f} nan nan nan {max(east_m, north_m):.4f} {up_m:.4f}")
        with whole_file(path) as stream:
            stream.write("".join(line + "\n" for line in lines).encode("utf-8", "backslashreplace"))

    def _write_pix4d(self, path: Path) -> None:
        """Accuracies would need the angles, which we lack. So it holds confirmed positions only."""
        rows = [self._row(photo) for photo in self.photos if photo.is_confirmed]
        write_rows(
            (), ([name, y, x, z] if self.output.is_geographic else [name, x, y, z] for name, x, y, z in rows), path
        )

    def _write_metashape(self, path: Path) -> None:
        axes = ["longitude", "latitude"] if self.output.is_geographic else ["easting", "northing"]
        height = "elevation" if self.output.geoid else "height"
        header = ["#label", *axes, height, "accuracy_east", "accuracy_north", "accuracy_up"]
        write_rows(header, ([*self._row(photo), *photo.accuracy_m] for photo in self.photos), path)

    def _row(self, photo: _Photo) -> tuple[str, float, float, float]:
        decimals = self.output.decimals
        return photo.name, round(photo.x, decimals), round(photo.y, decimals), round(photo.z, METRE_DECIMALS)


def _suits_odm(name: str) -> bool:
    return name.split() == [name] and not name.startswith("#")
