"""`make bench`: on the files in SLIPSCAN_DATA, or on simulated ones without it."""

from __future__ import annotations

import argparse
import compileall
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

import slipscan
from slipscan.core.simulate import simulate

from . import delivered, detection, field, fix_check, fixes, pair_repairs, pair_speed, photos, point_day, points, speed
from .field_sets import CLASSIC, builds, real_sets, simulated_set
from .files import simulate_files, survey
from .jobs import measure_jobs

PAIR_PARTS = ("rtk", "field", "check", "points", "pair-speed", "scale", "point-day", "photos")
REPAIRS = "pair-repairs"
FILE_PARTS = ("detection", "fixes", "speed", "jobs")
PARTS = (*PAIR_PARTS, REPAIRS, *FILE_PARTS)
# Not run unless named: it writes 2 GB to the temporary folder.
LARGE = "large"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join((*PARTS, LARGE))} (default: all but {LARGE})")
    parser.add_argument("--seed", type=int, default=1, help="of the added slips and the simulated pairs")
    parser.add_argument("--sets", nargs="+", default=[], metavar="NAME", help="only the pairs in these folders")
    parser.add_argument("--minutes", type=float, default=120, help="of the long rover in scale (default: 120)")
    parser.add_argument("--no-orbits", action="store_true", help="detect without the navigation files")
    arguments = parser.parse_args()
    parts = arguments.parts or PARTS
    for unknown in set(parts) - {*PARTS, LARGE}:
        parser.error(f"unknown part {unknown!r}")

    # As pip does on installing. Where Python may not write bytecode, each timed process would compile the engine anew.
    compileall.compile_dir(Path(slipscan.__file__).with_name("core"), quiet=1)
    with tempfile.TemporaryDirectory(prefix="slipscan-bench-") as name:
        scratch = Path(name)
        folder = os.environ.get("SLIPSCAN_DATA")
        print(f"Files in {folder}" if folder else "Simulated files: set SLIPSCAN_DATA to a folder of real ones")
        if set(parts) & set(PAIR_PARTS):
            _on_pairs(parts, arguments, folder, scratch)
        if REPAIRS in parts:
            _repairs(arguments, folder, scratch)
        if set(parts) & {*FILE_PARTS, LARGE}:
            _on_files(parts, arguments, folder, scratch)


def _on_pairs(parts: Sequence[str], arguments: argparse.Namespace, folder: str | None, scratch: Path) -> None:
    programs = builds(scratch)
    real = list(real_sets(Path(folder), scratch, arguments.sets)) if folder else []
    for unknown in set(arguments.sets) - {field_set.name for field_set in real}:
        raise SystemExit(f"SLIPSCAN_DATA holds no field set named {unknown!r}")
    sets = real or [simulated_set("simulated flight", scratch, seed=arguments.seed)]
    if "rtk" in parts and programs:
        delivered.report(sets, programs)
    if "field" in parts and programs:
        field.report([one for one in sets if not one.antex] or sets, programs)
    if "check" in parts and programs:
        fix_check.report(real, programs, scratch, arguments.seed)
    if "points" in parts and programs:
        points.report(real, programs)
    if "pair-speed" in parts and CLASSIC in programs:
        pair_speed.report(sets, programs[CLASSIC])
    if "scale" in parts:
        pair_speed.report_scale(scratch, arguments.minutes)
    if "point-day" in parts and CLASSIC in programs:
        point_day.report(scratch, programs[CLASSIC])
    if "photos" in parts and CLASSIC in programs:
        photos.report(scratch, programs[CLASSIC])


def _repairs(arguments: argparse.Namespace, folder: str | None, scratch: Path) -> None:
    found = pair_repairs.find_pairs(Path(folder)) if folder else ()
    pairs = [pair for pair in found if pair.name in arguments.sets or not arguments.sets]
    for unknown in set(arguments.sets) - {pair.name for pair in pairs}:
        raise SystemExit(f"SLIPSCAN_DATA holds no pair named {unknown!r}")
    if not pairs:
        flight = simulate(scratch / "pair", slips=0, seed=arguments.seed)
        pairs = [pair_repairs.Pair("simulated flight", flight.rover, flight.base, [flight.nav])]
    pair_repairs.report(pairs, scratch, arguments.seed)


def _on_files(parts: Sequence[str], arguments: argparse.Namespace, folder: str | None, scratch: Path) -> None:
    cases = survey(Path(folder) if folder else simulate_files(scratch / "simulated"))
    if not cases:
        raise SystemExit(f"{folder} holds no observation file that is long enough")
    largest = max(cases, key=lambda case: case.size)
    if "detection" in parts:
        detection.report(cases, scratch, arguments.seed, with_orbits=not arguments.no_orbits)
    if "fixes" in parts:
        fixes.report(cases, scratch, arguments.seed)
    if "speed" in parts or LARGE in parts:
        speed.report(largest, scratch, large=LARGE in parts)
    if "jobs" in parts:
        print("", *measure_jobs(speed.unpacked(largest, scratch)).lines(), sep="\n")


if __name__ == "__main__":
    main()
