"""The import paths of earlier releases, which scripts may still use."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, Callable

CORE = __name__.rpartition(".")[0]

# A module that is gone, and the modules that have its names now. A package's other modules moved along with it.
MOVED = {
    "inputs": "setup.inputs",
    "job": "setup.building jobs.detecting",
    "orbits.geodesy": "geodesy.ellipsoid",
    "orbits.horizon": "setup.horizon",
    "orbits.lines_of_sight": "ranging.lines_of_sight",
    "orbits.positioning": "ranging.code_position",
    "orbits.timescales": "timescales",
    "orbits.troposphere": "ranging.troposphere",
    "output": "files.output",
    "pair": "cleaning",
    "pair.geometry": "ranging.model",
    "pipeline": "detection jobs.clean",
    "placing": "setup.placing",
    "receiver": "detect.receiver_flags",
    "rinex.source": "files.kinds files.source",
    "rtklib.base_position": "geodesy.coordinates setup.stated setup.base_check",
    "rtklib.comparison": "jobs.compare_rtk",
    "rtklib.coordinates": "geodesy.coordinates",
    "rtklib.deliverables": "jobs.deliverables",
    "rtklib.preparation": "survey.planning",
    "rtklib.receivers": "setup.inputs",
    "rtklib.report": "report.rtk_report",
    "rtklib.results": "survey.comparison",
    "rtklib.runs": "survey.solving",
    "rtklib.summary": "report.rtk_summary",
    "rtklib.verdicts": "report.rtk_verdict",
    "survey.ranges": "ranging.model",
    "wording": "earlier_paths",
}


def moved_names(**homes: str) -> Callable[[str], Any]:
    """A module's `__getattr__` for the names that have left it. A home is `module` or `module:new_name`."""

    def look_up(name: str) -> Any:
        if name not in homes:
            raise AttributeError(name)
        module, _, new_name = homes[name].partition(":")
        return getattr(import_module(f"{CORE}.{module}"), new_name or name)

    return look_up


def counted(count: int, noun: str) -> str:
    """What scripts may import from `wording`. It cannot be translated, so SlipScan itself uses `Message`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _homes(path: str) -> list[str]:
    package, _, module = path.rpartition(".")
    return MOVED[path].split() if path in MOVED else [f"{home}.{module}" for home in MOVED.get(package, "").split()]


class _Importer:
    """Python asks it first, or a stale `__pycache__` would pass for the package that it was left by."""

    core = CORE

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith(f"{CORE}.") or not _homes(name[len(CORE) + 1 :]):  # runs on Python 3.8 too
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's usual kind of module will do."""

    def exec_module(self, module: ModuleType) -> None:
        for home in _homes(module.__name__.removeprefix(f"{CORE}.")):
            names = vars(import_module(f"{CORE}.{home}"))
            vars(module).update({name: names[name] for name in names if name == "__getattr__" or name[:2] != "__"})


def install() -> None:
    """Replaces the importer of an earlier load, since QGIS reloads plugins."""
    sys.meta_path[:] = [_Importer(), *(finder for finder in sys.meta_path if getattr(finder, "core", None) != CORE)]
