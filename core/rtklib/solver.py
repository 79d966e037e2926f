"""RTKLIB as the user has set it up: the program, its build, and their own settings."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..files.scratch import scratch_folder
from ..progress import Progress
from .choices import Choices
from .config import Config, read_config
from .ppp import clock_files
from .program import build_of, find_program


@dataclass(frozen=True)
class Solver:
    program: Path
    build: str
    own_config: Config | None
    choices: Choices
    clocks: tuple[Path, ...] = ()  # RINEX clock files, for PPP

    @property
    def needs_base(self) -> bool:
        return self.own_config is None or self.own_config.uses_base

    @classmethod
    def picked_from(cls, arguments: Mapping[str, Any], progress: Progress) -> Solver:
        """From the arguments of a job's function. Every job spells them alike, and may lack some."""
        choices = Choices(*map(arguments.get, ("mode", "direction", "elevation_mask_deg", "snr_mask_dbhz")))
        program = find_program(arguments.get("program"))
        config = None if arguments.get("config") is None else read_config(arguments["config"])
        with scratch_folder() as scratch:
            build = build_of(program, scratch, progress)
        if config is not None and choices.mode is not None:
            config = config.with_settings({"pos1-posmode": choices.mode})
        return cls(program, build, config and config.for_build(build), choices, clock_files(arguments.get("clocks")))
